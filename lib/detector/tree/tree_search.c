#include "detector/tree/tree_search.h"

#include <math.h>
#include <string.h>

void tree_search_place(tree_search *search, arena *storage, const sliding_window *window,
                       const factorization *product)
{
    search_tree *tree = &search->tree;
    size_t children = 0;
    size_t values = 0;
    search->product = product;
    search->dimensions = 0;
    for (const point_factor *factor = product->factors; factor < product->factors + product->count;
         factor++) {
        search->dimensions += factor->dimensions;
        children += round_up(factor->points, KERNEL_LANES);
        values += round_up(factor->points, KERNEL_LANES) * (factor->dimensions + 1);
    }
    tree->row_stride = round_up(search->dimensions, KERNEL_LANES);
    tree->observation_size = window->observation_size;
    PLACE(storage, tree->projection, (tree->observation_size + 1) * tree->row_stride);
    PLACE(storage, tree->planes, values);
    PLACE(storage, tree->rows, children * tree->row_stride);
    PLACE(storage, tree->paths, children);
    PLACE(storage, tree->labels, children);
    PLACE(storage, tree->targets, MAX_TREE_LEVELS * tree->row_stride);
    PLACE(storage, tree->metrics, children);
    PLACE(storage, tree->ranks, children);
    PLACE(storage, tree->child_priors, children);
    PLACE(storage, search->columns, search->dimensions * tree->observation_size);
    PLACE(storage, search->triangle, search->dimensions * search->dimensions);
}

/* The factorisation keeps the dimensions in the order of the factors. It only notes in which order it takes
 * them. */
typedef struct tree_builder {
    tree_search *search;
    const pskh_constellation *points;
    double gain;                       /* the model's one tap */
    double ridge;                      /* λ */
    double constant[MAX_DIMENSIONS];   /* H times the dimensions that belong to no factor */
    size_t starts[MAX_LABEL_BITS];     /* [factor]: its first dimension */
    size_t factors[MAX_LABEL_BITS];    /* in the order taken */
    size_t dimensions[MAX_DIMENSIONS]; /* likewise */
    size_t taken;                      /* dimensions */
} tree_builder;

/* What real dimension d of a point gives behind the channel. */
static void real_column(double *column, const float *matrix, size_t d, const tree_builder *builder)
{
    for (size_t r = 0; r < builder->search->tree.observation_size / 2; r++) {
        const float *entry = matrix + 2 * (r * builder->points->antennas + d / 2);
        column[2 * r] = builder->gain * (d % 2 ? -entry[1] : entry[0]);
        column[2 * r + 1] = builder->gain * (d % 2 ? entry[0] : entry[1]);
    }
}

static void subtract_multiple(double *restrict out, const double *restrict in, double factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] -= factor * in[i];
}

static void take_columns(tree_builder *builder, const float *matrix)
{
    const factorization *product = builder->search->product;
    const size_t size = builder->search->tree.observation_size;
    const point_factor *factor = product->factors;
    for (size_t d = 0, taken = 0; d < 2 * (size_t)builder->points->antennas; d++) {
        if (d == factor->first_dimension + factor->dimensions &&
            factor + 1 < product->factors + product->count)
            factor++;
        if (d == factor->first_dimension)
            builder->starts[factor - product->factors] = taken;
        if (d >= factor->first_dimension && d < factor->first_dimension + factor->dimensions) {
            real_column(builder->search->columns + taken++ * size, matrix, d, builder);
            continue;
        }
        double column[MAX_DIMENSIONS] = {0};
        real_column(column, matrix, d, builder);
        subtract_multiple(builder->constant, column, -builder->points->rows[d], size);
    }
}

/* The best λ is N0 over the energy of a dimension. This takes the N0 at which the points can just be told
 * apart. */
static void find_gram(tree_builder *builder)
{
    const tree_search *search = builder->search;
    const size_t size = search->tree.observation_size;
    const size_t side = search->dimensions;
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
    builder->ridge = trace / (double)side / (4 * pow(builder->points->points, 2.0 / (double)side));
    for (size_t i = 0; i < side; i++)
        search->triangle[i * side + i] += builder->ridge;
}

/* One step of Cholesky's method. The pivot's row becomes that of R, and its column of H that row of W. Unlike
 * cholesky_row(), it updates all remaining rows at once, since the next pivot is chosen among them. */
static void eliminate(tree_builder *builder, size_t pivot, bool *is_taken)
{
    const tree_search *search = builder->search;
    const size_t size = search->tree.observation_size;
    const size_t side = search->dimensions;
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

/* Roughly the squared distance of a factor's points, behind what the factors before it leave of the
 * channel. */
static double separation(const tree_builder *builder, size_t index)
{
    const tree_search *search = builder->search;
    double sum = 0;
    for (size_t d = 0; d < search->product->factors[index].dimensions; d++)
        sum += search->triangle[(builder->starts[index] + d) * (search->dimensions + 1)];
    return sum * search->product->factors[index].spacing;
}

static void factorize_sorted(tree_builder *builder)
{
    const factorization *product = builder->search->product;
    bool is_taken[MAX_DIMENSIONS] = {0};
    for (size_t step = 0; step < product->count; step++) {
        size_t weakest = 0;
        double least = INFINITY;
        for (size_t i = 0; i < product->count; i++) {
            const double own = is_taken[builder->starts[i]] ? INFINITY : separation(builder, i);
            weakest = own < least ? i : weakest;
            least = own < least ? own : least;
        }
        builder->factors[step] = weakest;
        for (size_t d = 0; d < product->factors[weakest].dimensions; d++)
            eliminate(builder, builder->starts[weakest] + d, is_taken);
    }
}

static void write_projection(const tree_builder *builder)
{
    const search_tree *tree = &builder->search->tree;
    const size_t size = tree->observation_size;
    for (size_t d = 0; d < builder->taken; d++) {
        const double *row = builder->search->columns + builder->dimensions[d] * size;
        double offset = 0;
        for (size_t r = 0; r < size; r++) {
            tree->projection[r * tree->row_stride + d] = (float)row[r];
            offset -= row[r] * builder->constant[r];
        }
        tree->projection[size * tree->row_stride + d] = (float)offset;
    }
}

/* Pairs each of a level's first `count` children with each point of one more factor. Their penalties wait in
 * the tree's metrics. */
static void add_factor(const tree_builder *builder, tree_level *level, size_t count, size_t index)
{
    const tree_search *search = builder->search;
    const search_tree *tree = &search->tree;
    const point_factor *factor = search->product->factors + index;
    for (uint32_t point = factor->points; point-- > 0;) {
        const uint32_t symbol = factor_symbol(search->product, factor, point);
        const float *x =
            builder->points->rows + (size_t)symbol * 2 * builder->points->antennas + factor->first_dimension;
        float share[MAX_DIMENSIONS];
        for (size_t row = 0; row < builder->taken; row++) {
            const double *entries =
                search->triangle + builder->dimensions[row] * search->dimensions + builder->starts[index];
            double sum = 0;
            for (size_t d = 0; d < factor->dimensions; d++)
                sum += entries[d] * x[d];
            share[row] = (float)sum;
        }
        double spare_energy = factor->peak_energy;
        for (size_t d = 0; d < factor->dimensions; d++)
            spare_energy -= (double)x[d] * x[d];
        for (size_t from = level->first_child; from < level->first_child + count; from++) {
            const size_t to = from + point * count;
            for (size_t row = 0; row < builder->taken; row++)
                tree->rows[to * tree->row_stride + row] =
                    tree->rows[from * tree->row_stride + row] + share[row];
            tree->metrics[to] =
                tree->metrics[from] + (float)(builder->ridge * (spare_energy > 0 ? spare_energy : 0));
            tree->paths[to] = tree->paths[from] + point * factor->place_value;
            tree->labels[to] = tree->labels[from] | (builder->points->labels[symbol] & factor->label_mask);
        }
    }
    level->first_dimension -= factor->dimensions;
    level->dimensions += factor->dimensions;
    level->label_mask |= factor->label_mask;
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
    tree_level level = {.first_dimension = builder->taken};
    tree->depth = 0;
    for (size_t left = builder->search->product->count; left > 0;) {
        memset(tree->rows + level.first_child * tree->row_stride, 0, tree->row_stride * sizeof *tree->rows);
        tree->metrics[level.first_child] = 0;
        tree->paths[level.first_child] = tree->labels[level.first_child] = 0;
        size_t count = 1;
        do {
            add_factor(builder, &level, count, builder->factors[--left]);
            count *= factors[builder->factors[left]].points;
        } while (left > 0 && count * factors[builder->factors[left - 1]].points <= KERNEL_LANES);
        level.stride = round_up(count, KERNEL_LANES);
        write_planes(tree, &level, count);
        tree->levels[tree->depth++] = level;
        level = (tree_level){.first_child = level.first_child + level.stride,
                             .first_value = level.first_value + level.stride * (level.dimensions + 1),
                             .first_dimension = level.first_dimension};
    }
}

const search_tree *tree_for(tree_search *search, const sliding_window *window, uint64_t channel)
{
    if (search->channel == channel)
        return &search->tree;
    search->channel = channel;
    tree_builder builder = {
        .search = search, .points = window->model->constellation, .gain = window->model->taps[0]};
    take_columns(&builder, window_matrix(window, channel));
    find_gram(&builder);
    factorize_sorted(&builder);
    write_projection(&builder);
    write_levels(&builder);
    return &search->tree;
}
