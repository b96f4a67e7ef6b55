/* The rate of single-precision FMAs when nothing else is in the way, at the width of the kernel
 * set in use. */
#include "tasks.h"

#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>

enum {
    CHAINS = 12, /* more than the latency of an FMA times the number of units */
    STEPS = 1 << 20,
};

/* The empty statements keep each chain in a register, and keep the compiler from merging or dropping any. */
#define DEFINE_CHAINS(name, features, vector, broadcast, fma)                                                \
    __attribute__((target(features))) static void name(void *context)                                        \
    {                                                                                                        \
        const vector factor = broadcast(*(const float *)context);                                            \
        vector sums[CHAINS];                                                                                 \
        _Pragma("GCC unroll 12") for (int chain = 0; chain < CHAINS; chain++) sums[chain] = factor;          \
        for (int step = 0; step < STEPS; step++) {                                                           \
            _Pragma("GCC unroll 12") for (int chain = 0; chain < CHAINS; chain++)                            \
            {                                                                                                \
                sums[chain] = fma(factor, factor, sums[chain]);                                              \
                __asm__ volatile("" : "+v"(sums[chain]));                                                    \
            }                                                                                                \
        }                                                                                                    \
    }

DEFINE_CHAINS(chains_avx2, "avx2,fma", __m256, _mm256_set1_ps, _mm256_fmadd_ps)
DEFINE_CHAINS(chains_avx512, "avx512f", __m512, _mm512_set1_ps, _mm512_fmadd_ps)
#endif

/* It reports nothing for a kernel set without FMAs of a known width. */
void time_peak(void)
{
    const char *kernel_set = NULL;
    must(pskh_kernels(&kernel_set));
#ifdef __x86_64__
    float factor = 0.7F;
    if (strcmp(kernel_set, "avx2") == 0)
        time_rounds(chains_avx2, &factor, 8.0 * CHAINS * STEPS);
    if (strcmp(kernel_set, "avx512") == 0)
        time_rounds(chains_avx512, &factor, 16.0 * CHAINS * STEPS);
#endif
}
