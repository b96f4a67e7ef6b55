#include "simulation/description.h"

#include "channel/text.h"
#include "detector/detector.h"
#include "kernels/kernels.h"
#include "link/text.h"

#include <pskh/version.h>

#include <inttypes.h>
#include <math.h>

/* Ends a stage's line. The first revision goes without saying. */
static void put_revision(text_writer *out, uint32_t revision)
{
    if (revision > 1)
        put(out, " revision=%u", revision);
}

/* 2: each of the caller's matrices or steps of paths has its pilots. */
static uint32_t estimator_revision(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    const uint32_t observations = link->frame_length + modulator_model(link->modulator)->tail;
    const bool is_own = channel_pass_frames(setup->channel) > 1 || channel_has_paths(setup->channel);
    return link->estimator && is_own && channel_steps_within(setup->channel, observations) ? 2 : 1;
}

/* 2: the LDPC decoder works in bytes, and the receiver knows the padding. */
static uint32_t code_revision(const link_settings *link)
{
    const bool is_padded = pskh_code_n(link->code) % link->constellation->bits != 0;
    return pskh_code_base_graph(link->code) != 0 || is_padded ? 2 : 1;
}

/* 2: it searches sequences, follows the fading, and counts distortion and the errors of its model as noise.
 * For up to two bits on each antenna, the list detector's few other decisions leave its error rate as it was.
 */
static uint32_t receiver_revision(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    const signal_model *model = modulator_model(link->modulator);
    const size_t antennas = size_min(pskh_channel_rx(setup->channel), link->constellation->antennas);
    const bool follows = channel_has_doppler(setup->channel) && (link->estimator || link->code);
    const bool counts_more = link->code ? model_memory(model) > 0 : link->effect.has_gains;
    const bool searches =
        link->detector->plan->settings.kind == DETECTOR_LIST && link->constellation->bits > 2 * antennas;
    return setup_equalizes(setup) || follows || counts_more || searches ? 2 : 1;
}

pskh_status simulation_describe(pskh_simulation *simulation)
{
    text_writer *out = &(text_writer){.out = simulation->description, .capacity = SIMULATION_TEXT_CAPACITY};
    const trial_setup *setup = &simulation->setup;
    const link_settings *link = setup->link;
    put(out, "version %s\nkernels %s\nseed %" PRIu64, pskh_version(), kernels()->name,
        channel_seed(setup->channel));
    link_describe(link, WAVEFORM_LINES, out);
    channel_describe(setup->channel, out);
    link_describe(link, ESTIMATOR_LINE, out);
    put_revision(out, estimator_revision(setup));
    link_describe(link, DETECTOR_LINE, out);
    put_revision(out, detector_revision(link->detector));
    put(out, "\nsignal %s\nsampling %s", setup_signal(setup) == SIGNAL_MODEL ? "symbol_model" : "waveform",
        simulation->importance_sampling ? "importance" : "plain");
    put_revision(out, receiver_revision(setup));
    link_describe(link, FRAME_LINES, out);
    put_revision(out, code_revision(link));
    link_describe(link, DEMAPPING_LINES, out);
    channel_describe_offsets(setup->channel, out);
    link_describe(link, SYNCHRONIZER_LINE, out);
    if (setup_signal(setup) == SIGNAL_FILTERED)
        put(out, "\nchannel_acts_on observations");

    /* What follows does not decide what a frame counts, or not at every Eb/N0. */
    put(out, "\nprecision %.15g\nmax_frames %" PRIu64 "\n", simulation->precision,
        simulation_frame_limit(simulation));
    if (isfinite(setup_waveform_above_db(setup)))
        put(out, "waveform_above_db %g\n", setup_waveform_above_db(setup));
    simulation->basis = basis_of(simulation->description);
    return PSKH_OK;
}
