/* Fits a memory polynomial to a recording of an amplifier's input and output. */
#ifndef PSKH_AMPLIFIER_MEASURED_FIT_H
#define PSKH_AMPLIFIER_MEASURED_FIT_H

#include "amplifier/measured/alignment.h"
#include "amplifier/measured/curve.h"

typedef struct fit_report {
    bool is_fitted;
    double error_db; /* on samples that the fit has not seen */
    double delay;
} fit_report;

/* It checks the recordings, and cuts the input down to the part that the output has too, with its peak. */
pskh_status fit_curve(const measured_curve **curve, fit_report *report, recording *input, recording output,
                      uint32_t order, uint32_t memory);

#endif
