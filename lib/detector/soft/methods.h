/* The ways to LLRs, and the choice among them. */
#ifndef PSKH_DETECTOR_SOFT_METHODS_H
#define PSKH_DETECTOR_SOFT_METHODS_H

#include "detector/soft/exact_llrs.h"
#include "detector/soft/trellis_llrs.h"
#include "detector/soft/weak/weak_llrs.h"

typedef enum soft_kind {
    SOFT_EXACT,   /* exact_llrs.h */
    SOFT_WEAK,    /* weak/weak_llrs.h */
    SOFT_TRELLIS, /* trellis_llrs.h */
} soft_kind;

typedef struct soft_method {
    bool tries_weak;
    soft_kind kind; /* for the window that was observed last */
    exact_llrs exact;
    weak_llrs weak;
    trellis_llrs trellis;
} soft_method;

/* Chooses a method, and gives a reference to the plan of the detector that it needs, with the labels of
 * `model`. That may be `given`. */
pskh_status method_choose(soft_method *method, detector_plan **plan, detector_plan *given,
                          const signal_model *model);

void method_place(soft_method *method, soft_window *soft, arena *storage, const sliding_window *window);

/* What the window's observations need once. It leaves decisions there, if the method has any. */
void method_observe(soft_method *method, const soft_window *soft);

/* Writes the extrinsic LLRs of the window's first `count` symbols. It may change those decisions. */
void method_write(soft_method *method, soft_window *soft, float *llrs, size_t count);

#endif
