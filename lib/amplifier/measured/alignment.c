/* The correlation c[l] = Σ y[n + l]·x*[n] comes from Fourier transforms, for all lags at once. It has the
 * signal's band, so it can be interpolated around its peak. */
#include "amplifier/measured/alignment.h"

#include "core/interpolation.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>

enum {
    MOST_CORRELATED = 1 << 18,
    GOLDEN_STEPS = 20
};

typedef struct correlator {
    fourier_plan plan;
    float *real[2], *imaginary[2]; /* the first ends as the correlation */
    size_t peak;
} correlator;

static void lay_out(void *handle, arena *memory)
{
    correlator *self = handle;
    fourier_lay_out(&self->plan, self->plan.size, memory);
    for (size_t i = 0; i < 2; i++) {
        PLACE(memory, self->real[i], self->plan.size);
        PLACE(memory, self->imaginary[i], self->plan.size);
    }
}

double golden_section(double (*function)(void *context, double place), void *context, double low, double high)
{
    const double smaller_part = (3 - sqrt(5)) / 2;
    double best = low + smaller_part * (high - low), least = function(context, best);
    for (int step = 0; step < GOLDEN_STEPS; step++) {
        const double next = low + high - best, value = function(context, next);
        const double worse = value < least ? best : next;
        best = value < least ? next : best;
        least = fmin(value, least);
        *(worse < best ? &low : &high) = worse;
    }
    return best;
}

static double complex value_at(const correlator *self, size_t which, size_t index)
{
    return __builtin_complex((double)self->real[which][index], (double)self->imaginary[which][index]);
}

static double weakness_at(void *context, double offset)
{
    const correlator *self = context;
    double complex sum = 0;
    for (int lag = -ALIGNMENT_REACH; lag <= ALIGNMENT_REACH; lag++)
        sum += windowed_sinc(offset - lag, ALIGNMENT_REACH) *
               value_at(self, 0, (self->peak + (size_t)lag) & (self->plan.size - 1));
    return -power_of(sum);
}

pskh_status find_delay(double *delay, recording input, recording output)
{
    recording both[2] = {input, output};
    correlator plan = {.plan.size = LEAST_FOURIER_SIZE};
    for (size_t i = 0; i < 2; i++)
        both[i].count = size_min(both[i].count, MOST_CORRELATED);
    while (plan.plan.size < both[0].count + both[1].count)
        plan.plan.size *= 2;
    SCOPED correlator *self = NULL;
    TRY(arena_create(&self, &plan, sizeof plan, lay_out, "the alignment"));
    fourier_prepare(&self->plan);
    for (size_t i = 0; i < 2; i++) {
        for (size_t n = 0; n < both[i].count; n++) {
            self->real[i][n] = (float)(both[i].pairs[2 * n] / both[i].peak);
            self->imaginary[i][n] = (float)(both[i].pairs[2 * n + 1] / both[i].peak);
        }
        kernels()->signal->fourier(self->real[i], self->imaginary[i], &self->plan);
    }
    for (size_t k = 0; k < self->plan.size; k++) {
        const double complex product = times(value_at(self, 1, k), conj(value_at(self, 0, k)));
        self->real[0][k] = (float)creal(product);
        self->imaginary[0][k] = (float)cimag(product);
    }
    kernels()->signal->fourier(self->imaginary[0], self->real[0], &self->plan);
    for (size_t lag = 0; lag < self->plan.size; lag++)
        self->peak =
            power_of(value_at(self, 0, lag)) > power_of(value_at(self, 0, self->peak)) ? lag : self->peak;
    *delay = (double)self->peak - (self->peak < both[1].count ? 0 : (double)self->plan.size) +
             golden_section(weakness_at, self, -1, 1);
    return PSKH_OK;
}
