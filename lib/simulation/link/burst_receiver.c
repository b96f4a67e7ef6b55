#include "simulation/link/burst_receiver.h"

#include "modulator/model.h"
#include "receiver/block_receiver.h"
#include "receiver/equalizer/window.h"
#include "simulation/link/back_end.h"
#include "simulation/link/burst_csi.h"

struct burst_receiver {
    const link_settings *settings;
    const signal_model *model;
    size_t length; /* the symbols of a burst */
    burst_csi *csi;
    equalizer_window *window;
    bool has_channel; /* whether the window has this frame's */
    float *observations;
    float matrix[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];

    block_receiver *decoder; /* with a code */

    back_end *detector; /* without */
    float *priors;      /* of the preamble and the pilots, or NULL */
    uint32_t *payload;
};

static pskh_status create_decoder(burst_receiver *self)
{
    const link_settings *settings = self->settings;
    const double distortion = burst_csi_distortion(self->csi) / signal_model_vectors(self->model);
    block_settings parts = link_block_settings(settings, settings->constellation->antennas, 1, distortion);
    parts.layout = burst_csi_layout(self->csi);
    parts.burst_length = self->length;
    return block_receiver_create(PART(self, decoder), &parts);
}

static pskh_status create_detector(burst_receiver *self, size_t observations)
{
    const pskh_constellation *constellation = self->settings->constellation;
    const uint32_t *layout = burst_csi_layout(self->csi);
    if (layout) {
        TRY(ALLOCATE_PART(self, payload, self->settings->frame_length));
        TRY(ALLOCATE_PART(self, priors, self->length * constellation->bits));
        layout_priors(self->priors, layout, self->length, constellation);
    }
    return detecting_back_end_create(PART(self, detector), self->settings,
                                     &(signal_format){.period = 1, .capacity = observations},
                                     constellation->antennas);
}

pskh_status burst_receiver_create(burst_receiver **receiver, const link_settings *settings,
                                  const signal_format *format, const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*receiver, 1));
    burst_receiver *self = *receiver;
    self->settings = settings;
    self->model = modulator_model(settings->modulator);
    self->length = link_burst_length(settings);
    TRY(burst_csi_create(PART(self, csi), settings, format, truth, n0));
    const size_t observations = self->length + pskh_modulator_overhead(settings->modulator);
    const size_t hold = burst_csi_hold(self->csi);
    TRY(equalizer_window_create(PART(self, window), settings->modulator, pskh_channel_rx(truth),
                                burst_csi_max_delay(self->csi),
                                hold > 0 ? size_min(hold + self->model->lead, observations) : observations));
    TRY(ALLOCATE_PART(self, observations,
                      window_next_count(self->window, 0, (int64_t)observations, 0) *
                          signal_model_vectors(self->model) * model_dimensions(self->model)));
    return settings->code ? create_decoder(self) : create_detector(self, observations);
}

static pskh_status equalize(void *context, const float *priors)
{
    burst_receiver *self = context;
    const received_burst burst = {burst_csi_samples(self->csi), (int64_t)self->length, priors,
                                  priors ? self->length : 0};
    const int64_t end = (int64_t)self->length + self->model->tail;
    const uint32_t hold = burst_csi_hold(self->csi);
    for (int64_t first = -(int64_t)self->model->lead; first < end;) {
        const size_t count = window_next_count(self->window, first, end, hold);
        if (hold > 0 || !self->has_channel) {
            double n0 = 0;
            const path_set *paths = burst_csi_paths(self->csi, first + (int64_t)count / 2, &n0);
            window_set_paths(self->window, paths, n0, burst_csi_distortion(self->csi));
            self->has_channel = true;
        }
        window_equalize(self->window, &burst, first, count, self->observations, self->matrix);
        TRY(self->decoder
                ? block_receiver_take(self->decoder, self->observations, count, self->matrix)
                : self->detector->take(self->detector, self->observations, count, self->matrix, false));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

static pskh_status decode(burst_receiver *self, decision_chunk *decisions)
{
    double n0 = 0;
    const block_observer observer = {equalize, self, paths_disperse(burst_csi_paths(self->csi, 0, &n0))};
    received_block block;
    TRY(block_receiver_decode(self->decoder, &observer, &block));
    *decisions = (decision_chunk){block.symbols, self->settings->frame_length, .bits = block.bits};
    return PSKH_OK;
}

static pskh_status detect(burst_receiver *self, decision_chunk *decisions)
{
    TRY(equalize(self, self->priors));
    TRY(self->detector->give(self->detector, true, decisions));
    const uint32_t *layout = burst_csi_layout(self->csi);
    if (!layout)
        return PSKH_OK;
    size_t count = 0;
    for (size_t k = 0; k < self->length; k++)
        if (layout[k] == PSKH_PAYLOAD)
            self->payload[count++] = decisions->symbols[k];
    *decisions = (decision_chunk){self->payload, count, .bits = NULL};
    return PSKH_OK;
}

pskh_status burst_receiver_process(burst_receiver *receiver, const signal_chunk *received,
                                   decision_chunk *decisions)
{
    *decisions = (decision_chunk){0};
    TRY(burst_csi_take(receiver->csi, received));
    if (!received->place->last || received->place->pilots)
        return PSKH_OK;
    decisions->missed = burst_csi_samples(receiver->csi).count == 0;
    if (decisions->missed)
        return PSKH_OK;
    receiver->has_channel = false;
    return receiver->decoder ? decode(receiver, decisions) : detect(receiver, decisions);
}
