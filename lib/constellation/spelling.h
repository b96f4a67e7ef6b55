/* Real and complex numbers as other tools spell them. The text must go on to a '\n'. */
#ifndef PSKH_CONSTELLATION_SPELLING_H
#define PSKH_CONSTELLATION_SPELLING_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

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
    return character != 0 && strchr(set, character);
}

/* The length of `word`, which is in lower case, if the text starts with it in any case. Otherwise 0. */
size_t match_word(const char *text, const char *word);

/* Reads the longest number at `text`, and gives its end, or NULL if there is none. */
const char *read_number(const char *text, char decimal_mark, double parts[2], bool *is_complex);

#endif
