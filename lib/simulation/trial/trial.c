#include "simulation/trial/trial.h"

#include "channel/channel.h"
#include "link/receiver.h"
#include "simulation/trial/medium.h"

enum {
    /* A detector's work for one chunk, which then ends soon enough to be cancelled. */
    CHUNK_BRANCHES = 1 << 28,
    FEWEST_CHUNK_SYMBOLS = 16,
};

struct link_trial {
    const trial_setup *setup;
    size_t piece;      /* the symbols that the transmitter gets at once */
    link_codec *codec; /* or NULL; both ends use it in turn */
    trial_source *source;
    link_transmitter *transmitter;
    trial_medium *medium;
    channel_teller teller;
    link_receiver *receiver;

    trial_poll poll;
    void *context;
    frame_errors errors;
};

/* In symbols. */
static size_t choose_chunk_length(const trial_setup *setup)
{
    const link_settings *link = setup->link;
    const size_t period = setup_signal(setup) == SIGNAL_MODEL
                              ? pskh_modulator_vectors_per_observation(link->modulator)
                              : pskh_modulator_samples_per_symbol(link->modulator);
    const size_t antennas = size_max(pskh_channel_tx(setup->channel), pskh_channel_rx(setup->channel));
    const size_t prompt = (size_t)(CHUNK_BRANCHES / pskh_detector_branches_per_symbol(link->detector));
    return size_min(chunk_symbols(period, antennas), size_max(prompt, FEWEST_CHUNK_SYMBOLS));
}

pskh_status trial_create(link_trial **trial, const trial_setup *setup, double n0,
                         const importance_sampler *sampler, trial_poll poll, void *context)
{
    const link_settings *link = setup->link;
    const size_t chunk_length = choose_chunk_length(setup);
    TRY(ALLOCATE(*trial, 1));
    link_trial *self = *trial;
    *self = (link_trial){setup, link->synchronizes ? link->frame_length : chunk_length, .poll = poll,
                         .context = context};
    if (link->code)
        TRY(codec_create(PART(self, codec), link, link->code));
    TRY(source_create(PART(self, source), link, self->codec, channel_seed(setup->channel), self->piece));
    TRY(transmitter_create(PART(self, transmitter), link, setup_signal(setup), chunk_length));
    signal_format format = transmitter_format(self->transmitter);
    receiver_plan plan;
    TRY(medium_create(PART(self, medium), setup, n0, sampler, &format, &plan, &self->teller));
    return receiver_create(PART(self, receiver), link, plan, &format);
}

static pskh_status receive_chunk(void *context, signal_chunk *chunk)
{
    link_trial *self = context;
    decisions decided;
    if (!medium_pass(self->medium, chunk))
        return PSKH_OK;
    TRY(receiver_process(self->receiver, chunk, &self->teller, self->codec, &decided));
    source_check(self->source, &decided, &self->errors);
    return chunk->last || !self->poll ? PSKH_OK : self->poll(self->context);
}

pskh_status trial_run(link_trial *self, uint64_t frame, frame_outcome *outcome)
{
    const size_t length = self->setup->link->frame_length;
    if (self->setup->random_matrices)
        frame = channel_random_frame(self->setup->channel, frame);
    TRY(source_start(self->source, frame));
    outcome->weight = medium_start(self->medium, frame);
    self->errors = (frame_errors){0};
    for (size_t first = 0; first < length; first += self->piece) {
        const size_t count = size_min(self->piece, length - first);
        TRY(transmitter_send(self->transmitter, source_symbols(self->source, first, count), count,
                             first + count == length, (signal_sink){receive_chunk, self}));
    }
    outcome->errors = self->errors;
    return PSKH_OK;
}
