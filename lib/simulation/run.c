/* A run is a sequential test. It looks at its counts after fixed numbers of frames, each about a tenth more
 * than the last, and stops at the first look that meets its plan. So where it stops depends neither on the
 * threads nor on interruptions. */
#include "simulation/run.h"

#include "core/memory.h"
#include "core/sized.h"
#include "core/system/system.h"
#include "core/text.h"
#include "simulation/rates.h"
#include "simulation/results.h"

#include <inttypes.h>
#include <math.h>

/* A variance from fewer frames, or from fewer with errors, is too often too small. A run that stopped on it
 * would claim a precision that it does not have. */
enum {
    FEWEST_FRAMES = 64,
    FEWEST_FRAME_ERRORS = 50,
};

enum {
    STEP_DIVISOR = 10,
    EVEN_PASSES = 20,     /* after so many, a part of one more changes the weights by less than 5 % */
    TELLING_ERRORS = 100, /* so many expected errors at the target tell whether the rate is far below it */
};

static const double save_seconds = 1;

/* The first look at or after `frames`. Looks come after whole passes, since the start of a sequence of
 * matrices tells nothing of its rest. */
static uint64_t next_look(uint64_t frames, uint32_t pass_frames)
{
    uint64_t look = FEWEST_FRAMES;
    while (round_up(look, pass_frames) < frames)
        look += look / STEP_DIVISOR > FEWEST_FRAMES ? look / STEP_DIVISOR : FEWEST_FRAMES;
    return round_up(look, pass_frames);
}

/* Unless its length is fixed, a run ends with the last whole pass that the limit allows. */
static uint64_t last_look(const pskh_simulation *simulation)
{
    const uint64_t limit = simulation_frame_limit(simulation);
    const uint32_t pass_frames = simulation_pass_frames(simulation);
    return simulation->precision > 0 && limit > pass_frames ? limit - limit % pass_frames : limit;
}

/* The frames so far over those that the plan seems to need; from 1 on, it is met. An interval narrows as
 * 1/√frames, so for a precision that is the square of the wanted width over the present one. */
static double share_of_plan(const run_plan *plan, const pskh_error_rates *rates)
{
    const leading_rate rate = rates_leading(rates);
    const double evidence = (double)rate.bad_frames / FEWEST_FRAME_ERRORS;
    double share = 0;
    if (plan->precision > 0 && rate.value > 0)
        share = fmin(evidence, pow(2 * plan->precision * rate.value / (rate.high - rate.low), 2));
    const bool tells_side = plan->target < rate.low || plan->target > rate.high;
    if (plan->decisive && plan->target >= rate.low)
        return tells_side ? 1 : 0;
    if (plan->decisive) /* to call a target out of reach takes the full precision too */
        return share;
    if (plan->target > 0) {
        share = fmax(share, plan->target * (double)rate.trials / TELLING_ERRORS);
        if (tells_side) /* block errors do not cluster, so their interval needs no further evidence */
            share = fmax(share, rates->blocks > 0 ? 1 : evidence);
    }
    return plan->fewest_frames ? fmin(share, (double)rates->frames / (double)plan->fewest_frames) : share;
}

/* Up to the next look, or 0 if the run is over. `*fraction` is the share of the run that is done. */
static uint64_t frames_to_add(const pskh_simulation *simulation, const run_plan *plan,
                              const pskh_error_rates *rates, double *fraction)
{
    if (plan->frames > 0) {
        *fraction = (double)rates->frames / (double)plan->frames;
        return plan->frames - rates->frames;
    }
    const uint64_t limit = last_look(simulation);
    const uint32_t pass_frames = simulation_pass_frames(simulation);
    const double share = share_of_plan(plan, rates);
    *fraction = 1;
    if (rates->frames >= limit || (share >= 1 && next_look(rates->frames, pass_frames) == rates->frames))
        return 0;
    const uint64_t look = next_look(rates->frames + 1, pass_frames);
    *fraction =
        fmax(fmin(share, (double)rates->frames / (double)look), (double)rates->frames / (double)limit);
    const bool may_stop = plan->precision > 0 && look < limit;
    return (may_stop ? look : limit) - rates->frames;
}

static run_plan full_plan(const pskh_simulation *simulation)
{
    return (run_plan){.precision = simulation->precision, .checkpointed = true};
}

pskh_status pskh_simulation_next_frames(const pskh_simulation *simulation, const pskh_error_rates *rates,
                                        uint64_t *count, double *fraction)
{
    pskh_error_rates ours;
    TRY(simulation_read_rates(simulation, &ours, rates));
    REQUIRE_POINTER(count);
    const run_plan plan = full_plan(simulation);
    double ignored = 0;
    *count = frames_to_add(simulation, &plan, &ours, fraction ? fraction : &ignored);
    /* A fixed length or a long pass could be run in one step, but a caller wants to save in between. */
    if (*count > 0 && ours.frames + *count > next_look(ours.frames + 1, 1))
        *count = next_look(ours.frames + 1, 1) - ours.frames;
    return PSKH_OK;
}

const char *pskh_simulation_warning(const pskh_simulation *simulation, const pskh_error_rates *rates)
{
    static _Thread_local char text[1024];
    pskh_error_rates kept = {0};
    if (!simulation || (rates && rates_read(&kept, "rates", rates) != PSKH_OK))
        return "";
    const uint64_t frames = simulation_frame_limit(simulation), pass = simulation_pass_frames(simulation);
    const bool is_uneven = simulation->precision == 0 && frames % pass != 0 && frames < EVEN_PASSES * pass;
    if (kept.outdated && simulation->checkpoint)
        text_format(text, sizeof text,
                    "the counts in %.400s are outdated, as this link's results have changed since; they stay "
                    "as they are, and runs start afresh in %.400s.corrected or a file named after it",
                    simulation->checkpoint, simulation->checkpoint);
    else if (!rates && (frames < pass || is_uneven))
        text_format(text, sizeof text,
                    "%" PRIu64 " frames %s the %" PRIu64 " matrices%s; run a multiple of %" PRIu64
                    ", or pass fewer matrices",
                    frames, frames < pass ? "cover only a part of" : "weigh", pass,
                    frames < pass ? ", so the intervals allow any rate for the rest"
                                  : " unequally, so the intervals are wider",
                    pass);
    else
        return "";
    return text;
}

static pskh_status save_new_frames(const pskh_simulation *simulation, run_state *runs, size_t count)
{
    for (run_state *run = runs; run < runs + count; run++)
        if (run->rates.frames > run->saved_frames) {
            TRY(pskh_simulation_save(simulation, &run->rates));
            run->saved_frames = run->rates.frames;
        }
    return PSKH_OK;
}

/* The library's threads take one run, and an executor any number. */
static pskh_status add_frames(const pskh_simulation *simulation, const run_plan *plan,
                              progress_clock *progress, run_state *runs, size_t count)
{
    SCOPED worker_pool *pool = NULL;
    if (!simulation->executor.run)
        TRY(workers_create(&pool, simulation, runs->rates.ebn0_db, progress));
    job_pace pace = {0};
    double save_due = 0; /* at once, so that a path that cannot be written costs no work */
    pskh_status status = PSKH_OK;
    for (bool over = false; !over;) {
        double done = 0, fraction = 0;
        over = true;
        for (run_state *run = runs; run < runs + count; run++) {
            run->wanted = frames_to_add(simulation, plan, &run->rates, &fraction);
            done += fraction / (double)count;
            over &= run->wanted == 0;
        }
        progress->fraction = fmax(progress->fraction, progress->start + progress->share * done);
        if (!over && !pool)
            status = report_progress(simulation->progress, simulation->context, progress->fraction);
        if (!over && status == PSKH_OK)
            status = pool ? workers_run_slice(pool, &runs->rates, runs->wanted)
                          : jobs_run_round(&simulation->executor, &pace, runs, count);
        over |= status != PSKH_OK;
        if (plan->checkpointed && (over || monotonic_seconds() >= save_due)) {
            TRY(save_new_frames(simulation, runs, count));
            save_due = monotonic_seconds() + save_seconds;
        }
    }
    return status;
}

static pskh_status start_run(const pskh_simulation *simulation, const run_plan *plan, double ebn0_db,
                             run_state *run)
{
    *run = (run_state){.rates.size = sizeof run->rates};
    if (plan->checkpointed)
        TRY(pskh_simulation_resume(simulation, ebn0_db, &run->rates));
    if (!plan->checkpointed || run->rates.outdated)
        run->rates = simulation_blank_rates(simulation, ebn0_db);
    run->saved_frames = run->rates.frames;
    return PSKH_OK;
}

pskh_status run_to_plan(const pskh_simulation *simulation, const run_plan *plan, double ebn0_db,
                        progress_clock *progress, pskh_error_rates *rates)
{
    run_state run;
    TRY(start_run(simulation, plan, ebn0_db, &run));
    TRY(add_frames(simulation, plan, progress, &run, 1));
    *rates = run.rates;
    return PSKH_OK;
}

pskh_status pskh_simulation_sweep(pskh_simulation *simulation, const double *ebn0_db, size_t count,
                                  pskh_error_rates *rates)
{
    TRY(check_run(simulation, 0, rates));
    REQUIRE_POINTER(ebn0_db);
    const run_plan plan = full_plan(simulation);
    SCOPED run_state *runs = NULL;
    TRY(ALLOCATE(runs, count));
    for (size_t i = 0; i < count; i++) /* refuses a bad value before the first run, rather than hours later */
        TRY(start_run(simulation, &plan, ebn0_db[i], runs + i));
    const size_t together = simulation->executor.run ? count : 1, size = rates->size;
    for (size_t i = 0; i < count; i += together) {
        progress_clock progress = {.start = (double)i / (double)count,
                                   .share = (double)together / (double)count};
        TRY(add_frames(simulation, &plan, &progress, runs + i, together));
    }
    for (size_t i = 0; i < count; i++) {
        pskh_error_rates *theirs = (pskh_error_rates *)((char *)rates + i * size);
        theirs->size = size;
        sized_write(theirs, &runs[i].rates, sizeof runs[i].rates);
    }
    return PSKH_OK;
}

pskh_status pskh_simulation_run(pskh_simulation *simulation, double ebn0_db, pskh_error_rates *rates)
{
    TRY(check_run(simulation, ebn0_db, rates));
    return pskh_simulation_sweep(simulation, &ebn0_db, 1, rates);
}

pskh_status pskh_simulation_run_frames(pskh_simulation *simulation, double ebn0_db, uint64_t first,
                                       uint64_t count, pskh_error_rates *rates)
{
    TRY(check_run(simulation, ebn0_db, rates));
    TRY(check_integer("first", first, 0, MAX_RUN_SYMBOLS));
    const uint64_t countable = MAX_RUN_SYMBOLS / simulation->setup.link->frame_length;
    TRY(check_integer("count", count, 0, countable < MAX_RUN_FRAMES ? countable : MAX_RUN_FRAMES));

    run_state run = {.rates = simulation_blank_rates(simulation, ebn0_db)};
    run.rates.first_frame = run.rates.end_frame = first;
    if (count > 0)
        TRY(add_frames(simulation, &(run_plan){.frames = count}, &(progress_clock){.share = 1}, &run, 1));
    sized_write(rates, &run.rates, sizeof run.rates);
    return PSKH_OK;
}
