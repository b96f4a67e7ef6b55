#include "receiver/distortion.h"

#include "core/hermitian.h"

#include <math.h>

/* Less of N0′ than this share would ask more of L⁻¹ than single precision gives. */
static const double least_white_share = 1e-6;

void whitener_place(distortion_whitener *whitener, arena *storage, uint32_t rx, uint32_t tx)
{
    whitener->rx = rx;
    whitener->tx = tx;
    PLACE(storage, whitener->factor, (size_t)rx * rx);
    PLACE(storage, whitener->filter, 2 * (size_t)rx * rx);
    PLACE(storage, whitener->matrix, 2 * (size_t)rx * tx);
}

/* L·Lᴴ = white·I + colored·H·Hᴴ */
static void factorize(const distortion_whitener *whitener, const float *matrix, double white, double colored)
{
    const size_t rx = whitener->rx, tx = whitener->tx;
    for (size_t i = 0; i < rx; i++)
        for (size_t j = 0; j <= i; j++) {
            double complex entry = i == j ? white : 0;
            for (size_t t = 0; t < tx; t++)
                entry += colored * load_pair(matrix, i * tx + t) * conj(load_pair(matrix, j * tx + t));
            whitener->factor[i * rx + j] = entry;
        }
    cholesky(whitener->factor, rx, 0);
}

/* out = L⁻¹·in for matrices of so many columns. NULL stands for the identity. */
static void solve(const distortion_whitener *whitener, float *out, const float *in, size_t columns)
{
    const size_t rx = whitener->rx;
    for (size_t column = 0; column < columns; column++) {
        double complex solved[MAX_SIDE];
        for (size_t i = 0; i < rx; i++)
            solved[i] = in ? load_pair(in, i * columns + column) : i == column;
        solve_lower(solved, whitener->factor, rx, rx);
        for (size_t i = 0; i < rx; i++)
            store_pair(out, i * columns + column, solved[i]);
    }
}

double whitener_design(const distortion_whitener *whitener, const float *matrix, double n0, double distortion)
{
    const double gain = energy_of_pairs(matrix, (size_t)whitener->rx * whitener->tx) / whitener->rx;
    const double total = n0 + distortion * gain;
    if (total > 0)
        factorize(whitener, matrix, fmax(n0 / total, least_white_share), distortion / total);
    else
        factorize(whitener, matrix, 1, 0);
    solve(whitener, whitener->filter, NULL, whitener->rx);
    solve(whitener, whitener->matrix, matrix, whitener->tx);
    return total;
}
