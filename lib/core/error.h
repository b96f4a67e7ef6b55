/* Refusing a call: the status, and the message for pskh_last_error(). */
#ifndef PSKH_CORE_ERROR_H
#define PSKH_CORE_ERROR_H

#include <pskh/status.h>

/* To GCC on Windows, plain "printf" means Microsoft's, which lacks %zu. MinGW's own is in use. */
#if defined(_WIN32) && !defined(__clang__)
#define PRINTF_STYLE gnu_printf
#else
#define PRINTF_STYLE printf
#endif

enum {
    MESSAGE_CAPACITY = 512
};

void set_message(const char *format, ...) __attribute__((format(PRINTF_STYLE, 1, 2)));

/* A macro, so that compilers and analysers see which status comes back. */
#define REFUSE(status, ...) (set_message(__VA_ARGS__), (pskh_status)(status))

/* Returns from the calling function if the call fails. */
#define TRY(call)                                                                                            \
    do {                                                                                                     \
        const pskh_status tried_status = (call);                                                             \
        if (tried_status != PSKH_OK)                                                                         \
            return tried_status;                                                                             \
    } while (0)

#define REQUIRE_POINTER(argument)                                                                            \
    do {                                                                                                     \
        if (!(argument))                                                                                     \
            return REFUSE(PSKH_ERROR_ARGUMENT, "%s is NULL; it must not be", #argument);                     \
    } while (0)

/* An empty buffer may be NULL. */
#define REQUIRE_BUFFER(argument, count)                                                                      \
    do {                                                                                                     \
        if ((count) > 0)                                                                                     \
            REQUIRE_POINTER(argument);                                                                       \
    } while (0)

/* Both ends of a range are allowed. NaN is in no range. */
pskh_status check_integer(const char *name, uint64_t value, uint64_t lowest, uint64_t highest);
pskh_status check_real(const char *name, double value, double lowest, double highest);
pskh_status check_capacity(size_t capacity, size_t needed, const char *unit);
pskh_status check_finite(const char *name, const float *values, size_t count);

/* The callback may be NULL. */
pskh_status report_progress(pskh_progress progress, void *context, double fraction);

#endif
