/* The constructors of the detectors. */
#include "detector/detector.h"

static pskh_status check_call(pskh_detector **detector, const pskh_modulator *modulator)
{
    REQUIRE_POINTER(detector);
    *detector = NULL;
    REQUIRE_POINTER(modulator);
    return kernels_check();
}

static pskh_status create(pskh_detector **detector, const pskh_modulator *modulator,
                          detector_settings settings)
{
    SCOPED pskh_detector *made = NULL;
    TRY(ALLOCATE(made, 1));
    TRY(plan_create(PART(made, plan), modulator_model(modulator), &settings));
    TRY(detector_open(made, 0));
    HAND_OVER(*detector, made);
    return PSKH_OK;
}

pskh_status pskh_detector_create_ml(pskh_detector **detector, const pskh_modulator *modulator)
{
    TRY(check_call(detector, modulator));
    const signal_model *model = modulator_model(modulator);
    if (model_memory(model) > 0 && model->constellation->points > 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the symbol-wise ML detector needs RRC or another pulse without interference, and "
                      "this modulator has memory; use the %s detector",
                      model_is_curved(model) ? "list or ddfse" : "default or dfe");
    return create(detector, modulator, (detector_settings){.kind = DETECTOR_ML});
}

pskh_status pskh_detector_create_dfe(pskh_detector **detector, const pskh_modulator *modulator)
{
    TRY(check_call(detector, modulator));
    return create(detector, modulator, (detector_settings){.kind = DETECTOR_DFE});
}

pskh_status pskh_detector_create_va(pskh_detector **detector, const pskh_modulator *modulator,
                                    uint32_t memory)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("memory", memory, 1, MAX_MEMORY));
    return create(detector, modulator, (detector_settings){.kind = DETECTOR_VA, .memory = memory});
}

pskh_status pskh_detector_create_ddfse(pskh_detector **detector, const pskh_modulator *modulator,
                                       uint32_t memory)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("memory", memory, 1, MAX_MEMORY));
    return create(detector, modulator, (detector_settings){.kind = DETECTOR_DDFSE, .memory = memory});
}

pskh_status pskh_detector_create_rsse(pskh_detector **detector, const pskh_modulator *modulator,
                                      const uint32_t *subsets, uint32_t memory)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("memory", memory, 1, MAX_MEMORY));
    const signal_model *model = modulator_model(modulator);
    TRY(require_table(model->constellation, "a trellis", "use the default or the ep detector"));
    const uint32_t points = model->constellation->points;
    detector_settings settings = {.kind = DETECTOR_RSSE, .memory = memory};
    for (uint32_t i = 0; i < memory; i++) {
        const uint32_t most = i == 0 ? points : settings.subsets[i - 1];
        const uint32_t usual = i == 0 ? points : (uint32_t)size_min(points, PSKH_DEFAULT_RSSE_SUBSETS);
        const uint32_t count = settings.subsets[i] = subsets ? subsets[i] : usual;
        if (count == 0 || count > most || (count & (count - 1)) != 0)
            return REFUSE(PSKH_ERROR_ARGUMENT, "subsets[%u] is %u; it must be a power of two from 1 to %u", i,
                          count, most);
    }
    if (model_is_curved(model) && strongest_term(model) == -1 && settings.subsets[0] < points)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "subsets[0] is %u; with this modulator it must be all %u points, or survivors merge "
                      "before a symbol's strongest terms arrive",
                      settings.subsets[0], points);
    return create(detector, modulator, settings);
}

pskh_status pskh_detector_create_iterative(pskh_detector **detector, const pskh_modulator *modulator,
                                           uint32_t memory, uint32_t neighbors)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("memory", memory, 1, MAX_LIST_MEMORY));
    TRY(check_integer("neighbors", neighbors, 1, MAX_CANDIDATES - 1));
    return create(detector, modulator,
                  (detector_settings){DETECTOR_ITERATIVE, memory, .candidates = neighbors + 1});
}

pskh_status pskh_detector_create_list(pskh_detector **detector, const pskh_modulator *modulator,
                                      uint32_t memory, uint32_t candidates, uint32_t passes)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("memory", memory, 0, MAX_LIST_MEMORY));
    if (candidates != 0)
        TRY(check_integer("candidates", candidates, 2, MAX_CANDIDATES));
    TRY(check_integer("passes", passes, 0, MAX_LIST_PASSES));
    return create(detector, modulator,
                  (detector_settings){DETECTOR_LIST, memory, .candidates = candidates, .passes = passes});
}

pskh_status pskh_detector_create_ep(pskh_detector **detector, const pskh_modulator *modulator,
                                    uint32_t rounds)
{
    TRY(check_call(detector, modulator));
    TRY(check_integer("rounds", rounds, 2, MAX_EP_ROUNDS));
    return create(detector, modulator, (detector_settings){.kind = DETECTOR_EP, .rounds = rounds});
}

pskh_status pskh_detector_create_default(pskh_detector **detector, const pskh_modulator *modulator)
{
    TRY(check_call(detector, modulator));
    detector_settings settings;
    TRY(default_settings(&settings, modulator_model(modulator)));
    return create(detector, modulator, settings);
}

/* 2: subsets do not move the trellis ahead of what they can tell apart. */
uint32_t detector_revision(const pskh_detector *detector)
{
    const detector_plan *plan = detector->plan;
    if (plan->settings.kind != DETECTOR_RSSE || !model_is_curved(plan->model) ||
        strongest_term(plan->model) != -1)
        return 1;
    return plan->full->newest_term == newest_term_for(plan->model, plan->settings.memory, PAST_FED_BACK) ? 1
                                                                                                         : 2;
}
