/* The public constructors. Each checks its arguments and fills in a scheme. */
#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/modulator.h"

#include <math.h>

enum {
    OVERHANG = 3 /* the observations beyond the ends of a burst in which SI and sinc² still matter */
};

/* A burst of the caller's pulse ends where its last symbol has less energy than this to come. */
static const double negligible_tail = 1e-4;

static pskh_status check_handles(pskh_modulator **modulator, const pskh_constellation *constellation)
{
    REQUIRE_POINTER(modulator);
    *modulator = NULL;
    REQUIRE_POINTER(constellation);
    return kernels_check();
}

static pskh_status check_oversampling(uint32_t samples_per_symbol, uint32_t fewest)
{
    return check_integer("samples_per_symbol", samples_per_symbol, fewest, MAX_SAMPLES_PER_SYMBOL);
}

static pskh_status check_on_sphere(const pskh_constellation *constellation, const char *scheme_name)
{
    TRY(require_table(constellation, scheme_name, "use rrc with a peak reducer"));
    if (constellation->on_sphere)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_UNSUPPORTED,
                  "constellation has points off the sphere, between which %s cannot interpolate; "
                  "the rrc and sinc2 modulators take them",
                  scheme_name);
}

/* The scheme that sends each symbol on the pulse, and samples once at its peak. The others start from it. */
static pskh_status linear_scheme(modulation_scheme *scheme, const char *name, pulse_shape pulse,
                                 uint32_t samples_per_symbol)
{
    *scheme = (modulation_scheme){.name = name,
                                  .pulse = pulse,
                                  .samples_per_symbol = samples_per_symbol,
                                  .impulses = 1,
                                  .vectors = 1,
                                  .span = pulse.span};
    return whitening_design(&scheme->whitening, &pulse);
}

pskh_status pskh_modulator_create_rrc(pskh_modulator **modulator, const pskh_constellation *constellation,
                                      double rolloff, uint32_t samples_per_symbol)
{
    TRY(check_handles(modulator, constellation));
    TRY(check_real("rolloff", rolloff, 0, 1));
    TRY(check_oversampling(samples_per_symbol, 2));
    modulation_scheme scheme;
    TRY(linear_scheme(&scheme, "rrc", pulse_root_raised_cosine(rolloff, 1), samples_per_symbol));
    return modulator_create(modulator, constellation, &scheme);
}

pskh_status pskh_modulator_create_sinc2(pskh_modulator **modulator, const pskh_constellation *constellation,
                                        uint32_t samples_per_symbol)
{
    TRY(check_handles(modulator, constellation));
    TRY(check_oversampling(samples_per_symbol, 2));
    modulation_scheme scheme;
    TRY(linear_scheme(&scheme, "sinc2", pulse_sinc_squared(), samples_per_symbol));
    scheme.tail = OVERHANG;
    return modulator_create(modulator, constellation, &scheme);
}

pskh_status pskh_modulator_create_t2(pskh_modulator **modulator, const pskh_constellation *constellation,
                                     double rolloff, uint32_t samples_per_symbol)
{
    TRY(check_handles(modulator, constellation));
    TRY(check_real("rolloff", rolloff, 0, 1));
    TRY(check_oversampling(samples_per_symbol, (uint32_t)ceil(2 * (1 + rolloff))));
    TRY(check_on_sphere(constellation, "T/2"));
    modulation_scheme scheme;
    TRY(linear_scheme(&scheme, "t2", pulse_root_raised_cosine(rolloff, 2), samples_per_symbol));
    scheme.curved = true;
    scheme.impulses = scheme.vectors = 2; /* the midpoint, and then the symbol at the time 0 */
    scheme.impulse_times[0] = scheme.sampling_times[0] = -0.5;
    scheme.tail = 1;
    return modulator_create(modulator, constellation, &scheme);
}

pskh_status pskh_modulator_create_si(pskh_modulator **modulator, const pskh_constellation *constellation,
                                     double rolloff, uint32_t interpolation, uint32_t samples_per_symbol)
{
    TRY(check_handles(modulator, constellation));
    TRY(check_real("rolloff", rolloff, 0, 1));
    TRY(check_integer("interpolation", interpolation, 1, MAX_IMPULSES));
    TRY(check_oversampling(samples_per_symbol, 2));
    TRY(check_on_sphere(constellation, "SI"));
    if (interpolation == 1)
        return pskh_modulator_create_rrc(modulator, constellation, rolloff, samples_per_symbol);
    modulation_scheme scheme;
    TRY(linear_scheme(&scheme, "si", pulse_root_raised_cosine(rolloff, 1), samples_per_symbol));
    scheme.curved = true;
    scheme.impulses = interpolation;
    for (uint32_t l = 0; l < interpolation; l++)
        scheme.impulse_times[l] = (double)l / interpolation - 1;
    scheme.lead = scheme.tail = OVERHANG;
    return modulator_create(modulator, constellation, &scheme);
}

/* The whitened response of a wide pulse rises before it falls. Sampling at its largest tap keeps symbol k
 * strongest in observation k, and makes the taps before that one precursors. */
static void frame_response(modulation_scheme *scheme)
{
    double largest = 0;
    double to_come = 1;
    uint32_t last = 0;
    for (uint32_t k = 0; k <= scheme->pulse.reach && to_come >= negligible_tail; k++) {
        const double tap = whitened_response(&scheme->whitening, &scheme->pulse, k);
        scheme->lead = fabs(tap) > largest ? k : scheme->lead;
        largest = fmax(largest, fabs(tap));
        to_come -= tap * tap;
        last = k;
    }
    scheme->sampling_times[0] = scheme->lead;
    scheme->tail = last - scheme->lead;
}

pskh_status pskh_modulator_create_from_pulse(pskh_modulator **modulator,
                                             const pskh_constellation *constellation, const double *taps,
                                             size_t count, uint32_t samples_per_symbol)
{
    TRY(check_handles(modulator, constellation));
    TRY(check_oversampling(samples_per_symbol, 1));
    pulse_shape pulse;
    SCOPED double *storage = NULL;
    TRY(pulse_from_taps(&pulse, &storage, taps, count, samples_per_symbol));
    modulation_scheme scheme;
    TRY(linear_scheme(&scheme, "pulse", pulse, samples_per_symbol));
    scheme.lookahead = scheme.whitening.order;
    frame_response(&scheme);
    return modulator_create(modulator, constellation, &scheme);
}
