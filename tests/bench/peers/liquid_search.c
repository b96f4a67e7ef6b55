/* The search for a preamble with liquid-dsp's qdetector: timed in noise, and then counted among bursts. */
#include "timing.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    POINTS = 4,
    SPAN = 4, /* a short pulse keeps its transforms small */
};

typedef struct search_work {
    qdetector_cccf detector;
    float complex *samples;
    size_t count, found;
} search_work;

static void search(void *context)
{
    search_work *work = context;
    for (size_t n = 0; n < work->count; n++)
        work->found += qdetector_cccf_execute(work->detector, work->samples[n]) != NULL;
}

int main(int count, char **arguments)
{
    (void)count;
    keep_options(arguments);
    const size_t length = count_option("preamble"), period = count_option("samples_per_symbol");
    float complex *points = read_array("points", POINTS, sizeof *points);
    uint32_t *sent = read_array("sent", length, sizeof *sent);
    float complex *preamble = new_array(length, sizeof *preamble);
    for (size_t k = 0; k < length; k++)
        preamble[k] = points[sent[k]];

    search_work work = {.count = count_option("length")};
    work.detector = qdetector_cccf_create_linear(preamble, (unsigned)length, LIQUID_FIRFILT_RRC,
                                                 (unsigned)period, SPAN, 0.25F);
    qdetector_cccf_set_range(work.detector, (float)(2 * M_PI * real_option("max_carrier") / (double)period));
    work.samples = read_array("noise", work.count, sizeof *work.samples);
    time_rounds(search, &work, (double)work.count);

    free(work.samples);
    work.samples = read_array("bursts", work.count, sizeof *work.samples);
    work.found = 0;
    search(&work);
    report("found", (double)work.found);
    printf("version %s\n", liquid_libversion());
    qdetector_cccf_destroy(work.detector);
    free(points);
    free(sent);
    free(preamble);
    free(work.samples);
    return EXIT_SUCCESS;
}
