#include "channel/delay_line.h"

#include "core/interpolation.h"
#include "kernels/kernels.h"
#include "kernels/sizes.h"
#include "modulator/resampler.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK_STRIDE = LINE_BLOCK + KERNEL_LANES
};

/* A delay in samples. One that misses a whole number only by rounding becomes that number. */
static double in_samples(const delay_line *line, double delay)
{
    const double samples = delay * line->samples_per_symbol;
    return fabs(samples - round(samples)) < 1e-6 ? round(samples) : samples;
}

static size_t history(const delay_line *line)
{
    return line->longest + 2 * line->reach;
}

static size_t width(const delay_line *line)
{
    return 2 * (size_t)line->tx;
}

static size_t stride(const delay_line *line)
{
    return round_up(history(line) + BLOCK_STRIDE, KERNEL_LANES) | KERNEL_LANES;
}

static size_t matrix_size(const delay_line *line)
{
    return line->rx * width(line);
}

/* What a path costs by itself, in taps of a folded filter. */
static size_t path_cost(const delay_line *line, bool whole)
{
    return 1 + (whole ? 0 : 2 * line->reach / line->rx);
}

static void lay_out(void *handle, arena *memory)
{
    delay_line *line = handle;
    const size_t longest_span = size_min(history(line) + 1, line->paths * path_cost(line, false));
    PLACE(memory, line->planes, stride(line) * width(line));
    PLACE(memory, line->taps, 2 * line->reach * line->paths);
    PLACE(memory, line->ages, line->paths);
    PLACE(memory, line->whole, line->paths);
    for (size_t i = 0; i < 2; i++) {
        PLACE(memory, line->folded[i].matrices, line->paths * matrix_size(line));
        PLACE(memory, line->folded[i].taps, longest_span * matrix_size(line));
    }
    PLACE(memory, line->delayed, BLOCK_STRIDE * width(line));
    PLACE(memory, line->mixed, 4 * (size_t)BLOCK_STRIDE * line->rx);
}

static void fit_delays(delay_line *plan, const double *delays, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double samples = in_samples(plan, delays[i]);
        plan->longest = size_max(plan->longest, (size_t)ceil(fmax(samples, 0)));
        if (samples != floor(samples))
            plan->reach = interpolation_reach(plan->samples_per_symbol);
    }
}

size_t channel_echo_samples(const double *delays, size_t paths, uint32_t samples_per_symbol)
{
    delay_line plan = {.samples_per_symbol = samples_per_symbol};
    fit_delays(&plan, delays, paths);
    return delay_line_tail(&plan);
}

pskh_status delay_line_create(delay_line **line, delay_line plan, const double *delays, size_t count)
{
    fit_delays(&plan, delays, count);
    return arena_create(line, &plan, sizeof plan, lay_out, "the delay line");
}

static size_t tap_count(const delay_line *line, size_t path)
{
    return line->whole[path] ? 1 : 2 * line->reach;
}

void delay_line_tune(delay_line *line, const double *delays)
{
    const size_t reach = line->reach;
    size_t newest = SIZE_MAX, cost = 0;
    line->oldest = 0;
    for (size_t path = 0; path < line->paths; path++) {
        const double samples = in_samples(line, delays[path]);
        line->whole[path] = samples == floor(samples);
        line->ages[path] = (size_t)samples + (line->whole[path] ? reach : 2 * reach);
        if (!line->whole[path])
            interpolation_taps(line->taps + 2 * reach * path, reach, ceil(samples) - samples);
        line->oldest = size_max(line->oldest, line->ages[path]);
        newest = size_min(newest, line->ages[path] + 1 - tap_count(line, path));
        cost += path_cost(line, line->whole[path]);
    }
    line->span = line->oldest - newest < cost ? line->oldest - newest + 1 : 0;
    line->folded[0].is_set = line->folded[1].is_set = false;
}

void delay_line_clear(delay_line *line)
{
    for (size_t d = 0; d < width(line); d++)
        memset(line->planes + d * stride(line), 0, history(line) * sizeof *line->planes);
    line->filled = 0;
    line->next = line->reach;
}

size_t delay_line_room(delay_line *line)
{
    if (line->filled == LINE_BLOCK) {
        for (float *plane = line->planes; plane < line->planes + width(line) * stride(line);
             plane += stride(line))
            memmove(plane, plane + LINE_BLOCK, history(line) * sizeof *plane);
        line->filled = line->next = 0;
    }
    return LINE_BLOCK - line->filled;
}

size_t delay_line_take(delay_line *line, const float *samples, size_t count)
{
    view_to_planes(line->planes + history(line) + line->filled, stride(line),
                   &(sample_view){samples, 0, samples ? count : 0, width(line)}, 0, 1, count);
    line->filled += count;
    return line->filled > line->next ? line->filled - line->next : 0;
}

static bool holds(const folded_paths *folded, const float *matrices, size_t size)
{
    return folded->is_set && memcmp(folded->matrices, matrices, size * sizeof *matrices) == 0;
}

INLINE void add_taps(float *restrict out, const float *restrict matrix, const float *taps, size_t count,
                     size_t tx_dims, size_t rx_dims)
{
    const size_t size = tx_dims * rx_dims / 2;
    for (size_t t = 0; t < count; t++, out += size)
        for (size_t i = 0; i < size; i++)
            out[i] += taps[t] * matrix[i];
}

static const float *fold(delay_line *line, size_t set, const float *matrices)
{
    const size_t size = matrix_size(line);
    const folded_paths own = line->folded[set];
    if (holds(&own, matrices, line->paths * size))
        return own.taps;
    folded_paths *folded = line->folded + set;
    if (set == 0 && holds(folded + 1, matrices, line->paths * size)) { /* a glide has reached its node */
        memcpy(own.taps, folded[1].taps, line->span * size * sizeof *own.taps);
    } else {
        memset(own.taps, 0, line->span * size * sizeof *own.taps);
        for (size_t path = 0; path < line->paths; path++)
            WITH_BOTH_DIMENSIONS(width(line), 2 * (size_t)line->rx, add_taps,
                                 own.taps + (line->oldest - line->ages[path]) * size, matrices + path * size,
                                 line->whole[path] ? &(float){1} : line->taps + 2 * line->reach * path,
                                 tap_count(line, path));
    }
    memcpy(own.matrices, matrices, line->paths * size * sizeof *matrices);
    folded->is_set = true;
    return own.taps;
}

static float *mixed_of(const delay_line *line, size_t set)
{
    return line->mixed + 2 * set * line->rx * BLOCK_STRIDE;
}

static const float *samples_of_age(const delay_line *line, size_t age)
{
    return line->planes + history(line) + line->next - age;
}

static void mix_path(const delay_line *line, size_t path, size_t count, const float *matrices, size_t sets)
{
    const float *samples = samples_of_age(line, line->ages[path]);
    const bool whole = line->whole[path];
    for (size_t d = 0; !whole && d < width(line); d++)
        kernels()->signal->filter(line->delayed + d * BLOCK_STRIDE, samples + d * stride(line), count,
                                  line->taps + 2 * line->reach * path, 2 * line->reach, 1, false);
    for (size_t set = 0; set < sets; set++)
        kernels()->spectra->mix(mixed_of(line, set), whole ? samples : line->delayed, count,
                                &(sequence_mix){matrices + (set * line->paths + path) * matrix_size(line), 1,
                                                line->rx, line->tx, 0, BLOCK_STRIDE,
                                                whole ? stride(line) : BLOCK_STRIDE, path > 0});
}

static void blend(float *restrict first, const float *second, const float *shares, size_t count)
{
    for (size_t n = 0; n < count; n++)
        first[n] += shares[n] * (second[n] - first[n]);
}

void delay_line_give(delay_line *line, float *out, size_t count, const float *matrices, const float *shares)
{
    const size_t sets = shares ? 2 : 1, dimensions = 2 * (size_t)line->rx;
    for (size_t set = 0; line->span > 0 && set < sets; set++)
        kernels()->spectra->mix(
            mixed_of(line, set), samples_of_age(line, line->oldest), count,
            &(sequence_mix){fold(line, set, matrices + set * line->paths * matrix_size(line)), line->span,
                            line->rx, line->tx, 1, BLOCK_STRIDE, stride(line), false});
    for (size_t path = 0; line->span == 0 && path < line->paths; path++)
        mix_path(line, path, count, matrices, sets);
    for (size_t d = 0; shares && d < dimensions; d++)
        blend(line->mixed + d * BLOCK_STRIDE, mixed_of(line, 1) + d * BLOCK_STRIDE, shares, count);
    rows_from_planes(out, dimensions, line->mixed, BLOCK_STRIDE, count, dimensions);
    line->next += count;
}
