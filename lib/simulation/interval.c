/* The n frames give the weighted error counts e_f. Their sum is S, and its variance is estimated as
 *
 *     V = n/(n − 1)·(Σ e_f² − S²/n).
 *
 * Errors come in rare clusters, so S is skewed and a normal interval would lie too low. This is the gamma
 * interval of Fay and Feuer (Statistics in Medicine 16, 1997). With Γ(mean, variance) for a gamma variable,
 *
 *     low = the 2.5 % point of Γ(S, V),    high = the 97.5 % point of Γ(S + m, V + m²),
 *
 * both over the number of trials. m is one more cluster, which the run may just have missed. V is itself an
 * estimate, so the points are taken at Student's quantile instead of the normal one. */
#include "simulation/interval.h"

#include <math.h>

static const double tail = 0.025;

/* The 97.5 % point of Student's distribution: exact for one and two degrees of freedom, then the series in
 * Abramowitz and Stegun, 26.7.5. */
static double student_quantile(double freedom)
{
    if (freedom < 3)
        return freedom < 2 ? 12.7062 : 4.30265;
    return 1.959964 + (2.37227 + (2.82250 + (2.55585 + 1.58953 / freedom) / freedom) / freedom) / freedom;
}

/* The cube root of a gamma variable over its mean is nearly N(1 − c, c), with c = variance/(9·mean²) (Wilson
 * and Hilferty, PNAS 17, 1931). `deviations` is the normal quantile. */
static double gamma_quantile(double mean, double variance, double deviations)
{
    const double spread = variance / (9 * mean * mean);
    const double root = fmax(1 - spread + deviations * sqrt(spread), 0);
    return mean * root * root * root;
}

void estimate_rate(const frame_moments *moments, double *rate, double *low, double *high)
{
    const double frames = moments->frames;
    const double trials = frames * moments->trials;
    const double sum = moments->sum;
    *rate = frames > 0 ? sum / trials : 0;
    *low = 0;
    *high = fmax(1, *rate);
    if (frames < 2)
        return;

    /* Without errors nothing is known of their clusters, so the bound is that on the rate p of bad parts:
     * (1 − p)^parts = 2.5 %, as Clopper and Pearson have it. */
    if (sum == 0) {
        *high = fmin(1, moments->largest_weight * -expm1(log(tail) / (frames * moments->parts)));
        return;
    }

    double variance = fmax(moments->square_sum - sum * sum / frames, 0) * frames / (frames - 1);
    /* A few frames may agree by chance, but errors are never more regular than independent ones. */
    if (moments->largest_weight == 1)
        variance = fmax(variance, sum * (1 - sum / (trials + 1)));
    /* m: the size V/S of the clusters that were seen, plus a whole part that halves with each of them. */
    const double missed = variance / sum + moments->trials / moments->parts * moments->largest_weight *
                                               exp2(-moments->frame_errors);
    const double deviations = student_quantile(frames - 1);
    *low = gamma_quantile(sum, variance, -deviations) / trials;
    *high = fmin(*high, gamma_quantile(sum + missed, variance + missed * missed, deviations) / trials);
}

/* Where most blocks fail, the rare events are those that do not. */
void estimate_block_rate(const frame_moments *moments, double *rate, double *low, double *high)
{
    estimate_rate(moments, rate, low, high);
    if (moments->largest_weight != 1 || *rate <= 0.5)
        return;
    frame_moments good = *moments;
    good.frame_errors = good.sum = good.square_sum = moments->frames - moments->sum;
    double good_rate = 0, good_low = 0, good_high = 0;
    estimate_rate(&good, &good_rate, &good_low, &good_high);
    *low = 1 - good_high;
    *high = 1 - good_low;
}
