#include "coding/nr_ldpc/decoder.h"

#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

void ldpc_decoder_place(ldpc_decoder *decoder, arena *storage, const ldpc_layout *layout)
{
    PLACE(storage, decoder->posteriors, ldpc_value_count(layout));
    PLACE(storage, decoder->messages, ldpc_message_count(&layout->graph));
    PLACE(storage, decoder->message_sums, ldpc_value_count(layout));
}

void ldpc_take_llrs(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs, bool resume)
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

bool ldpc_iterate(const ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations)
{
    const ldpc_kernels *loops = kernels()->ldpc;
    for (uint32_t done = 0; done < iterations; done++) {
        loops->iterate(decoder->posteriors, decoder->messages, &layout->graph);
        if (loops->is_codeword(decoder->posteriors, &layout->graph))
            return true;
    }
    return false;
}

static void decide(uint8_t *restrict bits, const float *restrict llrs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = llrs[i] < 0;
}

void ldpc_write_bits(const ldpc_decoder *decoder, const ldpc_layout *layout, uint8_t *bits)
{
    bit_run run;
    for (size_t bit = 0; bit < layout->k; bit += run.count) {
        run = ldpc_information_run(layout, bit, layout->k);
        decide(bits + bit, decoder->posteriors + run.place, run.count);
    }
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
void ldpc_write_extrinsic(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs,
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
