/* How many frames a run may have. */
#ifndef PSKH_SIMULATION_FRAME_LIMIT_H
#define PSKH_SIMULATION_FRAME_LIMIT_H

#include "simulation/simulation.h"

/* The caller's number, or else the default, rounded up to whole passes through a sequence. */
uint64_t simulation_frame_limit(const pskh_simulation *simulation);

#endif
