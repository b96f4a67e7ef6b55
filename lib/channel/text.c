#include "channel/text.h"

#include "channel/state.h"
#include "core/hash.h"

#include <inttypes.h>
#include <math.h>

/* Such values can take gigabytes, so the text has only their fingerprint. */
static bool is_callers(const pskh_channel *channel)
{
    return channel->kind == CHANNEL_SEQUENCE || channel->kind == CHANNEL_PATHS;
}

static void describe_kind(const pskh_channel *channel, text_writer *out)
{
    put(out, "%s tx=%u rx=%u", channel_name(channel->kind), channel->tx, channel->rx);
    if (channel->kind == CHANNEL_RICIAN)
        put_real(out, " k_factor=", channel->k_factor);
    if (channel_has_paths(channel))
        put(out, " paths=%u", channel->paths);
    if (channel->gains && !out->exact)
        put(out, " profile=%016" PRIx64,
            hash_bytes(hash_bytes(HASH_START, channel->delays, channel->paths * sizeof(double)),
                       channel->gains, channel->paths * sizeof(float)));
    if (channel->given && (!out->exact || is_callers(channel)))
        put(out, " matrices=%zu:%016" PRIx64, channel->given->count, channel->given->hash);
    if ((channel->tx_root || channel->rx_root) && !out->exact)
        put(out, " correlation=%016" PRIx64, channel->correlation_hash);
}

void channel_describe(const pskh_channel *channel, text_writer *out)
{
    const size_t tx = channel->tx, rx = channel->rx;
    put(out, "\nchannel ");
    describe_kind(channel, out);
    if (channel->doppler.shift > 0)
        put_real(out, " doppler=", channel->doppler.shift);
    if (channel->hold > 0)
        put(out, " hold=%u", channel->hold);
    if (channel->kind == CHANNEL_FIXED)
        put_floats(out, "\nmatrix", channel->given->values, 2 * rx * tx, 2 * tx);
    if (channel->kind == CHANNEL_MULTIPATH) {
        put_reals(out, "\ndelays", channel->delays, channel->paths, 4);
        put_reals(out, "\npowers_db", channel->powers_db, channel->paths, 4);
        put_reals(out, "\nline_of_sight_db", &channel->line_of_sight_db, channel->given != NULL, 1);
    }
    put_floats(out, "\nline_of_sight", channel->line_of_sight, 2 * rx * tx, 2 * tx);
    put_floats(out, "\ntx_correlation", channel->tx_correlation, 2 * tx * tx, 2 * tx);
    put_floats(out, "\nrx_correlation", channel->rx_correlation, 2 * rx * rx, 2 * rx);
}

void channel_describe_offsets(const pskh_channel *channel, text_writer *out)
{
    const pskh_offsets *offsets = channel_wanted_offsets(channel);
    if (!offsets)
        return;
    put(out, "\noffsets %s", offsets->random ? "random" : "fixed");
    put_real(out, " delay=", offsets->delay);
    put_real(out, " carrier=", offsets->carrier);
    put_real(out, " phase=", offsets->phase);
    put_real(out, " clock_ppm=", offsets->clock_ppm);
    put_real(out, " phase_noise=", offsets->phase_noise);
    put_real(out, " dc=", offsets->dc_real);
    put_real(out, signbit(offsets->dc_imaginary) ? "" : "+", offsets->dc_imaginary);
    put(out, "j");
}

/* The words of a channel's line. */
typedef struct channel_line {
    channel_kind kind;
    uint32_t tx, rx, paths, hold;
    double k_factor, doppler;
} channel_line;

static pskh_status read_kind(channel_line *line, scanner *in, const pskh_channel *own)
{
    char words[128] = "";
    if (own)
        describe_kind(own, &(text_writer){.out = words, .capacity = sizeof words, .exact = true});
    if (own && is_callers(own) && scan_words(in, words))
        return PSKH_OK;
    if (own)
        return scan_mismatch(in, "channel", words);
    while (line->kind <= CHANNEL_PATHS && !scan_words(in, channel_name(line->kind)))
        line->kind++;
    if (line->kind == CHANNEL_SEQUENCE || line->kind == CHANNEL_PATHS)
        return scan_mismatch(in, "channel", NULL);
    if (line->kind > CHANNEL_PATHS)
        return scan_failure(in);
    EXPECT(in, " tx=%u rx=%u", &line->tx, &line->rx);
    if (line->kind == CHANNEL_RICIAN)
        EXPECT(in, " k_factor=%lf", &line->k_factor);
    if (line->kind == CHANNEL_MULTIPATH)
        EXPECT(in, " paths=%u", &line->paths);
    return check_sides(line->tx, line->rx);
}

static pskh_status read_profile(pskh_channel **channel, scanner *in, const channel_line *line)
{
    double *delays = NULL, *powers_db = NULL, line_of_sight_db = -INFINITY;
    TRY(scan_reals(in, "\ndelays", line->paths, &delays));
    TRY(scan_reals(in, "\npowers_db", line->paths, &powers_db));
    if (scan(in, "\nline_of_sight_db %lf", &line_of_sight_db))
        TRY(check_real("line_of_sight_db", line_of_sight_db, -200, 200));
    return channel_create_profile(channel, line->tx, line->rx, delays, powers_db, line->paths,
                                  line_of_sight_db, 0);
}

static pskh_status read_values(pskh_channel **channel, scanner *in, const channel_line *line)
{
    const uint32_t tx = line->tx, rx = line->rx;
    float *matrix = NULL;
    switch (line->kind) {
    case CHANNEL_AWGN:
        TRY(check_integer("rx", rx, tx, tx));
        return pskh_channel_create_awgn(channel, tx, 0);
    case CHANNEL_UNITARY:
        return pskh_channel_create_unitary(channel, tx, rx, 0);
    case CHANNEL_RAYLEIGH:
        return pskh_channel_create_rayleigh(channel, tx, rx, 0);
    case CHANNEL_RICIAN:
        TRY(scan_floats(in, "\nline_of_sight", 2 * rx * tx, &matrix));
        return pskh_channel_create_rician(channel, tx, rx, line->k_factor, matrix, 0);
    case CHANNEL_FIXED:
        TRY(scan_floats(in, "\nmatrix", 2 * rx * tx, &matrix));
        return matrix ? pskh_channel_create_fixed(channel, tx, rx, matrix, 0) : scan_failure(in);
    default:
        return read_profile(channel, in, line);
    }
}

static pskh_status read_offsets(pskh_channel *channel, scanner *in)
{
    pskh_offsets offsets = {.size = sizeof offsets, .random = scan(in, "\noffsets random")};
    if (!offsets.random && !scan(in, "\noffsets fixed"))
        return pskh_channel_set_offsets(channel, NULL);
    EXPECT(in, " delay=%lf carrier=%lf phase=%lf clock_ppm=%lf phase_noise=%lf dc=%lf%lfj", &offsets.delay,
           &offsets.carrier, &offsets.phase, &offsets.clock_ppm, &offsets.phase_noise, &offsets.dc_real,
           &offsets.dc_imaginary);
    return pskh_channel_set_offsets(channel, &offsets);
}

pskh_status channel_read(pskh_channel **channel, scanner *in, const pskh_channel *own)
{
    channel_line line = {0};
    EXPECT(in, "\nchannel ");
    TRY(read_kind(&line, in, own));
    const bool drifts = scan(in, " doppler=%lf", &line.doppler), holds = scan(in, " hold=%u", &line.hold);
    TRY(own ? pskh_channel_clone(channel, own) : read_values(channel, in, &line));
    if (drifts)
        TRY(pskh_channel_set_doppler(*channel, line.doppler));
    if (holds || own)
        TRY(pskh_channel_set_hold(*channel, line.hold));

    float *tx_correlation = NULL, *rx_correlation = NULL;
    TRY(scan_floats(in, "\ntx_correlation", 2 * line.tx * line.tx, &tx_correlation));
    TRY(scan_floats(in, "\nrx_correlation", 2 * line.rx * line.rx, &rx_correlation));
    if (tx_correlation || rx_correlation)
        TRY(pskh_channel_set_correlation(*channel, tx_correlation, rx_correlation));
    return read_offsets(*channel, in);
}
