/* Greedy pruning: drop the most crowded point of a code, again and again. A tournament tree keeps that point
 * at its root, so a drop costs only the updates of the dropped point's neighbours. */
#include "constellation/design/methods.h"
#include "constellation/geometry/neighbors.h"

#include <math.h>
#include <string.h>

enum {
    NEIGHBORS = 64
};

/* Squared distances within this ratio count as equal, since published codes are rounded. */
static const double TIE = 1.0005;

typedef struct crowding {
    double nearest; /* the squared distance to the nearest point that is left */
    double energy;  /* Σ d^−16 over the neighbours that are left */
    bool dropped;
} crowding;

typedef struct pruning {
    neighbor_graph graph;
    crowding *points;
    uint32_t *winners; /* the tree: node n has the children 2n and 2n + 1, and leaf count + p is point p */
    uint32_t count;
} pruning;

/* The closest pair must lose a point. Among equals, the one with the most close neighbours goes. */
static bool more_crowded(crowding a, crowding b)
{
    if (a.dropped || b.dropped)
        return b.dropped;
    if (a.nearest * TIE < b.nearest || b.nearest * TIE < a.nearest)
        return a.nearest < b.nearest;
    return a.energy > b.energy;
}

static void measure(const pruning *self, uint32_t point)
{
    crowding *entry = self->points + point;
    entry->nearest = INFINITY;
    entry->energy = 0;
    for (size_t i = self->graph.first[point]; i < self->graph.first[point + 1]; i++) {
        const ranked_point link = self->graph.links[i];
        if (self->points[link.index].dropped)
            continue;
        const double fourth = link.key * link.key + 1e-30, eighth = fourth * fourth;
        entry->nearest = link.key < entry->nearest ? link.key : entry->nearest;
        entry->energy += 1 / (eighth * eighth);
    }
}

static void play_match(const pruning *self, size_t match)
{
    const uint32_t a = self->winners[2 * match], b = self->winners[2 * match + 1];
    self->winners[match] = more_crowded(self->points[a], self->points[b]) ? a : b;
}

static void replay_matches(const pruning *self, uint32_t point)
{
    for (size_t match = (self->count + point) / 2; match > 0; match /= 2)
        play_match(self, match);
}

static void drop_worst(const pruning *self)
{
    const uint32_t worst = self->winners[1];
    self->points[worst].dropped = true;
    replay_matches(self, worst);
    for (size_t i = self->graph.first[worst]; i < self->graph.first[worst + 1]; i++) {
        measure(self, self->graph.links[i].index);
        replay_matches(self, self->graph.links[i].index);
    }
}

static const double DROP_SECONDS = 2e-5;

static pskh_status thin_out(point_array *points, uint32_t keep, design_run *run)
{
    SCOPED workspace memory = {0};
    pruning self = {.count = points->count};
    TRY(graph_create(&self.graph, &memory, points, NEIGHBORS, run));
    TRY(TAKE(&memory, self.points, self.count));
    TRY(TAKE(&memory, self.winners, 2 * self.count));
    for (uint32_t p = 0; p < self.count; p++) {
        measure(&self, p);
        self.winners[self.count + p] = p;
    }
    for (size_t match = self.count - 1; match > 0; match--)
        play_match(&self, match);
    for (uint32_t left = self.count; left > keep; left--) {
        drop_worst(&self);
        TRY(run_spend(run, DROP_SECONDS));
    }

    points->count = 0;
    for (uint32_t p = 0; p < self.count; p++)
        if (!self.points[p].dropped)
            memmove(point_at(points, points->count++), point_at(points, p),
                    points->dimensions * sizeof(double));
    return PSKH_OK;
}

/* The lists of neighbours run out as points go, so they are made anew whenever half have gone. */
pskh_status prune_points(point_array *points, uint32_t keep, design_run *run)
{
    while (points->count > keep)
        TRY(thin_out(points, (uint32_t)size_max(keep, points->count / 2), run));
    return PSKH_OK;
}

double prune_seconds(const point_array *points, uint32_t keep)
{
    double seconds = DROP_SECONDS * (points->count - keep);
    for (point_array left = *points; left.count > keep; left.count /= 2)
        seconds += neighbor_seconds(&left, NEIGHBORS);
    return seconds;
}
