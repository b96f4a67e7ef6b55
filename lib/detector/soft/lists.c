#include "detector/soft/lists.h"

#include <string.h>

void lists_place(soft_lists *lists, arena *storage, const sliding_window *window, size_t length)
{
    lists->length = length;
    lists->stride = window_plane_stride(window);
    PLACE_PLANES(storage, lists->labels, length, window);
    PLACE_PLANES(storage, lists->priors, length, window);
    PLACE_PLANES(storage, lists->extrinsics, length, window);
}

void lists_choose(const soft_lists *lists, const soft_window *soft, symbol_range batch)
{
    const pskh_constellation *points = soft_points(soft);
    const float *priors = batch_priors(soft, batch);
    if (lists->length < points->points)
        kernels()->batch->lowest_few(lists->labels + batch.first, lists->stride, batch_ranks(soft, priors),
                                     points->bits, lists->length);
    else
        for (uint32_t label = 0; label < points->points; label++)
            for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
                (lists->labels + batch.first)[label * lists->stride + lane] = label;
    const uint32_t *decisions = window_decisions(&soft->detector->window);
    for (ptrdiff_t k = batch.first; k < batch.end; k++)
        put_decision_first(lists->labels + k, lists->length, lists->stride, points->labels[decisions[k]]);
    for (size_t i = 0; i < lists->length; i++) {
        float *costs = lists->priors + i * lists->stride + batch.first;
        if (priors)
            kernels()->batch->prior_costs(costs, lists->labels + i * lists->stride + batch.first, priors,
                                          points->bits);
        else
            memset(costs, 0, SYMBOL_BATCH * sizeof *costs);
    }
}

void lists_hold(const soft_lists *lists, const soft_window *soft, symbol_range symbols)
{
    const uint32_t *decisions = window_decisions(&soft->detector->window);
    for (size_t i = 0; i < lists->length; i++)
        for (ptrdiff_t k = symbols.first; k < symbols.end; k++) {
            (lists->labels + i * lists->stride)[k] = soft_points(soft)->labels[decisions[k]];
            (lists->priors + i * lists->stride)[k] = 0;
        }
}

bool lists_revise_decisions(const soft_lists *lists, const soft_window *soft, symbol_range symbols)
{
    uint32_t *decisions = window_decisions(&soft->detector->window);
    bool changed = false;
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++) {
        const float *extrinsics = lists->extrinsics + k;
        const float *priors = lists->priors + k;
        size_t best = 0;
        for (size_t i = lists->stride; i < lists->length * lists->stride; i += lists->stride)
            best = extrinsics[i] + priors[i] < extrinsics[best] + priors[best] ? i : best;
        decisions[k] = soft_points(soft)->symbol_of_label[(lists->labels + k)[best]];
        changed |= best != 0;
    }
    return changed;
}

/* K for each symbol of the batch. */
static void find_offsets(float *offsets, const soft_lists *lists, const soft_window *soft, symbol_range batch)
{
    float terms[MAX_CANDIDATES][2][SYMBOL_BATCH];
    for (size_t i = 0; i < lists->length; i++) {
        const ptrdiff_t place = (ptrdiff_t)(i * lists->stride) + batch.first;
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++) {
            const float prior = (lists->priors + place)[lane];
            terms[i][0][lane] = soft->costs[(lists->labels + place)[lane] * SYMBOL_BATCH + lane] + prior;
            terms[i][1][lane] = (lists->extrinsics + place)[lane] + prior;
        }
    }
    float totals[2][SYMBOL_BATCH];
    kernels()->soft->soft_min(totals[0], 2 * SYMBOL_BATCH,
                              &(cost_grid){terms[0][0], 1, lists->length, 2 * SYMBOL_BATCH}, soft->max_log);
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        offsets[lane] = totals[0][lane] - totals[1][lane];
}

void lists_merge(const soft_lists *lists, const soft_window *soft, symbol_range batch)
{
    float offsets[SYMBOL_BATCH] = {0};
    if (lists->length < soft_points(soft)->points)
        find_offsets(offsets, lists, soft, batch);
    for (size_t i = 0; i < lists->length; i++) {
        const ptrdiff_t place = (ptrdiff_t)(i * lists->stride) + batch.first;
        for (size_t lane = 0; lane < range_length(batch); lane++)
            soft->costs[(lists->labels + place)[lane] * SYMBOL_BATCH + lane] =
                (lists->extrinsics + place)[lane] + offsets[lane];
    }
}
