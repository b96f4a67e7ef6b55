/* The Eb/N0 that a link needs for a target rate, the SER or with a code the BLER, in three steps:
 *
 *  1. Short runs ("probes") climb in strides until one reaches the target, and then bisect.
 *  2. From there, runs of full precision find the two neighbouring values that lie on either side of it.
 *  3. The logarithm of the rate is interpolated between those. Its interval, over the curve's slope, gives
 *     the interval in dB.
 *
 * Every run lies on a grid, so that searches for several targets, or one that is resumed, find their runs in
 * the checkpoint. */
#include "channel/channel.h"
#include "core/error.h"
#include "core/sized.h"
#include "simulation/rates.h"
#include "simulation/run.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static const double probe_precision = 0.3;
static const double straight_db = 1; /* over this distance, the rate's logarithm counts as a straight line */

/* In dB. */
enum {
    LOWEST = -20,
    HIGHEST = 100,
    STRIDE = 4,          /* small, because a run far below the target costs much more than one above it */
    LONGEST_BASELINE = 2 /* for the slope, which over one step would drown in the noise */
};

typedef struct rate_kind {
    const char *argument, *name, *trials;
    int steps_per_db;
    int first_baseline; /* in steps */
} rate_kind;

/* A BLER can fall a hundredfold within a quarter of a dB. */
static const rate_kind symbol_errors = {"ser", "SER", "symbols", 2, 4};
static const rate_kind block_errors = {"bler", "BLER", "blocks", 16, 2};

typedef struct rate_search {
    const pskh_simulation *simulation;
    const rate_kind *kind;
    double target;
    int lowest, highest; /* in steps of the grid */
    run_plan full_plan;
    progress_clock progress;
} rate_search;

/* The full runs at the two steps between which a curve falls to the target. */
typedef struct crossing {
    int step; /* the last above the target: the highest if all are, and below the lowest if none is */
    pskh_error_rates worse;
    pskh_error_rates better;
} crossing;

typedef double (*curve)(const pskh_error_rates *rates);

static double estimate_of(const pskh_error_rates *rates)
{
    return rates_leading(rates).value;
}

/* Without errors the bound would be the same at every higher Eb/N0, so only unvisited matrices count. */
static double upper_bound_of(const pskh_error_rates *rates)
{
    return estimate_of(rates) > 0 ? rates_leading(rates).high : 1 - rates->sequence_coverage;
}

static double decibels(const rate_search *search, double steps)
{
    return steps / search->kind->steps_per_db;
}

/* The number of runs is not known ahead, so each takes a share of the progress that is left. */
static progress_clock *share_progress(rate_search *search, double share)
{
    search->progress.start = search->progress.fraction;
    search->progress.share = (1 - search->progress.start) * share;
    return &search->progress;
}

static pskh_status run_at(rate_search *search, const run_plan *plan, int step, pskh_error_rates *rates)
{
    return run_to_plan(search->simulation, plan, decibels(search, step), share_progress(search, 0.5), rates);
}

static pskh_status probe(rate_search *search, int step, bool *reached)
{
    pskh_simulation sampled = *search->simulation; /* a view, with the same handles */
    sampled.setup.random_matrices = true;
    if (channel_pass_frames(sampled.setup.channel) > 1)
        sampled.executor.run = NULL; /* a job cannot ask for such frames */
    const run_plan plan = {.precision = probe_precision, .target = search->target};
    pskh_error_rates rates;
    TRY(run_to_plan(&sampled, &plan, decibels(search, step), share_progress(search, 0.03), &rates));
    *reached = estimate_of(&rates) <= search->target;
    return PSKH_OK;
}

/* Finds the last step that seems not to reach the target. Short runs may be wrong about that. */
static pskh_status bracket(rate_search *search, int *step)
{
    int stride = STRIDE * search->kind->steps_per_db;
    bool reached = false;
    for (*step = search->lowest; *step < search->highest; *step += stride) {
        TRY(probe(search, *step + stride, &reached));
        if (reached)
            break;
    }
    for (stride /= 2; reached && stride > 0; stride /= 2) {
        bool reached_here = false;
        TRY(probe(search, *step + stride, &reached_here));
        *step += reached_here ? 0 : stride;
    }
    return PSKH_OK;
}

/* Moves from `step` in strides of 1, 1, 2, 4, … until it has passed the target, and then bisects. */
static pskh_status find_crossing(rate_search *search, curve value_of, int step, crossing *found)
{
    const int lowest = search->lowest, highest = search->highest;
    int above = lowest - 1;
    int below = highest + 1;
    for (const int start = step; below - above > 1;) {
        pskh_error_rates rates;
        TRY(run_at(search, &search->full_plan, step, &rates));
        const bool reached = value_of(&rates) <= search->target;
        *(reached ? &below : &above) = step;
        *(reached ? &found->better : &found->worse) = rates;

        const int stride = step == start ? 1 : abs(step - start);
        if (below > highest)
            step = step + stride < highest ? step + stride : highest;
        else if (above < lowest)
            step = step - stride > lowest ? step - stride : lowest;
        else
            step = above + (below - above) / 2;
    }
    found->step = above;
    return PSKH_OK;
}

/* Even the run at the highest Eb/N0 lay above the target, which may be chance if the error floor is just
 * below it. So that run goes on until its interval tells. If the floor is below, runs that long find the
 * target; they are longer than the simulation's own, so they stay out of its checkpoint. */
static pskh_status settle_floor(rate_search *search, crossing *found)
{
    const double precision = search->simulation->precision;
    const run_plan decisive = {.precision = precision, .target = search->target, .decisive = true};
    pskh_error_rates rates = found->worse;
    if (rates_leading(&rates).low <= search->target)
        TRY(run_at(search, &decisive, search->highest, &rates));
    const leading_rate floor_rate = rates_leading(&rates);
    if (floor_rate.low > search->target)
        return REFUSE(PSKH_ERROR_NUMERICAL,
                      "%s is %g; the link does not reach it: at %g dB its %s is still %.3g to %.3g",
                      search->kind->argument, search->target, rates.ebn0_db, search->kind->name,
                      floor_rate.low, floor_rate.high);
    if (floor_rate.value <= search->target) {
        search->full_plan = (run_plan){.precision = precision, .fewest_frames = rates.frames};
        TRY(find_crossing(search, estimate_of, search->highest, found));
    }
    if (found->step == search->highest)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "%s is %g, and %" PRIu64 " frames cannot tell it from the link's %s at %g dB, which is "
                      "%.3g to %.3g; raise the largest number of frames",
                      search->kind->argument, search->target, rates.frames, search->kind->name, rates.ebn0_db,
                      floor_rate.low, floor_rate.high);
    return PSKH_OK;
}

static pskh_status straddle(rate_search *search, crossing *found)
{
    int step = 0;
    TRY(bracket(search, &step));
    TRY(find_crossing(search, estimate_of, step, found));
    if (found->step == search->highest)
        TRY(settle_floor(search, found));
    if (found->step < search->lowest)
        return REFUSE(PSKH_ERROR_NUMERICAL, "%s is %g; the link has less already at %d dB",
                      search->kind->argument, search->target, LOWEST);
    if (estimate_of(&found->better) == 0)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "%s is %g, but %" PRIu64
                      " frames at %g dB had no error; raise the largest number of frames",
                      search->kind->argument, search->target, found->better.frames, found->better.ebn0_db);
    return PSKH_OK;
}

/* By how much the rate's logarithm falls in one dB. The baseline grows until the fall stands out from the
 * noise, or the rate nears 1, where the curve flattens. */
static pskh_status find_slope(rate_search *search, const crossing *found, double *slope)
{
    const double better = estimate_of(&found->better);
    for (int baseline = search->kind->first_baseline;; baseline *= 4) {
        pskh_error_rates distant;
        TRY(run_at(search, &search->full_plan, found->step + 1 - baseline, &distant));
        *slope = fmax(log(estimate_of(&distant) / better) / decibels(search, baseline), 0);
        if (decibels(search, baseline) >= LONGEST_BASELINE || estimate_of(&distant) >= fmin(2 * better, 0.75))
            return PSKH_OK;
    }
}

/* The two runs share their noise, so their intervals are interpolated too, and not averaged down. */
static pskh_status interpolate(rate_search *search, const crossing *found, pskh_operating_point *point)
{
    const leading_rate worse = rates_leading(&found->worse);
    const leading_rate better = rates_leading(&found->better);
    double slope = 0;
    TRY(find_slope(search, found, &slope));

    const double along = log(worse.value / search->target) / log(worse.value / better.value);
    const double below = (1 - along) * log(worse.value / worse.low) + along * log(better.value / better.low);
    const double above =
        (1 - along) * log(worse.high / worse.value) + along * log(better.high / better.value);
    point->ebn0_db = decibels(search, found->step + along);
    point->ebn0_low_db = fmax(point->ebn0_db - below / slope, LOWEST - LONGEST_BASELINE);
    point->ebn0_high_db = fmin(point->ebn0_db + above / slope, HIGHEST);
    return PSKH_OK;
}

/* Towards an error floor the curve flattens, and a straight line ends too soon. So an interval that reaches
 * far up ends only where the rate's own interval lies below the target. */
static pskh_status confirm_upper_end(rate_search *search, pskh_operating_point *point)
{
    if (point->ebn0_high_db - point->ebn0_db <= straight_db)
        return PSKH_OK;
    crossing found;
    TRY(find_crossing(search, upper_bound_of, (int)floor(point->ebn0_high_db * search->kind->steps_per_db),
                      &found));
    point->ebn0_high_db = fmax(point->ebn0_high_db, fmin(decibels(search, found.step + 1), HIGHEST));
    return PSKH_OK;
}

static pskh_status check_target(const pskh_simulation *simulation, const rate_kind *kind, double target)
{
    const bool coded = simulation->setup.link->code != NULL;
    TRY(check_real(kind->argument, target, 1e-15, 0.5));
    if (coded != (kind == &block_errors))
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "%s is for a link %s a code; this one needs a target %s",
                      kind->argument, coded ? "without" : "with", coded ? "BLER" : "SER");
    const double trials =
        (double)simulation_frame_limit(simulation) * (coded ? 1 : simulation->setup.link->frame_length);
    if (!simulation->importance_sampling && target * trials < 1)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "%s is %g, but a run has at most %g %s; raise the largest number of frames, or use "
                      "importance sampling",
                      kind->argument, target, trials, kind->trials);
    return PSKH_OK;
}

static pskh_status find_point(const pskh_simulation *simulation, const rate_kind *kind, double target,
                              pskh_operating_point *point)
{
    REQUIRE_POINTER(simulation);
    TRY(sized_check("point", point, offsetof(pskh_operating_point, ebn0_high_db) + sizeof(double)));
    TRY(check_target(simulation, kind, target));
    rate_search search = {
        .simulation = simulation,
        .kind = kind,
        .target = target,
        .lowest = LOWEST * kind->steps_per_db,
        .highest = HIGHEST * kind->steps_per_db,
        .full_plan = {.precision = simulation->precision, .checkpointed = true},
    };
    crossing runs = {0};
    pskh_operating_point found = {0};
    *(kind == &block_errors ? &found.bler : &found.ser) = target;
    TRY(straddle(&search, &runs));
    TRY(interpolate(&search, &runs, &found));
    TRY(confirm_upper_end(&search, &found));
    found.snr_db = pskh_simulation_snr_db(simulation, found.ebn0_db);
    sized_write(point, &found, sizeof found);
    return PSKH_OK;
}

pskh_status pskh_simulation_required_ebn0(pskh_simulation *simulation, double ser,
                                          pskh_operating_point *point)
{
    return find_point(simulation, &symbol_errors, ser, point);
}

pskh_status pskh_simulation_required_ebn0_for_bler(pskh_simulation *simulation, double bler,
                                                   pskh_operating_point *point)
{
    return find_point(simulation, &block_errors, bler, point);
}

pskh_status pskh_peak_ebn0(double ebn0_db, double paspr_db, double *peak_ebn0_db)
{
    TRY(check_ebn0(ebn0_db));
    TRY(check_real("paspr_db", paspr_db, 0, 100));
    REQUIRE_POINTER(peak_ebn0_db);
    *peak_ebn0_db = ebn0_db + paspr_db;
    return PSKH_OK;
}
