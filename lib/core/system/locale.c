/* Numbers as text, with a decimal point in any locale. */
#include "core/system/system.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#ifndef _WIN32
/* Puts this thread alone into the C locale, and gives the locale to go back to. glibc and musl keep the C
 * locale in static memory, so this cannot fail there. Elsewhere a failure leaves the locale as it is. */
static locale_t enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

int format_in_c_locale(char *out, size_t capacity, const char *format, va_list arguments)
{
    const locale_t previous = enter_c_locale();
    const int length = vsnprintf(out, capacity, format, arguments);
    leave_c_locale(previous);
    return length;
}

double parse_in_c_locale(char *text, char **end)
{
    const locale_t previous = enter_c_locale();
    const double value = strtod(text, end);
    leave_c_locale(previous);
    return value;
}
#else
_Static_assert(sizeof(void *) == 8, "libpskh needs 64-bit Windows");

/* MSVCRT has no locale for one thread. So numbers pass through the process's locale, and their decimal mark
 * is exchanged. */
static void exchange_decimal_marks(char *text)
{
    const char mark = localeconv()->decimal_point[0];
    for (; *text; text++)
        if (*text == mark || *text == '.')
            *text = *text == '.' ? mark : '.';
}

/* The format is printed in pieces, each plain text or one conversion, so that only numbers are changed. */
int format_in_c_locale(char *out, size_t capacity, const char *format, va_list arguments)
{
    size_t used = 0;
    if (capacity > 0)
        out[0] = '\0';
    while (*format) {
        char piece[32] = "";
        const bool is_conversion = format[0] == '%';
        const size_t whole =
            is_conversion ? 2 + strspn(format + 1, "-+ #0123456789.*hljzt") : strcspn(format, "%");
        const size_t length = whole < sizeof piece ? whole : sizeof piece - 1;
        memcpy(piece, format, length);
        format += length;

        char *place = used < capacity ? out + used : NULL;
        va_list own;
        va_copy(own, arguments);
        const int printed = vsnprintf(place, place ? capacity - used : 0, piece, own);
        va_end(own);
        if (printed < 0)
            return printed;
        used += (size_t)printed;
        if (!is_conversion || piece[length - 1] == '%')
            continue;
        if (place && strchr("aAeEfFgG", piece[length - 1]))
            exchange_decimal_marks(place);
        /* On 64-bit Windows an argument of any type takes one slot. A star stands for an argument too. */
        for (const char *taken = piece; taken; taken = strchr(taken + 1, '*'))
            (void)va_arg(arguments, uint64_t);
    }
    return (int)used;
}

double parse_in_c_locale(char *text, char **end)
{
    exchange_decimal_marks(text);
    return strtod(text, end);
}
#endif
