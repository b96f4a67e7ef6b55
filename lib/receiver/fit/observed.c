/* A fit's residual and its columns as the front end sees them. */
#include "receiver/fit/state.h"

#include <math.h>

/* It samples where the first path has its symbols, if the middle of the filter lies within the fit. */
static size_t observe(const path_fit *self, float *out, size_t stride, size_t most, const float *in)
{
    const int64_t period = (int64_t)self->period, length = (int64_t)self->tap_count,
                  rows = (int64_t)self->rows;
    int64_t start = (self->tap_origin + llround(self->delays[0]) - self->first) % period;
    size_t count = 0;
    for (start -= (length / period + 1) * period; start + length / 2 < rows; start += period) {
        const int64_t from = start > 0 ? start : 0, to = start + length < rows ? start + length : rows;
        for (size_t i = 0; start + length / 2 >= 0 && i < self->vectors && count < most; i++, count++) {
            const double complex value = correlate(self, sequence(self, self->taps, i) + (from - start),
                                                   in + from, (size_t)(to - from));
            out[count] = (float)creal(value);
            out[stride + count] = (float)cimag(value);
        }
    }
    return count;
}

size_t fit_observe_residual(const path_fit *fit, float *out, size_t stride, size_t most)
{
    size_t count = 0;
    for (size_t r = 0; r < fit->rx; r++)
        count = observe(fit, out + 2 * r * stride, stride, most, sequence(fit, fit->residual, r));
    return count;
}

void fit_observe_columns(const path_fit *fit, float *out, size_t stride, size_t most, size_t columns)
{
    for (size_t i = 0; i < columns; i++)
        observe(fit, out + 2 * i * stride, stride, most, sequence(fit, fit->columns, 1 + i));
}
