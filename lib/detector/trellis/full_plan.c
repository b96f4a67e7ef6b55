/* The tables of a search over all points: the branch metric, split so that little of it is left for each
 * branch.
 *
 * Let n be the newest term, and T_i the model's terms. Step t extends a survivor that ends in the symbols
 * (a', a) by the symbol b, and explains the observation y = y[t + n]. Before the channel it expects
 *
 *     T_n(a, b) + P(b)   +   T_(n+1)(a', a)   +   F.
 *
 * P(b) is the mean, given b, of the precursors, which depend on symbols that are not yet decided. F is the
 * feedback: the terms from n + 2 on, for the survivor's own older symbols. That makes it delayed
 * decision-feedback sequence estimation (A. Duel-Hallen and C. Heegard, 1989), or with subsets for states,
 * reduced-state sequence estimation (M. V. Eyuboğlu and S. U. H. Qureshi, 1988). The plain Viterbi algorithm
 * ends F at the oldest symbol of its state, and adds the mean Q of the remaining postcursors, given that
 * symbol.
 *
 * Only the first part depends on b. It is split into its mean over b, the centre c(a), and the rest:
 *
 *     T_n(a, b) + P(b) = c(a) + g(a, b).
 *
 * All but g is the same for the branches of one survivor, and goes into its residual
 *
 *     r = H·(c(a) + T_(n+1)(a', a) + F) − y.
 *
 * The branch metric is then
 *
 *     ‖r + H·g‖² = ‖r‖² + 2·r·Hg + ‖Hg‖²,
 *
 * where Hg and ‖Hg‖² last as long as H. So a branch costs one inner product. Centring makes the g short, and
 * their length bounds what a survivor can gain, so that kernels/loops/full_trellis.h can skip most survivors.
 *
 *     table       holds
 *     branches    g(a, b)
 *     radii       the largest ‖g(a, b)‖ for each a
 *     next        T_(n+1)(a', a) + c(a)
 *     tails       T_(n+2)(a', a), T_(n+3)(a', a), …: what a pair adds to F in the steps to come */
#include "detector/trellis/full_plan.h"

#include "core/arena.h"
#include "detector/trellis/midpoints.h"
#include "detector/trellis/pair_row.h"
#include "detector/trellis/partition.h"

#include <math.h>
#include <string.h>

enum {
    MAX_BRANCHES = 1 << 22,
    MAX_SLOTS = 1 << 18,
    MAX_TABLE_FLOATS = 1 << 27,
};

/* Q. In a curved model, the first term that the trellis leaves out ends at its oldest symbol. The terms after
 * that know no symbol of the state, and their constant mean may as well be part of P. */
static void find_postcursor_means(const full_plan *plan, pair_row *row)
{
    int32_t left_out = plan->newest_term + (int32_t)plan->term_count;
    if (model_is_curved(row->model)) {
        for (uint32_t a = 0; a < plan->tables.points; a++) {
            row_start(row, a);
            row_weigh(row, left_out, left_out);
            for (size_t i = 0; i < row->dimensions * row->stride; i++)
                plan->postcursor_mean[i] += row->term[i] / (float)plan->tables.points;
        }
        left_out++;
    }
    add_overall_mean(plan->precursor_mean, row, left_out, row->model->last);
}

/* Leaves T_(n+j)(a, b) in row->term. The newest term includes P(b), and the oldest Q(a). */
static void weigh_with_means(const full_plan *plan, const pair_row *row, uint32_t j)
{
    const int32_t index = plan->newest_term + (int32_t)j;
    row_weigh(row, index, index);
    for (size_t d = 0; d < row->dimensions; d++)
        for (size_t b = 0, plane = d * row->stride; b < row->stride; b++) {
            if (j == 0)
                row->term[plane + b] += plan->precursor_mean[plane + row->to[b]];
            if (j == plan->term_count - 1)
                row->term[plane + b] += plan->postcursor_mean[plane + row->from[b]];
        }
}

/* c(a), g(a, b) and the radius. */
static void fill_branches(const full_plan *plan, pair_row *row, uint32_t a)
{
    const branch_tables *tables = &plan->tables;
    const size_t stride = row->stride;
    float *branches = tables->branches + a * row->dimensions * stride;
    weigh_with_means(plan, row, 0);
    for (size_t d = 0; d < row->dimensions; d++) {
        const float centre = row_mean(row, d);
        for (size_t b = 0; b < stride; b++)
            branches[d * stride + b] = row->term[d * stride + b] - centre;
        /* The one row of a linear model stands for every a. */
        for (size_t same = a; same < tables->points; same += tables->row_mask + 1)
            plan->centres[d * stride + same] = centre;
    }
    kernels()->points->energies(row->term, branches, stride, (uint32_t)row->dimensions);
    float longest = 0;
    for (size_t b = 0; b < stride; b++)
        longest = fmaxf(longest, row->term[b]);
    for (size_t same = a; same < tables->points; same += tables->row_mask + 1)
        tables->radii[same] = sqrtf(longest);
}

/* `next` and `tails`, which need all centres. */
static void fill_later_terms(const full_plan *plan, pair_row *row, uint32_t a)
{
    const branch_tables *tables = &plan->tables;
    const size_t plane_floats = row->dimensions * row->stride;
    weigh_with_means(plan, row, 1);
    for (size_t i = 0; i < plane_floats; i++)
        tables->next[a * plane_floats + i] = row->term[i] + plan->centres[i];
    for (uint32_t j = 2; j < plan->term_count; j++) {
        weigh_with_means(plan, row, j);
        for (size_t b = 0; b < tables->points; b++) {
            float *tail = tables->tails + ((size_t)a * tables->points + b) * tables->tail_size;
            for (size_t d = 0; d < row->dimensions; d++)
                tail[(j - 2) * row->dimensions + d] = row->term[d * row->stride + b];
        }
    }
}

static void fill_terms(const full_plan *plan, pair_row *row, bool feedback)
{
    if (!feedback)
        find_postcursor_means(plan, row);
    for (uint32_t a = 0; a < row_count(row->model); a++) {
        row_start(row, a);
        fill_branches(plan, row, a);
    }
    /* With only one term, `next` is just the centres. */
    memcpy(plan->tables.next, plan->centres, row->dimensions * row->stride * sizeof(float));
    for (uint32_t a = 0; plan->term_count > 1 && a < row_count(row->model); a++) {
        row_start(row, a);
        fill_later_terms(plan, row, a);
    }
}

/* A group is a number whose digits are the subsets of a state's symbols, without the newest. In a step, each
 * symbol moves one digit on, where it is known by the larger subset that holds its present one. */
static void fill_successors(const branch_tables *tables, const full_settings *settings)
{
    const uint32_t *subsets = settings->subsets;
    for (uint32_t group = 0; group < tables->groups; group++)
        for (uint32_t place = 0; place < tables->points; place++) {
            uint32_t successor = 0;
            uint32_t weight = 1;
            uint32_t digit = place / (tables->points / subsets[0]);
            uint32_t older = group;
            for (uint32_t i = 1; i < settings->memory; i++) {
                successor += digit / (subsets[i - 1] / subsets[i]) * weight;
                weight *= subsets[i];
                digit = older % subsets[i];
                older /= subsets[i];
            }
            tables->successors[group * tables->stride + tables->members[place]] = successor;
        }
}

int32_t full_newest_term(const signal_model *model, const full_settings *settings)
{
    if (!settings->feedback)
        return newest_term_for(model, settings->memory, BOTH_ALIKE);
    uint32_t whole = 0;
    while (whole < settings->memory && settings->subsets[whole] == model->constellation->points)
        whole++;
    uint32_t memory = settings->memory; /* a single subset tells nothing apart */
    while (whole > 0 && settings->subsets[memory - 1] == 1)
        memory--;
    return newest_term_with_subsets(model, memory, whole);
}

static void size_plan(full_plan *plan, const signal_model *model, const full_settings *settings)
{
    const uint32_t points = model->constellation->points;
    size_t groups = 1;
    for (uint32_t i = 1; i < settings->memory; i++)
        groups = size_min(groups * settings->subsets[i], MAX_BRANCHES);
    *plan = (full_plan){.model = model, .newest_term = full_newest_term(model, settings)};
    plan->term_count = settings->feedback ? (uint32_t)(model->last - plan->newest_term + 1)
                                          : settings->memory + (model_is_curved(model) ? 0 : 1);
    plan->by_midpoints = model_sends_midpoints(model) && settings->subsets[0] == points;
    plan->branches = (uint64_t)groups * settings->subsets[0] * points;
    plan->tables = (branch_tables){
        .points = points,
        .row_mask = row_count(model) - 1,
        .groups = (uint32_t)groups,
        .subsets = settings->subsets[0],
        .rivals_share_row = !model_is_curved(model) || settings->subsets[1] == points,
        .successors_count_up =
            settings->subsets[1] == points && settings->subsets[settings->memory - 1] == points,
        .stride = model->constellation->stride,
        .tail_size = round_up((plan->term_count - 1) * model_dimensions(model), KERNEL_LANES),
    };
}

static void place_plan(void *handle, arena *storage)
{
    full_plan *plan = handle;
    const signal_model *model = plan->model;
    branch_tables *tables = &plan->tables;
    const size_t rows = row_count(model);
    const size_t plane_floats = model_dimensions(model) * tables->stride;
    if (plan->by_midpoints) {
        PLACE(storage, plan->midpoints.weights, rows * tables->stride);
        PLACE(storage, plan->midpoints.opposites, rows * rows / 2);
    } else {
        PLACE(storage, tables->branches, rows * plane_floats);
    }
    PLACE(storage, tables->radii, tables->stride);
    PLACE(storage, tables->next, (tables->tail_size > 0 ? rows : 1) * plane_floats);
    PLACE(storage, tables->tails, rows * tables->points * tables->tail_size);
    PLACE(storage, tables->successors, tables->groups * tables->stride);
    PLACE(storage, tables->members, tables->points);
    PLACE(storage, plan->centres, plane_floats);
    PLACE(storage, plan->precursor_mean, plane_floats);
    PLACE(storage, plan->postcursor_mean, plane_floats);
}

pskh_status full_plan_check(const signal_model *model, const full_settings *settings)
{
    full_plan plan;
    size_plan(&plan, model, settings);
    const size_t slots = plan.tables.groups * plan.tables.stride;
    double branches = plan.tables.points;
    for (uint32_t i = 0; i < settings->memory; i++)
        branches *= settings->subsets[i];
    if (branches > MAX_BRANCHES || slots > MAX_SLOTS)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "a trellis of memory %u over %u points has %.0f branches and %.0f survivors; at most %d and %d "
            "are allowed. Lower the memory, or use the list detector",
            settings->memory, plan.tables.points, branches,
            branches / plan.tables.points / settings->subsets[0] * (double)plan.tables.stride, MAX_BRANCHES,
            MAX_SLOTS);
    arena storage = {0};
    place_plan(&plan, &storage);
    const size_t floats =
        storage.size / sizeof(float) + 2 * slots * (plan.tables.tail_size + model_dimensions(model));
    if (floats > MAX_TABLE_FLOATS)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "a trellis of memory %u over %u points needs %zu MiB of tables; at most %d are allowed. Use "
            "the list detector",
            settings->memory, plan.tables.points, floats >> 18, MAX_TABLE_FLOATS >> 18);
    return PSKH_OK;
}

pskh_status full_plan_create(full_plan **created, const signal_model *model, const full_settings *settings)
{
    TRY(full_plan_check(model, settings));
    full_plan sizes;
    size_plan(&sizes, model, settings);
    TRY(arena_create(created, &sizes, sizeof sizes, place_plan, "the trellis"));
    full_plan *plan = *created;
    if (plan->by_midpoints) {
        midpoint_tables_fill(&plan->midpoints, model);
        return PSKH_OK;
    }
    partition_points(plan->tables.members, model->constellation, settings->subsets, settings->memory);
    fill_successors(&plan->tables, settings);
    SCOPED pair_row *row = NULL;
    TRY(row_create(&row, model));
    precursor_means(plan->precursor_mean, row, plan->newest_term);
    fill_terms(plan, row, settings->feedback);
    return PSKH_OK;
}
