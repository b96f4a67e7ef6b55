#include "modulator/resampler.h"

#include "core/interpolation.h"
#include "kernels/kernels.h"

#include <string.h>

/* Times are rounded to 1/512 of a sample. At two samples for a symbol, that errs by −60 dB. */
enum {
    PHASES = 512
};

static pskh_status allocate_taps(resampler **self, size_t reach)
{
    *self = allocate(sizeof **self + 2 * reach * PHASES * sizeof(float), 1);
    if (!*self)
        return PSKH_ERROR_MEMORY;
    (*self)->reach = reach;
    make_shared(*self);
    return PSKH_OK;
}

pskh_status resampler_create(resampler **self, uint32_t samples_per_symbol)
{
    const size_t reach = interpolation_reach(samples_per_symbol);
    TRY(allocate_taps(self, reach));
    for (size_t phase = 0; phase < PHASES; phase++)
        interpolation_taps((*self)->taps + 2 * reach * phase, reach, (double)phase / PHASES);
    return PSKH_OK;
}

pskh_status resampler_create_stretched(resampler **self, size_t reach, double stretch, double gain)
{
    TRY(allocate_taps(self, reach));
    float *tap = (*self)->taps;
    for (size_t phase = 0; phase < PHASES; phase++)
        for (size_t t = 0; t < 2 * reach; t++) {
            const double time = (double)t + 1 - (double)reach - (double)phase / PHASES;
            *tap++ = (float)(gain / stretch * windowed_sinc(time / stretch, (double)reach / stretch));
        }
    return PSKH_OK;
}

static int64_t time_in_phases(sample_clock clock, int64_t n)
{
    const double time = (clock.start + (double)n * clock.step) * PHASES + 0.5;
    const int64_t truncated = (int64_t)time;
    return truncated - (time < (double)truncated);
}

static size_t phase_of(int64_t time)
{
    return (size_t)((uint64_t)time % PHASES);
}

int64_t resampler_source(sample_clock clock, int64_t n)
{
    const int64_t time = time_in_phases(clock, n);
    return (time - (int64_t)phase_of(time)) / PHASES;
}

/* One output whose taps, from the view's row `oldest` on, reach beyond the view. */
static void resample_at_edge(const resampler *self, float *out, const float *taps, int64_t oldest,
                             const sample_view *in)
{
    const int64_t length = 2 * (int64_t)self->reach;
    const int64_t from = oldest > 0 ? oldest : 0;
    const int64_t to = oldest + length < (int64_t)in->count ? oldest + length : (int64_t)in->count;
    if (from < to)
        kernels()->signal->filter(out, in->rows + (size_t)from * in->width, in->width, taps + (from - oldest),
                                  (size_t)(to - from), in->width, false);
    else
        memset(out, 0, in->width * sizeof *out);
}

static bool has_same_taps(sample_clock clock, int64_t n, size_t later)
{
    return time_in_phases(clock, n + (int64_t)later) == time_in_phases(clock, n) + (int64_t)later * PHASES;
}

/* Where clocks differ little, long runs of outputs share their taps. The phase drifts one way, so a run's end
 * is found in doubling and then halving steps. */
static size_t run_length(sample_clock clock, int64_t n, size_t most)
{
    size_t last = 0, step = 1;
    for (; last + step < most && has_same_taps(clock, n, last + step); step *= 2)
        last += step;
    while ((step /= 2) > 0)
        last += last + step < most && has_same_taps(clock, n, last + step) ? step : 0;
    return last + 1;
}

void resample(const resampler *self, float *out, int64_t first, size_t count, sample_clock clock,
              const sample_view *in)
{
    const size_t length = 2 * self->reach;
    for (size_t done = 0, run = 1; done < count; done += run, run = 1) {
        const int64_t n = first + (int64_t)done;
        const int64_t time = time_in_phases(clock, n);
        const int64_t oldest = resampler_source(clock, n) + 1 - (int64_t)self->reach - in->first;
        const float *taps = self->taps + length * phase_of(time);
        if (oldest < 0 || (size_t)oldest + length > in->count) {
            resample_at_edge(self, out + done * in->width, taps, oldest, in);
            continue;
        }
        const size_t most = size_min(count - done, in->count + 1 - length - (size_t)oldest);
        run = run_length(clock, n, most);
        kernels()->signal->filter(out + done * in->width, in->rows + (size_t)oldest * in->width,
                                  run * in->width, taps, length, in->width, false);
    }
}
