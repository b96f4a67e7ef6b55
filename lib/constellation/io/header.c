#include "constellation/io/header.h"

#include "table/numbers.h"

enum {
    MAX_NAME_WORDS = 5, /* more make a title */
    MAX_NAME_NUMBER = 100000,
};

/* Gives the role of the word at `*at`, and moves past it. A capital starts a new one, as in "antennaRe". */
static column_role read_word(const char **at, const char *end)
{
    static const char *const words[] = {"re real* i inphase", "im imag* q quadratur*", "label* bits"};
    char word[16] = "";
    for (size_t length = 0; *at < end && (is_letter(**at) || **at == '?'); (*at)++, length++) {
        if (length > 0 && (*at)[-1] >= 'a' && is_letter(**at) && **at < 'a')
            break;
        if (length + 1 < sizeof word)
            word[length] = **at == '?' ? 'x' : **at;
    }
    column_role role = ROLE_REAL;
    while (role < ROLE_UNKNOWN && !starts_with_word(word, words[role]))
        role++;
    return role;
}

column_name read_column_name(sheet_cell cell)
{
    column_name name = {ROLE_UNKNOWN, 0};
    size_t words = 0;
    bool has_number = false, is_mixed = false;
    for (const char *at = cell.text, *end = at + cell.length; at < end;) {
        if (is_letter(*at)) {
            const bool is_in_phase = starts_with_word(at, "in-phase*");
            const column_role of_word = read_word(&at, end), role = is_in_phase ? ROLE_REAL : of_word;
            is_mixed |= role != ROLE_UNKNOWN && name.role != ROLE_UNKNOWN && role != name.role;
            name.role = role == ROLE_UNKNOWN ? name.role : role;
            words++;
        } else if (is_digit(*at) && !has_number) {
            for (; at < end && is_digit(*at) && name.number < MAX_NAME_NUMBER; at++)
                name.number = 10 * name.number + (uint32_t)(*at - '0');
            has_number = true;
        } else {
            at++;
        }
    }
    if (is_mixed || words > MAX_NAME_WORDS)
        name.role = ROLE_UNKNOWN;
    return name;
}

static table_header read_header(const sheet_line *line, size_t positions)
{
    table_header header = {.line = line->number};
    for (size_t p = 0; p < line->count && p < MAX_NAMED_COLUMNS; p++) {
        /* A merged cell of a spreadsheet comes with empty ones behind it. */
        const bool is_merged = line->cells[p].kind == CELL_EMPTY && p > 0 && p < positions;
        const column_name name = is_merged ? header.names[p - 1] : read_column_name(line->cells[p]);
        header.names[header.count++] = name;
        if (name.role <= ROLE_IMAGINARY)
            header.parts[name.role]++;
    }
    /* A leading "i" without an imaginary partner names an index. */
    if (line->cells->length == 1 && header.names->role == ROLE_REAL &&
        header.parts[ROLE_REAL] == header.parts[ROLE_IMAGINARY] + 1) {
        header.names->role = ROLE_UNKNOWN;
        header.parts[ROLE_REAL]--;
    }
    const size_t named = header.parts[ROLE_REAL] + header.parts[ROLE_IMAGINARY];
    header.is_aligned =
        line->is_delimited ? header.count >= positions : header.count == positions && 2 * named > positions;
    return header;
}

table_header find_header(const number_table *table)
{
    for (const sheet_line *line = table->lines; line > table->page.lines; line--) {
        const table_header header = read_header(line - 1, table->positions[table->columns - 1] + 1);
        if (header.parts[ROLE_REAL] > 0 && header.parts[ROLE_IMAGINARY] > 0)
            return header;
    }
    return (table_header){0};
}
