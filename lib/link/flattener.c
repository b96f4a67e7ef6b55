#include "link/flattener.h"

#include "coding/code.h"
#include "modulator/model.h"

/* Up to this rate, a code does as well behind beliefs by factors as behind those of all points. At 0.9 it
 * loses 1 to 2 dB, and a packet may have any rate. */
static const double highest_strong_rate = 0.67;

struct link_flattener {
    equalizer_window *window;
    float *observations;
    float *matrices; /* which those have met */
};

pskh_status flattener_create(link_flattener **flattener, const link_settings *link, uint32_t rx,
                             double max_delay, size_t at_once)
{
    const signal_model *model = modulator_model(link->modulator);
    TRY(ALLOCATE(*flattener, 1));
    link_flattener *self = *flattener;
    const bool is_strong = !link->sync.for_packets && code_rate_of(link->code) <= highest_strong_rate;
    TRY(equalizer_window_create(PART(self, window), link->modulator, rx, max_delay, at_once, is_strong));
    TRY(ALLOCATE_PART(self, matrices,
                      flattener_capacity(self) * model_dimensions(model) * link->constellation->antennas));
    return ALLOCATE_PART(self, observations,
                         flattener_capacity(self) * signal_model_vectors(model) * model_dimensions(model));
}

size_t flattener_capacity(const link_flattener *self)
{
    return window_next_count(self->window, 0, INT32_MAX, 0);
}

const float *flatten(link_flattener *self, const received_burst *burst, int64_t first, size_t count,
                     channel_state *state)
{
    if (state->is_new)
        window_set_paths(self->window, &state->paths, state->n0 + state->error, state->distortion);
    const bool varies =
        window_equalize(self->window, burst, first, count, self->observations, self->matrices);
    *state = (channel_state){
        .paths = {self->matrices, NULL, 1}, .varies = varies, .n0 = 1, .distortion = state->distortion};
    return self->observations;
}
