/* The decoder's side of rate matching, and its iterations. kernels/loops/ldpc/decoder.h has the algorithm. */
#include "coding/nr_ldpc/ldpc.h"

#include "kernels/kernels.h"

#include <string.h>

void ldpc_decoder_place(ldpc_decoder *decoder, const ldpc_layout *layout, arena *storage)
{
    PLACE(storage, decoder->posteriors.values, layout->graph.columns * ldpc_stride(&layout->graph));
    PLACE(storage, decoder->messages, ldpc_message_count(&layout->graph));
    PLACE(storage, decoder->inputs, ldpc_packed_count(layout));
    PLACE(storage, decoder->packed, ldpc_packed_count(layout));
    PLACE(storage, decoder->folded, ldpc_buffer_length(layout));
}

static void add_llrs(float *restrict sums, const float *restrict llrs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float below = llrs[i] < LARGEST_LDPC_LLR ? llrs[i] : LARGEST_LDPC_LLR;
        sums[i] += below > -LARGEST_LDPC_LLR ? below : -LARGEST_LDPC_LLR;
    }
}

static const float *fold_copies(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs)
{
    const size_t period = ldpc_buffer_length(layout);
    if (layout->n <= period)
        return llrs;
    memset(decoder->folded, 0, period * sizeof *decoder->folded);
    for (size_t bit = 0; bit < layout->n; bit += period)
        add_llrs(decoder->folded, llrs + bit, size_min(period, layout->n - bit));
    return decoder->folded;
}

/* With `resume` the LLRs are new ones for the same word. The messages then stay, unless the LLRs
 * need other steps. Gives whether they have. */
static bool take_llrs(ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs, bool resume)
{
    const ldpc_kernels *loops = kernels()->ldpc;
    const size_t count = size_min(layout->n, ldpc_buffer_length(layout));
    llrs = fold_copies(decoder, layout, llrs);
    const llr_steps steps = ldpc_choose_steps(llrs, count, layout->k);
    resume &= steps.factor == decoder->steps.factor;
    decoder->steps = steps;

    int8_t *inputs = decoder->inputs;
    const bit_run systematic = ldpc_word_run(layout, 0), parity = ldpc_word_run(layout, systematic.count);
    memset(inputs, 0, systematic.place);
    loops->quantize(inputs + systematic.place, llrs, systematic.count, decoder->steps.factor);
    memset(inputs + layout->k, INT8_MAX, parity.place - layout->k);
    loops->quantize(inputs + parity.place, llrs + systematic.count, parity.count, decoder->steps.factor);
    const size_t end = parity.place + parity.count;
    memset(inputs + end, 0, ldpc_packed_count(layout) - end);
    if (resume)
        loops->add(decoder->packed, inputs, ldpc_packed_count(layout) - LDPC_SLACK, 1);
    loops->unpack(&decoder->posteriors, resume ? decoder->packed : inputs, layout->graph.columns,
                  &layout->graph);
    return resume;
}

static void decide(uint8_t *restrict bits, const int8_t *restrict posteriors, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = (uint8_t)posteriors[i] >> 7;
}

static void write_llrs(float *restrict llrs, const int8_t *restrict steps, size_t count, float step)
{
    for (size_t i = 0; i < count; i++)
        llrs[i] = (float)steps[i] * step;
}

static void write_extrinsic(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs,
                            float *extrinsic)
{
    kernels()->ldpc->add(decoder->packed, decoder->inputs, ldpc_packed_count(layout) - LDPC_SLACK, -1);
    bit_run run;
    for (size_t bit = 0; bit < layout->n; bit += run.count) {
        run = ldpc_word_run(layout, bit);
        write_llrs(extrinsic + bit, decoder->packed + run.place, run.count, 1 / decoder->steps.factor);
    }
    /* A bit that is sent several times also has what its other copies say. */
    const size_t period = ldpc_buffer_length(layout);
    for (size_t distance = period; distance < layout->n; distance += period) {
        add_llrs(extrinsic, llrs + distance, layout->n - distance);
        add_llrs(extrinsic + distance, llrs, layout->n - distance);
    }
}

void ldpc_decode(ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations, decoding *run)
{
    const ldpc_kernels *loops = kernels()->ldpc;
    const ldpc_graph *graph = &layout->graph;
    const bool resumes = take_llrs(decoder, layout, run->llrs, run->resume);
    run->valid = false;
    for (uint32_t done = 0; done < iterations && !run->valid; done++) {
        loops->iterate(&decoder->posteriors, decoder->messages, graph, &decoder->steps.rule,
                       done == 0 && !resumes);
        run->valid = loops->is_codeword(&decoder->posteriors, graph);
    }
    const bool is_soft = run->extrinsic && !(run->valid && run->ends_if_valid);
    loops->pack(decoder->packed, &decoder->posteriors, 0,
                is_soft ? graph->columns : ldpc_used_columns(layout), graph);
    decide(run->bits, decoder->packed, layout->k);
    if (is_soft)
        write_extrinsic(decoder, layout, run->llrs, run->extrinsic);
}
