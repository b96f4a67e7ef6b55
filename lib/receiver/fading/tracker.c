/* A tracker's passes. */
#include "core/matrix.h"
#include "core/samples.h"
#include "receiver/fading/state.h"

#include <string.h>

enum {
    FEWEST_NEIGHBOURS = 4,
    SHORTEST_STRETCH = 4,
    FEWEST_STRETCHES = 8,      /* of a burst, since each one learns only from the others */
    SHORTEST_WITH_MEMORY = 12, /* since the demapper then takes its neighbours too */
    MOST_KEPT = 4 << 20,       /* complex values of estimates, beyond which the stretches grow */
};

/* A burst without pilots starts from this shift, or from one that turns by so many cycles between its pilots
 * and its data. A faster channel would leave too little of their estimate to read the first symbols with. */
static const double unknown_shift = 2.5e-3;
static const double most_cycles_ahead = 0.03;

static const double mode_evidence = 3;  /* by which a mode's log-likelihood must beat that of none */
static const double hidden_path = 0.03; /* the share of the power that a fit may have missed on a path */

/* The radians by which the channel may turn within a stretch. One of the equaliser costs far more. */
static const double most_flat_turn = 0.2;
static const double most_equalized_turn = 0.35;

/* A stretch shrinks below this noise level. The filters err by its turn's square, and the equaliser, which
 * knows one set of paths, by the turn itself. */
static const double low_noise = 5e-3;

static size_t entry_count(const fading_tracker *self)
{
    return (size_t)self->model.rx * self->model.tx;
}

static gain_estimate *future_at(const fading_tracker *self, size_t stretch, size_t mode)
{
    return self->futures + (stretch * self->basis.count + mode) * gain_estimate_size(&self->model);
}

static float *gains_at(const fading_tracker *self, size_t stretch, size_t mode)
{
    return self->gains + (stretch * self->basis.count + mode) * 4 * entry_count(self);
}

static double entry_power(const fading_tracker *self, const float *matrix)
{
    return energy_of_pairs(matrix, entry_count(self)) / (double)entry_count(self);
}

pskh_status fading_create(fading_tracker **tracker, heard_burst burst)
{
    const burst_residual *residual = burst.residual;
    TRY(ALLOCATE(*tracker, 1));
    fading_tracker *self = *tracker;
    self->model =
        (fading_model){.rx = residual->shape.rx, .tx = burst.symbols->model->constellation->antennas};
    const size_t size = gain_estimate_size(&self->model), modes = residual->shape.filters;
    self->shortest = size_min(size_max(2 * (size_t)self->model.tx,
                                       SHORTEST_STRETCH + residual->observations * modes * size / MOST_KEPT),
                              LONGEST_STRETCH);
    const size_t kept = (residual->observations / self->shortest + 1) * modes;
    TRY(ALLOCATE_PART(self, blocks, residual->observations / NOISE_BLOCK + 1));
    TRY(ALLOCATE_PART(self, futures, kept * size));
    TRY(ALLOCATE_PART(self, gains, kept * 4 * entry_count(self)));
    TRY(ALLOCATE_PART(self, filters, (size_max(modes, MOST_MODELS) + 1) * size));
    TRY(ALLOCATE_PART(self, scratch, size));
    TRY(ALLOCATE_PART(self, carried, modes * size));
    TRY(ALLOCATE_PART(self, first_gains, modes * 2 * entry_count(self)));
    TRY(ALLOCATE_PART(self, matrices, (modes + 1) * 2 * entry_count(self)));
    return ALLOCATE_PART(self, matched, 2 * modes * STRETCH_ROOM * residual->vectors * self->model.rx);
}

static void add_up_powers(fading_tracker *self)
{
    self->model.power = 0;
    for (size_t mode = 0; mode < self->active; mode++)
        self->model.power += self->powers[mode];
}

/* Behind the strongest mode's filter, for each symbol and receive antenna. */
static double received_power(const fading_tracker *self, heard_burst burst)
{
    const size_t width = burst.residual->vectors * self->model.rx;
    double energy = 0;
    for (int64_t first = self->start; first < self->end; first += STRETCH_ROOM) {
        const size_t count = size_min((size_t)(self->end - first), STRETCH_ROOM);
        residual_match(burst.residual, 1, first, count, self->matched);
        energy += energy_of_pairs(self->matched, count * width);
    }
    return energy / (double)(burst.symbols->length * self->model.rx);
}

/* Starts a burst from `first_gains`, which the whole of it can exceed if they were in a fade. */
static void take_burst(fading_tracker *self, heard_burst burst, const sample_view *samples, size_t age)
{
    const size_t entries = entry_count(self);
    self->start = first_observation(burst.symbols);
    self->end = end_observation(burst.symbols);
    self->length = (size_t)(self->end - self->start);
    residual_start(burst.residual, samples, self->length, self->basis.count);
    const double fitted = energy_of_pairs(self->first_gains, self->basis.count * entries) / (double)entries;
    const double faded =
        fmax(received_power(self, burst) - self->n0 - fitted, 0) / (double)self->basis.fitted;
    for (size_t mode = 0; mode < self->basis.count; mode++) {
        const float *first = self->first_gains + 2 * mode * entries;
        self->powers[mode] = entry_power(self, first) + (mode < self->basis.fitted ? faded : 0) +
                             hidden_path * mode_share(&self->basis, mode) * (fitted + self->first_error);
        self->next_powers[mode] = self->powers[mode];
        memset(gains_at(self, 0, mode), 0, 4 * entries * sizeof(float));
        memcpy(gains_at(self, 0, mode), first, 2 * entries * sizeof(float));
    }
    self->stretches = 1;
    if (!self->carries)
        self->active = self->basis.fitted > 1 ? self->basis.count : 1;
    self->explained = self->active;
    add_up_powers(self);
    self->has_surveyed = self->has_passed = false;
    self->age = age;
}

/* The share of the antennas that are not silent. The filters work with means over all. */
static double live_share(const fading_tracker *self)
{
    size_t live = 0;
    for (size_t r = 0; r < self->model.rx; r++)
        live += energy_of_pairs(self->first_gains + 2 * r * self->model.tx, self->model.tx) > 0;
    return (double)size_max(live, 1) / self->model.rx;
}

void fading_start(fading_tracker *self, heard_burst burst, const sample_view *samples,
                  const channel_state *state, size_t age, bool has_pilots)
{
    const size_t entries = entry_count(self);
    modes_find(&self->basis, burst, &state->paths, entries, self->first_gains);
    const double power =
        energy_of_pairs(self->first_gains, self->basis.count * entries) / (double)entries + LEAST_POWER;
    self->neighbours = FEWEST_NEIGHBOURS;
    for (size_t mode = 1; mode < self->basis.fitted; mode++)
        self->neighbours = llround(
            fmax((double)self->neighbours, fabs(self->basis.delays[mode] - self->basis.delays[0]) + 1));
    self->live = live_share(self);
    self->has_pilots = has_pilots;
    self->carries = false;
    self->fastest = LARGEST_SHIFT;
    self->model.shift = fmin(unknown_shift, most_cycles_ahead / (double)age);
    self->model.offset = 0;
    self->first_error = self->live * state->error / (double)self->basis.fitted + LEAST_SHARE * power;
    /* A survey of the pilots has also met the errors of the tracker's own model. */
    self->n0 = fmax(self->live * state->n0 + (state->distortion * self->model.tx + LEAST_SHARE) * power,
                    has_pilots ? 0 : self->n0);
    take_burst(self, burst, samples, age);
}

static size_t stretch_length(const fading_tracker *self, heard_burst burst)
{
    const double quiet = fmin(self->n0 / (low_noise * self->model.power), 1);
    const double turn =
        self->active > 1 ? most_equalized_turn * sqrt(quiet) : most_flat_turn * pow(quiet, 0.25);
    const double longest = fmin((double)(self->end - self->start) / FEWEST_STRETCHES, LONGEST_STRETCH);
    const double length = fmin(turn / (2 * M_PI * (self->model.shift + fabs(self->model.offset))), longest);
    return size_max((size_t)length, size_max(self->shortest, burst.symbols->reach > 0 ? SHORTEST_WITH_MEMORY
                                                                                      : SHORTEST_STRETCH));
}

static int64_t stretch_start(const fading_tracker *self, size_t stretch)
{
    const int64_t first = self->start + (int64_t)(stretch * self->length);
    return first < self->end ? first : self->end;
}

static int64_t stretch_middle(const fading_tracker *self, size_t stretch)
{
    return (stretch_start(self, stretch) + stretch_start(self, stretch + 1) - 1) / 2;
}

/* Leaves each stretch's estimate from its future, and gives each mode's score and mean power. */
static void run_backwards(const fading_tracker *self, heard_burst burst, size_t modes, filter_score *scores,
                          double *powers)
{
    const size_t stretches = (size_t)(self->end - self->start - 1) / self->length + 1;
    observation_run run;
    for (size_t stretch = stretches; stretch-- > 0;) {
        const int64_t end = stretch_start(self, stretch + 1);
        load_run(self, burst, &run, stretch_start(self, stretch), end, modes);
        for (size_t mode = 0; mode < modes; mode++) {
            fading_model model = model_of(self, mode);
            model.offset = -model.offset;
            gain_estimate *filter = filter_at(self, mode), *kept = future_at(self, stretch, mode);
            if (stretch + 1 == stretches) {
                gain_start(filter, &model, NULL, 0);
                powers[mode] = 0;
            }
            memcpy(kept, filter, gain_estimate_size(&model) * sizeof *kept);
            gain_move_on(kept, &model, (size_t)(end - 1 - stretch_middle(self, stretch)));
            run_filter(filter, &model, &run, matched_at(self, &run, mode), true, scores + mode);
            gain_matrices(self->matrices, filter, &model);
            powers[mode] +=
                (entry_power(self, self->matrices) + gain_error(filter, &model, 0)) / (double)stretches;
        }
    }
}

/* Whether a mode's filter beats H = 0, at the noise that it has really met. */
static bool is_worth_following(const fading_tracker *self, const filter_score *score)
{
    const double scale = noise_scale(score);
    return self->model.rx * ((score->silence - score->misfit) / scale - score->spread) > mode_evidence;
}

void fading_rewind(fading_tracker *self, heard_burst burst, bool learns)
{
    filter_score scores[MAX_MODES] = {{0}};
    double powers[MAX_MODES];
    memcpy(self->powers, self->next_powers, sizeof self->powers);
    add_up_powers(self);
    self->length = stretch_length(self, burst);
    run_backwards(self, burst, learns ? self->basis.count : self->active, scores,
                  learns ? self->next_powers : powers);
    if (learns)
        self->active = self->basis.fitted;
    for (size_t mode = 0; mode < self->basis.count; mode++) {
        if (learns && mode >= self->active && is_worth_following(self, scores + mode))
            self->active = mode + 1;
        const fading_model model = model_of(self, mode);
        start_forwards(self, filter_at(self, mode), &model, mode);
    }
    self->explained = size_max(self->explained, self->active);
    self->has_passed = true;
    self->stretches = 0;
    self->absorbed = self->start;
}

static void run_forwards(fading_tracker *self, heard_burst burst, int64_t end)
{
    observation_run run;
    load_run(self, burst, &run, self->absorbed, end, self->active);
    for (size_t mode = 0; mode < self->active; mode++) {
        const fading_model model = model_of(self, mode);
        run_filter(filter_at(self, mode), &model, &run, matched_at(self, &run, mode), false,
                   &(filter_score){0});
    }
    self->absorbed += (int64_t)run.count;
}

void fading_go_on(fading_tracker *self, heard_burst burst, const sample_view *samples, size_t length,
                  size_t gap)
{
    const size_t size = gain_estimate_size(&self->model), floats = 2 * entry_count(self);
    fading_rewind(self, burst, false);
    while (self->absorbed < self->end)
        run_forwards(self, burst, self->absorbed + STRETCH_ROOM);
    memcpy(self->carried, self->filters, self->basis.count * size * sizeof *self->carried);
    for (size_t mode = 0; mode < self->basis.count; mode++) {
        gain_matrices(self->matrices, filter_at(self, mode), &self->model);
        memcpy(self->first_gains + mode * floats, self->matrices, floats * sizeof(float));
    }
    self->carries = true;
    self->has_pilots = false;
    burst.symbols->length = (int64_t)length;
    take_burst(self, burst, samples, gap);
}

size_t fading_next(fading_tracker *self, heard_burst burst, channel_state *state, double *variation)
{
    const size_t stretch = self->stretches++, entries = entry_count(self);
    const int64_t first = stretch_start(self, stretch), middle = stretch_middle(self, stretch);
    const size_t count = (size_t)(stretch_start(self, stretch + 1) - first);
    /* Where symbols overlap, the last ones wait for the beliefs about those that follow. */
    const int64_t ready = first - (self->active > 1 || burst.symbols->reach > 0 ? self->neighbours : 0);
    if (ready > self->absorbed)
        run_forwards(self, burst, ready);
    const double spread = (double)(count * count - 1) / 12;
    *state = (channel_state){{self->matrices, self->basis.delays, (uint32_t)self->active},
                             .n0 = self->n0 / self->live,
                             .is_new = true};
    *variation = 0;
    for (size_t mode = 0; mode < self->active; mode++) {
        const fading_model model = model_of(self, mode);
        gain_estimate *past = filter_at(self, self->basis.count), *joined = future_at(self, stretch, mode);
        float *gains = gains_at(self, stretch, mode);
        memcpy(past, filter_at(self, mode), gain_estimate_size(&model) * sizeof *past);
        gain_move_on(past, &model, (size_t)(middle - self->absorbed));
        gain_join(joined, past, &model, self->scratch);
        gain_matrices(gains, joined, &model);
        memcpy(self->matrices + 2 * mode * entries, gains, 2 * entries * sizeof(float));
        state->error += gain_error(joined, &model, spread) / (double)burst.residual->vectors;
        *variation += spread * entry_power(self, gains + 2 * entries);
    }
    state->error /= self->live;
    *variation /= self->live;
    modes_to_paths(&self->basis, self->matrices, self->active, entries);
    return count;
}

size_t fading_modes(const fading_tracker *self)
{
    return self->explained;
}

void fading_gains(const fading_tracker *self, size_t mode, int64_t observation, float *matrix)
{
    const size_t count = 2 * entry_count(self);
    const size_t stretch = size_min((size_t)(observation - self->start) / self->length, self->stretches - 1);
    const float *gains = gains_at(self, stretch, mode);
    const float time = (float)(observation - stretch_middle(self, stretch));
    for (size_t i = 0; i < count; i++)
        matrix[i] = mode < self->active ? gains[i] + time * gains[count + i] : 0;
}
