/* A code that carries r information bits on each antenna works down to the ratio of signal to disturbance
 *
 *     Γ = gap·(2^r − 1),
 *
 * by Shannon's formula. The reducer's error e, as a share of the signal's power, takes Γ·e of the disturbance
 * that the link can bear, and is sent along with the signal. So with the peak P(e), the link needs a peak
 * power in proportion to
 *
 *     P(e)·(1 + e)/(1 − Γ·e).
 *
 * P depends on the points, the pulse and the arrangement, so it comes from short trials. */
#include "amplifier/peaks/calibration.h"
#include "modulator/model.h"

#include <math.h>

/* The gaps that the 5G code shows: on one antenna, and where fading mixes several. AWGN has a smaller one,
 * but too low an EVM costs far less than too high a one. */
static const double single_gap_db = 3;
static const double mixed_gap_db = 5;
static const double interference_db = 2; /* more, where the demapper must cancel the neighbouring symbols */

/* Γ·e at the ends of the search. Above, the link loses over 1.2 dB; below, it has only 0.02 dB to gain. */
static const double highest_share_db = -6;
static const double lowest_share_db = -24;

static const double highest_useful_evm_db = -12; /* more lowers no peak by 0.05 dB */
static const double step_db = 2;
static const double tie_db = 0.01;      /* within it the lower EVM wins, for it leaks less and is faster */
static const double hopeless_db = 0.15; /* behind the best so far, which is more than the trials scatter */

/* Without a code, −35 dB suits 3×64 on fading, and each further bit per antenna halves the squared distance
 * between neighbouring points. Below −41 dB the error comes from ever rarer peaks, which shrink far more
 * slowly than its mean power. */
double uncoded_evm_db(double bits_per_antenna)
{
    const double at_two_bits_db = -35, per_bit_db = 3, rare_from_bits = 4, more_per_bit_db = 4;
    return at_two_bits_db - per_bit_db * (bits_per_antenna - 2) -
           more_per_bit_db * fmax(bits_per_antenna - rare_from_bits, 0);
}

/* Γ. The error spreads over all vectors of an observation, of which T/2 has two. */
static double needed_ratio_db(const signal_model *model, double code_rate, bool is_exposed)
{
    const pskh_constellation *points = model->constellation;
    const double gap_db = (points->antennas > 1 ? mixed_gap_db : single_gap_db) +
                          (model_memory(model) > 0 ? interference_db : 0);
    const double bits = code_rate * points->bits / points->antennas;
    /* Points on a circle carry only ½·log2(4π·Γ/e) bits on a strong signal. The reducer's error is radial and
     * spares them, until echoes turn it. */
    const double on_circle =
        is_exposed && points->antennas == 1 && points->on_sphere ? M_E / (4 * M_PI) * exp2(2 * bits) : 0;
    return gap_db + 10 * log10(fmax(exp2(bits) - 1, on_circle) / signal_model_vectors(model));
}

pskh_status find_coded_evm_db(double *evm_db, const pskh_modulator *modulator, const waveform_band *band,
                              bool per_antenna, double code_rate)
{
    TRY(band_check(band));
    const double needed_db = needed_ratio_db(modulator_model(modulator), code_rate, band->exposure > 0);
    const double first_db =
        fmax(fmin(floor(highest_share_db - needed_db), highest_useful_evm_db), LOWEST_EVM_DB);
    const double last_db = fmax(fmin(lowest_share_db - needed_db, first_db), LOWEST_EVM_DB);
    double least_db = INFINITY;
    *evm_db = first_db;
    for (int step = 0; first_db - step * step_db >= last_db; step++) {
        const double tried_db = first_db - step * step_db;
        peak_effect effect;
        SCOPED peak_stream *stream = NULL;
        TRY(stream_create(&stream, band, per_antenna, 1, tried_db));
        const pskh_status status = calibrate_on_modulator(stream, &effect, band, modulator, tried_db,
                                                          rough_periods(probe_periods(band)));
        if (status == PSKH_ERROR_UNSUPPORTED) /* the waveform allows no less */
            break;
        TRY(status);
        const double power_db =
            10 * log10(effect.peak * (1 + effect.evm) / (1 - pow(10, needed_db / 10) * effect.evm));
        if (power_db > least_db + hopeless_db)
            break;
        if (power_db <= least_db + tie_db)
            *evm_db = tried_db;
        least_db = fmin(least_db, power_db);
    }
    return PSKH_OK;
}
