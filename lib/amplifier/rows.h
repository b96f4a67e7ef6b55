/* The caller's rows of numbers, each of which begins with a level in dB. */
#ifndef PSKH_AMPLIFIER_ROWS_H
#define PSKH_AMPLIFIER_ROWS_H

#include "core/scanner.h"

/* Gives a checked copy with rising levels, which the caller releases even if this fails. */
pskh_status sorted_rows(double **sorted, const double *rows, size_t count, size_t columns, size_t fewest);

/* " fingerprint=…", and in an exact text the lines of the numbers. */
void put_numbers(text_writer *out, const double *numbers, size_t count, size_t width);

/* Reads that. The numbers last as long as the scanner. */
pskh_status scan_numbers(scanner *in, size_t count, double **numbers);

#endif
