/* What a kind of detector does, and the tables for it. A plan never changes, so clones share it. */
#ifndef PSKH_DETECTOR_PLAN_H
#define PSKH_DETECTOR_PLAN_H

#include "detector/features.h"
#include "detector/list/screen.h"
#include "detector/list/wiener.h"
#include "detector/tree/factors.h"
#include "detector/trellis/full_plan.h"

enum {
    MAX_LIST_MEMORY = 6,
    MAX_LIST_PASSES = 8,
    DESCRIPTION_CAPACITY = 256,
};

/* A detector is a full search, list searches, or the one followed by the others. With neither it is
 * symbol-wise. */
typedef struct detector_plan {
    atomic_size_t references;
    signal_model model;
    float
        *scaled_points; /* planes: the points times the tap of a model without memory, or NULL if that is 1 */
    point_features features;
    factorization product; /* of a model without memory */
    bool iterative;
    bool has_full_search;
    full_settings full_settings;
    full_plan full;
    size_t list_count;
    /* An iterative detector runs each of these searches once. A list detector repeats the first, and repairs
     * with the second. */
    list_settings lists[MAX_LIST_MEMORY];
    uint32_t list_passes;
    lane_terms screen; /* see list/screen.h; with a memory of 0 if there is none */
    bool repairs;      /* see list/repair.h */
    wiener_filter wiener;
    float *precursor_mean; /* the planes that `lists` point to */
    uint32_t memory;
    uint64_t branches;
    char description[DESCRIPTION_CAPACITY];
} detector_plan;

/* An empty plan: symbol-wise. */
pskh_status plan_create(detector_plan **plan, const signal_model *model);
detector_plan *plan_share(detector_plan *plan);
void plan_release(detector_plan *plan);

/* Each fills in an empty plan, with no more memory than the model has. */
pskh_status plan_full_search(detector_plan *plan, const char *name, full_settings settings);
pskh_status plan_iterative(detector_plan *plan, uint32_t memory, uint32_t neighbors);
pskh_status plan_list(detector_plan *plan, uint32_t memory, uint32_t candidates, uint32_t passes);

/* Fills in an empty plan so that it searches as `original` does, whose model differs at most in its labels.
 */
pskh_status plan_like(detector_plan *plan, const detector_plan *original);

/* The settings of a search that keeps all points apart. */
full_settings whole_states(const signal_model *model, uint32_t memory, bool feedback);

#endif
