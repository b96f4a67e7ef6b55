/* The default receivers, on stored frames that a peer can read too. Each task reads the options that it
 * needs. */
#include "timing.h"

#include <pskh/pskh.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double ROLLOFF = 0.25;

enum {
    SAMPLES_PER_SYMBOL = 8,
    INTERPOLATION = 4,
};

static void must(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static int is_chosen(const char *option, const char *value)
{
    return strcmp(text_option(option), value) == 0;
}

/* The default detector, on square Rayleigh fading. */
typedef struct link_parts {
    pskh_constellation *points;
    pskh_modulator *modulator;
    pskh_detector *detector;
    pskh_channel *channel;
    uint32_t antennas;
} link_parts;

static link_parts open_link(void)
{
    link_parts link = {.antennas = (uint32_t)count_option("antennas")};
    const uint32_t points = (uint32_t)count_option("points"), layers = (uint32_t)count_option("layers");
    const uint32_t antennas = link.antennas / layers;
    pskh_constellation *layer = NULL;
    must(is_chosen("design", "catalog") ? pskh_constellation_create_catalog(&layer, antennas, points, 1)
         : is_chosen("design", "qam")   ? pskh_constellation_create_qam(&layer, antennas, points)
                                        : pskh_constellation_create_papsk(&layer, antennas, points));
    must(pskh_constellation_create_layered(&link.points, layer, layers));
    pskh_constellation_destroy(layer);
    pskh_modulator **modulator = &link.modulator;
    must(is_chosen("modulator", "rrc")
             ? pskh_modulator_create_rrc(modulator, link.points, ROLLOFF, SAMPLES_PER_SYMBOL)
         : is_chosen("modulator", "sinc2")
             ? pskh_modulator_create_sinc2(modulator, link.points, SAMPLES_PER_SYMBOL)
         : is_chosen("modulator", "t2")
             ? pskh_modulator_create_t2(modulator, link.points, ROLLOFF, SAMPLES_PER_SYMBOL)
             : pskh_modulator_create_si(modulator, link.points, ROLLOFF, INTERPOLATION, SAMPLES_PER_SYMBOL));
    const uint32_t rounds = (uint32_t)count_option("ep_rounds");
    must(rounds > 0 ? pskh_detector_create_ep(&link.detector, link.modulator, rounds)
                    : pskh_detector_create_default(&link.detector, link.modulator));
    must(pskh_channel_create_rayleigh(&link.channel, link.antennas, link.antennas, 1));
    return link;
}

static void close_link(link_parts *link)
{
    pskh_channel_destroy(link->channel);
    pskh_detector_destroy(link->detector);
    pskh_modulator_destroy(link->modulator);
    pskh_constellation_destroy(link->points);
}

/* Frames that each have an H of their own, as the files "sent", "matrices" and "received" hold them. */
typedef struct stored_frames {
    const link_parts *link;
    size_t count, length;
    size_t observations; /* in a frame */
    size_t frame_floats, matrix_floats, bits;
    float *received, *matrices;
    pskh_demapper *demapper;
    float *llrs;
    uint32_t *decided;
} stored_frames;

static stored_frames measure_frames(const link_parts *link)
{
    stored_frames frames = {.link = link, .count = count_option("frames"), .length = count_option("length")};
    frames.observations = frames.length + pskh_modulator_overhead(link->modulator);
    frames.frame_floats =
        frames.observations * pskh_modulator_vectors_per_observation(link->modulator) * 2 * link->antennas;
    frames.matrix_floats = 2 * link->antennas * link->antennas;
    frames.bits = pskh_constellation_bits(link->points);
    return frames;
}

static double noise_variance(const link_parts *link)
{
    double n0 = 0;
    must(pskh_channel_ebn0_to_n0(link->channel, link->points, real_option("ebn0"), &n0));
    return n0;
}

static void write_constellation(const pskh_constellation *points)
{
    const size_t count = pskh_constellation_points(points);
    const size_t values = 2 * count * pskh_constellation_antennas(points);
    double *coordinates = new_array(values, sizeof *coordinates);
    must(pskh_constellation_coordinates(points, coordinates, count));
    write_array("coordinates", coordinates, values, sizeof *coordinates);
    free(coordinates);
}

/* Turns the symbols in "sent" into the other files. */
static void send_frames(const link_parts *link)
{
    const stored_frames frames = measure_frames(link);
    const size_t vectors = frames.frame_floats / (2 * link->antennas);
    const size_t indices = frames.length * pskh_constellation_layers(link->points);
    uint32_t *sent = read_array("sent", frames.count * indices, sizeof *sent);
    float *clean = new_array(frames.frame_floats, sizeof *clean);
    float *received = new_array(frames.count * frames.frame_floats, sizeof *received);
    float *matrices = new_array(frames.count * frames.matrix_floats, sizeof *matrices);
    pskh_symbol_model *model = NULL;
    must(pskh_symbol_model_create(&model, link->modulator));
    must(pskh_channel_set_n0(link->channel, noise_variance(link)));
    for (size_t frame = 0; frame < frames.count; frame++) {
        size_t early = 0, written = 0;
        must(pskh_symbol_model_process(model, sent + frame * indices, frames.length, clean,
                                       frames.observations, &early));
        must(pskh_symbol_model_flush(model, clean + early * frames.frame_floats / frames.observations,
                                     frames.observations - early, &written));
        must(pskh_channel_set_frame(link->channel, frame));
        must(pskh_channel_matrix(link->channel, matrices + frame * frames.matrix_floats,
                                 frames.matrix_floats / 2));
        must(pskh_channel_process(link->channel, clean, vectors, received + frame * frames.frame_floats,
                                  vectors, &written));
    }
    write_array("received", received, frames.count * frames.frame_floats, sizeof *received);
    write_array("matrices", matrices, frames.count * frames.matrix_floats, sizeof *matrices);
    if (pskh_constellation_points(link->points) > 0)
        write_constellation(link->points);
    report("n0", noise_variance(link));
    pskh_symbol_model_destroy(model);
    free(matrices);
    free(received);
    free(clean);
    free(sent);
}

static void demap_frames(void *context)
{
    const stored_frames *frames = context;
    for (size_t frame = 0; frame < frames->count; frame++) {
        float *llrs = frames->llrs + frame * frames->length * frames->bits;
        size_t early = 0, late = 0;
        must(pskh_demapper_set_channel(frames->demapper, frames->matrices + frame * frames->matrix_floats,
                                       frames->link->antennas));
        must(pskh_demapper_process(frames->demapper, frames->received + frame * frames->frame_floats,
                                   frames->observations, NULL, 0, llrs, frames->length, &early));
        must(pskh_demapper_flush(frames->demapper, llrs + early * frames->bits, frames->length - early,
                                 &late));
    }
}

static void detect_frames(void *context)
{
    const stored_frames *frames = context;
    pskh_detector *detector = frames->link->detector;
    for (size_t frame = 0; frame < frames->count; frame++) {
        uint32_t *decided = frames->decided + frame * frames->length;
        size_t early = 0, late = 0;
        must(pskh_detector_set_channel(detector, frames->matrices + frame * frames->matrix_floats,
                                       frames->link->antennas));
        must(pskh_detector_process(detector, frames->received + frame * frames->frame_floats,
                                   frames->observations, decided, frames->length, &early));
        must(pskh_detector_flush(detector, decided + early, frames->length - early, &late));
    }
}

/* Leaves the file "llrs", or for hard decisions "ours". */
static void time_receiver(const link_parts *link, int soft)
{
    stored_frames frames = measure_frames(link);
    const size_t symbols = frames.count * frames.length;
    frames.received = read_array("received", frames.count * frames.frame_floats, sizeof(float));
    frames.matrices = read_array("matrices", frames.count * frames.matrix_floats, sizeof(float));
    frames.llrs = new_array(symbols * frames.bits, sizeof(float));
    frames.decided = new_array(symbols, sizeof(uint32_t));
    if (soft) {
        must(pskh_demapper_create(&frames.demapper, link->detector));
        must(pskh_demapper_set_n0(frames.demapper, noise_variance(link)));
        time_rounds(demap_frames, &frames, (double)symbols);
        write_array("llrs", frames.llrs, symbols * frames.bits, sizeof(float));
    } else {
        time_rounds(detect_frames, &frames, (double)symbols);
        write_array("ours", frames.decided, symbols, sizeof(uint32_t));
    }
    pskh_demapper_destroy(frames.demapper);
    free(frames.decided);
    free(frames.llrs);
    free(frames.matrices);
    free(frames.received);
}

static void time_simulation(const link_parts *link)
{
    if (real_option("doppler") > 0)
        must(pskh_channel_set_doppler(link->channel, real_option("doppler")));
    pskh_simulation *simulation = NULL;
    must(pskh_simulation_create(&simulation, link->modulator, link->channel, link->detector));
    must(pskh_simulation_set_threads(simulation, 1));
    must(pskh_simulation_set_frame_length(simulation, (uint32_t)count_option("length")));
    pskh_error_rates rates = {.size = sizeof rates};
    for (size_t round = count_option("rounds"); round > 0; round--) {
        const double start = cpu_seconds();
        must(pskh_simulation_run_frames(simulation, real_option("ebn0"), 0, count_option("frames"), &rates));
        report("rate", (double)rates.symbols / (cpu_seconds() - start));
    }
    pskh_simulation_destroy(simulation);
}

int main(int count, char **arguments)
{
    keep_options(arguments);
    const char *task = count > 1 ? arguments[1] : "";
    link_parts link = open_link();
    if (strcmp(task, "send") == 0)
        send_frames(&link);
    else if (strcmp(task, "simulate") == 0)
        time_simulation(&link);
    else
        time_receiver(&link, strcmp(task, "demap") == 0);
    close_link(&link);
}
