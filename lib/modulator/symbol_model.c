/* The stream that evaluates model.h. A linear model is a filter. A curved one adds the terms of each new arc
 * to the observations that are still open, and writes those that no later arc reaches. */
#include <pskh/symbol_model.h>

#include "kernels/kernels.h"
#include "modulator/arc.h"
#include "modulator/bank.h"
#include "modulator/model.h"
#include "modulator/rows.h"
#include "modulator/stream.h"

#include <string.h>

/* Symbol n completes observation n + first. Those before −lead are no part of the burst. */
struct pskh_symbol_model {
    const signal_model *model;
    size_t dimensions;
    size_t terms;
    bool in_burst;

    filter_bank *bank; /* of a linear model */

    /* Of a curved model. */
    size_t to_skip;
    uint32_t previous;
    float *scratch;
    float *sums; /* planes over the open observations */
    size_t sums_stride;
    uint32_t *direct_symbols; /* x[k] for each of those observations, if the model has direct vectors */
};

static const uint32_t no_symbol = UINT32_MAX;

/* The observations that are open before the newest symbol's own. */
static size_t precursors(const pskh_symbol_model *symbol_model)
{
    return (size_t)-symbol_model->model->first;
}

/* The observations that are still to be left out. */
static size_t run_in(const pskh_symbol_model *symbol_model)
{
    return symbol_model->bank ? symbol_model->bank->to_skip : symbol_model->to_skip;
}

static pskh_status prepare_curved(pskh_symbol_model *self)
{
    self->sums_stride = round_up(ARC_BLOCK + self->terms, KERNEL_LANES);
    TRY(ALLOCATE_PART(self, sums, self->dimensions * self->sums_stride));
    if (self->model->direct_gain != 0)
        TRY(ALLOCATE_PART(self, direct_symbols, precursors(self) + self->terms + ARC_BLOCK));
    return ALLOCATE_PART(self, scratch,
                         arc_path_scratch(self->dimensions, ARC_BLOCK, self->terms, KERNEL_LANES));
}

static pskh_status prepare_linear(pskh_symbol_model *self)
{
    TRY(bank_create(PART(self, bank), 1, 1, self->terms, self->dimensions));
    for (size_t i = 0; i < self->terms; i++)
        self->bank->taps[self->terms - 1 - i] = self->model->taps[i];
    return PSKH_OK;
}

pskh_status pskh_symbol_model_create(pskh_symbol_model **symbol_model, const pskh_modulator *modulator)
{
    REQUIRE_POINTER(symbol_model);
    *symbol_model = NULL;
    REQUIRE_POINTER(modulator);
    SCOPED pskh_symbol_model *self = NULL;
    TRY(ALLOCATE(self, 1));
    TRY(clone_memory(PART(self, model), modulator_model(modulator)));
    self->dimensions = model_dimensions(self->model);
    self->terms = model_term_count(self->model);
    TRY(model_is_curved(self->model) ? prepare_curved(self) : prepare_linear(self));
    HAND_OVER(*symbol_model, self);
    return pskh_symbol_model_reset(*symbol_model);
}

pskh_status pskh_symbol_model_clone(pskh_symbol_model **copy, const pskh_symbol_model *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_symbol_model_reset(pskh_symbol_model *symbol_model)
{
    REQUIRE_POINTER(symbol_model);
    symbol_model->in_burst = false;
    symbol_model->to_skip = precursors(symbol_model) - symbol_model->model->lead;
    symbol_model->previous = GUARD_SYMBOL;
    if (symbol_model->bank)
        bank_reset(symbol_model->bank, symbol_model->to_skip);
    for (size_t d = 0; symbol_model->sums && d < symbol_model->dimensions; d++)
        memset(symbol_model->sums + d * symbol_model->sums_stride, 0, symbol_model->terms * sizeof(float));
    for (size_t k = 0; symbol_model->direct_symbols && k < precursors(symbol_model); k++)
        symbol_model->direct_symbols[k] = no_symbol;
    return PSKH_OK;
}

void pskh_symbol_model_destroy(pskh_symbol_model *symbol_model)
{
    deallocate(symbol_model);
}

uint32_t pskh_symbol_model_delay(const pskh_symbol_model *symbol_model)
{
    return symbol_model ? symbol_model->model->lead : 0;
}

static void send_linear(const pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count,
                        float *out)
{
    filter_bank *bank = symbol_model->bank;
    for (size_t done = 0, step = 0; done < count; done += step) {
        step = size_min(count - done, bank_room(bank));
        rows_of_symbols(bank_input(bank, 0), symbol_model->model->constellation, symbols + done, step);
        out = bank_run(bank, step, out);
    }
}

/* Each observation gets its oldest arc first, so its rounding does not depend on where the blocks end. */
static void add_arcs(pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count)
{
    const signal_model *model = symbol_model->model;
    uint32_t ends[1 + ARC_BLOCK];
    ends[0] = symbol_model->previous;
    memcpy(ends + 1, symbols, count * sizeof *ends);
    memset(ends + 1 + count, 0, (round_up(count, KERNEL_LANES) - count) * sizeof *ends);
    const arc_path path = {.points = model->constellation->rows,
                           .dimensions = (uint32_t)symbol_model->dimensions,
                           .symbols = ends + 1,
                           .arcs = count,
                           .terms = model->arcs,
                           .term_count = symbol_model->terms};
    kernels()->arcs->add_terms(symbol_model->sums, symbol_model->sums_stride, symbol_model->scratch, &path);
    symbol_model->previous = symbols[count - 1];
}

/* Writes the direct vectors of those of the first `count` open observations that belong to the burst, and
 * moves the others up. `symbols` are the newest `count`, or NULL after the guard. */
static void close_direct(pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count,
                         float *restrict out)
{
    const size_t dimensions = symbol_model->dimensions;
    const float gain = symbol_model->model->direct_gain;
    const float *rows = symbol_model->model->constellation->rows;
    uint32_t *queue = symbol_model->direct_symbols;
    for (size_t k = 0; k < count; k++)
        queue[precursors(symbol_model) + k] = symbols ? symbols[k] : no_symbol;
    for (size_t k = symbol_model->to_skip; k < count; k++) {
        float *vector = out + (2 * (k - symbol_model->to_skip) + 1) * dimensions;
        if (queue[k] == no_symbol)
            memset(vector, 0, dimensions * sizeof *vector);
        else
            for (size_t d = 0; d < dimensions; d++)
                vector[d] = gain * rows[queue[k] * dimensions + d];
    }
    memmove(queue, queue + count, precursors(symbol_model) * sizeof *queue);
}

/* Writes those of the first `count` sums that belong to the burst, and moves the others up. Gives the end of
 * what it wrote. */
static float *close_sums(pskh_symbol_model *symbol_model, size_t count, float *out)
{
    const size_t skipped = size_min(count, symbol_model->to_skip);
    const size_t step = signal_model_vectors(symbol_model->model) * symbol_model->dimensions;
    const size_t open = symbol_model->terms - 1;
    symbol_model->to_skip -= skipped;
    rows_from_planes(out, step, symbol_model->sums + skipped, symbol_model->sums_stride, count - skipped,
                     symbol_model->dimensions);
    for (size_t d = 0; d < symbol_model->dimensions; d++) {
        float *plane = symbol_model->sums + d * symbol_model->sums_stride;
        memmove(plane, plane + count, open * sizeof *plane);
        memset(plane + open, 0, count * sizeof *plane);
    }
    return count > skipped ? out + (count - skipped) * step : out;
}

static float *send_curved(pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count, float *out)
{
    for (size_t done = 0; done < count; done += ARC_BLOCK) {
        const size_t step = size_min(count - done, ARC_BLOCK);
        if (symbol_model->direct_symbols)
            close_direct(symbol_model, symbols + done, step, out);
        add_arcs(symbol_model, symbols + done, step);
        out = close_sums(symbol_model, step, out);
    }
    return out;
}

pskh_status pskh_symbol_model_process(pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count,
                                      float *observations, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(symbol_model);
    const size_t needed = size_excess(count, run_in(symbol_model));
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    REQUIRE_BUFFER(symbols, count);
    TRY(constellation_check_symbols(symbol_model->model->constellation, symbols, count));
    if (symbol_model->model->arcs)
        send_curved(symbol_model, symbols, count, observations);
    else if (symbol_model->terms > 1 || symbol_model->model->taps[0] != 1)
        send_linear(symbol_model, symbols, count, observations);
    else
        rows_of_symbols(observations, symbol_model->model->constellation, symbols, count);
    symbol_model->in_burst |= count > 0;
    *written = needed;
    return PSKH_OK;
}

/* The observations that a burst completes after its last symbol. */
static size_t ending(const signal_model *model)
{
    return (size_t)-model->first + model->tail;
}

pskh_status pskh_symbol_model_flush(pskh_symbol_model *symbol_model, float *observations, size_t capacity,
                                    size_t *written)
{
    REQUIRE_POINTER(symbol_model);
    const size_t needed = pskh_symbol_model_output_size(symbol_model, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    const signal_model *model = symbol_model->model;
    if (needed > 0 && model->arcs) {
        const uint32_t guard = GUARD_SYMBOL;
        float *after_guard = send_curved(symbol_model, &guard, 1, observations);
        if (symbol_model->direct_symbols)
            close_direct(symbol_model, NULL, ending(model) - 1, after_guard);
        close_sums(symbol_model, ending(model) - 1, after_guard);
    } else if (needed > 0) {
        bank_feed(symbol_model->bank, NULL, ending(model), 0, observations);
    }
    *written = needed;
    return pskh_symbol_model_reset(symbol_model);
}

size_t pskh_symbol_model_output_size(const pskh_symbol_model *symbol_model, size_t count)
{
    if (!symbol_model || (count == 0 && !symbol_model->in_burst))
        return 0;
    return size_excess(size_sum(count, ending(symbol_model->model)), run_in(symbol_model));
}
