#include "simulation/description.h"

#include "amplifier/amplifier.h"
#include "amplifier/peaks/reducer.h"
#include "channel/offsets.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/text.h"
#include "detector/detector.h"
#include "kernels/kernels.h"
#include "receiver/estimator.h"

#include <pskh/version.h>

#include <inttypes.h>
#include <math.h>

enum {
    PART_CAPACITY = 256
};

/* Ends a stage's line. The first revision goes without saying. */
static void end_stage(char *text, uint32_t revision)
{
    if (revision > 1)
        text_append(text, SIMULATION_TEXT_CAPACITY, " revision=%u", revision);
    text_append(text, SIMULATION_TEXT_CAPACITY, "\n");
}

/* 2: each of the caller's matrices or steps of paths has its pilots. */
static uint32_t estimator_revision(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    const uint32_t observations = link->frame_length + modulator_model(link->modulator)->tail;
    const bool is_own = channel_pass_frames(setup->channel) > 1 || channel_has_paths(setup->channel);
    return link->estimator && is_own && channel_steps_within(setup->channel, observations) ? 2 : 1;
}

/* 2: the receiver knows the padding. */
static uint32_t code_revision(const link_settings *link)
{
    return pskh_code_n(link->code) % link->constellation->bits != 0 ? 2 : 1;
}

static void describe_code(const link_settings *link, char *text)
{
    char code[PART_CAPACITY];
    code_describe(link->code, code, sizeof code);
    text_append(text, SIMULATION_TEXT_CAPACITY, "code %s", code);
    end_stage(text, code_revision(link));
    text_append(text, SIMULATION_TEXT_CAPACITY, "interleaver %s\ndemap_iterations %u\n",
                interleaver_name(link->interleaver), link->demap_iterations);
    if (link->max_log)
        text_append(text, SIMULATION_TEXT_CAPACITY, "max_log 1\n");
}

static void describe_offsets(const trial_setup *setup, char *text)
{
    const link_settings *link = setup->link;
    char part[PART_CAPACITY];
    if (channel_wanted_offsets(setup->channel)) {
        offsets_describe(channel_wanted_offsets(setup->channel), part, sizeof part);
        text_append(text, SIMULATION_TEXT_CAPACITY, "offsets %s\n", part);
    }
    if (link->synchronizes) {
        sync_describe(&link->sync, part, sizeof part);
        text_append(text, SIMULATION_TEXT_CAPACITY, "synchronizer %s\n", part);
    }
}

void simulation_describe(const pskh_simulation *simulation, char text[SIMULATION_TEXT_CAPACITY])
{
    const trial_setup *setup = &simulation->setup;
    const link_settings *link = setup->link;
    char channel[PART_CAPACITY];
    char amplifier[PART_CAPACITY] = "none";
    char estimator[PART_CAPACITY] = "none";
    channel_describe(setup->channel, channel, sizeof channel);
    if (link->amplifier)
        amplifier_describe(link->amplifier, amplifier, sizeof amplifier);
    if (link->estimator)
        estimator_describe(link->estimator, estimator, sizeof estimator);

    text_format(text, SIMULATION_TEXT_CAPACITY, "version %s\nkernels %s\n", pskh_version(), kernels()->name);
    text_append(text, SIMULATION_TEXT_CAPACITY,
                "seed %" PRIu64 "\nconstellation %ux%u\nfingerprint %016" PRIx64 "\n",
                channel_seed(setup->channel), link->constellation->antennas, link->constellation->points,
                pskh_constellation_fingerprint(link->constellation));
    text_append(text, SIMULATION_TEXT_CAPACITY, "modulator %s\namplifier %s\nchannel %s\nestimator %s",
                pskh_modulator_description(link->modulator), amplifier, channel, estimator);
    end_stage(text, estimator_revision(setup));
    text_append(text, SIMULATION_TEXT_CAPACITY, "detector %s", pskh_detector_description(link->detector));
    end_stage(text, detector_revision(link->detector));
    text_append(text, SIMULATION_TEXT_CAPACITY, "signal %s\nsampling %s\nframe_length %u\n",
                setup_signal(setup) == SIGNAL_MODEL ? "symbol_model" : "waveform",
                simulation->importance_sampling ? "importance" : "plain", link->frame_length);
    if (link->peak_reducer) {
        char reducer[PART_CAPACITY];
        peak_reducer_describe(link->peak_reducer, reducer, sizeof reducer);
        text_append(text, SIMULATION_TEXT_CAPACITY, "peak_reducer %s\n", reducer);
    }
    if (link->code)
        describe_code(link, text);
    describe_offsets(setup, text);
    if (setup_signal(setup) == SIGNAL_FILTERED)
        text_append(text, SIMULATION_TEXT_CAPACITY, "channel_acts_on observations\n");

    /* What follows does not decide what a frame counts, or not at every Eb/N0; see lineage.h. */
    text_append(text, SIMULATION_TEXT_CAPACITY, "precision %.15g\nmax_frames %" PRIu64 "\n",
                simulation->precision, simulation_frame_limit(simulation));
    if (isfinite(setup_waveform_above_db(setup)))
        text_append(text, SIMULATION_TEXT_CAPACITY, "waveform_above_db %g\n", setup_waveform_above_db(setup));
}
