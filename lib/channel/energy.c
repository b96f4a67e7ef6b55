/* The received energy E‖H·x‖², and the conversion between N0 and Eb/N0, where Eb is that energy per bit. */
#include "channel/state.h"
#include "constellation/constellation.h"
#include "core/hermitian.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

/* E‖H·x‖² = xᴴ·E[givenᴴ·given]·x + scatter²·rx·‖Rtx^½·x‖² */
static double point_energy(const pskh_channel *channel, const double *coordinates)
{
    const size_t tx = channel->tx;
    double complex point[MAX_SIDE] = {0};
    double complex image[MAX_SIDE];
    for (size_t i = 0; i < tx; i++)
        point[i] = coordinates[2 * i] + (double complex)I * coordinates[2 * i + 1];
    transform(image, channel->tx_root, point, tx);
    double energy =
        channel->scatter * channel->scatter * channel->rx * creal(inner_product(image, image, tx));
    if (channel->given) {
        for (size_t i = 0; i < tx; i++)
            point[i] = conj(point[i]);
        transform(image, channel->given->gram, point, tx);
        energy += creal(inner_product(point, image, tx));
    }
    return energy;
}

double channel_symbol_energy(const pskh_channel *channel, const pskh_constellation *constellation)
{
    if (channel->kind == CHANNEL_AWGN || channel->kind == CHANNEL_UNITARY)
        return (double)size_min(channel->rx, channel->tx) / channel->tx;
    if (!channel->given && !channel->tx_root)
        return channel->rx;
    /* The layers are independent. So each varies in turn, while the others stand at their means. */
    double mean[2 * MAX_SIDE], point[2 * MAX_SIDE], energy = 0;
    constellation_mean(constellation, mean);
    for (uint32_t l = 0; l < constellation->layer_count; l++) {
        const constellation_layer *layer = constellation->layers + l;
        const point_array own = constellation_points(layer->table);
        double sum = 0;
        memcpy(point, mean, sizeof point);
        for (uint32_t p = 0; p < own.count; p++) {
            for (size_t d = 0; d < own.dimensions; d++)
                point[2 * layer->first_antenna + d] = layer->scale * point_at(&own, p)[d];
            sum += point_energy(channel, point);
        }
        energy += sum / own.count - (l > 0 ? point_energy(channel, mean) : 0);
    }
    return fmax(energy, 0);
}

double channel_entry_power(const pskh_channel *channel)
{
    if (channel->kind == CHANNEL_AWGN || channel->kind == CHANNEL_UNITARY)
        return 1 / (double)size_max(channel->rx, channel->tx);
    const double given = channel->given ? trace_of(channel->given->gram, channel->tx) : 0;
    return given / (double)channel_entries(channel) + channel->scatter * channel->scatter;
}

pskh_status check_ebn0(double ebn0_db)
{
    return check_real("ebn0_db", ebn0_db, -100, 200);
}

double n0_from_ebn0(double symbol_energy, double bits, double ebn0_db)
{
    return symbol_energy / bits * pow(10, -ebn0_db / 10);
}

static pskh_status check_pair(const pskh_channel *channel, const pskh_constellation *constellation)
{
    REQUIRE_POINTER(channel);
    REQUIRE_POINTER(constellation);
    if (constellation->antennas != channel->tx)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "constellation has %u antennas; the channel has %u transmit antennas",
                      constellation->antennas, channel->tx);
    return PSKH_OK;
}

pskh_status pskh_channel_ebn0_to_n0(const pskh_channel *channel, const pskh_constellation *constellation,
                                    double ebn0_db, double *n0)
{
    TRY(check_pair(channel, constellation));
    TRY(check_ebn0(ebn0_db));
    REQUIRE_POINTER(n0);
    *n0 = n0_from_ebn0(channel_symbol_energy(channel, constellation), constellation->bits, ebn0_db);
    return PSKH_OK;
}

pskh_status pskh_channel_n0_to_ebn0(const pskh_channel *channel, const pskh_constellation *constellation,
                                    double n0, double *ebn0_db)
{
    TRY(check_pair(channel, constellation));
    TRY(check_real("n0", n0, 1e-60, 1e30));
    REQUIRE_POINTER(ebn0_db);
    *ebn0_db = 10 * log10(channel_symbol_energy(channel, constellation) / constellation->bits / n0);
    return PSKH_OK;
}
