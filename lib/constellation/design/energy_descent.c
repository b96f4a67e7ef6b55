/* L-BFGS (Liu and Nocedal, 1989) knows no constraints. So it moves free vectors v, and the points are their
 * directions x = v/‖v‖. By the chain rule, the gradient g = ∂E/∂x of pair_energy.h becomes
 *
 *     ∂E/∂v = (g − (g·x)·x)/‖v‖.
 *
 * The radial parts g·x that this removes add up to the virial Σ d·U′(d). Pairs are summed in single
 * precision, and L-BFGS works in double. */
#include "constellation/design/energy_descent.h"

#include "constellation/design/pair_energy.h"
#include "constellation/geometry/spherical_caps.h"
#include "constellation/geometry/tiled_points.h"

#include <lbfgs.h>
#include <math.h>
#include <string.h>

enum {
    HISTORY = 3,        /* steps that L-BFGS remembers */
    TEST_INTERVAL = 10, /* iterations between two tests of convergence */
};

typedef struct descent {
    descent_task *task;
    design_run *run;
    pskh_status status;
    tiled_points points, gradient;
    double *inverse_lengths;              /* [point]: 1/‖v‖ */
    double *last_vectors, *last_gradient; /* of the latest evaluation */
    double last_measured, last_smoothed;  /* its energy, before and after smooth_energy() */
    double energy, virial;
    double energy_at_last_test;
    bool started;
    bool by_products;
} descent;

static double pair_seconds(uint32_t dimensions)
{
    return (dimensions + 4) * 1e-10;
}

static double point_seconds(uint32_t dimensions)
{
    return dimensions * 5.5e-8;
}

double iteration_seconds(const point_array *points)
{
    return points->count *
           (points->count * pair_seconds(points->dimensions) / 2 + point_seconds(points->dimensions));
}

static point_tile tile_of(const descent *self, uint32_t tile)
{
    return (point_tile){tile_planes(&self->points, tile), tile_planes(&self->gradient, tile),
                        self->points.stride, points_in_tile(&self->points, tile)};
}

static void load_directions(descent *self, const double *vectors)
{
    const uint32_t dimensions = self->points.dimensions;
    for (uint32_t p = 0; p < self->points.count; p++, vectors += dimensions) {
        float *point = tiled_point_at(&self->points, p), *gradient = tiled_point_at(&self->gradient, p);
        self->inverse_lengths[p] = 1 / sqrt(dot_product(vectors, vectors, dimensions));
        for (uint32_t d = 0; d < dimensions; d++) {
            point[d * self->points.stride] = (float)(vectors[d] * self->inverse_lengths[p]);
            gradient[d * self->points.stride] = 0;
        }
    }
}

static pskh_status add_up_pairs(descent *self)
{
    const uint32_t dimensions = self->points.dimensions;
    self->energy = 0;
    for (uint32_t i = 0; i < tile_count(&self->points); i++)
        for (uint32_t j = 0; j <= i; j++) {
            const point_tile rows = tile_of(self, i), columns = tile_of(self, j);
            self->energy += (self->by_products ? repel_by_products : kernels()->pairs->repel)(
                &rows, &columns, &self->task->potential, dimensions);
            TRY(run_spend(self->run,
                          pair_seconds(dimensions) * rows.count * columns.count / (i == j ? 2 : 1)));
        }
    return run_spend(self->run, point_seconds(dimensions) * self->points.count);
}

/* From ∂E/∂x to ∂E/∂v. */
static void store_gradient(descent *self, const double *vectors, double *gradient)
{
    const uint32_t dimensions = self->points.dimensions;
    self->virial = 0;
    for (uint32_t p = 0; p < self->points.count; p++, vectors += dimensions, gradient += dimensions) {
        const double inverse = self->inverse_lengths[p];
        for (uint32_t d = 0; d < dimensions; d++)
            gradient[d] = tiled_point_at(&self->gradient, p)[d * self->gradient.stride];
        const double radial = dot_product(gradient, vectors, dimensions) * inverse;
        for (uint32_t d = 0; d < dimensions; d++)
            gradient[d] = (gradient[d] - radial * inverse * vectors[d]) * inverse;
        self->virial += radial;
    }
}

/* Near a minimum the energy changes by less than single precision resolves, and the line search would give
 * up. The gradient is still accurate there, so the change is taken from it by the trapezoidal rule, ΔE = ½·(g
 * + g_last)·(v − v_last), as long as that agrees with the measured one but for rounding. */
static double smooth_energy(descent *self, const double *vectors, const double *gradient, size_t size)
{
    double predicted = 0;
    for (size_t i = 0; i < size; i++) {
        predicted += (gradient[i] + self->last_gradient[i]) * (vectors[i] - self->last_vectors[i]) / 2;
        self->last_vectors[i] = vectors[i];
        self->last_gradient[i] = gradient[i];
    }
    const double measured = self->energy - self->last_measured;
    const bool agree = fabs(predicted - measured) < 2e-7 * self->energy;
    self->last_measured = self->energy;
    self->last_smoothed = agree ? self->last_smoothed + predicted : self->energy;
    return self->last_smoothed;
}

static void keep_result(const descent *self)
{
    self->task->energy = self->last_smoothed;
    self->task->virial = self->virial;
}

static double evaluate(void *instance, const double *vectors, double *gradient, int size, double step)
{
    (void)step;
    descent *self = instance;
    if (self->status == PSKH_OK) {
        load_directions(self, vectors);
        self->status = add_up_pairs(self);
    }
    if (self->status != PSKH_OK) {
        memset(gradient, 0, sizeof *gradient * size); /* which ends the search */
        return 0;
    }
    store_gradient(self, vectors, gradient);
    const double energy = smooth_energy(self, vectors, gradient, size);
    if (!self->started) {
        self->started = true;
        self->energy_at_last_test = energy;
        keep_result(self);
    }
    return energy;
}

static int should_stop(void *instance, const double *vectors, const double *gradient, double energy,
                       double vectors_norm, double gradient_norm, double step, int size, int iteration,
                       int evaluations)
{
    (void)vectors, (void)gradient, (void)vectors_norm, (void)gradient_norm, (void)step, (void)size,
        (void)evaluations;
    descent *self = instance;
    keep_result(self);
    if (iteration % TEST_INTERVAL == 0) {
        if (self->energy_at_last_test - energy < self->task->tolerance * energy)
            return 1;
        self->energy_at_last_test = energy;
    }
    return self->status != PSKH_OK || run_exhausted(self->run);
}

pskh_status minimize_energy(const point_array *points, descent_task *task, design_run *run)
{
    if (run_exhausted(run))
        return PSKH_OK;
    SCOPED workspace memory = {0};
    descent self = {.task = task, .run = run};
    self.by_products = products_are_faster(points->count, points->dimensions, &task->potential);
    TRY(tiles_create(&self.points, &memory, points->count, points->dimensions));
    TRY(tiles_create(&self.gradient, &memory, points->count, points->dimensions));
    TRY(TAKE(&memory, self.inverse_lengths, points->count));
    TRY(TAKE(&memory, self.last_vectors, coordinate_count(points)));
    TRY(TAKE(&memory, self.last_gradient, coordinate_count(points)));

    lbfgs_parameter_t parameters;
    lbfgs_parameter_init(&parameters);
    parameters.m = HISTORY;
    parameters.epsilon = 1e-9;
    parameters.max_iterations = (int)task->iterations;
    parameters.max_linesearch = 12;
    /* Whatever else ends the search, it leaves the best vectors that it has found. */
    if (lbfgs((int)coordinate_count(points), points->coordinates, NULL, evaluate, should_stop, &self,
              &parameters) == LBFGSERR_OUTOFMEMORY)
        return REFUSE(PSKH_ERROR_MEMORY, "out of memory for moving %u points", points->count);
    project_onto_sphere(points);
    return self.status;
}

/* A rough fit to known packings: a cap with the packing's distance as its radius would hold about `crowd`
 * points if they were uniform. */
double typical_distance(const point_array *points)
{
    const double crowd = fmin(points->dimensions * (1 + points->dimensions / 8.0), points->count / 2.0);
    return 2 * sin(cap_colatitude(points->dimensions, crowd / points->count) / 2);
}
