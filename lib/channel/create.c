/* Making and copying channels. */
#include "channel/state.h"
#include "core/hash.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_SEQUENCE_ENTRIES = 1 << 27,
    MAX_PATH_ENTRIES = 1 << 16,
};

pskh_status channel_create(pskh_channel **channel, channel_kind kind, uint32_t tx, uint32_t rx,
                           uint32_t paths, uint64_t seed)
{
    REQUIRE_POINTER(channel);
    *channel = NULL;
    TRY(kernels_check());
    TRY(check_sides(tx, rx));
    TRY(check_integer("paths", paths, 1, MAX_PATHS));
    if ((size_t)paths * tx * rx > MAX_PATH_ENTRIES)
        return REFUSE(PSKH_ERROR_LIMIT, "paths is %u; at most %u paths of %u×%u fit", paths,
                      MAX_PATH_ENTRIES / (tx * rx), rx, tx);
    TRY(ALLOCATE(*channel, 1));
    **channel = (pskh_channel){.kind = kind, .tx = tx, .rx = rx, .paths = paths, .samples_per_symbol = 1};
    (*channel)->scatter = kind == CHANNEL_RAYLEIGH;
    (*channel)->doppler.values = channel_values(*channel);
    channel_set_seed(*channel, seed);
    return ALLOCATE_PART(*channel, matrix, channel_values(*channel));
}

pskh_status channel_finish(pskh_channel **channel, pskh_status status)
{
    if (status == PSKH_OK) {
        channel_start(*channel, 0);
    } else if (channel) {
        pskh_channel_destroy(*channel);
        *channel = NULL;
    }
    return status;
}

pskh_status check_matrices(const char *name, const float *values, size_t count)
{
    if (!values)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s is NULL; it must not be", name);
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(values[i]) <= 1e9F))
            return REFUSE(PSKH_ERROR_ARGUMENT, "%s[%zu] is %g; it must be -1e9 to 1e9", name, i,
                          (double)values[i]);
    return PSKH_OK;
}

pskh_status channel_allocate_given(pskh_channel *channel, size_t count, size_t values)
{
    TRY(ALLOCATE_PART(channel, given, 1));
    make_shared(channel->given);
    channel->given->count = count;
    channel->given->steps = 1;
    TRY(ALLOCATE_PART(channel->given, gram, (size_t)channel->tx * channel->tx));
    return ALLOCATE_PART(channel->given, values, count * values);
}

/* Computes the Gram matrix and the hash, once the values are there. */
static void summarize_given(const pskh_channel *channel)
{
    matrix_list *given = channel->given;
    add_outer_products(given->gram, given->values, given->count * channel->rx, channel->tx);
    for (size_t i = 0; i < (size_t)channel->tx * channel->tx; i++)
        given->gram[i] /= (double)given->count;
    given->hash =
        hash_bytes(HASH_START, given->values, 2 * given->count * channel_entries(channel) * sizeof(float));
}

static pskh_status take_matrices(pskh_channel *channel, const char *name, const float *matrices, size_t count)
{
    TRY(check_integer("count", count, 1, SIZE_MAX));
    if (count > MAX_SEQUENCE_ENTRIES / channel_entries(channel))
        return REFUSE(PSKH_ERROR_LIMIT, "count is %zu; at most %zu matrices of %u×%u fit", count,
                      MAX_SEQUENCE_ENTRIES / channel_entries(channel), channel->rx, channel->tx);
    const size_t values = 2 * count * channel_entries(channel);
    TRY(check_matrices(name, matrices, values));
    TRY(channel_allocate_given(channel, count, channel_values(channel)));
    memcpy(channel->given->values, matrices, values * sizeof *matrices);
    summarize_given(channel);
    return PSKH_OK;
}

static pskh_status take_line_of_sight(pskh_channel *channel, double k_factor, const float *line_of_sight)
{
    const size_t entries = channel_entries(channel);
    TRY(check_real("k_factor", k_factor, 0, 1e6));
    double power = 1;
    if (line_of_sight) {
        TRY(check_finite("line_of_sight", line_of_sight, 2 * entries));
        power = 0;
        for (size_t i = 0; i < entries; i++)
            power += power_of(load_pair(line_of_sight, i)) / (double)entries;
        if (power == 0)
            return REFUSE(PSKH_ERROR_ARGUMENT,
                          "line_of_sight is all zero; give another, or NULL for all ones");
        TRY(ALLOCATE_PART(channel, line_of_sight, 2 * entries));
        memcpy(channel->line_of_sight, line_of_sight, 2 * entries * sizeof *line_of_sight);
    }
    TRY(channel_allocate_given(channel, 1, channel_values(channel)));
    const double scale = sqrt(k_factor / (k_factor + 1) / power);
    for (size_t i = 0; i < entries; i++)
        store_pair(channel->given->values, i, scale * (line_of_sight ? load_pair(line_of_sight, i) : 1));
    summarize_given(channel);
    channel->k_factor = k_factor;
    channel->scatter = sqrt(1 / (k_factor + 1));
    return PSKH_OK;
}

pskh_status pskh_channel_create_awgn(pskh_channel **channel, uint32_t antennas, uint64_t seed)
{
    REQUIRE_POINTER(channel);
    *channel = NULL;
    TRY(check_integer("antennas", antennas, 1, MAX_SIDE));
    TRY(channel_finish(channel, channel_create(channel, CHANNEL_AWGN, antennas, antennas, 1, seed)));
    for (size_t i = 0; i < antennas; i++)
        store_pair((*channel)->matrix, i * antennas + i, 1);
    return PSKH_OK;
}

pskh_status pskh_channel_create_unitary(pskh_channel **channel, uint32_t tx, uint32_t rx, uint64_t seed)
{
    return channel_finish(channel, channel_create(channel, CHANNEL_UNITARY, tx, rx, 1, seed));
}

pskh_status pskh_channel_create_rayleigh(pskh_channel **channel, uint32_t tx, uint32_t rx, uint64_t seed)
{
    return channel_finish(channel, channel_create(channel, CHANNEL_RAYLEIGH, tx, rx, 1, seed));
}

pskh_status pskh_channel_create_rician(pskh_channel **channel, uint32_t tx, uint32_t rx, double k_factor,
                                       const float *line_of_sight, uint64_t seed)
{
    const pskh_status status = channel_create(channel, CHANNEL_RICIAN, tx, rx, 1, seed);
    return channel_finish(channel, status ? status : take_line_of_sight(*channel, k_factor, line_of_sight));
}

pskh_status pskh_channel_create_fixed(pskh_channel **channel, uint32_t tx, uint32_t rx, const float *matrix,
                                      uint64_t seed)
{
    const pskh_status status = channel_create(channel, CHANNEL_FIXED, tx, rx, 1, seed);
    return channel_finish(channel, status ? status : take_matrices(*channel, "matrix", matrix, 1));
}

pskh_status pskh_channel_create_sequence(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                         const float *matrices, size_t count, uint64_t seed)
{
    const pskh_status status = channel_create(channel, CHANNEL_SEQUENCE, tx, rx, 1, seed);
    return channel_finish(channel, status ? status : take_matrices(*channel, "matrices", matrices, count));
}

pskh_status pskh_channel_clone(pskh_channel **copy, const pskh_channel *original)
{
    return clone_handle(copy, original);
}

void pskh_channel_destroy(pskh_channel *channel)
{
    deallocate(channel);
}

const char *channel_name(channel_kind kind)
{
    static const char *const names[] = {"awgn",  "unitary",  "rayleigh",  "rician",
                                        "fixed", "sequence", "multipath", "paths"};
    return names[kind];
}

pskh_status channel_require_flat(const pskh_channel *channel, const char *purpose)
{
    if (!channel_moves_samples(channel))
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_UNSUPPORTED, "the channel has %s; %s needs one flat H for each symbol",
                  channel_has_paths(channel) ? "multipath" : "offsets", purpose);
}
