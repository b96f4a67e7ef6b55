/* Iterative demapping: a frame with its first set of priors, and then each further set. */
#include "tasks.h"

#include "core/random.h"
#include "detector/soft/demapper.h"

#include <stdlib.h>

typedef struct demapping_work {
    pskh_demapper *demapper;
    size_t observations;
    float *received, *priors, *llrs;
} demapping_work;

static void demap_again(void *context)
{
    const demapping_work *work = context;
    demapper_demap_frame(work->demapper, work->priors, work->llrs);
}

static void demap_anew(void *context)
{
    const demapping_work *work = context;
    size_t written = 0;
    must(pskh_demapper_reset(work->demapper));
    must(pskh_demapper_process(work->demapper, work->received, work->observations, NULL, 0, NULL, 0,
                               &written));
    demapper_observe_frame(work->demapper);
    demap_again(context);
}

/* It takes the first frame that the task "detect" has stored. The priors are those of a decoder that is half
 * sure. */
void time_demapping(void)
{
    bench_link link = open_link();
    const size_t length = count_option("length");
    const size_t bits = pskh_constellation_bits(link.constellation);
    demapping_work work = {.observations = length + pskh_modulator_overhead(link.modulator)};
    const size_t vectors = work.observations * pskh_modulator_vectors_per_observation(link.modulator);
    work.received = read_array("received", 2 * vectors * link.antennas, sizeof(float));
    work.priors = new_array(length * bits, sizeof(float));
    work.llrs = new_array(length * bits, sizeof(float));
    float *matrix = read_array("matrices", 2 * link.antennas * link.antennas, sizeof(float));
    uint32_t *sent = read_array("sent", length, sizeof *sent);
    random_stream stream = random_open(1, RANDOM_ANALYSIS, 0);
    for (size_t i = 0; i < length * bits; i++) {
        const uint32_t bit = link.constellation->labels[sent[i / bits]] >> (bits - 1 - i % bits) & 1;
        work.priors[i] = (float)((bit ? -2 : 2) + 2 * random_normal(&stream));
    }
    double n0 = 0;
    must(pskh_channel_ebn0_to_n0(link.channel, link.constellation, real_option("ebn0"), &n0));
    must(demapper_create_for_frames(&work.demapper, link.detector, modulator_model(link.modulator), length,
                                    false));
    must(pskh_demapper_set_channel(work.demapper, matrix, link.antennas));
    must(pskh_demapper_set_n0(work.demapper, n0));
    demap_anew(&work);
    time_rounds(count_option("again") ? demap_again : demap_anew, &work, (double)length);

    pskh_demapper_destroy(work.demapper);
    free(sent);
    free(matrix);
    free(work.llrs);
    free(work.priors);
    free(work.received);
    close_link(&link);
}
