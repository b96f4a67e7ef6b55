/* A detector, for a link without a code. */
#include "core/memory.h"
#include "simulation/link/back_end.h"

#include <string.h>

typedef struct detecting_back_end {
    back_end base;
    pskh_detector *detector;
    uint32_t rx;
    size_t matrix_bytes;
    float *matrix; /* the H that the detector has */
    size_t capacity;
    size_t decided;
    uint32_t *decisions;
} detecting_back_end;

/* A detector has work to do for a new H, so it is spared one that it has. */
static pskh_status tell_detector(detecting_back_end *self, const float *matrix)
{
    if (memcmp((const void *)self->matrix, (const void *)matrix, self->matrix_bytes) == 0)
        return PSKH_OK;
    memcpy(self->matrix, matrix, self->matrix_bytes);
    return pskh_detector_set_channel(self->detector, matrix, self->rx);
}

static pskh_status take(back_end *base, const float *observations, size_t count, const float *matrices,
                        bool varying)
{
    detecting_back_end *self = (detecting_back_end *)base;
    size_t written = 0;
    if (!varying)
        TRY(tell_detector(self, matrices));
    TRY(pskh_detector_process_varying(self->detector, observations, count, varying ? matrices : NULL,
                                      self->rx, self->decisions + self->decided,
                                      self->capacity - self->decided, &written));
    self->decided += written;
    return PSKH_OK;
}

static pskh_status give(back_end *base, bool last, decision_chunk *decisions)
{
    detecting_back_end *self = (detecting_back_end *)base;
    size_t flushed = 0;
    if (last)
        TRY(pskh_detector_flush(self->detector, self->decisions + self->decided,
                                self->capacity - self->decided, &flushed));
    *decisions = (decision_chunk){self->decisions, self->decided + flushed, .bits = NULL};
    self->decided = 0;
    return PSKH_OK;
}

pskh_status detecting_back_end_create(back_end **created, const link_settings *settings,
                                      const signal_format *observations, uint32_t rx)
{
    detecting_back_end *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->base = (back_end){take, give};
    *created = &self->base;
    self->rx = rx;
    TRY(pskh_detector_clone(PART(self, detector), settings->detector));
    self->capacity = observations->capacity / observations->period + pskh_detector_delay(self->detector) + 1;
    TRY(ALLOCATE_PART(self, decisions, self->capacity));
    const size_t matrix_values = 2 * (size_t)self->rx * pskh_channel_tx(settings->channel);
    self->matrix_bytes = matrix_values * sizeof(float);
    TRY(ALLOCATE_PART(self, matrix, matrix_values));
    /* A detector allocates for its first H, which a frame must not do. */
    return pskh_detector_set_channel(self->detector, self->matrix, self->rx);
}
