/* The bit-wise rate of labeled points, and its ascent.
 *
 * A decoder that takes one LLR for each bit can carry Σ I(b_i; y | H) bits per symbol: the generalised mutual
 * information (GMI), or BICM capacity. In iterative demapping it also feeds back what it has learnt. Here
 * that is each other bit with the probability ρ, which makes the rate
 *
 *     Σ I(b_i; y | H, the bits fed back).
 *
 * That is the demapper's EXIT curve at ρ, for an erasure channel (Ashikhmin, Kramer and ten Brink, IEEE
 * Trans. Information Theory 50, 2004). Its mean over ρ is the symbol-wise capacity, whatever the labels. So
 * labels can only trade a high start against a high end. */
#ifndef PSKH_CONSTELLATION_FOR_CODE_BITWISE_RATE_H
#define PSKH_CONSTELLATION_FOR_CODE_BITWISE_RATE_H

#include "constellation/design_run.h"
#include "constellation/geometry/pairwise_error.h"
#include "constellation/point_array.h"
#include "core/workspace.h"

typedef struct coded_channel {
    pair_channel noise;
    double feedback; /* ρ */
} coded_channel;

/* Room for the work on points of one size, which stand in the order of their labels. */
typedef struct rate_sampler rate_sampler;

pskh_status sampler_create(rate_sampler **sampler, workspace *memory, const point_array *points,
                           coded_channel channel, design_run *run);

/* Estimates the rate in about so many nominal seconds. The samples are the same in each call, so that the
 * difference of two estimates is precise. */
pskh_status estimate_bitwise_rate(rate_sampler *sampler, const point_array *points, double seconds,
                                  double *rate);

/* Moves the points uphill for about so long, at first by about `stride` in each step. They stay on the
 * sphere, or otherwise keep their mean energy. */
pskh_status ascend_bitwise_rate(rate_sampler *sampler, const point_array *points, bool on_sphere,
                                double stride, double seconds);

#endif
