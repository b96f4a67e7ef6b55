/* What the observations around symbol t hold of that symbol's pair, and of all that follows it.
 *
 * A row r is one vector of one of those observations. Before the channel, it is
 *
 *     s_r = e_r + T_r(a, b) + f_r    for (a, b) = (x[t−1], x[t]),
 *
 * where e has the terms of the earlier pairs and f those of the later ones. A search does not know f, and
 * takes it as Gaussian. Its mean is Γ_r·b, since the next arc starts at b. The rest has the covariance Σ
 * among the rows, on each antenna. Both are measured on fixed random symbols.
 *
 * An arc is made of a few points, so the rows' known parts are combinations of a few vectors, the basis:
 *
 *     T_r(a, b) + Γ_r·b = Σ_j weights[r][j]·v_j(a, b).
 *
 * For a linear model that is b alone. The oldest observation lies beyond the reach of the pair. */
#ifndef PSKH_DETECTOR_SEQUENCE_OUTLOOK_H
#define PSKH_DETECTOR_SEQUENCE_OUTLOOK_H

#include "modulator/model.h"

enum {
    MOST_OUTLOOK_ROWS = 16,
    MOST_OUTLOOK_RANK = 6,
};

typedef struct outlook {
    int32_t first; /* the oldest observation, counted from t */
    uint32_t observations;
    uint32_t rows; /* 0 if the model has too many antennas for a search */
    uint32_t rank;
    double covariance[MOST_OUTLOOK_ROWS][MOST_OUTLOOK_ROWS]; /* Σ */
    double weights[MOST_OUTLOOK_ROWS][MOST_OUTLOOK_RANK];
    arc_term basis[MOST_OUTLOOK_RANK];
} outlook;

pskh_status outlook_design(outlook *view, const signal_model *model);

/* T_r, for any row from the oldest on. */
arc_term outlook_term(const outlook *view, const signal_model *model, size_t row);

#endif
