#include "detector/ep/ep_search.h"

#include "constellation/factors.h"
#include "detector/ep/batch.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

/* A change of the interference below this share of the noise needs no further pass. */
static const float settled_share = 0.03F;

static size_t past_stride(const ep_search *search)
{
    return search->memory + SYMBOL_BATCH;
}

static size_t past_planes(const ep_search *search)
{
    return 2 * (size_t)search->points->antennas + 1;
}

static float first_tap(const signal_model *model)
{
    return model->taps[-(int32_t)model->lead - model->first];
}

static void place_outcome(ep_outcome *outcome, arena *storage, const pskh_constellation *points, bool soft)
{
    outcome->llrs = NULL;
    if (soft)
        PLACE(storage, outcome->llrs, (size_t)points->bits * SYMBOL_BATCH);
    PLACE(storage, outcome->means, 2 * (size_t)points->antennas * SYMBOL_BATCH);
    PLACE(storage, outcome->variance, SYMBOL_BATCH);
    PLACE(storage, outcome->surprise, SYMBOL_BATCH);
    PLACE(storage, outcome->points, (size_t)points->factor_count * SYMBOL_BATCH);
}

void ep_search_place(ep_search *search, arena *storage, const sliding_window *window, uint32_t rounds,
                     bool soft)
{
    const signal_model *model = window->model;
    const pskh_constellation *points = search->points = model->constellation;
    const size_t plane_floats = window->observation_size * SYMBOL_BATCH;
    search->rounds = rounds;
    search->memory = (size_t)model->last + model->lead;
    if (has_small_factors(points))
        tree_search_place(&search->tree, storage, window, points, 1);
    lattice_place(&search->grid, storage, points);
    search->channels = (matrix_planes){NULL, SYMBOL_BATCH, window->rx, points->antennas};
    PLACE(storage, search->channels.values, window_matrix_size(window) * SYMBOL_BATCH);
    PLACE(storage, search->arrived, plane_floats);
    PLACE(storage, search->observations, plane_floats);
    PLACE(storage, search->priors, soft ? (size_t)points->bits * SYMBOL_BATCH : 0);
    PLACE(storage, search->vectors, model_dimensions(model) * SYMBOL_BATCH);
    PLACE(storage, search->scratch,
          ep_scratch_size(ep_sizes_of(points->factors, points->factor_count), points->antennas, window->rx));
    place_outcome(&search->kept, storage, points, soft);
    place_outcome(&search->tried, storage, points, soft);
    PLACE(storage, search->past, past_planes(search) * past_stride(search));
    PLACE(storage, search->interference, 2 * past_planes(search) * SYMBOL_BATCH);
    PLACE(storage, search->symbols, soft ? 0 : (size_t)window->capacity * points->layer_count);
    PLACE(storage, search->taps, 2 * search->memory);
    for (size_t i = 0; storage->block && i < search->memory; i++) {
        search->taps[i] = model->taps[model_term_count(model) - 1 - i] / first_tap(model);
        search->taps[search->memory + i] = search->taps[i] * search->taps[i] / (float)points->antennas;
    }
}

/* One batch's symbols, and what is known of them. */
typedef struct batch_job {
    const sliding_window *window;
    const ep_side_information *known; /* NULL for decisions */
    ptrdiff_t first;                  /* symbol */
    ep_batch batch;
    float inverse_n0[SYMBOL_BATCH];
    float distortion[SYMBOL_BATCH];
} batch_job;

static ptrdiff_t first_observation(const batch_job *job)
{
    return job->first - (ptrdiff_t)job->window->model->lead;
}

static void find_gains(ep_search *search)
{
    float sums[SYMBOL_BATCH] = {0};
    for (size_t plane = 0; plane < matrix_plane_count(&search->channels); plane++)
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++) {
            const float value = search->channels.values[plane * SYMBOL_BATCH + lane];
            sums[lane] += value * value;
        }
    memcpy(search->gains, sums, sizeof sums);
}

static void load_batch(ep_search *search, batch_job *job, size_t count)
{
    const sliding_window *window = job->window;
    const pskh_constellation *points = search->points;
    const ptrdiff_t first = first_observation(job);
    const float tap = first_tap(window->model);
    job->batch = (ep_batch){.factors = points->factors,
                            .factor_count = points->factor_count,
                            .symbols = count,
                            .channels = search->channels,
                            .observations = search->observations,
                            .inverse_n0 = job->inverse_n0,
                            .distortion = job->distortion,
                            .rounds = search->rounds,
                            .scratch = search->scratch};
    window_matrix_planes(search->channels.values, SYMBOL_BATCH, window,
                         (symbol_range){first, first + (ptrdiff_t)count});
    kernels()->varying->planes_from_rows(search->arrived, SYMBOL_BATCH, window_observation(window, first),
                                         window->observation_size, count, window->observation_size);
    scale_values(search->arrived, search->arrived, window->observation_size * SYMBOL_BATCH, 1 / tap, false);
    if (!job->known || search->memory > 0)
        find_gains(search);
    if (!job->known)
        return;
    job->batch.max_log = job->known->max_log;
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        job->inverse_n0[lane] = job->known->inverse_n0[job->first + size_min(lane, count - 1)] * tap * tap;
    const float *priors = job->known->priors ? job->known->priors + job->first * points->bits : NULL;
    if (!priors || kernels()->signal->bounded(priors, count * points->bits, 0))
        return;
    kernels()->varying->planes_from_rows(search->priors, SYMBOL_BATCH, priors, points->bits, count,
                                         points->bits);
    job->batch.priors = search->priors;
}

/* Brings the interference up to date. Gives whether it has changed enough to matter. */
static bool predict_interference(const ep_search *search, const batch_job *job)
{
    const size_t planes = past_planes(search), floats = planes * SYMBOL_BATCH;
    float *now = search->interference, *before = memcpy(now + floats, now, floats * sizeof *now);
    float changes[SYMBOL_BATCH];
    for (size_t plane = 0; plane < planes; plane++)
        kernels()->signal->filter(now + plane * SYMBOL_BATCH, search->past + plane * past_stride(search),
                                  SYMBOL_BATCH, search->taps + (plane + 1 == planes ? search->memory : 0),
                                  search->memory, 1, false);
    scale_values(before, now, floats, -1, true);
    kernels()->points->energies(changes, before, SYMBOL_BATCH, (uint32_t)planes - 1);
    const float *variances = now + floats - SYMBOL_BATCH, *lost = before + floats - SYMBOL_BATCH;
    const float rx = (float)search->channels.rows, tx = (float)search->channels.columns;
    for (size_t lane = 0; lane < job->batch.symbols; lane++) {
        /* Both noises are referred to the transmitter, and summed over its antennas. */
        const float noise = rx * tx / (job->inverse_n0[lane] * search->gains[lane]) + tx * variances[lane];
        if (job->known ? changes[lane] > settled_share * noise || tx * fabsf(lost[lane]) > noise
                       : changes[lane] > 0)
            return true;
    }
    return false;
}

static void run_pass(ep_search *search, batch_job *job)
{
    const size_t dimensions = past_planes(search) - 1, last = job->batch.symbols - 1;
    const float tap = first_tap(job->window->model);
    if (search->memory > 0)
        kernels()->varying->subtract_mixed(search->observations, search->arrived, search->interference,
                                           SYMBOL_BATCH, &search->channels);
    else
        memcpy(search->observations, search->arrived,
               job->window->observation_size * SYMBOL_BATCH * sizeof(float));
    for (size_t lane = 0; job->known && lane < SYMBOL_BATCH; lane++)
        job->distortion[lane] = job->known->distortion[job->first + size_min(lane, last)] / (tap * tap) +
                                search->interference[dimensions * SYMBOL_BATCH + lane];
    (job->known ? ep_batch_demap : ep_batch_decide)(search, job->window, first_observation(job), job->batch);
}

static void settle(ep_search *search, batch_job *job)
{
    const size_t planes = past_planes(search), stride = past_stride(search), count = job->batch.symbols;
    float *own = search->past + search->memory;
    for (size_t plane = 0; plane < planes; plane++)
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
            own[plane * stride + lane] = (float)(plane + 1 == planes);
    for (size_t pass = 0; pass < count && (predict_interference(search, job) || pass == 0); pass++) {
        run_pass(search, job);
        rows_copy(own, stride, search->kept.means, SYMBOL_BATCH, planes - 1, count);
        memcpy(own + (planes - 1) * stride, search->kept.variance, count * sizeof *own);
    }
    for (float *plane = search->past; plane < search->past + planes * stride; plane += stride)
        memmove(plane, plane + count, search->memory * sizeof *plane);
}

/* Gives the number of symbols that it has taken. */
static size_t run_batch(ep_search *search, batch_job job, size_t left)
{
    if (job.first == job.window->start)
        memset(search->past, 0, past_planes(search) * past_stride(search) * sizeof *search->past);
    load_batch(search, &job, size_min(left, SYMBOL_BATCH));
    (search->memory > 0 ? settle : run_pass)(search, &job);
    return job.batch.symbols;
}

const uint32_t *ep_decide(ep_search *search, const sliding_window *window, size_t count)
{
    const pskh_constellation *points = search->points;
    for (size_t done = 0; done < count;) {
        const size_t taken =
            run_batch(search, (batch_job){.window = window, .first = (ptrdiff_t)done}, count - done);
        for (size_t lane = 0; lane < taken; lane++, done++) {
            uint8_t label[MAX_SYMBOL_BITS];
            for (size_t i = 0; i < points->factor_count; i++)
                factor_put_bits(label, points->factors + i, search->kept.points[i * SYMBOL_BATCH + lane]);
            symbols_from_bits(search->symbols + done * points->layer_count, points, label, 1);
        }
    }
    return search->symbols;
}

void ep_write_llrs(ep_search *search, const sliding_window *window, const ep_side_information *known,
                   float *llrs, size_t count)
{
    const size_t bits = search->points->bits;
    for (size_t done = 0, taken = 0; done < count; done += taken) {
        taken = run_batch(search, (batch_job){.window = window, .known = known, .first = (ptrdiff_t)done},
                          count - done);
        rows_from_planes(llrs + done * bits, bits, search->kept.llrs, SYMBOL_BATCH, taken, bits);
    }
}
