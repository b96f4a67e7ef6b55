/* Whether counts belong to a simulation, as their description tells.
 *
 * Some words of a description say what the caller asked for, and the others what the library made of it: its
 * defaults, and the revision of each stage. Counts belong to another link if the first kind differ. If only
 * the second kind do, they are this link's, but its results have changed since, and they are outdated. */
#ifndef PSKH_SIMULATION_LINEAGE_H
#define PSKH_SIMULATION_LINEAGE_H

#include "simulation/simulation.h"

/* Refuses the description of another link. */
pskh_status check_same_link(const pskh_simulation *simulation, const char *description);

count_basis basis_of(const char *description);

/* What pskh_error_rates has as `settings`. Counts may be added to each other if it is the same. */
uint64_t basis_at(count_basis basis, double ebn0_db);

#endif
