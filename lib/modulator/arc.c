#include "modulator/arc.h"

#include <math.h>

/* Turns the values at `nodes` into the coefficients of the polynomial through them (Björck and Pereyra). */
static void interpolate(double *values, const double *nodes)
{
    for (int k = 1; k < ARC_COEFFICIENTS; k++)
        for (int i = ARC_COEFFICIENTS - 1; i >= k; i--)
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - k]);
    for (int k = ARC_COEFFICIENTS - 2; k >= 0; k--)
        for (int i = k; i < ARC_COEFFICIENTS - 1; i++)
            values[i] -= nodes[k] * values[i + 1];
}

/* With θ = arccos c, half the arc, the point lies the angle α = (2·fraction − 1)·θ from the midpoint. So
 * along = cos α and across = sin α/sin θ. Interpolated at Chebyshev's nodes in c, both are good to 2e-5. */
arc_sum arc_point(double fraction)
{
    arc_sum point;
    double *along = point.weights;
    double *across = point.weights + ARC_COEFFICIENTS;
    double nodes[ARC_COEFFICIENTS];
    for (int i = 0; i < ARC_COEFFICIENTS; i++) {
        nodes[i] = (1 + cos(M_PI * (i + 0.5) / ARC_COEFFICIENTS)) / 2;
        const double half_angle = acos(nodes[i]);
        const double from_midpoint = (2 * fraction - 1) * half_angle;
        along[i] = cos(from_midpoint);
        across[i] = sin(from_midpoint) / sin(half_angle);
    }
    interpolate(along, nodes);
    interpolate(across, nodes);
    return point;
}

void arc_sum_add(arc_sum *sum, const arc_sum *part, double weight)
{
    for (int i = 0; i < ARC_BASIS; i++)
        sum->weights[i] += weight * part->weights[i];
}

arc_term arc_sum_round(const arc_sum *sum, double gain)
{
    arc_term term;
    for (int i = 0; i < ARC_COEFFICIENTS; i++) {
        term.along[i] = (float)(gain * sum->weights[i]);
        term.across[i] = (float)(gain * sum->weights[ARC_COEFFICIENTS + i]);
    }
    return term;
}
