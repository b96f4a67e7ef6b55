#include "simulation/link/back_end.h"

#include "core/memory.h"

#include <string.h>

struct back_end {
    back_end_input input;
    size_t frame_length;
    size_t matrix_size;      /* in floats */
    block_receiver *decoder; /* with a code */

    pskh_detector *detector; /* without */
    float *matrix;           /* the H that it has */
    size_t capacity;
    size_t decided;
    uint32_t *decisions;
};

pskh_status back_end_create(back_end **created, const link_settings *settings, const back_end_input *input)
{
    TRY(ALLOCATE(*created, 1));
    back_end *self = *created;
    self->input = *input;
    self->frame_length = settings->frame_length;
    self->matrix_size = 2 * (size_t)input->rx * settings->constellation->antennas;
    if (settings->code) {
        const block_settings block = {
            .modulator = settings->modulator,
            .detector = settings->detector,
            .code = settings->code,
            .interleaver = settings->interleaver,
            .demappings = settings->demap_iterations,
            .rx = input->rx,
            .n0 = input->n0,
            .distortion = input->distortion / input->vectors,
            .layout = input->layout,
            .burst_length = link_burst_length(settings),
        };
        return block_receiver_create(PART(self, decoder), &block);
    }
    TRY(pskh_detector_clone(PART(self, detector), settings->detector));
    self->capacity = input->capacity + pskh_detector_delay(self->detector) + 1;
    TRY(ALLOCATE_PART(self, decisions, self->capacity));
    TRY(ALLOCATE_PART(self, matrix, self->matrix_size));
    /* A detector allocates for its first H, which a frame must not do. */
    return pskh_detector_set_channel(self->detector, self->matrix, input->rx);
}

static pskh_status detect(back_end *self, const float *observations, size_t count, const float *matrices,
                          bool varying)
{
    /* A detector has work to do for a new H, so it is spared one that it has. */
    const size_t bytes = self->matrix_size * sizeof(float);
    if (!varying && memcmp((const void *)self->matrix, (const void *)matrices, bytes) != 0) {
        memcpy(self->matrix, matrices, bytes);
        TRY(pskh_detector_set_channel(self->detector, matrices, self->input.rx));
    }
    size_t written = 0;
    TRY(pskh_detector_process_varying(self->detector, observations, count, varying ? matrices : NULL,
                                      self->input.rx, self->decisions + self->decided,
                                      self->capacity - self->decided, &written));
    self->decided += written;
    return PSKH_OK;
}

pskh_status back_end_take(back_end *self, const float *observations, size_t count, const float *matrices,
                          bool varying)
{
    if (self->detector)
        return detect(self, observations, count, matrices, varying);
    const size_t width = 2 * (size_t)self->input.rx * self->input.vectors, step = varying ? 1 : count;
    for (size_t k = 0; k < count; k += step)
        TRY(block_receiver_take(self->decoder, observations + k * width, step,
                                matrices + k * self->matrix_size));
    return PSKH_OK;
}

/* Drops the decisions on the preamble and the pilots. */
static size_t keep_payload(const back_end *self)
{
    for (size_t k = 0, kept = 0; kept < self->frame_length; k++)
        if (self->input.layout[k] == PSKH_PAYLOAD)
            self->decisions[kept++] = self->decisions[k];
    return self->frame_length;
}

pskh_status back_end_give(back_end *self, const block_observer *observer, bool last,
                          decision_chunk *decisions)
{
    if (self->decoder) {
        received_block block = {0};
        if (last)
            TRY(block_receiver_decode(self->decoder, observer, &block));
        *decisions = (decision_chunk){block.symbols, last ? self->frame_length : 0, .bits = block.bits};
        return PSKH_OK;
    }
    size_t flushed = 0;
    if (last)
        TRY(pskh_detector_flush(self->detector, self->decisions + self->decided,
                                self->capacity - self->decided, &flushed));
    const size_t count = self->input.layout ? keep_payload(self) : self->decided + flushed;
    *decisions = (decision_chunk){self->decisions, count, .bits = NULL};
    self->decided = 0;
    return PSKH_OK;
}
