#include "table/sheet.h"

#include "core/memory.h"
#include "core/text.h"
#include "table/lines.h"
#include "table/numbers.h"

#include <string.h>

enum {
    MAX_CELLS = 18000000,  /* the most points that are read, with 64 antennas and a few other columns */
    MAX_NAME_LENGTH = 200, /* bounds the search for a closing quote */
    MAX_NAME_COLUMNS = 256,
};

/* It runs twice: first to count lines and cells, while the sheet has no room for them, and then to store. */
typedef struct splitter {
    sheet *page;
    const char *start, *end; /* of the line, without its comment */
    sheet_line line;
    bool after_bracket; /* no cell has come since the last square or curly bracket */
    line_joint open;    /* what the last bracket has opened */
    line_joint joint;   /* of the next line */
} splitter;

/* The closing quote of a text such as "east, first" that opens at `at`, or NULL. Quotes around numbers or a
 * whole row enclose no text. */
static const char *end_of_quoted_text(const splitter *split, const char *at)
{
    if (!is_one_of(*at, "\"'") || (at > split->start && !is_one_of(at[-1], " \t" SEPARATORS)))
        return NULL;
    const char *close = at + 1;
    bool has_words = false;
    for (; *close && close - at < MAX_NAME_LENGTH && (*close != *at || close[1] == *at); close++) {
        if (*close == '\n' && (!has_words || *at != '"'))
            return NULL;
        has_words |= *close == '?' || (is_letter(*close) && !is_one_of(to_lower(*close), "deijm"));
        close += *close == *at; /* a doubled quote stands for itself */
    }
    if (!has_words || *close != *at || !is_one_of(close[1], " \t\n:" SEPARATORS))
        return NULL;
    const bool is_whole_row = at == split->start && close[strspn(close, BLANKS SEPARATORS)] == '\n';
    return is_whole_row ? NULL : close;
}

static bool separates_at(const splitter *split, const char *at)
{
    const table_dialect dialect = split->page->dialect;
    if (*at == dialect.decimal_mark && at > split->start && at[-1] != '"' && is_digit(at[1]))
        return false;
    return is_one_of(*at, SEPARATORS) || (*at == '\t' && dialect.tabs_separate);
}

/* Skips what stands before the numbers in "A = [", "float h[5] = {", "np.array([" and "Float32[". */
static const char *skip_declaration(const char *start)
{
    static const char identifier[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    const char *equals = start + strcspn(start, "=\n" SEPARATORS);
    const char *name = *equals == '=' ? equals + 1 + strspn(equals + 1, " \t") : start;
    const char *bracket = is_letter(*name) ? name + strspn(name, identifier) : name;
    const bool is_type = name == bracket || starts_with_word(name, "float complexf int");
    if (bracket[0] == '(' && bracket[1] == '[')
        return bracket;
    return is_type && is_one_of(*bracket, "[{") ? bracket : start;
}

/* As in the header "PAE (%)", where it starts no comment of MATLAB's. */
static bool is_percent_sign(const splitter *split, const char *at)
{
    const bool follows_digits = strcspn(split->start, "0123456789\n") < (size_t)(at - split->start);
    return *at == '%' &&
           (is_one_of(at[1], ")]") || (!follows_digits && is_one_of(at[1], "\"\t\n" SEPARATORS)));
}

/* Finds where the line's comment starts, and whether it has separators. A quoted text may run on over further
 * lines. */
static void open_line(splitter *split, text_line *line)
{
    const char *comment = comment_of(line);
    split->line = (sheet_line){.number = (uint32_t)line->number, .is_comment = comment != NULL};
    split->start = comment ? comment : skip_declaration(line->start);
    const char *at = split->start;
    for (; at < line->end; at++) {
        while (is_digit(*at) && is_digit(at[1])) /* most of a table */
            at++;
        if (*at < '0' && starts_comment(at) && !is_percent_sign(split, at) &&
            (at == split->start || is_one_of(at[-1], BLANKS SEPARATORS)))
            break;
        split->line.is_delimited |= *at == '\t' || separates_at(split, at);
        const char *close = comment ? NULL : end_of_quoted_text(split, at);
        for (at = close ? close : at; at > line->end; line->number++)
            line->end = strchr(line->end + 1, '\n');
    }
    while (at > split->start && is_one_of(at[-1], split->page->dialect.tabs_separate ? " " : " \t"))
        at--;
    split->end = at;
}

/* Whether a key ends here, as in "P1: 0.5" and "x1 = 0.5", but not in a time of day. */
static bool ends_key(const char *at)
{
    return *at == '=' || (*at == ':' && is_one_of(at[1], " \t\n"));
}

/* Gives the end of a number that fills its cell, or NULL. */
static const char *end_of_number(const splitter *split, const char *at, cell_kind *kind)
{
    number_part parts[2];
    const char *end = find_number(at, split->page->dialect.decimal_mark, parts);
    *kind = parts[1].text ? CELL_COMPLEX : CELL_REAL;
    if (!end || end > split->end)
        return NULL;
    return end == split->end || is_one_of(*end, BLANKS) || separates_at(split, end) || ends_key(end) ? end
                                                                                                     : NULL;
}

static const char *end_of_words(const splitter *split, const char *start)
{
    const char *at = start + 1;
    for (; at < split->end && !ends_key(at) && *at != '\t' && (*at != ' ' || split->line.is_delimited);
         at++) {
        if (!separates_at(split, at))
            continue;
        /* Between semicolons or tabs, spreadsheets put no quotes around a text such as "east, first". */
        const bool is_prose = *at == ',' && at[1] == ' ' && is_letter(at[2]);
        if (!is_prose || !is_one_of(at[1 + strcspn(at + 1, ",;\t\n")], ";\t"))
            break;
    }
    return at;
}

/* Such as 2024-01-02, 02.01.2024 or 12:30. */
static bool is_date_or_time(const char *start, const char *end)
{
    const size_t first = strspn(start, "0123456789");
    if (first > 0 && start[first] == ':')
        return is_digit(start[first + 1]);
    return end - start >= 10 && (first == 2 || first == 4) && is_one_of(start[first], "-./") &&
           start[first + 3] == start[first];
}

/* A short text that starts like a number or holds a fraction counts as a damaged number. */
static sheet_cell text_cell(const char *start, const char *end)
{
    size_t spaces = 0;
    bool has_fraction = false;
    for (const char *at = start; at + 1 < end; at++) {
        spaces += *at == ' ' && at[1] != ' ';
        has_fraction |= is_one_of(*at, ".,") && is_digit(at[1]);
    }
    const bool is_ruler = strncmp(start + (*start == ':'), "---", 3) == 0;
    const bool is_reciprocal = start[0] == '1' && start[1] == '/' && is_letter(start[2]);
    const bool starts_like_number =
        (is_digit(*start) || is_one_of(*start, "+-.")) && !is_ruler && !is_reciprocal;
    const bool is_damaged = spaces < 2 && !is_date_or_time(start, end) &&
                            (has_fraction || starts_like_number || is_missing_value(start));
    const cell_kind kind = is_damaged                           ? CELL_DAMAGED
                           : ends_key(end + strspn(end, " \"")) ? CELL_KEY
                                                                : CELL_WORDS;
    return (sheet_cell){start, (uint32_t)(end - start), kind};
}

/* `is_first` says that the cell comes right behind a separator. */
static sheet_cell read_cell(const splitter *split, const char *at, bool is_first)
{
    /* NumPy prints a list as [np.float64(0.5), …]. */
    const char *typed = strncmp(at, "np.", 3) == 0 ? memchr(at, '(', size_min(split->end - at, 16)) : NULL;
    const char *start = typed ? typed + 1 : at;
    cell_kind kind, next_kind;
    const char *end = end_of_number(split, start, &kind);
    const char *next = end ? end + strspn(end, " ") : NULL;
    const bool starts_remark = end && is_first && split->line.is_delimited && next < split->end &&
                               (is_letter(*next) || *next == '?') && !end_of_number(split, next, &next_kind);
    if (!end || starts_remark)
        return text_cell(at, end_of_words(split, at));
    /* Accountants write (0.5) for −0.5. */
    if (!typed && kind == CELL_REAL && at > split->start && at[-1] == '(' && *end == ')')
        return (sheet_cell){at - 1, (uint32_t)(end - at + 2), CELL_DAMAGED};
    return (sheet_cell){start, (uint32_t)(end - start), kind};
}

static void add_cell(splitter *split, sheet_cell cell)
{
    sheet *page = split->page;
    if (split->line.count++ == 0)
        split->line.joint = split->joint;
    if (page->cells)
        page->cells[page->cell_count] = cell;
    page->cell_count++;
}

static void pass_bracket(splitter *split, char bracket)
{
    const bool opens = is_one_of(bracket, "[{");
    split->open = !opens ? JOINT_NONE : split->after_bracket ? JOINT_CERTAIN : JOINT_BRACKET;
    split->joint = JOINT_NONE;
    split->after_bracket = true;
}

/* Gives the last cell that is not empty, if there is one. */
static sheet_cell split_line(splitter *split)
{
    sheet_cell last = {0};
    bool cell_is_due = true; /* a separator with no cell before it makes an empty one */
    for (const char *at = split->start; at < split->end && split->page->cell_count <= MAX_CELLS;) {
        const char *close = split->line.is_comment ? NULL : end_of_quoted_text(split, at);
        if (close || !(is_one_of(*at, BLANKS) || separates_at(split, at) || ends_key(at))) {
            last = close ? text_cell(at + 1, close) : read_cell(split, at, cell_is_due);
            if (at + 3 == split->end && memcmp(at, "...", 3) == 0)
                return last;
            add_cell(split, last);
            at = last.text + last.length + (close != NULL);
            cell_is_due = split->after_bracket = false;
            continue;
        }
        if (separates_at(split, at)) {
            if (cell_is_due)
                add_cell(split, (sheet_cell){at, 0, CELL_EMPTY});
            cell_is_due = true;
        } else if (is_one_of(*at, "[]{}")) {
            pass_bracket(split, *at);
        }
        at++;
    }
    /* In a table of one column, that is how a CSV writer tells an empty cell from an empty line. */
    if (strncmp(split->start, "\"\"\n", 3) == 0 && !split->line.is_comment)
        add_cell(split, last = (sheet_cell){split->start, 2, CELL_DAMAGED});
    /* The last name of a header may be merged over one more column. */
    if (cell_is_due && last.kind == CELL_WORDS)
        add_cell(split, (sheet_cell){split->end, 0, CELL_EMPTY});
    return last;
}

static line_joint joint_behind(const splitter *split, sheet_cell last)
{
    if (last.length == 3 && memcmp(last.text, "...", 3) == 0) /* MATLAB's sign */
        return split->line.count > 0 ? JOINT_CERTAIN : JOINT_NONE;
    if (!is_number(last) || split->end[-1] == ';')
        return JOINT_NONE;
    return split->open == JOINT_BRACKET && split->end[-1] == ',' ? JOINT_COMMA : split->open;
}

static pskh_status split_lines(sheet *page)
{
    splitter split = {.page = page};
    page->line_count = page->cell_count = 0;
    for (text_line line = {0}; next_line(page->text, &line);) {
        open_line(&split, &line);
        if (split.line.is_comment && split.joint != JOINT_NONE)
            continue;
        split.line.cells = page->cells ? page->cells + page->cell_count : NULL;
        const sheet_cell last = split_line(&split);
        if (page->cell_count > MAX_CELLS)
            return REFUSE(PSKH_ERROR_LIMIT, "line %zu goes beyond the %d cells that a file may hold",
                          line.number, MAX_CELLS);
        if (last.kind == CELL_EMPTY)
            continue;
        split.joint = split.line.is_comment ? JOINT_NONE : joint_behind(&split, last);
        split.open = split.joint == JOINT_NONE && !split.after_bracket ? JOINT_NONE : split.open;
        if (page->lines && split.line.count > 0)
            page->lines[page->line_count] = split.line;
        page->line_count += split.line.count > 0;
    }
    return PSKH_OK;
}

/* Whether lines in one pair of brackets are a list that was too long for one line. Lines of a matrix are
 * equally long, so they stay apart. */
static bool is_wrapped_list(const sheet_line *lines, size_t count)
{
    const size_t width = count_numbers(lines);
    bool is_ragged = false;
    for (size_t i = 1; i < count; i++)
        is_ragged |= count_numbers(&lines[i]) != width;
    return is_ragged && (lines[1].joint == JOINT_COMMA || lines->count > 2);
}

static void join_wrapped_lines(sheet *page)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < page->line_count; first = end) {
        const sheet_line *lines = page->lines + first;
        bool are_open = true;
        for (end = first + 1; end < page->line_count && page->lines[end].joint != JOINT_NONE; end++)
            are_open &= page->lines[end].joint != JOINT_CERTAIN;
        const bool is_list = are_open && is_wrapped_list(lines, end - first);
        for (size_t i = 0; i < end - first; i++) {
            if (i > 0 && (is_list || lines[i].joint == JOINT_CERTAIN)) {
                sheet_line *row = &page->lines[kept - 1];
                row->count = (uint32_t)(lines[i].cells + lines[i].count - row->cells);
            } else {
                page->lines[kept++] = lines[i];
            }
        }
    }
    page->line_count = kept;
}

/* In a column of words, "i" and "j" are names and not the imaginary unit. */
static void tell_names_from_units(sheet *page)
{
    ptrdiff_t surplus_of_words[MAX_NAME_COLUMNS] = {0};
    const sheet_line *const end = page->lines + page->line_count;
    for (const sheet_line *line = page->lines; line < end; line++) {
        const size_t count = line->is_comment || count_numbers(line) == 0 ? 0 : line->count;
        for (size_t p = 0; p < size_min(count, MAX_NAME_COLUMNS); p++)
            if (!is_bare_unit(line->cells[p]))
                surplus_of_words[p] += (line->cells[p].kind == CELL_WORDS) - is_number(line->cells[p]);
    }
    for (const sheet_line *line = page->lines; line < end; line++)
        for (size_t p = 0; p < size_min(line->count, MAX_NAME_COLUMNS); p++)
            if (is_bare_unit(line->cells[p]) && surplus_of_words[p] > 0)
                line->cells[p].kind = CELL_WORDS;
}

pskh_status split_sheet(sheet *page, const char *bytes, size_t size)
{
    TRY(plain_text(bytes, size, &page->text));
    page->dialect = find_dialect(page->text);
    TRY(split_lines(page));
    TRY(ALLOCATE(page->lines, page->line_count));
    TRY(ALLOCATE(page->cells, page->cell_count));
    TRY(split_lines(page));
    join_wrapped_lines(page);
    tell_names_from_units(page);
    return PSKH_OK;
}

size_t count_numbers(const sheet_line *line)
{
    size_t numbers = 0;
    for (size_t p = 0; p < line->count; p++)
        numbers += is_number(line->cells[p]);
    return numbers;
}
