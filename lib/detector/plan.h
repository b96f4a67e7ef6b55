/* What a kind of detector does, and the tables for it. A plan never changes, so clones share it. */
#ifndef PSKH_DETECTOR_PLAN_H
#define PSKH_DETECTOR_PLAN_H

#include "detector/list/screen.h"
#include "detector/list/wiener.h"
#include "detector/sequence/outlook.h"
#include "detector/tree/product.h"
#include "detector/trellis/full_plan.h"

enum {
    MAX_LIST_MEMORY = 6,
    MAX_LIST_PASSES = 8,
    MAX_EP_ROUNDS = 16,
};

typedef enum detector_kind {
    DETECTOR_ML,
    DETECTOR_DFE,
    DETECTOR_VA,
    DETECTOR_DDFSE,
    DETECTOR_RSSE,
    DETECTOR_ITERATIVE,
    DETECTOR_LIST,
    DETECTOR_EP,
} detector_kind;

/* All that tells detectors for one model apart. The list detector has a default for each value that is 0. */
typedef struct detector_settings {
    detector_kind kind;
    uint32_t memory;
    uint32_t subsets[MAX_MEMORY]; /* of RSSE */
    uint32_t candidates;          /* of the iterative and the list detector */
    uint32_t passes;              /* of the list detector */
    uint32_t rounds;              /* of EP; for ML, those of a demapper that may use EP, or 0 */
} detector_settings;

/* A detector is a full search, list searches, or the one followed by the others. With neither it is
 * symbol-wise, or EP. */
typedef struct detector_plan {
    const signal_model *model;
    detector_settings settings; /* without defaults, and cut down to the model's memory and points */
    float *scaled_points;       /* planes: the points times the one tap of a model, or NULL if that is 1 */
    point_features features;    /* without values if they would be too many to pay */
    const pskh_constellation *product; /* for the tree of a model without memory, or NULL */
    full_plan *full;                   /* or NULL */
    size_t list_count;
    /* An iterative detector runs each of these searches once. A list detector repeats the first, and repairs
     * with the second. */
    list_settings lists[MAX_LIST_MEMORY];
    lane_terms screen; /* see list/screen.h; with a memory of 0 if there is none */
    bool repairs;      /* see list/repair.h */
    wiener_filter wiener;
    outlook view;          /* of a list detector; see sequence/rescue.h */
    float *precursor_mean; /* the planes that `lists` point to */
    uint64_t branches;
} detector_plan;

pskh_status default_settings(detector_settings *settings, const signal_model *model);

/* The model must be a modulator's, which the plan shares. The caller releases the plan even on failure. */
pskh_status plan_create(detector_plan **created, const signal_model *model, const detector_settings *wanted);

/* The states of DFE, VA, DDFSE or RSSE. */
full_settings full_states(const signal_model *model, const detector_settings *settings);

#endif
