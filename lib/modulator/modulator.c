/* The modulator's handle and its stream. */
#include "modulator/modulator.h"

#include "kernels/kernels.h"
#include "modulator/filters.h"
#include "modulator/rows.h"
#include "modulator/stream.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct pskh_modulator {
    modulation_scheme scheme;
    moments statistics;
    signal_model *model; /* shared */
    filter_bank *bank;
    arc_term impulses[MAX_IMPULSES];
    float *described; /* the arcs of one block */
    float *planes;    /* one impulse from each of them */
    uint32_t previous;
    bool in_burst;
    char description[128];
};

static const pskh_constellation *points_of(const pskh_modulator *modulator)
{
    return modulator->model->constellation;
}

void modulator_describe(const pskh_modulator *modulator, text_writer *out)
{
    const modulation_scheme *scheme = &modulator->scheme;
    const pulse_shape *pulse = &scheme->pulse;
    put(out, "%s", scheme->name);
    if (pulse->rate > 0)
        put_real(out, " rolloff=", fabs(pulse->rolloff));
    if (scheme->impulses > scheme->vectors)
        put(out, " interpolation=%u", scheme->impulses);
    if (pulse->taps)
        put(out, " taps=%zu fingerprint=%016" PRIx64, pulse->tap_count, pulse_fingerprint(pulse));
    put(out, " samples_per_symbol=%u span=%u", scheme->samples_per_symbol, scheme->span);
    put_reals(out, "\ntaps", pulse->taps, pulse->tap_count, 4);
}

size_t modulator_name_length(const pskh_modulator *modulator)
{
    return (size_t)(strstr(modulator->description, " samples_per_symbol=") - modulator->description);
}

static void describe(pskh_modulator *self)
{
    modulator_describe(self, &(text_writer){.out = self->description, .capacity = sizeof self->description});
}

static pskh_status prepare_impulses(pskh_modulator *modulator)
{
    if (!modulator->scheme.curved)
        return PSKH_OK;
    for (uint32_t impulse = 0; impulse < modulator->scheme.impulses; impulse++) {
        const arc_sum vector = scheme_impulse(&modulator->scheme, impulse);
        modulator->impulses[impulse] = arc_sum_round(&vector, 1);
    }
    TRY(ALLOCATE_PART(modulator, described, (2 * modulator->bank->dimensions + 1) * BANK_BLOCK));
    return ALLOCATE_PART(modulator, planes, modulator->bank->dimensions * BANK_BLOCK);
}

pskh_status modulator_create(pskh_modulator **modulator, const pskh_constellation *constellation,
                             const modulation_scheme *scheme)
{
    SCOPED pskh_modulator *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->scheme = *scheme;
    describe(self);
    TRY(clone_memory(PART(self, scheme.pulse.taps), scheme->pulse.taps));
    if (scheme->curved)
        TRY(moments_of_arcs(&self->statistics, constellation));
    else
        moments_of_symbols(&self->statistics, constellation);
    TRY(ALLOCATE_PART(self, model, 1));
    make_shared(self->model);
    own_part(self->model, &self->model->constellation);
    own_part(self->model, &self->model->taps);
    own_part(self->model, &self->model->arcs);
    own_part(self->model, &self->model->energies);
    TRY(scheme_model(self->model, scheme, &self->statistics, constellation));
    TRY(transmit_filters(PART(self, bank), scheme, &self->statistics, constellation->antennas));
    TRY(prepare_impulses(self));
    HAND_OVER(*modulator, self);
    return pskh_modulator_reset(*modulator);
}

pskh_status pskh_modulator_clone(pskh_modulator **copy, const pskh_modulator *original)
{
    return clone_handle(copy, original);
}

pskh_status modulator_clone_idle(pskh_modulator **copy, const pskh_modulator *original)
{
    TRY(clone_handle(copy, original));
    return pskh_modulator_reset(*copy);
}

pskh_status pskh_modulator_reset(pskh_modulator *modulator)
{
    REQUIRE_POINTER(modulator);
    bank_reset(modulator->bank, 0);
    modulator->previous = GUARD_SYMBOL;
    modulator->in_burst = false;
    return PSKH_OK;
}

void pskh_modulator_destroy(pskh_modulator *modulator)
{
    deallocate(modulator);
}

pskh_status pskh_modulator_set_span(pskh_modulator *modulator, uint32_t span)
{
    REQUIRE_POINTER(modulator);
    TRY(check_integer("span", span, 0, MAX_SPAN));
    if (modulator->in_burst)
        return REFUSE(PSKH_ERROR_STATE, "a burst is in progress; flush or reset before setting the span");
    modulation_scheme scheme = modulator->scheme;
    scheme.span = span ? span : scheme.pulse.span;
    SCOPED filter_bank *bank = NULL;
    TRY(transmit_filters(&bank, &scheme, &modulator->statistics, points_of(modulator)->antennas));
    HAND_OVER(modulator->bank, bank);
    modulator->scheme.span = scheme.span;
    describe(modulator);
    return PSKH_OK;
}

const signal_model *modulator_model(const pskh_modulator *modulator)
{
    return modulator->model;
}

const modulation_scheme *modulator_scheme(const pskh_modulator *modulator)
{
    return &modulator->scheme;
}

const char *pskh_modulator_description(const pskh_modulator *modulator)
{
    return modulator ? modulator->description : "";
}

uint32_t pskh_modulator_span(const pskh_modulator *modulator)
{
    return modulator ? modulator->scheme.span : 0;
}

uint32_t pskh_modulator_antennas(const pskh_modulator *modulator)
{
    return modulator ? points_of(modulator)->antennas : 0;
}

uint32_t pskh_modulator_layers(const pskh_modulator *modulator)
{
    return modulator ? points_of(modulator)->layer_count : 0;
}

uint32_t pskh_modulator_samples_per_symbol(const pskh_modulator *modulator)
{
    return modulator ? modulator->scheme.samples_per_symbol : 0;
}

uint32_t pskh_modulator_vectors_per_observation(const pskh_modulator *modulator)
{
    return modulator ? signal_model_vectors(modulator->model) : 0;
}

uint32_t pskh_modulator_delay(const pskh_modulator *modulator)
{
    return modulator ? scheme_delay(&modulator->scheme) * modulator->scheme.samples_per_symbol : 0;
}

uint32_t pskh_modulator_overhead(const pskh_modulator *modulator)
{
    return modulator ? modulator->model->lead + modulator->model->tail : 0;
}

static void load_impulses(pskh_modulator *modulator, const uint32_t *symbols, size_t count)
{
    const filter_bank *bank = modulator->bank;
    const size_t stride = round_up(count, KERNEL_LANES);
    uint32_t path[1 + BANK_BLOCK] = {modulator->previous};
    symbols_to_points(path + 1, points_of(modulator), symbols, count);
    kernels()->arcs->describe(modulator->described, stride, path, path + 1, stride,
                              points_of(modulator)->rows, (uint32_t)bank->dimensions);
    for (size_t impulse = 0; impulse < bank->inputs; impulse++) {
        kernels()->arcs->weigh(modulator->planes, stride, modulator->described, stride,
                               &modulator->impulses[impulse], false, (uint32_t)bank->dimensions);
        rows_from_planes(bank_input(bank, impulse), bank->dimensions, modulator->planes, stride, count,
                         bank->dimensions);
    }
    modulator->previous = path[count];
}

/* Gives the end of what it wrote. */
static float *send(pskh_modulator *modulator, const uint32_t *symbols, size_t count, float *samples)
{
    filter_bank *bank = modulator->bank;
    for (size_t done = 0; done < count;) {
        const size_t step = size_min(count - done, bank_room(bank));
        if (modulator->scheme.curved)
            load_impulses(modulator, symbols, step);
        else
            rows_of_symbols(bank_input(bank, 0), points_of(modulator), symbols, step);
        samples = bank_run(bank, step, samples);
        done += step;
        symbols += step * points_of(modulator)->layer_count;
        modulator->in_burst = true;
    }
    return samples;
}

static void end_burst(pskh_modulator *modulator, float *samples)
{
    const uint32_t guard[MAX_LABEL_BITS] = {GUARD_SYMBOL};
    filter_bank *bank = modulator->bank;
    samples = send(modulator, guard, modulator->scheme.curved, samples);
    bank_feed(bank, NULL, (bank->length - 1) * bank->inputs, 0, samples);
    pskh_modulator_reset(modulator);
}

sample_view modulate_burst(pskh_modulator *modulator, float *samples, const uint32_t *symbols, size_t count)
{
    end_burst(modulator, send(modulator, symbols, count, samples));
    return (sample_view){samples, 0, pskh_modulator_output_size(modulator, count),
                         modulator->bank->dimensions};
}

void modulate_random(pskh_modulator *modulator, float *samples, size_t first, size_t count)
{
    const random_stream random = random_open(0, RANDOM_ANALYSIS, 0);
    const size_t most = BANK_BLOCK / points_of(modulator)->layer_count;
    for (size_t done = 0; done < count; done += most) {
        uint32_t symbols[BANK_BLOCK];
        const size_t step = size_min(count - done, most);
        symbols_draw(symbols, points_of(modulator), step, &random, first + done);
        samples = send(modulator, symbols, step, samples);
    }
}

pskh_status pskh_modulator_process(pskh_modulator *modulator, const uint32_t *symbols, size_t count,
                                   float *samples, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(modulator);
    const size_t needed = size_product(count, modulator->scheme.samples_per_symbol);
    REQUIRE_OUTPUT(samples, capacity, written, needed);
    REQUIRE_BUFFER(symbols, count);
    TRY(constellation_check_symbols(points_of(modulator), symbols, count));
    send(modulator, symbols, count, samples);
    *written = needed;
    return PSKH_OK;
}

pskh_status pskh_modulator_flush(pskh_modulator *modulator, float *samples, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(modulator);
    const size_t needed = pskh_modulator_output_size(modulator, 0);
    REQUIRE_OUTPUT(samples, capacity, written, needed);
    if (modulator->in_burst)
        end_burst(modulator, samples);
    *written = needed;
    return PSKH_OK;
}

size_t pskh_modulator_output_size(const pskh_modulator *modulator, size_t count)
{
    if (!modulator || (count == 0 && !modulator->in_burst))
        return 0;
    const size_t ending = modulator->scheme.curved + modulator->bank->length - 1;
    return size_product(size_sum(count, ending), modulator->scheme.samples_per_symbol);
}
