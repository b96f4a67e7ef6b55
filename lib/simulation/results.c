#include "simulation/results.h"

#include "channel/importance.h"
#include "core/error.h"
#include "simulation/description.h"
#include "simulation/rates.h"

#include <inttypes.h>
#include <math.h>

/* On a grid of 12 decimals, the two conversions undo each other exactly. */
static double on_grid(double db)
{
    return round(db * 1e12) / 1e12 + 0.0;
}

static double snr_over_ebn0_db(const trial_setup *setup)
{
    return on_grid(10 * log10(link_symbol_bits(setup->link) / pskh_channel_rx(setup->channel)));
}

double pskh_simulation_snr_db(const pskh_simulation *simulation, double ebn0_db)
{
    return simulation ? on_grid(ebn0_db + snr_over_ebn0_db(&simulation->setup)) : 0;
}

double pskh_simulation_ebn0_db(const pskh_simulation *simulation, double snr_db)
{
    return simulation ? on_grid(snr_db - snr_over_ebn0_db(&simulation->setup)) : 0;
}

pskh_error_rates simulation_blank_rates(const pskh_simulation *simulation, double ebn0_db)
{
    pskh_error_rates rates = {
        .size = sizeof rates,
        .ebn0_db = ebn0_db + 0.0, /* −0 becomes 0 */
        .snr_db = pskh_simulation_snr_db(simulation, ebn0_db),
        .branches_per_symbol = (double)pskh_detector_branches_per_symbol(simulation->setup.link->detector),
        .seed = channel_seed(simulation->setup.channel),
        .fingerprint = pskh_constellation_fingerprint(simulation->setup.link->constellation),
        .settings = basis_at(simulation->basis, ebn0_db),
    };
    set_detail(&rates, LARGEST_WEIGHT, simulation->importance_sampling ? MAX_IMPORTANCE_WEIGHT : 1);
    set_detail(&rates, INDEPENDENT_PARTS, setup_independent_parts(&simulation->setup));
    set_detail(&rates, PASS_FRAMES, simulation_pass_frames(simulation));
    rates_update(&rates);
    return rates;
}

void simulation_count_frames(const pskh_simulation *simulation, pskh_error_rates *rates, uint64_t frames)
{
    rates->frames = frames;
    rates->end_frame = rates->first_frame + frames;
    rates->symbols = frames * simulation->setup.link->frame_length;
    rates->bits = frames * link_frame_bits(simulation->setup.link);
    rates->blocks = simulation->setup.link->code ? frames : 0;
    rates_update(rates);
}

pskh_status simulation_read_rates(const pskh_simulation *simulation, pskh_error_rates *ours,
                                  const pskh_error_rates *theirs)
{
    REQUIRE_POINTER(simulation);
    TRY(rates_read(ours, "rates", theirs));
    if (ours->frames == 0)
        return PSKH_OK;
    if (ours->settings != basis_at(simulation->basis, ours->ebn0_db))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "rates is from other settings or another seed than the simulation, or is outdated; "
                      "start again from rates without frames");
    if (ours->first_frame != 0 || ours->end_frame != ours->frames)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "rates has %" PRIu64 " of the first %" PRIu64 " frames; it must have all of them",
                      ours->frames, ours->end_frame);
    return check_ebn0(ours->ebn0_db);
}

pskh_status check_run(const pskh_simulation *simulation, double ebn0_db, const pskh_error_rates *rates)
{
    REQUIRE_POINTER(simulation);
    TRY(check_ebn0(ebn0_db));
    return rates_check("rates", rates);
}
