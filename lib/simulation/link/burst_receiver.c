#include "simulation/link/burst_receiver.h"

#include "modulator/model.h"
#include "receiver/equalizer/window.h"
#include "simulation/link/back_end.h"
#include "simulation/link/burst_csi.h"

struct burst_receiver {
    const link_settings *settings;
    const signal_model *model;
    size_t length; /* the symbols of a burst */
    burst_csi *csi;
    burst_traits traits;
    sample_view samples;
    equalizer_window *window;
    bool has_channel; /* whether the window has this frame's */
    float *priors;    /* without a code: of the preamble and the pilots, or NULL */
    float *observations;
    float matrix[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    back_end *back_end;
};

pskh_status burst_receiver_create(burst_receiver **receiver, const link_settings *settings,
                                  const signal_format *format, const pskh_channel *truth, double n0)
{
    TRY(ALLOCATE(*receiver, 1));
    burst_receiver *self = *receiver;
    self->settings = settings;
    self->model = modulator_model(settings->modulator);
    self->length = link_burst_length(settings);
    TRY(burst_csi_create(PART(self, csi), settings, format, truth, n0, &self->traits));
    const size_t observations = self->length + pskh_modulator_overhead(settings->modulator);
    const size_t hold = self->traits.hold;
    TRY(equalizer_window_create(PART(self, window), settings->modulator, pskh_channel_rx(truth),
                                self->traits.max_delay,
                                hold > 0 ? size_min(hold + self->model->lead, observations) : observations));
    TRY(ALLOCATE_PART(self, observations,
                      window_next_count(self->window, 0, (int64_t)observations, 0) *
                          signal_model_vectors(self->model) * model_dimensions(self->model)));
    if (self->traits.layout && !settings->code) {
        TRY(ALLOCATE_PART(self, priors, self->length * settings->constellation->bits));
        layout_priors(self->priors, self->traits.layout, self->length, settings->constellation);
    }
    const back_end_input equalized = {
        .rx = settings->constellation->antennas,
        .vectors = signal_model_vectors(self->model),
        .capacity = observations,
        .n0 = 1,
        .distortion = self->traits.distortion,
        .layout = self->traits.layout,
    };
    return back_end_create(PART(self, back_end), settings, &equalized);
}

static pskh_status equalize(void *context, const float *priors)
{
    burst_receiver *self = context;
    const received_burst burst = {self->samples, (int64_t)self->length, priors, priors ? self->length : 0};
    const int64_t end = (int64_t)self->length + self->model->tail;
    for (int64_t first = -(int64_t)self->model->lead; first < end;) {
        const size_t count = window_next_count(self->window, first, end, self->traits.hold);
        if (self->traits.hold > 0 || !self->has_channel) {
            double n0 = 0;
            const path_set *paths = burst_csi_paths(self->csi, first + (int64_t)count / 2, &n0);
            window_set_paths(self->window, paths, n0, self->traits.distortion);
            self->has_channel = true;
        }
        window_equalize(self->window, &burst, first, count, self->observations, self->matrix);
        TRY(back_end_take(self->back_end, self->observations, count, self->matrix, false));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

pskh_status burst_receiver_process(burst_receiver *self, const signal_chunk *received,
                                   decision_chunk *decisions)
{
    TRY(burst_csi_take(self->csi, received, &self->samples));
    if (!received->place->last || received->place->pilots)
        return PSKH_OK;
    decisions->missed = self->samples.count == 0;
    if (decisions->missed)
        return PSKH_OK;
    self->has_channel = false;
    if (!self->settings->code) {
        TRY(equalize(self, self->priors));
        return back_end_give(self->back_end, NULL, true, decisions);
    }
    double n0 = 0;
    const block_observer observer = {equalize, self, paths_disperse(burst_csi_paths(self->csi, 0, &n0))};
    return back_end_give(self->back_end, &observer, true, decisions);
}
