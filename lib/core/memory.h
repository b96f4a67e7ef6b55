/* All of the library's own allocations.
 *
 * An allocation can own others, its parts, through pointers that lie within it. Releasing or cloning it does
 * the same to them. So a handle needs no code for either, and one that is half built can be released. */
#ifndef PSKH_CORE_MEMORY_H
#define PSKH_CORE_MEMORY_H

#include "core/error.h"

#include <stdbool.h>

/* Zeroed, aligned to a cache line, and with one more line behind the end, so that a kernel may read a whole
 * vector at the last element. Sets the message and gives NULL on failure or overflow. */
void *allocate(size_t count, size_t size);

/* Releases its parts too, and takes NULL. */
void deallocate(const void *memory);

/* Releases only its parts, and forgets them. */
void release_parts(void *owner);

/* A copy in memory from allocate(). */
void *duplicate(const void *source, size_t count, size_t size);

/* Points `pointer` at `count` new elements and gives a status: TRY(ALLOCATE(taps, tap_count)). */
#define ALLOCATE(pointer, count)                                                                             \
    (((pointer) = allocate((count), sizeof *(pointer))) ? PSKH_OK : PSKH_ERROR_MEMORY)

/* Tells an allocation that the pointer at `place` within it is NULL or one of its parts, from now on. It can
 * have 16 such pointers. */
void own_part(void *owner, const void *place);

/* The address of such a pointer, for a function to fill in: TRY(bank_create(PART(self, bank), …)). */
#define PART(owner, field) (own_part((owner), &(owner)->field), &(owner)->field)
#define ALLOCATE_PART(owner, field, count)                                                                   \
    (own_part((owner), &(owner)->field), ALLOCATE((owner)->field, (count)))

/* Points the pointer at `copy` to a clone of an allocation, or to NULL for NULL and on failure. */
pskh_status clone_memory(void *copy, const void *original);

/* The same for the API, which refuses NULL. */
pskh_status clone_handle(void *copy, const void *original);

/* For an allocation that points into its parts: `settle` mends those pointers in each clone. */
void settle_clones(void *memory, void (*settle)(void *clone));

/* For an allocation that will not change any more: its clones are itself, and the last one releases it. */
void make_shared(void *memory);

/* Marks a local pointer that is released on every way out of its block, so that TRY leaks nothing. */
#define SCOPED __attribute__((cleanup(deallocate_at)))
void deallocate_at(const void *place);

/* Moves such a pointer to a place that lasts, and releases what was there. */
#define HAND_OVER(place, scoped) (deallocate(place), (place) = (scoped), (scoped) = NULL)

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

/* a − b, or 0. SIZE_MAX stands for too much, and stays. */
static inline size_t size_excess(size_t a, size_t b)
{
    return a == SIZE_MAX ? a : a > b ? a - b : 0;
}

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

#endif
