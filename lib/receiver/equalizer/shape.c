#include "receiver/equalizer/shape.h"

#include "channel/channel.h"
#include "modulator/modulator.h"

#include <math.h>

enum {
    SHORTEST_WINDOW = 128,
    USUAL_WINDOW = 512,
    DENSE_WINDOW = 2048,
    DENSE_MARGIN = 256,
    DELAY_CLASS = 8, /* up to this delay, all windows have about the same margin */
    ECHOES =
        8, /* of a later path, that the margin holds: the inverse of an echo is a train of further ones */
    MARGINS_PER_WINDOW = 4, /* so that at least half of a window is of use */
};

pskh_status window_check(const pskh_modulator *modulator, uint32_t rx, double max_delay)
{
    REQUIRE_POINTER(modulator);
    TRY(check_integer("rx", rx, 1, PSKH_MAX_ANTENNAS));
    TRY(check_real("max_delay", max_delay, 0, MAX_PATH_DELAY));
    if (pskh_modulator_antennas(modulator) > MAX_EQUALIZED_ANTENNAS)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "the modulator has %u antennas; multipath and offsets take at most %d",
                      pskh_modulator_antennas(modulator), MAX_EQUALIZED_ANTENNAS);
    return PSKH_OK;
}

pskh_status check_path_matrices(const float *matrices, size_t values)
{
    REQUIRE_POINTER(matrices);
    for (size_t i = 0; i < values; i++)
        if (!(fabsf(matrices[i]) <= 1e18F))
            return REFUSE(PSKH_ERROR_ARGUMENT, "matrices[%zu] is %g; it must be -1e18 to 1e18", i,
                          (double)matrices[i]);
    return PSKH_OK;
}

pskh_status check_path_delays(const double *delays, size_t paths, double *longest)
{
    REQUIRE_POINTER(delays);
    for (size_t path = 0; path < paths; path++) {
        if (!(fabs(delays[path]) <= MAX_PATH_DELAY))
            return REFUSE(PSKH_ERROR_ARGUMENT, "delays[%zu] is %g; it must be -%d to %d symbol periods", path,
                          delays[path], MAX_PATH_DELAY, MAX_PATH_DELAY);
        *longest = fmax(*longest, fabs(delays[path]));
    }
    return PSKH_OK;
}

double window_delay_class(double longest)
{
    return DELAY_CLASS * ceil(fmax(longest, 1) / DELAY_CLASS);
}

window_shape window_shape_for(const pskh_modulator *modulator, uint32_t rx, double max_delay,
                              size_t most_observations, bool is_dense)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const size_t response = (size_t)ceil(max_delay + fmax(ECHOES * (max_delay - DELAY_CLASS), FILTER_TAIL));
    size_t margin = scheme_delay(scheme) + scheme->lookahead + scheme->lead + response;
    if (is_dense && size_sum(2 * margin, most_observations) > DENSE_WINDOW)
        margin = size_max(margin, DENSE_MARGIN);
    const size_t wanted =
        size_min(size_max(MARGINS_PER_WINDOW * margin, is_dense ? DENSE_WINDOW : USUAL_WINDOW),
                 size_sum(2 * margin, most_observations));
    size_t length = SHORTEST_WINDOW;
    while (length < wanted)
        length *= 2;
    return (window_shape){
        .tx = pskh_modulator_antennas(modulator),
        .rx = rx,
        .samples_per_symbol = scheme->samples_per_symbol,
        .vectors = scheme->vectors,
        .length = length,
        .bins = length * scheme->vectors,
        .margin = margin,
        .hop = length - 2 * margin,
        .stride = length * scheme->vectors + KERNEL_LANES,
    };
}
