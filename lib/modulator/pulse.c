#include "modulator/pulse.h"

#include <math.h>

static double sinc(double x)
{
    return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

/* Both cosine pulses are written as sums of sincs. The usual quotients are 0/0 at some times, and lose their
 * digits nearby. */
double root_raised_cosine(double time, double rolloff)
{
    const double edges = cos(M_PI * (time + 0.25)) * sinc(rolloff * time + 0.25) +
                         cos(M_PI * (time - 0.25)) * sinc(rolloff * time - 0.25);
    return (1 - rolloff) * sinc((1 - rolloff) * time) + rolloff * edges;
}

double raised_cosine(double time, double rolloff)
{
    return sinc(time) * M_PI_4 * (sinc(rolloff * time + 0.5) + sinc(rolloff * time - 0.5));
}

double sinc_squared(double time)
{
    const double root = sinc(time);
    return root * root;
}

/* The autocorrelation 3/(2π²k²) has the spectrum (3 + 3·(1 − ω/π)²)/4 on 0 ≤ ω ≤ π. This gives the cosine
 * series of its logarithm. */
static void sinc2_cepstrum(double cepstrum[SINC2_FACTOR_TAPS])
{
    const int steps = 1024;
    for (int k = 0; k < SINC2_FACTOR_TAPS; k++)
        cepstrum[k] = 0;
    for (int step = 0; step < steps; step++) {
        const double share = (step + 0.5) / steps;
        const double logarithm = log(0.75 * (1 + (1 - share) * (1 - share)));
        for (int k = 0; k < SINC2_FACTOR_TAPS; k++)
            cepstrum[k] += logarithm * cos(M_PI * share * k) / steps;
    }
}

/* The factor is the exponential of the cepstrum's causal half. */
void sinc2_factor(double taps[SINC2_FACTOR_TAPS], int power)
{
    double cepstrum[SINC2_FACTOR_TAPS];
    sinc2_cepstrum(cepstrum);
    taps[0] = exp(power * cepstrum[0] / 2);
    for (int n = 1; n < SINC2_FACTOR_TAPS; n++) {
        double sum = 0;
        for (int k = 1; k <= n; k++)
            sum += k * cepstrum[k] * taps[n - k];
        taps[n] = power * sum / n;
    }
}
