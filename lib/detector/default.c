/* Which detector suits a model. The choice looks at its terms, and knows no modulator. */
#include "detector/plan.h"

#include "constellation/factors.h"

#include <pskh/defaults.h>

enum {
    MOST_BRANCHES = 1 << 14, /* a memory of 1 with 128 points */
    SUBSETS = 16             /* for more points than that; further ones gained nothing on Gaussian pulses */
};

/* A DFE uses the energy of one tap. With this share it loses about 0.2 dB. */
static const double dominant_share = 0.95;

static bool has_dominant_first_tap(const signal_model *model)
{
    return model->first == 0 &&
           model_energy(model, 0, 0) >= dominant_share * model_energy(model, 0, model->last);
}

static bool is_affordable(const signal_model *model, uint32_t memory)
{
    return (memory + 1) * model->constellation->bits <= bits_of(MOST_BRANCHES);
}

/* The list detector stands in for a trellis that is too large. */
static detector_settings if_it_fits(const signal_model *model, detector_settings settings)
{
    const full_settings states = full_states(model, &settings);
    return full_plan_check(model, &states) == PSKH_OK ? settings : (detector_settings){.kind = DETECTOR_LIST};
}

static detector_settings largest_with_feedback(const signal_model *model)
{
    uint32_t memory = linear_memory_needed(model);
    while (memory > 0 && !is_affordable(model, memory))
        memory--;
    if (memory > 0)
        return (detector_settings){.kind = DETECTOR_DDFSE, .memory = memory};
    return if_it_fits(model, (detector_settings){.kind = DETECTOR_RSSE, .memory = 1, .subsets = {SUBSETS}});
}

/* The list detector is as good as a trellis over all points, and faster, if the linear estimate leaves so
 * little interference that the right point is nearly always listed. Otherwise it has an error floor, which a
 * search with feedback does not have. */
pskh_status default_settings(detector_settings *settings, const signal_model *model)
{
    *settings = (detector_settings){.kind = DETECTOR_LIST};
    if (model->constellation->points == 0) {
        *settings = (detector_settings){.kind = DETECTOR_EP, .rounds = PSKH_DEFAULT_EP_ROUNDS};
    } else if (model_memory(model) == 0) {
        settings->kind = DETECTOR_ML;
        settings->rounds = favors_factors(model->constellation) ? PSKH_DEFAULT_EP_ROUNDS : 0;
    } else if (!model_is_curved(model) && has_dominant_first_tap(model)) {
        *settings = if_it_fits(model, (detector_settings){.kind = DETECTOR_DFE});
    } else if (model_memory(model) == 1 && is_affordable(model, 1)) {
        *settings = (detector_settings){.kind = DETECTOR_VA, .memory = 1};
    } else if (!model_is_curved(model)) {
        wiener_filter wiener;
        TRY(wiener_design(&wiener, model));
        if (wiener.interference * required_ratio(model->constellation) >= 1)
            *settings = largest_with_feedback(model);
    }
    return PSKH_OK;
}
