#include "link/settings.h"

#include "amplifier/amplifier.h"
#include "amplifier/peaks/reducer.h"
#include "amplifier/supply.h"
#include "amplifier/switches/load_modulator.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "detector/detector.h"
#include "modulator/identity.h"
#include "receiver/equalizer/shape.h"
#include "receiver/estimator.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>

enum {
    MAX_FRAME_LENGTH = 1000000000,
};

bool link_finds_paths(const link_settings *link)
{
    return link->synchronizes || (link->estimator && estimator_transmitter(link->estimator));
}

pskh_status link_check_equalized(const link_settings *link, size_t symbols)
{
    TRY(window_check(link->modulator, 1, 0));
    if (symbols > MAX_BURST_PAYLOAD)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "a frame has %zu symbols; an equaliser or a synchroniser holds it whole, and takes at most %d",
            symbols, MAX_BURST_PAYLOAD);
    return PSKH_OK;
}

static uint32_t words_of(const link_settings *link)
{
    return link->words > 0 ? link->words : 1;
}

static uint32_t frame_length_of(const link_settings *wanted)
{
    if (wanted->code)
        return symbols_of_word(words_of(wanted) * code_word_bits(wanted->code),
                               modulator_model(wanted->modulator)->constellation->bits);
    /* With echoes of unknown length, the samples cannot tell it. */
    return link_finds_paths(wanted) && wanted->uncoded_length == 0 ? PSKH_DEFAULT_FRAME_LENGTH
                                                                   : wanted->uncoded_length;
}

static pskh_status check(const link_settings *wanted)
{
    if (wanted->detector && !detector_fits(wanted->detector, wanted->modulator))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "detector was made for another modulator; make it for this one");
    if (!interleaver_name(wanted->interleaver))
        return REFUSE(PSKH_ERROR_ARGUMENT, "interleaver is %d; it must be a pskh_interleaver",
                      (int)wanted->interleaver);
    TRY(supply_check(wanted->supply, wanted->amplifier));
    TRY(check_integer("words", words_of(wanted), 1, MAX_WORDS));
    if (wanted->demap_iterations != 0)
        TRY(check_integer("demap_iterations", wanted->demap_iterations, 1, MAX_DEMAP_ITERATIONS));
    if (wanted->estimator)
        TRY(check_made_for("estimator", estimator_made_for(wanted->estimator), wanted->modulator));
    if (wanted->synchronizes && wanted->estimator)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the synchroniser, which offsets imply, estimates the channel itself; leave out the estimator");
    return link_finds_paths(wanted) ? link_check_equalized(wanted, frame_length_of(wanted)) : PSKH_OK;
}

static pskh_status copy_handles(link_settings *link, const link_settings *wanted)
{
    TRY(clone_memory(PART(link, modulator), wanted->modulator));
    TRY(clone_memory(PART(link, estimator), wanted->estimator));
    TRY(clone_memory(PART(link, detector), wanted->detector));
    TRY(clone_memory(PART(link, supply), wanted->supply));
    link->code = NULL;
    if (wanted->code)
        TRY(code_with_words((pskh_code **)PART(link, code), wanted->code, words_of(wanted)));
    const double rate = link->outer_rate > 0 ? link->outer_rate : code_rate_of(link->code);
    if (wanted->peak_reducer)
        TRY(peak_reducer_for_link((pskh_peak_reducer **)PART(link, peak_reducer), wanted->peak_reducer,
                                  link->modulator, rate, link->meets_echoes || link->synchronizes));
    if (wanted->load_modulator)
        TRY(load_modulator_behind((pskh_load_modulator **)PART(link, load_modulator), wanted->load_modulator,
                                  link->modulator, link->peak_reducer));
    if (!wanted->amplifier)
        return PSKH_OK;
    return amplifier_behind((pskh_amplifier **)PART(link, amplifier), wanted->amplifier, link->modulator,
                            link->peak_reducer, link->load_modulator);
}

/* Each stage gives its input times a linear gain, plus distortion that is uncorrelated with it. */
static transmit_effect effect_of(const link_settings *link)
{
    const stage_effect switches = load_modulator_effect(link->load_modulator);
    const stage_effect amplifier = link->amplifier ? link->amplifier->effect : effect_of_wire();
    const pskh_peak_reducer *reducer = link->peak_reducer;
    const size_t antennas = link->constellation->antennas;
    const double gain = reducer ? pskh_peak_reducer_gain(reducer) : 1;
    const double evm = reducer ? pow(10, pskh_peak_reducer_evm_db(reducer) / 10) : 0;
    transmit_effect effect = {.has_gains = reducer || link->load_modulator || link->amplifier,
                              .power_gain = switches.power_gain * amplifier.power_gain};
    for (size_t a = 0; a < antennas; a++)
        store_pair(effect.gains, a,
                   (float)gain * times(load_pair(switches.gains, a), load_pair(amplifier.gains, a)));
    const double of_reducer = evm * gain * gain * effect.power_gain;
    const double of_switches =
        switches.distortion * pskh_modulator_vectors_per_observation(link->modulator) * amplifier.power_gain;
    const double of_amplifier = amplifier.distortion * switches.power_gain;
    effect.in_band_distortion = of_reducer + of_switches;
    const double energy = energy_of_pairs(effect.gains, antennas);
    const double uncovered = reducer ? peak_reducer_exposed_evm(reducer) / evm : 1;
    effect.distortion = (effect.in_band_distortion + of_amplifier) / energy;
    effect.echoed_distortion = (uncovered * of_reducer + of_switches + of_amplifier) / energy;
    return effect;
}

pskh_status link_make(const link_settings **link, const link_settings *wanted)
{
    TRY(check(wanted));
    SCOPED link_settings *made = NULL;
    TRY(ALLOCATE(made, 1));
    *made = *wanted;
    TRY(copy_handles(made, wanted));
    made->constellation = modulator_model(made->modulator)->constellation;
    made->frame_length = frame_length_of(made);
    made->effect = effect_of(made);
    make_shared(made);
    *link = made;
    made = NULL;
    return PSKH_OK;
}

pskh_status link_want_frame_length(link_settings *wanted, uint32_t symbols)
{
    TRY(check_integer("the frame length in symbols", symbols, 1, MAX_FRAME_LENGTH));
    if (wanted->code && symbols != frame_length_of(wanted))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the frame length is %u, but with a code a frame is its words, here of %u symbols; "
                      "leave it out, and use hold for fading within the frame",
                      symbols, frame_length_of(wanted));
    wanted->uncoded_length = symbols;
    return PSKH_OK;
}

pskh_status link_want_synchronizer(link_settings *wanted, const pskh_synchronizer *synchronizer)
{
    wanted->synchronizes = synchronizer != NULL;
    if (!synchronizer)
        return PSKH_OK;
    wanted->sync = *synchronizer_settings(synchronizer);
    return check_made_for("synchronizer", modulator_identity(synchronizer_modulator(synchronizer)),
                          wanted->modulator);
}

pskh_status link_detector(pskh_detector **detector, const link_settings *link)
{
    if (!link->detector)
        return pskh_detector_create_default(detector, link->modulator);
    TRY(pskh_detector_clone(detector, link->detector));
    return pskh_detector_reset(*detector);
}

uint64_t link_frame_bits(const link_settings *link)
{
    return link->code ? pskh_code_k(link->code) : (uint64_t)link->frame_length * link->constellation->bits;
}

double link_symbol_bits(const link_settings *link)
{
    return link->code ? (double)pskh_code_k(link->code) / link->frame_length : link->constellation->bits;
}
