/* The peak reducer's handle. block.c has the method. */
#include "amplifier/peaks/reducer.h"

#include "amplifier/arrangement.h"
#include "amplifier/peaks/calibration.h"
#include "core/samples.h"
#include "core/text.h"
#include "kernels/finite.h"
#include "modulator/identity.h"
#include "modulator/modulator.h"
#include "modulator/stream.h"

#include <math.h>

/* A receiver that gets one of two aliases alone sees half of what is hidden in them. */
static const double echo_exposure = 0.5;

/* A probe is too short to show the peaks that make an EVM below the lowest. Points that need one get a higher
 * level in its place, up to where hardly any peak of RRC reaches. */
static const double headroom_per_db = 0.15;
static const double most_headroom_db = 1.6;

/* What decides the EVM that a reducer allows. */
typedef struct evm_choice {
    double given_db;   /* or 0, for the default… */
    double code_rate;  /* …at this rate */
    bool follows_link; /* whether a link's copy takes that link's rate instead */
    bool is_exposed;   /* whether its signal may meet echoes between the symbols */
} evm_choice;

struct pskh_peak_reducer {
    pskh_arrangement arrangement;
    double allowed_evm_db;
    evm_choice choice;
    uint64_t modulator; /* its modulator_identity(), or 0 if it was made from samples */
    peak_effect effect;
    peak_stream *stream;
};

static pskh_status start(pskh_peak_reducer **reducer, const waveform_band *band, pskh_arrangement arrangement,
                         double energy, double evm_db)
{
    TRY(check_arrangement(arrangement));
    TRY(check_real("evm_db", evm_db, LOWEST_EVM_DB, HIGHEST_EVM_DB));
    TRY(band_check(band));
    TRY(ALLOCATE(*reducer, 1));
    (*reducer)->arrangement = arrangement;
    (*reducer)->allowed_evm_db = evm_db;
    return stream_create(PART(*reducer, stream), band, arrangement == PSKH_ARRANGEMENT_PER_ANTENNA, energy,
                         evm_db);
}

static pskh_status create(pskh_peak_reducer **reducer, const pskh_modulator *modulator,
                          pskh_arrangement arrangement, evm_choice choice)
{
    waveform_band band = {.antennas = pskh_modulator_antennas(modulator),
                          .samples_per_symbol = pskh_modulator_samples_per_symbol(modulator),
                          .scheme = modulator_scheme(modulator),
                          .exposure = choice.is_exposed ? echo_exposure : 0};
    TRY(pulse_bandwidth(&band.scheme->pulse, &band.width));
    double evm_db = choice.given_db;
    const double uncoded_db =
        uncoded_evm_db((double)modulator_model(modulator)->constellation->bits / band.antennas);
    if (choice.code_rate < 1)
        TRY(find_coded_evm_db(&evm_db, modulator, &band, arrangement == PSKH_ARRANGEMENT_PER_ANTENNA,
                              choice.code_rate));
    else if (evm_db == 0)
        evm_db = fmax(uncoded_db, LOWEST_EVM_DB);
    if (evm_db == LOWEST_EVM_DB && uncoded_db < evm_db)
        band.headroom_db = fmin(headroom_per_db * (evm_db - uncoded_db), most_headroom_db);
    SCOPED pskh_peak_reducer *self = NULL;
    TRY(start(&self, &band, arrangement, 1, evm_db));
    self->modulator = modulator_identity(modulator);
    self->choice = choice;
    TRY(calibrate_on_modulator(self->stream, &self->effect, &band, modulator, evm_db, probe_periods(&band)));
    HAND_OVER(*reducer, self);
    return PSKH_OK;
}

pskh_status pskh_peak_reducer_create(pskh_peak_reducer **reducer, const pskh_modulator *modulator,
                                     pskh_arrangement arrangement, double evm_db)
{
    REQUIRE_POINTER(reducer);
    *reducer = NULL;
    REQUIRE_POINTER(modulator);
    return create(reducer, modulator, arrangement,
                  (evm_choice){evm_db, .code_rate = 1, .follows_link = evm_db == 0});
}

pskh_status pskh_peak_reducer_create_for_code_rate(pskh_peak_reducer **reducer,
                                                   const pskh_modulator *modulator,
                                                   pskh_arrangement arrangement, double code_rate)
{
    REQUIRE_POINTER(reducer);
    *reducer = NULL;
    REQUIRE_POINTER(modulator);
    if (!(code_rate > 0 && code_rate <= 1))
        return REFUSE(PSKH_ERROR_ARGUMENT, "code_rate is %g; it must be above 0, and at most 1", code_rate);
    return create(reducer, modulator, arrangement, (evm_choice){.code_rate = code_rate});
}

pskh_status pskh_peak_reducer_create_from_samples(pskh_peak_reducer **reducer, const float *samples,
                                                  size_t count, uint32_t antennas,
                                                  uint32_t samples_per_symbol, double bandwidth,
                                                  pskh_arrangement arrangement, double evm_db)
{
    REQUIRE_POINTER(reducer);
    *reducer = NULL;
    REQUIRE_POINTER(samples);
    TRY(kernels_check());
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_integer("samples_per_symbol", samples_per_symbol, 1, MAX_SAMPLES_PER_SYMBOL));
    TRY(check_real("bandwidth", bandwidth, 0.5, WIDEST_BAND));
    const waveform_band band = {
        .antennas = antennas, .samples_per_symbol = samples_per_symbol, .width = bandwidth, .exposure = 1};
    const size_t periods = size_min(count / samples_per_symbol, probe_periods(&band));
    if (periods < FEWEST_PROBE_PERIODS)
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "there are %zu samples; to find its level the reducer needs %u or more, which is %d symbols",
            count, FEWEST_PROBE_PERIODS * samples_per_symbol, FEWEST_PROBE_PERIODS);
    const size_t pairs = periods * samples_per_symbol * antennas;
    TRY(check_finite("samples", samples, 2 * pairs));
    const double energy = energy_of_pairs(samples, pairs) / (double)periods;
    TRY(check_real("the samples' mean energy per symbol", energy, 1e-30, 1e30));
    evm_db = evm_db == 0 ? uncoded_evm_db(2) : evm_db;
    SCOPED pskh_peak_reducer *self = NULL;
    TRY(start(&self, &band, arrangement, energy, evm_db));
    TRY(calibrate_on_samples(self->stream, &self->effect, samples, periods, evm_db));
    HAND_OVER(*reducer, self);
    return PSKH_OK;
}

pskh_status pskh_peak_reducer_clone(pskh_peak_reducer **copy, const pskh_peak_reducer *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_peak_reducer_reset(pskh_peak_reducer *reducer)
{
    REQUIRE_POINTER(reducer);
    stream_reset(reducer->stream);
    return PSKH_OK;
}

void pskh_peak_reducer_destroy(pskh_peak_reducer *reducer)
{
    deallocate(reducer);
}

uint32_t pskh_peak_reducer_antennas(const pskh_peak_reducer *reducer)
{
    return reducer ? (uint32_t)reducer->stream->block.dimensions / 2 : 0;
}

uint32_t pskh_peak_reducer_delay(const pskh_peak_reducer *reducer)
{
    return reducer ? (uint32_t)stream_delay(reducer->stream) : 0;
}

double pskh_peak_reducer_gain(const pskh_peak_reducer *reducer)
{
    return reducer ? reducer->effect.gain : 0;
}

double pskh_peak_reducer_evm_db(const pskh_peak_reducer *reducer)
{
    return reducer ? 10 * log10(reducer->effect.evm) : 0;
}

pskh_status pskh_peak_reducer_process(pskh_peak_reducer *reducer, const float *samples, size_t count,
                                      float *reduced, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(reducer);
    TRY(check_samples(samples, count, SIZE_MAX));
    const size_t needed = stream_ready(reducer->stream, count);
    REQUIRE_OUTPUT(reduced, capacity, written, needed);
    const pskh_status status = report_not_finite(samples, count, reducer->stream->block.dimensions);
    stream_process(reducer->stream, samples, count, reduced);
    *written = needed;
    return status;
}

pskh_status pskh_peak_reducer_flush(pskh_peak_reducer *reducer, float *reduced, size_t capacity,
                                    size_t *written)
{
    REQUIRE_POINTER(reducer);
    const size_t needed = stream_held(reducer->stream);
    REQUIRE_OUTPUT(reduced, capacity, written, needed);
    stream_flush(reducer->stream, reduced);
    *written = needed;
    return PSKH_OK;
}

size_t pskh_peak_reducer_output_size(const pskh_peak_reducer *reducer, size_t count)
{
    return reducer ? size_sum(count, stream_held(reducer->stream)) : 0;
}

pskh_status peak_reducer_check(const pskh_peak_reducer *reducer, const pskh_modulator *modulator)
{
    return check_made_for("the peak reducer", reducer->modulator, modulator);
}

pskh_status peak_reducer_for_link(pskh_peak_reducer **copy, const pskh_peak_reducer *reducer,
                                  const pskh_modulator *modulator, double code_rate, bool is_exposed)
{
    *copy = NULL;
    TRY(peak_reducer_check(reducer, modulator));
    evm_choice choice = reducer->choice;
    choice.code_rate = choice.follows_link ? code_rate : choice.code_rate;
    choice.is_exposed = is_exposed;
    if (choice.code_rate != reducer->choice.code_rate || is_exposed != reducer->choice.is_exposed)
        return create(copy, modulator, reducer->arrangement, choice);
    TRY(pskh_peak_reducer_clone(copy, reducer));
    return pskh_peak_reducer_reset(*copy);
}

void peak_reducer_follow_code(pskh_peak_reducer *reducer, double code_rate)
{
    reducer->choice =
        (evm_choice){.code_rate = code_rate, .follows_link = true, .is_exposed = reducer->choice.is_exposed};
}

double peak_reducer_exposed_evm(const pskh_peak_reducer *reducer)
{
    const peak_effect *effect = &reducer->effect;
    return effect->evm +
           (reducer->choice.is_exposed ? 0 : echo_exposure * fmax(effect->change - effect->evm, 0));
}

bool peak_reducer_evm_is_given(const pskh_peak_reducer *reducer)
{
    return reducer->choice.given_db != 0;
}

uint64_t peak_reducer_identity(const pskh_peak_reducer *reducer)
{
    if (!reducer)
        return 0;
    char settings[64];
    peak_reducer_describe(reducer, &(text_writer){.out = settings, .capacity = sizeof settings});
    return hash_bytes(HASH_START, settings, strlen(settings));
}

void peak_reducer_describe(const pskh_peak_reducer *reducer, text_writer *out)
{
    put(out, "arrangement=%s", arrangement_name(reducer->arrangement));
    put_real(out, " evm_db=", reducer->allowed_evm_db);
    if (!out->exact && reducer->choice.is_exposed)
        put(out, " exposed=1");
    if (out->exact && reducer->choice.follows_link)
        put(out, " follows=code");
}
