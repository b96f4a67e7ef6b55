/* A simulation's settings as lines of text, which tell whether counts belong to it.
 *
 * Some words of a description say what the caller asked for, and the others what the library made of it: its
 * defaults, and the revision of each stage. Counts belong to another link if the first kind differ. If only
 * the second kind do, they are this link's, but its results have changed since, and they are outdated. */
#ifndef PSKH_SIMULATION_DESCRIPTION_H
#define PSKH_SIMULATION_DESCRIPTION_H

#include "simulation/simulation.h"

/* Renews the description and the basis, as the last step of a setter.
 *
 * A link whose results are unchanged must keep its lines, or the counts in its checkpoints become outdated. A
 * change of results must change a line: by a setting that it shows, or else by that stage's revision. */
pskh_status simulation_describe(pskh_simulation *simulation);

/* Refuses the description of another link. */
pskh_status check_same_link(const pskh_simulation *simulation, const char *description);

count_basis basis_of(const char *description);

/* What pskh_error_rates has as `settings`. Counts may be added to each other if it is the same. */
uint64_t basis_at(count_basis basis, double ebn0_db);

#endif
