#include "link/told.h"

#include "channel/channel.h"
#include "channel/delay_line.h"
#include "core/sized.h"
#include "link/handle.h"
#include "receiver/equalizer/shape.h"
#include "receiver/estimator.h"

#include <math.h>

enum {
    FIRST_STATE_SIZE = offsetof(pskh_channel_state, distortion) + sizeof(double),
    MAX_STEPS = 1000000000,
};

static pskh_status read_matrices(given_channel *given, const link_settings *link)
{
    pskh_channel_state *state = &given->state;
    TRY(check_integer("paths", state->paths, state->delays != NULL, state->delays ? MAX_PATHS : 1));
    TRY(check_integer("steps", state->steps, 0, MAX_STEPS));
    TRY(check_integer("hold", state->hold, 0, UINT32_MAX));
    state->paths += state->paths == 0;
    state->steps += state->steps == 0;
    state->hold += state->hold == 0;
    given->step_size = 2 * (size_t)state->paths * state->rx * link->constellation->antennas;
    if (!state->delays)
        return PSKH_OK;
    TRY(check_path_delays(state->delays, state->paths, &given->longest_delay));
    const uint32_t period = pskh_modulator_samples_per_symbol(link->modulator);
    given->echo = channel_echo_samples(state->delays, state->paths, period);
    return PSKH_OK;
}

pskh_status given_read(given_channel *given, const pskh_channel_state *state, const link_settings *link)
{
    *given = (given_channel){0};
    TRY(sized_check("state", state, FIRST_STATE_SIZE));
    sized_read(&given->state, sizeof given->state, state);
    TRY(check_integer("rx", state->rx, 1, PSKH_MAX_ANTENNAS));
    TRY(check_real("n0", state->n0, 0, 1e30));
    TRY(check_real("distortion", state->distortion, 0, 1));
    if (link->synchronizes)
        given->state.matrices = NULL;
    if (given->state.matrices)
        return read_matrices(given, link);
    if (!link->estimator && !link->synchronizes)
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "the channel's matrices are missing, and there is no estimator or synchroniser to find them");
    if (link->estimator)
        given->echo = (size_t)ceil(estimator_max_delay(link->estimator) *
                                   pskh_modulator_samples_per_symbol(link->modulator));
    return PSKH_OK;
}

pskh_status given_plan(const given_channel *given, const link_settings *link, size_t symbols,
                       receiver_plan *plan)
{
    const pskh_channel_state *state = &given->state;
    const bool varies = state->matrices && state->steps > 1;
    *plan = (receiver_plan){.rx = state->rx,
                            .symbols = symbols,
                            .is_coded = link->code != NULL,
                            .estimates = !state->matrices,
                            .hold = varies ? (uint32_t)state->hold : 0,
                            .pilot_gap = link_pilot_samples(link) /
                                             pskh_modulator_samples_per_symbol(link->modulator) -
                                         pskh_estimator_pilots(link->estimator),
                            .equalizes = state->matrices ? state->delays != NULL : link_finds_paths(link),
                            .paths = state->matrices ? state->paths : 1,
                            .max_delay = window_delay_class(given->longest_delay)};
    if (plan->equalizes)
        TRY(link_check_equalized(link, symbols));
    /* One too many with a hold of 1 would be a matrix for each sample or observation, and out of step. */
    if (varies && (state->steps * state->hold < symbols || (state->hold == 1 && state->steps > symbols)))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the channel has %zu steps with a hold of %u; a frame of %zu symbols needs %zu",
                      state->steps, plan->hold, symbols, round_up(symbols, plan->hold) / plan->hold);
    return state->matrices ? check_path_matrices(state->matrices, state->steps * given->step_size) : PSKH_OK;
}

static void tell(void *context, int64_t symbol, told_channel *told)
{
    const given_channel *given = context;
    const pskh_channel_state *state = &given->state;
    const size_t step = symbol > 0 ? size_min((size_t)symbol / state->hold, state->steps - 1) : 0;
    told->paths =
        (path_set){(float *)state->matrices + step * given->step_size, (double *)state->delays, state->paths};
    told->following = !state->delays && state->hold == 1 && symbol >= 0 ? state->steps - 1 - step : 0;
}

channel_teller given_teller(given_channel *given, const link_settings *link)
{
    return (channel_teller){given->state.matrices ? tell : NULL, given, given->state.n0,
                            .distortion = given->state.distortion / link->constellation->antennas};
}
