#include "receiver/sync/refit.h"

#include "modulator/modulator.h"

enum {
    PREAMBLES = 12, /* the decided symbols, in lengths of the preamble */
    MOST_SYMBOLS = 2048,
    MOST_PASSES = 2,
};

static size_t sent_floats(const channel_refit *self)
{
    return 2 * self->samples * pskh_modulator_antennas(self->modulator);
}

pskh_status refit_init(channel_refit *self, const pskh_modulator *modulator, uint32_t rx,
                       const sync_settings *settings, size_t length)
{
    self->count = size_min(length, size_min(PREAMBLES * (size_t)settings->preamble, MOST_SYMBOLS));
    TRY(pskh_modulator_clone(&self->modulator, modulator));
    pskh_modulator_reset(self->modulator);
    self->samples = pskh_modulator_output_size(self->modulator, self->count);
    TRY(ALLOCATE(self->symbols, self->count));
    TRY(ALLOCATE(self->sent, sent_floats(self)));
    TRY(equalizer_window_create(&self->window, modulator, rx, sync_longest_delay(settings), self->count));
    const fit_settings stretch = sync_fit_settings(settings, modulator, rx, (uint32_t)self->count);
    return path_fit_create(&self->fit, modulator, &stretch);
}

pskh_status refit_copy(channel_refit *copy, const channel_refit *original)
{
    *copy = (channel_refit){.count = original->count, .samples = original->samples};
    TRY(pskh_modulator_clone(&copy->modulator, original->modulator));
    TRY(ALLOCATE(copy->symbols, copy->count));
    TRY(ALLOCATE(copy->sent, sent_floats(copy)));
    TRY(equalizer_window_clone(&copy->window, original->window));
    return path_fit_clone(&copy->fit, original->fit);
}

void refit_release(const channel_refit *self)
{
    pskh_modulator_destroy(self->modulator);
    equalizer_window_destroy(self->window);
    deallocate(self->fit);
    deallocate(self->symbols);
    deallocate(self->sent);
}

static sample_view send_decisions(const channel_refit *self, const sample_view *samples,
                                  const burst_layout *layout)
{
    const received_burst burst = {.samples = *samples, .symbols = (int64_t)layout->length};
    const size_t decided = size_min(self->count, layout->length);
    for (size_t first = 0, count = 0; first < decided; first += count) {
        count = window_next_count(self->window, (int64_t)first, (int64_t)decided, 0);
        window_decide(self->window, &burst, (int64_t)first, count, self->symbols + first);
    }
    for (size_t k = 0; k < decided; k++)
        self->symbols[k] = layout->symbols[k] == PSKH_PAYLOAD ? self->symbols[k] : layout->symbols[k];
    const size_t width = sent_floats(self) / self->samples;
    size_t head = 0, tail = 0;
    pskh_modulator_process(self->modulator, self->symbols, decided, self->sent, self->samples, &head);
    pskh_modulator_flush(self->modulator, self->sent + head * width, self->samples - head, &tail);
    return (sample_view){self->sent, 0, head + tail, width};
}

/* Wrong decisions take up some of the noise and confirm some of the error, so the preamble's figures for both
 * stay. Once no path is added, the next decisions would be much the same. */
void refit_channel(const channel_refit *self, const sample_view *samples, const burst_layout *layout,
                   fitted_channel *channel)
{
    fit_shorten(self->fit, self->count - size_min(self->count, layout->length));
    for (uint32_t pass = 0, paths = 0; pass < MOST_PASSES && channel->paths.count > paths; pass++) {
        paths = channel->paths.count;
        window_set_paths(self->window, &channel->paths, channel->n0 * (1 + channel->error), 0);
        const sample_view sent = send_decisions(self, samples, layout);
        fitted_channel better = *channel;
        refit_paths(self->fit, samples, &sent, &better);
        channel->paths = better.paths;
    }
}
