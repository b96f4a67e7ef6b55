/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
#define _GNU_SOURCE
#include "allocator.h"

#include "core/system/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <dlfcn.h>
#endif

static _Thread_local size_t count_so_far;
static atomic_long successes_left = -1;

size_t allocations(void)
{
    return count_so_far;
}

void fail_after(long successes)
{
    successes_left = successes;
}

bool stop_failing(void)
{
    return atomic_exchange(&successes_left, -1) < 0;
}

/* OpenBLAS does not check its allocations, and glibc hides its own failures, as in qsort(). */
static bool is_spared(void *caller)
{
#ifdef _WIN32
    (void)caller;
    return false;
#else
    Dl_info place;
    return dladdr(caller, &place) && (strstr(place.dli_fname, "/libc.so") ||
                                      strstr(place.dli_fname, "/ld-") || strstr(place.dli_fname, "blas"));
#endif
}

static bool must_fail(void *caller)
{
    count_so_far++;
    if (successes_left < 0 || is_spared(caller) || successes_left-- != 0)
        return false;
    errno = ENOMEM;
    return true;
}

#define UNLESS_FAILING(call) (must_fail(__builtin_return_address(0)) ? NULL : (call))

/* The linker's --wrap leads the library's calls here. */
__typeof__(thread_start) __real_thread_start, __wrap_thread_start;

bool __wrap_thread_start(system_thread *thread)
{
    return !must_fail(__builtin_return_address(0)) && __real_thread_start(thread);
}

#ifdef _WIN32
/* Here a program cannot replace malloc(), so only the library's own allocations are seen. */
__typeof__(aligned_memory) __real_aligned_memory, __wrap_aligned_memory;

void *__wrap_aligned_memory(size_t alignment, size_t size)
{
    return UNLESS_FAILING(__real_aligned_memory(alignment, size));
}
#else
/* The real allocator is a sanitizer's if there is one, and otherwise glibc's. */
#define DECLARE_REAL(name, ...)                                                                              \
    void *__interceptor_##name(__VA_ARGS__) __attribute__((weak));                                           \
    void *__libc_##name(__VA_ARGS__)
#define REAL(name) (__interceptor_##name ? __interceptor_##name : __libc_##name)

DECLARE_REAL(malloc, size_t size);
DECLARE_REAL(calloc, size_t count, size_t size);
DECLARE_REAL(realloc, void *memory, size_t size);
DECLARE_REAL(memalign, size_t alignment, size_t size);

void *malloc(size_t size)
{
    return UNLESS_FAILING(REAL(malloc)(size));
}

void *calloc(size_t count, size_t size)
{
    return UNLESS_FAILING(REAL(calloc)(count, size));
}

void *realloc(void *memory, size_t size)
{
    return UNLESS_FAILING(REAL(realloc)(memory, size));
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return UNLESS_FAILING(REAL(memalign)(alignment, size));
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
