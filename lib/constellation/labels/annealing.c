/* Simulated annealing of the labels (Kirkpatrick, Gelatt and Vecchi, 1983). A move swaps two labels.
 *
 * The cost is Σ w(p, q)·(Hamming distance of the labels) over the links between neighbours p and q, with a
 * weight w in proportion to their pairwise error probability. Write one bit of p's label as s(p) = +1 for 0
 * and −1 for 1. That bit of a link costs w·(1 − s(p)·s(q))/2, as in an Ising model, so flipping s(p) raises
 * the cost by
 *
 *     s(p)·h(p),   with the local field h(p) = Σ w(p, q)·s(q) over p's neighbours.
 *
 * The fields are kept up to date, so judging a swap takes two look-ups for each bit in which the labels
 * differ. By Metropolis's rule a swap is accepted if the rise is below −T·ln u, for a uniform u. */
#include "constellation/labels/annealing.h"

#include "constellation/constellation.h"
#include "constellation/geometry/neighbors.h"
#include "constellation/geometry/pairwise_error.h"
#include "kernels/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHUNK = 1024, /* moves at one temperature */
    THRESHOLDS = 256,
};
static const double MOVE_SECONDS = 5e-8;
static const double MAX_SECONDS = 10;
static const double DEFAULT_SER = 1e-4;

/* Temperatures, in units of the weight of one point's links. Labels freeze between the two. */
static const double HOT = 0.14, COLD = 0.06;

/* They fit up to four antennas, where σ of temperature_scale() is about this. */
static const double UNSCALED_SIGMA = 0.27;
enum {
    MAX_UNSCALED_DIMENSIONS = 8
};

typedef struct annealing {
    uint32_t count, bits;
    neighbor_graph graph; /* keyed by weight; a point's weights add up to 1 on average */
    uint32_t *labels;
    uint32_t *point_of_label;
    double *fields; /* [bit][point]: h */
    double cost;
    double temperature_scale;
    random_stream source;
    uint64_t drawn;
} annealing;

/* More dimensions bring more neighbours that matter. Many points, or little effort, leave room for fewer. */
static uint32_t neighbors_of(const point_array *points, double effort)
{
    const double room = fmax((1 << 21) * fmin(5 * effort, 1) / points->count, 8);
    return (uint32_t)fmin(fmin(points->dimensions * 10, points->count - 1), room);
}

static double annealing_seconds(const point_array *points)
{
    return fmin(MOVE_SECONDS * points->count * points->count * 100, fmin(points->count * 1e-3, MAX_SECONDS));
}

double label_seconds(const point_array *points)
{
    return neighbor_seconds(points, neighbors_of(points, 1)) + annealing_seconds(points);
}

/* The N0 at which the union bound, taken over a sample of the links, is DEFAULT_SER. It bisects ln N0. */
static double default_n0(const annealing *self)
{
    const size_t links = self->graph.first[self->count], step = links / 1024 | 1;
    double log_n0 = -16;
    for (int halvings = 0; halvings < 12; halvings++) {
        double errors = 0;
        for (size_t i = 0; i < links; i += step)
            errors += exp(log_pairwise_error((pair_channel){exp(log_n0), 0}, self->graph.links[i].key));
        log_n0 += copysign(ldexp(8, -halvings), DEFAULT_SER - errors * (double)step / self->count);
    }
    return exp(log_n0);
}

/* Replaces each link's squared distance by its weight. */
static void weigh_links(const annealing *self, double n0)
{
    const pair_channel channel = {n0, 0};
    ranked_point *links = self->graph.links;
    const size_t count = self->graph.first[self->count];
    double closest = INFINITY, total = 0;
    for (size_t i = 0; i < count; i++)
        closest = fmin(closest, links[i].key);
    const double log_unit = log_pairwise_error(channel, closest);
    for (size_t i = 0; i < count; i++) {
        links[i].key = exp(fmax(log_pairwise_error(channel, links[i].key) - log_unit, -100));
        total += links[i].key;
    }
    for (size_t i = 0; i < count; i++)
        links[i].key *= self->count / total;
}

static int compare_indices(const void *first, const void *second)
{
    const ranked_point *a = first, *b = second;
    return (a->index > b->index) - (a->index < b->index);
}

static void sort_links(const annealing *self)
{
    const size_t *first = self->graph.first;
    for (uint32_t p = 0; p < self->count; p++)
        qsort(self->graph.links + first[p], first[p + 1] - first[p], sizeof *self->graph.links,
              compare_indices);
}

/* A weight that all pairs share costs the same under any labels. What a swap can gain is a sum of the
 * deviations from it, with random signs, so it grows as their root sum of squares σ. More antennas spread the
 * weight over more neighbours, and labels then freeze only at a temperature lower in proportion to σ. */
static double temperature_scale(const annealing *self, uint32_t dimensions)
{
    if (dimensions <= MAX_UNSCALED_DIMENSIONS)
        return 1;
    double squares = 0;
    for (size_t i = 0; i < self->graph.first[self->count]; i++)
        squares += self->graph.links[i].key * self->graph.links[i].key;
    const double sigma = sqrt(fmax(squares / self->count - 1.0 / (self->count - 1), 0));
    return fmin(sigma / UNSCALED_SIGMA, 1);
}

static double sign_of(uint32_t label, uint32_t bit)
{
    return 1 - 2 * (int)(label >> bit & 1);
}

static void add_to_fields(const annealing *self, uint32_t point, uint32_t bit, double times)
{
    double *fields = self->fields + (size_t)bit * self->count;
    times *= sign_of(self->labels[point], bit);
    for (size_t i = self->graph.first[point]; i < self->graph.first[point + 1]; i++)
        fields[self->graph.links[i].index] += times * self->graph.links[i].key;
}

/* How much the cost would rise if this one bit flipped. */
static double flip_cost(const annealing *self, uint32_t point, uint32_t bit)
{
    return sign_of(self->labels[point], bit) * self->fields[(size_t)bit * self->count + point];
}

static void recompute_cost(annealing *self)
{
    memset(self->fields, 0, sizeof *self->fields * self->count * self->bits);
    for (uint32_t bit = 0; bit < self->bits; bit++)
        for (uint32_t p = 0; p < self->count; p++)
            add_to_fields(self, p, bit, 1);
    self->cost = 0;
    for (uint32_t p = 0; p < self->count; p++) {
        self->point_of_label[self->labels[p]] = p;
        for (uint32_t bit = 0; bit < self->bits; bit++)
            self->cost += (1 - flip_cost(self, p, bit)) / 4;
    }
}

/* A binary search of a's links, of which there is at least one. */
static double weight_between(const annealing *self, uint32_t a, uint32_t b)
{
    const ranked_point *link = self->graph.links + self->graph.first[a];
    for (size_t count = self->graph.first[a + 1] - self->graph.first[a]; count > 1; count -= count / 2)
        link += link[count / 2].index <= b ? count / 2 : 0;
    return link->index == b ? link->key : 0;
}

static void try_swap(annealing *self, uint32_t a, uint32_t b, double threshold)
{
    const uint32_t differing = self->labels[a] ^ self->labels[b];
    double rise = 0;
    uint32_t flips = 0;
    for (uint32_t bits_left = differing; bits_left; bits_left &= bits_left - 1, flips++)
        rise += flip_cost(self, a, __builtin_ctz(bits_left)) + flip_cost(self, b, __builtin_ctz(bits_left));
    if (flips == 0 || rise >= threshold)
        return;
    /* Alone, each of the two flips would make that bit of a and b agree. Together they leave it different. */
    rise += 2 * flips * weight_between(self, a, b);
    if (rise >= threshold)
        return;

    self->cost += rise;
    self->labels[a] ^= differing;
    self->labels[b] ^= differing;
    self->point_of_label[self->labels[a]] = a;
    self->point_of_label[self->labels[b]] = b;
    for (uint32_t bits_left = differing; bits_left; bits_left &= bits_left - 1) {
        add_to_fields(self, a, __builtin_ctz(bits_left), 2);
        add_to_fields(self, b, __builtin_ctz(bits_left), 2);
    }
}

/* Each point in turn tries a swap with a label at most three bits from its own; a label from anywhere would
 * hardly ever be accepted. `thresholds` holds quantiles of −ln u. */
static void try_chunk(annealing *self, double temperature, const double *thresholds)
{
    uint32_t words[CHUNK];
    kernels()->random->words(words, CHUNK, 32, &self->source, self->drawn);
    for (size_t i = 0; i < CHUNK; i++) {
        const uint32_t point = (uint32_t)((self->drawn + i) & (self->count - 1));
        /* Three bytes choose the bits. The last is out of range, and so chooses none, three times in four. */
        const uint32_t first = (words[i] >> 8 & 0xFF) * self->bits >> 8,
                       second = (words[i] >> 16 & 0xFF) * self->bits >> 8;
        const uint32_t third = (words[i] >> 24) * self->bits >> 6;
        const uint32_t change = (1U << first | 1U << second) ^ (third < self->bits ? 1U << third : 0);
        try_swap(self, point, self->point_of_label[self->labels[point] ^ change],
                 temperature * thresholds[words[i] % THRESHOLDS]);
    }
    self->drawn += CHUNK;
}

/* Cools linearly, and ends with a greedy descent. A large design copies its labels only at the end. */
static pskh_status anneal(annealing *self, uint32_t *best, double best_cost, design_run *run)
{
    double thresholds[THRESHOLDS];
    for (int i = 0; i < THRESHOLDS; i++)
        thresholds[i] = -log((i + 0.5) / THRESHOLDS);
    while (!run_exhausted(run)) {
        const double done = run->spent / run->allowed;
        try_chunk(self, done < 0.98 ? self->temperature_scale * (HOT + (COLD - HOT) * done) : 0, thresholds);
        TRY(run_spend(run, CHUNK * MOVE_SECONDS));
        if (self->cost < best_cost - 1e-9 && (self->count <= CHUNK || run_exhausted(run))) {
            best_cost = self->cost;
            memcpy(best, self->labels, sizeof *best * self->count);
        }
    }
    return PSKH_OK;
}

/* Anneals from the given labels or those of bisection, whichever cost less. */
pskh_status improve_labels(uint32_t *labels, const point_array *points, double n0, design_run *run,
                           double end)
{
    SCOPED workspace memory = {0};
    annealing self = {.count = points->count,
                      .bits = bits_of(points->count),
                      .source = random_open(run->settings.seed, RANDOM_LABELS, 0)};
    const uint32_t neighbors = neighbors_of(points, run->settings.effort);
    const double search_seconds = neighbor_seconds(points, neighbors);
    const double search_share =
        search_seconds / (search_seconds + annealing_seconds(points) * run->settings.effort);
    run_fixed_stage(run, search_seconds, run->stage_end + (end - run->stage_end) * search_share);
    TRY(graph_create(&self.graph, &memory, points, neighbors, run));
    weigh_links(&self, n0 > 0 ? n0 : default_n0(&self));
    sort_links(&self);
    self.temperature_scale = temperature_scale(&self, points->dimensions);

    TRY(TAKE(&memory, self.labels, self.count));
    TRY(TAKE(&memory, self.point_of_label, self.count));
    TRY(TAKE(&memory, self.fields, self.count * self.bits));
    memcpy(self.labels, labels, sizeof *labels * self.count);
    recompute_cost(&self);
    const double given_cost = self.cost;
    TRY(label_by_bisection(self.labels, points));
    recompute_cost(&self);
    if (self.cost < given_cost) {
        memcpy(labels, self.labels, sizeof *labels * self.count);
    } else {
        memcpy(self.labels, labels, sizeof *labels * self.count);
        recompute_cost(&self);
    }
    run_stage(run, annealing_seconds(points), end);
    return anneal(&self, labels, self.cost, run);
}
