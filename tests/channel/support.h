/* What the tests of the channels share. */
#ifndef PSKH_TESTS_CHANNEL_SUPPORT_H
#define PSKH_TESTS_CHANNEL_SUPPORT_H

#include "check.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

#include <pskh/pskh.h>

/* A mean over independent draws. */
typedef struct average {
    double count;
    double sum;
    double squares;
} average;

static inline void average_add(average *mean, double value)
{
    mean->count++;
    mean->sum += value;
    mean->squares += value * value;
}

static inline double standard_error(average mean)
{
    return sqrt(fmax(mean.squares - mean.sum * mean.sum / mean.count, 0)) / mean.count;
}

#define assert_mean(mean, expected)                                                                          \
    assert_near((mean).sum / (mean).count, (expected),                                                       \
                4.5 * standard_error(mean) + 1e-6 * fabs(1.0 * (expected)))

/* Correlations for two and three antennas, with imaginary parts so that a wrong conjugate shows. */
static const float correlation_2[] = {1, 0, 0.5F, 0.4F, 0.5F, -0.4F, 1, 0};
static const float correlation_3[] = {1, 0, 0,    0.6F,   -0.36F, 0, 0,     -0.6F, 1,
                                      0, 0, 0.6F, -0.36F, 0,      0, -0.6F, 1,     0};

/* A matrix for two transmit and three receive antennas, whose entries have the mean power 2. */
static const float sample_matrix[] = {1, 1, 0, 2, -1, 0, 1, -1, 0, 1, 1, 1};

static inline void frame_matrix(pskh_channel *channel, uint64_t frame, float *matrix)
{
    assert_ok(pskh_channel_set_frame(channel, frame));
    assert_ok(
        pskh_channel_matrix(channel, matrix, (size_t)pskh_channel_tx(channel) * pskh_channel_rx(channel)));
}

static inline void pass(pskh_channel *channel, const float *samples, size_t count, float *received)
{
    size_t written = 0;
    assert_ok(pskh_channel_process(channel, samples, count, received, count, &written));
    assert_int_equal(written, count);
}

/* One whole burst. Gives the number of samples that were received. */
static inline size_t pass_burst(pskh_channel *channel, const float *samples, size_t count, float *received,
                                size_t capacity)
{
    const size_t size = pskh_channel_output_size(channel, count);
    size_t head = 0, tail = 0;
    assert_ok(pskh_channel_process(channel, samples, count, received, capacity, &head));
    assert_ok(
        pskh_channel_flush(channel, received + 2 * head * pskh_channel_rx(channel), capacity - head, &tail));
    assert_int_equal(head + tail, size);
    return size;
}

static inline void fill_normal(float *values, size_t count)
{
    random_stream stream = random_open(5, RANDOM_ANALYSIS, 0);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)random_normal(&stream);
}

int test_fading(void);
int test_stream(void);
int test_importance(void);
int test_multipath(void);
int test_offsets(void);

#endif
