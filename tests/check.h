/* CMocka, and the assertions that every test program shares. */
#ifndef PSKH_TESTS_CHECK_H
#define PSKH_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <pskh/status.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Defines a test that needs no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* CMocka's failure does not return, but does not declare that; abort() tells the analysers. */
#define assert_that(condition, ...)                                                                          \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fail_msg(__VA_ARGS__);                                                                           \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

#define assert_ok(call) assert_that((call) == PSKH_OK, "%s: %s", #call, pskh_last_error())

/* The call fails with `status`, and the message contains `words`. */
#define assert_refused(call, status, words)                                                                  \
    do {                                                                                                     \
        assert_int_equal((call), (status));                                                                  \
        assert_that(strstr(pskh_last_error(), (words)), "\"%s\" lacks \"%s\"", pskh_last_error(), (words));  \
    } while (0)

#define assert_near(value, expected, tolerance)                                                              \
    do {                                                                                                     \
        const double near_value = (value), near_expected = (expected), near_tolerance = (tolerance);         \
        assert_that(fabs(near_value - near_expected) <= near_tolerance, "%s is %.9g, not %.9g ± %.3g",       \
                    #value, near_value, near_expected, near_tolerance);                                      \
    } while (0)

#endif
