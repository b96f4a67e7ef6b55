/* The constructors of the detectors. */
#include "detector/default.h"
#include "detector/detector.h"

static pskh_status start(detector_plan **plan, pskh_detector **detector, const pskh_modulator *modulator)
{
    REQUIRE_POINTER(detector);
    *detector = NULL;
    REQUIRE_POINTER(modulator);
    TRY(kernels_check());
    return plan_create(plan, modulator_model(modulator));
}

static pskh_status finish(pskh_detector **detector, detector_plan *plan, pskh_status status)
{
    if (status == PSKH_OK)
        status = detector_open(detector, plan, false, 0);
    plan_release(plan);
    return status;
}

pskh_status pskh_detector_create_ml(pskh_detector **detector, const pskh_modulator *modulator)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK && model_memory(&plan->model) > 0)
        status = REFUSE(PSKH_ERROR_UNSUPPORTED,
                        "the symbol-wise ML detector needs RRC or another pulse without interference, and "
                        "this modulator has memory; use the %s detector",
                        model_is_curved(&plan->model) ? "list or ddfse" : "default or dfe");
    return finish(detector, plan, status);
}

pskh_status pskh_detector_create_dfe(pskh_detector **detector, const pskh_modulator *modulator)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = plan_full_search(plan, "dfe", whole_states(&plan->model, 0, true));
    return finish(detector, plan, status);
}

static pskh_status create_viterbi(pskh_detector **detector, const pskh_modulator *modulator, uint32_t memory,
                                  bool feedback)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = check_integer("memory", memory, 1, MAX_MEMORY);
    if (status == PSKH_OK)
        status =
            plan_full_search(plan, feedback ? "ddfse" : "va", whole_states(&plan->model, memory, feedback));
    return finish(detector, plan, status);
}

pskh_status pskh_detector_create_va(pskh_detector **detector, const pskh_modulator *modulator,
                                    uint32_t memory)
{
    return create_viterbi(detector, modulator, memory, false);
}

pskh_status pskh_detector_create_ddfse(pskh_detector **detector, const pskh_modulator *modulator,
                                       uint32_t memory)
{
    return create_viterbi(detector, modulator, memory, true);
}

static pskh_status plan_rsse(detector_plan *plan, const uint32_t *subsets, uint32_t memory)
{
    TRY(check_integer("memory", memory, 1, MAX_MEMORY));
    REQUIRE_POINTER(subsets);
    full_settings settings = whole_states(&plan->model, memory, true);
    for (uint32_t i = 0; i < memory; i++) {
        const uint32_t most = i == 0 ? plan->model.constellation->points : subsets[i - 1];
        if (subsets[i] == 0 || subsets[i] > most || (subsets[i] & (subsets[i] - 1)) != 0)
            return REFUSE(PSKH_ERROR_ARGUMENT, "subsets[%u] is %u; it must be a power of two from 1 to %u", i,
                          subsets[i], most);
        if (i < settings.memory)
            settings.subsets[i] = subsets[i];
    }
    const uint32_t points = plan->model.constellation->points;
    if (model_is_curved(&plan->model) && strongest_term(&plan->model) == -1 && subsets[0] < points)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "subsets[0] is %u; with this modulator it must be all %u points, or survivors merge "
                      "before a symbol's strongest terms arrive",
                      subsets[0], points);
    return plan_full_search(plan, "rsse", settings);
}

pskh_status pskh_detector_create_rsse(pskh_detector **detector, const pskh_modulator *modulator,
                                      const uint32_t *subsets, uint32_t memory)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = plan_rsse(plan, subsets, memory);
    return finish(detector, plan, status);
}

pskh_status pskh_detector_create_iterative(pskh_detector **detector, const pskh_modulator *modulator,
                                           uint32_t memory, uint32_t neighbors)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = check_integer("memory", memory, 1, MAX_LIST_MEMORY);
    if (status == PSKH_OK)
        status = check_integer("neighbors", neighbors, 1, MAX_CANDIDATES - 1);
    if (status == PSKH_OK)
        status = plan_iterative(plan, memory, neighbors);
    return finish(detector, plan, status);
}

pskh_status pskh_detector_create_list(pskh_detector **detector, const pskh_modulator *modulator,
                                      uint32_t memory, uint32_t candidates, uint32_t passes)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = check_integer("memory", memory, 0, MAX_LIST_MEMORY);
    if (status == PSKH_OK && candidates != 0)
        status = check_integer("candidates", candidates, 2, MAX_CANDIDATES);
    if (status == PSKH_OK)
        status = check_integer("passes", passes, 0, MAX_LIST_PASSES);
    if (status == PSKH_OK)
        status = plan_list(plan, memory, candidates, passes);
    return finish(detector, plan, status);
}

pskh_status pskh_detector_create_default(pskh_detector **detector, const pskh_modulator *modulator)
{
    detector_plan *plan = NULL;
    pskh_status status = start(&plan, detector, modulator);
    if (status == PSKH_OK)
        status = plan_default(plan);
    return finish(detector, plan, status);
}

/* 2: subsets do not move the trellis ahead of what they can tell apart. */
uint32_t detector_revision(const pskh_detector *detector)
{
    const detector_plan *plan = detector->plan;
    return plan->has_full_search && model_is_curved(&plan->model) && strongest_term(&plan->model) == -1 &&
                   plan->full.newest_term !=
                       newest_term_for(&plan->model, plan->full_settings.memory, PAST_FED_BACK)
               ? 2
               : 1;
}
