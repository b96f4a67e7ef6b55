#include "simulation/link/receiver.h"

#include "core/memory.h"
#include "simulation/link/back_end.h"
#include "simulation/link/burst_receiver.h"
#include "simulation/link/csi.h"
#include "simulation/link/front_end.h"

struct link_receiver {
    burst_receiver *whole; /* if it is not NULL, it does all */
    front_end *front_end;  /* NULL if the transport gives observations */
    link_csi *csi;
    back_end *back_end;
    uint32_t rx;
    uint32_t vectors_per_observation;
};

pskh_status receiver_create(link_receiver **receiver, const link_settings *settings,
                            const signal_format *format, const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*receiver, 1));
    link_receiver *made = *receiver;
    if (link_equalizes(settings))
        return burst_receiver_create(PART(made, whole), settings, format, truth, n0);
    made->rx = pskh_channel_rx(truth);
    if (format->waveform) {
        TRY(front_end_create(PART(made, front_end), settings->modulator, made->rx, format));
        format = front_end_format(made->front_end);
    }
    made->vectors_per_observation = format->period;
    TRY(csi_create(PART(made, csi), settings, format, truth, n0));
    return settings->code
               ? decoding_back_end_create(PART(made, back_end), settings, format, n0 + csi_error(made->csi))
               : detecting_back_end_create(PART(made, back_end), settings, format, made->rx);
}

void receiver_start(link_receiver *receiver)
{
    if (!receiver->whole)
        csi_start(receiver->csi);
}

static pskh_status decide(link_receiver *receiver, const signal_chunk *observed, decision_chunk *decisions)
{
    back_end *decider = receiver->back_end;
    const size_t width = 2 * (size_t)receiver->rx * receiver->vectors_per_observation;
    const size_t count = observed->count / receiver->vectors_per_observation;
    for (size_t done = 0; done < count;) {
        size_t steady = count - done;
        const float *matrices = observed->matrices;
        if (!observed->matrices)
            TRY(csi_next(receiver->csi, &matrices, &steady));
        TRY(decider->take(decider, observed->vectors + done * width, steady, matrices,
                          observed->matrices != NULL));
        done += steady;
    }
    return decider->give(decider, observed->place->last, decisions);
}

pskh_status receiver_process(link_receiver *receiver, const signal_chunk *received, decision_chunk *decisions)
{
    if (receiver->whole)
        return burst_receiver_process(receiver->whole, received, decisions);
    signal_chunk demodulated;
    const signal_chunk *observed = received;
    if (receiver->front_end) {
        TRY(front_end_process(receiver->front_end, received, &demodulated));
        observed = &demodulated;
    }
    *decisions = (decision_chunk){0};
    return observed->place->pilots ? csi_train(receiver->csi, observed)
                                   : decide(receiver, observed, decisions);
}
