/* A simulation's settings as lines of text, for results and checkpoints. */
#ifndef PSKH_SIMULATION_DESCRIPTION_H
#define PSKH_SIMULATION_DESCRIPTION_H

#include "core/text.h"
#include "simulation/simulation.h"

/* A link whose results are unchanged must keep its lines, or the counts in its checkpoints become outdated. A
 * change of results must change a line: by a setting that it shows, or else by that stage's revision. */
void simulation_describe(const pskh_simulation *simulation, text_writer *out);

#endif
