#include "constellation/for_code/label_switching.h"

#include <math.h>

enum {
    GAUGING_SWAPS = 64,
    SWAPS_PER_POINT = 1000 /* more gain nothing */
};

typedef struct label_search {
    const point_array *points;
    float *confusions; /* [label][label] */
    float *costs;      /* for each pattern of differing bits */
} label_search;

static void fill_tables(const label_search *search, coded_channel channel)
{
    const point_array *points = search->points;
    const size_t count = points->count;
    const double n0 = channel.noise.n0, rx = channel.noise.rayleigh_rx;
    float likeliest = -INFINITY;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b <= a; b++) { /* Bhattacharyya's bound, as a logarithm */
            const double ratio =
                squared_distance(point_at(points, a), point_at(points, b), points->dimensions) / (4 * n0);
            const float bound = a == b ? -INFINITY : (float)(rx > 0 ? -rx * log1p(ratio) : -ratio);
            search->confusions[a * count + b] = search->confusions[b * count + a] = bound;
            likeliest = fmaxf(likeliest, bound);
        }
    for (size_t i = 0; i < count * count; i++)
        search->confusions[i] = expf(fmaxf(search->confusions[i] - likeliest, -40));
    for (uint32_t pattern = 1; pattern < count; pattern++) {
        const int differing = __builtin_popcount(pattern);
        search->costs[pattern] = (float)(differing * pow(1 - channel.feedback, differing - 1));
    }
}

/* The pair of a and b itself keeps its cost. */
static double rise_of_swap(const label_search *search, size_t a, size_t b)
{
    const size_t count = search->points->count;
    const float *from_a = search->confusions + a * count, *from_b = search->confusions + b * count;
    float rise = 2 * from_a[b] * search->costs[a ^ b];
    for (size_t other = 0; other < count; other++)
        rise += (from_a[other] - from_b[other]) * (search->costs[b ^ other] - search->costs[a ^ other]);
    return rise;
}

static void swap_floats(float *a, float *b, size_t count, size_t stride)
{
    for (size_t i = 0; i < count * stride; i += stride) {
        const float kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

static void swap_points(const label_search *search, size_t a, size_t b)
{
    const size_t count = search->points->count;
    swap_floats(search->confusions + a * count, search->confusions + b * count, count, 1);
    swap_floats(search->confusions + a, search->confusions + b, count, count);
    for (size_t d = 0; d < search->points->dimensions; d++) {
        const double kept = point_at(search->points, a)[d];
        point_at(search->points, a)[d] = point_at(search->points, b)[d];
        point_at(search->points, b)[d] = kept;
    }
}

pskh_status switch_labels(const point_array *points, coded_channel channel, double heat, double seconds,
                          design_run *run)
{
    const uint32_t count = points->count;
    SCOPED workspace memory = {0};
    label_search search = {.points = points};
    TRY(TAKE(&memory, search.confusions, (size_t)count * count));
    TRY(TAKE(&memory, search.costs, count));
    fill_tables(&search, channel);

    const double swap_seconds = 2e-9 * count + 5e-8;
    const size_t swaps = (size_t)fmin(seconds / swap_seconds, (double)SWAPS_PER_POINT * count * count);
    double typical_rise = 0;
    for (size_t swap = 0; swap < swaps; swap++) {
        const size_t a = random_below(&run->random, count),
                     b = a ^ (1 + random_below(&run->random, count - 1));
        const double rise = rise_of_swap(&search, a, b);
        const double temperature = heat * typical_rise * (1 - (double)swap / (double)swaps);
        if (swap < GAUGING_SWAPS)
            typical_rise += fabs(rise) / GAUGING_SWAPS;
        else if (rise < -temperature * log(random_uniform(&run->random)))
            swap_points(&search, a, b);
        TRY(run_spend(run, seconds / (double)swaps));
    }
    return PSKH_OK;
}
