#include "constellation/spelling.h"

#include "core/text.h"

#include <math.h>

size_t match_word(const char *text, const char *word)
{
    size_t length = 0;
    for (; word[length]; length++)
        if (to_lower(text[length]) != word[length])
            return 0;
    return length;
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

static const char *read_not_finite(const char *at, double *value)
{
    static const char *const words[] = {"nan", "infinity", "inf"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const size_t length = match_word(at, words[i]);
        if (length > 0) {
            *value = i == 0 ? NAN : INFINITY;
            return at + length;
        }
    }
    return NULL;
}

/* A number without a sign. Fortran's exponents start with D. */
static const char *read_magnitude(const char *start, char decimal_mark, double *value)
{
    const char *at = skip_digits(start);
    if (decimal_mark == '.' ? *at == '.' : at > start && *at == ',' && is_digit(at[1]))
        at = skip_digits(at + 1);
    if (at == start)
        return read_not_finite(start, value);
    if (is_one_of(*at, "eEdD")) {
        const char *exponent = at + 1 + is_one_of(at[1], "+-");
        if (is_digit(*exponent))
            at = skip_digits(exponent);
    }

    char plain[MAX_NUMBER_LENGTH];
    const size_t length = (size_t)(at - start);
    if (length > sizeof plain)
        return NULL;
    for (size_t i = 0; i < length; i++)
        plain[i] = start[i] == ',' ? '.' : to_lower(start[i]) == 'd' ? 'e' : start[i];
    return text_to_real(plain, length, value) ? at : NULL;
}

/* The imaginary unit: i, j, I, J, or Julia's im. */
static const char *read_unit(const char *at)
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
static const char *read_imaginary(const char *at, char decimal_mark, double *value)
{
    const char *end = read_magnitude(at, decimal_mark, value);
    if (end)
        return read_unit(skip_times(end));
    const char *unit = read_unit(at);
    if (!unit)
        return NULL;
    end = read_magnitude(unit + (*unit == '*'), decimal_mark, value);
    if (!end)
        *value = 1;
    return end ? end : unit;
}

static const char *read_sign(const char *at, double *sign)
{
    *sign *= *at == '-' ? -1 : 1;
    return at + is_one_of(*at, "+-");
}

const char *read_number(const char *text, char decimal_mark, double parts[2], bool *is_complex)
{
    double sign = 1;
    double value = 0;
    const char *start = read_sign(text, &sign);
    /* "I", "i1" and "im" are the names of columns. */
    const bool is_name =
        start == text && is_one_of(*start, "ijIJ") && (*start < 'a' || is_digit(start[1]) || start[1] == 'm');
    const char *end = is_name ? NULL : read_imaginary(start, decimal_mark, &value);
    *is_complex = end != NULL;
    parts[0] = 0;
    parts[1] = end ? sign * value : 0;
    if (end)
        return end;

    end = read_magnitude(start, decimal_mark, &value);
    if (!end)
        return NULL;
    parts[0] = sign * value;

    const char *at = skip_spaces(end);
    if (!is_one_of(*at, "+-"))
        return end;
    sign = 1;
    at = read_sign(skip_spaces(read_sign(at, &sign)), &sign); /* older NumPy writes "1+-2j" */
    at = read_imaginary(at, decimal_mark, &value);
    if (!at)
        return end;
    parts[1] = sign * value;
    *is_complex = true;
    return at;
}
