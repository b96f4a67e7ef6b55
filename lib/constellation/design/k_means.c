/* kMC: spherical k-means on uniform samples, in mini-batches (Sculley, "Web-scale k-means clustering", 2010).
 * Each sample of a batch goes to its nearest centre c, and then
 *
 *     c ← (1 − η)·c + η·(the sum of c's samples)/(n·√D),   scaled to length 1,
 *
 * with n samples per centre on average, each of a length near √D in D dimensions. The step η falls to zero.
 * Each batch is fresh, so no samples are stored, and the centres approach those of the continuous
 * distribution. */
#include "constellation/design/methods.h"
#include "core/linear_algebra.h"
#include "core/workspace.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLES_PER_POINT = 16000, /* for one start, at effort 1 */
    FEW_POINTS = 128,
    BATCH_PER_POINT = 16,
    CHUNK = 256,                 /* samples drawn at once */
    CENTRE_BLOCK = 128,          /* centres in one matrix product */
    MIN_PRODUCT_DIMENSIONS = 32, /* from here on, products are faster than the kernel */
    MIN_PRODUCT_POINTS = 32,
};
static const double MAX_SECONDS = 35;

typedef struct clustering {
    const point_array *centres;
    double seconds; /* for one start */
    point_set centre_planes;
    point_array sums; /* of each centre's samples in this batch */
    float *samples;   /* [CHUNK][dimensions] */
    float *products;  /* [CHUNK][CENTRE_BLOCK], or NULL if the kernel finds the nearest centres */
    random_stream source;
    uint64_t drawn;
} clustering;

static double sample_seconds(const point_array *centres)
{
    return centres->dimensions * (centres->count * 3e-11 + 4e-9);
}

/* All centres have length 1, so the nearest has the largest dot product with the sample. */
static void find_nearest_by_products(uint32_t *nearest, const clustering *self)
{
    const point_set *centres = &self->centre_planes;
    const matrix_view samples = {self->samples, CHUNK, centres->dimensions, centres->dimensions, false};
    float largest[CHUNK];
    for (size_t i = 0; i < CHUNK; i++)
        largest[i] = -INFINITY;
    for (uint32_t first = 0; first < centres->count; first += CENTRE_BLOCK) {
        const uint32_t count = (uint32_t)size_min(CENTRE_BLOCK, centres->count - first);
        multiply_matrices(
            (matrix_view){self->products, CHUNK, count, CENTRE_BLOCK, false}, samples,
            (matrix_view){centres->planes + first, centres->dimensions, count, centres->stride, false});
        kernels()->pairs->track_largest(
            largest, nearest, &(gram_block){self->products, CENTRE_BLOCK, CHUNK, count, false}, first);
    }
}

/* A Gaussian vector's direction is uniform and independent of its length, so it needs no scaling. */
static void add_chunk(clustering *self)
{
    const uint32_t dimensions = self->sums.dimensions;
    uint32_t nearest[CHUNK] = {0};
    kernels()->random->gaussian(self->samples, NULL, CHUNK * dimensions, 1, &self->source, self->drawn);
    self->drawn += CHUNK * dimensions;
    if (self->products)
        find_nearest_by_products(nearest, self);
    else
        kernels()->points->nearest(nearest, self->samples, CHUNK, &self->centre_planes);
    for (size_t i = 0; i < CHUNK; i++)
        for (uint32_t d = 0; d < dimensions; d++)
            point_at(&self->sums, nearest[i])[d] += self->samples[i * dimensions + d];
}

/* One batch, with the step η. */
static pskh_status move_centres(clustering *self, double step, design_run *run)
{
    const point_array *centres = self->centres;
    const uint32_t dimensions = centres->dimensions;
    for (size_t i = 0; i < coordinate_count(centres); i++)
        self->centre_planes.planes[i % dimensions * self->centre_planes.stride + i / dimensions] =
            (float)centres->coordinates[i];
    memset(self->sums.coordinates, 0, coordinate_count(centres) * sizeof *self->sums.coordinates);

    size_t samples = 0;
    for (; samples < (size_t)BATCH_PER_POINT * centres->count && !run_exhausted(run); samples += CHUNK) {
        add_chunk(self);
        TRY(run_spend(run, CHUNK * sample_seconds(centres)));
    }
    const double weight = step / (fmax((double)samples / centres->count, BATCH_PER_POINT) * sqrt(dimensions));
    for (uint32_t p = 0; p < centres->count; p++) {
        double *centre = point_at(centres, p);
        for (uint32_t d = 0; d < dimensions; d++)
            centre[d] = (1 - step) * centre[d] + weight * point_at(&self->sums, p)[d];
        make_unit(centre, dimensions);
    }
    return PSKH_OK;
}

static pskh_status cluster(const point_array *centres, design_run *run, void *context)
{
    clustering *self = context;
    self->centres = centres;
    const double end = fmin(run->spent + self->seconds, run->allowed), seconds = end - run->spent;

    /* Long steps let the arrangement change, and short ones average out the noise of the samples. With few
     * batches there is no time for that, so the steps start short. */
    const double batches = seconds / (sample_seconds(centres) * BATCH_PER_POINT * centres->count);
    const double first_step = fmin(0.5, batches / 1000);
    while (run->spent < end) {
        const double left = (end - run->spent) / seconds;
        TRY(move_centres(self, first_step * left * left, run));
    }
    return PSKH_OK;
}

pskh_status place_kmc(point_array *points, design_run *run, double end)
{
    const double seconds = fmin(sample_seconds(points) * SAMPLES_PER_POINT * points->count, MAX_SECONDS);
    /* Few points get three starts, with their set-up. */
    run_stage(run, points->count <= FEW_POINTS ? 3.3 * seconds : seconds, end);
    /* Planes that lie a large power of two apart would compete for the same lines of the cache. */
    clustering self = {.seconds = seconds * run->settings.effort,
                       .centre_planes = {.stride = round_up(points->count, KERNEL_LANES) | KERNEL_LANES,
                                         .count = points->count,
                                         .dimensions = points->dimensions},
                       .sums = {NULL, points->count, points->dimensions},
                       .source = random_open(run->settings.seed, RANDOM_DESIGN, 1)};
    SCOPED workspace memory = {0};
    TRY(TAKE(&memory, self.centre_planes.planes, self.centre_planes.stride * points->dimensions));
    TRY(TAKE(&memory, self.centre_planes.energies, self.centre_planes.stride)); /* all equal, so 0 will do */
    TRY(TAKE(&memory, self.sums.coordinates, coordinate_count(points)));
    TRY(TAKE(&memory, self.samples, CHUNK * points->dimensions));
    if (points->dimensions >= MIN_PRODUCT_DIMENSIONS && points->count >= MIN_PRODUCT_POINTS)
        TRY(TAKE(&memory, self.products, CHUNK * CENTRE_BLOCK));
    return best_of_starts(points, cluster, &self, run);
}
