/* The handle and its settings. */
#include "simulation/simulation.h"

#include "channel/importance.h"
#include "link/handle.h"
#include "modulator/model.h"
#include "simulation/description.h"

#include <string.h>

static pskh_status change_link(pskh_simulation *simulation, const link_settings *wanted)
{
    TRY(setup_take_link(&simulation->setup, *wanted));
    return simulation_describe(simulation);
}

static pskh_status create(pskh_simulation **simulation, const link_settings *wanted,
                          const pskh_channel *channel)
{
    const pskh_modulator *modulator = wanted->modulator;
    REQUIRE_POINTER(channel);
    if (pskh_channel_tx(channel) != pskh_modulator_antennas(modulator))
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "channel has %u transmit antennas; the modulator has %u",
                      pskh_channel_tx(channel), pskh_modulator_antennas(modulator));
    SCOPED pskh_simulation *self = NULL;
    TRY(ALLOCATE(self, 1));
    own_part(self, &self->setup.link);
    own_part(self, &self->checkpoint);
    self->precision = PSKH_DEFAULT_PRECISION;
    self->setup.symbol_energy = channel_symbol_energy(channel, modulator_model(modulator)->constellation);
    TRY(pskh_channel_clone(PART(self, setup.channel), channel));
    TRY(measure_model_error(modulator, channel_doppler(channel), &self->setup.model_error));
    TRY(change_link(self, wanted));
    HAND_OVER(*simulation, self);
    return PSKH_OK;
}

pskh_status pskh_simulation_create_from_link(pskh_simulation **simulation, const pskh_link *link,
                                             const pskh_channel *channel)
{
    REQUIRE_POINTER(simulation);
    *simulation = NULL;
    REQUIRE_POINTER(link);
    return create(simulation, link->settings, channel);
}

pskh_status pskh_simulation_create(pskh_simulation **simulation, const pskh_modulator *modulator,
                                   const pskh_channel *channel, const pskh_detector *detector)
{
    REQUIRE_POINTER(simulation);
    *simulation = NULL;
    REQUIRE_POINTER(modulator);
    REQUIRE_POINTER(detector);
    return create(simulation, &(link_settings){.modulator = modulator, .detector = detector}, channel);
}

pskh_status pskh_simulation_link(pskh_link **link, const pskh_simulation *simulation)
{
    REQUIRE_POINTER(link);
    *link = NULL;
    REQUIRE_POINTER(simulation);
    return link_handle_create(link, simulation->setup.link);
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
    channel_set_seed(simulation->setup.channel, seed);
    return simulation_describe(simulation);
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
    link_settings wanted = *simulation->setup.link;
    TRY(link_want_frame_length(&wanted, symbols));
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_precision(pskh_simulation *simulation, double precision)
{
    REQUIRE_POINTER(simulation);
    TRY(check_real("precision", precision, 0, 1));
    simulation->precision = precision + 0.0; /* −0 becomes 0 */
    return simulation_describe(simulation);
}

pskh_status pskh_simulation_set_max_frames(pskh_simulation *simulation, uint64_t frames)
{
    REQUIRE_POINTER(simulation);
    TRY(check_integer("frames", frames, 0, MAX_RUN_FRAMES));
    simulation->max_frames = frames;
    return simulation_describe(simulation);
}

pskh_status pskh_simulation_set_waveform(pskh_simulation *simulation, int waveform)
{
    REQUIRE_POINTER(simulation);
    simulation->setup.waveform = waveform;
    return simulation_describe(simulation);
}

pskh_status pskh_simulation_set_amplifier(pskh_simulation *simulation, const pskh_amplifier *amplifier)
{
    REQUIRE_POINTER(simulation);
    link_settings wanted = *simulation->setup.link;
    wanted.amplifier = amplifier;
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_peak_reducer(pskh_simulation *simulation, const pskh_peak_reducer *reducer)
{
    REQUIRE_POINTER(simulation);
    link_settings wanted = *simulation->setup.link;
    wanted.peak_reducer = reducer;
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_estimator(pskh_simulation *simulation, const pskh_estimator *estimator)
{
    REQUIRE_POINTER(simulation);
    link_settings wanted = *simulation->setup.link;
    wanted.estimator = estimator;
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_synchronizer(pskh_simulation *simulation,
                                             const pskh_synchronizer *synchronizer)
{
    REQUIRE_POINTER(simulation);
    link_settings wanted = *simulation->setup.link;
    TRY(link_want_synchronizer(&wanted, synchronizer));
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_code(pskh_simulation *simulation, const pskh_code *code,
                                     pskh_interleaver interleaver, uint32_t demap_iterations)
{
    REQUIRE_POINTER(simulation);
    link_settings wanted = *simulation->setup.link;
    wanted.code = code;
    wanted.interleaver = code ? interleaver : PSKH_INTERLEAVER_RANDOM;
    wanted.demap_iterations = code ? demap_iterations : 0;
    return change_link(simulation, &wanted);
}

pskh_status pskh_simulation_set_importance_sampling(pskh_simulation *simulation, int enabled)
{
    REQUIRE_POINTER(simulation);
    if (enabled)
        TRY(importance_check(simulation->setup.channel, simulation->setup.link->constellation));
    simulation->importance_sampling = enabled;
    return simulation_describe(simulation);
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
