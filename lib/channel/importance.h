/* Importance sampling of Gaussian block fading: H is drawn from a density q that favours bad channels, and
 * the frame's errors are multiplied by the weight w = p(H)/q(H), where p is the true density.
 *
 * The tilt. Two points with the difference d are confused with a probability of about exp(−‖H·d‖²/4N0). The
 * exponential tilt of p towards that event, at a rate s, is
 *
 *     p(H)·exp(−s·‖H·d‖²) / m(d, s),    with the mass m(d, s) = E exp(−s·‖H·d‖²).
 *
 * It is Gaussian again, so it can be drawn and m has a closed form; importance.c has both.
 *
 * The mixture. Any pair may fail, so a pair is picked in proportion to its mass. That gives the density
 *
 *     p(H)·S(H, s)/M(s),    with S(H, s) = Σ_d exp(−s·‖H·d‖²) and M(s) = Σ_d m(d, s).
 *
 * The variance is least if q/p is proportional to the square root of the error probability, so most frames
 * have s = 1/8N0. Interference, estimation errors and distortion cause errors on better channels than that
 * expects, so there are several levels l of falling rates s_l, with shares α_l that add up to 1. And one
 * frame in L = MAX_IMPORTANCE_WEIGHT is drawn from p itself. In all,
 *
 *     q(H) = p(H)·(1 + (L − 1)·Σ_l α_l·S(H, s_l)/M(s_l)) / L,
 *     w(H) = L / (1 + (L − 1)·Σ_l α_l·S(H, s_l)/M(s_l)).
 *
 * The weight is that of the whole mixture, whichever part drew H. It is bounded, w ≤ L, since S ≥ 0. It is
 * unbiased, E_q[w·errors] = ∫ q·(p/q)·errors = E_p[errors], since q > 0 wherever p > 0. Neither needs the
 * guess at the error probability to be right: at worst, the second moment is L times that of plain sampling.
 *
 * The share of plain draws is Hesterberg's defensive mixture (Technometrics 37, 1995). Mixing over a union of
 * rare events by their masses is as in Owen, Maximov and Chertkov (Electronic Journal of Statistics 13,
 * 2019). */
#ifndef PSKH_CHANNEL_IMPORTANCE_H
#define PSKH_CHANNEL_IMPORTANCE_H

#include "channel/channel.h"

enum {
    MAX_IMPORTANCE_POINTS = 4096,
    MAX_IMPORTANCE_WEIGHT = 8 /* one frame in so many is drawn plainly */
};

/* It never changes once created, so threads share it. */
typedef struct importance_sampler importance_sampler;

pskh_status importance_check(const pskh_channel *channel, const pskh_constellation *constellation);

/* The constellation must outlive the sampler. Release it with deallocate(), also after a failure. */
pskh_status importance_create(importance_sampler **sampler, const pskh_channel *channel,
                              const pskh_constellation *constellation, double n0);

/* The floats of `planes` below. Each thread needs its own. */
size_t importance_scratch_size(const importance_sampler *sampler);

/* Turns the H of a channel that has just started a frame into a draw from q, and gives its weight. */
double importance_bias(const importance_sampler *sampler, pskh_channel *channel, float *planes);

#endif
