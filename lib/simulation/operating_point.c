/* The Eb/N0 that a link needs for a target SER. Every run lies on a grid of 0.5 dB, so that searches for
 * several targets, or one that is resumed, find their runs in the checkpoint. */
#include "channel/channel.h"
#include "core/error.h"
#include "core/sized.h"
#include "simulation/run.h"

#include <inttypes.h>
#include <math.h>

static const double step_db = 0.5;
static const double probe_precision = 0.3;

/* In steps of the grid. */
enum {
    LOWEST = -40,
    HIGHEST = 200,
    STRIDE = 8,   /* small, because a run far below the target costs much more than one above it */
    BASELINE = 4, /* over one step, the curve's slope would drown in the noise */
};

typedef struct ser_search {
    const pskh_simulation *simulation;
    double target;
    progress_clock progress;
} ser_search;

static pskh_status run_at(ser_search *search, int step, bool full, pskh_error_rates *rates)
{
    if (step < LOWEST - BASELINE || step > HIGHEST)
        return REFUSE(PSKH_ERROR_NUMERICAL, "ser is %g; the link does not reach it between %g and %g dB",
                      search->target, LOWEST * step_db, HIGHEST * step_db);
    const run_plan plan = full ? (run_plan){.precision = search->simulation->precision, .checkpointed = true}
                               : (run_plan){.precision = probe_precision, .target_ser = search->target};
    /* The number of runs is not known ahead, so each takes a share of what is left. */
    search->progress.start = search->progress.fraction;
    search->progress.share = (1 - search->progress.start) * (full ? 0.5 : 0.03);
    return run_to_plan(search->simulation, &plan, step * step_db, &search->progress, rates);
}

static pskh_status probe(ser_search *search, int step, bool *reached)
{
    pskh_error_rates rates;
    TRY(run_at(search, step, false, &rates));
    *reached = rates.ser <= search->target;
    return PSKH_OK;
}

/* Finds the last step that seems not to reach the target. */
static pskh_status bracket(ser_search *search, int *step)
{
    bool reached = false;
    for (*step = LOWEST;; *step += STRIDE) {
        TRY(probe(search, *step + STRIDE, &reached));
        if (reached)
            break;
    }
    for (int stride = STRIDE / 2; stride > 0; stride /= 2) {
        TRY(probe(search, *step + stride, &reached));
        *step += reached ? 0 : stride;
    }
    return PSKH_OK;
}

/* Moves on until two full runs, at `*step` and one above, lie on both sides of the target. */
static pskh_status straddle(ser_search *search, int *step, pskh_error_rates *worse, pskh_error_rates *better)
{
    TRY(run_at(search, *step, true, worse));
    *better = *worse;
    while (worse->ser <= search->target) {
        *better = *worse;
        TRY(run_at(search, --*step, true, worse));
    }
    if (better->ser > search->target)
        TRY(run_at(search, *step + 1, true, better));
    while (better->ser > search->target) {
        *worse = *better;
        TRY(run_at(search, ++*step + 1, true, better));
    }
    if (better->ser == 0)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "ser is %g, but %" PRIu64
                      " frames at %g dB had no error; raise the largest number of frames",
                      search->target, better->frames, better->ebn0_db);
    return PSKH_OK;
}

pskh_status pskh_simulation_required_ebn0(pskh_simulation *simulation, double ser,
                                          pskh_operating_point *point)
{
    REQUIRE_POINTER(simulation);
    TRY(check_real("ser", ser, 1e-15, 0.5));
    TRY(sized_check("point", point, offsetof(pskh_operating_point, ebn0_high_db) + sizeof(double)));
    const double symbols = (double)simulation_frame_limit(simulation) * simulation->frame_length;
    if (!simulation->importance_sampling && ser * symbols < 1)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "ser is %g, but a run has at most %g symbols; raise the largest number of frames, or use "
            "importance sampling",
            ser, symbols);

    ser_search search = {.simulation = simulation, .target = ser};
    int step = 0;
    pskh_error_rates worse;
    pskh_error_rates better;
    pskh_error_rates distant;
    TRY(bracket(&search, &step));
    TRY(straddle(&search, &step, &worse, &better));
    TRY(run_at(&search, step + 1 - BASELINE, true, &distant));

    /* The logarithm of the SER is nearly straight. The runs share their noise, so their errors do not
     * average. */
    const double along = log(worse.ser / ser) / log(worse.ser / better.ser);
    const double slope = fmax(log(distant.ser / better.ser) / (BASELINE * step_db), 0);
    const double below =
        (1 - along) * log(worse.ser / worse.ser_low) + along * log(better.ser / better.ser_low);
    const double above =
        (1 - along) * log(worse.ser_high / worse.ser) + along * log(better.ser_high / better.ser);
    const double ebn0_db = (step + along) * step_db;
    const pskh_operating_point found = {
        .ser = ser,
        .ebn0_db = ebn0_db,
        .ebn0_low_db = fmax(ebn0_db - below / slope, (LOWEST - BASELINE) * step_db),
        .ebn0_high_db = fmin(ebn0_db + above / slope, HIGHEST * step_db),
    };
    sized_write(point, &found, sizeof found);
    return PSKH_OK;
}

pskh_status pskh_peak_ebn0(double ebn0_db, double paspr_db, double *peak_ebn0_db)
{
    TRY(check_ebn0(ebn0_db));
    TRY(check_real("paspr_db", paspr_db, 0, 100));
    REQUIRE_POINTER(peak_ebn0_db);
    *peak_ebn0_db = ebn0_db + paspr_db;
    return PSKH_OK;
}
