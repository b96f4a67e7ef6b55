/* The LDPC code. Blocks go as BPSK over AWGN, and are kept in files for the peers. */
#include "tasks.h"

#include "coding/nr_ldpc/ldpc.h"
#include "core/random.h"

#include <math.h>
#include <stdlib.h>

typedef struct coding_work {
    pskh_code *code;
    size_t k, n, blocks;
    uint8_t *bits, *words;
    float *llrs;
} coding_work;

static coding_work open_work(void)
{
    coding_work work = {.k = count_option("k"), .n = count_option("n"), .blocks = count_option("blocks")};
    must(pskh_code_create_nr_ldpc(&work.code, (uint32_t)work.k, (uint32_t)work.n));
    work.bits = new_array(work.blocks * work.k, 1);
    return work;
}

static void close_work(const coding_work *work)
{
    pskh_code_destroy(work->code);
    free(work->bits);
    free(work->words);
    free(work->llrs);
}

static void encode_blocks(void *context)
{
    const coding_work *work = context;
    must(pskh_code_encode(work->code, work->bits, work->blocks, work->words, work->blocks));
}

static void decode_blocks(void *context)
{
    const coding_work *work = context;
    must(pskh_code_decode(work->code, work->llrs, work->blocks, work->bits, NULL, NULL, work->blocks));
}

/* The check and the bit of each one in the parity-check matrix. */
static void write_matrix(const coding_work *work)
{
    ldpc_layout layout;
    must(ldpc_layout_find(&layout, (uint32_t)work->k, (uint32_t)work->n, 0));
    const ldpc_graph *graph = &layout.graph;
    const uint32_t lifting = graph->lifting;
    uint32_t *ones = new_array(2 * (size_t)graph->first_edge[graph->layers] * lifting, sizeof *ones),
             *next = ones;
    for (uint32_t layer = 0; layer < graph->layers; layer++)
        for (size_t e = graph->first_edge[layer]; e < graph->first_edge[layer + 1]; e++)
            for (uint32_t i = 0; i < lifting; i++) {
                *next++ = layer * lifting + i;
                *next++ = graph->edges[e].column * lifting + (i + graph->edges[e].shift) % lifting;
            }
    write_array("ones", ones, (size_t)(next - ones), sizeof *ones);
    report("ones", (double)(next - ones) / 2);
    report("checks", graph->layers * lifting);
    free(ones);
}

/* Ends a block with CRC24B of TS 38.212, section 5.1, by which a peer may stop early. */
static void add_checksum(uint8_t *bits, size_t k)
{
    uint32_t rest = 0;
    for (size_t i = 0; i < k - 24; i++)
        rest = (rest << 1) ^ ((rest >> 23 & 1) != bits[i] ? 0x800063 : 0);
    for (size_t i = 0; i < 24; i++)
        bits[k - 1 - i] = rest >> i & 1;
}

void time_encoding(void)
{
    coding_work work = open_work();
    work.words = new_array(work.blocks * work.n, 1);
    work.llrs = new_array(work.blocks * work.n, sizeof(float));
    random_stream stream = random_open(1, RANDOM_ANALYSIS, 0);
    for (size_t i = 0; i < work.blocks * work.k; i++)
        work.bits[i] = random_word(&stream) & 1;
    for (size_t block = 0; block < work.blocks; block++)
        add_checksum(work.bits + block * work.k, work.k);
    time_rounds(encode_blocks, &work, (double)(work.blocks * work.k));

    const double mean = 4 * pow(10, real_option("ebn0") / 10) * (double)work.k / (double)work.n;
    for (size_t i = 0; i < work.blocks * work.n; i++)
        work.llrs[i] = (float)((work.words[i] ? -mean : mean) + sqrt(2 * mean) * random_normal(&stream));
    write_array("sent", work.bits, work.blocks * work.k, 1);
    write_array("words", work.words, work.blocks * work.n, 1);
    report("graph", pskh_code_base_graph(work.code));
    write_array("llrs", work.llrs, work.blocks * work.n, sizeof(float));
    write_matrix(&work);
    close_work(&work);
}

void time_decoding(void)
{
    coding_work work = open_work();
    work.llrs = read_array("llrs", work.blocks * work.n, sizeof(float));
    must(pskh_code_set_iterations(work.code, (uint32_t)count_option("iterations")));
    time_rounds(decode_blocks, &work, (double)(work.blocks * work.k));
    write_array("ours", work.bits, work.blocks * work.k, 1);
    close_work(&work);
}

/* Blocks of 1000 symbols with 4 information bits each, and a new H every 10 symbols. */
void time_coded_simulation(void)
{
    bench_link link = open_link();
    pskh_code *code = NULL;
    pskh_simulation *simulation = NULL;
    must(pskh_code_create_nr_ldpc(&code, 4000, 1000 * pskh_constellation_bits(link.constellation)));
    must(pskh_code_set_iterations(code, (uint32_t)count_option("iterations")));
    must(pskh_channel_set_hold(link.channel, 10));
    must(pskh_simulation_create(&simulation, link.modulator, link.channel, link.detector));
    must(pskh_simulation_set_code(simulation, code, PSKH_INTERLEAVER_RANDOM,
                                  (uint32_t)count_option("demappings")));
    must(pskh_simulation_set_threads(simulation, 1));
    pskh_error_rates rates = {.size = sizeof rates};
    for (size_t round = count_option("rounds"); round > 0; round--) {
        const double start = cpu_seconds();
        must(pskh_simulation_run_frames(simulation, real_option("ebn0"), 0, count_option("blocks"), &rates));
        report("rate", (double)rates.blocks / (cpu_seconds() - start));
    }
    report("bler", rates.bler);
    pskh_simulation_destroy(simulation);
    pskh_code_destroy(code);
    close_link(&link);
}

/* A user's loop over a link's two ends, or with own=0 the simulation of the same waveform. */
void time_link_ends(void)
{
    enum {
        K = 4000,
        ROOM = 16384,
        BLOCKS = 100,
    };
    static uint8_t bits[K];
    static float sent[6 * ROOM], received[6 * ROOM], matrix[18];
    bench_link parts = open_link();
    pskh_code *code = NULL;
    pskh_link *link = NULL;
    pskh_simulation *simulation = NULL;
    must(pskh_code_create_nr_ldpc(&code, K, 6000));
    must(pskh_link_create(&link, parts.modulator) || pskh_link_set_code(link, code));
    must(pskh_simulation_create_from_link(&simulation, link, parts.channel));
    must(pskh_simulation_set_threads(simulation, 1) || pskh_simulation_set_waveform(simulation, 1));
    const double ebn0_db = real_option("ebn0"), n0 = 3 * pskh_link_bit_energy(link) / pow(10, ebn0_db / 10);
    const pskh_channel_state state = {.size = sizeof state, .rx = 3, .matrices = matrix, .n0 = n0};
    must(pskh_channel_set_n0(parts.channel, n0));

    const double start = cpu_seconds();
    for (size_t block = 0, count = 0; count_option("own") && block < BLOCKS; block++) {
        must(pskh_channel_set_frame(parts.channel, block) || pskh_channel_matrix(parts.channel, matrix, 9));
        must(pskh_link_transmit(link, bits, K, sent, ROOM, &count));
        must(pskh_channel_process(parts.channel, sent, count, received, ROOM, &count));
        must(pskh_link_receive(link, received, count, &state, bits, K, &count, NULL, NULL));
    }
    pskh_error_rates rates = {.size = sizeof rates};
    must(pskh_simulation_run_frames(simulation, ebn0_db, 0, count_option("own") ? 0 : BLOCKS, &rates));
    report("rate", BLOCKS / (cpu_seconds() - start));
    pskh_simulation_destroy(simulation);
    pskh_link_destroy(link);
    pskh_code_destroy(code);
    close_link(&parts);
}
