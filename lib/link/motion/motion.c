#include "link/motion/motion.h"

#include "channel/channel.h"
#include "core/hermitian.h"
#include "link/flattener.h"
#include "link/motion/told_paths.h"
#include "modulator/modulator.h"
#include "receiver/estimator.h"
#include "receiver/fading/modes.h"
#include "receiver/fading/tracker.h"

#include <math.h>
#include <string.h>

enum {
    SETTLING = 6,     /* symbols that a demapper needs behind the false start and end of a stretch */
    PILOT_REVIEWS = 2 /* since each path's motion is noise to the others until it is explained */
};

static const double negligible_share = 0.15; /* of the noise, in the worst stretch */

/* Of the signal. A wrong decision leaves more than this unexplained, even among dense points. */
static const double clean_share = 3e-5;

struct link_motion {
    const link_settings *link;
    receiver_plan plan;
    size_t margin;
    double pulse_spread;
    heard_burst burst;
    told_paths *told; /* one of these two */
    fading_tracker *tracker;
    link_flattener *equalizer; /* or NULL */
    float *gains;              /* H of each observation */
    float *values;             /* z or y */

    /* An estimator's burst, and its symbols as LLRs. */
    sample_view pilots;
    size_t pilot_room;
    float *pilot_rows;
    float *pilot_priors;

    size_t filters;
    double delays[MAX_PATHS]; /* that those were made for, if it is told */
    bool has_beliefs;
    int64_t first; /* the stretch */
    size_t count;
    channel_state state;
    double variation;
    double worst_share; /* of the noise, that the variation had in this pass */
};

pskh_status motion_create(link_motion **motion, const link_settings *link, const receiver_plan *plan,
                          double max_delay)
{
    const signal_model *model = modulator_model(link->modulator);
    const size_t pilots = plan->estimates ? pskh_estimator_pilots(link->estimator) : 0;
    const size_t length = size_max(plan_burst_length(plan, link), pilots), tx = link->constellation->antennas;
    TRY(ALLOCATE(*motion, 1));
    link_motion *self = *motion;
    TRY(clone_memory(PART(self, link), link));
    self->plan = *plan;
    self->margin = model_memory(model) > 0 ? size_max(model->lead, model->tail) + SETTLING : 0;
    residual_shape shape = {plan->rx, length, plan->estimates ? 1 : plan->paths, plan->equalizes, max_delay};
    if (plan->estimates && plan->equalizes) {
        shape.max_delay += GRID_MARGIN;
        shape.filters = modes_within(max_delay, signal_model_vectors(model));
    }
    TRY(soft_symbols_create(PART(self, burst.symbols), model, length));
    TRY(residual_create(PART(self, burst.residual), link->modulator, shape));
    TRY(pulse_spread(link->modulator, &self->pulse_spread));
    TRY(plan->estimates ? fading_create(PART(self, tracker), self->burst)
                        : told_paths_create(PART(self, told), link, plan));
    const size_t at_once = plan->estimates ? LONGEST_STRETCH : size_min(plan->hold, length);
    /* A pulse with a long tail needs a longer window, which the equaliser has for longer delays. */
    double delay = shape.max_delay;
    for (size_t room = 0; plan->equalizes && room < size_min(at_once, LONGEST_STRETCH) + 2 * self->margin;) {
        SCOPED link_flattener *equalizer = NULL;
        TRY(flattener_create(&equalizer, link, plan->rx, fmin(delay, MAX_PATH_DELAY),
                             at_once + 2 * self->margin));
        room = flattener_capacity(equalizer);
        HAND_OVER(*PART(self, equalizer), equalizer);
        delay = 2 * delay + 1;
    }
    if (pilots > 0) {
        const signal_format format = (plan->equalizes ? waveform_format : observation_format)(
            link->modulator, pilots + (size_t)ceil(max_delay));
        self->pilot_room = format.capacity;
        TRY(ALLOCATE_PART(self, pilot_rows, 2 * format.capacity * plan->rx));
        TRY(ALLOCATE_PART(self, pilot_priors, pilots * link->constellation->bits));
        layout_priors(self->pilot_priors, estimator_pilot_symbols(link->estimator), pilots,
                      link->constellation);
    }
    const size_t room = LONGEST_STRETCH + 2 * self->margin, side = size_max(plan->rx, tx);
    TRY(ALLOCATE_PART(self, gains, 2 * room * side * tx));
    return ALLOCATE_PART(self, values,
                         2 * size_max(room, STRETCH_ROOM) * signal_model_vectors(model) * side * 2);
}

size_t motion_margin(const link_motion *self)
{
    return self->margin;
}

static void find_gains(link_motion *self, size_t filter, int64_t observation, float *matrix)
{
    if (self->told)
        told_gains(self->told, filter, observation, matrix);
    else
        fading_gains(self->tracker, filter, observation, matrix);
}

/* z = H·û for the observations from `first` to `end`, as far as the burst has them. */
static void explain(link_motion *self, int64_t first, int64_t end, bool has_new_beliefs)
{
    soft_symbols *symbols = self->burst.symbols;
    const size_t vectors = self->burst.residual->vectors, rx = self->plan.rx;
    const size_t tx = self->link->constellation->antennas;
    first = first > first_observation(symbols) ? first : first_observation(symbols);
    end = end < end_observation(symbols) ? end : end_observation(symbols);
    for (size_t count = 0; first < end; first += (int64_t)count) {
        count = size_min((size_t)(end - first), STRETCH_ROOM);
        if (has_new_beliefs)
            soft_symbols_expect(symbols, first, count);
        for (size_t filter = 0; filter < (self->told ? self->filters : fading_modes(self->tracker));
             filter++) {
            float *z = self->values;
            for (int64_t k = first; k < first + (int64_t)count; k++) {
                find_gains(self, filter, k, self->gains);
                const float *x = expected_at(symbols, k);
                for (size_t v = 0; v < vectors; v++, x += 2 * tx)
                    for (const float *h = self->gains; h < self->gains + 2 * rx * tx; h += 2 * tx, z += 2) {
                        float real = 0, imaginary = 0;
                        for (size_t d = 0; d < 2 * tx; d += 2) {
                            real += h[d] * x[d] - h[d + 1] * x[d + 1];
                            imaginary += h[d] * x[d + 1] + h[d + 1] * x[d];
                        }
                        z[0] = real;
                        z[1] = imaginary;
                    }
            }
            residual_explain(self->burst.residual, filter, first, count, self->values);
        }
    }
}

void motion_believe(link_motion *self, const float *priors)
{
    soft_symbols *symbols = self->burst.symbols;
    soft_symbols_start(symbols, (size_t)symbols->length, priors);
    explain(self, INT64_MIN, INT64_MAX, false);
    self->has_beliefs = true;
}

void motion_keep_pilots(link_motion *self, const sample_view *pilots)
{
    self->pilots = (sample_view){self->pilot_rows, pilots->first, size_min(pilots->count, self->pilot_room),
                                 pilots->width};
    memcpy(self->pilot_rows, pilots->rows, self->pilots.count * pilots->width * sizeof(float));
}

/* An estimate from pilots holds for their middle. If they show the channel's motion, it goes on from their
 * end. */
static void start_from_pilots(link_motion *self, const found_burst *burst, const channel_state *state)
{
    const size_t pilots = pskh_estimator_pilots(self->link->estimator), gap = self->plan.pilot_gap;
    const size_t beyond = size_excess(gap, pskh_modulator_overhead(self->link->modulator));
    self->burst.symbols->length = (int64_t)pilots;
    fading_start(self->tracker, self->burst, &self->pilots, state, pilots / 2, true);
    motion_believe(self, self->pilot_priors);
    if (fading_survey(self->tracker, self->burst) || state->moves) {
        for (int review = 0; review < PILOT_REVIEWS; review++)
            (void)motion_review(self);
        fading_go_on(self->tracker, self->burst, &burst->signal, burst->layout.length, beyond);
        return;
    }
    self->burst.symbols->length = (int64_t)burst->layout.length;
    fading_start(self->tracker, self->burst, &burst->signal, state, pilots / 2 + beyond, false);
}

void motion_start(link_motion *self, const found_burst *burst, const channel_teller *teller,
                  const channel_state *state, const float *priors)
{
    const link_settings *link = self->link;
    burst_residual *residual = self->burst.residual;
    self->burst.symbols->length = (int64_t)burst->layout.length;
    self->has_beliefs = false;
    if (link->synchronizes) {
        fading_start(self->tracker, self->burst, &burst->signal, state, link->sync.preamble / 2, true);
        motion_believe(self, priors);
        (void)fading_survey(self->tracker, self->burst);
        return;
    }
    if (self->tracker) {
        start_from_pilots(self, burst, state);
        motion_believe(self, priors);
        return;
    }
    const path_set *paths = told_paths_start(self->told, teller);
    residual_start(residual, &burst->signal, burst->layout.length + pskh_modulator_overhead(link->modulator),
                   paths->count);
    if (self->filters == paths->count &&
        memcmp((const void *)self->delays, (const void *)paths->delays, paths->count * sizeof(double)) == 0)
        return;
    self->filters = paths->count;
    memcpy(self->delays, paths->delays, paths->count * sizeof(double));
    double earliest = INFINITY, latest = -INFINITY;
    for (size_t path = 0; path < paths->count; path++) {
        earliest = fmin(earliest, paths->delays[path]);
        latest = fmax(latest, paths->delays[path]);
    }
    residual_span(residual, earliest, latest);
    for (size_t path = 0; path < paths->count; path++)
        residual_delay_filter(residual, path, paths->delays[path]);
}

bool motion_is_negligible(const link_motion *self)
{
    return self->link->synchronizes && fading_is_negligible(self->tracker);
}

double motion_worst_noise(const link_motion *self)
{
    return fading_noise(self->tracker, first_observation(self->burst.symbols),
                        (size_t)self->burst.symbols->length);
}

bool motion_confirms(link_motion *self, const found_burst *burst, const channel_state *state,
                     const float *priors)
{
    const size_t entries = (size_t)self->plan.rx * self->link->constellation->antennas;
    const double most =
        clean_share * energy_of_pairs(state->paths.matrices, state->paths.count * entries) / (double)entries;
    if (state->n0 > most)
        return false;
    motion_start(self, burst, NULL, state, priors);
    if (!self->link->synchronizes)
        (void)fading_survey(self->tracker, self->burst);
    /* A review explains paths that move, but on a still channel its further modes can only do harm. */
    if (motion_worst_noise(self) <= most)
        return true;
    (void)motion_review(self);
    return motion_worst_noise(self) <= most;
}

bool motion_review(link_motion *self)
{
    if (self->told)
        return self->worst_share > negligible_share;
    /* The last pass had to predict. Both sides together explain the other modes far better. */
    fading_rewind(self->tracker, self->burst, true);
    for (int64_t first = first_observation(self->burst.symbols);
         first < end_observation(self->burst.symbols);)
        first += (int64_t)motion_next(self, first, true);
    return fading_survey(self->tracker, self->burst);
}

void motion_rewind(link_motion *self)
{
    self->worst_share = 0;
    if (self->tracker)
        fading_rewind(self->tracker, self->burst, false);
}

static bool has_one_path(const link_motion *self)
{
    return self->state.paths.count == 1;
}

size_t motion_next(link_motion *self, int64_t first, bool scouts)
{
    self->first = first;
    if (self->tracker) {
        self->count = fading_next(self->tracker, self->burst, &self->state, &self->variation);
        if (!scouts)
            self->state.n0 = fading_noise(self->tracker, first, self->count);
        explain(self, first, first + (int64_t)self->count, false);
        return self->count;
    }
    const size_t left = (size_t)(end_observation(self->burst.symbols) - first);
    const size_t room = flattener_capacity(self->equalizer);
    self->count = size_min(left, scouts ? size_min(room - 2 * self->margin, LONGEST_STRETCH) : room);
    told_paths_next(self->told, first, &self->count, &self->state, &self->variation);
    self->state.error *= self->pulse_spread;
    if (has_one_path(self))
        self->count = size_min(left, LONGEST_STRETCH / 4);
    return self->count;
}

/* What an equaliser would give for one path: with Hᴴ·H = L·Lᴴ, the vector L⁻¹·Hᴴ·y has met Lᴴ. In place. */
static void make_square(const link_motion *self, float *out, const float *y, float *square,
                        const float *matrix)
{
    const size_t rx = self->plan.rx, tx = self->link->constellation->antennas;
    const double rounding_share = 1e-12;
    square_matrix factor;
    double complex columns[MAX_EQUALIZED_ANTENNAS][MAX_SIDE], vector[MAX_SIDE],
        matched[MAX_EQUALIZED_ANTENNAS];
    for (size_t t = 0; t < tx; t++) {
        for (size_t r = 0; r < rx; r++)
            columns[t][r] = load_pair(matrix, r * tx + t);
        for (size_t s = 0; s <= t; s++)
            factor[t * tx + s] = inner_product(columns[t], columns[s], rx);
    }
    cholesky(factor, tx, rounding_share * energy_of_pairs(matrix, rx * tx));
    for (size_t v = 0; v < self->burst.residual->vectors; v++) {
        load_vector(vector, y + 2 * v * rx, rx);
        for (size_t t = 0; t < tx; t++)
            matched[t] = inner_product(columns[t], vector, rx);
        solve_lower(matched, factor, tx, tx);
        for (size_t t = 0; t < tx; t++)
            store_pair(out, v * tx + t, matched[t]);
    }
    for (size_t i = 0; i < tx * tx; i++)
        store_pair(square, i, conj(factor[i % tx * tx + i / tx]));
}

static const float *observe_path(link_motion *self, int64_t first, size_t count, channel_state *state)
{
    const size_t rx = self->plan.rx, tx = self->link->constellation->antennas;
    const size_t vectors = self->burst.residual->vectors, given = self->plan.equalizes ? tx : rx;
    float *y = self->values + (given == rx ? 0 : 2 * count * vectors * tx);
    for (size_t done = 0; done < count; done += STRETCH_ROOM)
        residual_match(self->burst.residual, 1, first + (int64_t)done, size_min(count - done, STRETCH_ROOM),
                       y + 2 * done * vectors * rx);
    for (size_t k = 0; k < count; k++) {
        float *matrix = self->gains + 2 * k * given * tx;
        find_gains(self, 0, first + (int64_t)k, matrix);
        if (given != rx)
            make_square(self, self->values + 2 * k * vectors * tx, y + 2 * k * vectors * rx, matrix, matrix);
    }
    state->paths = (path_set){self->gains, NULL, 1};
    state->varies = true;
    return self->values;
}

static const float *observe(link_motion *self, int64_t first, size_t count, const float *priors,
                            channel_state *state)
{
    const soft_symbols *symbols = self->burst.symbols;
    *state = self->state;
    if (has_one_path(self))
        return observe_path(self, first, count, state);
    const size_t length = (size_t)symbols->length, vectors = self->burst.residual->vectors;
    received_burst received = {
        self->burst.residual->samples, symbols->length, priors, priors ? length : 0, {0}};
    double doubt = 1;
    if (self->has_beliefs) {
        received.removed =
            (sample_view){symbols->expected, first_observation(symbols) * (int64_t)vectors,
                          (size_t)(end_observation(symbols) - first_observation(symbols)) * vectors,
                          model_dimensions(symbols->model)};
        doubt = soft_symbols_doubt(symbols, first - SETTLING, first + (int64_t)count + SETTLING);
    }
    self->worst_share = fmax(self->worst_share, self->variation / (state->n0 + state->error + 1e-300));
    state->error += self->variation * doubt / (double)vectors;
    return flatten(self->equalizer, &received, first, count, state);
}

/* The energy of an observation that comes from beyond the symbols from `first` to `end`. */
static double energy_from_beyond(const soft_symbols *symbols, int64_t observation, int64_t first, int64_t end)
{
    const signal_model *model = symbols->model;
    return (first > 0 ? model_energy(model, (int32_t)(observation - first), model->last) : 0) +
           (end < symbols->length ? model_energy(model, model->first, (int32_t)(observation - end)) : 0);
}

/* A demapper takes the observations for a whole burst, and would be misled at both ends. So those are
 * weakened, with their H, until what it gets wrong is no more than noise. */
static void soften_ends(link_motion *self, const float *observations, int64_t first, size_t count,
                        channel_state *state)
{
    const soft_symbols *symbols = self->burst.symbols;
    const signal_model *model = symbols->model;
    const size_t tx = model->constellation->antennas, rx = self->plan.equalizes ? tx : self->plan.rx;
    const size_t width = 2 * rx * signal_model_vectors(model);
    const double noise = state->n0 + state->error, worst = 4; /* a wrong point can be the opposite one */
    for (size_t k = 0; k < count; k++) {
        const float *matrix = state->paths.matrices + (state->varies ? 2 * k * rx * tx : 0);
        const double wrong = worst * energy_of_pairs(matrix, rx * tx) / (double)(rx * tx) *
                             energy_from_beyond(symbols, first + (int64_t)k, first + model->lead,
                                                first + (int64_t)count - model->tail);
        const float factor = wrong > 0 ? (float)sqrt(noise / (noise + wrong)) : 1;
        scale_values(self->values + k * width, observations + k * width, width, factor, false);
        scale_values(self->gains + 2 * k * rx * tx, matrix, 2 * rx * tx, factor, false);
    }
    state->paths.matrices = self->gains;
    state->varies = true;
}

const float *motion_observe(link_motion *self, int64_t first, size_t count, const float *priors,
                            channel_state *state)
{
    const float *observations = observe(self, first, count, priors, state);
    if (count == self->count)
        return observations;
    soften_ends(self, observations, first, count, state);
    return self->values;
}

size_t motion_hear(link_motion *self, int64_t first, size_t count, const float *llrs, const float *priors)
{
    const size_t changes = soft_symbols_hear(self->burst.symbols, first, count, llrs, priors);
    const int64_t reach = (int64_t)size_min(self->burst.symbols->reach, 2 * SETTLING);
    explain(self, self->first - reach, self->first + (int64_t)self->count, true);
    return changes;
}
