#include "core/memory.h"

#include "core/arena.h"
#include "core/system/system.h"
#include "core/workspace.h"

#include <stdatomic.h>
#include <string.h>

enum {
    CACHE_LINE = 64,
    MAX_PARTS = 16,
};

/* It lies ahead of each allocation. */
typedef struct record {
    _Alignas(CACHE_LINE) uint32_t parts[MAX_PARTS]; /* where the pointers to them lie, in bytes */
    size_t part_count;
    size_t size;

    arena_layout *lay_out; /* if it is a struct with its buffers */
    size_t struct_size;
    void (*settle)(void *clone);

    atomic_size_t sharers; /* 0 unless it is shared */
} record;

static record *record_of(const void *memory)
{
    return (record *)memory - 1;
}

/* Pointers of any type are read and written as bytes. */
static void *pointer_at(const void *place)
{
    void *pointer = NULL;
    memcpy(&pointer, place, sizeof pointer);
    return pointer;
}

static void set_pointer(void *place, const void *pointer)
{
    memcpy(place, &pointer, sizeof pointer);
}

void *allocate(size_t count, size_t size)
{
    const size_t bytes = size_product(count, size);
    if (bytes < PTRDIFF_MAX / 2) {
        const size_t padded = sizeof(record) + round_up(bytes, CACHE_LINE) + CACHE_LINE;
        record *head = aligned_memory(CACHE_LINE, padded);
        if (head) {
            head->size = bytes;
            return head + 1;
        }
    }
    set_message("out of memory for %zu elements of %zu bytes", count, size);
    return NULL;
}

void deallocate(const void *memory)
{
    if (!memory)
        return;
    record *head = record_of(memory);
    if (head->sharers > 0 && atomic_fetch_sub(&head->sharers, 1) > 1)
        return;
    release_parts(head + 1);
    aligned_memory_release(head);
}

void release_parts(void *owner)
{
    record *head = record_of(owner);
    for (size_t i = 0; i < head->part_count; i++)
        deallocate_at((char *)owner + head->parts[i]);
    head->part_count = 0;
}

void deallocate_at(const void *place)
{
    deallocate(pointer_at(place));
}

void *duplicate(const void *source, size_t count, size_t size)
{
    void *copy = allocate(count, size);
    if (copy && count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

void own_part(void *owner, const void *place)
{
    record *head = record_of(owner);
    const uint32_t offset = (uint32_t)((const char *)place - (char *)owner);
    for (size_t i = 0; i < head->part_count; i++)
        if (head->parts[i] == offset)
            return;
    head->parts[head->part_count++] = offset;
}

void make_shared(void *memory)
{
    record_of(memory)->sharers = 1;
}

void settle_clones(void *memory, void (*settle)(void *clone))
{
    record_of(memory)->settle = settle;
}

static void point_at_buffers(void *handle, size_t struct_size, arena_layout *lay_out)
{
    record_of(handle)->lay_out = lay_out;
    record_of(handle)->struct_size = struct_size;
    lay_out(handle, &(arena){handle, round_up(struct_size, CACHE_LINE)});
}

pskh_status arena_create(void *handle, void *plan, size_t size, arena_layout *lay_out, const char *name)
{
    arena memory = {.size = round_up(size, CACHE_LINE)};
    lay_out(plan, &memory);
    if (memory.size > (size_t)1 << 30)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "%s would need %zu MiB, and may have 1024; use fewer antennas, samples or symbols",
                      name, memory.size >> 20);
    TRY(ALLOCATE(memory.block, memory.size));
    point_at_buffers(memcpy(memory.block, plan, size), size, lay_out);
    set_pointer(handle, memory.block);
    return PSKH_OK;
}

pskh_status clone_memory(void *copy, const void *original)
{
    set_pointer(copy, NULL);
    if (!original)
        return PSKH_OK;
    record *head = record_of(original);
    if (head->sharers > 0) {
        head->sharers++;
        set_pointer(copy, original);
        return PSKH_OK;
    }
    SCOPED char *made = duplicate(original, head->size, 1);
    if (!made)
        return PSKH_ERROR_MEMORY;
    if (head->lay_out)
        point_at_buffers(made, head->struct_size, head->lay_out);
    settle_clones(made, head->settle);
    /* Each pointer is still the original's until its turn, so the clone owns it only then. */
    for (size_t i = 0; i < head->part_count; i++) {
        char *place = made + head->parts[i];
        own_part(made, place);
        TRY(clone_memory(place, pointer_at(place)));
    }
    if (head->settle)
        head->settle(made);
    set_pointer(copy, made);
    made = NULL;
    return PSKH_OK;
}

pskh_status clone_handle(void *copy, const void *original)
{
    REQUIRE_POINTER(copy);
    set_pointer(copy, NULL);
    REQUIRE_POINTER(original);
    return clone_memory(copy, original);
}

void *workspace_take(workspace *memory, size_t count, size_t size)
{
    void **block = allocate(size_sum(size_product(count, size), CACHE_LINE), 1);
    if (!block)
        return NULL;
    own_part(block, block);
    *block = memory->newest;
    memory->newest = block;
    return (char *)block + CACHE_LINE;
}

pskh_status workspace_keep(workspace *memory, const void *allocation)
{
    const void **place = workspace_take(memory, 1, sizeof *place);
    if (!place) {
        deallocate(allocation);
        return PSKH_ERROR_MEMORY;
    }
    own_part((void *)memory->newest, (const void *)place);
    *place = allocation;
    return PSKH_OK;
}
