/* NOLINTBEGIN(bugprone-reserved-identifier) */
#define _GNU_SOURCE /* for sched_getaffinity() */
#define _CRT_RAND_S /* for rand_s() */
/* NOLINTEND(bugprone-reserved-identifier) */
#include "core/system/system.h"

#include <stdlib.h>
#include <time.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <sched.h>
#include <sys/random.h>
#include <unistd.h>
#endif

static void *enter_thread(void *argument)
{
    const system_thread *thread = argument;
    thread->run(thread->context);
    return NULL;
}

bool thread_start(system_thread *thread)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    size_t stack = 0;
    if (pthread_attr_getstacksize(&attributes, &stack) == 0 && stack < LEAST_THREAD_STACK)
        (void)pthread_attr_setstacksize(&attributes, LEAST_THREAD_STACK);
    const bool has_started = pthread_create(&thread->native, &attributes, enter_thread, thread) == 0;
    (void)pthread_attr_destroy(&attributes);
    return has_started;
}

void thread_join(system_thread *thread)
{
    (void)pthread_join(thread->native, NULL);
}

void sleep_a_millisecond(void)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

void run_once(once_guard *guard, void (*function)(void))
{
    (void)pthread_once(guard, function);
}

double monotonic_seconds(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

size_t usable_cpus(void)
{
#ifdef _WIN32
    /* A mask covers one group of 64 processors, so it counts only if it confines the process. */
    DWORD_PTR allowed = 0, present = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != present)
        return (size_t)__builtin_popcountll(allowed);
    const long online = (long)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
#else
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
#endif
    return online > 0 ? (size_t)online : 1;
}

bool unpredictable_number(uint32_t *number)
{
#ifdef _WIN32
    return rand_s(number) == 0;
#else
    return getentropy(number, sizeof *number) == 0;
#endif
}

/* calloc() takes large blocks fresh from the system, so a part that is never used costs no memory. */
void *aligned_memory(size_t alignment, size_t size)
{
    unsigned char *block = calloc(1, size + alignment);
    if (!block)
        return NULL;
    const size_t offset = alignment - (uintptr_t)block % alignment;
    block[offset - 1] = (unsigned char)offset;
    return block + offset;
}

void aligned_memory_release(void *memory)
{
    unsigned char *start = memory;
    free(start - start[-1]);
}
