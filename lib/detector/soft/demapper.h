/* A demapper works on the window of a detector of its own. Its work falls into two parts: what the
 * observations need once, and what each set of priors needs. A stream does both for each window. An iterating
 * receiver holds a whole frame in one window, and repeats only the second. */
#ifndef PSKH_DETECTOR_SOFT_DEMAPPER_H
#define PSKH_DETECTOR_SOFT_DEMAPPER_H

#include "detector/soft/exact_llrs.h"
#include "detector/soft/hedge.h"
#include "detector/soft/search_llrs.h"
#include "detector/soft/trellis_llrs.h"
#include "detector/soft/weak/weak_llrs.h"

#include <pskh/demapper.h>

typedef enum llr_method {
    LLRS_EXACT,
    LLRS_WEAK,
    LLRS_TRELLIS,
    LLRS_SEARCH,
    LLRS_EP,
} llr_method;

struct pskh_demapper {
    pskh_detector detector;
    soft_window soft;
    exact_llrs exact; /* for a model without memory */
    weak_llrs weak;   /* for weak interference, in the windows where it holds */
    trellis_llrs trellis;
    outlook view; /* without rows if the trellis serves */
    search_llrs search;
    bool tries_weak;
    bool always_searches;
    llr_method method; /* for the window that was observed last */
    hedge hedge;
    float *doubts; /* its scratch */
    bool extrinsic;
    double n0;           /* negative until it is set */
    double distortion;   /* on each antenna, for the observations that follow; only EP counts it */
    uint32_t *decisions; /* [position]: those that a frame's observations gave */
};

/* A demapper for frames of up to so many symbols. Their observations go in as a stream's do, and give no LLRs
 * until the next two functions are called. The labels are those of `model`, which the detector must fit. */
pskh_status demapper_create_for_frames(pskh_demapper **demapper, const pskh_detector *detector,
                                       const signal_model *model, size_t symbols, bool lacks_antennas);

/* Ends the frame, and does what does not depend on priors. */
void demapper_observe_frame(pskh_demapper *demapper);

/* Writes the frame's llrs[symbol][bit] for these priors, which are NULL or have the same shape and no NaN. It
 * can be repeated until the demapper is reset. */
void demapper_demap_frame(pskh_demapper *demapper, const float *priors, float *llrs);

/* In place of both, and without priors: rough LLRs that take a small part of the time. */
bool demapper_can_guess(const pskh_demapper *demapper);
void demapper_guess_frame(pskh_demapper *demapper, float *llrs);

#endif
