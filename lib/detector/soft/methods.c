#include "detector/soft/methods.h"

/* A small trellis is exact, or with few points nearly so. */
static bool prefers_trellis(const signal_model *model)
{
    return model->constellation->points <= 4 || bcjr_is_small(model);
}

pskh_status method_choose(soft_method *method, detector_plan **plan, detector_plan *given,
                          const signal_model *model)
{
    if (model_memory(model) > 0)
        TRY(trellis_llrs_design(&method->trellis, given));
    if (model_memory(model) > 0 && given->features.values && !prefers_trellis(model))
        TRY(linear_part_design(&method->weak.part, model));
    /* Soft cancellation runs the detector only on some windows, so it must not carry survivors from one to
     * the next. */
    if (weak_llrs_serve(&method->weak.part, model, PSKH_MAX_ANTENNAS) && given->full)
        return plan_create(plan, model, &(detector_settings){.kind = DETECTOR_LIST});
    if (model->constellation->fingerprint != given->model->constellation->fingerprint)
        return plan_create(plan, model, &given->settings);
    return clone_memory(plan, given);
}

void method_place(soft_method *method, soft_window *soft, arena *storage, const sliding_window *window)
{
    soft_window_place(soft, storage, window);
    if (model_memory(window->model) == 0) {
        exact_llrs_place(&method->exact, storage, window);
        return;
    }
    method->tries_weak = weak_llrs_serve(&method->weak.part, window->model, window->rx);
    if (method->tries_weak)
        weak_llrs_place(&method->weak, storage, window);
    trellis_llrs_place(&method->trellis, storage, window);
}

void method_observe(soft_method *method, const soft_window *soft)
{
    if (model_memory(soft->detector->window.model) == 0) {
        method->kind = SOFT_EXACT;
    } else if (method->tries_weak) {
        method->kind = weak_llrs_observe(&method->weak, soft) ? SOFT_WEAK : SOFT_TRELLIS;
    } else {
        method->kind = SOFT_TRELLIS;
        detector_decide(soft->detector);
    }
}

void method_write(soft_method *method, soft_window *soft, float *llrs, size_t count)
{
    if (method->kind == SOFT_WEAK)
        weak_llrs_write(&method->weak, soft, llrs, count);
    else if (method->kind == SOFT_TRELLIS)
        trellis_llrs_write(&method->trellis, soft, llrs, count);
    else
        exact_llrs_write(&method->exact, soft, llrs, count);
}
