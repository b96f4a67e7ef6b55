#include "detector/plan.h"

#include "detector/trellis/pair_row.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(PRINTF_STYLE, 2, 3))) static void describe(detector_plan *plan, const char *format, ...)
{
    const size_t length = strlen(plan->description);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(plan->description + length, sizeof plan->description - length, format, arguments);
    va_end(arguments);
}

static pskh_status scale_points(detector_plan *plan)
{
    const pskh_constellation *points = plan->model.constellation;
    const size_t count = model_dimensions(&plan->model) * points->stride;
    TRY(ALLOCATE(plan->scaled_points, count));
    for (size_t i = 0; i < count; i++)
        plan->scaled_points[i] = plan->model.taps[0] * points->planes[i];
    return PSKH_OK;
}

pskh_status plan_create(detector_plan **plan, const signal_model *model)
{
    TRY(ALLOCATE(*plan, 1));
    atomic_init(&(*plan)->references, 1);
    (*plan)->branches = model->constellation->points;
    TRY(signal_model_copy(&(*plan)->model, model));
    TRY(features_build(&(*plan)->features, model->constellation));
    if (model_memory(model) > 0)
        return PSKH_OK;
    describe(*plan, "ml");
    TRY(factorization_find(&(*plan)->product, model->constellation));
    return model->taps[0] == 1 ? PSKH_OK : scale_points(*plan);
}

detector_plan *plan_share(detector_plan *plan)
{
    atomic_fetch_add(&plan->references, 1);
    return plan;
}

void plan_release(detector_plan *plan)
{
    if (!plan || atomic_fetch_sub(&plan->references, 1) > 1)
        return;
    full_plan_release(&plan->full);
    signal_model_release(&plan->model);
    factorization_release(&plan->product);
    deallocate(plan->scaled_points);
    deallocate(plan->features.values);
    deallocate(plan->precursor_mean);
    deallocate(plan);
}

static uint32_t usable_memory(const signal_model *model, uint32_t memory)
{
    return (uint32_t)size_min(memory, model_memory(model));
}

full_settings whole_states(const signal_model *model, uint32_t memory, bool feedback)
{
    full_settings settings = {.memory = usable_memory(model, memory), .feedback = feedback};
    for (uint32_t i = 0; i < MAX_MEMORY; i++)
        settings.subsets[i] = i < settings.memory ? model->constellation->points : 1;
    return settings;
}

static pskh_status add_full_search(detector_plan *plan, const full_settings *settings)
{
    TRY(full_plan_check(&plan->model, settings));
    TRY(full_plan_build(&plan->full, &plan->model, settings));
    plan->has_full_search = true;
    plan->full_settings = *settings;
    plan->memory = settings->memory;
    plan->branches = plan->full.branches;
    return PSKH_OK;
}

pskh_status plan_full_search(detector_plan *plan, const char *name, full_settings settings)
{
    if (model_memory(&plan->model) == 0)
        return PSKH_OK;
    TRY(add_full_search(plan, &settings));
    describe(plan, "%s", name);
    if (strcmp(name, "rsse") == 0)
        for (uint32_t i = 0; i < settings.memory; i++)
            describe(plan, "%s%u", i == 0 ? " subsets=" : ",", settings.subsets[i]);
    else if (settings.memory > 0)
        describe(plan, " memory=%u", settings.memory);
    return PSKH_OK;
}

static pskh_status check_list_size(uint32_t memory, uint32_t candidates)
{
    if (list_states(candidates, memory) > MAX_LIST_STATES)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "%u candidates and a memory of %u give more than the %d states that are allowed; lower either",
            candidates, memory, MAX_LIST_STATES);
    return PSKH_OK;
}

static uint64_t list_branches(const list_settings *list)
{
    return (uint64_t)list_states(list->candidates, list->memory) * list->candidates;
}

pskh_status plan_iterative(detector_plan *plan, uint32_t memory, uint32_t neighbors)
{
    const signal_model *model = &plan->model;
    plan->iterative = true;
    memory = usable_memory(model, memory);
    if (memory == 0)
        return PSKH_OK;
    const uint32_t candidates = (uint32_t)size_min(neighbors + 1, model->constellation->points);
    TRY(check_list_size(memory, candidates));
    const full_settings first_pass = whole_states(model, 1, true);
    TRY(add_full_search(plan, &first_pass));

    const size_t plane_floats = model_dimensions(model) * model->constellation->stride;
    plan->list_count = memory - 1;
    TRY(ALLOCATE(plan->precursor_mean, plan->list_count * plane_floats));
    for (uint32_t pass = 0; pass < plan->list_count; pass++) {
        float *precursor_mean = plan->precursor_mean + pass * plane_floats;
        plan->lists[pass] = (list_settings){pass + 2, candidates, precursor_mean};
        TRY(precursor_means(precursor_mean, model, newest_term_for(model, pass + 2, PAST_FED_BACK)));
        plan->branches += list_branches(&plan->lists[pass]);
    }
    plan->memory = memory;
    describe(plan, "iterative memory=%u neighbors=%u", memory, candidates - 1);
    return PSKH_OK;
}

/* Large alphabets have more close neighbours, so SI gains more there from candidates than from memory. */
static uint32_t default_list_memory(const signal_model *model)
{
    if (!model_is_curved(model))
        return (uint32_t)size_min(linear_memory_needed(model), 2);
    return model->constellation->points > 128 ? 2 : 3;
}

pskh_status plan_list(detector_plan *plan, uint32_t memory, uint32_t candidates, uint32_t passes)
{
    const signal_model *model = &plan->model;
    const uint32_t points = model->constellation->points;
    memory = usable_memory(model, memory ? memory : default_list_memory(model));
    if (memory == 0)
        return PSKH_OK;
    const uint32_t default_candidates = memory < 3 ? 8 : 4;
    candidates = (uint32_t)size_min(candidates ? candidates : default_candidates, points);
    TRY(check_list_size(memory, candidates));
    TRY(wiener_design(&plan->wiener, model));
    plan->lists[0] = (list_settings){.memory = memory, .candidates = candidates};
    TRY(screen_design(&plan->screen, model, &plan->lists[0]));
    /* A repair has less memory, so it could only spoil an exhaustive search. */
    const bool is_exhaustive = candidates == points && memory == model_memory(model);
    plan->repairs = model_is_curved(model) && model->direct_gain == 0 && !is_exhaustive;
    plan->lists[1] = (list_settings){.memory = usable_memory(model, 2),
                                     .candidates = (uint32_t)size_min(MAX_CANDIDATES, points)};
    plan->list_count = plan->repairs ? 2 : 1;
    plan->list_passes = passes ? passes : 3;
    plan->memory = memory;
    plan->branches = plan->list_passes * (points + list_branches(&plan->lists[0]));
    describe(plan, "list memory=%u candidates=%u passes=%u", memory, candidates, plan->list_passes);
    return PSKH_OK;
}

pskh_status plan_like(detector_plan *plan, const detector_plan *original)
{
    const uint32_t candidates = original->lists[0].candidates;
    if (original->list_passes > 0)
        return plan_list(plan, original->memory, candidates, original->list_passes);
    if (original->list_count > 0)
        return plan_iterative(plan, original->memory, candidates - 1);
    return original->has_full_search ? add_full_search(plan, &original->full_settings) : PSKH_OK;
}
