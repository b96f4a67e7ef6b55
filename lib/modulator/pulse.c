#include "modulator/pulse.h"

#include "core/hash.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    ENDLESS_PULSE_REACH = 64 /* only roll-offs near 0 still interfere so far away */
};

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

static double rrc_value(const pulse_shape *pulse, double time)
{
    return root_raised_cosine(pulse->rate * time, pulse->rolloff);
}

static double rrc_autocorrelation(const pulse_shape *pulse, double time)
{
    return raised_cosine(pulse->rate * time, pulse->rolloff);
}

/* Beyond ±span, the pulse has about 1/(474·rolloff²·span³) of its energy: here at most 1e-5, until the cap
 * takes over below a roll-off of 1/32.
 *
 * By Poisson's formula, Σ_k φ(t + k) = Σ_m P(m)·cos 2πmt for the spectrum P of φ. That has P(0) = 1/rate, and
 * at the rate 2 also P(±1) = 1/4. */
pulse_shape pulse_root_raised_cosine(double rolloff, uint32_t rate)
{
    const uint32_t span = (uint32_t)fmax(8, ceil(4 / fmax(rolloff, 1.0 / 32)));
    return (pulse_shape){.value = rrc_value,
                         .autocorrelation = rrc_autocorrelation,
                         .span = (span + rate - 1) / rate,
                         .reach = ENDLESS_PULSE_REACH,
                         .bandwidth = rate * (1 + rolloff),
                         .periodic = {1.0 / rate, 1 - 1.0 / rate},
                         .rolloff = rolloff,
                         .rate = rate};
}

static double sinc_squared_value(const pulse_shape *pulse, double time)
{
    (void)pulse;
    return sinc(time) * sinc(time);
}

/* The inverse Fourier transform of the spectrum 3/2·(1 − |f|)². */
static double sinc_squared_autocorrelation(const pulse_shape *pulse, double time)
{
    (void)pulse;
    return fabs(time) < 1e-5 ? 1 : 1.5 * (1 - sinc(2 * time)) / (M_PI * M_PI * time * time);
}

pulse_shape pulse_sinc_squared(void)
{
    return (pulse_shape){.value = sinc_squared_value,
                         .autocorrelation = sinc_squared_autocorrelation,
                         .span = 16,
                         .reach = ENDLESS_PULSE_REACH,
                         .bandwidth = 2,
                         .periodic = {1.5}};
}

static double sampled_value(const pulse_shape *pulse, double time)
{
    const double index = round(time * pulse->samples_per_symbol) + (double)pulse->peak;
    return index >= 0 && index < (double)pulse->tap_count ? pulse->taps[(size_t)index] : 0;
}

static double sampled_autocorrelation(const pulse_shape *pulse, double time)
{
    const double lag = round(fabs(time));
    return lag <= pulse->reach ? pulse->taps[pulse->tap_count + (size_t)lag] : 0;
}

static pskh_status find_largest(double *largest, const double *taps, size_t count)
{
    *largest = 0;
    for (size_t n = 0; n < count; n++) {
        if (!isfinite(taps[n]))
            return REFUSE(PSKH_ERROR_ARGUMENT, "taps[%zu] is %g; it must be finite", n, taps[n]);
        *largest = fmax(*largest, fabs(taps[n]));
    }
    return *largest > 0 ? PSKH_OK : REFUSE(PSKH_ERROR_ARGUMENT, "all taps are 0; a pulse needs some energy");
}

/* The filters hold floats. Rounding the taps first lets two machines agree on a pulse that each computed for
 * itself, with other last digits. */
static double rounded_tap(double tap, double largest)
{
    return fabs(tap / largest) < 1e-12 ? 0 : (float)(tap / largest);
}

/* Of several largest taps, such as a rectangle has, the middle one. */
static size_t find_peak(const double *taps, size_t count)
{
    size_t largest_taps = 0;
    for (size_t n = 0; n < count; n++)
        largest_taps += fabs(taps[n]) == 1;
    size_t peak = 0;
    for (size_t passed = 0; peak + 1 < count; peak++) {
        passed += fabs(taps[peak]) == 1;
        if (2 * passed >= largest_taps)
            break;
    }
    return peak;
}

static void correlate(pulse_shape *pulse)
{
    double *correlation = pulse->taps + pulse->tap_count;
    for (size_t lag = 0; lag <= pulse->reach; lag++)
        for (size_t n = lag * pulse->samples_per_symbol; n < pulse->tap_count; n++)
            correlation[lag] += pulse->taps[n] * pulse->taps[n - lag * pulse->samples_per_symbol];
    for (size_t lag = pulse->reach + 1; lag-- > 0;) {
        correlation[lag] /= correlation[0];
        pulse->periodic[0] += (lag > 0 ? 2 : 1) * correlation[lag];
    }
}

pskh_status pulse_from_taps(pulse_shape *pulse, double **storage, const double *taps, size_t count,
                            uint32_t samples_per_symbol)
{
    *pulse = (pulse_shape){.value = sampled_value,
                           .autocorrelation = sampled_autocorrelation,
                           .samples_per_symbol = samples_per_symbol,
                           .tap_count = count};
    TRY(check_integer("the number of taps", count, 1, (size_t)MAX_PULSE_REACH * samples_per_symbol + 1));
    REQUIRE_POINTER(taps);
    double largest = 0;
    TRY(find_largest(&largest, taps, count));
    pulse->reach = (uint32_t)((count - 1) / samples_per_symbol);
    TRY(ALLOCATE(*storage, count + pulse->reach + 1));
    pulse->taps = *storage;
    for (size_t n = 0; n < count; n++)
        pulse->taps[n] = rounded_tap(taps[n], largest);
    pulse->peak = find_peak(pulse->taps, count);

    const size_t longer_side = size_max(size_max(pulse->peak, count - 1 - pulse->peak), 1);
    pulse->span = (uint32_t)((longer_side + samples_per_symbol - 1) / samples_per_symbol);
    if (pulse->span > MAX_SPAN)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "the taps reach %u symbol periods from the largest one; at most %d are allowed",
                      pulse->span, MAX_SPAN);
    correlate(pulse);
    return PSKH_OK;
}

uint64_t pulse_fingerprint(const pulse_shape *pulse)
{
    uint64_t hash = HASH_START;
    for (size_t n = 0; n < pulse->tap_count; n++) {
        const float tap = (float)pulse->taps[n];
        uint32_t bits = 0;
        memcpy(&bits, &tap, sizeof bits);
        hash = hash_number(hash, bits, sizeof bits);
    }
    return hash;
}
