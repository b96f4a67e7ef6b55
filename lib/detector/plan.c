#include "detector/plan.h"

#include "constellation/features.h"
#include "detector/trellis/pair_row.h"

static uint32_t usable_memory(const signal_model *model, uint32_t memory)
{
    return (uint32_t)size_min(memory, model_memory(model));
}

full_settings full_states(const signal_model *model, const detector_settings *settings)
{
    full_settings states = {.memory = usable_memory(model, settings->memory),
                            .feedback = settings->kind != DETECTOR_VA};
    for (uint32_t i = 0; i < MAX_MEMORY; i++) {
        const uint32_t subsets =
            settings->kind == DETECTOR_RSSE ? settings->subsets[i] : model->constellation->points;
        states.subsets[i] = i < states.memory ? subsets : 1;
    }
    return states;
}

static pskh_status plan_symbol_wise(detector_plan *plan)
{
    const pskh_constellation *points = plan->model->constellation;
    const size_t count = model_dimensions(plan->model) * points->stride;
    plan->branches = points->points;
    TRY(product_for_tree(PART(plan, product), points));
    if (plan->model->taps[0] == 1)
        return PSKH_OK;
    TRY(ALLOCATE_PART(plan, scaled_points, count));
    for (size_t i = 0; i < count; i++)
        plan->scaled_points[i] = plan->model->taps[0] * points->planes[i];
    return PSKH_OK;
}

static pskh_status plan_full_search(detector_plan *plan, const detector_settings *settings)
{
    const full_settings states = full_states(plan->model, settings);
    TRY(full_plan_create(PART(plan, full), plan->model, &states));
    plan->branches = plan->full->branches;
    return PSKH_OK;
}

static pskh_status plan_iterative(detector_plan *plan)
{
    const signal_model *model = plan->model;
    const uint32_t memory = plan->settings.memory, candidates = plan->settings.candidates;
    TRY(plan_full_search(plan, &(detector_settings){.kind = DETECTOR_DDFSE, .memory = 1}));

    const size_t plane_floats = model_dimensions(model) * model->constellation->stride;
    plan->list_count = memory - 1;
    TRY(ALLOCATE_PART(plan, precursor_mean, plan->list_count * plane_floats));
    SCOPED pair_row *row = NULL;
    TRY(row_create(&row, model));
    for (uint32_t pass = 0; pass < plan->list_count; pass++) {
        float *precursor_mean = plan->precursor_mean + pass * plane_floats;
        plan->lists[pass] = (list_settings){pass + 2, candidates, precursor_mean};
        precursor_means(precursor_mean, row, newest_term_for(model, pass + 2, PAST_FED_BACK));
        plan->branches += list_branches(candidates, pass + 2);
    }
    return PSKH_OK;
}

/* Large alphabets have more close neighbours, so SI gains more there from candidates than from memory. */
static uint32_t default_list_memory(const signal_model *model)
{
    if (!model_is_curved(model))
        return (uint32_t)size_min(linear_memory_needed(model), 2);
    return model->constellation->points > 128 ? 2 : 3;
}

static void fill_in_list_defaults(detector_settings *settings, const signal_model *model)
{
    if (settings->memory == 0)
        settings->memory = default_list_memory(model);
    if (settings->candidates == 0)
        settings->candidates = usable_memory(model, settings->memory) < 3 ? 8 : 4;
    if (settings->passes == 0)
        settings->passes = 3;
}

static pskh_status plan_list(detector_plan *plan)
{
    const signal_model *model = plan->model;
    const uint32_t points = model->constellation->points;
    const uint32_t memory = plan->settings.memory, candidates = plan->settings.candidates;
    TRY(wiener_design(&plan->wiener, model));
    plan->lists[0] = (list_settings){.memory = memory, .candidates = candidates};
    TRY(screen_design(&plan->screen, model, &plan->lists[0]));
    /* A repair has less memory, so it could only spoil an exhaustive search. */
    const bool is_exhaustive = candidates == points && memory == model_memory(model);
    plan->repairs = model_is_curved(model) && model->direct_gain == 0 && !is_exhaustive;
    plan->lists[1] = (list_settings){.memory = usable_memory(model, 2),
                                     .candidates = (uint32_t)size_min(MAX_CANDIDATES, points)};
    plan->list_count = plan->repairs ? 2 : 1;
    plan->branches = plan->settings.passes * (points + list_branches(candidates, memory));
    return is_exhaustive ? PSKH_OK : outlook_design(&plan->view, model);
}

/* Each round weighs the points of each factor. */
static pskh_status plan_ep(detector_plan *plan)
{
    const pskh_constellation *points = plan->model->constellation;
    if (model_is_curved(plan->model))
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the ep detector needs a linear pulse, and this modulator follows arcs; use the default one");
    for (size_t i = 0; i < points->factor_count; i++)
        plan->branches += plan->settings.rounds * factor_points(points->factors + i);
    return PSKH_OK;
}

pskh_status plan_create(detector_plan **created, const signal_model *model, const detector_settings *wanted)
{
    TRY(ALLOCATE(*created, 1));
    detector_plan *plan = *created;
    make_shared(plan);
    plan->settings = *wanted;
    detector_settings *settings = &plan->settings;
    if (settings->kind == DETECTOR_LIST)
        fill_in_list_defaults(settings, model);
    settings->memory = usable_memory(model, settings->memory);
    settings->candidates = (uint32_t)size_min(settings->candidates, model->constellation->points);
    TRY(clone_memory(PART(plan, model), model));
    if (settings->kind == DETECTOR_EP)
        return plan_ep(plan);
    TRY(require_table(model->constellation, "this detector", "use the default or the ep detector"));
    own_part(plan, &plan->features.values);
    TRY(point_features_fill(&plan->features, model->constellation));
    if (model_memory(model) == 0)
        return plan_symbol_wise(plan);
    if (list_states(settings->candidates, settings->memory) > MAX_LIST_STATES)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "%u candidates and a memory of %u give more than the %d states that are allowed; lower either",
            settings->candidates, settings->memory, MAX_LIST_STATES);
    if (settings->kind == DETECTOR_LIST)
        return plan_list(plan);
    return settings->kind == DETECTOR_ITERATIVE ? plan_iterative(plan) : plan_full_search(plan, settings);
}
