/* RRC shaping with liquid-dsp: one interpolator for each antenna. Looking up the points is not timed. */
#include "timing.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    ANTENNAS = 3,
    POINTS = 64,
    SAMPLES_PER_SYMBOL = 8,
};

typedef struct shaping_work {
    size_t length;
    firinterp_crcf filter;
    float complex *symbols, *samples; /* [antenna][time] */
} shaping_work;

static void shape(void *context)
{
    const shaping_work *work = context;
    for (size_t antenna = 0; antenna < ANTENNAS; antenna++) {
        firinterp_crcf_reset(work->filter);
        firinterp_crcf_execute_block(work->filter, work->symbols + antenna * work->length,
                                     (unsigned)work->length,
                                     work->samples + antenna * work->length * SAMPLES_PER_SYMBOL);
    }
}

int main(int count, char **arguments)
{
    (void)count;
    keep_options(arguments);
    shaping_work work = {.length = count_option("length")};
    work.filter = firinterp_crcf_create_prototype(LIQUID_FIRFILT_RRC, SAMPLES_PER_SYMBOL,
                                                  (unsigned)count_option("span"), 0.25F, 0);
    const size_t samples = ANTENNAS * work.length * SAMPLES_PER_SYMBOL;
    work.symbols = new_array(ANTENNAS * work.length, sizeof *work.symbols);
    work.samples = new_array(samples, sizeof *work.samples);

    float complex *points = read_array("points", POINTS * ANTENNAS, sizeof *points);
    uint32_t *sent = read_array("sent", work.length, sizeof *sent);
    for (size_t antenna = 0; antenna < ANTENNAS; antenna++)
        for (size_t k = 0; k < work.length; k++)
            work.symbols[antenna * work.length + k] =
                points[sent[k] * ANTENNAS + antenna] / sqrtf(SAMPLES_PER_SYMBOL);

    time_rounds(shape, &work, (double)samples);
    printf("version %s\n", liquid_libversion());
    write_array("theirs", work.samples, samples, sizeof *work.samples);
    firinterp_crcf_destroy(work.filter);
    free(points);
    free(sent);
    free(work.symbols);
    free(work.samples);
    return EXIT_SUCCESS;
}
