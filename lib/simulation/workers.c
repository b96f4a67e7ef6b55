#include "simulation/run.h"

#include "core/memory.h"
#include "core/system/system.h"
#include "simulation/rates.h"
#include "simulation/results.h"
#include "simulation/trial/trial.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>

static const double report_seconds = 0.05;
static const double slice_seconds = 0.2; /* each slice starts its threads anew, which can take milliseconds */
static const double longest_slice_seconds = 1; /* slow frames need longer slices to keep all threads busy */
static const double thread_seconds = 1e-4;     /* less work than this is not worth a thread */

enum {
    BALANCED_FRAMES = 32, /* for each thread in a slice, so that none waits long for the last one */
    BATCHES = 256,        /* for each thread in a slice; a thread claims a batch of frames at a time */
};

typedef struct worker {
    worker_pool *pool;
    link_trial *trial;
    system_thread thread;
    pskh_error_rates errors;
    struct worker *next; /* a part of this one, or NULL */
} worker;

struct worker_pool {
    const pskh_simulation *simulation;
    trial_setup setup;
    progress_clock *progress;
    double n0;
    importance_sampler *sampler;
    worker *first;        /* the calling thread; more are added as slices need them */
    size_t size;          /* the most workers */
    double frame_seconds; /* on one thread */

    /* The slice in progress. What the threads write has cache lines of its own. */
    uint64_t end_frame;
    uint64_t batch_frames;
    _Alignas(64) atomic_uint_least64_t next_frame;
    _Alignas(64) atomic_bool stopped;
    atomic_size_t running;
    pskh_status status;
    char message[MESSAGE_CAPACITY]; /* messages are per thread, so it must be carried over */
};

pskh_status workers_create(worker_pool **pool, const pskh_simulation *simulation, double ebn0_db,
                           progress_clock *progress)
{
    const double n0 = setup_n0(&simulation->setup, ebn0_db);
    if (n0 > 1e27)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "ebn0_db is %g, which makes N0 %g on this channel; it must be at most 1e27", ebn0_db,
                      n0);
    TRY(ALLOCATE(*pool, 1));
    worker_pool *made = *pool;
    made->simulation = simulation;
    made->setup = simulation_setup_at(simulation, ebn0_db);
    made->progress = progress;
    made->n0 = n0;
    const link_settings *link = made->setup.link;
    /* A guess, which only sizes the first slice. */
    made->frame_seconds =
        link->frame_length * (1e-7 + 1e-10 * (double)pskh_detector_branches_per_symbol(link->detector));
    if (link->code)
        made->frame_seconds *= 10 * link->demap_iterations;
    made->size = simulation->threads ? simulation->threads : usable_cpus();
    own_part(made, &made->first);
    if (simulation->importance_sampling)
        TRY(importance_create(PART(made, sampler), made->setup.channel, link->constellation, n0));
    return PSKH_OK;
}

static pskh_status report_if_due(const worker_pool *pool)
{
    const pskh_simulation *simulation = pool->simulation;
    if (!simulation->progress || monotonic_seconds() < pool->progress->due)
        return PSKH_OK;
    const pskh_status status =
        report_progress(simulation->progress, simulation->context, pool->progress->fraction);
    pool->progress->due = monotonic_seconds() + report_seconds;
    return status;
}

/* Tells a worker whether to go on. Only the calling thread may call the callback. */
static pskh_status poll_pool(void *context)
{
    const worker *self = context;
    if (atomic_load(&self->pool->stopped))
        return PSKH_ERROR_CANCELLED;
    return self == self->pool->first ? report_if_due(self->pool) : PSKH_OK;
}

static pskh_status run_frame(worker *self, uint64_t frame)
{
    frame_outcome outcome;
    TRY(trial_run(self->trial, frame, &outcome));
    if (outcome.errors.symbols > 0 || outcome.errors.bits > 0)
        rates_count_errors(&self->errors, outcome.errors.symbols, outcome.errors.bits,
                           self->pool->setup.link->code, outcome.weight);
    return PSKH_OK;
}

static pskh_status run_batches(worker *self)
{
    worker_pool *pool = self->pool;
    for (;;) {
        const uint64_t first = atomic_fetch_add(&pool->next_frame, pool->batch_frames);
        if (first >= pool->end_frame)
            return PSKH_OK;
        TRY(poll_pool(self));
        for (uint64_t frame = first; frame < first + pool->batch_frames && frame < pool->end_frame; frame++)
            TRY(run_frame(self, frame));
    }
}

/* Only the first failure counts: it is what stopped the others. */
static void note_outcome(worker *self, pskh_status status)
{
    if (status != PSKH_OK && !atomic_exchange(&self->pool->stopped, true)) {
        self->pool->status = status;
        (void)snprintf(self->pool->message, MESSAGE_CAPACITY, "%s", pskh_last_error());
    }
}

static void run_on_new_thread(void *context)
{
    worker *self = context;
    note_outcome(self, run_batches(self));
    atomic_fetch_sub(&self->pool->running, 1);
}

/* The calling thread takes its share of the frames, and if frames are slow, keeps the callback informed
 * while it waits for the others. */
static void run_on_calling_thread(worker_pool *pool)
{
    note_outcome(pool->first, run_batches(pool->first));
    if (pool->frame_seconds < report_seconds)
        return;
    while (atomic_load(&pool->running) > 0) {
        sleep_a_millisecond();
        note_outcome(pool->first, poll_pool(pool->first));
    }
}

static void run_workers(worker_pool *pool, size_t wanted)
{
    /* If the system grants fewer threads, those that there are do all the work. */
    worker *idle = pool->first->next;
    for (size_t started = 1; started < wanted; started++, idle = idle->next) {
        atomic_fetch_add(&pool->running, 1);
        idle->thread = (system_thread){.run = run_on_new_thread, .context = idle};
        if (!thread_start(&idle->thread)) {
            atomic_fetch_sub(&pool->running, 1);
            break;
        }
    }
    run_on_calling_thread(pool);
    for (worker *each = pool->first->next; each != idle; each = each->next)
        thread_join(&each->thread);
}

static pskh_status prepare_workers(worker_pool *pool, size_t wanted)
{
    for (worker **place = &pool->first; wanted > 0; wanted--, place = PART(*place, next))
        if (!*place) {
            TRY(ALLOCATE(*place, 1));
            (*place)->pool = pool;
            TRY(trial_create(PART(*place, trial), &pool->setup, pool->n0, pool->sampler, poll_pool, *place));
        }
    return PSKH_OK;
}

static uint64_t slice_length(const worker_pool *pool, uint64_t most)
{
    const double balanced = fmin(BALANCED_FRAMES, longest_slice_seconds / pool->frame_seconds);
    const double each = ceil(fmax(slice_seconds / pool->frame_seconds, balanced));
    return (uint64_t)fmin(each * (double)pool->size, (double)most);
}

pskh_status workers_run_slice(worker_pool *pool, pskh_error_rates *rates, uint64_t most)
{
    TRY(report_if_due(pool));

    const double start = monotonic_seconds();
    const uint64_t count = slice_length(pool, most);
    const double worthwhile =
        fmin(fmax(pool->frame_seconds * (double)count / thread_seconds, 1), (double)count);
    const size_t threads = (size_t)fmin(worthwhile, (double)pool->size);
    TRY(prepare_workers(pool, threads));
    pool->end_frame = rates->end_frame + count;
    pool->batch_frames = count / (threads * BATCHES) + 1;
    atomic_store(&pool->next_frame, rates->end_frame);
    run_workers(pool, threads);

    if (pool->status != PSKH_OK)
        return REFUSE(pool->status, "%s", pool->message);
    for (worker *each = pool->first; each; each = each->next) {
        rates_add_errors(rates, &each->errors);
        each->errors = (pskh_error_rates){0};
    }
    simulation_count_frames(pool->simulation, rates, rates->frames + count);
    const double seconds = monotonic_seconds() - start;
    rates->seconds += seconds;
    pool->frame_seconds = fmax(seconds * (double)threads / (double)count, 1e-8);
    return PSKH_OK;
}
