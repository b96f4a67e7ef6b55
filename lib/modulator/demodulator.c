#include <pskh/demodulator.h>

#include "kernels/finite.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"
#include "modulator/stream.h"

#include <float.h>

/* Each whole period of samples gives one observation. Those before −lead are no part of the burst. */
struct pskh_demodulator {
    filter_bank *bank;
    uint32_t lead;
    size_t run_in;  /* periods before the first observation */
    size_t run_out; /* periods between the modulator's last and the last observation */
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
    SCOPED pskh_demodulator *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->lead = scheme->lead;
    self->run_in = filters_delay(scheme) - scheme->lead;
    self->run_out = filters_delay(scheme) + scheme->tail - ramps;
    TRY(receive_filters(PART(self, bank), scheme, rx));
    HAND_OVER(*demodulator, self);
    return pskh_demodulator_reset(*demodulator);
}

pskh_status pskh_demodulator_clone(pskh_demodulator **copy, const pskh_demodulator *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_demodulator_reset(pskh_demodulator *demodulator)
{
    REQUIRE_POINTER(demodulator);
    bank_reset(demodulator->bank, demodulator->run_in);
    demodulator->in_burst = false;
    return PSKH_OK;
}

void pskh_demodulator_destroy(pskh_demodulator *demodulator)
{
    deallocate(demodulator);
}

uint32_t pskh_demodulator_rx(const pskh_demodulator *demodulator)
{
    return demodulator ? (uint32_t)demodulator->bank->dimensions / 2 : 0;
}

uint32_t pskh_demodulator_delay(const pskh_demodulator *demodulator)
{
    return demodulator ? demodulator->lead : 0;
}

/* The periods that are whole after `count` more samples, plus `extra`, less those to skip. */
static size_t observations_after(const pskh_demodulator *demodulator, size_t count, size_t extra)
{
    const filter_bank *bank = demodulator->bank;
    const size_t partial = count % bank->inputs + bank->pending + extra;
    return size_excess(count / bank->inputs + partial / bank->inputs, bank->to_skip);
}

/* The zeros that flush adds at most: they fill the last period, and then the run-out. */
static size_t padding(const pskh_demodulator *demodulator)
{
    return (demodulator->run_out + 1) * demodulator->bank->inputs - 1;
}

pskh_status pskh_demodulator_process(pskh_demodulator *demodulator, const float *samples, size_t count,
                                     float *observations, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(demodulator);
    REQUIRE_BUFFER(samples, count);
    const size_t needed = observations_after(demodulator, count, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    const pskh_status status = report_not_finite(samples, count, demodulator->bank->dimensions);
    bank_feed(demodulator->bank, samples, count, status == PSKH_OK ? 0 : FLT_MAX, observations);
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
    bank_feed(demodulator->bank, NULL, needed > 0 ? padding(demodulator) : 0, 0, observations);
    *written = needed;
    return pskh_demodulator_reset(demodulator);
}

size_t pskh_demodulator_output_size(const pskh_demodulator *demodulator, size_t count)
{
    if (!demodulator || (count == 0 && !demodulator->in_burst))
        return 0;
    return observations_after(demodulator, count, padding(demodulator));
}
