#include "detector/soft/weak/weak_llrs.h"

#include <math.h>
#include <string.h>

enum {
    MARGIN = 8, /* symbols on each side of those that are given out; further ones hardly affect them */
};

/* How crowded the points are behind the channel, as the ratio of signal to noise that tells them apart. The
 * linear part of a model ranks crowded points badly, and a list holds less of their probability. */
static const double most_sparse_ratio = 45;
static const double most_crowded_ratio = 150;

/* A channel with hardly more than one strong mode crowds them too. Square Rayleigh fading with three antennas
 * is below these in 6 % and in 0.2 % of its draws. */
static const double least_sparse_modes = 1.3;
static const double least_modes = 1.1;

/* A residual beyond this means that the list detector has failed too. */
static const float most_excess = 3;

static double crowding(const signal_model *model, uint32_t rx)
{
    return fmax(required_ratio(model->constellation), 8 * pow(model->constellation->points, 1.0 / rx));
}

bool weak_llrs_serve(const linear_part *part, const signal_model *model, uint32_t rx)
{
    return part->is_weak && (part->trellis.memory == 0 || crowding(model, rx) <= most_crowded_ratio);
}

static uint32_t candidates_for(const weak_llrs *method, const sliding_window *window)
{
    static const uint32_t counts[MAX_LANE_MEMORY][2] = {{12, 16}, {6, 8}};
    return (uint32_t)size_min(counts[method->part.trellis.memory - 1][method->crowded],
                              window->model->constellation->points);
}

void weak_llrs_place(weak_llrs *method, arena *storage, const sliding_window *window)
{
    const size_t dimensions = model_dimensions(window->model);
    const uint32_t tx = window->model->constellation->antennas;
    method->crowded =
        method->part.trellis.memory > 0 && crowding(window->model, window->rx) > most_sparse_ratio;
    whitened_place(&method->whitened, storage, window);
    method->gram = (matrix_planes){.stride = method->whitened.stride, .rows = tx, .columns = tx};
    PLACE_PLANES(storage, method->gram.values, matrix_plane_count(&method->gram), window);
    cost_planes *const forms[] = {&method->equalized, &method->cancelled};
    for (size_t i = 0; i < 2; i++) {
        PLACE_PLANES(storage, forms[i]->correlation, dimensions, window);
        PLACE_PLANES(storage, forms[i]->scale, 1, window);
    }
    PLACE_PLANES(storage, method->means, dimensions + 1, window);
    PLACE_PLANES(storage, method->gram_means, dimensions, window);
    PLACE_PLANES(storage, method->shifts, dimensions, window);
    PLACE_PLANES(storage, method->doubts, 1, window);
    PLACE_PLANES(storage, method->errors, window->observation_size, window);
    PLACE_PLANES(storage, method->matched, dimensions, window);
    if (method->part.trellis.memory == 0)
        return;
    lists_place(&method->lists, storage, window, candidates_for(method, window));
    lane_search_place(&method->search, storage, window, &method->part.trellis,
                      candidates_for(method, window));
}

static void find_costs(const weak_llrs *method, const soft_window *soft, const cost_planes *form, ptrdiff_t k)
{
    kernels()->batch->quadratic_costs(
        soft->costs,
        &(quadratic_form){matrices_from(method->gram, k), form->correlation + k, form->scale + k},
        &soft->detector->plan->features);
}

static void multiply_means(const weak_llrs *method, symbol_range symbols)
{
    const matrix_planes gram = matrices_from(method->gram, symbols.first);
    kernels()->varying->mix_adjoint(method->gram_means + symbols.first, method->means + symbols.first,
                                    range_length(symbols), &gram);
}

/* Adds s·G·μ to m. */
static void centre_on_means(const weak_llrs *method, const cost_planes *form, symbol_range symbols)
{
    for (size_t d = 0; d < 2 * (size_t)method->gram.columns; d++) {
        float *restrict correlation = form->correlation + d * method->gram.stride;
        const float *gram_mean = method->gram_means + d * method->gram.stride;
        for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
            correlation[k] += form->scale[k] * gram_mean[k];
    }
}

static void equalize(const weak_llrs *method, const sliding_window *window, const float *in)
{
    const symbol_range symbols = method->symbols;
    whitened_match(method->matched, &method->whitened, window, &method->part.gains, in,
                   (symbol_range){symbols.first - EQUALIZER_REACH, symbols.end + EQUALIZER_REACH});
    filter_planes(method->equalized.correlation, method->matched, model_dimensions(window->model),
                  method->gram.stride, &method->part.equalizer, symbols);
}

/* Gives the labels of the lowest ranks to a batch as its decisions. */
static void decide(const soft_window *soft, const float *ranks, symbol_range batch)
{
    uint32_t labels[SYMBOL_BATCH];
    float margins[SYMBOL_BATCH];
    kernels()->batch->lowest(labels, margins, ranks, soft_points(soft)->bits);
    for (ptrdiff_t k = batch.first; k < batch.end; k++)
        window_decisions(&soft->detector->window)[k] =
            soft_points(soft)->symbol_of_label[labels[k - batch.first]];
}

static void points_of_decisions(float *planes, size_t stride, const sliding_window *window,
                                symbol_range symbols)
{
    const pskh_constellation *points = window->model->constellation;
    kernels()->varying->planes_of_rows(planes + symbols.first, stride, points->rows,
                                       2 * (size_t)points->antennas, window_decisions(window) + symbols.first,
                                       range_length(symbols), 2 * (size_t)points->antennas);
}

/* (tr G)²/tr(G²) counts the strong modes of the channel. This is its mean over some of the symbols. */
static double strong_modes(const weak_llrs *method)
{
    const size_t tx = method->gram.columns;
    double sum = 0;
    size_t count = 0;
    for (ptrdiff_t k = 0; k < method->symbols.end; k += SYMBOL_BATCH, count++) {
        double trace = 0;
        double squares = 0;
        for (size_t i = 0; i < 2 * tx * tx; i++) {
            const double value = (method->gram.values + k)[i * method->gram.stride];
            trace += i % (2 * tx + 2) == 0 ? value : 0;
            squares += value * value;
        }
        sum += squares > 0 ? trace * trace / squares : (double)tx;
    }
    return sum / (double)count;
}

static void load(weak_llrs *method, const soft_window *soft)
{
    const sliding_window *window = &soft->detector->window;
    const whitened_window *whitened = &method->whitened;
    const symbol_range symbols = {position_max(window->start, -MARGIN), window_horizon(window)};
    method->symbols = symbols;
    whitened_load(&method->whitened, soft, &method->part, symbols);
    filter_planes(method->gram.values, whitened->grams, matrix_plane_count(&method->gram), whitened->stride,
                  &method->part.squares, symbols);
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
        method->equalized.scale[k] = method->part.precision;
}

/* Step 1. */
static void decide_linearly(weak_llrs *method, const soft_window *soft)
{
    const sliding_window *window = &soft->detector->window;
    const whitened_window *whitened = &method->whitened;
    const symbol_range symbols = method->symbols;
    equalize(method, window, whitened->observations);
    for (symbol_range rest = {0, symbols.end}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        find_costs(method, soft, &method->equalized, rest.first);
        decide(soft, soft->costs, first_batch(rest));
    }
    for (ptrdiff_t k = symbols.end; k <= symbols.end + MAX_LANE_MEMORY; k++)
        window_decisions(window)[k] = GUARD_SYMBOL;
    whitened_subtract_decisions(whitened, window);
}

/* Step 3. */
static void equalize_residual(weak_llrs *method, const soft_window *soft)
{
    const sliding_window *window = &soft->detector->window;
    const whitened_window *whitened = &method->whitened;
    const symbol_range symbols = method->symbols;
    equalize(method, window, whitened->residual);
    points_of_decisions(method->means, whitened->stride, window, symbols);
    multiply_means(method, symbols);
    centre_on_means(method, &method->equalized, symbols);
}

bool weak_llrs_observe(weak_llrs *method, const soft_window *soft)
{
    const sliding_window *window = &soft->detector->window;
    const whitened_window *whitened = &method->whitened;
    load(method, soft);
    const symbol_range symbols = method->symbols;
    const double modes = method->part.trellis.memory > 1 ? strong_modes(method) : INFINITY;
    if (modes < least_modes) {
        detector_decide(soft->detector);
        return false;
    }
    decide_linearly(method, soft);

    /* Before the burst ends, the last symbols lack their later pairs. */
    const symbol_range judged = {-1, window->final ? symbols.end + 1 : (ptrdiff_t)window->block + MARGIN};
    method->searched = method->crowded || modes < least_sparse_modes ||
                       whitened_excess(whitened, window, judged).over_n0 > 1;
    if (method->searched) {
        detector_decide(soft->detector);
        whitened_subtract_decisions(whitened, window);
        if (whitened_excess(whitened, window, judged).over_rest > most_excess)
            return false;
    }
    equalize_residual(method, soft);
    return true;
}

/* The list detector knows more than these costs. So its decisions count as no worse than any other point. */
static void trust_decisions(const soft_window *soft, symbol_range batch)
{
    uint32_t best[SYMBOL_BATCH];
    float margins[SYMBOL_BATCH];
    kernels()->batch->lowest(best, margins, soft->costs, soft_points(soft)->bits);
    for (size_t lane = 0; lane < range_length(batch); lane++) {
        const uint32_t decision = window_decisions(&soft->detector->window)[batch.first + (ptrdiff_t)lane];
        float *cost = soft->costs + soft_points(soft)->labels[decision] * SYMBOL_BATCH + lane;
        float *lowest = soft->costs + best[lane] * SYMBOL_BATCH + lane;
        const float swapped = *cost;
        *cost = *lowest;
        *lowest = swapped;
    }
}

/* The mean cost exceeds the cost of the mean by s·tx·v. */
static void find_doubts(const weak_llrs *method, const cost_planes *form, symbol_range symbols)
{
    const size_t stride = method->gram.stride;
    const size_t tx = method->gram.columns;
    float *restrict doubts = method->doubts;
    memcpy(doubts + symbols.first, method->means + 2 * tx * stride + symbols.first,
           range_length(symbols) * sizeof *doubts);
    for (size_t d = 0; d < 2 * tx; d++) {
        const float *mean = method->means + d * stride;
        const float *gram_mean = method->gram_means + d * stride;
        const float *correlation = form->correlation + d * stride;
        for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
            doubts[k] -= mean[k] * (form->scale[k] * gram_mean[k] - 2 * correlation[k]);
    }
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++) {
        const float doubt = doubts[k] / (form->scale[k] * (float)tx);
        const float positive = doubt > 0 ? doubt : 0;
        doubts[k] = positive < 1 ? positive : 1;
    }
    for (ptrdiff_t j = 0; j < DOUBT_REACH; j++)
        doubts[symbols.first - 1 - j] = doubts[symbols.end + j] = 0;
}

/* Step 4. */
static void find_means(const weak_llrs *method, const soft_window *soft, const cost_planes *form,
                       symbol_range symbols)
{
    for (symbol_range rest = symbols; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        const symbol_range batch = first_batch(rest);
        find_costs(method, soft, form, batch.first);
        if (method->searched)
            trust_decisions(soft, batch);
        const float *ranks = batch_ranks(soft, batch_priors(soft, batch));
        kernels()->batch->means(method->means + batch.first, method->gram.stride, ranks, soft->costs,
                                &soft->detector->plan->features);
        decide(soft, ranks, batch);
    }
    multiply_means(method, symbols);
    find_doubts(method, form, symbols);
}

static void find_shifts(const weak_llrs *method, const sliding_window *window, symbol_range symbols)
{
    const size_t stride = method->gram.stride;
    const symbol_range loaded = method->whitened.loaded;
    const tap_set *response = &method->part.response;
    const symbol_range read = {loaded.first + response->first,
                               loaded.end + response->first + (ptrdiff_t)response->count};
    points_of_decisions(method->shifts, stride, window, symbols);
    for (size_t d = 0; d < model_dimensions(window->model); d++) {
        float *restrict shifts = method->shifts + d * stride;
        const float *mean = method->means + d * stride;
        for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
            shifts[k] = mean[k] - shifts[k];
        memset(shifts + read.first, 0, (size_t)(symbols.first - read.first) * sizeof *shifts);
        memset(shifts + symbols.end, 0, (size_t)(read.end - symbols.end) * sizeof *shifts);
    }
}

/* Step 5. */
static void cancel_means(const weak_llrs *method, const sliding_window *window, symbol_range symbols)
{
    const cost_planes *form = &method->cancelled;
    whitened_subtract_decisions(&method->whitened, window);
    find_shifts(method, window, symbols);
    whitened_subtract_shifts(method->errors, &method->whitened, window, &method->part, method->shifts);
    whitened_match(form->correlation, &method->whitened, window, &method->part.gains, method->errors,
                   symbols);
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
        form->scale[k] = 1;
    kernels()->signal->filter(form->scale + symbols.first, method->doubts + symbols.first - DOUBT_REACH,
                              range_length(symbols), method->part.doubt_taps, 2 * DOUBT_REACH + 1, 1, true);
    centre_on_means(method, form, symbols);
}

/* Step 6. */
static void search_lists(weak_llrs *method, const soft_window *soft, symbol_range symbols)
{
    for (symbol_range rest = symbols; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        find_costs(method, soft, &method->cancelled, rest.first);
        lists_choose(&method->lists, soft, first_batch(rest));
    }
    const point_features *features = &soft->detector->plan->features;
    const symbol_range read = lane_search_reach(&method->search, symbols);
    lists_hold(&method->lists, soft, (symbol_range){read.first, symbols.first});
    lists_hold(&method->lists, soft, (symbol_range){symbols.end, read.end});
    const lane_input input = {.lists = method->lists.labels,
                              .table = features->values,
                              .spacing = feature_count(features->antennas),
                              .priors = method->lists.priors,
                              .channels = method->whitened.channels,
                              .residual = method->whitened.residual};
    lane_search_run(method->lists.extrinsics, &method->search, &soft->detector->window, &input, symbols,
                    soft->max_log);
}

void weak_llrs_write(weak_llrs *method, soft_window *soft, float *llrs, size_t count)
{
    const sliding_window *window = &soft->detector->window;
    const symbol_range symbols = {
        method->symbols.first,
        position_min(method->symbols.end, (ptrdiff_t)count + MARGIN - MAX_LANE_MEMORY)};
    const bool listed = method->part.trellis.memory > 0;
    find_means(method, soft, &method->equalized, symbols);
    cancel_means(method, window, symbols);
    /* The equaliser is made for one H. Where that changes, the first means are too rough. */
    if (window_channel(window, symbols.first) != window_channel(window, symbols.end - 1)) {
        find_means(method, soft, &method->cancelled, symbols);
        cancel_means(method, window, symbols);
    }
    if (listed)
        search_lists(method, soft, symbols);
    for (symbol_range rest = {0, (ptrdiff_t)count}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        find_costs(method, soft, &method->cancelled, rest.first);
        if (listed)
            lists_merge(&method->lists, soft, first_batch(rest));
        batch_llrs(llrs + rest.first * soft_points(soft)->bits, soft, first_batch(rest), NULL);
    }
}

void weak_llrs_guess(weak_llrs *method, soft_window *soft, float *llrs, size_t count)
{
    load(method, soft);
    decide_linearly(method, soft);
    equalize_residual(method, soft);
    for (symbol_range rest = {0, (ptrdiff_t)count}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        find_costs(method, soft, &method->equalized, rest.first);
        batch_llrs(llrs + rest.first * soft_points(soft)->bits, soft, first_batch(rest), NULL);
    }
}
