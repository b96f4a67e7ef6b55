#include "detector/soft/trellis_llrs.h"

enum {
    MOST_SEARCHES = 3
};

/* Of a linear estimate. Beyond this, as on a Gaussian pulse below a bandwidth of 0.18, its lists miss too
 * often. */
static const float most_interference = 0.06F;

/* Noise passes this in one stretch of 30,000. */
static const double usual_deviations = 4;

pskh_status trellis_llrs_design(trellis_llrs *method, const detector_plan *plan)
{
    method->settings = bcjr_settings(plan->model, plan->settings.memory);
    return wiener_design(&method->wiener, plan->model);
}

void trellis_llrs_place(trellis_llrs *method, arena *storage, const sliding_window *window)
{
    residual_place(&method->residual, storage, window);
    lists_place(&method->lists, storage, window, method->settings.candidates);
    bcjr_place(&method->search, storage, window, &method->settings);
}

static bool lists_all_points(const trellis_llrs *method, const soft_window *soft)
{
    return method->settings.candidates == soft_points(soft)->points;
}

bool trellis_llrs_fall_short(const trellis_llrs *method, const signal_model *model)
{
    const bool is_whole = method->settings.candidates == model->constellation->points &&
                          method->settings.memory >= linear_memory_needed(model);
    return !model_is_curved(model) && !is_whole && method->wiener.interference > most_interference;
}

bool trellis_llrs_hold(const trellis_llrs *method, const soft_window *soft)
{
    const sliding_window *window = &soft->detector->window;
    residual_subtract(&method->residual, window, 0, window->model->first);
    const residual_levels levels = residual_measure(&method->residual, window, soft_inverse_n0(soft));
    return levels.loudest <= noise_quantile(&levels, usual_deviations);
}

static void symbol_wise_costs(const trellis_llrs *method, const soft_window *soft, symbol_range batch)
{
    if (lists_all_points(method, soft))
        return;
    batch_distances(soft, batch, residual_estimate(&method->residual, &soft->detector->window, batch.first));
    float scale[SYMBOL_BATCH];
    for (ptrdiff_t lane = 0; lane < SYMBOL_BATCH; lane++)
        scale[lane] = soft_inverse_n0(soft)[batch.first + lane] / method->wiener.noise_gain;
    kernels()->batch->rescale(soft->costs, scale, soft_points(soft)->bits);
}

static void search_lists(trellis_llrs *method, const soft_window *soft, symbol_range symbols)
{
    const sliding_window *window = &soft->detector->window;
    residual_subtract(&method->residual, window, symbols.first, window->model->first);
    estimate_around_decisions(&method->residual, window, symbols, &method->wiener);
    for (symbol_range rest = symbols; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        symbol_wise_costs(method, soft, first_batch(rest));
        lists_choose(&method->lists, soft, first_batch(rest));
    }
    bcjr_run(&method->search, &method->lists, soft, &method->residual, symbols.first);
}

void trellis_llrs_write(trellis_llrs *method, soft_window *soft, float *llrs, size_t count)
{
    const sliding_window *window = &soft->detector->window;
    const symbol_range symbols = {position_max(window->start, -WARM_UP), window_horizon(window)};
    const symbol_range open = {0, symbols.end};
    const bool is_exact =
        lists_all_points(method, soft) && method->settings.memory == model_memory(window->model);
    const bool revises = !is_exact && soft_has_priors(soft, open);
    search_lists(method, soft, symbols);
    for (size_t searches = 1;
         revises && searches < MOST_SEARCHES && lists_revise_decisions(&method->lists, soft, open);
         searches++)
        search_lists(method, soft, symbols);

    for (symbol_range rest = {0, (ptrdiff_t)count}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        symbol_wise_costs(method, soft, first_batch(rest));
        lists_merge(&method->lists, soft, first_batch(rest));
        batch_llrs(llrs + rest.first * soft_points(soft)->bits, soft, first_batch(rest), NULL);
    }
}
