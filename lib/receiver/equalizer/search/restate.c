#include "receiver/equalizer/search/restate.h"

#include "core/hermitian.h"

#include <math.h>
#include <string.h>

/* What a nearest neighbour costs beyond −ln of the chance that the search is lost. A point has several, but a
 * lost symbol has more wrong bits than they do. */
static const double neighbour_cost = 1;

/* A search is wrong for a few symbols before it notices. Each gets this share of the next one's chance. */
static const double hindsight = 0.6;

/* Smaller chances all count as the second. The matrices then repeat, which spares a detector work. */
static const double rarely_lost = 1e-5, never_lost = 1e-8;

/* Where pulses overlap, wrong sequences lie nearer than wrong points, and a sure symbol would still get weak
 * LLRs. This power of the overlap makes up for that, on Gaussian pulses down to BT = 0.15. */
static const double overlap_power = 3;

void restate_lay_out(restatement *self, const pskh_constellation *constellation, arena *memory)
{
    PLACE(memory, self->weights, constellation->points);
    PLACE(memory, self->covariances, 2 * self->shape.length * self->shape.tx * self->shape.tx);
}

/* Adds up the edges by label, without the priors. Lists the labels, and gives their number. */
static size_t weigh_labels(const restatement *self, const lattice_step *step, const symbol_beliefs *beliefs,
                           size_t place, uint32_t *labels)
{
    const size_t bits = beliefs->constellation->bits;
    size_t count = 0;
    for (const lattice_edge *edge = step->edges; edge < step->edges + step->count; edge++) {
        if (edge->mass > 0 && self->weights[edge->label] == 0)
            labels[count++] = edge->label;
        self->weights[edge->label] += edge->mass;
    }
    double costs[WIDEST_BEAM], highest = -INFINITY, total = 0;
    for (size_t i = 0; i < count; i++) {
        costs[i] = 0;
        for (size_t bit = 0; beliefs->has_priors && bit < bits; bit++)
            costs[i] +=
                labels[i] >> (bits - 1 - bit) & 1 ? beliefs->priors[bit * self->shape.stride + place] : 0;
        highest = fmax(highest, costs[i]);
    }
    for (size_t i = 0; i < count; i++)
        total += self->weights[labels[i]] *= costs[i] < highest ? exp(costs[i] - highest) : 1;
    for (size_t i = 0; i < count; i++)
        self->weights[labels[i]] /= total;
    return count;
}

/* Lowers Λ along one direction only, until dᴴ·Λ·d is at most `limit`, and keeps its inverse in step. */
static void soften(double complex *precision, double complex *covariance, const double complex *d,
                   double limit, size_t tx)
{
    double complex weighed[MAX_EQUALIZED_ANTENNAS];
    transform(weighed, precision, d, tx);
    const double distance = creal(inner_product(d, weighed, tx));
    if (distance <= limit)
        return;
    for (size_t i = 0; i < tx * tx; i++) {
        precision[i] -= (1 - limit / distance) / distance * times(weighed[i / tx], conj(weighed[i % tx]));
        covariance[i] += (1 / limit - 1 / distance) * times(d[i / tx], conj(d[i % tx]));
    }
}

static void restate_symbol(const restatement *self, const lattice_step *step, const symbol_beliefs *beliefs,
                           size_t place, double cost)
{
    const size_t tx = self->shape.tx;
    uint32_t labels[WIDEST_BEAM];
    const size_t count = weigh_labels(self, step, beliefs, place, labels);
    double complex centre[MAX_EQUALIZED_ANTENNAS] = {0}, offset[MAX_EQUALIZED_ANTENNAS];
    for (size_t i = 0; i < count; i++)
        for (size_t t = 0; t < tx; t++)
            centre[t] += self->weights[labels[i]] * load_pair(beliefs->points, labels[i] * tx + t);

    const double sure = cost / beliefs->spacing;
    square_matrix precision, covariance;
    for (size_t i = 0; i < tx * tx; i++) {
        precision[i] = i % (tx + 1) == 0 ? sure : 0;
        covariance[i] = i % (tx + 1) == 0 ? 1 / sure : 0;
    }
    for (size_t i = 0; i < count; i++) {
        const double probability = self->weights[labels[i]];
        self->weights[labels[i]] = 0;
        for (size_t t = 0; t < tx; t++)
            offset[t] = load_pair(beliefs->points, labels[i] * tx + t) - centre[t];
        if (probability > 0 && probability < 0.9) /* a likelier one lies near enough */
            soften(precision, covariance, offset, -log(probability), tx);
    }
    for (size_t i = 0; i < tx * tx; i++)
        store_pair(self->covariances, place * tx * tx + i, covariance[i]);
    for (size_t t = 0; t < tx; t++)
        set_value(beliefs->means, &self->shape, t, place, centre[t]);
}

void restate_symbols(const restatement *self, const lattice_step *steps, const symbol_beliefs *beliefs,
                     window_span searched, double overlap)
{
    const double sure_cost = (neighbour_cost - log(never_lost)) * pow(overlap, overlap_power);
    double lost = 0;
    for (size_t place = searched.end; place-- > searched.first;) {
        lost = fmax(steps[place].lost, hindsight * lost);
        restate_symbol(self, &steps[place], beliefs, place,
                       lost > rarely_lost ? neighbour_cost - log(lost) : sure_cost);
    }
}

/* A doubtful symbol must blur every observation that it reaches, or those would decide it. */
void restate_observation(const restatement *self, const expected_signal *expected, window_span searched,
                         size_t place, float *observation, float *matrix)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx;
    square_matrix covariance;
    double complex values[MAX_EQUALIZED_ANTENNAS];
    memset(covariance, 0, tx * tx * sizeof *covariance);
    for (size_t i = 0; i < 2 * NEAR_SYMBOLS + 1; i++) {
        const size_t symbol = size_min(size_max(place + NEAR_SYMBOLS - i, searched.first), searched.end - 1);
        for (size_t j = 0; expected->blurs[i] > 0 && j < tx * tx; j++)
            covariance[j] += expected->blurs[i] * load_pair(self->covariances, symbol * tx * tx + j);
    }
    /* With Λ⁻¹ = C·Cᴴ, the matrix is C⁻¹. */
    cholesky(covariance, tx, 0);
    for (size_t column = 0; column < tx; column++) {
        for (size_t i = 0; i < tx; i++)
            values[i] = i == column;
        solve_lower(values, covariance, tx, tx);
        for (size_t i = 0; i < tx; i++)
            store_pair(matrix, i * tx + column, values[i]);
    }
    for (size_t vector = 0; vector < shape->vectors; vector++) {
        for (size_t t = 0; t < tx; t++)
            values[t] =
                value_at(expected->spectrum, shape, t, place * shape->vectors + vector) / (double)shape->bins;
        solve_lower(values, covariance, tx, tx);
        for (size_t t = 0; t < tx; t++)
            store_pair(observation, vector * tx + t, values[t]);
    }
}
