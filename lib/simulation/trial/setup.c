#include "simulation/trial/setup.h"

#include "channel/channel.h"
#include "modulator/identity.h"
#include "receiver/estimator.h"

#include <math.h>

/* The model serves while what it leaves out is at most this share of the noise, and what it overrates
 * at most this share of the signal. Each is worth 0.04 dB. */
static const double negligible_share = 0.01;

/* Offsets imply a synchroniser with the defaults, or with ranges as wide as the channel's. */
static pskh_status imply_synchronizer(link_settings *link, const pskh_channel *channel)
{
    const pskh_offsets *offsets = channel_wanted_offsets(channel);
    if (link->synchronizes || !offsets)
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
    TRY(sync_settings_init(sync, link->modulator, 0, 0, fmax(delay, PSKH_DEFAULT_MAX_DELAY)));
    sync->max_carrier = fmax(sync->max_carrier, carrier);
    sync->max_clock_ppm = fmax(sync->max_clock_ppm, clock_ppm);
    link->synchronizes = true;
    return PSKH_OK;
}

/* On multipath, an estimator for a flat channel gives way to one for the channel's delays, with as many
 * pilots. The reverse holds where a flat H steps, since that belongs to whole observations. */
static pskh_status fit_estimator(pskh_estimator **copy, const link_settings *link,
                                 const pskh_channel *channel)
{
    const pskh_estimator *estimator = link->estimator;
    TRY(check_made_for("estimator", estimator_made_for(estimator), link->modulator));
    if (channel_has_paths(channel) && !estimator_transmitter(estimator)) {
        if (estimator_variance_is_given(estimator))
            return REFUSE(PSKH_ERROR_UNSUPPORTED,
                          "the estimator's variance is for a flat channel; on multipath "
                          "the paths are fitted without one, so leave it out");
        return pskh_estimator_create_multipath(copy, link->modulator, pskh_estimator_pilots(estimator),
                                               channel_longest_delay(channel));
    }
    if (!channel_has_paths(channel) && channel_redraws(channel) && estimator_transmitter(estimator))
        return pskh_estimator_create_ls(copy, link->modulator, pskh_estimator_pilots(estimator));
    TRY(pskh_estimator_clone(copy, estimator));
    estimator_expect_power(*copy, channel_entry_power(channel));
    return PSKH_OK;
}

static pskh_status check_hold(const link_settings *link, const pskh_channel *channel)
{
    if (link->estimator && channel_has_doppler(channel) && link->frame_length > MAX_BURST_PAYLOAD)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "a frame has %u symbols; to follow a Doppler shift from pilots the receiver holds it whole, "
            "and takes at most %d",
            link->frame_length, MAX_BURST_PAYLOAD);
    if (!link->synchronizes)
        return PSKH_OK;
    const signal_format burst =
        waveform_format(link->modulator, sync_burst_length(&link->sync, link->frame_length));
    const uint32_t periods = (uint32_t)(burst.capacity / burst.period);
    if (channel_steps_within(channel, periods))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the channel has hold, but a synchroniser estimates H once in a burst of %u symbols; "
                      "leave out one, or hold it for that long",
                      periods);
    return PSKH_OK;
}

/* The caller's paths can have other delays in each frame. */
static bool has_fractional_echoes(const pskh_channel *channel)
{
    const double *delays = channel_delays(channel);
    for (uint32_t path = 1; path < pskh_channel_path_count(channel); path++)
        if (channel_pass_frames(channel) > 1 || remainder(delays[path] - delays[0], 1) != 0)
            return true;
    return false;
}

pskh_status setup_take_link(trial_setup *setup, link_settings wanted)
{
    const pskh_channel *channel = setup->channel;
    SCOPED pskh_estimator *estimator = NULL;
    SCOPED pskh_detector *detector = NULL;
    SCOPED const link_settings *link = NULL;
    TRY(imply_synchronizer(&wanted, channel));
    wanted.meets_echoes |= has_fractional_echoes(channel);
    if (wanted.estimator)
        TRY(fit_estimator(&estimator, &wanted, channel));
    wanted.estimator = estimator;
    if (!wanted.detector)
        TRY(link_detector(&detector, &wanted));
    wanted.detector = detector ? detector : wanted.detector;
    if (wanted.uncoded_length == 0)
        wanted.uncoded_length = PSKH_DEFAULT_FRAME_LENGTH;
    if (wanted.code)
        wanted.demap_iterations = link_demappings(&wanted, channel_has_paths(channel));
    TRY(link_make(&link, &wanted));
    TRY(channel_has_paths(channel) ? link_check_equalized(link, link->frame_length)
                                   : check_hold(link, channel));
    HAND_OVER(setup->link, link);
    return PSKH_OK;
}

bool setup_equalizes(const trial_setup *setup)
{
    return channel_has_paths(setup->channel) || link_finds_paths(setup->link);
}

signal_kind setup_signal(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    if (setup_equalizes(setup))
        return SIGNAL_WAVEFORM;
    if ((link->peak_reducer || link->load_modulator) && !setup->waveform &&
        !channel_has_doppler(setup->channel))
        return SIGNAL_FILTERED;
    if (!setup->waveform && !link->effect.has_gains && setup->model_error.loss <= negligible_share)
        return SIGNAL_MODEL;
    /* A held H belongs to whole observations; on the waveform its steps would fall within pulses. The last
     * pulses, and the guard's, reach beyond the frame's symbols, and so do the last observations. */
    const size_t beyond =
        size_max(pskh_modulator_span(link->modulator) + 2, modulator_model(link->modulator)->tail);
    const uint32_t burst = link->frame_length + (uint32_t)beyond;
    return channel_steps_within(setup->channel, burst) ? SIGNAL_FILTERED : SIGNAL_WAVEFORM;
}

double setup_waveform_above_db(const trial_setup *setup)
{
    if (setup_signal(setup) != SIGNAL_MODEL || setup->model_error.interference == 0)
        return INFINITY;
    /* A symbol's energy, and so its interference, spreads over the values of one observation. */
    const double values =
        pskh_channel_rx(setup->channel) * pskh_modulator_vectors_per_observation(setup->link->modulator);
    const double bits = link_symbol_bits(setup->link);
    /* In whole dB, so that all kernel sets agree on it. */
    return floor(10 * log10(negligible_share * values / (bits * setup->model_error.interference))) + 0.0;
}

double setup_n0(const trial_setup *setup, double ebn0_db)
{
    return n0_from_ebn0(setup->link->effect.power_gain * setup->symbol_energy, link_symbol_bits(setup->link),
                        ebn0_db);
}

/* Symbols fail independently only if they share neither a random H, an estimate, interference nor a code. */
uint32_t setup_independent_parts(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    const bool independent = channel_is_constant(setup->channel) && !link->estimator &&
                             !link->effect.has_gains && !link->code && !setup_equalizes(setup) &&
                             pskh_detector_delay(link->detector) == 0;
    return independent ? link->frame_length : 1;
}
