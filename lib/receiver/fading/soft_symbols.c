#include "receiver/fading/soft_symbols.h"

#include "core/arena.h"
#include "detector/linear_gains.h"

#include <math.h>
#include <string.h>

enum {
    MOST_OPEN_BITS = 6, /* whose labels are tried, so that the work does not grow with the points */
    CURVED_REACH = 8,   /* of the terms that a curved model's linear part is fitted to */
};

static const float open_llr = 6;     /* beyond it, a wrong bit only counts as doubt */
static const float certain_llr = 18; /* and beyond this, not even as that */

static const float least_doubt = 1e-5F;

static size_t padding(const soft_symbols *self)
{
    return self->reach + size_max(self->model->lead, self->model->tail);
}

static float *mean_at(const soft_symbols *self, int64_t symbol)
{
    return self->means + (size_t)(symbol + (int64_t)padding(self)) * model_dimensions(self->model);
}

static void lay_out(void *handle, arena *memory)
{
    soft_symbols *self = handle;
    const signal_model *model = self->model;
    const size_t pairs = STRETCH_ROOM + model_term_count(model) + KERNEL_LANES;
    PLACE(memory, self->gains, 2 * self->reach + 1);
    PLACE(memory, self->means, (self->longest + 2 * padding(self)) * model_dimensions(model));
    PLACE(memory, self->variances, self->longest);
    PLACE(memory, self->heard, self->longest);
    PLACE(memory, self->decisions, self->longest + 2 + KERNEL_LANES);
    PLACE(memory, self->expected, (self->longest + model->lead + model->tail) * self->width);
    PLACE(memory, self->scratch, size_max(sum_terms_scratch(model, pairs), STRETCH_ROOM * self->width));
}

pskh_status soft_symbols_create(soft_symbols **created, const signal_model *model, size_t longest)
{
    signal_model near = *model;
    tap_set fitted = {0};
    if (model_is_curved(model)) {
        near.first = model->first > -CURVED_REACH ? model->first : -CURVED_REACH;
        near.last = model->last < CURVED_REACH ? model->last : CURVED_REACH;
        near.arcs += near.first - model->first;
        TRY(linear_gains(&fitted, &near));
    }
    const int32_t reach = (-near.first > near.last ? -near.first : near.last) + model_is_curved(model);
    soft_symbols plan = {model, longest, signal_model_vectors(model) * model_dimensions(model),
                         .reach = (size_t)reach};
    TRY(arena_create(created, &plan, sizeof plan, lay_out, "the receiver"));
    soft_symbols *self = *created;
    for (int32_t i = near.first; i <= near.last + model_is_curved(model); i++)
        self->gains[reach - i] =
            model_is_curved(model) ? (float)tap_at(&fitted, i) : model->taps[i - model->first];
    self->main_share = fmin(pow(self->gains[reach], 2) + pow(model->direct_gain, 2), 1);
    return clone_memory(PART(self, model), model);
}

/* The labels that differ from the likeliest only in its open bits. All others count as any point at all. */
typedef struct label_list {
    uint32_t labels[1 << MOST_OPEN_BITS];
    float probabilities[1 << MOST_OPEN_BITS];
    size_t count;
} label_list;

static void list_labels(label_list *list, const float *llrs, const float *priors, uint32_t bits)
{
    float doubts[32] = {0};
    uint32_t label = 0;
    float rest = 1;
    for (uint32_t bit = 0; bit < bits; bit++) {
        const float llr = (llrs ? llrs[bit] : 0) + (priors ? priors[bit] : 0);
        label = label << 1 | (llr < 0);
        doubts[bit] = fabsf(llr) < certain_llr ? expf(-fabsf(llr)) : 0;
        rest /= 1 + doubts[bit];
    }
    list->labels[0] = label;
    list->probabilities[0] = rest;
    for (list->count = 1; list->count < 1 << MOST_OPEN_BITS; list->count *= 2) {
        uint32_t open = 0;
        for (uint32_t bit = 1; bit < bits; bit++)
            open = doubts[bit] > doubts[open] ? bit : open;
        if (doubts[open] < expf(-open_llr))
            return;
        for (size_t i = 0; i < list->count; i++) {
            list->labels[list->count + i] = list->labels[i] ^ (1U << bits) >> (open + 1);
            list->probabilities[list->count + i] = list->probabilities[i] * doubts[open];
        }
        doubts[open] = 0;
    }
}

/* Writes the layer's part of m, and gives its part of v. */
static float average_layer(float *mean, const constellation_layer *layer, const label_list *list,
                           bool from_likeliest)
{
    const pskh_constellation *points = layer->table;
    const size_t dimensions = 2 * (size_t)points->antennas;
    const float *likeliest = points->rows + points->symbol_of_label[list->labels[0]] * dimensions;
    memset(mean, 0, dimensions * sizeof *mean);
    float listed = 0, spread = 0; /* around the likeliest point, which keeps a small v exact */
    for (size_t i = 0; i < list->count; i++) {
        const float *point = points->rows + points->symbol_of_label[list->labels[i]] * dimensions;
        listed += list->probabilities[i];
        for (size_t d = 0; d < dimensions; d++) {
            mean[d] += list->probabilities[i] * (point[d] - likeliest[d]);
            spread += list->probabilities[i] * (point[d] - likeliest[d]) * (point[d] - likeliest[d]);
        }
    }
    const float unlisted = fmaxf(1 - listed, 0);
    spread += unlisted;
    for (size_t d = 0; d < dimensions; d++) {
        mean[d] -= unlisted * likeliest[d];
        spread += unlisted * likeliest[d] * likeliest[d] - mean[d] * mean[d];
        mean[d] = (float)layer->scale * (mean[d] + (from_likeliest ? 0 : likeliest[d]));
    }
    return (float)(layer->scale * layer->scale) * fmaxf(spread, 0);
}

static bool says_nothing(const float *llrs, uint32_t bits)
{
    for (uint32_t bit = 0; llrs && bit < bits; bit++)
        if (llrs[bit] != 0)
            return false;
    return true;
}

static void believe(soft_symbols *self, int64_t symbol, const float *llrs, const float *priors)
{
    const pskh_constellation *points = self->model->constellation;
    uint32_t decision = 0;
    self->variances[symbol] = 0;
    for (const constellation_layer *layer = points->layers; layer < points->layers + points->layer_count;
         layer++) {
        const uint32_t bits = layer->table->bits;
        const float *own = priors ? priors + layer->first_bit : NULL;
        label_list list;
        list.count = 1;
        list.labels[0] = 0;
        list.probabilities[0] = 0;
        if (llrs || !says_nothing(own, bits))
            list_labels(&list, llrs ? llrs + layer->first_bit : NULL, own, bits);
        self->variances[symbol] += average_layer(mean_at(self, symbol) + 2 * layer->first_antenna, layer,
                                                 &list, model_is_curved(self->model));
        decision =
            (decision << bits | decision >> (-bits & 31)) ^ layer->table->symbol_of_label[list.labels[0]];
    }
    self->decisions[1 + symbol] = decision;
}

void soft_symbols_start(soft_symbols *self, size_t length, const float *priors)
{
    const uint32_t bits = self->model->constellation->bits;
    self->length = (int64_t)length;
    memset(mean_at(self, self->length), 0, padding(self) * model_dimensions(self->model) * sizeof(float));
    memset(self->heard, 0, length * sizeof *self->heard);
    self->decisions[0] = self->decisions[1 + length] = GUARD_SYMBOL;
    for (size_t k = 0; k < length; k++)
        believe(self, (int64_t)k, NULL, priors ? priors + k * bits : NULL);
    for (int64_t first = first_observation(self); first < end_observation(self); first += STRETCH_ROOM)
        soft_symbols_expect(self, first, size_min(STRETCH_ROOM, (size_t)(end_observation(self) - first)));
}

size_t soft_symbols_hear(soft_symbols *self, int64_t first, size_t count, const float *llrs,
                         const float *priors)
{
    const uint32_t bits = self->model->constellation->bits;
    size_t changes = 0;
    for (int64_t k = first; k < first + (int64_t)count; k++, llrs += bits) {
        if (self->variances[k] == 0 && !self->heard[k])
            continue;
        const uint32_t before = self->decisions[1 + k];
        believe(self, k, llrs, priors ? priors + (k - first) * bits : NULL);
        changes += self->heard[k] ? self->decisions[1 + k] != before : self->variances[k] > least_doubt;
        self->heard[k] = true;
    }
    return changes;
}

void soft_symbols_expect(soft_symbols *self, int64_t first, size_t count)
{
    const signal_model *model = self->model;
    const size_t dimensions = model_dimensions(model);
    float *expected = expected_at(self, first);
    if (model_is_curved(model)) {
        const int64_t from = first > model->last ? first - model->last : 0;
        const size_t pairs = size_min((size_t)(first - model->first) + count, (size_t)self->length + 1);
        sum_terms(expected, first - from, count, self->scratch, model, model->first,
                  self->decisions + 1 + from, pairs - (size_t)from);
    } else {
        memset(expected, 0, count * self->width * sizeof *expected);
    }
    kernels()->signal->filter(self->scratch, mean_at(self, first - (int64_t)self->reach), count * dimensions,
                              self->gains, 2 * self->reach + 1, dimensions, false);
    const float *mean = mean_at(self, first);
    for (size_t k = 0; k < count; k++, expected += self->width)
        for (size_t d = 0; d < dimensions; d++) {
            expected[d] += self->scratch[k * dimensions + d];
            if (model->direct_gain != 0)
                expected[dimensions + d] += model->direct_gain * mean[k * dimensions + d];
        }
}

double soft_symbols_doubt(const soft_symbols *self, int64_t first, int64_t end)
{
    first = first > 0 ? first : 0;
    end = end < self->length ? end : self->length;
    float sum = 0;
    for (int64_t k = first; k < end; k++)
        sum += self->variances[k];
    return end > first ? sum / (double)(end - first) : 0;
}
