#include "detector/tree/tree_search.h"

#include "constellation/factors.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* λ over the mean of HᵀH's diagonal. The search in single precision cannot use less. */
static const double least_ridge = 1e-9;

/* A factor is blind if its pivots are below this many λ, or below this share of that mean. */
static const double blind_ridges = 100, blind_share = 1e-5;

static float peak_energy(const point_factor *factor)
{
    float peak = 0;
    for (size_t point = 0; point < factor_points(factor); point++) {
        float energy = 0;
        for (size_t d = point * factor->dimensions; d < (point + 1) * factor->dimensions; d++)
            energy += factor->values[d] * factor->values[d];
        peak = energy > peak ? energy : peak;
    }
    return peak;
}

void tree_search_place(tree_search *search, arena *storage, const sliding_window *window,
                       const pskh_constellation *product, double gain)
{
    search_tree *tree = &search->tree;
    const size_t side = 2 * (size_t)product->antennas;
    size_t children = 0;
    size_t values = 0;
    search->product = product;
    search->gain = gain;
    PLACE(storage, search->peak_energies, product->factor_count);
    for (size_t i = 0; i < product->factor_count; i++) {
        const point_factor *factor = product->factors + i;
        children += round_up(factor_points(factor), KERNEL_LANES);
        values += round_up(factor_points(factor), KERNEL_LANES) * (factor->dimensions + 1);
        if (storage->block)
            search->peak_energies[i] = peak_energy(factor);
    }
    tree->row_stride = round_up(side, KERNEL_LANES);
    tree->observation_size = window->observation_size;
    PLACE(storage, tree->projection, tree->observation_size * tree->row_stride);
    PLACE(storage, tree->planes, values);
    PLACE(storage, tree->rows, children * tree->row_stride);
    PLACE(storage, tree->labels, children);
    PLACE(storage, tree->targets, product->factor_count * tree->row_stride);
    PLACE(storage, tree->metrics, children);
    PLACE(storage, tree->ranks, children);
    PLACE(storage, tree->child_priors, children);
    PLACE(storage, search->factors, product->factor_count);
    PLACE(storage, search->level_ends, product->factor_count + 1);
    PLACE(storage, search->columns, side * tree->observation_size);
    PLACE(storage, search->triangle, side * side);
}

/* The factorisation keeps the dimensions in their order. It only notes in which order it takes them. */
typedef struct tree_builder {
    tree_search *search;
    size_t side;
    double ridge; /* λ */
    double blind_pivot;
    size_t dimensions[MAX_DIMENSIONS]; /* in the order taken */
    size_t taken;
} tree_builder;

static void subtract_multiple(double *restrict out, const double *restrict in, double factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] -= factor * in[i];
}

/* What each real dimension of a point gives behind the channel. */
static void take_columns(const tree_builder *builder, const float *matrix)
{
    const tree_search *search = builder->search;
    double *column = search->columns;
    for (size_t d = 0; d < builder->side; d++)
        for (size_t r = 0; r < search->tree.observation_size / 2; r++) {
            const float *entry = matrix + r * builder->side + d - d % 2;
            *column++ = search->gain * (d % 2 ? -entry[1] : entry[0]);
            *column++ = search->gain * (d % 2 ? entry[0] : entry[1]);
        }
}

static void find_gram(tree_builder *builder)
{
    const tree_search *search = builder->search;
    const size_t size = search->tree.observation_size;
    const size_t side = builder->side;
    double trace = 1e-36;
    for (size_t i = 0; i < side; i++) {
        for (size_t j = 0; j <= i; j++) {
            double sums[2] = {0, 0};
            for (size_t r = 0; r < size; r += 2)
                for (size_t part = 0; part < 2; part++)
                    sums[part] += search->columns[i * size + r + part] * search->columns[j * size + r + part];
            search->triangle[i * side + j] = search->triangle[j * side + i] = sums[0] + sums[1];
        }
        trace += search->triangle[i * side + i];
    }
    const double mean = trace / (double)side;
    builder->ridge = search->wanted_ridge == USUAL_RIDGE
                         ? mean / (4 * exp2(2.0 * search->product->bits / (double)side))
                         : fmax(search->wanted_ridge, least_ridge * mean);
    builder->blind_pivot = fmax(blind_ridges * builder->ridge, blind_share * mean);
    for (size_t i = 0; i < side; i++)
        search->triangle[i * side + i] += builder->ridge;
}

/* One step of Cholesky's method. The pivot's row becomes that of R, and its column of H that row of W. Unlike
 * cholesky_row(), it updates all remaining rows at once, since the next pivot is chosen among them. */
static void eliminate(tree_builder *builder, size_t pivot, bool *is_taken)
{
    const tree_search *search = builder->search;
    const size_t size = search->tree.observation_size;
    const size_t side = builder->side;
    double *row = search->triangle + pivot * side;
    double *column = search->columns + pivot * size;
    const double inverse = 1 / sqrt(row[pivot]);
    for (size_t i = 0; i < side; i++)
        row[i] = is_taken[i] ? 0 : row[i] * inverse;
    for (size_t r = 0; r < size; r++)
        column[r] *= inverse;
    is_taken[pivot] = true;
    for (size_t i = 0; i < side; i++)
        if (!is_taken[i]) {
            subtract_multiple(search->triangle + i * side, row, row[i], side);
            subtract_multiple(search->columns + i * size, column, row[i], size);
        }
    builder->dimensions[builder->taken++] = pivot;
}

/* The mean over a factor's dimensions of what the factors before it leave of the channel. */
static double mean_pivot(const tree_builder *builder, const point_factor *factor)
{
    double sum = 0;
    for (size_t d = 0; d < factor->dimensions; d++)
        sum += builder->search->triangle[(factor->first_dimension + d) * (builder->side + 1)];
    return sum / factor->dimensions;
}

/* `spacings` are roughly the squared distances of each factor's points. A constant goes to the root. */
static void factorize_sorted(tree_builder *builder)
{
    tree_search *search = builder->search;
    const pskh_constellation *product = search->product;
    bool is_taken[MAX_DIMENSIONS] = {0};
    double spacings[MAX_DIMENSIONS];
    search->penalty = search->blind_bits = 0;
    for (size_t i = 0; i < product->factor_count; i++) {
        const point_factor *factor = product->factors + i;
        spacings[i] = factor->bits > 0
                          ? search->peak_energies[i] * exp2(-2.0 * factor->bits / factor->dimensions)
                          : FLT_MAX;
        search->penalty += builder->ridge * search->peak_energies[i];
    }
    for (size_t step = 0; step < product->factor_count; step++) {
        const point_factor *weakest = product->factors;
        double least = INFINITY;
        for (size_t i = 0; i < product->factor_count; i++) {
            const point_factor *factor = product->factors + i;
            const double own =
                is_taken[factor->first_dimension] ? INFINITY : mean_pivot(builder, factor) * spacings[i];
            weakest = own < least ? factor : weakest;
            least = own < least ? own : least;
        }
        search->factors[step] = (uint32_t)(weakest - product->factors);
        if (builder->taken >= search->tree.observation_size ||
            mean_pivot(builder, weakest) < builder->blind_pivot)
            search->blind_bits += weakest->bits;
        for (size_t d = 0; d < weakest->dimensions; d++)
            eliminate(builder, weakest->first_dimension + d, is_taken);
    }
}

static void write_projection(const tree_builder *builder)
{
    const search_tree *tree = &builder->search->tree;
    const size_t size = tree->observation_size;
    for (size_t d = 0; d < builder->side; d++)
        for (size_t r = 0; r < size; r++)
            tree->projection[r * tree->row_stride + d] =
                (float)builder->search->columns[builder->dimensions[d] * size + r];
}

/* Pairs each of a level's first `count` children with each point of one more factor. Their penalties wait in
 * the tree's metrics. */
static void add_factor(const tree_builder *builder, tree_level *level, size_t count, size_t index)
{
    const tree_search *search = builder->search;
    const search_tree *tree = &search->tree;
    const point_factor *factor = search->product->factors + index;
    const uint32_t bits = search->product->bits;
    for (uint32_t point = 1U << factor->bits; point-- > 0;) {
        const float *x = factor->values + (size_t)point * factor->dimensions;
        const uint32_t label = bits <= MAX_LABEL_BITS ? factor_label(factor, point, bits) : 0;
        float share[MAX_DIMENSIONS];
        for (size_t row = 0; row < builder->taken; row++) {
            const double *entries =
                search->triangle + builder->dimensions[row] * builder->side + factor->first_dimension;
            double sum = 0;
            for (size_t d = 0; d < factor->dimensions; d++)
                sum += entries[d] * x[d];
            share[row] = (float)sum;
        }
        double spare_energy = search->peak_energies[index];
        for (size_t d = 0; d < factor->dimensions; d++)
            spare_energy -= (double)x[d] * x[d];
        for (size_t from = level->first_child; from < level->first_child + count; from++) {
            const size_t to = from + point * count;
            for (size_t row = 0; row < builder->taken; row++)
                tree->rows[to * tree->row_stride + row] =
                    tree->rows[from * tree->row_stride + row] + share[row];
            tree->metrics[to] =
                tree->metrics[from] + (float)(builder->ridge * (spare_energy > 0 ? spare_energy : 0));
            tree->labels[to] = tree->labels[from] | label;
        }
        level->label_mask |= label;
    }
    level->first_dimension -= factor->dimensions;
    level->dimensions += factor->dimensions;
}

static void write_planes(const search_tree *tree, const tree_level *level, size_t count)
{
    float *planes = tree->planes + level->first_value;
    for (size_t child = 0; child < level->stride; child++) {
        const size_t place = level->first_child + size_min(child, count - 1);
        for (size_t d = 0; d < level->dimensions; d++)
            planes[d * level->stride + child] =
                tree->rows[place * tree->row_stride + level->first_dimension + d];
        planes[level->dimensions * level->stride + child] = child < count ? tree->metrics[place] : INFINITY;
    }
}

static void write_levels(const tree_builder *builder)
{
    search_tree *tree = &builder->search->tree;
    const point_factor *factors = builder->search->product->factors;
    const uint32_t *order = builder->search->factors;
    tree_level level = {.first_dimension = builder->taken};
    tree->depth = 0;
    for (size_t left = builder->search->product->factor_count; left > 0;) {
        builder->search->level_ends[tree->depth] = (uint32_t)left;
        memset(tree->rows + level.first_child * tree->row_stride, 0, tree->row_stride * sizeof *tree->rows);
        tree->metrics[level.first_child] = 0;
        tree->labels[level.first_child] = 0;
        size_t count = 1;
        do {
            add_factor(builder, &level, count, order[--left]);
            count <<= factors[order[left]].bits;
        } while (left > 0 && count << factors[order[left - 1]].bits <= KERNEL_LANES);
        level.stride = round_up(count, KERNEL_LANES);
        write_planes(tree, &level, count);
        tree->levels[tree->depth++] = level;
        level = (tree_level){.first_child = level.first_child + level.stride,
                             .first_value = level.first_value + level.stride * (level.dimensions + 1),
                             .first_dimension = level.first_dimension};
    }
    builder->search->level_ends[tree->depth] = 0;
}

const search_tree *tree_for(tree_search *search, const sliding_window *window, uint64_t channel, double ridge)
{
    if (search->channel == channel && search->wanted_ridge == ridge)
        return &search->tree;
    search->channel = channel;
    search->wanted_ridge = ridge;
    tree_builder builder = {.search = search, .side = 2 * (size_t)search->product->antennas};
    take_columns(&builder, window_matrix(window, channel));
    find_gram(&builder);
    factorize_sorted(&builder);
    write_projection(&builder);
    write_levels(&builder);
    return &search->tree;
}

void tree_points(uint32_t *points, const tree_search *search, const uint32_t *path)
{
    for (size_t level = 0; level < search->tree.depth; level++) {
        size_t child = path[level] - search->tree.levels[level].first_child;
        for (size_t i = search->level_ends[level]; i-- > search->level_ends[level + 1];) {
            const point_factor *factor = search->product->factors + search->factors[i];
            points[search->factors[i]] = (uint32_t)(child & (factor_points(factor) - 1));
            child >>= factor->bits;
        }
    }
}
