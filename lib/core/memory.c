#include "core/memory.h"

#include "core/system/system.h"
#include "core/workspace.h"

#include <string.h>

enum {
    CACHE_LINE = 64
};

void *allocate(size_t count, size_t size)
{
    const size_t bytes = size_product(count, size);
    if (bytes < PTRDIFF_MAX / 2) {
        const size_t padded = round_up(bytes, CACHE_LINE) + CACHE_LINE;
        void *memory = aligned_memory(CACHE_LINE, padded);
        if (memory)
            return memset(memory, 0, padded);
    }
    set_message("out of memory for %zu elements of %zu bytes", count, size);
    return NULL;
}

void deallocate(void *memory)
{
    aligned_memory_release(memory);
}

void *duplicate(const void *source, size_t count, size_t size)
{
    void *copy = allocate(count, size);
    if (copy && count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

void *workspace_take(workspace *memory, size_t count, size_t size)
{
    void **block = allocate(size_sum(size_product(count, size), CACHE_LINE), 1);
    if (!block)
        return NULL;
    *block = memory->newest;
    memory->newest = block;
    return (char *)block + CACHE_LINE;
}

void workspace_release(workspace *memory)
{
    while (memory->newest) {
        void **block = memory->newest;
        memory->newest = *block;
        deallocate(block);
    }
}
