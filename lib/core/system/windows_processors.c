#include "core/system/windows_processors.h"

#include "core/system/system.h"

#ifdef _WIN32
#include <stdatomic.h>
#include <windows.h>

/* The processors of the process's mask, or 0 if it is not confined. Its mask is then that of a whole group,
 * or empty once it has threads in several. */
static size_t confined_cpus(void)
{
    DWORD_PTR allowed = 0, present = 0;
    const bool is_confined =
        GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != present;
    return is_confined ? (size_t)__builtin_popcountll(allowed) : 0;
}

size_t usable_cpus(void)
{
    const size_t confined = confined_cpus();
    const size_t usable = confined > 0 ? confined : GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return usable > 0 ? usable : 1;
}

void enter_processor_group(void)
{
    static atomic_size_t threads;
    const WORD groups = GetActiveProcessorGroupCount();
    if (groups < 2 || confined_cpus() > 0)
        return;
    size_t processor = atomic_fetch_add(&threads, 1) % usable_cpus();
    for (WORD group = 0; group < groups; group++) {
        const DWORD count = GetActiveProcessorCount(group);
        if (processor < count) {
            const GROUP_AFFINITY affinity = {.Mask = ~(KAFFINITY)0 >> (64 - count), .Group = group};
            (void)SetThreadGroupAffinity(GetCurrentThread(), &affinity, NULL);
            return;
        }
        processor -= count;
    }
}
#endif
