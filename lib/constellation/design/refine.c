/* Refinement: moves the points to a local minimum of the union bound on the SER, (2/M)·Σ P(d) over all pairs
 * of the M points. That is an energy with the pairwise error probability P as its potential. P is too slow to
 * evaluate for each pair, so the kernels get it as a spline in d². */
#include "constellation/constellation.h"
#include "constellation/design/energy_descent.h"
#include "constellation/geometry/distance_spectrum.h"
#include "constellation/geometry/neighbors.h"
#include "core/sized.h"

#include <math.h>

enum {
    ITERATIONS = 3000, /* in all, at effort 1 */
    ROUND_ITERATIONS = 300,
};
static const double MAX_SECONDS = 30;

/* The largest d_min²/(4·N0) on AWGN that the spline resolves. There the bound already is below 1e-25, and its
 * minimum all but that of a packing. */
static const double MAX_STEEPNESS = 64;

/* Slopes below e^−20 times that at d_min are dropped, and those above e^20 times are capped. */
static const double LOG_RANGE = 20;

/* Tabulates P, scaled to a slope of −1 at d_min. The slope is interpolated linearly and the values are its
 * integral, so the gradient is exactly that of the energy, as the line search needs. */
static pair_potential tabulate_potential(float *spline, pair_channel channel, double min_distance)
{
    const double closest = fmax(min_distance * min_distance, spline_knot(0));
    if (channel.rayleigh_rx == 0)
        channel.n0 = fmax(channel.n0, closest / (4 * MAX_STEEPNESS));
    const double log_unit = log_pairwise_error_slope(channel, closest);
    double value = 0, slope_above = 0, cutoff = 0;
    for (uint32_t k = SPLINE_KNOTS; k-- > 0;) {
        const double width = spline_knot(k + 1) - spline_knot(k);
        const double log_force = log_pairwise_error_slope(channel, spline_knot(k)) - log_unit;
        const bool counts = log_force > -LOG_RANGE && spline_knot(k) <= 4;
        const double slope = counts ? -exp(fmin(log_force, LOG_RANGE)) : 0;
        if (counts)
            cutoff = fmax(cutoff, spline_knot(k + 1));
        value -= (slope + slope_above) / 2 * width;
        spline[k] = (float)value;
        spline[SPLINE_KNOTS + k] = (float)slope;
        spline[2 * SPLINE_KNOTS + k] = (float)((slope_above - slope) / width);
        slope_above = slope;
    }
    return (pair_potential){POTENTIAL_SPLINE, (float)sqrt(cutoff), spline};
}

/* The spline covers a range around d_min, so it is made anew as d_min grows. */
static pskh_status minimize_union_bound(const point_array *points, pair_channel channel, design_run *run)
{
    SCOPED float *spline = NULL;
    TRY(ALLOCATE(spline, 3 * SPLINE_KNOTS));

    /* A symmetric constellation may sit on a saddle, where no force acts. */
    double distance = 0;
    TRY(find_min_distance(points, &distance, run));
    jitter_points(points, distance / 100, &run->random);

    for (double previous = 0; !run_exhausted(run) && fabs(distance - previous) > 1e-6 * distance;) {
        descent_task task = {tabulate_potential(spline, channel, distance), ROUND_ITERATIONS,
                             .tolerance = 1e-7};
        TRY(minimize_energy(points, &task, run));
        previous = distance;
        TRY(find_min_distance(points, &distance, run));
    }
    return PSKH_OK;
}

static pskh_status propose(pskh_constellation **proposal, const pskh_constellation *original,
                           pair_channel channel, design_run *run)
{
    const point_array start = constellation_points(original);
    SCOPED point_array points = {0};
    TRY(point_array_create(&points, start.count, start.dimensions));
    point_array_copy(&points, &start);
    const double seconds = fmin(ITERATIONS * iteration_seconds(&start), MAX_SECONDS);
    run_stage(run, seconds, seconds / (seconds + 2 * distance_spectrum_seconds(original)));
    TRY(minimize_union_bound(&points, channel, run));

    /* Where the noise drowns all distances, the bound can be lowest with points that coincide. */
    const pskh_status status = pskh_constellation_create(proposal, original->antennas, original->points,
                                                         points.coordinates, original->labels);
    return status == PSKH_ERROR_ARGUMENT ? pskh_constellation_clone(proposal, original) : status;
}

/* The gain is the rise of Eb/N0 at which the original's bound equals the new one. Bisection finds it. */
static pskh_refinement compare(const distance_spectrum *original, const distance_spectrum *proposal,
                               pair_channel channel)
{
    const double before = union_bound_of(original, channel).log_ser;
    const double after = fmin(union_bound_of(proposal, channel).log_ser, before);
    double gain_db = 0;
    for (int halvings = 0; halvings < 30 && after < before; halvings++) {
        const double more_db = gain_db + ldexp(128, -halvings);
        const pair_channel quieter = {channel.n0 * pow(10, -more_db / 10), channel.rayleigh_rx};
        if (union_bound_of(original, quieter).log_ser > after)
            gain_db = more_db;
    }
    return (pskh_refinement){
        .bound_before = exp(before), .bound_after = exp(gain_db > 0 ? after : before), .gain_db = gain_db};
}

pskh_status pskh_constellation_create_refined(pskh_constellation **constellation,
                                              const pskh_constellation *original, double ebn0_db,
                                              uint32_t rayleigh_rx, const pskh_designer *designer,
                                              pskh_refinement *refinement)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(original);
    TRY(require_table(original, "refining", USE_ONE_LAYER));
    TRY(check_real("ebn0_db", ebn0_db, -10, 60));
    TRY(check_integer("rayleigh_rx", rayleigh_rx, 0, PSKH_MAX_ANTENNAS));
    if (refinement)
        TRY(sized_check("refinement", refinement, offsetof(pskh_refinement, gain_db) + sizeof(double)));
    if (!original->on_sphere)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "original lies off the sphere; only points on the sphere can be refined");
    design_run run;
    TRY(run_start(&run, designer));

    const pair_channel channel = pair_channel_at(ebn0_db, original->bits, rayleigh_rx);
    SCOPED pskh_constellation *proposal = NULL;
    TRY(propose(&proposal, original, channel, &run));
    run_fixed_stage(&run, 2 * distance_spectrum_seconds(original), 1);
    SCOPED distance_spectrum before = {0}, after = {0};
    TRY(find_distance_spectrum(&before, original, &run));
    TRY(find_distance_spectrum(&after, proposal, &run));
    TRY(run_finish(&run));
    const pskh_refinement result = compare(&before, &after, channel);
    *constellation = constellation_share(result.gain_db > 0 ? proposal : original);
    if (refinement)
        sized_write(refinement, &result, sizeof result);
    return PSKH_OK;
}
