#include "receiver/sync/refit.h"

#include "modulator/modulator.h"
#include "receiver/equalizer/window.h"

#include <string.h>

enum {
    PREAMBLES = 12, /* the decided symbols, in lengths of the preamble */
    MOST_SYMBOLS = 2048,
    MOST_PASSES = 2,
};

/* More noise than this, over the preamble's, means that the channel has moved since. */
static const double most_noise = 2;

struct channel_refit {
    pskh_modulator *modulator;
    equalizer_window *window;
    path_fit *fit;
    size_t count; /* the symbols that are decided, of a burst that has so many */
    uint32_t *symbols;
    float *sent; /* their waveform */
};

pskh_status refit_create(channel_refit **refit, const pskh_modulator *modulator, uint32_t rx,
                         const sync_settings *settings, size_t length)
{
    TRY(ALLOCATE(*refit, 1));
    channel_refit *self = *refit;
    self->count = size_min(length, size_min(PREAMBLES * (size_t)settings->preamble, MOST_SYMBOLS));
    TRY(ALLOCATE_PART(self, symbols, self->count * pskh_modulator_layers(modulator)));
    TRY(modulator_clone_idle(PART(self, modulator), modulator));
    const size_t samples = pskh_modulator_output_size(self->modulator, self->count);
    TRY(ALLOCATE_PART(self, sent, 2 * samples * pskh_modulator_antennas(modulator)));
    TRY(equalizer_window_create(PART(self, window), modulator, rx, sync_longest_delay(settings), self->count,
                                true));
    const fit_settings stretch = sync_fit_settings(settings, modulator, rx, (uint32_t)self->count);
    return path_fit_create(PART(self, fit), modulator, &stretch);
}

static sample_view send_decisions(channel_refit *self, const sample_view *samples, const burst_layout *layout)
{
    const received_burst burst = {.samples = *samples, .symbols = (int64_t)layout->length};
    const size_t decided = size_min(self->count, layout->length);
    for (size_t first = 0, count = 0; first < decided; first += count) {
        count = window_next_count(self->window, (int64_t)first, (int64_t)decided, 0);
        window_decide(self->window, &burst, (int64_t)first, count, self->symbols + first * layout->layers);
    }
    for (size_t k = 0; k < decided; k++)
        if (known_symbol(*layout, k))
            memcpy(self->symbols + k * layout->layers, known_symbol(*layout, k),
                   layout->layers * sizeof(uint32_t));
    return modulate_burst(self->modulator, self->sent, self->symbols, decided);
}

/* Wrong decisions take up some of the noise and confirm some of the error, so the preamble's figures for both
 * stay. Once no path is added, the next decisions would be much the same. */
void refit_channel(channel_refit *self, const sample_view *samples, const burst_layout *layout,
                   fitted_channel *channel)
{
    fit_shorten(self->fit, self->count - size_min(self->count, layout->length));
    for (uint32_t pass = 0, paths = 0; pass < MOST_PASSES && channel->paths.count > paths; pass++) {
        paths = channel->paths.count;
        window_set_paths(self->window, &channel->paths, channel->n0 * (1 + channel->error), 0);
        const sample_view sent = send_decisions(self, samples, layout);
        fitted_channel better = *channel;
        refit_paths(self->fit, samples, &sent, &better);
        if (pass == 0 && better.n0 > most_noise * channel->n0)
            return;
        channel->paths = better.paths;
    }
}
