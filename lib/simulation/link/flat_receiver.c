#include "simulation/link/flat_receiver.h"

#include "core/memory.h"
#include "simulation/link/back_end.h"
#include "simulation/link/csi.h"
#include "simulation/link/front_end.h"

struct flat_receiver {
    front_end *front_end; /* NULL if the channel gives observations */
    link_csi *csi;
    back_end *back_end;
    back_end_input input;
};

pskh_status flat_receiver_create(flat_receiver **receiver, const link_settings *settings,
                                 signal_format format, const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*receiver, 1));
    flat_receiver *self = *receiver;
    if (format.waveform)
        TRY(front_end_create(PART(self, front_end), settings->modulator, pskh_channel_rx(truth), &format));
    double error = 0;
    TRY(csi_create(PART(self, csi), settings, &format, truth, n0, &error));
    self->input = (back_end_input){
        .rx = pskh_channel_rx(truth),
        .vectors = format.period,
        .capacity = format.capacity / format.period,
        .n0 = n0 + error,
        .distortion = distortion_per_antenna(&format, pskh_channel_tx(truth)),
    };
    return back_end_create(PART(self, back_end), settings, &self->input);
}

pskh_status flat_receiver_process(flat_receiver *self, signal_chunk *signal, decision_chunk *decisions)
{
    if (self->front_end)
        TRY(front_end_process(self->front_end, signal));
    TRY(csi_take(self->csi, signal));
    if (signal->place->pilots)
        return PSKH_OK;
    const size_t width = 2 * (size_t)self->input.rx * self->input.vectors;
    const size_t count = signal->count / self->input.vectors;
    for (size_t done = 0; done < count;) {
        size_t steady = count - done;
        const float *matrices = signal->matrices;
        if (!signal->matrices)
            TRY(csi_next(self->csi, &matrices, &steady));
        TRY(back_end_take(self->back_end, signal->vectors + done * width, steady, matrices,
                          signal->matrices != NULL));
        done += steady;
    }
    return back_end_give(self->back_end, NULL, signal->place->last, decisions);
}
