/* The power delay profiles that 3GPP specifies for link simulations. */
#ifndef PSKH_CHANNEL_TDL_H
#define PSKH_CHANNEL_TDL_H

#include <pskh/channel.h>

enum {
    MAX_TDL_PATHS = 24
};

typedef struct tdl_table {
    uint32_t paths;
    double line_of_sight_db;      /* it arrives with the first path */
    double delays[MAX_TDL_PATHS]; /* for a delay spread of 1 */
    double powers_db[MAX_TDL_PATHS];
} tdl_table;

/* NULL if there is no such profile. */
const tdl_table *tdl_table_of(pskh_tdl_profile profile);

#endif
