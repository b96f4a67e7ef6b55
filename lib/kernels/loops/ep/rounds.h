/* The rounds of kernels/ep.h. */
#include "kernels/loops/ep/points.h"
#include "kernels/loops/ep/triangles.h"

/* The share of the way that a round goes. A larger one swings, and makes the LLRs too sure. */
static const float ep_step = 0.85F;

/* The weakest stand-in, over that of a point that is not known at all. The weights can be wider than the
 * cavity, which no stand-in could match. */
static const float weakest_stand_in = 0.2F;

/* A variance of this share of the noise counts as certainty. Less would cost Λ its digits. */
static const float least_variance_share = 0.01F;

/* These keep all sums finite, whatever is observed. */
static const float empty_pivot = 1e-8F, largest_observation = 1e9F, largest_mean = 1e3F;
static const float least_block_pivot = 1e-6F;

/* The log-odds of the first round in the mixture, at equal evidence. */
static const float first_round_odds = -3.5F;

/* What the rounds have added to Λ rests on decisions, and the less on right ones the more y surprises. So the
 * LLRs shrink by 1 + distrust·(surprise + offset), once Λ has grown by a factor of e, and by less where
 * priors guide the decisions. The three figures were fitted to the rate of the LLRs, for 4 to 32 antennas and
 * QPSK to 64-QAM. */
static const float ep_distrust = 0.3F, surprise_offset = 0.5F;

/* One vector of a batch's symbols. */
typedef struct ep_lanes {
    size_t side; /* the real dimensions */
    vfloat distortion;
    vfloat energy;                     /* of all paths */
    vfloat outside;                    /* ‖y‖², as far as no x explains it */
    vfloat *channel, *joint, *inverse; /* triangles: of H, of H with the stand-ins, and the inverse of that */
    extra_rows rows;
    vfloat *means, *precisions; /* μ and λ */
    vfloat *floors;             /* the least variances */
    vfloat *shares;             /* of x in the variance of x + e */
    vfloat *variances;          /* the diagonal of C */
    ep_cavities first, last;
    ep_tables tables;
} ep_lanes;

/* What a round makes of the whole symbol. */
typedef struct ep_verdict {
    vfloat evidence;
    vfloat sharpness; /* Σ ln Λ */
    vfloat blur;      /* what the distortion takes from the evidence */
} ep_verdict;

INLINE vfloat *take_vectors(vfloat **next, size_t count)
{
    *next += count;
    return *next - count;
}

INLINE ep_lanes lay_out_lanes(const ep_batch *batch)
{
    const ep_sizes sizes = ep_sizes_of(batch->factors, batch->factor_count);
    const size_t side = 2 * (size_t)batch->channels.columns, square = (side + 1) * (side + 1);
    vfloat *next = (vfloat *)batch->scratch;
    ep_lanes self = {.side = side, .rows.stride = size_max(side, 2 * (size_t)batch->channels.rows) + 1};
    vfloat **const triangles[] = {&self.channel, &self.joint, &self.inverse};
    vfloat **const columns[] = {&self.means,      &self.precisions,     &self.floors,      &self.shares,
                                &self.variances,  &self.first.centres,  &self.first.pulls, &self.last.centres,
                                &self.last.pulls, &self.tables.offsets, &self.tables.moves};
    for (size_t i = 0; i < sizeof triangles / sizeof *triangles; i++)
        *triangles[i] = take_vectors(&next, square);
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        *columns[i] = take_vectors(&next, side);
    self.rows.values = take_vectors(&next, (side + 1) * self.rows.stride);
    self.first.precisions = take_vectors(&next, sizes.blocks);
    self.last.precisions = take_vectors(&next, sizes.blocks);
    self.tables.priors = take_vectors(&next, sizes.points);
    self.tables.costs = take_vectors(&next, 2 * sizes.points);
    return self;
}

INLINE vfloat within(vfloat value, float limit)
{
    return vf_min(vf_max(value, vf_set(-limit)), vf_set(limit));
}

static void take_channel(ep_lanes *self, const ep_batch *batch, size_t lane)
{
    const size_t side = self->side, length = 2 * (size_t)batch->channels.rows, stride = self->rows.stride;
    const vfloat scale = vf_sqrt(vf_load(batch->inverse_n0 + lane)) * (float)M_SQRT2;
    self->distortion = vf_load(batch->distortion + lane) * 0.5F;
    self->energy = vf_set(0);
    for (size_t d = 0; d < side; d += 2) {
        vfloat *column = self->rows.values + d / 2 * stride, energy = vf_set(empty_pivot);
        for (size_t r = 0; r < length; r += 2) {
            const float *entry = batch->channels.values + (r / 2 * side + d) * SYMBOL_BATCH + lane;
            const vcomplex h = vc_times(vc_load(entry, SYMBOL_BATCH), scale);
            column[r] = h.real;
            column[r + 1] = h.imaginary;
            energy = vf_fma(h.real, h.real, vf_fma(h.imaginary, h.imaginary, energy));
        }
        self->energy += energy;
        self->floors[d] = self->floors[d + 1] =
            least_variance_share * vf_min(1 / energy + self->distortion, vf_set(1 / (float)side));
    }
    for (size_t r = 0; r < length; r++)
        self->rows.values[side / 2 * stride + r] =
            within(scale * vf_load(batch->observations + r * SYMBOL_BATCH + lane), largest_observation);
    factorize_complex(self->channel, self->rows, length, empty_pivot, side);
    self->outside = least_squares_left(self->rows, length, side / 2);
}

/* Step 1, for x + e − μ. Gives its part of the evidence, if the round `judges`. */
static vfloat solve_lanes(const ep_lanes *self, bool judges)
{
    const size_t side = self->side;
    vfloat kept[MAX_DIMENSIONS], logarithm = vf_set(0);
    for (size_t d = 0; d < side; d++) {
        vfloat *row = self->channel + d * (side + 1), left = kept[d] = row[side];
        for (size_t k = d; k < side; k++)
            left = vf_fnma(row[k], self->means[k], left);
        row[side] = left;
        self->shares[d] = 1 / vf_fma(self->distortion, self->precisions[d], vf_set(1));
        self->rows.values[d * (self->rows.stride + 1)] = vf_sqrt(self->precisions[d] * self->shares[d]);
        for (size_t k = d + 1; k <= side; k++)
            self->rows.values[k * self->rows.stride + d] = vf_set(0);
    }
    for (size_t d = 0; d < side; d++) {
        absorb_column(self->joint, self->channel, self->rows, d, d + 1, side);
        self->channel[d * (side + 1) + side] = kept[d];
    }
    for (size_t d = 0; judges && d < side; d++)
        logarithm +=
            vf_rough_log(self->joint[d * (side + 2)] * self->joint[d * (side + 2)] / self->shares[d]);
    invert_triangle(self->inverse, self->joint, side);
    return -0.5F * (logarithm + self->outside + least_squares_left(self->rows, side, side));
}

/* Step 2. Gives its part of the evidence. */
INLINE vfloat find_cavity(const ep_lanes *self, ep_cavities cavity, size_t first, size_t dimensions)
{
    const size_t side = self->side;
    vfloat evidence = vf_set(0);
    for (size_t i = 0, d = first; i < dimensions; i++, d++) {
        const vfloat *row = self->inverse + d * (side + 1), share = self->shares[d];
        for (size_t j = 0; j <= i; j++) {
            const vfloat *other = self->inverse + (first + j) * (side + 1);
            vfloat sum = vf_set(0);
            for (size_t k = d; k < side; k++)
                sum = vf_fma(row[k], other[k], sum);
            cavity.precisions[i * dimensions + j] = cavity.precisions[j * dimensions + i] =
                share * vf_fma(sum, self->shares[first + j], i == j ? self->distortion : vf_set(0));
        }
        const vfloat shift = share * row[side];
        self->variances[d] = cavity.precisions[i * (dimensions + 1)];
        cavity.centres[i] = self->means[d] + shift;
        cavity.pulls[i] = self->precisions[d] * shift;
        evidence = vf_fma(cavity.pulls[i], shift, evidence);
    }
    evidence -= invert_block(cavity.precisions, self->variances + first, least_block_pivot, dimensions);
    for (size_t i = 0; i < dimensions; i++)
        cavity.precisions[i * (dimensions + 1)] =
            vf_max(cavity.precisions[i * (dimensions + 1)] - self->precisions[first + i], vf_set(0));
    return 0.5F * evidence;
}

/* Step 4. With the step ε̄ of the mean, μ = m + ε̄ + (Λ·ε̄ − h)/λ. */
INLINE void move_stand_ins(const ep_lanes *self, ep_cavities cavity, size_t first, size_t dimensions)
{
    const vfloat *moves = self->tables.moves, *spreads = self->tables.offsets;
    for (size_t i = 0, d = first; i < dimensions; i++, d++) {
        const vfloat before = self->variances[d],
                     after = vf_fma(vf_set(ep_step), vf_max(spreads[i], self->floors[d]) - before, before);
        vfloat force = -cavity.pulls[i];
        for (size_t j = 0; j < dimensions; j++)
            force = vf_fma(cavity.precisions[i * dimensions + j], ep_step * moves[j], force);
        self->precisions[d] = vf_max(self->precisions[d] + (before - after) / (before * after),
                                     vf_set(weakest_stand_in * (float)self->side));
        self->means[d] =
            within(cavity.centres[i] + ep_step * moves[i] + force / self->precisions[d], largest_mean);
    }
}

INLINE void add_sharpness(ep_verdict *verdict, const ep_lanes *self, ep_cavities cavity, size_t dimensions)
{
    for (size_t i = 0; i < dimensions; i++) {
        const vfloat precision = cavity.precisions[i * (dimensions + 1)];
        verdict->sharpness += vf_rough_log(precision + 1);
        verdict->blur -=
            0.5F * vf_rough_log(vf_max(1 - self->distortion * precision, vf_set(least_block_pivot)));
    }
}

/* A round's work on one factor. With an outcome it is the last. */
INLINE void visit_factor(ep_verdict *verdict, const ep_lanes *self, const ep_outcome *outcome, size_t index,
                         const point_factor *factor, ep_cavities cavity, bool judges, size_t dimensions,
                         size_t bits)
{
    const size_t first = factor->first_dimension;
    const vfloat *moves = self->tables.moves, *spreads = self->tables.offsets;
    vint likeliest;
    const vfloat evidence = weigh_factor(&likeliest, &self->tables, factor, cavity, dimensions, bits);
    if (judges) {
        verdict->evidence += evidence;
        add_sharpness(verdict, self, cavity, dimensions);
    }
    if (!outcome) {
        move_stand_ins(self, cavity, first, dimensions);
        return;
    }
    vi_store(outcome->points + index * SYMBOL_BATCH, likeliest);
    for (size_t i = 0; i < dimensions; i++) {
        vf_store(outcome->means + (first + i) * SYMBOL_BATCH, cavity.centres[i] + moves[i]);
        vf_store(outcome->variance, (first + i > 0 ? vf_load(outcome->variance) : vf_set(0)) + spreads[i]);
    }
}

INTERLEAVED static ep_verdict run_round(const ep_lanes *self, const ep_outcome *outcome,
                                        const ep_batch *batch, ep_cavities cavity, bool judges)
{
    ep_verdict verdict = {solve_lanes(self, judges), vf_set(0), vf_set(0)};
    ep_cavities own = cavity;
    for (const point_factor *factor = batch->factors; factor < batch->factors + batch->factor_count;
         factor++) {
        const vfloat evidence = factor->dimensions == 1
                                    ? find_cavity(self, own, factor->first_dimension, 1)
                                    : find_cavity(self, own, factor->first_dimension, factor->dimensions);
        if (judges)
            verdict.evidence += evidence;
        own = next_cavity(own, factor);
    }
    for (size_t i = 0; i < batch->factor_count; i++) {
        const point_factor *factor = batch->factors + i;
        WITH_FACTOR_SIZE(factor, visit_factor, &verdict, self, outcome, i, factor, cavity, judges);
        cavity = next_cavity(cavity, factor);
    }
    return verdict;
}

INLINE bool have_same_points(const point_factor *a, const point_factor *b)
{
    return a->bits == b->bits && a->dimensions == b->dimensions &&
           memcmp(a->values, b->values, factor_points(a) * a->dimensions * sizeof *a->values) == 0;
}

/* The first stand-ins have the moments that the priors give. */
INTERLEAVED static void start_stand_ins(const ep_lanes *self, const ep_batch *batch)
{
    const ep_cavities flat = self->last;
    for (const point_factor *factor = batch->factors; factor < batch->factors + batch->factor_count;
         factor++) {
        vint likeliest;
        for (size_t i = 0; i < (size_t)factor->dimensions * factor->dimensions; i++)
            flat.precisions[i] = flat.centres[i % factor->dimensions] = flat.pulls[i % factor->dimensions] =
                vf_set(0);
        /* Without priors, the tables still hold the moments if the factor before had the same points. */
        if (batch->priors || factor == batch->factors || !have_same_points(factor - 1, factor))
            (void)WITH_FACTOR_SIZE(factor, weigh_factor, &likeliest, &self->tables, factor, flat);
        for (size_t i = 0, d = factor->first_dimension; i < factor->dimensions; i++, d++) {
            self->means[d] = self->tables.moves[i];
            self->precisions[d] = 1 / vf_max(self->tables.offsets[i], self->floors[d]);
        }
    }
}

/* 1 without priors, and 0 if they leave no doubt. */
static vfloat share_unguided(const ep_batch *batch, size_t lane)
{
    const point_factor *end = batch->factors + batch->factor_count;
    vfloat sum = vf_set(0);
    size_t bits = 0;
    for (const point_factor *factor = batch->factors; batch->priors && factor < end; factor++)
        for (size_t own = 0; own < factor->bits; own++)
            sum += 1 / (1 + vf_abs(vf_load(batch->priors + bits++ * SYMBOL_BATCH + lane)));
    return bits > 0 ? sum * sum / (float)(bits * bits) : vf_set(1);
}

/* Rounds that swing let each factor explain the same misfit, which adds up to too much evidence. By Jensen's
 * inequality there is no more than the labels' entropy less the misfit of the means. */
static vfloat most_evidence(const ep_lanes *self, const float *means, const ep_batch *batch)
{
    const size_t side = self->side;
    vfloat misfit = self->outside;
    for (size_t d = 0; d < side; d++) {
        const vfloat *row = self->channel + d * (side + 1);
        vfloat left = row[side];
        for (size_t k = d; k < side; k++)
            left = vf_fnma(row[k], vf_load(means + k * SYMBOL_BATCH), left);
        misfit = vf_fma(left, left, misfit);
    }
    uint32_t bits = 0;
    for (size_t i = 0; i < batch->factor_count; i++)
        bits += batch->factors[i].bits;
    return (float)bits * (float)M_LN2 - 0.5F * misfit / (1 + self->distortion * self->energy);
}

static void propagate_lanes(ep_lanes *self, const ep_outcome *outcome, const ep_batch *batch, size_t lane)
{
    self->tables.llrs = batch->priors ? batch->priors + lane : NULL;
    take_channel(self, batch, lane);
    start_stand_ins(self, batch);
    const ep_verdict first = run_round(self, NULL, batch, self->first, true);
    for (size_t d = 0; batch->seeds && d < self->side; d++) {
        self->means[d] = vf_load(batch->seeds + d * SYMBOL_BATCH + lane);
        self->precisions[d] = 1 / self->floors[d];
    }
    for (uint32_t round = 2; round < batch->rounds; round++)
        (void)run_round(self, NULL, batch, self->last, false);
    ep_verdict last = run_round(self, outcome, batch, self->last, true);
    last.evidence = vf_min(last.evidence, most_evidence(self, outcome->means, batch));

    const vfloat surprise =
        -(vf_max(first.evidence, last.evidence) + last.blur) / (float)batch->channels.rows;
    const vfloat growth = vf_max((last.sharpness - first.sharpness) / (float)self->side, vf_set(0));
    const vfloat doubt = vf_max(surprise + surprise_offset, vf_set(0)) * vf_min(growth, vf_set(1)) *
                         share_unguided(batch, lane);
    vf_store(outcome->surprise, surprise);
    const ep_mixture mixture = {{self->last, self->first},
                                first_round_odds + first.evidence - last.evidence,
                                1 / (1 + ep_distrust * doubt),
                                batch->max_log};
    if (outcome->llrs)
        write_mixed_llrs(outcome->llrs, &self->tables, mixture, batch->factors, batch->factor_count);
}

static void propagate(const ep_outcome *outcome, const ep_batch *batch)
{
    ep_lanes self = lay_out_lanes(batch);
    for (size_t lane = 0; lane < batch->symbols; lane += LANES) {
        const ep_outcome own = {outcome->llrs ? outcome->llrs + lane : NULL, outcome->means + lane,
                                outcome->variance + lane, outcome->surprise + lane, outcome->points + lane};
        propagate_lanes(&self, &own, batch, lane);
    }
}
