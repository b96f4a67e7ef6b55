/* All of the library's own allocations. */
#ifndef PSKH_CORE_MEMORY_H
#define PSKH_CORE_MEMORY_H

#include "core/error.h"

#include <stdbool.h>

/* Zeroed, aligned to a cache line, and with one more line behind the end, so that a kernel may read a whole
 * vector at the last element. Sets the message and gives NULL on failure or overflow. */
void *allocate(size_t count, size_t size);

/* Takes NULL too. On Windows, free() cannot release aligned memory. */
void deallocate(void *memory);

/* A copy in memory from allocate(). */
void *duplicate(const void *source, size_t count, size_t size);

/* Points `pointer` at `count` new elements and gives a status: TRY(ALLOCATE(taps, tap_count)). */
#define ALLOCATE(pointer, count)                                                                             \
    (((pointer) = allocate((count), sizeof *(pointer))) ? PSKH_OK : PSKH_ERROR_MEMORY)

/* Sizes that stick at SIZE_MAX, which no allocation and no buffer has. */
static inline size_t size_product(size_t a, size_t b)
{
    size_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

static inline size_t size_sum(size_t a, size_t b)
{
    return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline bool is_power_of_two(size_t value)
{
    return value > 0 && (value & (value - 1)) == 0;
}

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

#endif
