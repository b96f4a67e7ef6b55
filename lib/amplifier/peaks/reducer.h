/* What amplifiers and simulations know of a peak reducer. */
#ifndef PSKH_AMPLIFIER_PEAKS_REDUCER_H
#define PSKH_AMPLIFIER_PEAKS_REDUCER_H

#include "core/text.h"

#include <pskh/peak_reducer.h>

#include <stdbool.h>

/* Refuses a reducer that was not made for this modulator. */
pskh_status peak_reducer_check(const pskh_peak_reducer *reducer, const pskh_modulator *modulator);

/* Checks that, and gives a copy at the start of a burst. If the reducer leaves its EVM to the link, the copy
 * has the one for this code rate, which is 1 without a code. An exposed copy keeps its EVM behind echoes
 * between the symbols too. */
pskh_status peak_reducer_for_link(pskh_peak_reducer **copy, const pskh_peak_reducer *reducer,
                                  const pskh_modulator *modulator, double code_rate, bool is_exposed);

/* Makes its EVM count as the default for this rate, so that another code replaces it. */
void peak_reducer_follow_code(pskh_peak_reducer *reducer, double code_rate);

/* Its EVM behind such echoes, as a power ratio. */
double peak_reducer_exposed_evm(const pskh_peak_reducer *reducer);

bool peak_reducer_evm_is_given(const pskh_peak_reducer *reducer);

/* Tells apart the reducers of one modulator. It is 0 for NULL. */
uint64_t peak_reducer_identity(const pskh_peak_reducer *reducer);

void peak_reducer_describe(const pskh_peak_reducer *reducer, text_writer *out);

#endif
