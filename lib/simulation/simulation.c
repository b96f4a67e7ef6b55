/* The handle and its settings. */
#include "simulation/simulation.h"

#include "amplifier/amplifier.h"
#include "amplifier/peaks/reducer.h"
#include "channel/importance.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "detector/detector.h"
#include "modulator/identity.h"
#include "receiver/estimator.h"
#include "receiver/sync/synchronizer.h"
#include "simulation/description.h"
#include "simulation/lineage.h"
#include "simulation/link/model_error.h"

#include <math.h>

enum {
    MAX_THREADS = 1024,
    MAX_FRAME_LENGTH = 1000000000,
    MAX_DEMAP_ITERATIONS = 100,
};

static pskh_status changed(pskh_simulation *simulation)
{
    simulation_describe(simulation, simulation->description);
    simulation->basis = basis_of(simulation->description);
    return PSKH_OK;
}

/* Offsets imply a synchroniser with the defaults, or with ranges as wide as the channel's. */
static pskh_status imply_synchronizer(link_settings *link, const pskh_modulator *modulator,
                                      const pskh_channel *channel)
{
    const pskh_offsets *offsets = channel_wanted_offsets(channel);
    link->synchronizes = offsets != NULL;
    if (!offsets)
        return PSKH_OK;
    const double delay = channel_longest_delay(channel), carrier = fabs(offsets->carrier);
    const double clock_ppm = fabs(offsets->clock_ppm);
    if (delay > MAX_SYNC_DELAY || carrier > MAX_CARRIER || clock_ppm > MAX_CLOCK_PPM)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "channel has paths up to %g symbols late, a carrier offset of %g and a clock error of %g ppm; "
            "the synchroniser takes at most %d, %g and %d",
            delay, carrier, clock_ppm, MAX_SYNC_DELAY, MAX_CARRIER, MAX_CLOCK_PPM);
    sync_settings *sync = &link->sync;
    TRY(sync_settings_init(sync, modulator, 0, 0, fmax(delay, 4)));
    sync->max_carrier = fmax(sync->max_carrier, carrier);
    sync->max_clock_ppm = fmax(sync->max_clock_ppm, clock_ppm);
    return PSKH_OK;
}

static pskh_status take_parts(pskh_simulation *self, const pskh_modulator *modulator,
                              const pskh_channel *channel, const pskh_detector *detector)
{
    TRY(pskh_modulator_clone(PART(self, link.modulator), modulator));
    TRY(pskh_modulator_reset(self->link.modulator));
    TRY(pskh_channel_clone(PART(self, link.channel), channel));
    TRY(pskh_detector_clone(PART(self, link.detector), detector));
    TRY(pskh_detector_reset(self->link.detector));
    own_part(self, &self->link.peak_reducer);
    own_part(self, &self->link.amplifier);
    own_part(self, &self->link.estimator);
    own_part(self, &self->link.code);
    own_part(self, &self->checkpoint);
    self->link.constellation = modulator_model(self->link.modulator)->constellation;
    TRY(imply_synchronizer(&self->link, modulator, channel));
    TRY(link_check(&self->link));
    return measure_model_error(&self->link, &self->link.model_error);
}

pskh_status pskh_simulation_create(pskh_simulation **simulation, const pskh_modulator *modulator,
                                   const pskh_channel *channel, const pskh_detector *detector)
{
    REQUIRE_POINTER(simulation);
    *simulation = NULL;
    REQUIRE_POINTER(modulator);
    REQUIRE_POINTER(channel);
    REQUIRE_POINTER(detector);
    if (pskh_channel_tx(channel) != pskh_modulator_antennas(modulator))
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "channel has %u transmit antennas; the modulator has %u",
                      pskh_channel_tx(channel), pskh_modulator_antennas(modulator));
    if (!detector_fits(detector, modulator))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "detector was made for another modulator; make it for this one");

    SCOPED pskh_simulation *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->link.symbol_energy = channel_symbol_energy(channel, modulator_model(modulator)->constellation);
    self->link.frame_length = self->uncoded_frame_length = 100;
    self->precision = 0.1;
    TRY(take_parts(self, modulator, channel, detector));
    HAND_OVER(*simulation, self);
    return changed(*simulation);
}

pskh_status pskh_simulation_clone(pskh_simulation **copy, const pskh_simulation *original)
{
    return clone_handle(copy, original);
}

void pskh_simulation_destroy(pskh_simulation *simulation)
{
    deallocate(simulation);
}

pskh_status pskh_simulation_set_seed(pskh_simulation *simulation, uint64_t seed)
{
    REQUIRE_POINTER(simulation);
    channel_set_seed(simulation->link.channel, seed);
    return changed(simulation);
}

pskh_status pskh_simulation_set_threads(pskh_simulation *simulation, uint32_t threads)
{
    REQUIRE_POINTER(simulation);
    TRY(check_integer("threads", threads, 0, MAX_THREADS));
    simulation->threads = threads;
    return PSKH_OK;
}

pskh_status pskh_simulation_set_frame_length(pskh_simulation *simulation, uint32_t symbols)
{
    REQUIRE_POINTER(simulation);
    TRY(check_integer("the frame length in symbols", symbols, 1, MAX_FRAME_LENGTH));
    if (simulation->link.code && symbols != simulation->link.frame_length)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the frame length is %u, but with a code a frame is one word, here of %u symbols; "
                      "leave it out, and "
                      "use hold for fading within the word",
                      symbols, simulation->link.frame_length);
    link_settings tried = simulation->link;
    tried.frame_length = symbols;
    TRY(link_check(&tried));
    simulation->link.frame_length = simulation->uncoded_frame_length = symbols;
    return changed(simulation);
}

pskh_status pskh_simulation_set_precision(pskh_simulation *simulation, double precision)
{
    REQUIRE_POINTER(simulation);
    TRY(check_real("precision", precision, 0, 1));
    simulation->precision = precision + 0.0; /* −0 becomes 0 */
    return changed(simulation);
}

pskh_status pskh_simulation_set_max_frames(pskh_simulation *simulation, uint64_t frames)
{
    REQUIRE_POINTER(simulation);
    TRY(check_integer("frames", frames, 0, MAX_RUN_FRAMES));
    simulation->max_frames = frames;
    return changed(simulation);
}

pskh_status pskh_simulation_set_waveform(pskh_simulation *simulation, int waveform)
{
    REQUIRE_POINTER(simulation);
    simulation->link.waveform = waveform;
    return changed(simulation);
}

static pskh_status place_amplifier(link_settings *link, const pskh_amplifier *amplifier,
                                   const pskh_peak_reducer *reducer)
{
    SCOPED pskh_amplifier *copy = NULL;
    if (amplifier)
        TRY(amplifier_behind(&copy, amplifier, link->modulator, reducer));
    HAND_OVER(link->amplifier, copy);
    return PSKH_OK;
}

pskh_status pskh_simulation_set_amplifier(pskh_simulation *simulation, const pskh_amplifier *amplifier)
{
    REQUIRE_POINTER(simulation);
    TRY(place_amplifier(&simulation->link, amplifier, simulation->link.peak_reducer));
    return changed(simulation);
}

/* The reducer's default EVM follows the code, and the amplifier's gains follow the reducer. */
static pskh_status place_reducer(link_settings *link, const pskh_peak_reducer *reducer, const pskh_code *code)
{
    SCOPED pskh_peak_reducer *copy = NULL;
    if (reducer)
        TRY(peak_reducer_for_link(&copy, reducer, link->modulator,
                                  code ? (double)pskh_code_k(code) / pskh_code_n(code) : 1));
    TRY(place_amplifier(link, link->amplifier, copy));
    HAND_OVER(link->peak_reducer, copy);
    return PSKH_OK;
}

pskh_status pskh_simulation_set_peak_reducer(pskh_simulation *simulation, const pskh_peak_reducer *reducer)
{
    REQUIRE_POINTER(simulation);
    TRY(place_reducer(&simulation->link, reducer, simulation->link.code));
    return changed(simulation);
}

/* On multipath, an estimator for a flat channel gives way to one for the channel's delays, with as many
 * pilots. */
static pskh_status fit_estimator(pskh_estimator **copy, const pskh_estimator *estimator,
                                 const link_settings *link)
{
    TRY(check_made_for("estimator", estimator_made_for(estimator), link->modulator));
    if (channel_has_paths(link->channel) && !estimator_transmitter(estimator)) {
        if (estimator_variance_is_given(estimator))
            return REFUSE(PSKH_ERROR_UNSUPPORTED,
                          "the estimator's variance is for a flat channel; on multipath "
                          "the paths are fitted without one, so leave it out");
        return pskh_estimator_create_multipath(copy, link->modulator, pskh_estimator_pilots(estimator),
                                               channel_longest_delay(link->channel));
    }
    TRY(pskh_estimator_clone(copy, estimator));
    estimator_expect_power(*copy, channel_entry_power(link->channel));
    return PSKH_OK;
}

pskh_status pskh_simulation_set_estimator(pskh_simulation *simulation, const pskh_estimator *estimator)
{
    REQUIRE_POINTER(simulation);
    SCOPED pskh_estimator *copy = NULL;
    if (estimator)
        TRY(fit_estimator(&copy, estimator, &simulation->link));
    link_settings tried = simulation->link;
    tried.estimator = copy;
    TRY(link_check(&tried));
    HAND_OVER(simulation->link.estimator, copy);
    return changed(simulation);
}

pskh_status pskh_simulation_set_synchronizer(pskh_simulation *simulation,
                                             const pskh_synchronizer *synchronizer)
{
    REQUIRE_POINTER(simulation);
    link_settings tried = simulation->link;
    if (synchronizer) {
        TRY(check_made_for("synchronizer", modulator_identity(synchronizer_modulator(synchronizer)),
                           tried.modulator));
        tried.synchronizes = true;
        tried.sync = *synchronizer_settings(synchronizer);
    } else {
        TRY(imply_synchronizer(&tried, tried.modulator, tried.channel));
    }
    TRY(link_check(&tried));
    simulation->link = tried;
    return changed(simulation);
}

pskh_status pskh_simulation_set_code(pskh_simulation *simulation, const pskh_code *code,
                                     pskh_interleaver interleaver, uint32_t demap_iterations)
{
    REQUIRE_POINTER(simulation);
    link_settings *link = &simulation->link;
    link_settings tried = *link;
    tried.frame_length = code ? symbols_of_word(pskh_code_n(code), link->constellation->bits)
                              : simulation->uncoded_frame_length;
    TRY(link_check(&tried));
    SCOPED pskh_code *copy = NULL;
    if (code) {
        if (!interleaver_name(interleaver))
            return REFUSE(PSKH_ERROR_ARGUMENT, "interleaver is %d; it must be a pskh_interleaver",
                          (int)interleaver);
        TRY(check_integer("demap_iterations", demap_iterations, 1, MAX_DEMAP_ITERATIONS));
        TRY(pskh_code_clone(&copy, code));
    }
    TRY(place_reducer(link, link->peak_reducer, code));
    HAND_OVER(link->code, copy);
    link->interleaver = interleaver;
    link->demap_iterations = demap_iterations;
    link->frame_length = tried.frame_length;
    return changed(simulation);
}

pskh_status pskh_simulation_set_importance_sampling(pskh_simulation *simulation, int enabled)
{
    REQUIRE_POINTER(simulation);
    if (enabled)
        TRY(importance_check(simulation->link.channel, simulation->link.constellation));
    simulation->importance_sampling = enabled;
    return changed(simulation);
}

pskh_status pskh_simulation_set_checkpoint(pskh_simulation *simulation, const char *path)
{
    REQUIRE_POINTER(simulation);
    if (path && !*path)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the checkpoint's path is empty; give a file's name, or NULL for none");
    char *copy = path ? duplicate(path, strlen(path) + 1, 1) : NULL;
    if (path && !copy)
        return PSKH_ERROR_MEMORY;
    deallocate(simulation->checkpoint);
    simulation->checkpoint = copy;
    return PSKH_OK;
}

pskh_status pskh_simulation_set_progress(pskh_simulation *simulation, pskh_progress progress, void *context)
{
    REQUIRE_POINTER(simulation);
    simulation->progress = progress;
    simulation->context = context;
    return PSKH_OK;
}

const char *pskh_simulation_description(const pskh_simulation *simulation)
{
    return simulation ? simulation->description : "";
}
