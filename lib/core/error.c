#include "core/error.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[MESSAGE_CAPACITY];

const char *pskh_last_error(void)
{
    return message;
}

void set_message(const char *format, ...)
{
    /* Through a copy, so that a new message may quote the last one. */
    char text[MESSAGE_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
}

pskh_status check_integer(const char *name, uint64_t value, uint64_t lowest, uint64_t highest)
{
    if (value >= lowest && value <= highest)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_ARGUMENT, "%s is %" PRIu64 "; it must be %" PRIu64 " to %" PRIu64, name, value,
                  lowest, highest);
}

pskh_status check_real(const char *name, double value, double lowest, double highest)
{
    if (value >= lowest && value <= highest)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_ARGUMENT, "%s is %.10g; it must be %g to %g", name, value, lowest, highest);
}

pskh_status check_capacity(size_t capacity, size_t needed, const char *unit)
{
    if (capacity >= needed)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_BUFFER, "capacity is %zu; the output needs %zu %s", capacity, needed, unit);
}

pskh_status check_finite(const char *name, const float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return REFUSE(PSKH_ERROR_ARGUMENT, "%s[%zu] is %g; it must be finite", name, i,
                          (double)values[i]);
    return PSKH_OK;
}

pskh_status report_progress(pskh_progress progress, void *context, double fraction)
{
    if (progress && progress(context, fmin(fmax(fraction, 0), 1)))
        return REFUSE(PSKH_ERROR_CANCELLED, "cancelled by the progress callback");
    return PSKH_OK;
}
