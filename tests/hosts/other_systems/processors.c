/* A Windows machine with groups of 64 and 32 processors, which answers as Microsoft's reference says. The
 * arguments are the process's mask and that of its group. It prints the count, and each group's threads. */
#include "windows.h"

#include "core/system/system.h"
#include "core/system/windows_processors.h"

#include <stdio.h>
#include <stdlib.h>

static const DWORD sizes[] = {64, 32};
static const KAFFINITY whole_groups[] = {UINT64_MAX, UINT32_MAX};
static DWORD_PTR masks[2];
static int threads[2];

int GetProcessAffinityMask(HANDLE process, DWORD_PTR *allowed, DWORD_PTR *present)
{
    (void)process;
    *allowed = masks[0];
    *present = masks[1];
    return 1;
}

WORD GetActiveProcessorGroupCount(void)
{
    return 2;
}

DWORD GetActiveProcessorCount(WORD group)
{
    return group == ALL_PROCESSOR_GROUPS ? sizes[0] + sizes[1] : sizes[group];
}

int SetThreadGroupAffinity(HANDLE thread, const GROUP_AFFINITY *affinity, GROUP_AFFINITY *previous)
{
    (void)thread;
    (void)previous;
    threads[affinity->Group] += affinity->Mask == whole_groups[affinity->Group];
    return 1;
}

int main(int count, char **words)
{
    for (int i = 1; i < count && i <= 2; i++)
        masks[i - 1] = strtoull(words[i], NULL, 16);
    for (size_t i = 0; i < usable_cpus(); i++)
        enter_processor_group();
    return printf("%zu %d %d\n", usable_cpus(), threads[0], threads[1]) < 0;
}
