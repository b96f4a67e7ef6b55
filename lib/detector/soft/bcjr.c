#include "detector/soft/bcjr.h"

#include <string.h>

enum {
    WHOLE_TRELLIS_BRANCHES = 4096, /* up to here every point is a candidate */
    LIST_BRANCHES = 1296,          /* six candidates with a memory of three */
};

bool bcjr_is_small(const signal_model *model)
{
    const uint32_t points = model->constellation->points;
    return points <= 4 || list_branches(points, model_memory(model)) <= LIST_BRANCHES;
}

list_settings bcjr_settings(const signal_model *model, uint32_t least_memory)
{
    const uint32_t points = model->constellation->points;
    const size_t most_memory = size_min(model_memory(model), MAX_LIST_TERMS - 1);
    const size_t wanted = model_is_curved(model) ? 3 : size_min(linear_memory_needed(model), 3);
    uint32_t memory = (uint32_t)size_min(size_max(least_memory, wanted), most_memory);
    if (list_branches(points, memory) <= WHOLE_TRELLIS_BRANCHES) {
        while (memory < most_memory && list_branches(points, memory + 1) <= LIST_BRANCHES)
            memory++;
        return (list_settings){.memory = memory, .candidates = points};
    }
    /* Memory is worth less than a list that covers the close neighbours. */
    memory = (uint32_t)size_min(memory, 4);
    uint32_t candidates = 2;
    while (candidates < size_min(points, MAX_CANDIDATES) &&
           list_branches(candidates + 1, memory) <= LIST_BRANCHES)
        candidates++;
    return (list_settings){.memory = memory, .candidates = candidates};
}

void bcjr_place(bcjr_search *search, arena *storage, const sliding_window *window,
                const list_settings *settings)
{
    list_trellis_place(&search->trellis, storage, window, settings);
    const size_t states = search->trellis.shape.states;
    const size_t steps = (size_t)window->capacity + WARM_UP;
    PLACE(storage, search->gammas, steps * states * settings->candidates);
    PLACE(storage, search->direct_costs, steps * settings->candidates);
    PLACE(storage, search->alphas, steps * states);
    PLACE(storage, search->alpha, states);
    PLACE(storage, search->beta, states);
    PLACE(storage, search->sums, states * settings->candidates);
    PLACE(storage, search->priors, steps * settings->candidates);
    PLACE(storage, search->extrinsics, settings->candidates);
}

/* Where the values of one step are. */
typedef struct bcjr_step {
    float *gamma;
    float *alpha;
    float *direct; /* NULL without a direct vector */
    float *priors; /* NULL beyond the last symbol */
} bcjr_step;

static bcjr_step step_at(const bcjr_search *search, const sliding_window *window, ptrdiff_t t)
{
    const list_shape *shape = &search->trellis.shape;
    const size_t step = (size_t)(t + WARM_UP);
    const bool is_data = t < window_horizon(window);
    const bool has_direct = is_data && window->model->direct_gain != 0;
    return (bcjr_step){.gamma = search->gammas + step * shape->states * shape->candidates,
                       .alpha = search->alphas + step * shape->states,
                       .direct = has_direct ? search->direct_costs + step * shape->candidates : NULL,
                       .priors = is_data ? search->priors + step * shape->candidates : NULL};
}

/* Adds to each state the cost of its newest symbol, unless `symbol_costs` is NULL. */
static void add_to_states(float *restrict states, const list_shape *shape, const float *restrict symbol_costs)
{
    for (size_t older = 0; symbol_costs && older < shape->prefix_count; older++)
        for (size_t newest = 0; newest < shape->candidates; newest++)
            states[older * shape->candidates + newest] += symbol_costs[newest];
}

static void find_gammas(bcjr_search *search, const sliding_window *window, const bcjr_step *step, ptrdiff_t t,
                        const float *inverse_n0)
{
    list_trellis *trellis = &search->trellis;
    const list_shape *shape = &trellis->shape;
    const ptrdiff_t k = t + trellis->newest_term;
    kernels()->list_trellis->branch_metrics(step->gamma, &trellis->step);
    kernels()->soft->rescale(step->gamma, (size_t)shape->states * shape->candidates,
                             window_observes(window, k) ? inverse_n0[k] : 0);
    if (!step->direct)
        return;
    memcpy(step->direct, list_trellis_direct_costs(trellis, window, t), shape->candidates * sizeof(float));
    kernels()->soft->rescale(step->direct, shape->candidates, trellis->step.direct_weight * inverse_n0[t]);
}

static void advance_alpha(const bcjr_search *search, const bcjr_step *step, bool max_log)
{
    const list_shape *shape = &search->trellis.shape;
    const soft_kernels *soft = kernels()->soft;
    soft->add_to_branches(search->sums, step->gamma, search->alpha, true, shape);
    soft->soft_min(step->alpha, shape->states,
                   &(cost_grid){search->sums, 1, shape->candidates, shape->states}, max_log);
    add_to_states(step->alpha, shape, step->direct);
    memcpy(search->alpha, step->alpha, shape->states * sizeof(float));
    add_to_states(search->alpha, shape, step->priors);
    soft->rescale(search->alpha, shape->states, 1);
}

static void find_extrinsics(const soft_lists *lists, const bcjr_search *search, const bcjr_step *step,
                            ptrdiff_t t, bool max_log)
{
    const list_shape *shape = &search->trellis.shape;
    for (size_t state = 0; state < shape->states; state++)
        search->sums[state] = step->alpha[state] + search->beta[state];
    kernels()->soft->soft_min(search->extrinsics, shape->candidates,
                              &(cost_grid){search->sums, 1, shape->prefix_count, shape->candidates}, max_log);
    for (size_t i = 0; i < shape->candidates; i++)
        (lists->extrinsics + t)[i * lists->stride] = search->extrinsics[i];
}

static void retreat_beta(const bcjr_search *search, const bcjr_step *step, bool max_log)
{
    const list_shape *shape = &search->trellis.shape;
    const soft_kernels *soft = kernels()->soft;
    const size_t branches_out = shape->candidates;
    add_to_states(search->beta, shape, step->direct);
    add_to_states(search->beta, shape, step->priors);
    soft->add_to_branches(search->sums, step->gamma, search->beta, false, shape);
    soft->soft_min(search->beta, shape->states, &(cost_grid){search->sums, branches_out, branches_out, 1},
                   max_log);
    soft->rescale(search->beta, shape->states, 1);
}

static void take_lists(const bcjr_search *search, const soft_lists *lists, const soft_window *soft,
                       ptrdiff_t first)
{
    const sliding_window *window = &soft->detector->window;
    for (ptrdiff_t k = first; k < window_horizon(window); k++) {
        uint32_t *candidates = list_candidates(&search->trellis, window, k);
        float *priors = step_at(search, window, k).priors;
        for (size_t i = 0; i < lists->length; i++) {
            candidates[i] = soft_points(soft)->symbol_of_label[(lists->labels + k)[i * lists->stride]];
            priors[i] = (lists->priors + k)[i * lists->stride];
        }
    }
}

void bcjr_run(bcjr_search *search, const soft_lists *lists, const soft_window *soft,
              const residual_buffers *residual, ptrdiff_t first)
{
    const sliding_window *window = &soft->detector->window;
    const bool max_log = soft->max_log;
    list_trellis *trellis = &search->trellis;
    take_lists(search, lists, soft, first);
    const size_t states = trellis->shape.states;
    const ptrdiff_t end = list_trellis_open(trellis, window, (symbol_range){first, window_horizon(window)});
    memset(search->alpha, 0, states * sizeof(float));
    for (ptrdiff_t t = first; t < end; t++) {
        const bcjr_step step = step_at(search, window, t);
        list_trellis_enter(trellis, window, residual, t);
        find_gammas(search, window, &step, t, soft_inverse_n0(soft));
        advance_alpha(search, &step, max_log);
    }
    memset(search->beta, 0, states * sizeof(float));
    for (ptrdiff_t t = end - 1; t >= 0; t--) {
        const bcjr_step step = step_at(search, window, t);
        if (t < window_horizon(window))
            find_extrinsics(lists, search, &step, t, max_log);
        retreat_beta(search, &step, max_log);
    }
}
