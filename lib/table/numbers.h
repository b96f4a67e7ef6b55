/* Real and complex numbers as other tools write them. The text must go on to a '\n'. */
#ifndef PSKH_TABLE_NUMBERS_H
#define PSKH_TABLE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>

/* <ctype.h> and strncasecmp() would follow the locale. */
static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline char to_lower(char character)
{
    return character >= 'A' && character <= 'Z' ? (char)(character - 'A' + 'a') : character;
}

static inline bool is_letter(char character)
{
    return to_lower(character) >= 'a' && to_lower(character) <= 'z';
}

static inline bool is_one_of(char character, const char *set)
{
    bool found = false;
    for (; *set; set++)
        found |= *set == character;
    return found;
}

/* Whether the text starts with one of the words, in any case. They are in lower case with spaces between
 * them, and a '*' stands for any ending. */
bool starts_with_word(const char *text, const char *words);

/* Where a real or an imaginary part is written. Finding it is much cheaper than working out its value. */
typedef struct number_part {
    const char *text; /* its magnitude, which is empty in a bare "i"; NULL if the part is left out */
    size_t length;
    bool is_negative;
} number_part;

/* Finds the longest number at `text`, and gives its end, or NULL if there is none. */
const char *find_number(const char *text, char decimal_mark, number_part parts[2]);

/* It may be NaN or infinite. */
double part_value(const number_part *part);

#endif
