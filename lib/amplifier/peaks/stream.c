#include "amplifier/peaks/stream.h"

#include "core/interpolation.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

/* Over the input's root mean square. The output is at its ceiling long before. */
static const double largest_amplitude = 1e6;

static size_t samples_per_symbol(const peak_stream *stream)
{
    return stream->to_grid.inputs;
}

static size_t period_size(const peak_stream *stream)
{
    return samples_per_symbol(stream) * stream->block.dimensions;
}

static size_t overlap_samples(const peak_block *block)
{
    return OVERLAP_PERIODS * block->grid;
}

/* The periods by which a burst's output follows the start of its first block: silence that takes the place of
 * an earlier block, and the two resamplers. */
static size_t run_in(const peak_stream *stream)
{
    return OVERLAP_PERIODS + stream->to_grid.length - 1;
}

/* A low-pass at half the lower rate. It delays by whole periods, which keeps the symbols' times on the grid.
 */
static pskh_status resampler_init(filter_bank *bank, size_t inputs, size_t outputs, const waveform_band *band,
                                  double gain)
{
    const double rate = (double)size_min(inputs, outputs);
    const size_t reach = (size_t)ceil(2.5 / (rate - band->width));
    TRY(bank_init(bank, inputs, outputs, 2 * reach + 1, 2 * (size_t)band->antennas));
    for (size_t output = 0; output < outputs; output++)
        for (size_t input = 0; input < inputs; input++)
            for (size_t t = 0; t < bank->length; t++) {
                const double time = (double)t - (double)reach + (double)input / (double)inputs -
                                    (double)output / (double)outputs;
                bank_taps(bank, output, input)[t] =
                    (float)(gain * rate / (double)inputs * windowed_sinc(rate * time, rate * (double)reach));
            }
    return PSKH_OK;
}

static void lay_out(peak_stream *stream)
{
    peak_block *block = &stream->block;
    stream->memory.size = 0;
    block_lay_out(block, &stream->memory);
    PLACE(&stream->memory, stream->period, period_size(stream));
    PLACE(&stream->memory, stream->rows, BANK_BLOCK * block->grid * block->dimensions);
    PLACE(&stream->memory, stream->tail, overlap_samples(block) * block->dimensions);
}

pskh_status stream_init(peak_stream *stream, const waveform_band *band, bool per_antenna, double energy,
                        double evm_db)
{
    const double amplitude = sqrt(energy / band->samples_per_symbol);
    *stream = (peak_stream){.block = block_shape(band, per_antenna),
                            .largest = (float)(largest_amplitude * amplitude)};
    const size_t grid = stream->block.grid;
    TRY(resampler_init(&stream->to_grid, band->samples_per_symbol, grid, band, 1 / amplitude));
    TRY(resampler_init(&stream->from_grid, grid, band->samples_per_symbol, band,
                       1 / sqrt(band->samples_per_symbol)));
    lay_out(stream);
    TRY(ALLOCATE(stream->memory.block, stream->memory.size));
    lay_out(stream);
    stream_reset(stream);
    return block_prepare(&stream->block, band, evm_db);
}

pskh_status stream_copy(peak_stream *copy, const peak_stream *stream)
{
    *copy = *stream;
    copy->to_grid = copy->from_grid = (filter_bank){0};
    copy->memory.block = duplicate(stream->memory.block, stream->memory.size, 1);
    if (!copy->memory.block)
        return PSKH_ERROR_MEMORY;
    TRY(bank_copy(&copy->to_grid, &stream->to_grid));
    lay_out(copy);
    return bank_copy(&copy->from_grid, &stream->from_grid);
}

void stream_release(peak_stream *stream)
{
    bank_release(&stream->to_grid);
    bank_release(&stream->from_grid);
    deallocate(stream->memory.block);
}

void stream_reset(peak_stream *stream)
{
    peak_block *block = &stream->block;
    block->burst_first = OVERLAP_PERIODS;
    block->burst_end = BLOCK_PERIODS;
    bank_reset(&stream->to_grid);
    bank_reset(&stream->from_grid);
    for (size_t d = 0; d < block->dimensions; d++)
        memset(block->signal + d * block->stride, 0, overlap_samples(block) * sizeof(float));
    memset(stream->tail, 0, overlap_samples(block) * block->dimensions * sizeof(float));
    stream->taken = stream->written = 0;
    stream->filled = OVERLAP_PERIODS;
    stream->to_skip = run_in(stream);
}

size_t stream_delay(const peak_stream *stream)
{
    return (HOP_PERIODS + run_in(stream)) * samples_per_symbol(stream);
}

size_t stream_ready(const peak_stream *stream, size_t count)
{
    const size_t period = samples_per_symbol(stream);
    const size_t begun = (stream->filled - OVERLAP_PERIODS) * period + stream->taken % period;
    const size_t periods = size_sum(count, begun) / period / HOP_PERIODS * HOP_PERIODS;
    return (periods - size_min(periods, stream->to_skip)) * period;
}

size_t stream_held(const peak_stream *stream)
{
    return (size_t)(stream->taken - stream->written);
}

/* Resamples periods of the block's result, from number `first` on. `out` may be NULL. */
static void resample_result(peak_stream *stream, size_t first, size_t periods, float *out)
{
    const peak_block *block = &stream->block;
    filter_bank *bank = &stream->from_grid;
    for (size_t done = 0; done < periods;) {
        const size_t step = size_min(periods - done, bank_room(bank));
        for (size_t place = 0; place < block->grid; place++)
            rows_from_spaced_planes(bank_input(bank, place),
                                    block->result + (first + done) * block->grid + place, block->stride,
                                    block->grid, step, block->dimensions);
        bank_run(bank, step, out ? out + done * period_size(stream) : NULL);
        done += step;
    }
}

/* Writes the block's hop, as far as the burst goes. */
static float *write_hop(peak_stream *stream, float *out)
{
    const size_t period = samples_per_symbol(stream);
    const size_t skipped = stream->to_skip;
    const size_t samples = size_min((HOP_PERIODS - skipped) * period, stream_held(stream));
    const size_t whole = samples / period;
    resample_result(stream, 0, skipped, NULL);
    resample_result(stream, skipped, whole, out);
    if (samples % period > 0) {
        resample_result(stream, skipped + whole, 1, stream->period);
        memcpy(out + whole * period_size(stream), stream->period,
               samples % period * stream->block.dimensions * sizeof *out);
    }
    stream->to_skip = 0;
    stream->written += samples;
    return out + samples * stream->block.dimensions;
}

static float *finish_block(peak_stream *stream, float *out)
{
    const peak_block *block = &stream->block;
    const size_t overlap = overlap_samples(block);
    const size_t hop = HOP_PERIODS * block->grid;
    const float one = 1;
    block_reduce(block);
    for (size_t d = 0; d < block->dimensions; d++) {
        float *signal = block->signal + d * block->stride;
        float *result = block->result + d * block->stride;
        kernels()->signal->filter(result, stream->tail + d * overlap, overlap, &one, 1, 1, true);
        memcpy(stream->tail + d * overlap, result + hop, overlap * sizeof *result);
        memcpy(signal, signal + hop, overlap * sizeof *signal);
    }
    stream->block.burst_first = 0;
    stream->filled = OVERLAP_PERIODS;
    return write_hop(stream, out);
}

static void bound_values(float *values, size_t count, float largest)
{
    for (size_t i = 0; i < count; i++)
        values[i] = isfinite(values[i]) ? fminf(fmaxf(values[i], -largest), largest) : 0;
}

/* Takes whole periods, which fit into the bank and the block. */
static float *take_periods(peak_stream *stream, const float *samples, size_t periods, float *out)
{
    const peak_block *block = &stream->block;
    const bool bounded = kernels()->signal->bounded(samples, periods * period_size(stream), stream->largest);
    for (size_t place = 0; place < samples_per_symbol(stream); place++) {
        float *rows = bank_input(&stream->to_grid, place);
        rows_copy(rows, block->dimensions, samples + place * block->dimensions, period_size(stream), periods,
                  block->dimensions);
        if (!bounded)
            bound_values(rows, periods * block->dimensions, stream->largest);
    }
    bank_run(&stream->to_grid, periods, stream->rows);
    rows_to_planes(block->signal + stream->filled * block->grid, block->stride, stream->rows,
                   periods * block->grid, block->dimensions);
    stream->filled += periods;
    return stream->filled == BLOCK_PERIODS ? finish_block(stream, out) : out;
}

float *stream_process(peak_stream *stream, const float *samples, size_t count, float *out)
{
    const size_t period = samples_per_symbol(stream);
    const size_t dimensions = stream->block.dimensions;
    for (size_t done = 0; done < count;) {
        const float *next = samples + done * dimensions;
        const size_t pending = stream->taken % period;
        const size_t room = size_min(bank_room(&stream->to_grid), BLOCK_PERIODS - stream->filled);
        const size_t periods = pending > 0 ? 0 : size_min((count - done) / period, room);
        const size_t step = periods > 0 ? periods * period : size_min(count - done, period - pending);
        stream->taken += step;
        done += step;
        if (periods > 0) {
            out = take_periods(stream, next, periods, out);
            continue;
        }
        memcpy(stream->period + pending * dimensions, next, step * dimensions * sizeof *next);
        if (pending + step == period)
            out = take_periods(stream, stream->period, 1, out);
    }
    return out;
}

void stream_flush(peak_stream *stream, float *out)
{
    const peak_block *block = &stream->block;
    /* Silence fills the last period and empties the resampler. The blocks are then filled up directly. */
    size_t pending = stream->taken % samples_per_symbol(stream) * block->dimensions;
    for (size_t k = 0; k < stream->to_grid.length && stream_held(stream) > 0; k++, pending = 0) {
        memset(stream->period + pending, 0, (period_size(stream) - pending) * sizeof(float));
        out = take_periods(stream, stream->period, 1, out);
    }
    for (size_t end = stream->filled; stream_held(stream) > 0; end -= size_min(end, HOP_PERIODS)) {
        for (size_t d = 0; d < block->dimensions; d++)
            memset(block->signal + d * block->stride + end * block->grid, 0,
                   (BLOCK_PERIODS - end) * block->grid * sizeof(float));
        stream->block.burst_end = end;
        out = finish_block(stream, out);
    }
    stream_reset(stream);
}
