/* A demapper that lists some points and cancels the rest is too sure where its neighbours are in doubt: a
 * wrong neighbour can make a wrong point look right, and no LLR can be surer than that risk allows. With the
 * share ε of the nearby bits that are expected to be wrong, the risk is κ·ε^p, where p < 1 since the doubts
 * are too low as well. So an LLR stays as it is up to the knee −ln(κ·ε^p), and beyond that it grows ever more
 * slowly:
 *
 *     |L| = knee + x    becomes    knee + x/(1 + x/headroom).
 *
 * Among sure neighbours nothing changes. The constants were fitted to the rate of the LLRs, which they raise,
 * on SI and Gaussian pulses with 8 to 512 points. */
#ifndef PSKH_DETECTOR_SOFT_HEDGE_H
#define PSKH_DETECTOR_SOFT_HEDGE_H

#include "detector/window.h"

typedef struct hedge {
    float
        risk; /* κ, which grows with the points that crowd each mode of H; 0 if lists hold all that matter */
    float headroom;
} hedge;

hedge hedge_for(const sliding_window *window);

/* About the share of these LLRs that have the wrong sign. */
float mean_doubt(const float *llrs, size_t count);

/* For `count` extrinsic LLRs, whose priors may be NULL. The scratch has a float for each of them. */
void hedge_llrs(float *llrs, const float *priors, size_t count, hedge limits, float *scratch);

#endif
