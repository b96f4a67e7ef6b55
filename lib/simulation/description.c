#include "simulation/description.h"

#include "amplifier/amplifier.h"
#include "amplifier/peaks/reducer.h"
#include "channel/offsets.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/hash.h"
#include "core/text.h"
#include "kernels/kernels.h"
#include "receiver/estimator.h"
#include "simulation/frame_limit.h"

#include <pskh/version.h>

#include <inttypes.h>
#include <string.h>

enum {
    PART_CAPACITY = 256
};

/* What release 1.0 settled differently for the same calls. */
typedef struct release_choices {
    double entry_power;                /* of H, as an MMSE estimator assumes it */
    bool channel_acts_on_observations; /* of a waveform */
    uint64_t frame_limit;
} release_choices;

static void describe_offsets(const link_settings *link, char *text)
{
    char part[PART_CAPACITY];
    if (channel_wanted_offsets(link->channel)) {
        offsets_describe(channel_wanted_offsets(link->channel), part, sizeof part);
        text_append(text, SIMULATION_TEXT_CAPACITY, "offsets %s\n", part);
    }
    if (link->synchronizes) {
        sync_describe(&link->sync, part, sizeof part);
        text_append(text, SIMULATION_TEXT_CAPACITY, "synchronizer %s\n", part);
    }
}

/* Checkpoints hold these lines, and are refused if one differs. So a line may change, or be added, only where
 * describe_as_release_1_0() undoes that. Gives the hash of the lines that decide what a frame counts. */
static uint64_t describe(const pskh_simulation *simulation, release_choices choices, char *text)
{
    char channel[PART_CAPACITY];
    char amplifier[PART_CAPACITY] = "none";
    char estimator[PART_CAPACITY] = "none";
    channel_describe(simulation->link.channel, channel, sizeof channel);
    if (simulation->link.amplifier)
        amplifier_describe(simulation->link.amplifier, amplifier, sizeof amplifier);
    if (simulation->link.estimator)
        estimator_describe(simulation->link.estimator, choices.entry_power, estimator, sizeof estimator);

    const pskh_constellation *constellation = simulation->link.constellation;
    text_format(text, SIMULATION_TEXT_CAPACITY, "version %s\nkernels %s\n", pskh_version(), kernels()->name);
    text_append(text, SIMULATION_TEXT_CAPACITY,
                "seed %" PRIu64 "\nconstellation %ux%u\nfingerprint %016" PRIx64 "\n",
                channel_seed(simulation->link.channel), constellation->antennas, constellation->points,
                pskh_constellation_fingerprint(constellation));
    text_append(text, SIMULATION_TEXT_CAPACITY,
                "modulator %s\namplifier %s\nchannel %s\nestimator %s\ndetector %s\n",
                pskh_modulator_description(simulation->link.modulator), amplifier, channel, estimator,
                pskh_detector_description(simulation->link.detector));
    text_append(text, SIMULATION_TEXT_CAPACITY, "signal %s\nsampling %s\nframe_length %u\n",
                link_transport_kind(&simulation->link) == TRANSPORT_MODEL ? "symbol_model" : "waveform",
                simulation->importance_sampling ? "importance" : "plain", simulation->link.frame_length);
    if (simulation->link.peak_reducer) {
        char reducer[PART_CAPACITY];
        peak_reducer_describe(simulation->link.peak_reducer, reducer, sizeof reducer);
        text_append(text, SIMULATION_TEXT_CAPACITY, "peak_reducer %s\n", reducer);
    }
    if (simulation->link.code) {
        char code[PART_CAPACITY];
        code_describe(simulation->link.code, code, sizeof code);
        text_append(text, SIMULATION_TEXT_CAPACITY, "code %s\ninterleaver %s\ndemap_iterations %u\n", code,
                    interleaver_name(simulation->link.interleaver), simulation->link.demap_iterations);
    }
    describe_offsets(&simulation->link, text);
    if (choices.channel_acts_on_observations)
        text_append(text, SIMULATION_TEXT_CAPACITY, "channel_acts_on observations\n");
    const uint64_t settings = hash_bytes(HASH_START, settings_lines(text), strlen(settings_lines(text)));
    text_append(text, SIMULATION_TEXT_CAPACITY, "precision %.15g\nmax_frames %" PRIu64 "\n",
                simulation->precision, choices.frame_limit);
    return settings;
}

uint64_t simulation_describe(const pskh_simulation *simulation, char text[SIMULATION_TEXT_CAPACITY])
{
    const release_choices choices = {
        .entry_power = channel_entry_power(simulation->link.channel),
        .channel_acts_on_observations = link_transport_kind(&simulation->link) == TRANSPORT_FILTERED,
        .frame_limit = simulation_frame_limit(simulation),
    };
    return describe(simulation, choices, text);
}

uint64_t describe_as_release_1_0(const pskh_simulation *simulation, char text[SIMULATION_TEXT_CAPACITY])
{
    const link_settings *link = &simulation->link;
    if (link->peak_reducer || link->code || link_equalizes(link)) /* which that release did not have */
        return simulation_describe(simulation, text);
    const release_choices choices = {.entry_power = 1,
                                     .frame_limit = simulation_unrounded_frame_limit(simulation)};
    return describe(simulation, choices, text);
}

const char *settings_lines(const char *description)
{
    for (int line = 0; line < 2; line++) {
        description += strcspn(description, "\n");
        description += *description == '\n';
    }
    return description;
}
