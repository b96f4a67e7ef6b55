#include "channel/delay_line.h"

#include "core/interpolation.h"
#include "kernels/kernels.h"
#include "modulator/resampler.h"

#include <math.h>
#include <string.h>

/* A delay in samples. One that misses a whole number only by rounding becomes that number. */
static double in_samples(const line_shape *shape, double delay)
{
    const double samples = delay * shape->samples_per_symbol;
    return fabs(samples - round(samples)) < 1e-6 ? round(samples) : samples;
}

void line_shape_fit(line_shape *shape, const double *delays, size_t count)
{
    shape->longest = shape->reach = 0;
    for (size_t i = 0; i < count; i++) {
        const double samples = in_samples(shape, delays[i]);
        shape->longest = size_max(shape->longest, (size_t)ceil(samples));
        if (samples != floor(samples))
            shape->reach = interpolation_reach(shape->samples_per_symbol);
    }
}

static size_t history(const delay_line *line)
{
    return line->shape.longest + 2 * line->shape.reach;
}

static size_t width(const delay_line *line)
{
    return 2 * (size_t)line->shape.tx;
}

static void lay_out(delay_line *line, arena *memory)
{
    const line_shape *shape = &line->shape;
    PLACE(memory, line->rows, (history(line) + LINE_BLOCK) * width(line));
    PLACE(memory, line->taps, 2 * shape->reach * shape->paths);
    PLACE(memory, line->ages, shape->paths);
    PLACE(memory, line->whole, shape->paths);
    PLACE(memory, line->delayed, LINE_BLOCK * width(line));
    PLACE(memory, line->mixed, 2 * (size_t)LINE_BLOCK * shape->rx);
}

pskh_status delay_line_init(delay_line *line, const line_shape *shape)
{
    *line = (delay_line){.shape = *shape};
    lay_out(line, &line->storage);
    TRY(ALLOCATE(line->storage.block, line->storage.size));
    lay_out(line, &(arena){.block = line->storage.block});
    return PSKH_OK;
}

pskh_status delay_line_copy(delay_line *copy, const delay_line *line)
{
    *copy = *line;
    if (!line->storage.block)
        return PSKH_OK;
    copy->storage.block = duplicate(line->storage.block, line->storage.size, 1);
    lay_out(copy, &(arena){.block = copy->storage.block});
    return copy->storage.block ? PSKH_OK : PSKH_ERROR_MEMORY;
}

void delay_line_tune(const delay_line *line, const double *delays)
{
    const size_t reach = line->shape.reach;
    for (size_t path = 0; path < line->shape.paths; path++) {
        const double samples = in_samples(&line->shape, delays[path]);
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
    line->next = line->shape.reach;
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
    static const float unit = 1;
    const signal_kernels *signal = kernels()->signal;
    const line_shape *shape = &line->shape;
    for (size_t path = 0; path < shape->paths; path++) {
        const float *delayed = line->rows + (history(line) + line->next - line->ages[path]) * width(line);
        if (!line->whole[path]) {
            signal->filter(line->delayed, delayed, count * width(line), line->taps + 2 * shape->reach * path,
                           2 * shape->reach, width(line), false);
            delayed = line->delayed;
        }
        signal->mix_rows(path == 0 ? out : line->mixed, delayed, count,
                         matrices + path * shape->rx * width(line), shape->rx, shape->tx);
        if (path > 0)
            signal->filter(out, line->mixed, 2 * count * shape->rx, &unit, 1, 0, true);
    }
    line->next += count;
}
