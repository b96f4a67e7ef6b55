#include "receiver/layout.h"

#include "core/memory.h"

#include <string.h>

/* The length of the payload's run that starts at `first`, which may be 0. */
static size_t run_at(burst_layout layout, size_t first)
{
    size_t end = first;
    while (end < layout.length && !known_symbol(layout, end))
        end++;
    return end - first;
}

void layout_scatter(burst_layout layout, void *burst, const void *payload, size_t count, size_t size)
{
    for (size_t first = 0, done = 0, run = 0; done < count; first += run + 1, done += run) {
        run = size_min(run_at(layout, first), count - done);
        memcpy((char *)burst + first * size, (const char *)payload + done * size, run * size);
    }
}

size_t layout_gather(burst_layout layout, void *burst, size_t size)
{
    if (!layout.symbols)
        return layout.length;
    size_t done = 0;
    for (size_t first = 0, run = 0; first < layout.length; first += run + 1, done += run) {
        run = run_at(layout, first);
        memmove((char *)burst + done * size, (char *)burst + first * size, run * size);
    }
    return done;
}
