/* The nearest point by a sweep over slabs, with the scores and the result of search.h. Lanes hold rows that
 * are close along the axis, so they need much the same slabs. */
#include "kernels/loops/common.h"

static const uint32_t several_slabs = UINT32_MAX;

typedef struct sweep {
    vfloat lanes[MAX_DIMENSIONS]; /* −2·row */
    vfloat place;                 /* along the axis */
    vfloat offset;                /* from a score to a squared distance that no rounding makes too small */
    vfloat best;
    vint slab; /* that holds the best score */
} sweep;

INLINE void open_sweep(sweep *out, const float *rows, const uint32_t *order, size_t count,
                       const point_slabs *slabs, size_t dimensions)
{
    const vmask used = lanes_below(0, count);
    const vint start = vi_select(used, vi_load(order), vi_set(order[0])) * (uint32_t)dimensions;
    vfloat energy = vf_set(0);
    for (size_t d = 0; d < dimensions; d++) {
        const vfloat value = vf_gather(rows + d, start);
        energy = vf_fma(value, value, energy);
        out->lanes[d] = value * -2;
    }
    out->place = vf_gather(rows + slabs->axis, start);
    out->offset = vf_fma(energy + slabs->largest_energy, vf_set(1e-4F), energy);
    out->best = vf_set(INFINITY);
    out->slab = vi_set(0);
}

INLINE void visit_slab(sweep *sweeps, size_t vectors, const point_slabs *slabs, size_t slab,
                       size_t dimensions)
{
    const float *values = slabs->values + slab * (dimensions + 1) * KERNEL_LANES;
    vfloat lowest[SEARCH_VECTORS];
    for (size_t v = 0; v < vectors; v++)
        lowest[v] = vf_set(INFINITY);
#pragma GCC unroll 2
    for (size_t point = 0; point < KERNEL_LANES; point++)
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++) {
            vfloat score = vf_set(values[dimensions * KERNEL_LANES + point]);
            for (size_t d = 0; d < dimensions; d++)
                score = vf_fma(sweeps[v].lanes[d], vf_set(values[d * KERNEL_LANES + point]), score);
            lowest[v] = vf_min(score, lowest[v]);
        }
    for (size_t v = 0; v < vectors; v++) {
        const vint unless_better =
            vi_select(vf_at_most(lowest[v], sweeps[v].best), vi_set(several_slabs), sweeps[v].slab);
        sweeps[v].slab = vi_select(vf_less(lowest[v], sweeps[v].best), vi_set((uint32_t)slab), unless_better);
        sweeps[v].best = vf_min(lowest[v], sweeps[v].best);
    }
}

/* Whether some row could find its point beyond `edge`, in the direction ±1. */
INLINE bool reaches(const sweep *sweeps, size_t vectors, float edge, float direction)
{
    uint32_t lanes = 0;
    for (size_t v = 0; v < vectors; v++) {
        const vfloat gap = vf_max((edge - sweeps[v].place) * direction, vf_set(0));
        lanes |= vm_bits(vf_at_most(gap * gap, sweeps[v].best + sweeps[v].offset));
    }
    return lanes != 0;
}

/* The lowest number among the points that have the best score. */
INLINE uint32_t find_winner(const float *row, float best, uint32_t holder, const point_slabs *slabs,
                            size_t dimensions)
{
    uint32_t winner = UINT32_MAX;
    const size_t end = holder == several_slabs ? slabs->count : holder + 1;
    for (size_t slab = holder == several_slabs ? 0 : holder; slab < end; slab++) {
        const float *values = slabs->values + slab * (dimensions + 1) * KERNEL_LANES;
        uint32_t hits = 0;
        for (size_t p = 0; p < KERNEL_LANES; p += LANES) {
            vfloat score = vf_load(values + dimensions * KERNEL_LANES + p);
            for (size_t d = 0; d < dimensions; d++)
                score = vf_fma(vf_set(row[d]) * -2, vf_load(values + d * KERNEL_LANES + p), score);
            hits |= vm_bits(vf_at_most(score, vf_set(best))) << p;
        }
        for (; hits; hits &= hits - 1)
            winner =
                (uint32_t)size_min(winner, slabs->numbers[slab * KERNEL_LANES + (size_t)__builtin_ctz(hits)]);
    }
    return winner;
}

INLINE void sweep_slabs(uint32_t *out, const float *rows, const uint32_t *order, size_t count,
                        const point_slabs *slabs, size_t start, size_t vectors, size_t dimensions)
{
    sweep sweeps[SEARCH_VECTORS];
    for (size_t v = 0; v < vectors; v++)
        open_sweep(sweeps + v, rows, order + v * LANES, count - v * LANES, slabs, dimensions);
    for (size_t low = start, high = start, visited = 1; visited > 0;) {
        visited = 0;
        size_t next[2];
        if (high < slabs->count && reaches(sweeps, vectors, slabs->lowest_from[high], 1))
            next[visited++] = high++;
        if (low > 0 && reaches(sweeps, vectors, slabs->highest_up_to[low - 1], -1))
            next[visited++] = --low;
        for (size_t i = 0; i < visited; i++)
            visit_slab(sweeps, vectors, slabs, next[i], dimensions);
    }

    float best[SEARCH_VECTORS * LANES];
    uint32_t holders[SEARCH_VECTORS * LANES];
    for (size_t v = 0; v < vectors; v++) {
        vf_store(best + v * LANES, sweeps[v].best);
        vi_store(holders + v * LANES, sweeps[v].slab);
    }
    for (size_t k = 0; k < count; k++)
        out[order[k]] = find_winner(rows + order[k] * dimensions, best[k], holders[k], slabs, dimensions);
}

INLINE void nearest_in_slabs_sized(uint32_t *out, const float *rows, const uint32_t *order, size_t count,
                                   const point_slabs *slabs, size_t dimensions)
{
    const size_t widest = (size_t)SEARCH_VECTORS * LANES;
    for (size_t k = 0, start = 0, taken = 0; k < count; k += taken) {
        taken = count - k >= widest ? widest : size_min(LANES, count - k);
        const float middle = rows[order[k + taken / 2] * dimensions + slabs->axis];
        while (start < slabs->count && slabs->highest_up_to[start] < middle)
            start++;
        if (taken == widest)
            sweep_slabs(out, rows, order + k, widest, slabs, start, SEARCH_VECTORS, dimensions);
        else
            sweep_slabs(out, rows, order + k, taken, slabs, start, 1, dimensions);
    }
}

static void nearest_in_slabs(uint32_t *out, const float *rows, const uint32_t *order, size_t count,
                             const point_slabs *slabs)
{
    WITH_DIMENSIONS(slabs->dimensions, nearest_in_slabs_sized, out, rows, order, count, slabs);
}
