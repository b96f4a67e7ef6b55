/* The largest minimum distance. Points are soft spheres a little wider than the best distance so far. Where
 * they overlap least, shrinking the spheres until the overlaps vanish gives a good packing. The search
 * alternates between fresh starts, most of them symmetric, and basin hopping. */
#include "constellation/methods.h"
#include "constellation/neighbors.h"
#include "constellation/relax.h"
#include "constellation/symmetry.h"
#include "core/memory.h"
#include "kernels/kernels.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static double ENV(const char *n, double d)
{
    const char *v = getenv(n);
    return v ? atof(v) : d;
}

enum {
    ITERATIONS = 300000, /* in all, at effort 1 */
    MAX_SYMMETRIC_POINTS = 4096,
};
static const double MAX_SECONDS = 20;

typedef struct packing_search {
    design_run *run;
    cloud *best;
    double best_distance;
    cloud trial;   /* has room for half as many points again */
    cloud current; /* where the hops start */
    cloud shrunk;
    double margin; /* by which the spheres are wider than the best distance */
    double reach;  /* their width in this round */
    double current_energy;
} packing_search;

/* The mean distance of the overlapping pairs, weighted by their forces. It foretells the packing's distance.
 */
static double foreseen_distance(const relaxation *done)
{
    const double reach = done->potential.reach, overlaps = (done->energy - done->virial / 2) / reach;
    return done->energy > 0 && overlaps > 0 ? reach - done->energy / overlaps : reach;
}

static relaxation soft_spheres(double reach, double tolerance)
{
    return (relaxation){{POTENTIAL_OVERLAP, (float)reach, NULL}, .iterations = 1000, .tolerance = tolerance};
}

static pskh_status keep_if_best(packing_search *self, const cloud *points)
{
    double distance = 0;
    TRY(cloud_min_distance(points, &distance, self->run));
    if (distance > self->best_distance) {
        if (ENV("V", 0) && distance > self->best_distance + 1e-4)
            fprintf(stderr, "%.2f %.5f m=%.3f\n", self->run->spent, distance, self->margin);
        self->best_distance = distance;
        cloud_copy(self->best, points);
    }
    return PSKH_OK;
}

/* Shrinks the spheres of a relaxed trial, for as long as it may beat the best. */
static pskh_status shrink(packing_search *self, relaxation done, double tolerance)
{
    cloud_copy(&self->shrunk, &self->trial);
    while (!run_exhausted(self->run)) {
        const double foreseen = foreseen_distance(&done), excess = done.potential.reach - foreseen;
        if (foreseen + excess * ENV("X", 0.1) < self->best_distance * (1 + tolerance))
            return PSKH_OK;
        if (excess < tolerance * foreseen)
            break;
        done = soft_spheres(foreseen + excess / 4, tolerance * 10);
        TRY(relax(&self->shrunk, &done, self->run));
    }
    return keep_if_best(self, &self->shrunk);
}

/* Relaxes the trial, and goes on from it if it is better than the current points. */
static pskh_status judge_trial(packing_search *self, bool *accepted)
{
    relaxation task = soft_spheres(self->reach, ENV("T", 2e-3));
    TRY(relax(&self->trial, &task, self->run));
    *accepted = task.energy < self->current_energy * (1 - 1e-3);
    if (!*accepted)
        return PSKH_OK;
    self->current_energy = task.energy;
    cloud_copy(&self->current, &self->trial);
    return shrink(self, task, 1e-4);
}

static pskh_status try_start(packing_search *self)
{
    random_stream *random = &self->run->random;
    const uint32_t count = self->best->count;
    self->trial.count = count;
    if (count < 4 || count > MAX_SYMMETRIC_POINTS || random_below(random, 8) == 0) {
        cloud_scatter(&self->trial, random);
    } else {
        /* A few more points may form a code so good that a part of it wins. */
        const uint32_t spare = random_below(random, 2) * random_below(random, count / 6 + 1);
        self->trial.count = 2 * count;
        scatter_orbits(&self->trial, count + spare, random);
    }
    relaxation task = soft_spheres(self->reach * (1 + ENV("W", 0.1) * random_uniform(random)), 1e-2);
    TRY(relax(&self->trial, &task, self->run));
    TRY(prune_cloud(&self->trial, count, self->run));
    bool accepted = false;
    return judge_trial(self, &accepted);
}

/* The energy of a sphere at `place` among all points but one. Adds the force on it to `force`. */
static double probe(const packing_search *self, const double *place, uint32_t without, double *force)
{
    const cloud *points = &self->trial;
    double energy = 0;
    for (uint32_t p = 0; p < points->count; p++) {
        const double squared = squared_distance(place, cloud_point(points, p), points->dimensions);
        if (p == without || squared >= self->reach * self->reach)
            continue;
        const double overlap = self->reach - sqrt(squared);
        energy += overlap * overlap;
        for (uint32_t d = 0; d < points->dimensions; d++)
            force[d] += overlap / self->reach * (place[d] - cloud_point(points, p)[d]);
    }
    return energy;
}

enum {
    CANDIDATES = 12,
    HOLE_STEPS = 5
};

/* Moves a point that is under pressure into a hole, each the best of a few. */
static pskh_status relocate(packing_search *self)
{
    const cloud *points = &self->trial;
    double force[MAX_DIMENSIONS] = {0}, place[MAX_DIMENSIONS], hole[MAX_DIMENSIONS];
    double highest = -1, lowest = INFINITY;
    uint32_t mover = 0;
    for (int i = 0; i < CANDIDATES; i++) {
        const uint32_t point = random_below(&self->run->random, points->count);
        const double pressure = probe(self, cloud_point(points, point), point, force);
        mover = pressure > highest ? point : mover;
        highest = fmax(highest, pressure);
    }
    for (int i = 0; i < CANDIDATES; i++) {
        cloud_scatter(&(cloud){place, 1, points->dimensions}, &self->run->random);
        for (int step = 0; step < HOLE_STEPS; step++) {
            memcpy(force, place, sizeof force);
            const double energy = probe(self, place, points->count, force);
            if (energy < lowest)
                memcpy(hole, place, sizeof hole);
            lowest = fmin(lowest, energy);
            make_unit(force, points->dimensions);
            memcpy(place, force, sizeof place);
        }
    }
    memcpy(cloud_point(points, mover), hole, sizeof *hole * points->dimensions);
    return run_spend(self->run, 1e-9 * CANDIDATES * (HOLE_STEPS + 1) * (double)cloud_size(points));
}

static pskh_status hop(packing_search *self, int patience)
{
    for (int failures = 0; failures < patience && !run_exhausted(self->run); failures++) {
        bool accepted = false;
        cloud_copy(&self->trial, &self->current);
        TRY(relocate(self));
        TRY(judge_trial(self, &accepted));
        if (accepted)
            failures = 0;
    }
    return PSKH_OK;
}

static pskh_status search_round(packing_search *self)
{
    random_stream *random = &self->run->random;
    self->margin = ENV("M0", 0.02) * pow(ENV("M1", 5), random_uniform(random));
    self->reach = self->best_distance * (1 + self->margin);
    self->current_energy = INFINITY;
    if (random_below(random, 4) == 0) {
        bool accepted = false;
        cloud_copy(&self->trial, self->best);
        TRY(judge_trial(self, &accepted));
    } else {
        for (int start = 0; start < ENV("S", 40) && !run_exhausted(self->run); start++)
            TRY(try_start(self));
    }
    return hop(self, (int)ENV("H", 15));
}

/* Finds the scale, with steps so short that even the largest design gets through them. */
static pskh_status first_packing(packing_search *self)
{
    const uint32_t steps = (uint32_t)fmin(fmax(self->run->allowed / relax_seconds(self->best) / 12, 3), 300);
    cloud_scatter(self->best, &self->run->random);
    double reach = typical_distance(self->best) * 1.05;
    for (int stage = 0; stage < 8 && !run_exhausted(self->run); stage++) {
        relaxation task = soft_spheres(reach, 1e-3);
        task.iterations = steps;
        TRY(relax(self->best, &task, self->run));
        const double foreseen = foreseen_distance(&task), excess = reach - foreseen;
        reach = stage < 2 ? foreseen * 1.06 : foreseen + excess / 2;
    }
    return cloud_min_distance(self->best, &self->best_distance, self->run);
}

static pskh_status search(packing_search *self)
{
    const cloud *best = self->best;
    TRY(cloud_create(&self->trial, 2 * best->count, best->dimensions));
    TRY(cloud_create(&self->current, best->count, best->dimensions));
    TRY(cloud_create(&self->shrunk, best->count, best->dimensions));
    TRY(first_packing(self));

    /* The last tenth of the work is kept for the last digits. */
    const double allowed = self->run->allowed;
    self->run->allowed *= 0.9;
    while (!run_exhausted(self->run))
        TRY(search_round(self));
    self->run->allowed = allowed;
    for (int digits = 3; digits <= 6 && !run_exhausted(self->run); digits++) {
        relaxation task = soft_spheres(self->best_distance * (1 + pow(10, -digits)), 1e-5);
        task.iterations = 5000;
        if (digits == 3)
            cloud_copy(&self->trial, best);
        TRY(relax(&self->trial, &task, self->run));
        TRY(keep_if_best(self, &self->trial));
    }
    return PSKH_OK;
}

pskh_status place_packing(cloud *points, design_run *run, double end)
{
    run_stage(run, fmin(ITERATIONS * relax_seconds(points), MAX_SECONDS), end);
    packing_search self = {.run = run, .best = points};
    const pskh_status status = search(&self);
    free(self.trial.coordinates);
    free(self.current.coordinates);
    free(self.shrunk.coordinates);
    return status;
}
