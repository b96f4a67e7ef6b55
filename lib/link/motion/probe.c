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

/* An estimate that is poor by chance fits the start no better than the end. It is never this poor. */
static const double worst_estimate = 5;

typedef struct probed_part {
    float *observations;
    float *matrix;
    int64_t first;
    size_t count;
    channel_state state;
} probed_part;

struct state_probe {
    const signal_model *model;
    size_t rx;
    probed_part start;
    probed_part end;
    bool is_searched; /* an equaliser's search gives observations without noise, which always fit */
    uint32_t *symbols;
    float *sent;
    float *scratch;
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
    PLACE(memory, self->start.observations, 2 * vectors * self->rx);
    PLACE(memory, self->end.observations, 2 * vectors * self->rx);
    PLACE(memory, self->start.matrix, matrix_floats(self));
    PLACE(memory, self->end.matrix, matrix_floats(self));
    PLACE(memory, self->symbols, (1 + pairs) * self->model->constellation->layer_count);
    PLACE(memory, self->sent, vectors * model_dimensions(self->model));
    PLACE(memory, self->scratch,
          size_max(sum_symbol_terms_scratch(self->model, pairs), 2 * vectors * self->rx));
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
    const size_t width = 2 * self->rx * signal_model_vectors(self->model);
    self->is_searched = state->varies || (self->is_searched && first > 0);
    for (int is_end = first > 0; is_end <= (first <= 0 || count >= PROBED); is_end++) {
        probed_part *part = is_end ? &self->end : &self->start;
        part->count = size_min(is_end ? PROBED : PROBED / 2, (count + 1) / (first > 0 ? 1 : 2));
        const size_t skipped = is_end ? count - part->count : 0;
        part->first = first + (int64_t)skipped;
        part->state = *state;
        memcpy(part->observations, observations + skipped * width, part->count * width * sizeof(float));
        memcpy(part->matrix, state->paths.matrices, matrix_floats(self) * sizeof(float));
    }
}

/* The observations that the decisions would give without a channel. */
static void send_decisions(const state_probe *self, const probed_part *part, burst_layout layout,
                           const decisions *decided)
{
    const signal_model *model = self->model;
    const int64_t length = (int64_t)layout.length;
    const int64_t from = part->first > model->last ? part->first - model->last : 0;
    const size_t end = size_min((size_t)(part->first + (int64_t)part->count - model->first),
                                layout.length + model_is_curved(model));
    const uint32_t guard[PSKH_MAX_ANTENNAS] = {GUARD_SYMBOL},
                   *next = decided->symbols + decided->count * layout.layers;
    for (int64_t k = length; k >= from - 1; k--) {
        const uint32_t *symbol = k >= 0 && k < length ? known_symbol(layout, (size_t)k) : guard;
        if (!symbol)
            symbol = next -= layout.layers;
        if (k < (int64_t)end)
            memcpy(self->symbols + (size_t)(k - from + 1) * layout.layers, symbol,
                   layout.layers * sizeof *symbol);
    }
    sum_symbol_terms(self->sent, part->first - from, part->count, self->scratch, model,
                     self->symbols + layout.layers, end - (size_t)from);
}

/* What the decisions leave, over the noise that the state expects. */
static double misfit_of(const state_probe *self, const probed_part *part, burst_layout layout,
                        const decisions *decided)
{
    const size_t vectors = signal_model_vectors(self->model), tx = self->model->constellation->antennas;
    const size_t values = part->count * vectors * self->rx;
    send_decisions(self, part, layout, decided);
    kernels()->signal->mix_rows(self->scratch, self->sent, part->count * vectors, part->matrix,
                                (uint32_t)self->rx, (uint32_t)tx);
    scale_values(self->scratch, part->observations, 2 * values, -1, true);
    const double gain = energy_of_pairs(part->matrix, self->rx * tx) / (double)(self->rx * vectors);
    const double noise = part->state.n0 + part->state.error + part->state.distortion * gain;
    return energy_of_pairs(self->scratch, values) / ((double)values * noise);
}

bool probe_fits(const state_probe *self, burst_layout layout, const decisions *decided, bool has_failed)
{
    if (self->is_searched)
        return false;
    const double values = (double)(self->end.count * signal_model_vectors(self->model) * self->rx);
    const double allowed = 1 + (allowed_excess + allowed_deviations / sqrt(values)) / (has_failed ? 4 : 1);
    const double misfit = misfit_of(self, &self->end, layout, decided);
    if (!(misfit > allowed) || misfit > worst_estimate)
        return !(misfit > allowed);
    return misfit <= allowed * misfit_of(self, &self->start, layout, decided);
}
