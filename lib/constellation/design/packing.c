/* The largest minimum distance: Tammes's problem in any dimension.
 *
 * The minimum distance is not smooth, so the search minimises the overlap of soft spheres instead,
 *
 *     E = Σ (δ − d)² over the pairs with d < δ,
 *
 * for a diameter δ a little above the best distance so far. From a low minimum of E, shrinking δ until the
 * overlaps vanish gives a good packing. For three dimensions, compare Lai, Yue, Hao, Glover and Lü,
 * "Iterated dynamic neighborhood search for packing equal circles on a sphere" (2023).
 *
 * Each round begins from symmetric starts or from the best packing, and goes on by basin hopping. */
#include "constellation/design/energy_descent.h"
#include "constellation/design/methods.h"
#include "constellation/geometry/neighbors.h"

#include <math.h>

enum {
    ITERATIONS = 400000, /* in all, at effort 1 */
    STARTS = 50,         /* in one round */
    PATIENCE = 15,       /* hops that may fail in a row */
    MAX_SYMMETRIC_POINTS = 1024,
};
static const double MAX_SECONDS = 25;

typedef struct packing_search {
    design_run *run;
    point_array *best;
    double best_distance;
    point_array trial;   /* with room for twice the points */
    point_array current; /* the lowest energy of this round */
    double current_energy;
    double diameter; /* δ in this round */
} packing_search;

/* Estimates the distance that shrinking will reach, as the mean of d weighted by the overlaps s = δ − d. That
 * is δ − E/Σs, and the virial V = −2·Σ s·d gives Σs = (E − V/2)/δ. */
static double predicted_distance(const descent_task *descent)
{
    const double diameter = descent->potential.cutoff,
                 overlaps = (descent->energy - descent->virial / 2) / diameter;
    return descent->energy > 0 && overlaps > 0 ? fmax(diameter - descent->energy / overlaps, diameter / 2)
                                               : diameter;
}

/* Lowers δ towards the predicted distance, descending after each step, until the two agree to the relative
 * precision. It gives up once the trial cannot beat the best. `descent` is the one that the trial ended with.
 */
static pskh_status shrink(packing_search *self, descent_task descent, double precision)
{
    while (!run_exhausted(self->run)) {
        const double predicted = predicted_distance(&descent), excess = descent.potential.cutoff - predicted;
        if (predicted + excess / 10 < self->best_distance * (1 + precision))
            return PSKH_OK;
        if (excess < precision * predicted)
            break;
        descent = soft_spheres(predicted + excess / 3, precision * 5);
        TRY(minimize_energy(&self->trial, &descent, self->run));
    }
    double distance = 0;
    TRY(find_min_distance(&self->trial, &distance, self->run));
    if (distance > self->best_distance) {
        self->best_distance = distance;
        point_array_copy(self->best, &self->trial);
    }
    return PSKH_OK;
}

/* Descends from the trial, and makes it the current points if its energy is lower. */
static pskh_status accept_if_better(packing_search *self)
{
    descent_task task = soft_spheres(self->diameter, 2e-3);
    TRY(minimize_energy(&self->trial, &task, self->run));
    if (!(task.energy < self->current_energy * (1 - 1e-3)))
        return PSKH_OK;
    self->current_energy = task.energy;
    point_array_copy(&self->current, &self->trial);
    return shrink(self, task, 5e-5);
}

static pskh_status try_start(packing_search *self)
{
    random_stream *random = &self->run->random;
    const uint32_t count = self->best->count;
    if (count < 4 || random_below(random, 16) == 0) {
        draw_on_sphere(&self->trial, random);
    } else {
        /* A slightly larger code may be so good that it still wins after pruning. */
        const uint32_t spare = random_below(random, 2) ? random_below(random, count / 6 + 1) : 0;
        draw_orbits(&self->trial, count + spare, random);
    }
    descent_task task = soft_spheres(self->diameter * (1 + 0.1 * random_uniform(random)), 1e-2);
    TRY(minimize_energy(&self->trial, &task, self->run));
    TRY(prune_points(&self->trial, count, self->run));
    return accept_if_better(self);
}

static pskh_status hop(packing_search *self)
{
    for (int failures = 0; failures < PATIENCE && !run_exhausted(self->run);) {
        const double energy = self->current_energy;
        point_array_copy(&self->trial, &self->current);
        TRY(relocate_point(&self->trial, self->diameter, self->run));
        TRY(accept_if_better(self));
        failures = self->current_energy < energy ? 0 : failures + 1;
    }
    return PSKH_OK;
}

/* Of four rounds, the first shakes the best packing, the third only hops from it, and two start afresh. */
static pskh_status search_round(packing_search *self, uint32_t round)
{
    self->diameter = self->best_distance * (1 + 0.02 * pow(5, random_uniform(&self->run->random)));
    self->current_energy = INFINITY;
    point_array_copy(&self->trial, self->best);
    if (round % 2 == 1 && self->best->count <= MAX_SYMMETRIC_POINTS) {
        for (int start = 0; start < STARTS && !run_exhausted(self->run); start++)
            TRY(try_start(self));
    } else {
        const double seconds_left = self->run->allowed - self->run->spent;
        if (round % 4 != 2 && seconds_left > 2 * shake_seconds(&self->trial))
            TRY(shake_points(&self->trial, self->best_distance * 1.08, self->run));
        TRY(accept_if_better(self));
    }
    return hop(self);
}

/* A first packing from random points, which brings δ near the right value. Its descents are so short that
 * even the largest design can afford them all. */
static pskh_status first_packing(packing_search *self)
{
    const double affordable = self->run->allowed / iteration_seconds(self->best);
    double diameter = typical_distance(self->best) * 1.05;
    draw_on_sphere(self->best, &self->run->random);
    for (int stage = 0; stage < 8 && !run_exhausted(self->run); stage++) {
        descent_task task = soft_spheres(diameter, 1e-3);
        task.iterations = (uint32_t)fmin(fmax(affordable / 10, 3), 300);
        TRY(minimize_energy(self->best, &task, self->run));
        const double predicted = predicted_distance(&task);
        diameter = stage < 2 ? predicted * 1.06 : (predicted + diameter) / 2;
    }
    return find_min_distance(self->best, &self->best_distance, self->run);
}

/* Rankin's bounds for M points in D dimensions: d² ≤ 2M/(M − 1), which a simplex reaches if M ≤ D + 1.
 * For more points, d² ≤ 2. */
static bool is_optimal(const packing_search *self)
{
    const double count = self->best->count;
    return self->best_distance >
           sqrt(count <= self->best->dimensions + 1 ? 2 * count / (count - 1) : 2) - 2e-4;
}

pskh_status place_packing(point_array *points, design_run *run, double end)
{
    run_stage(run, fmin(ITERATIONS * iteration_seconds(points), MAX_SECONDS), end);
    SCOPED workspace memory = {0};
    packing_search self = {.run = run, .best = points, .trial = *points, .current = *points};
    TRY(TAKE(&memory, self.trial.coordinates, 2 * coordinate_count(points)));
    TRY(TAKE(&memory, self.current.coordinates, coordinate_count(points)));
    TRY(first_packing(&self));

    const double kept_for_last_digits = run->allowed / 20;
    run->allowed -= kept_for_last_digits;
    for (uint32_t round = 0; !run_exhausted(run) && !is_optimal(&self); round++)
        TRY(search_round(&self, round));
    run->allowed += kept_for_last_digits;

    descent_task task = soft_spheres(self.best_distance * 1.001, 1e-5);
    point_array_copy(&self.trial, points);
    TRY(minimize_energy(&self.trial, &task, run));
    return shrink(&self, task, 5e-7);
}
