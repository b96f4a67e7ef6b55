/* A modulation scheme: what is sent in each symbol period, and on which pulse.
 *
 * Period n sends some vectors, the "strands". A linear scheme has one, x[n]. A curved scheme takes them from
 * the arc between x[n−1] and x[n], and sends each at the time that belongs to its place on the arc. */
#ifndef PSKH_MODULATOR_SCHEME_H
#define PSKH_MODULATOR_SCHEME_H

#include "modulator/bank.h"
#include "modulator/model.h"
#include "modulator/moments.h"

enum {
    MAX_STRANDS = 64,
    MAX_SAMPLES_PER_SYMBOL = 256,
    MAX_SPAN = 512,
    DESCRIPTION_CAPACITY = 128
};

typedef enum scheme_kind {
    SCHEME_RRC,
    SCHEME_SINC2,
    SCHEME_T2,
    SCHEME_SI
} scheme_kind;

typedef struct scheme {
    scheme_kind kind;
    double rolloff;
    uint32_t strands;
    uint32_t samples_per_symbol;
    uint32_t span;
} scheme;

const scheme *modulator_scheme(const pskh_modulator *modulator);

void scheme_describe(const scheme *settings, char text[DESCRIPTION_CAPACITY]);
bool scheme_is_curved(const scheme *settings);
uint32_t scheme_default_span(const scheme *settings);

/* The periods from taking a symbol to the peak of its pulse. */
uint32_t scheme_delay(const scheme *settings);

/* When a strand is sent, from −1 (with x[n−1]) to 0 (with x[n]), and what it sends. */
double strand_time(const scheme *settings, uint32_t strand);
arc_sum strand_vector(const scheme *settings, uint32_t strand);

/* From the strands to the samples of a period, for unit mean energy per symbol. */
pskh_status scheme_transmit_filters(filter_bank *bank, const scheme *settings, const moments *statistics,
                                    uint32_t antennas);

/* From the samples of a period to the vectors of an observation, `span` periods after their peak. */
pskh_status scheme_receive_filters(filter_bank *bank, const scheme *settings, uint32_t antennas);

/* A failed model can still be released. */
pskh_status scheme_model(signal_model *model, const scheme *settings, const moments *statistics,
                         const pskh_constellation *constellation);

#endif
