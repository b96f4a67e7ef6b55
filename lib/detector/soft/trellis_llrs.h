/* LLRs from the forward-backward algorithm, for any model with memory.
 *
 * The detector's decisions cancel the terms outside the trellis. Around them a linear filter estimates each
 * symbol as z, which gives the symbol-wise costs of lists.h: c(x) = ‖z − H·x‖²/σ², where σ² is N0 times the
 * filter's noise gain. Where priors overturn decisions, the search is repeated around the new ones. */
#ifndef PSKH_DETECTOR_SOFT_TRELLIS_LLRS_H
#define PSKH_DETECTOR_SOFT_TRELLIS_LLRS_H

#include "detector/soft/bcjr.h"

typedef struct trellis_llrs {
    list_settings settings;
    wiener_filter wiener;
    residual_buffers residual;
    soft_lists lists;
    bcjr_search search;
} trellis_llrs;

pskh_status trellis_llrs_design(trellis_llrs *method, const detector_plan *plan);
void trellis_llrs_place(trellis_llrs *method, arena *storage, const sliding_window *window);

/* Whether the model's interference is too strong for its lists. */
bool trellis_llrs_fall_short(const trellis_llrs *method, const signal_model *model);

/* Whether noise explains what the window's decisions leave, so that they can cancel terms. */
bool trellis_llrs_hold(const trellis_llrs *method, const soft_window *soft);

/* Writes the extrinsic LLRs of the window's first `count` symbols, which the detector has decided. */
void trellis_llrs_write(trellis_llrs *method, soft_window *soft, float *llrs, size_t count);

#endif
