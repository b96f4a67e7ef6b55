/* The part of a search over all points that does not depend on the channel: its states and tables. */
#ifndef PSKH_DETECTOR_TRELLIS_FULL_PLAN_H
#define PSKH_DETECTOR_TRELLIS_FULL_PLAN_H

#include "detector/terms.h"
#include "kernels/kernels.h"

enum {
    MAX_MEMORY = 32
};

typedef struct full_settings {
    uint32_t memory;
    uint32_t subsets[MAX_MEMORY]; /* for each symbol of the state, the newest first; 1 past the memory */
    bool feedback; /* whether older terms come from each survivor, or are replaced by their mean */
} full_settings;

typedef struct full_plan {
    const signal_model *model;
    branch_tables tables;
    bool by_midpoints; /* if so, `midpoints` stands in for the table of branches */
    midpoint_tables midpoints;
    int32_t newest_term;
    uint32_t term_count; /* from the newest on, that each survivor accounts for */
    uint64_t branches;
    float *centres;         /* planes: c, as full_plan.c defines it */
    float *precursor_mean;  /* planes: P */
    float *postcursor_mean; /* planes: Q, which is zero with feedback */
} full_plan;

/* The newest term that such a search covers. */
int32_t full_newest_term(const signal_model *model, const full_settings *settings);

/* Refuses a trellis that is too large. */
pskh_status full_plan_check(const signal_model *model, const full_settings *settings);

/* It makes that check too. The model must outlive the plan, which the caller releases even on failure. */
pskh_status full_plan_create(full_plan **created, const signal_model *model, const full_settings *settings);

#endif
