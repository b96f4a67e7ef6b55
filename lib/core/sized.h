/* Structs that cross the API. They start with `size_t size` and only grow, so a caller's may be shorter or
 * longer than the library's. `first_size` is the struct's size in the release that introduced it. */
#ifndef PSKH_CORE_SIZED_H
#define PSKH_CORE_SIZED_H

#include <pskh/status.h>

pskh_status sized_check(const char *name, const void *theirs, size_t first_size);

/* Fields that the caller's struct lacks become zero. */
void sized_read(void *ours, size_t our_size, const void *theirs);

/* Writes the fields that both structs have, and leaves the caller's `size` as it is. */
void sized_write(void *theirs, const void *ours, size_t our_size);

#endif
