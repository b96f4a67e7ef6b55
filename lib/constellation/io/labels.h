/* Labels in a table: one of its columns, or all of it. */
#ifndef PSKH_CONSTELLATION_IO_LABELS_H
#define PSKH_CONSTELLATION_IO_LABELS_H

#include "table/table.h"

/* Whether a column holds each label below the count of rows once: from 0, from 1, or in digits that are bits.
 * `labels` receives them, and needs room for twice as many. */
bool holds_labels(const number_table *table, size_t column, uint32_t *labels);

/* Reads an open table that holds the labels of `points` points alone. */
pskh_status read_labels(number_table *table, uint32_t points, uint32_t *labels);

#endif
