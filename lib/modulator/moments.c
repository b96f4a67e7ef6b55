/* An arc_sum weighs 12 vectors: c^i·u and c^i·(b − a)/2, for i = 0 … 5. So the mean inner product of two sums
 * is a bilinear form in their weights, and the matrices of those forms are found here.
 *
 * Within one arc they follow from the means of the powers of c. Two neighbouring arcs are independent given
 * the symbol that they share, their centre. So the mean of their product is the mean, over the centres, of
 * (the mean arc that enters) · (the mean arc that leaves). */
#include "modulator/moments.h"

#include "core/memory.h"
#include "kernels/kernels.h"

#include <string.h>

enum {
    ARC_BLOCK = 256, /* the most arcs that are described at once */
    MAX_CENTERS = 4096,
    POWERS = 2 * ARC_COEFFICIENTS + 1
};

/* The vectors that an arc_sum weighs, averaged over some arcs. */
typedef struct basis {
    double at[ARC_BASIS][MAX_DIMENSIONS];
} basis;

/* A pass over the arcs that enter and leave each of some points, the centres. */
typedef struct arc_averages {
    const pskh_constellation *constellation;
    uint32_t centers;
    uint32_t partners; /* of each centre, on each side */
    random_stream random;
    float *described;
    basis overall;
    double powers[POWERS]; /* the mean of c^i */
} arc_averages;

double energy_of_mean(const pskh_constellation *constellation)
{
    double mean[MAX_DIMENSIONS] = {0}, square = 0;
    constellation_mean(constellation, mean);
    for (size_t d = 0; d < 2 * (size_t)constellation->antennas; d++)
        square += mean[d] * mean[d];
    return square;
}

void moments_of_symbols(moments *result, const pskh_constellation *constellation)
{
    const double square = energy_of_mean(constellation);
    *result = (moments){.mean.at[0][0] = square, .same.at[0][0] = 1 - square};
}

/* The index-th of `count` points: all in turn if they are that few, else random ones. */
static uint32_t choose_point(arc_averages *averages, uint32_t index, uint32_t count)
{
    const uint32_t points = averages->constellation->points;
    return count == points ? index : random_below(&averages->random, points);
}

static void average_arcs(arc_averages *averages, basis *mean, const uint32_t *from, const uint32_t *to)
{
    const pskh_constellation *constellation = averages->constellation;
    const uint32_t dimensions = 2 * constellation->antennas;
    const size_t stride = round_up(averages->partners, KERNEL_LANES);
    kernels()->arcs->describe(averages->described, stride, from, to, averages->partners, constellation->rows,
                              dimensions);
    for (size_t i = 0; i < ARC_BASIS; i++)
        memset(mean->at[i], 0, dimensions * sizeof(double));
    for (size_t p = 0; p < averages->partners; p++) {
        const float *arc = averages->described + p;
        double power = 1.0 / averages->partners;
        for (size_t i = 0; i < POWERS; i++) {
            averages->powers[i] += power / (2 * averages->centers);
            for (size_t d = 0; i < ARC_COEFFICIENTS && d < dimensions; d++) {
                mean->at[i][d] += power * arc[d * stride];
                mean->at[ARC_COEFFICIENTS + i][d] += power * arc[(dimensions + d) * stride];
            }
            power *= arc[2 * dimensions * stride];
        }
    }
}

static void add_products(moment_matrix *sum, const basis *a, const basis *b, size_t dimensions, double weight)
{
    for (size_t i = 0; i < ARC_BASIS; i++)
        for (size_t j = 0; j < ARC_BASIS; j++)
            for (size_t d = 0; d < dimensions; d++)
                sum->at[i][j] += weight * a->at[i][d] * b->at[j][d];
}

static void visit_center(arc_averages *averages, moments *result, uint32_t center)
{
    const size_t dimensions = 2 * (size_t)averages->constellation->antennas;
    uint32_t centers[ARC_BLOCK] = {0};
    uint32_t before[ARC_BLOCK] = {0};
    uint32_t after[ARC_BLOCK] = {0};
    for (uint32_t p = 0; p < averages->partners; p++) {
        centers[p] = center;
        before[p] = choose_point(averages, p, averages->partners);
        after[p] = choose_point(averages, p, averages->partners);
    }
    basis entering, leaving;
    average_arcs(averages, &entering, before, centers);
    average_arcs(averages, &leaving, centers, after);
    add_products(&result->next, &entering, &leaving, dimensions, 1.0 / averages->centers);
    for (size_t i = 0; i < ARC_BASIS; i++)
        for (size_t d = 0; d < dimensions; d++)
            averages->overall.at[i][d] += entering.at[i][d] / averages->centers;
}

/* The midpoint has length 1, and (b − a)/2 is orthogonal to it with length² 1 − c². */
static void finish_moments(const arc_averages *averages, moments *result)
{
    add_products(&result->mean, &averages->overall, &averages->overall,
                 2 * (size_t)averages->constellation->antennas, 1);
    for (size_t i = 0; i < ARC_COEFFICIENTS; i++)
        for (size_t j = 0; j < ARC_COEFFICIENTS; j++) {
            result->same.at[i][j] = averages->powers[i + j];
            result->same.at[ARC_COEFFICIENTS + i][ARC_COEFFICIENTS + j] =
                averages->powers[i + j] - averages->powers[i + j + 2];
        }
    for (size_t i = 0; i < ARC_BASIS; i++)
        for (size_t j = 0; j < ARC_BASIS; j++) {
            result->same.at[i][j] -= result->mean.at[i][j];
            result->next.at[i][j] -= result->mean.at[i][j];
        }
}

pskh_status moments_of_arcs(moments *result, const pskh_constellation *constellation)
{
    SCOPED arc_averages *averages = NULL;
    TRY(ALLOCATE(averages, 1));
    TRY(ALLOCATE_PART(averages, described, (4 * (size_t)constellation->antennas + 1) * ARC_BLOCK));
    averages->constellation = constellation;
    averages->centers = (uint32_t)size_min(constellation->points, MAX_CENTERS);
    averages->partners = (uint32_t)size_min(constellation->points, ARC_BLOCK * ARC_BLOCK / averages->centers);
    averages->random = random_open(0, RANDOM_ANALYSIS, 0);
    memset(result, 0, sizeof *result);
    for (uint32_t c = 0; c < averages->centers; c++)
        visit_center(averages, result, choose_point(averages, c, averages->centers));
    finish_moments(averages, result);
    return PSKH_OK;
}

double moment(const moment_matrix *matrix, const arc_sum *earlier, const arc_sum *later)
{
    double sum = 0;
    for (size_t i = 0; i < ARC_BASIS; i++)
        for (size_t j = 0; earlier->weights[i] != 0 && j < ARC_BASIS; j++)
            sum += earlier->weights[i] * matrix->at[i][j] * later->weights[j];
    return sum;
}
