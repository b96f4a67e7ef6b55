#include "simulation/trial/medium.h"

#include "channel/channel.h"
#include "kernels/kernels.h"
#include "modulator/model.h"

#include <math.h>

struct trial_medium {
    pskh_channel *channel;
    const importance_sampler *sampler;
    float *sampler_scratch;
    /* Apart, so that the data meet the same noise with and without pilots. */
    random_stream data_noise;
    random_stream pilot_noise;
    signal_format format;
    int64_t pilot_periods; /* by which their burst starts ahead of the data */
    float *received;

    /* The channel is a chunk or a frame ahead of the receiver. So one that varies is either replayed at one
     * sample for each symbol, or it has recorded the H of each observation. */
    pskh_channel *replay;
    float *matrices;
    bool holds_frame; /* whether those are the whole frame's, rather than the last chunk's */
    int64_t first;    /* their symbols */
    int64_t end;

    /* For the pilots of each step. */
    pskh_channel *frozen; /* or NULL: the channel without noise and without steps */
    signal_record sent_pilots;
    float *received_pilots;
    float sigma;
    uint64_t step; /* of the last */
};

static size_t matrix_size(const trial_medium *self)
{
    return 2 * (size_t)pskh_channel_rx(self->channel) * pskh_channel_tx(self->channel);
}

/* The transmitter would send the same burst again, so only the channel's part is repeated. */
static sample_view send_pilots(trial_medium *self, const float *matrices)
{
    const random_stream noise =
        random_open(channel_seed(self->channel), RANDOM_PILOT_NOISE, channel_frame(self->channel));
    float *received = self->received_pilots;
    channel_replace_matrix(self->frozen, matrices);
    const size_t count =
        channel_send(self->frozen, received, self->sent_pilots.vectors, self->sent_pilots.count, true);
    const size_t width = 2 * (size_t)pskh_channel_rx(self->channel), values = count * width;
    kernels()->random->gaussian(received, received, values, self->sigma, &noise, self->step * values);
    return (sample_view){received, 0, count, width};
}

static void tell(void *context, int64_t symbol, told_channel *told)
{
    static const random_stream no_noise;
    trial_medium *self = context;
    if (self->matrices) {
        told->paths = (path_set){self->matrices + (symbol - self->first) * matrix_size(self), NULL, 1};
        told->following = (size_t)(self->end - symbol - 1);
        return;
    }
    if (self->replay)
        channel_start_burst(self->replay, &no_noise, -symbol);
    const pskh_channel *truth = self->replay ? self->replay : self->channel;
    const float *matrices = channel_current_matrix(truth);
    if (!self->frozen) {
        told->paths =
            (path_set){(float *)matrices, (double *)channel_delays(truth), pskh_channel_path_count(truth)};
        return;
    }
    const uint64_t step = symbol > 0 ? (uint64_t)symbol / channel_coherence(truth) : 0;
    if (step != self->step) {
        self->step = step;
        told->pilots = send_pilots(self, matrices);
    }
}

static pskh_status prepare_pilots(trial_medium *self, const link_settings *link)
{
    const size_t pilots = pskh_estimator_pilots(link->estimator);
    const size_t sent =
        (self->format.waveform ? waveform_format : observation_format)(link->modulator, pilots).capacity;
    self->sent_pilots.width = 2 * (size_t)pskh_channel_tx(self->channel);
    TRY(ALLOCATE_PART(self, sent_pilots.vectors, sent * self->sent_pilots.width));
    TRY(ALLOCATE_PART(self, received_pilots,
                      2 * channel_most_samples(self->channel, sent) * pskh_channel_rx(self->channel)));
    TRY(pskh_channel_clone(PART(self, frozen), self->channel));
    TRY(pskh_channel_set_n0(self->frozen, 0));
    return pskh_channel_set_hold(self->frozen, 0);
}

static pskh_status prepare_genie(trial_medium *self, const trial_setup *setup, receiver_plan *plan,
                                 channel_teller *teller)
{
    const link_settings *link = setup->link;
    const pskh_channel *channel = self->channel;
    const uint32_t observed = link->frame_length + modulator_model(link->modulator)->tail;
    if (link->estimator && channel_steps_within(channel, observed))
        TRY(prepare_pilots(self, link));
    if (plan->estimates && !self->frozen)
        return PSKH_OK;
    teller->tell = tell;
    if (!channel_varies(channel))
        return PSKH_OK;
    plan->hold = !plan->equalizes && channel_has_doppler(channel) ? 1 : channel_coherence(channel);
    plan->glides = channel_has_doppler(channel);
    if (setup_signal(setup) == SIGNAL_MODEL && channel_tells_matrices(channel)) {
        self->holds_frame = plan->is_coded;
        const size_t vectors = self->holds_frame ? observation_format(link->modulator, plan->symbols).capacity
                                                 : self->format.capacity;
        return ALLOCATE_PART(self, matrices, vectors / self->format.period * matrix_size(self));
    }
    TRY(pskh_channel_clone(PART(self, replay), channel));
    return pskh_channel_set_samples_per_symbol(self->replay, 1);
}

pskh_status medium_create(trial_medium **medium, const trial_setup *setup, double n0,
                          const importance_sampler *sampler, signal_format *format, receiver_plan *plan,
                          channel_teller *teller)
{
    const link_settings *link = setup->link;
    const size_t pilots = pskh_estimator_pilots(link->estimator);
    TRY(ALLOCATE(*medium, 1));
    trial_medium *self = *medium;
    TRY(pskh_channel_clone(PART(self, channel), setup->channel));
    pskh_channel *channel = self->channel;
    TRY(pskh_channel_set_n0(channel, n0));
    TRY(pskh_channel_set_samples_per_symbol(channel, format->period));
    format->capacity = channel_most_samples(channel, format->capacity);
    self->format = *format;
    self->sampler = sampler;
    self->sigma = (float)sqrt(n0 / 2);
    self->data_noise = random_open(channel_seed(channel), RANDOM_NOISE, 0);
    self->pilot_noise = random_open(channel_seed(channel), RANDOM_PILOT_NOISE, 0);
    self->pilot_periods = (int64_t)pilots + pskh_modulator_overhead(link->modulator);
    if (sampler)
        TRY(ALLOCATE_PART(self, sampler_scratch, importance_scratch_size(sampler)));
    TRY(ALLOCATE_PART(self, received, 2 * format->capacity * pskh_channel_rx(channel)));

    const size_t longest = waveform_format(link->modulator, size_max(link->frame_length, pilots)).capacity;
    *plan = (receiver_plan){.rx = pskh_channel_rx(channel),
                            .symbols = link->frame_length,
                            .is_coded = link->code != NULL,
                            .estimates = link->estimator || link->synchronizes,
                            .pilot_gap = pskh_modulator_overhead(link->modulator),
                            .equalizes = setup_equalizes(setup),
                            .paths = pskh_channel_path_count(channel),
                            .max_delay = channel_longest_delay(channel),
                            .samples = channel_most_samples(channel, longest)};
    *teller = (channel_teller){NULL, self, n0, .entry_power = channel_entry_power(channel)};
    return prepare_genie(self, setup, plan, teller);
}

double medium_start(trial_medium *self, uint64_t frame)
{
    channel_start(self->channel, frame);
    if (self->replay)
        channel_start_as(self->replay, self->channel);
    if (self->frozen)
        channel_start(self->frozen, frame);
    self->step = UINT64_MAX;
    self->sent_pilots.count = 0;
    self->first = self->end = -self->format.origin / self->format.period;
    return self->sampler ? importance_bias(self->sampler, self->channel, self->sampler_scratch) : 1;
}

bool medium_pass(trial_medium *self, signal_chunk *chunk)
{
    if (chunk->pilots && self->frozen) {
        (void)record_chunk(&self->sent_pilots, chunk);
        return false;
    }
    if (chunk->first)
        channel_start_burst(self->channel, chunk->pilots ? &self->pilot_noise : &self->data_noise,
                            self->format.origin +
                                (chunk->pilots ? self->pilot_periods * self->format.period : 0));
    if (self->matrices) {
        self->first = self->holds_frame ? self->first : self->end;
        channel_apply(self->channel, self->received, chunk->vectors, chunk->count,
                      self->matrices + (self->end - self->first) * matrix_size(self));
        self->end += (int64_t)chunk->count / self->format.period;
    } else {
        chunk->count = channel_send(self->channel, self->received, chunk->vectors, chunk->count, chunk->last);
    }
    chunk->vectors = self->received;
    return true;
}
