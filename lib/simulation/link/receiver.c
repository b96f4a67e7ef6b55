#include "simulation/link/receiver.h"

#include "core/memory.h"
#include "simulation/link/csi.h"
#include "simulation/link/front_end.h"

#include <stdlib.h>
#include <string.h>

struct link_receiver {
    front_end *front_end; /* NULL if the transport gives observations */
    link_csi *csi;
    pskh_detector *detector;
    uint32_t rx;
    uint32_t vectors_per_observation;
    size_t matrix_bytes;
    float *matrix; /* the H that the detector has */
    size_t capacity;
    uint32_t *decisions;
};

pskh_status receiver_create(link_receiver **receiver, const link_settings *settings,
                            const signal_format *format, const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*receiver, 1));
    link_receiver *made = *receiver;
    made->rx = pskh_channel_rx(truth);
    if (format->waveform) {
        TRY(front_end_create(&made->front_end, settings->modulator, made->rx, format));
        format = front_end_format(made->front_end);
    }
    made->vectors_per_observation = format->period;
    TRY(csi_create(&made->csi, settings, format, truth, n0));

    TRY(pskh_detector_clone(&made->detector, settings->detector));
    made->capacity = format->capacity / format->period + pskh_detector_delay(made->detector) + 1;
    TRY(ALLOCATE(made->decisions, made->capacity));
    const size_t matrix_values = 2 * (size_t)made->rx * pskh_channel_tx(truth);
    made->matrix_bytes = matrix_values * sizeof(float);
    TRY(ALLOCATE(made->matrix, matrix_values));
    /* A detector allocates for its first H, which a frame must not do. */
    return pskh_detector_set_channel(made->detector, made->matrix, made->rx);
}

void receiver_destroy(link_receiver *receiver)
{
    if (!receiver)
        return;
    front_end_destroy(receiver->front_end);
    csi_destroy(receiver->csi);
    pskh_detector_destroy(receiver->detector);
    free(receiver->matrix);
    free(receiver->decisions);
    free(receiver);
}

void receiver_start(link_receiver *receiver)
{
    csi_start(receiver->csi);
}

/* A detector has work to do for a new H, so it is spared one that it has. */
static pskh_status tell_detector(link_receiver *receiver, const float *matrix)
{
    if (memcmp((const void *)receiver->matrix, (const void *)matrix, receiver->matrix_bytes) == 0)
        return PSKH_OK;
    memcpy(receiver->matrix, matrix, receiver->matrix_bytes);
    return pskh_detector_set_channel(receiver->detector, matrix, receiver->rx);
}

static pskh_status detect(link_receiver *receiver, const signal_chunk *observed, decision_chunk *decisions)
{
    const size_t width = 2 * (size_t)receiver->rx * receiver->vectors_per_observation;
    const size_t count = observed->count / receiver->vectors_per_observation;
    size_t decided = 0;
    size_t written = 0;
    for (size_t done = 0; done < count;) {
        size_t steady = count - done;
        if (!observed->matrices)
            TRY(tell_detector(receiver, csi_next(receiver->csi, &steady)));
        TRY(pskh_detector_process_varying(receiver->detector, observed->vectors + done * width, steady,
                                          observed->matrices, receiver->rx, receiver->decisions + decided,
                                          receiver->capacity - decided, &written));
        decided += written;
        done += steady;
    }
    if (observed->place->last) {
        TRY(pskh_detector_flush(receiver->detector, receiver->decisions + decided,
                                receiver->capacity - decided, &written));
        decided += written;
    }
    *decisions = (decision_chunk){receiver->decisions, decided};
    return PSKH_OK;
}

pskh_status receiver_process(link_receiver *receiver, const signal_chunk *received, decision_chunk *decisions)
{
    signal_chunk demodulated;
    const signal_chunk *observed = received;
    if (receiver->front_end) {
        TRY(front_end_process(receiver->front_end, received, &demodulated));
        observed = &demodulated;
    }
    *decisions = (decision_chunk){0};
    return observed->place->pilots ? csi_train(receiver->csi, observed)
                                   : detect(receiver, observed, decisions);
}
