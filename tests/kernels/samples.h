/* What the tests of the kernels share. They run every set of this CPU against plain loops in double, or
 * against the portable set. */
#ifndef PSKH_TESTS_KERNELS_SAMPLES_H
#define PSKH_TESTS_KERNELS_SAMPLES_H

#include "check.h"
#include "core/memory.h"
#include "kernels/kernels.h"
#include "stopwatch.h"

/* Defines a test whose body runs once for each kernel set, `set`. */
#define KERNEL_TEST(name)                                                                                    \
    static void name##_on(const kernel_set *set);                                                            \
    TEST(name)                                                                                               \
    {                                                                                                        \
        for (size_t index = 0; kernels_available(index); index++) {                                          \
            name##_on(kernels_available(index));                                                             \
            release_samples();                                                                               \
        }                                                                                                    \
    }                                                                                                        \
    static void name##_on(const kernel_set *set)

/* Calls a kernel of that set, and times it. */
#define RUN(kernel, ...)                                                                                     \
    __extension__({                                                                                          \
        const stopwatch watch __attribute__((cleanup(stopwatch_stop), unused)) =                             \
            stopwatch_start(set, #kernel);                                                                   \
        set->kernel(__VA_ARGS__);                                                                            \
    })

/* Each has its own copy of the loops, or takes the general one. */
static const uint32_t dimension_counts[] = {2, 4, 6, 8, 10};

/* Buffers that last until the end of the test's body: zeros, and seeded values from −1 to 1. */
void *zeros(size_t count, size_t size);
float *samples(size_t count);
void release_samples(void);

/* Planes of points on the unit sphere. */
float *sphere_planes(size_t stride, size_t dimensions);

double plane_distance(const float *row, const float *planes, size_t stride, size_t point, size_t dimensions);
void assert_all_near(const float *values, const float *expected, size_t count, double tolerance);

int test_vectors(void);
int test_noise(void);
int test_geometry(void);
int test_sums(void);
int test_trellises(void);
int test_lists(void);
int test_peaks(void);
int test_batches(void);
int test_lanes(void);
int test_trees(void);
int test_ldpc(void);
int test_bit_loss(void);
int test_spectra(void);
int test_propagation(void);

#endif
