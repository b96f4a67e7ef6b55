/* A handle keeps all its buffers in one block. Its layout function runs once to measure the block and once to
 * point into it, so a clone is one copy, and a failed allocation leaves nothing half built. */
#ifndef PSKH_CORE_ARENA_H
#define PSKH_CORE_ARENA_H

#include "core/memory.h"

typedef struct arena {
    unsigned char *block; /* NULL while measuring */
    size_t size;
} arena;

/* Like allocate(), it leaves a cache line behind each buffer for the kernels to read. */
static inline void *arena_take(arena *memory, size_t count, size_t size)
{
    void *buffer = memory->block ? memory->block + memory->size : NULL;
    const size_t bytes = size_sum(size_product(count, size), 127);
    memory->size = size_sum(memory->size, bytes - bytes % 64);
    return buffer;
}

#define PLACE(memory, pointer, count) ((pointer) = arena_take((memory), (count), sizeof *(pointer)))

/* Allocates the block that was measured, for a part whose size the caller's settings multiply up. */
static inline pskh_status arena_allocate_bounded(arena *memory, const char *part)
{
    if (memory->size > (size_t)1 << 30)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "%s would need %zu MiB, and may have 1024; use fewer antennas, samples or symbols",
                      part, memory->size >> 20);
    return ALLOCATE(memory->block, memory->size);
}

#endif
