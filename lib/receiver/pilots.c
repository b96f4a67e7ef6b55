/* A greedy D-optimal design (Wynn, Annals of Mathematical Statistics 41, 1970). The error of an estimate of H
 * goes with the inverse of the pilots' Gram matrix G = Σ x·xᴴ, and one more pilot x gives
 *
 *     det(G + x·xᴴ) = det G·(1 + xᴴ·G⁻¹·x).
 *
 * So each pilot is the point with the largest leverage xᴴ·G⁻¹·x. That needs only the four basic operations,
 * so both ends of a link find the same pilots on any machine. Without a table of the points, a pilot starts
 * at random and follows x ← G⁻¹·x, towards the direction that the others have left out. */
#include "receiver/pilots.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "modulator/rows.h"

#include <math.h>

enum {
    MAX_PILOT_CANDIDATES = 1024,
    POWER_STEPS = 4, /* more lower the error of an estimate by less than 0.1 dB */
};

static const double first_gram = 1e-3;    /* on the diagonal, so that G has an inverse from the start */
static const double tie_margin = 1.00001; /* rounding must not decide between equally good points */

typedef struct pilot_candidate {
    uint32_t symbol;
    double leverage;
    double preference; /* a factor on the leverage, below 1 for points outside the sphere */
} pilot_candidate;

/* An odd step visits every point once, and this one scatters over the constellation. */
static uint32_t candidate_symbol(uint32_t candidate, const pskh_constellation *constellation)
{
    return candidate * 40503U % constellation->points;
}

static void list_candidates(pilot_candidate *candidates, size_t count,
                            const pskh_constellation *constellation)
{
    const size_t tx = constellation->antennas;
    for (uint32_t c = 0; c < count; c++) {
        const uint32_t symbol = candidate_symbol(c, constellation);
        double complex point[MAX_SIDE];
        load_vector(point, constellation->rows + 2 * tx * symbol, tx);
        const double energy = creal(inner_product(point, point, tx));
        /* Of points off the sphere, the strongest would always win, and raise the pilots' power. */
        const double excess = fmax(energy, 1);
        candidates[c] = (pilot_candidate){symbol, energy / first_gram, 1 / (excess * excess)};
    }
}

static uint32_t best_symbol(const pilot_candidate *candidates, size_t count)
{
    const pilot_candidate *best = candidates;
    for (size_t c = 1; c < count; c++)
        if (candidates[c].leverage * candidates[c].preference >
            tie_margin * best->leverage * best->preference)
            best = candidates + c;
    return best->symbol;
}

/* Updates G⁻¹, and with it every leverage, by the Sherman–Morrison formula:
 * (G + x·xᴴ)⁻¹ = G⁻¹ − v·vᴴ/(1 + xᴴ·v), where v = G⁻¹·x is the `image`. */
static void add_pilot(double complex *inverse, pilot_candidate *candidates, size_t count, const float *row,
                      const pskh_constellation *constellation)
{
    const size_t tx = constellation->antennas;
    double complex point[MAX_SIDE];
    double complex image[MAX_SIDE];
    load_vector(point, row, tx);
    transform(image, inverse, point, tx);
    const double scale = 1 / (1 + creal(inner_product(point, image, tx)));
    for (size_t i = 0; i < tx; i++)
        for (size_t j = 0; j < tx; j++)
            inverse[i * tx + j] -= scale * (image[i] * conj(image[j]));
    for (size_t c = 0; c < count; c++) {
        load_vector(point, constellation->rows + 2 * tx * candidates[c].symbol, tx);
        candidates[c].leverage -= scale * power_of(inner_product(point, image, tx));
    }
}

/* The table's point that is nearest to the unit vector in this direction. */
static uint32_t point_towards(const double *direction, const pskh_constellation *table)
{
    const size_t dimensions = 2 * (size_t)table->antennas;
    double energy = 0, nearest = INFINITY;
    for (size_t d = 0; d < dimensions; d++)
        energy += direction[d] * direction[d];
    const double scale = energy > 0 ? 1 / sqrt(energy) : 0;
    uint32_t best = 0;
    for (uint32_t c = 0; c < size_min(table->points, MAX_PILOT_CANDIDATES); c++) {
        const uint32_t point = candidate_symbol(c, table);
        double distance = 0;
        for (size_t d = 0; d < dimensions; d++) {
            const double gap = scale * direction[d] - table->rows[point * dimensions + d];
            distance += gap * gap;
        }
        if (tie_margin * distance < nearest) {
            nearest = distance;
            best = point;
        }
    }
    return best;
}

/* Without a table, each layer follows its own part of the direction. */
static void symbol_towards(uint32_t *symbol, const double *direction, const pskh_constellation *constellation)
{
    if (constellation->points > 0) {
        *symbol = point_towards(direction, constellation);
        symbols_from_points(symbol, constellation, 1);
        return;
    }
    for (uint32_t l = 0; l < constellation->layer_count; l++)
        symbol[l] = point_towards(direction + 2 * constellation->layers[l].first_antenna,
                                  constellation->layers[l].table);
}

/* Each is the point nearest to a unit vector in a fixed random direction. So the sequences of two
 * constellations resemble each other. */
void choose_scattered_pilots(uint32_t *symbols, size_t count, const pskh_constellation *constellation)
{
    random_stream stream = random_open(0, RANDOM_PREAMBLE, 0);
    for (size_t k = 0; k < count; k++) {
        double direction[2 * MAX_SIDE] = {0};
        for (size_t d = 0; d < 2 * (size_t)constellation->antennas; d++)
            direction[d] = (double)(random_word(&stream) >> 16) - 32767.5;
        symbol_towards(symbols + k * constellation->layer_count, direction, constellation);
    }
}

static void turn_to_weakest(uint32_t *symbol, const double complex *inverse,
                            const pskh_constellation *constellation)
{
    for (int step = 0; step < POWER_STEPS; step++) {
        float row[2 * MAX_SIDE];
        double complex point[MAX_SIDE], image[MAX_SIDE];
        rows_of_symbols(row, constellation, symbol, 1);
        load_vector(point, row, constellation->antennas);
        transform(image, inverse, point, constellation->antennas);
        symbol_towards(symbol, (const double *)image, constellation);
    }
}

pskh_status choose_pilots(uint32_t *symbols, uint32_t count, const pskh_constellation *constellation)
{
    const size_t tx = constellation->antennas;
    const size_t candidate_count = size_min(constellation->points, MAX_PILOT_CANDIDATES);
    pilot_candidate candidates[MAX_PILOT_CANDIDATES] = {0};
    SCOPED double complex *inverse = NULL;
    TRY(ALLOCATE(inverse, tx * tx));
    for (size_t i = 0; i < tx; i++)
        inverse[i * tx + i] = 1 / first_gram;
    list_candidates(candidates, candidate_count, constellation);
    if (candidate_count == 0)
        choose_scattered_pilots(symbols, count, constellation);
    for (uint32_t k = 0; k < count; k++, symbols += constellation->layer_count) {
        if (candidate_count > 0) {
            *symbols = best_symbol(candidates, candidate_count);
            symbols_from_points(symbols, constellation, 1);
        } else {
            turn_to_weakest(symbols, inverse, constellation);
        }
        float row[2 * MAX_SIDE];
        rows_of_symbols(row, constellation, symbols, 1);
        add_pilot(inverse, candidates, candidate_count, row, constellation);
    }
    return PSKH_OK;
}
