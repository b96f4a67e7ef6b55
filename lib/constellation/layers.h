/* Constellations of several layers, as the readers and writers of text need them. */
#ifndef PSKH_CONSTELLATION_LAYERS_H
#define PSKH_CONSTELLATION_LAYERS_H

#include "constellation/constellation.h"

/* Equal layers that follow each other. */
typedef struct layer_run {
    uint32_t count;
    uint32_t antennas;
    uint32_t points;
    const pskh_constellation *table;
} layer_run;

/* Gives the number of runs, which is at most that of the antennas. */
size_t layer_runs(layer_run *runs, const pskh_constellation *constellation);

/* Refuses runs that make no constellation, whatever their tables. Adds up the bits. */
pskh_status check_runs(const layer_run *runs, size_t count, uint32_t antennas, uint32_t *bits);

pskh_status constellation_from_runs(pskh_constellation **constellation, const layer_run *runs, size_t count);

/* Replaces a table by one with the same points in these layers, which it finds there. The runs must have
 * passed the check. */
pskh_status constellation_cut_layers(pskh_constellation **table, const layer_run *runs, size_t count);

#endif
