#include "core/error.h"
#include "core/system/system.h"
#include "kernels/sets/sets.h"

#include <pskh/version.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SETS = 3
};

/* Written once, then only read. */
static struct {
    const kernel_set *available[MOST_SETS];
    size_t count;
    const kernel_set *chosen;
    char unknown_request[32];
} choice;

static void choose(void)
{
    choice.available[choice.count++] = &portable_kernels;
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        choice.available[choice.count++] = &avx2_kernels;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
        choice.available[choice.count++] = &avx512_kernels;
#elif defined(__aarch64__)
    choice.available[choice.count++] = &neon_kernels;
#endif

    choice.chosen = choice.available[choice.count - 1];
    const char *request = getenv("PSKH_KERNELS");
    if (!request || !*request)
        return;
    for (size_t i = choice.count; i-- > 0;) {
        choice.chosen = choice.available[i];
        if (strcmp(choice.chosen->name, request) == 0)
            return;
    }
    (void)snprintf(choice.unknown_request, sizeof choice.unknown_request, "%s", request);
}

const kernel_set *kernels(void)
{
    static once_guard guard = ONCE_GUARD;
    run_once(&guard, choose);
    return choice.chosen;
}

const kernel_set *kernels_available(size_t index)
{
    kernels();
    return index < choice.count ? choice.available[index] : NULL;
}

pskh_status kernels_check(void)
{
    kernels();
    if (!choice.unknown_request[0])
        return PSKH_OK;
    set_message("PSKH_KERNELS is \"%s\"; this CPU runs %s", choice.unknown_request,
                choice.available[0]->name);
    for (size_t i = 1; i < choice.count; i++)
        set_message("%s, %s", pskh_last_error(), choice.available[i]->name);
    return PSKH_ERROR_UNSUPPORTED;
}

pskh_status pskh_kernels(const char **name)
{
    REQUIRE_POINTER(name);
    TRY(kernels_check());
    *name = kernels()->name;
    return PSKH_OK;
}
