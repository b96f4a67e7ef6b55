#include "channel/delay_line.h"

#include "core/interpolation.h"
#include "kernels/kernels.h"
#include "modulator/resampler.h"

#include <math.h>
#include <string.h>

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

static void lay_out(void *handle, arena *memory)
{
    delay_line *line = handle;
    PLACE(memory, line->rows, (history(line) + LINE_BLOCK) * width(line));
    PLACE(memory, line->taps, 2 * line->reach * line->paths);
    PLACE(memory, line->ages, line->paths);
    PLACE(memory, line->whole, line->paths);
    PLACE(memory, line->delayed, LINE_BLOCK * width(line));
    PLACE(memory, line->mixed, 2 * (size_t)LINE_BLOCK * line->rx);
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

void delay_line_tune(const delay_line *line, const double *delays)
{
    const size_t reach = line->reach;
    for (size_t path = 0; path < line->paths; path++) {
        const double samples = in_samples(line, delays[path]);
        line->whole[path] = samples == floor(samples);
        line->ages[path] = (size_t)samples + (line->whole[path] ? reach : 2 * reach);
        if (!line->whole[path])
            interpolation_taps(line->taps + 2 * reach * path, reach, ceil(samples) - samples);
    }
}

void delay_line_clear(delay_line *line)
{
    memset(line->rows, 0, history(line) * width(line) * sizeof *line->rows);
    line->filled = 0;
    line->next = line->reach;
}

size_t delay_line_room(delay_line *line)
{
    if (line->filled == LINE_BLOCK) {
        memmove(line->rows, line->rows + LINE_BLOCK * width(line),
                history(line) * width(line) * sizeof *line->rows);
        line->filled = line->next = 0;
    }
    return LINE_BLOCK - line->filled;
}

size_t delay_line_take(delay_line *line, const float *samples, size_t count)
{
    float *rows = line->rows + (history(line) + line->filled) * width(line);
    if (samples)
        memcpy(rows, samples, count * width(line) * sizeof *rows);
    else
        memset(rows, 0, count * width(line) * sizeof *rows);
    line->filled += count;
    return line->filled > line->next ? line->filled - line->next : 0;
}

void delay_line_give(delay_line *line, float *out, size_t count, const float *matrices)
{
    const signal_kernels *signal = kernels()->signal;
    for (size_t path = 0; path < line->paths; path++) {
        const float *delayed = line->rows + (history(line) + line->next - line->ages[path]) * width(line);
        if (!line->whole[path]) {
            signal->filter(line->delayed, delayed, count * width(line), line->taps + 2 * line->reach * path,
                           2 * line->reach, width(line), false);
            delayed = line->delayed;
        }
        signal->mix_rows(path == 0 ? out : line->mixed, delayed, count,
                         matrices + path * line->rx * width(line), line->rx, line->tx);
        if (path > 0)
            scale_values(out, line->mixed, 2 * count * line->rx, 1, true);
    }
    line->next += count;
}
