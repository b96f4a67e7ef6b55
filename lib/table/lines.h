/* The lines of plain text, and its comments. */
#ifndef PSKH_TABLE_LINES_H
#define PSKH_TABLE_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define SEPARATORS ",;|"
/* Brackets and quotes around numbers carry no meaning, so arrays of most languages read as tables. */
#define BLANKS " \t\"'()[]{}"

typedef struct text_line {
    const char *start;
    const char *end; /* at its '\n' */
    size_t number;   /* from 1 */
} text_line;

/* Moves to the next line that is not empty, or to the first if `line` is all zero. False past the last. */
bool next_line(const char *text, text_line *line);

/* Whether the text begins with what spreadsheets and statistics packages write in place of a number. */
bool is_missing_value(const char *at);

bool starts_comment(const char *at);

/* Where the words of a line start if it is a comment, else NULL. */
const char *comment_of(const text_line *line);

#endif
