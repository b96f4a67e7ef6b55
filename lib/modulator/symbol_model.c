/* The stream that evaluates model.h. It holds the symbols that the open observations depend on. */
#include <pskh/symbol_model.h>

#include "kernels/kernels.h"
#include "modulator/model.h"
#include "modulator/rows.h"
#include "modulator/stream.h"

#include <string.h>

enum {
    BLOCK_SYMBOLS = 512 /* that are taken at once */
};

struct pskh_symbol_model {
    const signal_model *model;
    uint32_t *symbols; /* the one before those that are held, and then those */
    size_t held;
    ptrdiff_t next; /* the observation to write, counted from that of the first symbol that is held */
    bool in_burst;
    float *scratch;
};

pskh_status pskh_symbol_model_create(pskh_symbol_model **symbol_model, const pskh_modulator *modulator)
{
    REQUIRE_POINTER(symbol_model);
    *symbol_model = NULL;
    REQUIRE_POINTER(modulator);
    SCOPED pskh_symbol_model *self = NULL;
    TRY(ALLOCATE(self, 1));
    TRY(clone_memory(PART(self, model), modulator_model(modulator)));
    const size_t most = round_up(BLOCK_SYMBOLS + model_term_count(self->model), KERNEL_LANES);
    TRY(ALLOCATE_PART(self, symbols, (1 + most) * self->model->constellation->layer_count));
    TRY(ALLOCATE_PART(self, scratch, sum_symbol_terms_scratch(self->model, most)));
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
    memset(symbol_model->symbols, GUARD_SYMBOL, symbol_bytes(symbol_model->model->constellation));
    symbol_model->held = 0;
    symbol_model->next = -(ptrdiff_t)symbol_model->model->lead;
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

/* The observations from the next one on, up to `beyond` after that of the last of `count` more symbols. */
static size_t observations_until(const pskh_symbol_model *self, size_t count, ptrdiff_t beyond)
{
    const ptrdiff_t open = (ptrdiff_t)self->held + beyond - self->next;
    return open < 0 ? size_excess(count, (size_t)-open) : size_sum(count, (size_t)open);
}

/* Takes a block at most, writes `count` observations, and drops the symbols that no later one reads. */
static void observe(pskh_symbol_model *self, const uint32_t *symbols, size_t taken, float *out, size_t count)
{
    const signal_model *model = self->model;
    const size_t layers = model->constellation->layer_count, bytes = symbol_bytes(model->constellation);
    memcpy(self->symbols + (1 + self->held) * layers, symbols, taken * bytes);
    self->held += taken;
    if (count == 0)
        return;
    sum_symbol_terms(out, self->next, count, self->scratch, model, self->symbols + layers, self->held);
    self->next += (ptrdiff_t)count;
    const size_t dropped = self->next > model->last ? (size_t)(self->next - model->last) : 0;
    self->held -= dropped;
    self->next -= (ptrdiff_t)dropped;
    memmove(self->symbols, self->symbols + dropped * layers, (1 + self->held) * bytes);
}

/* Symbol n completes observation n + first. */
static void send(pskh_symbol_model *self, const uint32_t *symbols, size_t count, float *out)
{
    const size_t size = signal_model_vectors(self->model) * model_dimensions(self->model);
    for (size_t done = 0, written = 0; done < count; done += BLOCK_SYMBOLS) {
        const size_t step = size_min(count - done, BLOCK_SYMBOLS);
        const size_t complete = observations_until(self, step, self->model->first);
        observe(self, symbols + done * self->model->constellation->layer_count, step,
                written > 0 ? out + written * size : out, complete);
        written += complete;
    }
}

pskh_status pskh_symbol_model_process(pskh_symbol_model *symbol_model, const uint32_t *symbols, size_t count,
                                      float *observations, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(symbol_model);
    const signal_model *model = symbol_model->model;
    const size_t needed = observations_until(symbol_model, count, model->first);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    REQUIRE_BUFFER(symbols, count);
    TRY(constellation_check_symbols(model->constellation, symbols, count));
    if (model_memory(model) > 0 || model->taps[0] != 1)
        send(symbol_model, symbols, count, observations);
    else
        rows_of_symbols(observations, model->constellation, symbols, count);
    symbol_model->in_burst |= count > 0;
    *written = needed;
    return PSKH_OK;
}

pskh_status pskh_symbol_model_flush(pskh_symbol_model *symbol_model, float *observations, size_t capacity,
                                    size_t *written)
{
    REQUIRE_POINTER(symbol_model);
    const size_t needed = pskh_symbol_model_output_size(symbol_model, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    const uint32_t guard[MAX_LABEL_BITS] = {GUARD_SYMBOL};
    observe(symbol_model, guard, model_is_curved(symbol_model->model) ? 1 : 0, observations, needed);
    *written = needed;
    return pskh_symbol_model_reset(symbol_model);
}

size_t pskh_symbol_model_output_size(const pskh_symbol_model *symbol_model, size_t count)
{
    if (!symbol_model || (count == 0 && !symbol_model->in_burst))
        return 0;
    return observations_until(symbol_model, count, symbol_model->model->tail);
}
