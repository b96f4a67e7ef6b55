#include "simulation/link/settings.h"

#include "amplifier/amplifier.h"
#include "channel/channel.h"
#include "core/memory.h"
#include "modulator/model.h"
#include "receiver/equalizer/shape.h"
#include "receiver/estimator.h"

#include <math.h>

/* The model serves while what it leaves out is at most this share of the noise, and what it overrates
 * at most this share of the signal. Each is worth 0.04 dB. */
static const double negligible_share = 0.01;

bool link_equalizes(const link_settings *settings)
{
    return channel_moves_samples(settings->channel) || settings->synchronizes ||
           (settings->estimator && estimator_transmitter(settings->estimator));
}

size_t link_burst_length(const link_settings *settings)
{
    return settings->synchronizes ? sync_burst_length(&settings->sync, settings->frame_length)
                                  : settings->frame_length;
}

pskh_status link_check(const link_settings *settings)
{
    if (!link_equalizes(settings))
        return PSKH_OK;
    TRY(window_check(settings->modulator, 1, 0));
    if (settings->frame_length > MAX_BURST_PAYLOAD)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "a frame has %u symbols; an equaliser or a synchroniser holds it whole, and takes at most %d",
            settings->frame_length, MAX_BURST_PAYLOAD);
    if (settings->synchronizes && settings->estimator)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the synchroniser, which offsets imply, estimates the channel itself; leave out the estimator");
    if (!channel_has_paths(settings->channel) && channel_steps_within(settings->channel, UINT32_MAX))
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the channel has hold, but a synchroniser or an estimator for multipath estimates it once "
            "in a frame; leave out one");
    return PSKH_OK;
}

transport_kind link_transport_kind(const link_settings *settings)
{
    if (link_equalizes(settings))
        return TRANSPORT_WAVEFORM;
    if (settings->peak_reducer && !settings->waveform && !channel_has_doppler(settings->channel))
        return TRANSPORT_FILTERED;
    if (!settings->waveform && !settings->amplifier && !settings->peak_reducer &&
        settings->model_error.loss <= negligible_share)
        return TRANSPORT_MODEL;
    /* A held H belongs to whole observations; on the waveform its steps would fall within pulses. The last
     * pulses, and the guard's, reach beyond the frame's symbols, and so do the last observations. */
    const size_t beyond =
        size_max(pskh_modulator_span(settings->modulator) + 2, modulator_model(settings->modulator)->tail);
    const uint32_t burst = settings->frame_length + (uint32_t)beyond;
    return channel_steps_within(settings->channel, burst) ? TRANSPORT_FILTERED : TRANSPORT_WAVEFORM;
}

double link_waveform_above_db(const link_settings *settings)
{
    if (link_transport_kind(settings) != TRANSPORT_MODEL || settings->model_error.interference == 0)
        return INFINITY;
    /* A symbol's energy, and so its interference, spreads over the values of one observation. */
    const double values =
        pskh_channel_rx(settings->channel) * pskh_modulator_vectors_per_observation(settings->modulator);
    const double bits = (double)link_frame_bits(settings) / settings->frame_length;
    /* In whole dB, so that all kernel sets agree on it. */
    return floor(10 * log10(negligible_share * values / (bits * settings->model_error.interference))) + 0.0;
}

uint64_t link_frame_bits(const link_settings *settings)
{
    return settings->code ? pskh_code_k(settings->code)
                          : (uint64_t)settings->frame_length * settings->constellation->bits;
}

double link_n0(const link_settings *settings, double ebn0_db)
{
    const double gain = settings->amplifier ? amplifier_power_gain(settings->amplifier) : 1;
    const double bits = (double)link_frame_bits(settings) / settings->frame_length;
    return n0_from_ebn0(gain * settings->symbol_energy, bits, ebn0_db);
}

/* Symbols fail independently only if they share neither a random H, an estimate, interference nor a code. */
uint32_t link_independent_parts(const link_settings *settings)
{
    const bool independent = channel_is_constant(settings->channel) && !settings->estimator &&
                             !settings->amplifier && !settings->peak_reducer && !settings->code &&
                             !link_equalizes(settings) && pskh_detector_delay(settings->detector) == 0;
    return independent ? settings->frame_length : 1;
}
