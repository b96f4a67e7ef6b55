#include "amplifier/peaks/stream.h"

#include "core/interpolation.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

/* Over the input's root mean square. The output is at its ceiling long before. */
static const double largest_amplitude = 1e6;

static size_t samples_per_symbol(const peak_stream *stream)
{
    return stream->to_grid->inputs;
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
    return OVERLAP_PERIODS + stream->to_grid->length - 1;
}

/* A low-pass at half the lower rate. It delays by whole periods, which keeps the symbols' times on the grid.
 */
static pskh_status create_resampler(filter_bank **resampler, size_t inputs, size_t outputs,
                                    const waveform_band *band, double gain)
{
    const double rate = (double)size_min(inputs, outputs);
    const size_t reach = (size_t)ceil(2 * SINC_TRANSITION / (rate - band->width));
    TRY(bank_create(resampler, inputs, outputs, 2 * reach + 1, 2 * (size_t)band->antennas));
    const filter_bank *bank = *resampler;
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

static void lay_out(void *handle, arena *memory)
{
    peak_stream *stream = handle;
    peak_block *block = &stream->block;
    block_lay_out(block, memory);
    PLACE(memory, stream->rows, BANK_BLOCK * block->grid * block->dimensions);
    PLACE(memory, stream->tail, overlap_samples(block) * block->dimensions);
}

pskh_status stream_create(peak_stream **stream, const waveform_band *band, bool per_antenna, double energy,
                          double evm_db)
{
    const size_t period = band->samples_per_symbol, grid = band_grid(band);
    const double amplitude = sqrt(energy / (double)period);
    peak_stream plan = {.block = block_shape(band, per_antenna),
                        .largest = (float)(largest_amplitude * amplitude)};
    TRY(arena_create(stream, &plan, sizeof plan, lay_out, "the peak reducer"));
    peak_stream *self = *stream;
    TRY(create_resampler(PART(self, to_grid), period, grid, band, 1 / amplitude));
    TRY(create_resampler(PART(self, from_grid), grid, period, band, 1 / sqrt((double)period)));
    TRY(ALLOCATE_PART(self, period, period_size(self)));
    stream_reset(self);
    return block_prepare(&self->block, band, evm_db);
}

void stream_reset(peak_stream *stream)
{
    peak_block *block = &stream->block;
    block->burst_first = OVERLAP_PERIODS;
    block->burst_end = BLOCK_PERIODS;
    bank_reset(stream->to_grid, 0);
    bank_reset(stream->from_grid, run_in(stream));
    for (size_t d = 0; d < block->dimensions; d++)
        memset(block->signal + d * block->stride, 0, overlap_samples(block) * sizeof(float));
    memset(stream->tail, 0, overlap_samples(block) * block->dimensions * sizeof(float));
    stream->taken = stream->written = 0;
    stream->filled = OVERLAP_PERIODS;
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
    return (periods - size_min(periods, stream->from_grid->to_skip)) * period;
}

size_t stream_held(const peak_stream *stream)
{
    return (size_t)(stream->taken - stream->written);
}

/* Resamples periods of the block's result, from number `first` on. */
static void resample_result(peak_stream *stream, size_t first, size_t periods, float *out)
{
    const peak_block *block = &stream->block;
    filter_bank *bank = stream->from_grid;
    for (size_t done = 0; done < periods;) {
        const size_t step = size_min(periods - done, bank_room(bank));
        for (size_t place = 0; place < block->grid; place++)
            rows_from_spaced_planes(bank_input(bank, place),
                                    block->result + (first + done) * block->grid + place, block->stride,
                                    block->grid, step, block->dimensions);
        out = bank_run(bank, step, out);
        done += step;
    }
}

/* Writes the block's hop, as far as the burst goes. */
static float *write_hop(peak_stream *stream, float *out)
{
    const size_t period = samples_per_symbol(stream);
    const size_t skipped = stream->from_grid->to_skip;
    const size_t samples = size_min((HOP_PERIODS - skipped) * period, stream_held(stream));
    const size_t whole = samples / period;
    resample_result(stream, 0, skipped + whole, out);
    if (samples % period > 0) {
        resample_result(stream, skipped + whole, 1, stream->period);
        memcpy(out + whole * period_size(stream), stream->period,
               samples % period * stream->block.dimensions * sizeof *out);
    }
    stream->written += samples;
    return out + samples * stream->block.dimensions;
}

static float *finish_block(peak_stream *stream, float *out)
{
    const peak_block *block = &stream->block;
    const size_t overlap = overlap_samples(block);
    const size_t hop = HOP_PERIODS * block->grid;
    block_reduce(block);
    for (size_t d = 0; d < block->dimensions; d++) {
        float *signal = block->signal + d * block->stride;
        float *result = block->result + d * block->stride;
        scale_values(result, stream->tail + d * overlap, overlap, 1, true);
        memcpy(stream->tail + d * overlap, result + hop, overlap * sizeof *result);
        memcpy(signal, signal + hop, overlap * sizeof *signal);
    }
    stream->block.burst_first = 0;
    stream->filled = OVERLAP_PERIODS;
    return write_hop(stream, out);
}

/* Takes samples, or zeros for NULL, in pieces that fit into the rows and the block. */
static float *take(peak_stream *stream, const float *samples, size_t count, float largest, float *out)
{
    const peak_block *block = &stream->block;
    filter_bank *bank = stream->to_grid;
    for (size_t done = 0, step = 0; done < count; done += step) {
        const size_t room = size_min(bank_room(bank), BLOCK_PERIODS - stream->filled);
        step = size_min(count - done, room * bank->inputs - bank->pending);
        const size_t periods = (bank->pending + step) / bank->inputs;
        bank_feed(bank, samples ? samples + done * block->dimensions : NULL, step, largest, stream->rows);
        kernels()->varying->planes_from_rows(block->signal + stream->filled * block->grid, block->stride,
                                             stream->rows, block->dimensions, periods * block->grid,
                                             block->dimensions);
        stream->filled += periods;
        if (stream->filled == BLOCK_PERIODS)
            out = finish_block(stream, out);
    }
    return out;
}

float *stream_process(peak_stream *stream, const float *samples, size_t count, float *out)
{
    const bool bounded =
        kernels()->signal->bounded(samples, count * stream->block.dimensions, stream->largest);
    stream->taken += count;
    return take(stream, samples, count, bounded ? 0 : stream->largest, out);
}

void stream_flush(peak_stream *stream, float *out)
{
    const peak_block *block = &stream->block;
    const filter_bank *bank = stream->to_grid;
    /* Silence fills the last period and empties the resampler. The blocks are then filled up directly. */
    if (stream_held(stream) > 0)
        out = take(stream, NULL, bank->length * bank->inputs - bank->pending, 0, out);
    for (size_t end = stream->filled; stream_held(stream) > 0; end -= size_min(end, HOP_PERIODS)) {
        for (size_t d = 0; d < block->dimensions; d++)
            memset(block->signal + d * block->stride + end * block->grid, 0,
                   (BLOCK_PERIODS - end) * block->grid * sizeof(float));
        stream->block.burst_end = end;
        out = finish_block(stream, out);
    }
    stream_reset(stream);
}
