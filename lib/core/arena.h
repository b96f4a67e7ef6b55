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

/* It must place the same buffers each time, whatever the handle has done since it was made. */
typedef void arena_layout(void *handle, arena *memory);

/* Makes one allocation of a copy of the struct `plan` and its buffers, and points the pointer at `handle` to
 * it. A caller's settings multiply the size up, so it is bounded; the refusal has the `name`. */
pskh_status arena_create(void *handle, void *plan, size_t size, arena_layout *lay_out, const char *name);

#endif
