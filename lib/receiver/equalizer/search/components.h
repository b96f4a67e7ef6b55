/* A waveform as a linear function of a few sequences, its components, which the symbols determine.
 *
 * The first is the symbol x[k] itself, and a linear scheme has no other. A curved one adds what its impulses
 * have beyond a straight line from x[k−1] to x[k]: one vector along the arc's midpoint, and one along its
 * chord. That is exact for T/2, and leaves out about −50 dB of SI. Each component has a mean energy of at
 * most 1, and w[k] is all of them in one vector.
 *
 * In the terms of matched.h, a band receives H·F·Σ T_c·W_c. SI's impulses lie between the symbols, so its
 * gains T differ from one alias to the next, which its observations u cannot express. */
#ifndef PSKH_RECEIVER_EQUALIZER_SEARCH_COMPONENTS_H
#define PSKH_RECEIVER_EQUALIZER_SEARCH_COMPONENTS_H

#include "receiver/equalizer/expected.h"
#include "receiver/equalizer/matched.h"

enum {
    MAX_COMPONENTS = 3,
    MAX_COMPONENT_SIDE = MAX_COMPONENTS * MAX_EQUALIZED_ANTENNAS,
};

typedef struct signal_components {
    uint32_t count;
    bool curved;
    arc_term shapes[MAX_COMPONENTS - 1]; /* of those after the first */
    double energies[MAX_COMPONENTS];     /* that each puts into the waveform */
    float *gains;                        /* T, [band][component, or end of an arc] */
} signal_components;

/* The symbol enters a curved scheme as the newer end of one arc, and as the older end of the next. */
typedef enum arc_end {
    NEWER_END = MAX_COMPONENTS,
    OLDER_END,
    GAINS_PER_BAND
} arc_end;

/* All that the layout needs. */
signal_components components_plan(const modulation_scheme *scheme, const pskh_constellation *constellation);
void components_lay_out(signal_components *self, const matched_filter *matched, arena *memory);
void components_prepare(signal_components *self, const modulation_scheme *scheme,
                        const matched_filter *matched, const expected_signal *expected);

static inline float *component_gain(const signal_components *self, const window_shape *shape, size_t band,
                                    size_t which)
{
    return sequence_of(self->gains, shape, band * (self->curved ? GAINS_PER_BAND : 1) + which);
}

#endif
