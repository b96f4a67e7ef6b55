#include <pskh/demodulator.h>

#include "core/memory.h"
#include "kernels/finite.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"
#include "modulator/rows.h"
#include "modulator/stream.h"

/* Each whole period of samples gives one observation. Those before −lead are no part of the burst. */
struct pskh_demodulator {
    filter_bank bank;
    uint32_t lead;
    size_t run_in;  /* periods before the first observation */
    size_t run_out; /* periods between the modulator's last and the last observation */
    size_t to_skip;
    size_t pending; /* samples of a period that is not whole yet */
    bool in_burst;
};

pskh_status pskh_demodulator_create(pskh_demodulator **demodulator, const pskh_modulator *modulator,
                                    uint32_t rx)
{
    REQUIRE_POINTER(demodulator);
    *demodulator = NULL;
    REQUIRE_POINTER(modulator);
    TRY(check_integer("rx", rx, 1, PSKH_MAX_ANTENNAS));
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const size_t ramps = 2 * (size_t)scheme_delay(scheme); /* the periods of a burst beyond its symbols */
    pskh_demodulator *created = NULL;
    TRY(ALLOCATE(created, 1));
    created->lead = scheme->lead;
    created->run_in = created->to_skip = filters_delay(scheme) - scheme->lead;
    created->run_out = filters_delay(scheme) + scheme->tail - ramps;
    const pskh_status status = receive_filters(&created->bank, scheme, rx);
    if (status == PSKH_OK)
        *demodulator = created;
    else
        pskh_demodulator_destroy(created);
    return status;
}

pskh_status pskh_demodulator_clone(pskh_demodulator **copy, const pskh_demodulator *original)
{
    REQUIRE_POINTER(copy);
    *copy = NULL;
    REQUIRE_POINTER(original);
    pskh_demodulator *created = duplicate(original, 1, sizeof *original);
    if (!created)
        return PSKH_ERROR_MEMORY;
    const pskh_status status = bank_copy(&created->bank, &original->bank);
    if (status == PSKH_OK)
        *copy = created;
    else
        pskh_demodulator_destroy(created);
    return status;
}

pskh_status pskh_demodulator_reset(pskh_demodulator *demodulator)
{
    REQUIRE_POINTER(demodulator);
    bank_reset(&demodulator->bank);
    demodulator->to_skip = demodulator->run_in;
    demodulator->pending = 0;
    demodulator->in_burst = false;
    return PSKH_OK;
}

void pskh_demodulator_destroy(pskh_demodulator *demodulator)
{
    if (demodulator)
        bank_release(&demodulator->bank);
    deallocate(demodulator);
}

uint32_t pskh_demodulator_rx(const pskh_demodulator *demodulator)
{
    return demodulator ? (uint32_t)demodulator->bank.dimensions / 2 : 0;
}

uint32_t pskh_demodulator_delay(const pskh_demodulator *demodulator)
{
    return demodulator ? demodulator->lead : 0;
}

/* Filters periods that are in the bank, all to be skipped or none. Gives the end of what it wrote. */
static float *filter_periods(pskh_demodulator *demodulator, size_t periods, float *out)
{
    filter_bank *bank = &demodulator->bank;
    if (demodulator->to_skip > 0) {
        demodulator->to_skip -= periods;
        bank_run(bank, periods, NULL);
        return out;
    }
    bank_run(bank, periods, out);
    return out + periods * bank->outputs * bank->dimensions;
}

/* Puts one of the period's samples into the bank, from each of `periods` periods. */
static void load(const filter_bank *bank, size_t place, const float *samples, size_t periods, bool finite)
{
    float *rows = bank_input(bank, place);
    rows_copy(rows, bank->dimensions, samples, bank->inputs * bank->dimensions, periods, bank->dimensions);
    if (!finite)
        zero_not_finite(rows, periods * bank->dimensions);
}

static float *take_sample(pskh_demodulator *demodulator, const float *sample, bool finite, float *out)
{
    load(&demodulator->bank, demodulator->pending, sample, 1, finite);
    demodulator->pending = (demodulator->pending + 1) % demodulator->bank.inputs;
    return demodulator->pending == 0 ? filter_periods(demodulator, 1, out) : out;
}

static void receive(pskh_demodulator *demodulator, const float *samples, size_t count, bool finite,
                    float *out)
{
    const filter_bank *bank = &demodulator->bank;
    for (size_t done = 0; done < count;) {
        const float *next = samples + done * bank->dimensions;
        size_t periods = size_min((count - done) / bank->inputs, bank_room(bank));
        if (demodulator->pending > 0 || periods == 0) {
            out = take_sample(demodulator, next, finite, out);
            done++;
            continue;
        }
        if (demodulator->to_skip > 0)
            periods = size_min(periods, demodulator->to_skip);
        for (size_t place = 0; place < bank->inputs; place++)
            load(bank, place, next + place * bank->dimensions, periods, finite);
        out = filter_periods(demodulator, periods, out);
        done += periods * bank->inputs;
    }
}

/* The periods that are whole after `count` more samples, plus `extra`, less those to skip. */
static size_t observations_after(const pskh_demodulator *demodulator, size_t count, size_t extra)
{
    const size_t period = demodulator->bank.inputs;
    const size_t partial = count % period + demodulator->pending + extra;
    return size_excess(count / period + partial / period, demodulator->to_skip);
}

/* The zeros that flush adds at most: they fill the last period, and then the run-out. */
static size_t padding(const pskh_demodulator *demodulator)
{
    return (demodulator->run_out + 1) * demodulator->bank.inputs - 1;
}

pskh_status pskh_demodulator_process(pskh_demodulator *demodulator, const float *samples, size_t count,
                                     float *observations, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(demodulator);
    REQUIRE_BUFFER(samples, count);
    const size_t needed = observations_after(demodulator, count, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    const pskh_status status = report_not_finite(samples, count, demodulator->bank.dimensions);
    receive(demodulator, samples, count, status == PSKH_OK, observations);
    demodulator->in_burst |= count > 0;
    *written = needed;
    return status;
}

pskh_status pskh_demodulator_flush(pskh_demodulator *demodulator, float *observations, size_t capacity,
                                   size_t *written)
{
    REQUIRE_POINTER(demodulator);
    const size_t needed = pskh_demodulator_output_size(demodulator, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    static const float silence[MAX_DIMENSIONS];
    for (size_t i = 0; needed > 0 && i < padding(demodulator); i++)
        observations = take_sample(demodulator, silence, true, observations);
    *written = needed;
    return pskh_demodulator_reset(demodulator);
}

size_t pskh_demodulator_output_size(const pskh_demodulator *demodulator, size_t count)
{
    if (!demodulator || (count == 0 && !demodulator->in_burst))
        return 0;
    return observations_after(demodulator, count, padding(demodulator));
}
