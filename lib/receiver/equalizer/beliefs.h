/* What the equaliser believes of a window's symbols: a Gaussian with a mean μ for each, and one covariance V.
 *
 * They follow expectation propagation (Minka, 2001; for equalisers, Şahin et al., IEEE Trans. Communications
 * 66, 2018). The linear filter says exp(2·Re(bᴴ·x) − xᴴ·Λ·x) of each symbol x. On the constellation, with the
 * decoder's priors, that gives the means m and on average the covariance C. The new belief is what those add
 * to the filter's own word:
 *
 *     V⁻¹ = C⁻¹ − Λ,    V⁻¹·μ = C⁻¹·m − b.
 *
 * Feeding back m itself would bring a symbol's own noise back to it through its neighbours.
 *
 * A large constellation is weighed factor by factor. Then V, Λ and C have a block for each group of antennas,
 * and the filter's word on one group allows for the beliefs about the others. */
#ifndef PSKH_RECEIVER_EQUALIZER_BELIEFS_H
#define PSKH_RECEIVER_EQUALIZER_BELIEFS_H

#include "constellation/constellation.h"
#include "receiver/equalizer/shape.h"

/* Places in a window. */
typedef struct window_span {
    size_t first;
    size_t end;
} window_span;

typedef struct symbol_beliefs {
    window_shape shape;
    const pskh_constellation *constellation;
    bool by_factors; /* or else by the whole table, as one factor */
    point_factor whole;
    float *points;  /* of that: [label][dimension] */
    double spacing; /* the usual squared distance from a point to its nearest */

    window_span sent;    /* the burst's symbols; the others are zero */
    window_span counted; /* those of them that C is the mean of */
    bool has_priors;
    double calm;    /* from 0 to 1: how far the noise exceeds what is left of the symbols */
    double caution; /* by which the next round should overstate the noise */
    float *priors;  /* planes: the bits of each factor in turn */
    float *shares;
    bool *is_known;  /* [place]; only beliefs by factors mark any */
    size_t in_doubt; /* the others among those that count, at least 1 */

    float *means; /* μ, [tx] */
    square_matrix covariance;
    double doubt;     /* the trace of C */
    uint32_t *labels; /* [factor] planes: the likeliest points */

    float *posterior_means; /* [tx] */
    float *energies;        /* [point] of one factor */
    float *totals;          /* likewise */
    square_matrix moments;  /* Σ E[x·xᴴ] over the symbols that count */
    float *scratch;
} symbol_beliefs;

/* The shape, the constellation and `by_factors` must be set. */
void beliefs_lay_out(symbol_beliefs *self, arena *memory);
void beliefs_prepare(symbol_beliefs *self);

/* Starts a window from `priors`, which are [prior_count][bit] from its first sent symbol on. */
void beliefs_start(symbol_beliefs *self, window_span sent, window_span counted, const float *priors,
                   size_t prior_count);

/* Takes b, as [tx], and Λ. V stays above about `least`. Gives false if no further round can help. */
bool beliefs_update(symbol_beliefs *self, const float *correlations, const double complex *precision,
                    double least);

/* Clears the entries of a matrix that lie between the blocks. */
void beliefs_keep_blocks(const symbol_beliefs *self, double complex *matrix);

/* The likeliest symbol at a place of the window. */
void beliefs_symbol(const symbol_beliefs *self, size_t place, uint32_t *symbol);

/* out = matrix·in, or out += matrix·in, for [tx] sequences from their first place on. */
void mix_sequences(float *out, const float *in, const double complex *matrix, const window_shape *shape,
                   size_t count, bool accumulate);

#endif
