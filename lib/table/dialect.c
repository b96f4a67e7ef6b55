/* What commas and tabs mean in a text. Its lines of numbers decide that together. */
#include "table/lines.h"
#include "table/numbers.h"
#include "table/sheet.h"

#include <stdlib.h>
#include <string.h>

/* A line such as "3,1" is one number or two, so only all such lines together can tell. */
typedef struct comma_pairs {
    size_t count;
    double last[2], step[2];
    bool is_uneven[2]; /* that side does not rise in equal steps, as an index would */
    bool has_fraction; /* some second side is more than a bit */
} comma_pairs;

typedef struct evidence {
    size_t for_point, for_comma; /* in lines */
    size_t lone_integers;
    comma_pairs pairs;
    bool has_header; /* with a comma between two names */
} evidence;

/* Notes the line if it has two whole numbers around a comma, and nothing else. */
static bool add_pair(comma_pairs *pairs, const char *start)
{
    char *comma = NULL, *end = NULL;
    double sides[2] = {(double)strtoll(start, &comma, 10)};
    if (comma == start || *comma != ',' || !is_digit(comma[1]))
        return false;
    sides[1] = (double)strtoll(comma + 1, &end, 10);
    const bool is_fraction = (*start == '-' && sides[0] == 0) || (comma[1] == '0' && sides[1] > 0);
    if (is_fraction || end[strspn(end, " \t;)]}\"")] != '\n')
        return false;
    for (size_t side = 0; side < 2; side++) {
        const double step = sides[side] - pairs->last[side];
        pairs->is_uneven[side] |= pairs->count > 1 && (step <= 0 || step != pairs->step[side]);
        pairs->last[side] = sides[side];
        pairs->step[side] = step;
    }
    pairs->has_fraction |= sides[1] > 1;
    pairs->count++;
    return true;
}

/* "0.5", "1,-1", "a,1" and "1,0,0" speak for a decimal point, and any other comma between digits against it.
 */
static void weigh_line(evidence *found, const char *start, const char *end)
{
    bool has_point = false, has_comma = false, in_fraction = false;
    for (const char *at = start; at < end && !starts_comment(at); at++) {
        while (is_digit(*at) && is_digit(at[1])) /* most of a table */
            at++;
        const bool after_digit = at > start && is_digit(at[-1]);
        has_point |= *at == '.' && is_digit(at[1]) && !is_letter(*start);
        if (*at == ',') {
            has_point |= at[1] == '-' || (is_digit(at[1]) && !after_digit);
            has_point |= in_fraction && !is_one_of(at[1], " \"");
            in_fraction = after_digit && is_digit(at[1]);
            has_comma |= in_fraction;
        } else { /* no decimal mark follows an exponent either */
            in_fraction =
                is_one_of(*at, "eE") ? after_digit : in_fraction && (is_digit(*at) || is_letter(at[-1]));
        }
    }
    if (has_point)
        found->for_point++;
    else if (!has_comma)
        found->lone_integers += !is_letter(*start);
    else if (!add_pair(&found->pairs, start))
        found->for_comma++;
}

static char choose_decimal_mark(const evidence *found)
{
    const comma_pairs *pairs = &found->pairs;
    /* A date in a title or one mistyped cell must not decide. */
    if (found->for_comma > 0 || found->for_point > 0)
        return found->for_comma > 0 && found->for_comma + pairs->count > 2 * found->for_point ? ',' : '.';
    const bool has_index = !pairs->is_uneven[0] || !pairs->is_uneven[1];
    const bool are_two_numbers =
        found->has_header || (found->lone_integers == 0 && (has_index || !pairs->has_fraction));
    return pairs->count == 0 || are_two_numbers ? '.' : ',';
}

table_dialect find_dialect(const char *text)
{
    evidence found = {0};
    size_t tabs_in_row = 0, rows = 0;
    bool tabs_agree = true;
    for (text_line line = {0}; next_line(text, &line);) {
        size_t digits = 0, letters = 0, tabs = 0;
        bool has_comma_between_names = false;
        for (const char *at = line.start; at < line.end; at++) {
            digits += is_digit(*at);
            letters += is_letter(*at);
            tabs += *at == '\t';
            has_comma_between_names |= *at == ',' && (is_letter(at[1]) || at[1] == '"');
        }
        const char *start = line.start + strspn(line.start, BLANKS ";|");
        if (digits == 0 || comment_of(&line) || (is_letter(*start) && digits <= letters)) {
            found.has_header |= has_comma_between_names;
            continue;
        }
        weigh_line(&found, start, line.end);
        tabs_agree &= rows++ == 0 || tabs == tabs_in_row;
        tabs_in_row = tabs;
    }
    return (table_dialect){choose_decimal_mark(&found), tabs_agree && tabs_in_row > 0};
}
