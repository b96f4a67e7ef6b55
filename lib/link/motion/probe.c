#include "link/motion/probe.h"

#include "core/arena.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    PROBED = 48 /* observations */
};

/* The share by which the noise may be underrated, and the deviations that chance may add. A false alarm only
 * costs time. */
static const double allowed_excess = 0.15;
static const double allowed_deviations = 4;

struct state_probe {
    const signal_model *model;
    size_t rx;
    float *observations;
    float *matrix;
    uint32_t *symbols;
    float *sent;
    float *scratch;

    int64_t first;
    size_t count;
    channel_state state;
    bool is_searched; /* an equaliser's search gives observations without noise, which always fit */
};

static size_t matrix_floats(const state_probe *self)
{
    return self->rx * model_dimensions(self->model);
}

static void lay_out(void *handle, arena *memory)
{
    state_probe *self = handle;
    const size_t vectors = PROBED * signal_model_vectors(self->model);
    const size_t pairs = PROBED + model_term_count(self->model) + KERNEL_LANES;
    PLACE(memory, self->observations, 2 * vectors * self->rx);
    PLACE(memory, self->matrix, matrix_floats(self));
    PLACE(memory, self->symbols, 1 + pairs);
    PLACE(memory, self->sent, vectors * model_dimensions(self->model));
    PLACE(memory, self->scratch, size_max(sum_terms_scratch(self->model, pairs), 2 * vectors * self->rx));
}

pskh_status probe_create(state_probe **probe, const signal_model *model, uint32_t rx)
{
    state_probe plan = {.model = model, .rx = rx};
    TRY(arena_create(probe, &plan, sizeof plan, lay_out, "the receiver"));
    return clone_memory(PART(*probe, model), model);
}

void probe_take(state_probe *self, const float *observations, int64_t first, size_t count,
                const channel_state *state)
{
    self->is_searched = state->varies || (self->is_searched && first > 0);
    if (count < PROBED && first > 0)
        return;
    const size_t skipped = size_excess(count, PROBED);
    const size_t width = 2 * self->rx * signal_model_vectors(self->model);
    self->first = first + (int64_t)skipped;
    self->count = count - skipped;
    self->state = *state;
    memcpy(self->observations, observations + skipped * width, self->count * width * sizeof(float));
    memcpy(self->matrix, state->paths.matrices, matrix_floats(self) * sizeof(float));
}

/* The observations that the decisions would give without a channel. */
static void send_decisions(const state_probe *self, burst_layout layout, const decisions *decided)
{
    const signal_model *model = self->model;
    const int64_t length = (int64_t)layout.length;
    const int64_t from = self->first > model->last ? self->first - model->last : 0;
    const size_t end = size_min((size_t)(self->first + (int64_t)self->count - model->first),
                                layout.length + model_is_curved(model));
    const uint32_t *next = decided->symbols + decided->count;
    for (int64_t k = length; k >= from - 1; k--) {
        const bool is_sent = k >= 0 && k < length;
        const bool is_known = is_sent && layout.symbols && layout.symbols[k] != PSKH_PAYLOAD;
        const uint32_t symbol = !is_sent ? GUARD_SYMBOL : is_known ? layout.symbols[k] : *--next;
        if (k < (int64_t)end)
            self->symbols[k - from + 1] = symbol;
    }
    sum_terms(self->sent, self->first - from, self->count, self->scratch, model, model->first,
              self->symbols + 1, end - (size_t)from);
}

bool probe_fits(const state_probe *self, burst_layout layout, const decisions *decided, bool has_failed)
{
    const size_t vectors = signal_model_vectors(self->model), tx = self->model->constellation->antennas;
    const size_t values = self->count * vectors * self->rx;
    if (self->is_searched)
        return false;
    send_decisions(self, layout, decided);
    kernels()->signal->mix_rows(self->scratch, self->sent, self->count * vectors, self->matrix,
                                (uint32_t)self->rx, (uint32_t)tx);
    scale_values(self->scratch, self->observations, 2 * values, -1, true);
    const double gain = energy_of_pairs(self->matrix, self->rx * tx) / (double)(self->rx * vectors);
    const double noise = self->state.n0 + self->state.error + self->state.distortion * gain;
    const double allowed = allowed_excess * (double)values + allowed_deviations * sqrt((double)values);
    return energy_of_pairs(self->scratch, values) <=
           noise * ((double)values + (has_failed ? allowed / 4 : allowed));
}
