/* The decoder's side of rate matching, and its iterations. kernels/loops/ldpc.h has the algorithm. */
#include "coding/nr_ldpc/ldpc.h"

#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

/* With `resume` the LLRs are new ones for the same word, and the messages stay. */
static void take_llrs(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs, bool resume)
{
    const ldpc_graph *graph = &layout->graph;
    float *posteriors = decoder->posteriors;
    if (resume) {
        memcpy(posteriors, decoder->message_sums, ldpc_value_count(layout) * sizeof *posteriors);
    } else {
        memset(posteriors, 0, ldpc_value_count(layout) * sizeof *posteriors);
        memset(decoder->messages, 0, ldpc_message_count(graph) * sizeof *decoder->messages);
    }

    bit_run run;
    for (size_t bit = 0; bit < layout->n; bit += run.count) {
        run = ldpc_word_run(layout, bit);
        kernels()->ldpc->add_llrs(posteriors + run.place, llrs + bit, run.count, (float)M_LOG2E);
    }
    /* The graph has no edges to a column that holds only fillers. */
    run = ldpc_information_run(layout, layout->k, round_up(layout->k, graph->lifting));
    for (size_t i = 0; i < run.count; i++)
        posteriors[run.place + i] = KNOWN_ZERO_LLR;
    for (float *column = posteriors; column < posteriors + ldpc_value_count(layout);
         column += ldpc_stride(graph))
        memmove(column + graph->lifting, column, LDPC_STRIP * sizeof *column);
}

static void decide(uint8_t *restrict bits, const float *restrict llrs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = llrs[i] < 0;
}

/* A bit that is sent several times also has what its other copies say. */
static void add_other_copies(const ldpc_layout *layout, const float *llrs, float *extrinsic)
{
    const size_t period = ldpc_buffer_length(layout);
    for (size_t distance = period; distance < layout->n; distance += period)
        for (size_t bit = 0; bit + distance < layout->n; bit++) {
            extrinsic[bit] += fminf(fmaxf(llrs[bit + distance], -LARGEST_LDPC_INPUT), LARGEST_LDPC_INPUT);
            extrinsic[bit + distance] += fminf(fmaxf(llrs[bit], -LARGEST_LDPC_INPUT), LARGEST_LDPC_INPUT);
        }
}

/* The messages are summed anew, since a posterior less a huge input would leave nothing of them. */
static void write_extrinsic(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs,
                            float *extrinsic)
{
    memset(decoder->message_sums, 0, ldpc_value_count(layout) * sizeof *decoder->message_sums);
    kernels()->ldpc->add_messages(decoder->message_sums, decoder->messages, &layout->graph);
    bit_run run;
    for (size_t bit = 0; bit < layout->n; bit += run.count) {
        run = ldpc_word_run(layout, bit);
        for (size_t i = 0; i < run.count; i++)
            extrinsic[bit + i] = (float)M_LN2 * decoder->message_sums[run.place + i];
    }
    add_other_copies(layout, llrs, extrinsic);
}

void ldpc_decode(const ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations, decoding *run)
{
    const ldpc_kernels *loops = kernels()->ldpc;
    take_llrs(decoder, layout, run->llrs, run->resume);
    run->valid = false;
    for (uint32_t done = 0; done < iterations && !run->valid; done++) {
        loops->iterate(decoder->posteriors, decoder->messages, &layout->graph);
        run->valid = loops->is_codeword(decoder->posteriors, &layout->graph);
    }
    bit_run bits;
    for (size_t bit = 0; bit < layout->k; bit += bits.count) {
        bits = ldpc_information_run(layout, bit, layout->k);
        decide(run->bits + bit, decoder->posteriors + bits.place, bits.count);
    }
    if (run->extrinsic && !(run->valid && run->ends_if_valid))
        write_extrinsic(decoder, layout, run->llrs, run->extrinsic);
}
