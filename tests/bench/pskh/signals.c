/* Pulse shaping, peak reduction and Gaussian noise. */
#include "tasks.h"

#include "kernels/kernels.h"

#include <stdlib.h>

typedef struct shaping_work {
    bench_link link;
    size_t length, capacity;
    uint32_t *symbols;
    float *samples;
} shaping_work;

static void shape(void *context)
{
    shaping_work *work = context;
    size_t early = 0, late = 0;
    must(pskh_modulator_process(work->link.modulator, work->symbols, work->length, work->samples,
                                work->capacity, &early));
    must(pskh_modulator_flush(work->link.modulator, work->samples + early * 2 * work->link.antennas,
                              work->capacity - early, &late));
}

void time_shaping(void)
{
    shaping_work work = {.link = open_link(), .length = count_option("length")};
    const bench_link *link = &work.link;
    must(pskh_modulator_set_span(link->modulator, (uint32_t)count_option("span")));
    work.capacity = pskh_modulator_output_size(link->modulator, work.length);
    work.symbols = random_symbols(link, work.length);
    work.samples = new_array(work.capacity, 2 * link->antennas * sizeof(float));

    const size_t samples = work.length * pskh_modulator_samples_per_symbol(link->modulator) * link->antennas;
    time_rounds(shape, &work, (double)samples);

    write_points(link);
    write_array("sent", work.symbols, work.length, sizeof *work.symbols);
    write_array("ours", work.samples, samples, 2 * sizeof(float));
    free(work.symbols);
    free(work.samples);
    close_link(&work.link);
}

typedef struct reduction_work {
    shaping_work shaping;
    pskh_peak_reducer *reducer;
    float *reduced;
} reduction_work;

/* One more chunk of an endless stream. */
static void modulate_and_reduce(void *context)
{
    const reduction_work *work = context;
    const shaping_work *shaping = &work->shaping;
    size_t count = 0;
    must(pskh_modulator_process(shaping->link.modulator, shaping->symbols, shaping->length, shaping->samples,
                                shaping->capacity, &count));
    must(pskh_peak_reducer_process(work->reducer, shaping->samples, count, work->reduced, shaping->capacity,
                                   &count));
}

void time_peak_reduction(void)
{
    reduction_work work = {.shaping = {.link = open_link(), .length = count_option("length")}};
    shaping_work *shaping = &work.shaping;
    const bench_link *link = &shaping->link;
    must(pskh_peak_reducer_create(&work.reducer, link->modulator, PSKH_ARRANGEMENT_SUM_POWER, 0));
    shaping->capacity =
        pskh_modulator_output_size(link->modulator, shaping->length) + pskh_peak_reducer_delay(work.reducer);
    shaping->symbols = random_symbols(link, shaping->length);
    shaping->samples = new_array(shaping->capacity, 2 * link->antennas * sizeof(float));
    work.reduced = new_array(shaping->capacity, 2 * link->antennas * sizeof(float));
    time_rounds(modulate_and_reduce, &work, (double)shaping->length);
    free(shaping->symbols);
    free(shaping->samples);
    free(work.reduced);
    pskh_peak_reducer_destroy(work.reducer);
    close_link(&shaping->link);
}

typedef struct noise_work {
    random_stream stream;
    uint64_t drawn;
    size_t length;
    float *values;
} noise_work;

enum {
    NOISE_CALLS = 16 /* between two readings of the clock */
};

static void draw_noise(void *context)
{
    noise_work *work = context;
    for (int call = 0; call < NOISE_CALLS; call++, work->drawn += work->length)
        kernels()->random->gaussian(work->values, NULL, work->length, 1, &work->stream, work->drawn);
}

void time_noise(void)
{
    noise_work work = {.stream = random_open(1, RANDOM_NOISE, 0), .length = count_option("length")};
    work.values = new_array(work.length, sizeof *work.values);
    time_rounds(draw_noise, &work, (double)(NOISE_CALLS * work.length));
    free(work.values);
}
