/* Making multipath channels: from a power profile, or from the caller's own paths. */
#include "channel/state.h"
#include "channel/tdl.h"
#include "core/hash.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_OWN_ENTRIES = 1 << 24
};

static pskh_status take_delays(pskh_channel *channel, const double *delays, size_t count)
{
    REQUIRE_POINTER(delays);
    for (size_t i = 0; i < count; i++) {
        if (!(delays[i] >= 0 && delays[i] <= MAX_PATH_DELAY))
            return REFUSE(PSKH_ERROR_ARGUMENT, "delays[%zu] is %g; it must be 0 to %d symbol periods", i,
                          delays[i], MAX_PATH_DELAY);
        channel->longest_delay = fmax(channel->longest_delay, delays[i]);
    }
    *PART(channel, delays) = duplicate(delays, channel->paths, sizeof *delays);
    return channel->delays ? PSKH_OK : PSKH_ERROR_MEMORY;
}

static pskh_status take_line_of_sight(pskh_channel *channel, double share)
{
    const size_t entries = channel_entries(channel);
    TRY(channel_allocate_given(channel, 1, 2 * entries));
    matrix_list *given = channel->given;
    for (size_t i = 0; i < entries; i++)
        store_pair(given->values, i, sqrt(share));
    add_outer_products(given->gram, given->values, channel->rx, channel->tx);
    given->hash = hash_bytes(HASH_START, given->values, sizeof(float));
    return PSKH_OK;
}

static pskh_status take_profile(pskh_channel *channel, const double *delays, const double *powers_db,
                                double line_of_sight_db)
{
    TRY(take_delays(channel, delays, channel->paths));
    REQUIRE_POINTER(powers_db);
    double scattered = 0;
    for (size_t path = 0; path < channel->paths; path++) {
        if (!(fabs(powers_db[path]) <= 200))
            return REFUSE(PSKH_ERROR_ARGUMENT, "powers_db[%zu] is %g; it must be -200 to 200", path,
                          powers_db[path]);
        scattered += pow(10, powers_db[path] / 10);
    }
    TRY(ALLOCATE_PART(channel, powers_db, channel->paths));
    memcpy(channel->powers_db, powers_db, channel->paths * sizeof *powers_db);
    channel->line_of_sight_db = line_of_sight_db;
    TRY(ALLOCATE_PART(channel, gains, channel->paths));
    for (size_t path = 0; path < channel->paths; path++)
        channel->gains[path] = (float)sqrt(pow(10, powers_db[path] / 10) / scattered);
    const double direct = pow(10, line_of_sight_db / 10);
    channel->scatter = sqrt(scattered / (scattered + direct));
    if (direct > 0)
        TRY(take_line_of_sight(channel, direct / (scattered + direct)));
    return channel_retime(channel, 1, NULL);
}

pskh_status channel_create_profile(pskh_channel **channel, uint32_t tx, uint32_t rx, const double *delays,
                                   const double *powers_db, uint32_t paths, double line_of_sight_db,
                                   uint64_t seed)
{
    const pskh_status status = channel_create(channel, CHANNEL_MULTIPATH, tx, rx, paths, seed);
    return channel_finish(channel,
                          status ? status : take_profile(*channel, delays, powers_db, line_of_sight_db));
}

pskh_status pskh_channel_create_multipath(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                          const double *delays, const double *powers_db, uint32_t paths,
                                          uint64_t seed)
{
    return channel_create_profile(channel, tx, rx, delays, powers_db, paths, -INFINITY, seed);
}

pskh_status pskh_channel_create_tdl(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                    pskh_tdl_profile profile, double delay_spread, uint64_t seed)
{
    REQUIRE_POINTER(channel);
    *channel = NULL;
    const tdl_table *table = tdl_table_of(profile);
    if (!table)
        return REFUSE(PSKH_ERROR_ARGUMENT, "profile is %d; it must be a pskh_tdl_profile", (int)profile);
    TRY(check_real("delay_spread", delay_spread, 0, 12));
    double delays[MAX_TDL_PATHS] = {0};
    for (size_t path = 0; path < table->paths; path++)
        delays[path] = delay_spread * table->delays[path];
    return channel_create_profile(channel, tx, rx, delays, table->powers_db, table->paths,
                                  table->line_of_sight_db, seed);
}

/* Paths that lie close together interfere. For a flat spectrum as wide as the symbol rate, the received
 * energy has the Gram matrix Σ_l Σ_m H_lᴴ·H_m·sinc(τ_l − τ_m). This adds the conjugate of its row l. */
static void add_path_energy(const pskh_channel *channel, const float *matrices, const double *delays,
                            size_t path)
{
    const size_t tx = channel->tx, entries = channel_entries(channel);
    double overlaps[MAX_PATHS];
    for (size_t other = 0; other < channel->paths; other++) {
        const double angle = M_PI * (delays[path] - delays[other]);
        overlaps[other] = angle == 0 ? 1 : sin(angle) / angle;
    }
    for (size_t row = 0; row < channel->given->steps * channel->rx; row++) {
        const float *first =
            matrices + row / channel->rx * channel_values(channel) + row % channel->rx * 2 * tx;
        for (size_t t = 0; t < tx; t++) {
            double complex sum = 0;
            for (size_t other = 0; other < channel->paths; other++)
                sum += overlaps[other] * load_pair(first, other * entries + t);
            for (size_t s = 0; s < tx; s++)
                channel->given->gram[s * tx + t] += load_pair(first, path * entries + s) * conj(sum);
        }
    }
}

static pskh_status take_paths(pskh_channel *channel, const float *matrices, const double *delays,
                              size_t steps, size_t count)
{
    TRY(check_integer("steps", steps, 1, SIZE_MAX));
    TRY(check_integer("count", count, 1, SIZE_MAX));
    const size_t most = MAX_OWN_ENTRIES / (channel_values(channel) / 2);
    if (size_product(count, steps) > most)
        return REFUSE(PSKH_ERROR_LIMIT, "count is %zu and steps is %zu; at most %zu sets of these paths fit",
                      count, steps, most);
    const size_t values = steps * channel_values(channel), delay_count = count * channel->paths;
    TRY(take_delays(channel, delays, delay_count));
    TRY(check_matrices("matrices", matrices, count * values));
    TRY(channel_allocate_given(channel, count, values));
    matrix_list *given = channel->given;
    TRY(ALLOCATE_PART(given, delays, delay_count));
    given->steps = steps;
    memcpy(given->values, matrices, count * values * sizeof *matrices);
    memcpy(given->delays, delays, delay_count * sizeof *delays);
    given->hash = hash_bytes(hash_bytes(HASH_START, matrices, count * values * sizeof *matrices), delays,
                             delay_count * sizeof *delays);

    for (size_t frame = 0; frame < count; frame++)
        for (size_t path = 0; path < channel->paths; path++)
            add_path_energy(channel, matrices + frame * values, delays + frame * channel->paths, path);
    for (size_t i = 0; i < (size_t)channel->tx * channel->tx; i++)
        given->gram[i] /= (double)(count * steps);
    return channel_retime(channel, 1, NULL);
}

pskh_status pskh_channel_create_from_paths(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                           const float *matrices, const double *delays, uint32_t paths,
                                           size_t steps, size_t count, uint64_t seed)
{
    const pskh_status status = channel_create(channel, CHANNEL_PATHS, tx, rx, paths, seed);
    return channel_finish(channel, status ? status : take_paths(*channel, matrices, delays, steps, count));
}
