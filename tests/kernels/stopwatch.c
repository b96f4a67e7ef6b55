#include "stopwatch.h"

#include "core/system/system.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_ENTRIES = 512
};

static struct entry {
    const kernel_set *set;
    const char *kernel;
    double total;
} entries[MOST_ENTRIES];
static size_t count;

/* Each call gets back what it costs to read the clock, which is more than some of them take. */
stopwatch stopwatch_start(const kernel_set *set, const char *kernel)
{
    struct entry *entry = entries;
    while (entry < entries + count && (entry->set != set || strcmp(entry->kernel, kernel) != 0))
        entry++;
    if (entry == entries + count && count + 1 < MOST_ENTRIES)
        entries[count++] = (struct entry){set, kernel, 0};
    (void)monotonic_seconds();
    const double before = monotonic_seconds(), start = monotonic_seconds();
    return (stopwatch){&entry->total, start + (start - before)};
}

void stopwatch_stop(const stopwatch *watch)
{
    *watch->total += monotonic_seconds() - watch->start;
}

void stopwatch_report(void)
{
    for (size_t i = 0; i < count; i++)
        printf("time %s %s %.3g\n", entries[i].set->name, entries[i].kernel, entries[i].total);
    count = 0;
}
