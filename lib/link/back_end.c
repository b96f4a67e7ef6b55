#include "link/back_end.h"

#include "core/matrix.h"
#include "detector/soft/demapper.h"
#include "modulator/modulator.h"
#include "receiver/distortion.h"
#include "receiver/layout.h"

#include <math.h>
#include <string.h>

enum {
    WHITENED_AT_ONCE = 64,   /* observations */
    MOST_TAILED_ANTENNAS = 5 /* with more, the tails below change an LLR of 10 by a few percent */
};

/* Below this share of N0, the model's error changes no LLR that matters. */
static const double negligible_share = 0.01;

/* With one antenna or points off the sphere, distortion comes from rare peaks, and so has heavy tails. Where
 * it makes the share s of all noise, an LLR L becomes c·ln(1 + |L|/c) with c = tail_scale·(tx/s)², as for
 * Student's distribution. The scale is fitted to 64-QAM and 256-QAM behind a peak reducer. */
static const double tail_scale = 1.2;

struct back_end {
    uint32_t rx;
    uint32_t tx;
    uint32_t vectors; /* in an observation */
    uint32_t bits;    /* in a label */
    uint32_t layers;

    pskh_detector *detector;
    float *matrix; /* the H that it has */
    size_t capacity;
    size_t decided;
    uint32_t *symbols;

    pskh_demapper *demapper;
    bool has_demapped; /* the observations that it has */
    size_t length;
    float *llrs;            /* [length][bit] */
    double model_error;     /* for each antenna */
    double peak_distortion; /* the link's own, if it has heavy tails */
    double peak_share;      /* s, summed over the observations that it has */
    size_t taken;

    distortion_whitener whitener;
    float *whitened;          /* [WHITENED_AT_ONCE] observations */
    float *whitened_matrices; /* and, if the channel varies, their H */
    double *whitened_n0;      /* and their N0 */
};

static void lay_out(void *handle, arena *storage)
{
    back_end *self = handle;
    PLACE(storage, self->matrix, 2 * (size_t)self->rx * self->tx);
    PLACE(storage, self->symbols, self->capacity * self->layers);
    PLACE(storage, self->llrs, self->length * self->bits);
    whitener_place(&self->whitener, storage, self->rx, self->tx);
    PLACE(storage, self->whitened, 2 * (size_t)WHITENED_AT_ONCE * self->vectors * self->rx);
    PLACE(storage, self->whitened_matrices, 2 * (size_t)WHITENED_AT_ONCE * self->rx * self->tx);
    PLACE(storage, self->whitened_n0, WHITENED_AT_ONCE);
}

/* Both allocate for their first H, which a frame must not do. */
pskh_status back_end_create(back_end **created, const link_settings *link, const receiver_plan *plan,
                            size_t capacity)
{
    SCOPED pskh_detector *detector = NULL;
    TRY(link_detector(&detector, link));
    back_end shape = {.rx = plan->equalizes ? link->constellation->antennas : plan->rx,
                      .tx = link->constellation->antennas,
                      .vectors = pskh_modulator_vectors_per_observation(link->modulator),
                      .bits = link->constellation->bits,
                      .layers = link->constellation->layer_count,
                      .capacity = plan->is_coded ? 0 : capacity + pskh_detector_delay(detector) + 1,
                      .length = plan->is_coded ? plan_burst_length(plan, link) : 0};
    TRY(arena_create(created, &shape, sizeof shape, lay_out, "the receiver"));
    back_end *self = *created;
    if (!plan->is_coded) {
        HAND_OVER(*PART(self, detector), detector);
        return pskh_detector_set_channel(self->detector, self->matrix, self->rx);
    }
    self->model_error =
        scheme_model_error(modulator_scheme(link->modulator), modulator_model(link->modulator)) / self->tx;
    const bool has_tails =
        self->tx == 1 || (!link->constellation->on_sphere && self->tx <= MOST_TAILED_ANTENNAS);
    self->peak_distortion = has_tails ? link->effect.distortion : 0;
    TRY(demapper_create_for_frames(PART(self, demapper), detector, modulator_model(link->modulator),
                                   self->length, plan->rx < self->tx));
    self->demapper->soft.saturates = pskh_code_base_graph(link->code) != 0;
    TRY(pskh_demapper_set_extrinsic(self->demapper, 1));
    TRY(pskh_demapper_set_max_log(self->demapper, link->max_log));
    return pskh_demapper_set_channel(self->demapper, self->matrix, self->rx);
}

static pskh_status hold_channel(back_end *self, const float *matrix, double n0)
{
    if (self->demapper) {
        TRY(pskh_demapper_set_n0(self->demapper, n0));
        return matrix ? pskh_demapper_set_channel(self->demapper, matrix, self->rx) : PSKH_OK;
    }
    /* A detector has work to do for a new H, so it is spared one that it has. */
    const size_t bytes = 2 * sizeof(float) * self->rx * self->tx;
    if (!matrix)
        self->matrix[0] = NAN; /* which equals no later H */
    else if (memcmp((const void *)self->matrix, (const void *)matrix, bytes) != 0)
        return pskh_detector_set_channel(self->detector, memcpy(self->matrix, matrix, bytes), self->rx);
    return PSKH_OK;
}

/* `matrices` and `n0` have an entry for each observation, or are NULL for what is held. */
static pskh_status pass_on(back_end *self, const float *observations, size_t count, const float *matrices,
                           const double *n0)
{
    size_t written = 0;
    if (self->demapper)
        return pskh_demapper_process_varying(self->demapper, observations, count, matrices, self->rx, n0,
                                             NULL, 0, NULL, 0, &written);
    TRY(pskh_detector_process_varying(self->detector, observations, count, matrices, self->rx,
                                      self->symbols + self->decided * self->layers,
                                      self->capacity - self->decided, &written));
    self->decided += written;
    return PSKH_OK;
}

static void whiten(const back_end *self, const float *observations, size_t first, size_t count)
{
    const size_t offset = 2 * first * self->vectors * self->rx;
    kernels()->signal->mix_rows(self->whitened + offset, observations + offset, count * self->vectors,
                                self->whitener.filter, self->rx, self->rx);
}

static pskh_status whiten_varying(back_end *self, const float *observations, size_t count,
                                  const float *matrices, double n0, double distortion)
{
    const size_t size = 2 * (size_t)self->rx * self->tx;
    for (size_t k = 0; k < count; k++) {
        self->whitened_n0[k] = whitener_design(&self->whitener, matrices + k * size, n0, distortion);
        memcpy(self->whitened_matrices + k * size, self->whitener.matrix, size * sizeof(float));
        whiten(self, observations, k, 1);
    }
    return pass_on(self, self->whitened, count, self->whitened_matrices, self->whitened_n0);
}

/* Gives the white noise that a demapper is told, and keeps count of s. */
static double weigh_noise(back_end *self, const channel_state *state, size_t count)
{
    const double gain =
        energy_of_pairs(state->paths.matrices, (size_t)self->rx * self->tx) / (self->rx * self->vectors);
    const double n0 = state->n0 + state->error, unmodeled = self->model_error * gain;
    const double peaks = self->peak_distortion * gain;
    self->peak_share += peaks > 0 ? (double)count * fmin(peaks / (n0 + state->distortion * gain), 1) : 0;
    self->taken += count;
    return unmodeled > negligible_share * n0 ? n0 + unmodeled : n0;
}

pskh_status back_end_take(back_end *self, const float *observations, size_t count, const channel_state *state)
{
    if (self->has_demapped) {
        TRY(pskh_demapper_reset(self->demapper));
        self->peak_share = 0;
        self->taken = 0;
    }
    self->has_demapped = false;

    const float *matrices = state->paths.matrices;
    const double n0 = self->demapper ? weigh_noise(self, state, count) : state->n0 + state->error;
    /* A detector need not be told N0, and then cannot weigh the distortion against it. */
    double distortion = self->demapper || n0 > 0 ? state->distortion / self->vectors : 0;
    if (self->demapper && detector_uses_ep(&self->demapper->detector)) {
        self->demapper->distortion = distortion;
        distortion = 0;
    }
    if (state->varies || distortion == 0)
        TRY(hold_channel(self, state->varies ? NULL : matrices, n0));
    else
        TRY(hold_channel(self, self->whitener.matrix,
                         whitener_design(&self->whitener, matrices, n0, distortion)));
    if (distortion == 0)
        return pass_on(self, observations, count, state->varies ? matrices : NULL, NULL);
    for (size_t done = 0; done < count; done += WHITENED_AT_ONCE) {
        const size_t piece = size_min(count - done, WHITENED_AT_ONCE);
        const float *rows = observations + 2 * done * self->vectors * self->rx;
        if (state->varies) {
            TRY(whiten_varying(self, rows, piece, matrices + 2 * done * self->rx * self->tx, n0, distortion));
        } else {
            whiten(self, rows, 0, piece);
            TRY(pass_on(self, self->whitened, piece, NULL, NULL));
        }
    }
    return PSKH_OK;
}

pskh_status back_end_detect(back_end *self, const found_burst *burst, decisions *decided)
{
    size_t flushed = 0;
    if (burst->last)
        TRY(pskh_detector_flush(self->detector, self->symbols + self->decided * self->layers,
                                self->capacity - self->decided, &flushed));
    const burst_layout layout = {burst->layout.symbols, self->decided + flushed, self->layers};
    *decided = (decisions){self->symbols,
                           layout_gather(layout, self->symbols, self->layers * sizeof *self->symbols), false};
    self->decided = 0;
    return PSKH_OK;
}

const float *back_end_demap(back_end *self, const found_burst *burst, const float *priors)
{
    if (!self->has_demapped)
        demapper_observe_frame(self->demapper);
    self->has_demapped = true;
    demapper_demap_frame(self->demapper, priors, self->llrs);
    if (self->peak_share > 0) {
        const float inverse =
            (float)(pow(self->peak_share / (double)self->taken, 2) / (tail_scale * self->tx * self->tx));
        for (size_t i = 0; inverse > 0 && i < burst->layout.length * self->bits; i++)
            self->llrs[i] = copysignf(log1pf(fabsf(self->llrs[i]) * inverse) / inverse, self->llrs[i]);
    }
    layout_gather(burst->layout, self->llrs, self->bits * sizeof *self->llrs);
    return self->llrs;
}

bool back_end_can_guess(const back_end *self)
{
    return demapper_can_guess(self->demapper);
}

const float *back_end_guess(back_end *self, const found_burst *burst)
{
    self->has_demapped = true;
    demapper_guess_frame(self->demapper, self->llrs);
    layout_gather(burst->layout, self->llrs, self->bits * sizeof *self->llrs);
    return self->llrs;
}
