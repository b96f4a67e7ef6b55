/* As much of Windows as lib/core/system/windows_processors.c uses, for processors.c to answer. */
#ifndef PSKH_TESTS_WINDOWS_H
#define PSKH_TESTS_WINDOWS_H

#include <stdint.h>

typedef uint16_t WORD;
typedef uint32_t DWORD;
typedef uint64_t DWORD_PTR, KAFFINITY;
typedef void *HANDLE;

typedef struct GROUP_AFFINITY {
    KAFFINITY Mask;
    WORD Group;
} GROUP_AFFINITY;

#define ALL_PROCESSOR_GROUPS 0xFFFF
#define GetCurrentProcess() ((HANDLE)0)
#define GetCurrentThread() ((HANDLE)0)

int GetProcessAffinityMask(HANDLE process, DWORD_PTR *allowed, DWORD_PTR *present);
WORD GetActiveProcessorGroupCount(void);
DWORD GetActiveProcessorCount(WORD group);
int SetThreadGroupAffinity(HANDLE thread, const GROUP_AFFINITY *affinity, GROUP_AFFINITY *previous);

#endif
