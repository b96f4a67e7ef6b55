/* What a simulation knows of an estimator. */
#ifndef PSKH_RECEIVER_ESTIMATOR_H
#define PSKH_RECEIVER_ESTIMATOR_H

#include "core/text.h"

#include <pskh/estimator.h>

#include <stdbool.h>

/* The modulator_identity() of the modulator that it was made for. */
uint64_t estimator_made_for(const pskh_estimator *estimator);

/* The modulator of an estimator for multipath, or NULL; and the longest delay that it expects. */
const pskh_modulator *estimator_transmitter(const pskh_estimator *estimator);
double estimator_max_delay(const pskh_estimator *estimator);

/* What pskh_estimator_symbols() copies. */
const uint32_t *estimator_pilot_symbols(const pskh_estimator *estimator);

/* Gives an MMSE estimator the mean power of an entry of H as its variance, unless its maker gave one. */
void estimator_expect_power(pskh_estimator *estimator, double entry_power);

/* Whether it is an MMSE estimator whose maker gave one. */
bool estimator_variance_is_given(const pskh_estimator *estimator);

void estimator_describe(const pskh_estimator *estimator, text_writer *out);

#endif
