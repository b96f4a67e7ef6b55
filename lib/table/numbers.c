#include "table/numbers.h"

#include "core/text.h"

#include <math.h>
#include <string.h>

static size_t match_letters(const char *text, const char *word, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (to_lower(text[i]) != word[i])
            return 0;
    return length;
}

bool starts_with_word(const char *text, const char *words)
{
    for (size_t length = 0; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        const bool is_stem = words[length - 1] == '*';
        if (match_letters(text, words, length - is_stem) && (is_stem || !is_letter(text[length])))
            return true;
    }
    return false;
}

static const char *skip_spaces(const char *at)
{
    while (*at == ' ')
        at++;
    return at;
}

static const char *skip_digits(const char *at)
{
    while (is_digit(*at))
        at++;
    return at;
}

static const char *skip_not_finite(const char *at)
{
    if (match_letters(at, "infinity", 8))
        return at + 8;
    return at + match_letters(at, "inf", 3) + match_letters(at, "nan", 3);
}

/* A number without a sign. Fortran's exponents start with D, and C's floats end with f. */
static const char *find_magnitude(const char *start, char decimal_mark, number_part *part)
{
    const char *at = skip_digits(start);
    if (*at == decimal_mark &&
        (decimal_mark == '.' ? at > start || is_digit(at[1]) : at > start && is_digit(at[1])))
        at = skip_digits(at + 1);
    if (at == start) {
        at = skip_not_finite(start);
    } else if (is_one_of(*at, "eEdD")) {
        const char *exponent = at + 1 + is_one_of(at[1], "+-");
        if (is_digit(*exponent))
            at = skip_digits(exponent);
    }
    part->text = start;
    part->length = (size_t)(at - start);
    return at > start && part->length <= MAX_NUMBER_LENGTH ? at + (to_lower(*at) == 'f') : NULL;
}

/* The imaginary unit: i, j, I, J, or Julia's im. */
static const char *skip_unit(const char *at)
{
    const size_t length = at[0] == 'i' && at[1] == 'm' ? 2 : is_one_of(*at, "ijIJ");
    return length > 0 && !is_letter(at[length]) ? at + length : NULL;
}

static const char *skip_times(const char *at)
{
    at = skip_spaces(at);
    return *at == '*' ? skip_spaces(at + 1) : at;
}

/* "0.5i", "0.5 I", "0.5*i", "j0.5", "j*0.5", or the unit alone. */
static const char *find_imaginary(const char *at, char decimal_mark, number_part *part)
{
    const char *end = find_magnitude(at, decimal_mark, part);
    if (end)
        return skip_unit(skip_times(end));
    const char *unit = skip_unit(at);
    if (!unit)
        return NULL;
    end = find_magnitude(unit + (*unit == '*'), decimal_mark, part);
    part->length = end ? part->length : 0;
    return end ? end : unit;
}

static const char *skip_sign(const char *at, number_part *part)
{
    part->is_negative ^= *at == '-';
    return at + is_one_of(*at, "+-");
}

const char *find_number(const char *text, char decimal_mark, number_part parts[2])
{
    number_part first = {0}, second = {0};
    parts[0] = parts[1] = first;
    const char *start = skip_sign(text, &first);
    /* "I", "i1" and "im" are the names of columns. */
    const bool is_name =
        start == text && is_one_of(*start, "ijIJ") && (*start < 'a' || is_digit(start[1]) || start[1] == 'm');
    const char *end = find_magnitude(start, decimal_mark, &first);
    const char *imaginary = end       ? skip_unit(skip_times(end))
                            : is_name ? NULL
                                      : find_imaginary(start, decimal_mark, &first);
    if (imaginary)
        parts[1] = first;
    if (imaginary || !end)
        return imaginary;

    parts[0] = first;
    const char *at = skip_spaces(end);
    if (!is_one_of(*at, "+-"))
        return end;
    at = skip_sign(skip_spaces(skip_sign(at, &second)), &second); /* older NumPy writes "1+-2j" */
    at = find_imaginary(at, decimal_mark, &second);
    if (!at)
        return end;
    parts[1] = second;
    return at;
}

double part_value(const number_part *part)
{
    char plain[MAX_NUMBER_LENGTH];
    for (size_t i = 0; i < part->length; i++)
        plain[i] = part->text[i] == ',' ? '.' : to_lower(part->text[i]) == 'd' ? 'e' : part->text[i];
    double magnitude = part->text ? 1 : 0;
    if (part->length > 0 && !text_to_real(plain, part->length, &magnitude))
        return NAN;
    return part->is_negative ? -magnitude : magnitude;
}
