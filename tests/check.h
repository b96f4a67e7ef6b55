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
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#ifndef __has_feature
#define __has_feature(feature) 0 /* NOLINT(bugprone-reserved-identifier): Clang's name, for GCC before 14 */
#endif

/* Such a build skips long statistical tests whose code shorter ones run too. */
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer) || !defined(__OPTIMIZE__)
#define IS_SLOW_BUILD 1
#else
#define IS_SLOW_BUILD 0
#endif

/* Defines a test that needs no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* What the tests use of POSIX, and MinGW lacks. */
#ifdef _WIN32
double j0(double x);
char *mkdtemp(char *pattern);
#endif

/* CMocka's failure does not return, but does not declare that; abort() tells the analysers. These are
 * expressions, so that they add nothing to the nesting that clang-tidy counts. */
#define assert_that(condition, ...)                                                                          \
    ((condition) ? (void)0 : (print_error(__VA_ARGS__), print_error("\n"), fail(), abort()))

#define assert_ok(call) assert_that((call) == PSKH_OK, "%s: %s", #call, pskh_last_error())

/* The call fails with `status`, and the message contains `words`. */
#define assert_refused(call, status, words)                                                                  \
    (assert_int_equal((call), (status)),                                                                     \
     assert_that(strstr(pskh_last_error(), (words)), "\"%s\" lacks \"%s\"", pskh_last_error(), (words)))

static inline bool is_near(double value, double expected, double tolerance)
{
    if (fabs(value - expected) <= tolerance)
        return true;
    print_error("%.9g is not %.9g ± %.3g: ", value, expected, tolerance);
    return false;
}

#define assert_near(value, expected, tolerance) assert_that(is_near(value, expected, tolerance), "%s", #value)

#endif
