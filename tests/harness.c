/* Linked into every test program, and run ahead of its main(). */
#include "check.h"

#include <pskh/version.h>
#include <stdio.h>

#ifdef _WIN32
#include <io.h>

char *mkdtemp(char *pattern)
{
    return _mktemp(pattern) && mkdir(pattern) == 0 ? pattern : NULL;
}
#endif

enum {
    EXIT_SKIPPED = 77
};

__attribute__((constructor)) static void select_tests(void)
{
    /* A pattern of test names, such as "*thread*". */
    const char *pattern = getenv("PSKH_TESTS");
    if (pattern)
        cmocka_set_test_filter(pattern);

    const char *kernel_set = NULL;
    if (pskh_kernels(&kernel_set) != PSKH_OK) {
        puts(pskh_last_error());
        exit(EXIT_SKIPPED);
    }
}
