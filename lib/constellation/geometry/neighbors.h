/* Nearest neighbours, as lists and as a graph. A `run` takes the progress reports, and may be NULL. */
#ifndef PSKH_CONSTELLATION_GEOMETRY_NEIGHBORS_H
#define PSKH_CONSTELLATION_GEOMETRY_NEIGHBORS_H

#include "constellation/design_run.h"
#include "constellation/point_array.h"
#include "core/workspace.h"

/* Adjacency lists: the links of point p run from links[first[p]] to before links[first[p + 1]]. A link is
 * keyed by its squared distance. */
typedef struct neighbor_graph {
    size_t *first;
    ranked_point *links;
} neighbor_graph;

/* Allocates `[point][neighbors]`, the nearest first, keyed by exact squared distance. */
pskh_status find_neighbors(ranked_point **lists, const point_array *points, uint32_t neighbors,
                           design_run *run);

/* The nominal time of that search. */
double neighbor_seconds(const point_array *points, uint32_t neighbors);

pskh_status find_min_distance(const point_array *points, double *distance, design_run *run);

/* Links each point with its nearest, at most `most` of them, in both directions. */
pskh_status graph_create(neighbor_graph *graph, workspace *memory, const point_array *points, uint32_t most,
                         design_run *run);

#endif
