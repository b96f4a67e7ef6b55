/* The union bound on the SER of ML detection, for M points:
 *
 *     SER ≤ 1/M·Σ_a Σ_(b≠a) Q(‖H·(a − b)‖/√(2·N0)),
 *
 * where each term is averaged over H for Rayleigh fading. */
#include "analysis/average.h"

#include "constellation/constellation.h"
#include "constellation/geometry/distance_spectrum.h"
#include "core/matrix.h"
#include "core/memory.h"

#include <complex.h>
#include <math.h>

static pskh_status add_up(const pskh_constellation *constellation, pair_channel channel,
                          pskh_progress progress, void *context, double *ser)
{
    design_run run;
    TRY(run_start(&run, &(pskh_designer){.effort = 1, .progress = progress, .context = context}));
    run_fixed_stage(&run, distance_spectrum_seconds(constellation), 1);
    SCOPED distance_spectrum spectrum = {0};
    TRY(find_distance_spectrum(&spectrum, constellation, &run));
    const double bound = exp(union_bound_of(&spectrum, channel).log_ser);
    TRY(run_finish(&run));
    *ser = fmin(bound, 1);
    return PSKH_OK;
}

/* Gives the mean energy of H·x. */
static double map_points(double *image, const pskh_constellation *constellation, const float *matrix,
                         size_t rx)
{
    const size_t tx = constellation->antennas;
    double energy = 0;
    for (size_t p = 0; p < constellation->points; p++)
        for (size_t r = 0; r < rx; r++) {
            double complex sum = 0;
            const double *x = constellation->coordinates + 2 * p * tx;
            for (size_t t = 0; t < tx; t++)
                sum += load_pair(matrix, r * tx + t) * (x[2 * t] + I * x[2 * t + 1]);
            image[2 * (p * rx + r)] = creal(sum);
            image[2 * (p * rx + r) + 1] = cimag(sum);
            energy += power_of(sum);
        }
    return energy / constellation->points;
}

/* The distance spectrum takes points of unit mean energy, so the gain of H goes into the noise. The image is
 * no handle of its own, because a singular H makes points coincide. */
static pskh_status add_up_image(const pskh_constellation *constellation, const float *matrix, uint32_t rx,
                                double n0, pskh_progress progress, void *context, double *ser)
{
    const size_t size = 2 * (size_t)rx * constellation->points;
    SCOPED pskh_constellation *image = NULL;
    TRY(ALLOCATE(image, 1));
    *image = (pskh_constellation){
        .antennas = rx, .points = constellation->points, .labels = constellation->labels};
    TRY(ALLOCATE_PART(image, coordinates, size));
    TRY(ALLOCATE_PART(image, rows, size));
    const double energy = fmax(map_points(image->coordinates, constellation, matrix, rx), 1e-100);
    for (size_t i = 0; i < size; i++) {
        image->coordinates[i] /= sqrt(energy);
        image->rows[i] = (float)image->coordinates[i];
    }
    return add_up(image, (pair_channel){.n0 = n0 / energy}, progress, context, ser);
}

static pskh_status check_link(const pskh_constellation *constellation, uint32_t rx, double n0,
                              const double *ser)
{
    TRY(require_table(constellation, "the union bound", "simulate the link"));
    REQUIRE_POINTER(ser);
    TRY(check_integer("rx", rx, 1, PSKH_MAX_ANTENNAS));
    return check_noise(n0);
}

pskh_status pskh_union_bound(const pskh_constellation *constellation, const float *matrix, uint32_t rx,
                             double n0, pskh_progress progress, void *context, double *ser)
{
    TRY(check_link(constellation, rx, n0, ser));
    if (matrix) {
        TRY(check_finite("matrix", matrix, 2 * (size_t)rx * constellation->antennas));
        return add_up_image(constellation, matrix, rx, n0, progress, context, ser);
    }
    if (rx != constellation->antennas)
        return REFUSE(PSKH_ERROR_ARGUMENT, "rx is %u; without a matrix it must be the constellation's %u", rx,
                      constellation->antennas);
    return add_up(constellation, (pair_channel){.n0 = n0}, progress, context, ser);
}

pskh_status pskh_union_bound_rayleigh(const pskh_constellation *constellation, uint32_t rx, double n0,
                                      pskh_progress progress, void *context, double *ser)
{
    TRY(check_link(constellation, rx, n0, ser));
    return add_up(constellation, (pair_channel){.n0 = n0, .rayleigh_rx = rx}, progress, context, ser);
}
