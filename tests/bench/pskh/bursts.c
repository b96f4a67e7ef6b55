/* The equaliser in a simulation, and the synchroniser's search. */
#include "tasks.h"

#include "core/memory.h"

#include <stdlib.h>

/* With `paths` of 1 the channel is flat. Otherwise its paths have equal powers, lie a symbol apart, and reach
 * `rx` antennas. */
void time_multipath_simulation(void)
{
    const double delays[] = {0, 1, 2}, powers_db[3] = {0};
    bench_link link = open_link();
    const size_t paths = size_min(count_option("paths"), 3);
    if (paths > 1) {
        pskh_channel_destroy(link.channel);
        must(pskh_channel_create_multipath(&link.channel, link.antennas, (uint32_t)count_option("rx"), delays,
                                           powers_db, (uint32_t)paths, 1));
    }
    pskh_simulation *simulation = NULL;
    must(pskh_simulation_create(&simulation, link.modulator, link.channel, link.detector));
    must(pskh_simulation_set_threads(simulation, 1));
    must(pskh_simulation_set_waveform(simulation, 1));
    must(pskh_simulation_set_frame_length(simulation, (uint32_t)count_option("length")));

    pskh_error_rates rates = {.size = sizeof rates};
    const double start = cpu_seconds();
    must(pskh_simulation_run_frames(simulation, real_option("ebn0"), 0, count_option("frames"), &rates));
    report("rate", (double)rates.symbols / (cpu_seconds() - start));
    pskh_simulation_destroy(simulation);
    close_link(&link);
}

typedef struct search_work {
    pskh_synchronizer *synchronizer;
    float *samples;
    size_t count, found;
} search_work;

static void search(void *context)
{
    search_work *work = context;
    pskh_burst burst = {.size = sizeof burst};
    size_t done = 0, consumed = 0;
    do {
        must(pskh_synchronizer_process(work->synchronizer, work->samples + 2 * done, work->count - done,
                                       &consumed, &burst));
        done += consumed;
        work->found += burst.count > 0;
    } while (burst.count > 0);
}

/* Puts one burst of random symbols into each of so many parts of the stream, each with offsets of its own. */
static void add_bursts(const search_work *work, const bench_link *link, const uint32_t *layout, size_t bursts)
{
    const size_t length = pskh_synchronizer_burst_length(work->synchronizer), part = work->count / bursts;
    uint32_t *symbols = random_symbols(link, length);
    for (size_t k = 0; k < length; k++)
        symbols[k] = layout[k] == PSKH_PAYLOAD ? symbols[k] : layout[k];
    float *sent = new_array(part, 2 * sizeof *sent), *received = new_array(part, 2 * sizeof *received);
    size_t head = 0, tail = 0;
    must(pskh_modulator_process(link->modulator, symbols, length, sent, part, &head));
    must(pskh_modulator_flush(link->modulator, sent + 2 * head, part - head, &tail));
    const size_t count = head + tail;

    pskh_channel *channel = NULL;
    const pskh_offsets offsets = {.size = sizeof offsets, .delay = 100, .carrier = 0.05, .random = 1};
    must(pskh_channel_create_awgn(&channel, 1, 2));
    must(pskh_channel_set_samples_per_symbol(channel, pskh_modulator_samples_per_symbol(link->modulator)));
    must(pskh_channel_set_offsets(channel, &offsets));
    for (size_t burst = 0; burst < bursts; burst++) {
        must(pskh_channel_set_frame(channel, burst));
        must(pskh_channel_process(channel, sent, count, received, part, &head));
        must(pskh_channel_flush(channel, received + 2 * head, part - head, &tail));
        for (size_t i = 0; i < 2 * (head + tail); i++)
            work->samples[2 * burst * part + i] += received[i];
    }
    pskh_channel_destroy(channel);
    free(symbols);
    free(sent);
    free(received);
}

/* Times the search in noise on one antenna, and then counts what it finds among bursts. */
void time_search(void)
{
    enum {
        PAYLOAD = 100,
        ROOM = 2048
    };
    bench_link link = open_link();
    const uint32_t preamble = (uint32_t)count_option("preamble");
    search_work work = {.count = count_option("length")};
    work.samples = new_array(work.count, 2 * sizeof(float));
    must(pskh_synchronizer_create(&work.synchronizer, link.modulator, 1, PAYLOAD, preamble, 0, 4));
    must(pskh_synchronizer_set_range(work.synchronizer, real_option("max_carrier"), 100));

    pskh_channel *noise = NULL;
    size_t written = 0;
    must(pskh_channel_create_awgn(&noise, 1, 1));
    must(pskh_channel_set_n0(noise, real_option("n0")));
    float *silence = new_array(work.count, 2 * sizeof(float));
    must(pskh_channel_process(noise, silence, work.count, work.samples, work.count, &written));
    write_array("noise", work.samples, work.count, 2 * sizeof(float));
    time_rounds(search, &work, (double)work.count);

    uint32_t layout[ROOM];
    must(pskh_synchronizer_layout(work.synchronizer, layout, ROOM));
    add_bursts(&work, &link, layout, count_option("bursts"));
    must(pskh_synchronizer_reset(work.synchronizer));
    work.found = 0;
    search(&work);
    report("found", (double)work.found);
    write_points(&link);
    write_array("sent", layout, preamble, sizeof *layout);
    write_array("bursts", work.samples, work.count, 2 * sizeof(float));
    pskh_channel_destroy(noise);
    pskh_synchronizer_destroy(work.synchronizer);
    free(silence);
    free(work.samples);
    close_link(&link);
}
