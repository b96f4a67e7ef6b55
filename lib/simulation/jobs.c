#include "simulation/run.h"

#include "core/system/system.h"

#include <math.h>

/* A job is long beside the cost of sending it, and a round short enough that losing it is cheap. */
static const double job_seconds = 0.2;
static const double round_seconds = 1;

enum {
    MOST_JOBS = 16384 /* of a round, whose results take 16 MB */
};

pskh_status pskh_simulation_set_executor(pskh_simulation *simulation, pskh_executor executor, void *context,
                                         uint32_t workers)
{
    REQUIRE_POINTER(simulation);
    TRY(check_integer("workers", workers, 0, MAX_THREADS));
    simulation->executor = (job_executor){executor, context, workers ? workers : 1};
    return PSKH_OK;
}

/* Gives the number of jobs. What `most` of them have no time for is left to the next round. */
static size_t cut_into_jobs(const run_state *run, uint32_t workers, size_t most, pskh_job *jobs)
{
    const pskh_error_rates *rates = &run->rates;
    const double timely = rates->seconds > 0 ? job_seconds * (double)rates->frames / rates->seconds : 1;
    const uint64_t size = (uint64_t)ceil(fmax(fmin(timely, (double)run->wanted / workers), 1));
    size_t count = 0;
    for (uint64_t done = 0; done < run->wanted && count < most; done += size)
        jobs[count++] = (pskh_job){rates->ebn0_db, rates->end_frame + done,
                                   size < run->wanted - done ? size : run->wanted - done, NULL};
    return count;
}

static pskh_status add_result(pskh_error_rates *total, const pskh_job *job)
{
    const pskh_error_rates *part = job->rates;
    if (part->settings != total->settings || part->ebn0_db != job->ebn0_db ||
        part->first_frame != job->first || part->frames != job->count)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the executor gave the rates of other frames or settings than "
                      "a job asked for; its workers need this version of the library");
    return pskh_error_rates_merge(total, part);
}

/* How many workers there are shows only in the time of a round. The shortest is what one job takes, with its
 * way there and back. */
static void adapt(job_pace *pace, double seconds, bool was_cut_short)
{
    pace->shortest_seconds = pace->shortest_seconds > 0 ? fmin(pace->shortest_seconds, seconds) : seconds;
    const double aim = fmax(round_seconds, 2 * pace->shortest_seconds);
    if (seconds < aim && was_cut_short)
        pace->most_jobs *= 2;
    else if (seconds > 4 * aim)
        pace->most_jobs /= 2;
}

pskh_status jobs_run_round(const job_executor *executor, job_pace *pace, run_state *runs, size_t count)
{
    const size_t most = pace->most_jobs =
        size_min(size_max(pace->most_jobs, executor->workers), size_max(MOST_JOBS / count, 1));
    SCOPED pskh_job *jobs = NULL;
    SCOPED pskh_error_rates *results = NULL;
    SCOPED size_t *owners = NULL;
    TRY(ALLOCATE(jobs, most * count));
    TRY(ALLOCATE(results, most * count));
    TRY(ALLOCATE(owners, most * count));
    size_t total = 0;
    bool is_cut_short = false;
    for (size_t run = 0; run < count; run++) {
        const size_t own = cut_into_jobs(runs + run, executor->workers, most, jobs + total);
        is_cut_short |= own == most;
        for (const size_t end = total + own; total < end; total++) {
            owners[total] = run;
            results[total].size = sizeof *results;
            jobs[total].rates = results + total;
        }
    }
    const double start = monotonic_seconds();
    if (executor->run(executor->context, jobs, total) != 0)
        return REFUSE(PSKH_ERROR_CANCELLED, "cancelled by the executor");
    adapt(pace, monotonic_seconds() - start, is_cut_short);
    for (size_t job = 0; job < total; job++)
        TRY(add_result(&runs[owners[job]].rates, jobs + job));
    return PSKH_OK;
}
