/* The library's own text format for constellations. */
#ifndef PSKH_CONSTELLATION_IO_NATIVE_H
#define PSKH_CONSTELLATION_IO_NATIVE_H

#include "table/table.h"

#include <pskh/constellation.h>

bool is_native(const sheet *page);

/* The table has only its sheet so far. `antennas` is the number that the caller expects, or 0. */
pskh_status read_native(pskh_constellation **constellation, number_table *table, uint32_t antennas);

/* As snprintf(): gives the length of the whole text, and `out` may be NULL if `capacity` is 0. */
size_t write_native(const pskh_constellation *constellation, char *out, size_t capacity);

#endif
