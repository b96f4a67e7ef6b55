/* Counting into a pskh_error_rates. */
#ifndef PSKH_SIMULATION_RATES_H
#define PSKH_SIMULATION_RATES_H

#include "simulation/rates_layout.h"

/* Count the errors of a frame, but not the frame itself. */
void rates_count_errors(pskh_error_rates *rates, uint64_t symbol_errors, uint64_t bit_errors, double weight);
void rates_count_block_error(pskh_error_rates *rates, double weight);
void rates_add_errors(pskh_error_rates *total, const pskh_error_rates *part);

/* Works out the rates and their intervals from the counts. */
void rates_update(pskh_error_rates *rates);

/* The rate that stops a run, and that a search aims at: the SER, or with a code the BLER. */
typedef struct leading_rate {
    double value, low, high;
    uint64_t trials;
    uint64_t bad_frames;
} leading_rate;

leading_rate rates_leading(const pskh_error_rates *rates);

/* `theirs` is a caller's struct, which may have another size; see core/sized.h. */
pskh_status rates_check(const char *name, const pskh_error_rates *theirs);
pskh_status rates_read(pskh_error_rates *ours, const char *name, const pskh_error_rates *theirs);

#endif
