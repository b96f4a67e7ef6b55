/* The terms of a model for all pairs (a, b) with one a, and their means over symbols that are not known. */
#ifndef PSKH_DETECTOR_TRELLIS_PAIR_ROW_H
#define PSKH_DETECTOR_TRELLIS_PAIR_ROW_H

#include "modulator/model.h"

typedef struct pair_row {
    const signal_model *model;
    size_t stride;
    size_t dimensions;
    uint32_t *from; /* [stride]: a */
    uint32_t *to;   /* [stride]: b */
    float *arcs;    /* as the kernel describes them */
    float *term;    /* planes over b: what row_weigh() gave */
} pair_row;

/* The rows that differ. The terms of a linear model do not depend on a. */
static inline uint32_t row_count(const signal_model *model)
{
    return model_is_curved(model) ? model->constellation->points : 1;
}

pskh_status row_create(pair_row **created, const signal_model *model);
void row_start(pair_row *row, uint32_t a);

/* Leaves in row->term the sum of those terms from `first` to `last` that exist. */
void row_weigh(const pair_row *row, int32_t first, int32_t last);

/* The mean over b of one dimension of row->term. */
float row_mean(const pair_row *row, size_t dimension);

/* Adds the mean of the terms `first` … `last` over all pairs to every point of `planes`. */
void add_overall_mean(float *planes, pair_row *row, int32_t first, int32_t last);

/* Fills zeroed planes with P(b): the mean of the terms before `newest`, given the newest symbol b that has
 * been sent. In a curved model the nearest of those terms starts at b. The others know nothing of it. */
void precursor_means(float *planes, pair_row *row, int32_t newest);

#endif
