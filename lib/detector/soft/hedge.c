#include "detector/soft/hedge.h"

#include <math.h>

enum {
    GROUP = 16 /* LLRs that share a knee */
};

static const double usual_headroom = 10;
static const double halving_crowding =
    250; /* points for each of too few antennas, where sequences get lost */
static const float doubt_power = 0.64F;
static const float sure_llr = 8;
static const float window_share =
    0.35F; /* of ε that comes from the whole window, beside the nearest groups */
static const double risk_per_bit = 0.094;
static const double listed_bits = 2.5; /* a list has about 6 points */
static const double highest_risk = 12;
static const double linear_share = 0.4; /* of the risk: the rest comes from the arcs' bends */

hedge hedge_for(const sliding_window *window)
{
    const signal_model *model = window->model;
    const pskh_constellation *points = model->constellation;
    if (points->bits <= listed_bits || model->direct_gain != 0)
        return (hedge){0};
    const double crowding = pow(points->points, 1 / (double)size_min(window->rx, points->antennas));
    const double risk = fmin(risk_per_bit * (points->bits - listed_bits) * sqrt(crowding), highest_risk);
    const bool gets_lost = model_is_curved(model) && window->rx < points->antennas;
    return (hedge){(float)(model_is_curved(model) ? risk : linear_share * risk),
                   (float)(usual_headroom / (gets_lost ? 1 + crowding / halving_crowding : 1))};
}

/* Near to 1/(1 + e^|L|), and 0 for a sure bit. */
static float doubt_of(float llr)
{
    const float line = 1 - fabsf(llr) * (1 / sure_llr), square = line * line;
    return line > 0 ? square * square / 2 : 0;
}

float mean_doubt(const float *llrs, size_t count)
{
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += doubt_of(llrs[i]);
    return sum / (float)count;
}

void hedge_llrs(float *restrict llrs, const float *priors, size_t count, hedge limits,
                float *restrict scratch)
{
    for (size_t i = 0; i < count; i++)
        scratch[i] = doubt_of(priors ? llrs[i] + priors[i] : llrs[i]);
    const size_t groups = round_up(count, GROUP) / GROUP;
    const float base = -logf(limits.risk), headroom = limits.headroom;
    float total = 0;
    for (size_t group = 0; group < groups; group++) {
        const size_t first = group * GROUP, length = size_min(GROUP, count - first);
        float sum = 0;
        for (size_t i = first; i < first + length; i++)
            sum += scratch[i];
        total += scratch[group] = sum / (float)length;
    }
    for (size_t group = 0; total > 0 && group < groups; group++) {
        const float beside = scratch[size_excess(group, 1)] + scratch[size_min(group + 1, groups - 1)];
        const float doubt = scratch[group] / 2 + beside / 4 + window_share * total / (float)groups;
        const float knee = fmaxf(base - doubt_power * logf(doubt), 0);
        for (size_t i = group * GROUP; i < size_min((group + 1) * GROUP, count); i++) {
            const float beyond = fabsf(llrs[i]) - knee, positive = beyond > 0 ? beyond : 0;
            llrs[i] =
                beyond > 0 ? copysignf(knee + headroom * positive / (headroom + positive), llrs[i]) : llrs[i];
        }
    }
}
