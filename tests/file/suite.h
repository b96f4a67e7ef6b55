/* What the tests of constellation files share. */
#ifndef PSKH_TESTS_FILE_SUITE_H
#define PSKH_TESTS_FILE_SUITE_H

#include "check.h"

#include <pskh/file.h>

enum {
    ANTENNAS = 2,
    POINTS = 16,
    DIMENSIONS = 2 * ANTENNAS,
    TEXT_CAPACITY = 1 << 14,
};

/* Points on the sphere in general position, so that any mix-up of rows or columns shows. */
typedef struct reference_code {
    double points[POINTS][DIMENSIONS];
} reference_code;

reference_code make_reference(void);

/* A table of the reference code. In `row`, $0 to $3 stand for a point's coordinates as `number` prints them,
 * $s1 and $s3 for the imaginary parts' signs and $a1 and $a3 for their magnitudes; $n for the row's number
 * from 0, $m for that from 1, and $l and $b for the label 5·n + 3 mod 16 as a number and as bits. */
typedef struct table_style {
    const char *head, *row, *foot;
    const char *number; /* "%.15f" if NULL */
    double radius;      /* 1 if 0 */
    char decimal_mark;  /* '.' if 0 */
    uint32_t antennas;  /* for the reader */
} table_style;

typedef struct table_text {
    char text[TEXT_CAPACITY];
    size_t size;
} table_text;

table_text write_table(const table_style *style);

/* The bytes give the reference code, with the labels of $l if `labeled`. */
void assert_reads_reference(const char *bytes, size_t size, uint32_t antennas, double tolerance, int labeled);

pskh_status parse_text(pskh_constellation **constellation, const char *text, uint32_t antennas);

int run_table_tests(void);
int run_refusal_tests(void);
int run_native_tests(void);
int run_storage_tests(void);

#endif
