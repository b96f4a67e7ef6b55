#include "detector/sequence/outlook.h"

#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/arc.h"

#include <math.h>

enum {
    FEWEST_ROWS = 8,
    CURVED_LOOKAHEAD = 3, /* observations; further ones tell next to nothing of the pair */
    TRAINING_VALUES = 2048,
    ARC_NODES = 16,
};

/* What the basis may leave out of a row. */
static const double negligible_energy = 1e-7;

/* b = c·midpoint + (b − a)/2 */
static arc_term newer_point(double gain)
{
    return (arc_term){.along = {0, (float)gain}, .across = {(float)gain}};
}

arc_term outlook_term(const outlook *view, const signal_model *model, size_t row)
{
    const size_t vectors = signal_model_vectors(model);
    const int32_t index = view->first + (int32_t)(row / vectors);
    if (row % vectors > 0)
        return newer_point(index == 0 ? model->direct_gain : 0);
    return index > view->first && index <= model->last ? model_term(model, index) : (arc_term){0};
}

/* The kernels mix at most PSKH_MAX_ANTENNAS values. A curved model has weak precursors that reach far, and a
 * linear one can have most of its energy in postcursors. */
static void choose_observations(outlook *view, const signal_model *model)
{
    const size_t rows = size_min(MOST_OUTLOOK_ROWS, PSKH_MAX_ANTENNAS / model->constellation->antennas);
    if (rows < FEWEST_ROWS)
        return;
    const size_t room = rows / signal_model_vectors(model) - 1, precursors = (size_t)(1 - model->first);
    const size_t most_ahead =
        model_is_curved(model) ? CURVED_LOOKAHEAD : room - size_min(precursors, room / 2);
    const size_t ahead = size_min((size_t)model->last + 1, size_min(most_ahead, room - 1));
    const size_t back = size_min(precursors, room - ahead);
    view->first = -(int32_t)back;
    view->observations = (uint32_t)(back + 1 + ahead);
    view->rows = view->observations * signal_model_vectors(model);
}

/* Finds Σ, and gives Γ as `gains`. */
static pskh_status measure_future(outlook *view, double *gains, const signal_model *model)
{
    const pskh_constellation *points = model->constellation;
    const size_t dimensions = model_dimensions(model), vectors = signal_model_vectors(model);
    const size_t pairs = view->observations + (size_t)-model->first,
                 drawn = round_up(pairs, KERNEL_LANES) + 1;
    const size_t trials = TRAINING_VALUES / dimensions;
    const size_t unreached = (size_t)(model->first > view->first ? model->first + 1 - view->first : 1);
    SCOPED uint32_t *symbols = NULL;
    SCOPED float *scratch = NULL;
    TRY(ALLOCATE(symbols, trials + drawn));
    TRY(ALLOCATE(scratch, sum_terms_scratch(model, pairs)));
    const random_stream stream = random_open(0, RANDOM_SYMBOLS, 0);
    kernels()->random->words(symbols, trials + drawn, points->bits, &stream, 0);

    double energy = 0;
    float future[2 * PSKH_MAX_ANTENNAS] = {0};
    for (size_t trial = 0; trial < trials; trial++) {
        sum_terms(future + unreached * vectors * dimensions, view->first + (ptrdiff_t)unreached - 1,
                  view->observations - unreached, scratch, model, model->first, symbols + trial + 1, pairs);
        for (size_t d = 0; d < dimensions; d++) {
            const double b = points->rows[symbols[trial] * dimensions + d];
            energy += b * b;
            for (size_t r = 0; r < view->rows; r++) {
                gains[r] += model_is_curved(model) ? b * future[r * dimensions + d] : 0;
                for (size_t q = 0; q < view->rows; q++)
                    view->covariance[r][q] += (double)future[r * dimensions + d] * future[q * dimensions + d];
            }
        }
    }
    for (size_t r = 0; r < view->rows; r++)
        gains[r] /= energy;
    for (size_t r = 0; r < view->rows; r++)
        for (size_t q = 0; q < view->rows; q++)
            view->covariance[r][q] =
                (view->covariance[r][q] - gains[r] * gains[q] * energy) / (double)(trials * points->antennas);
    view->covariance[0][0] = model_energy(model, model->first, view->first) / points->antennas;
    return PSKH_OK;
}

/* The inner product of two vectors on an arc, as a mean over its length. */
static double overlap(const arc_sum *one, const arc_sum *other)
{
    double sum = 0;
    for (int node = 0; node < ARC_NODES; node++) {
        const double c = (node + 0.5) / ARC_NODES;
        for (size_t part = 0; part < ARC_BASIS; part += ARC_COEFFICIENTS) {
            double values[2] = {0};
            for (size_t i = ARC_COEFFICIENTS; i-- > 0;) {
                values[0] = values[0] * c + one->weights[part + i];
                values[1] = values[1] * c + other->weights[part + i];
            }
            sum += values[0] * values[1] * (part == 0 ? 1 : 1 - c * c);
        }
    }
    return sum / ARC_NODES;
}

static void add_term(arc_sum *sum, arc_term term)
{
    for (size_t i = 0; i < ARC_COEFFICIENTS; i++) {
        sum->weights[i] += term.along[i];
        sum->weights[ARC_COEFFICIENTS + i] += term.across[i];
    }
}

/* Gram–Schmidt on the rows, with the strongest that is left as the next. */
static void find_basis(outlook *view, const double *gains, const signal_model *model)
{
    arc_sum left[MOST_OUTLOOK_ROWS] = {0};
    for (size_t r = 0; r < view->rows; r++) {
        add_term(left + r, outlook_term(view, model, r));
        add_term(left + r, newer_point(gains[r]));
    }
    for (; view->rank < MOST_OUTLOOK_RANK; view->rank++) {
        arc_sum next = left[0];
        for (size_t r = 1; r < view->rows; r++)
            next = overlap(left + r, left + r) > overlap(&next, &next) ? left[r] : next;
        const double energy = overlap(&next, &next);
        if (view->rank > 0 && energy < negligible_energy)
            return;
        view->basis[view->rank] = arc_sum_round(&next, 1);
        for (size_t r = 0; r < view->rows; r++) {
            view->weights[r][view->rank] = overlap(left + r, &next) / energy;
            arc_sum_add(left + r, &next, -view->weights[r][view->rank]);
        }
    }
}

pskh_status outlook_design(outlook *view, const signal_model *model)
{
    *view = (outlook){0};
    choose_observations(view, model);
    if (view->rows == 0)
        return PSKH_OK;
    double gains[MOST_OUTLOOK_ROWS] = {0};
    TRY(measure_future(view, gains, model));
    find_basis(view, gains, model);
    return PSKH_OK;
}
