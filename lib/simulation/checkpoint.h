/* The checkpoint's text, as docs/formats.md has it. */
#ifndef PSKH_SIMULATION_CHECKPOINT_H
#define PSKH_SIMULATION_CHECKPOINT_H

#include "core/workspace.h"
#include "simulation/simulation.h"

enum {
    MAX_CHECKPOINT_POINTS = 4096,
    MAX_CHECKPOINT_BYTES = 1 << 22,
};

typedef struct checkpoint {
    char description[SIMULATION_TEXT_CAPACITY];
    pskh_error_rates *points; /* only the fields that the file holds; there is room for one more */
    size_t count;
} checkpoint;

/* Takes any bytes. */
pskh_status checkpoint_parse(checkpoint *contents, workspace *memory, const char *bytes, size_t size);
pskh_status checkpoint_format(const checkpoint *contents, workspace *memory, char **text, size_t *size);

#endif
