/* A detector alone: each frame is a new H, one call of process and one of flush. Frame f has channel number
 * f mod `channels`, so that short and long frames can meet the same channels. */
#include "tasks.h"

#include <stdlib.h>

typedef struct detection_work {
    bench_link link;
    size_t frames, length;
    size_t observations; /* in a frame */
    size_t frame_floats, matrix_floats;
    float *received, *matrices;
    uint32_t *sent, *decided;
} detection_work;

static void send_frames(detection_work *work)
{
    const bench_link *link = &work->link;
    const size_t channels = count_option("channels"), samples = work->frame_floats / (2 * link->antennas);
    const size_t observation_floats = work->frame_floats / work->observations;
    double n0 = 0;
    must(pskh_channel_ebn0_to_n0(link->channel, link->constellation, real_option("ebn0"), &n0));
    must(pskh_channel_set_n0(link->channel, n0));
    pskh_symbol_model *model = NULL;
    must(pskh_symbol_model_create(&model, link->modulator));
    float *clean = new_array(work->frame_floats, sizeof *clean);

    for (size_t frame = 0; frame < work->frames; frame++) {
        size_t early = 0, written = 0;
        must(pskh_symbol_model_process(model, work->sent + frame * work->length, work->length, clean,
                                       work->observations, &early));
        must(pskh_symbol_model_flush(model, clean + early * observation_floats, work->observations - early,
                                     &written));
        must(pskh_channel_set_frame(link->channel, frame % channels));
        must(pskh_channel_matrix(link->channel, work->matrices + frame * work->matrix_floats,
                                 work->matrix_floats / 2));
        must(pskh_channel_process(link->channel, clean, samples, work->received + frame * work->frame_floats,
                                  samples, &written));
    }
    free(clean);
    pskh_symbol_model_destroy(model);
}

static void detect_frames(void *context)
{
    const detection_work *work = context;
    pskh_detector *detector = work->link.detector;
    for (size_t frame = 0; frame < work->frames; frame++) {
        uint32_t *decided = work->decided + frame * work->length;
        size_t early = 0, late = 0;
        must(pskh_detector_set_channel(detector, work->matrices + frame * work->matrix_floats,
                                       work->link.antennas));
        must(pskh_detector_process(detector, work->received + frame * work->frame_floats, work->observations,
                                   decided, work->length, &early));
        must(pskh_detector_flush(detector, decided + early, work->length - early, &late));
    }
}

void time_detection(void)
{
    detection_work work = {
        .link = open_link(), .frames = count_option("frames"), .length = count_option("length")};
    const bench_link *link = &work.link;
    const size_t symbols = work.frames * work.length;
    work.observations = work.length + pskh_modulator_overhead(link->modulator);
    work.frame_floats =
        work.observations * pskh_modulator_vectors_per_observation(link->modulator) * 2 * link->antennas;
    work.matrix_floats = 2 * link->antennas * link->antennas;
    work.received = new_array(work.frames * work.frame_floats, sizeof(float));
    work.matrices = new_array(work.frames * work.matrix_floats, sizeof(float));
    work.sent = random_symbols(link, symbols);
    work.decided = new_array(symbols, sizeof *work.decided);
    send_frames(&work);

    time_rounds(detect_frames, &work, (double)symbols);
    report("branches", (double)pskh_detector_branches_per_symbol(link->detector));

    write_points(link);
    write_array("received", work.received, work.frames * work.frame_floats, sizeof(float));
    write_array("matrices", work.matrices, work.frames * work.matrix_floats, sizeof(float));
    write_array("sent", work.sent, symbols, sizeof *work.sent);
    write_array("ours", work.decided, symbols, sizeof *work.decided);
    free(work.received);
    free(work.matrices);
    free(work.sent);
    free(work.decided);
    close_link(&work.link);
}
