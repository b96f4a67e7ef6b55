#include "link/csi.h"

#include "core/matrix.h"
#include "receiver/fading/residual.h"
#include "receiver/path_estimator.h"

#include <string.h>

struct link_csi {
    const link_settings *link;
    receiver_plan plan;
    path_fit *fit;   /* for pilots that have met paths, or NULL */
    float *matrices; /* a flat estimate, or what it was told times the transmitter's gains */
    channel_state state;

    /* For an H that changes with each symbol, ahead of the front end. */
    double pulse_spread; /* or 0 */
    float *last_matrix;
};

pskh_status csi_create(link_csi **csi, const link_settings *link, const receiver_plan *plan, bool is_filtered)
{
    TRY(ALLOCATE(*csi, 1));
    link_csi *self = *csi;
    TRY(clone_memory(PART(self, link), link));
    self->plan = *plan;
    if (link->estimator && plan->estimates && plan->equalizes)
        TRY(estimator_create_fit(PART(self, fit), link->estimator, plan->rx));
    if (is_filtered && plan->hold == 1 && !plan->estimates)
        TRY(pulse_spread(link->modulator, &self->pulse_spread));
    TRY(ALLOCATE_PART(self, last_matrix, 2 * (size_t)plan->rx * link->constellation->antennas));
    return ALLOCATE_PART(self, matrices,
                         2 * size_max(plan->paths, 1) * plan->rx * link->constellation->antennas);
}

/* A fit takes all that its paths leave for noise, so that includes the distortion. */
static void take_fitted(link_csi *self, const fitted_channel *fitted)
{
    self->state =
        (channel_state){fitted->paths, .n0 = fitted->n0, .error = fitted->n0 * fitted->error + fitted->stale,
                        .moves = fitted->moves, .is_new = true};
}

static pskh_status estimate_matrix(link_csi *self, const sample_view *pilots, const channel_teller *teller)
{
    const link_settings *link = self->link;
    const size_t rx = self->plan.rx, vectors = pskh_modulator_vectors_per_observation(link->modulator);
    const double entry_power = teller->entry_power > 0
                                   ? teller->entry_power
                                   : energy_of_pairs(pilots->rows, pilots->count * rx) /
                                         (double)(rx * pskh_estimator_pilots(link->estimator));
    /* To the pilots, the distortion that arrives with them is noise too. An estimate of N0 has it already. */
    const bool knows_n0 = teller->n0 > 0;
    const double noise = teller->n0 + link->effect.in_band_distortion / (double)vectors * entry_power;
    double estimated_n0 = 0, error = 0;
    TRY(pskh_estimator_estimate(link->estimator, pilots->rows, pilots->count / vectors, self->plan.rx,
                                knows_n0 ? noise : 0, self->matrices, rx * link->constellation->antennas,
                                &estimated_n0));
    TRY(pskh_estimator_mse(link->estimator, knows_n0 ? noise : estimated_n0, &error));
    self->state = (channel_state){.paths = {self->matrices, NULL, 1},
                                  .n0 = knows_n0 ? teller->n0 : estimated_n0,
                                  .error = error / (double)vectors,
                                  .distortion = knows_n0 ? link->effect.distortion + teller->distortion : 0,
                                  .is_new = true};
    return PSKH_OK;
}

static pskh_status estimate(link_csi *self, const sample_view *pilots, const channel_teller *teller)
{
    if (!self->fit)
        return estimate_matrix(self, pilots, teller);
    fitted_channel fitted = {0};
    fit_paths(self->fit, pilots, 0, 0, false, &fitted);
    fitted.moves = fit_shows_drift(self->fit);
    take_fitted(self, &fitted);
    return PSKH_OK;
}

static void take_told(link_csi *self, const path_set *paths, const channel_teller *teller)
{
    const transmit_effect *effect = &self->link->effect;
    self->state = (channel_state){*paths, .n0 = teller->n0,
                                  .distortion = told_distortion(self->link, paths, teller), .is_new = true};
    if (!effect->has_gains)
        return;
    apply_gains(self->matrices, paths, self->link, self->plan.rx);
    self->state.paths.matrices = self->matrices;
}

static pskh_status ask(link_csi *self, const channel_teller *teller, int64_t symbol, told_channel *told)
{
    teller->tell(teller->context, symbol, told);
    if (told->paths.count > 0)
        take_told(self, &told->paths, teller);
    return told->pilots.count > 0 ? estimate(self, &told->pilots, teller) : PSKH_OK;
}

pskh_status csi_learn(link_csi *self, const found_burst *burst, const channel_teller *teller,
                      bool *has_echoes)
{
    if (burst->synchronizer)
        take_fitted(self, synchronizer_channel(burst->synchronizer));
    else if (burst->pilots)
        TRY(estimate(self, &burst->signal, teller));
    else if (teller->tell && burst->first && (self->plan.equalizes || self->plan.hold == 0))
        TRY(ask(self, teller, 0, &(told_channel){0}));
    *has_echoes = self->plan.equalizes && paths_disperse(&self->state.paths);
    return PSKH_OK;
}

bool csi_has_seen_motion(const link_csi *self)
{
    return self->state.moves;
}

/* H changes within each pulse too, which the matrices do not show. That counts as noise. */
static void count_change(link_csi *self, bool is_first, size_t count)
{
    const size_t floats = 2 * (size_t)self->plan.rx * self->link->constellation->antennas;
    const float *matrix = self->state.paths.matrices, *before = is_first ? matrix : self->last_matrix;
    float change = 0;
    for (size_t k = 0; k < count; k++, before = matrix, matrix += floats)
        for (size_t i = 0; i < floats; i++)
            change += (matrix[i] - before[i]) * (matrix[i] - before[i]);
    memcpy(self->last_matrix, before, floats * sizeof *before);
    self->state.error = self->pulse_spread * 2 * change / (double)(count * floats);
}

pskh_status csi_next(link_csi *self, const channel_teller *teller, int64_t first, size_t *count,
                     channel_state *state)
{
    const int64_t hold = self->plan.hold;
    if (hold > 0) {
        /* The observations ahead of the first symbol's belong to the first step. */
        const int64_t end = hold == 1 ? first + 1 : (first > 0 ? first / hold + 1 : 1) * hold;
        const size_t steady = size_min(*count, (size_t)(end - first));
        told_channel told = {0};
        TRY(ask(self, teller, first + (int64_t)steady / 2, &told));
        /* Matrices go on together only as they are; gains need work for each. */
        self->state.varies = told.following > 0 && !self->link->effect.has_gains;
        *count = self->state.varies ? size_min(*count, told.following + 1) : steady;
        if (self->pulse_spread > 0)
            count_change(self, first <= 0, *count);
    }
    *state = self->state;
    self->state.is_new = false;
    return PSKH_OK;
}
