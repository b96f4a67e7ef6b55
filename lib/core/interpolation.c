#include "core/interpolation.h"

#include <math.h>

static const double kaiser_beta = 7.8;

/* I₀(x) = Σ (x/2)^2k / k!², by Horner's rule. Up to x = β, the terms that it leaves out are below 1e-16. */
static double bessel_i0(double x)
{
    double sum = 1;
#pragma GCC unroll 22
    for (int k = 22; k > 0; k--)
        sum = 1 + sum * (x * x * (0.25 / (k * k)));
    return sum;
}

double windowed_sinc(double x, double reach)
{
    /* At whole numbers, rounding would leave tiny taps whose products are denormal. */
    if (fabs(x) >= reach || fabs(x - round(x)) < 1e-9)
        return round(x) == 0;
    const double window = bessel_i0(kaiser_beta * sqrt(1 - x * x / (reach * reach))) / bessel_i0(kaiser_beta);
    return window * sin(M_PI * x) / (M_PI * x);
}

void interpolation_taps(float *taps, size_t reach, double fraction)
{
    double sum = 0;
    for (size_t t = 0; t < 2 * reach; t++) {
        taps[t] = (float)windowed_sinc((double)t + 1 - (double)reach - fraction, (double)reach);
        sum += taps[t];
    }
    for (size_t t = 0; t < 2 * reach; t++)
        taps[t] = (float)(taps[t] / sum);
}

double parabola_top(double before, double middle, double after, double farthest)
{
    const double curvature = 2 * middle - before - after;
    if (!(curvature > 0))
        return farthest * ((after > before) - (after < before));
    return fmin(fmax((after - before) / (2 * curvature), -farthest), farthest);
}
