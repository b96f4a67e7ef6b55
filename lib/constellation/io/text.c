#include "constellation/io/text.h"

#include "constellation/constellation.h"

#include <inttypes.h>

/* Large products would take megabytes. They are named if every machine makes the same bits of them, which
 * PSK with more than four points does not, for it needs sines. */
static const struct {
    const char *line;
    pskh_status (*create)(pskh_constellation **constellation, uint32_t antennas, uint32_t points);
    uint32_t most_bits; /* on an antenna */
} named[] = {
    {"\npoints qam", pskh_constellation_create_qam, 16},
    {"\npoints papsk", pskh_constellation_create_papsk, 2},
};

enum {
    NAMES = sizeof named / sizeof *named
};

/* Without silent antennas, a few words cannot ask for hundreds of megabytes. */
static bool may_have_name(uint32_t antennas, uint32_t bits, size_t name)
{
    return antennas <= bits && bits <= named[name].most_bits * antennas;
}

static bool has_name(const pskh_constellation *constellation, size_t name)
{
    SCOPED pskh_constellation *made = NULL;
    return may_have_name(constellation->antennas, constellation->bits, name) &&
           named[name].create(&made, constellation->antennas, constellation->points) == PSKH_OK &&
           made->fingerprint == constellation->fingerprint;
}

void constellation_describe(const pskh_constellation *constellation, text_writer *out)
{
    put(out, "\nconstellation %ux%u\nfingerprint %016" PRIx64, constellation->antennas, constellation->points,
        constellation->fingerprint);
    if (!out->exact)
        return;
    for (size_t name = 0; name < NAMES; name++)
        if (has_name(constellation, name)) {
            put(out, "%s", named[name].line);
            return;
        }
    const size_t width = 2 * (size_t)constellation->antennas;
    put_reals(out, "\npoint", constellation->coordinates, constellation->points * width, width);
    for (uint32_t symbol = 0; symbol < constellation->points; symbol++)
        put(out, "%s %u", symbol % 16 ? "" : "\nlabels", constellation->labels[symbol]);
}

static pskh_status read_points(pskh_constellation **constellation, scanner *in, uint32_t antennas,
                               uint32_t points)
{
    for (size_t name = 0; name < NAMES; name++)
        if (may_have_name(antennas, bits_of(points), name) && scan_words(in, named[name].line))
            return named[name].create(constellation, antennas, points);
    double *coordinates = NULL;
    uint32_t *labels = NULL;
    TRY(scan_reals(in, "\npoint", 2 * (size_t)antennas * points, &coordinates));
    TRY(TAKE(&in->memory, labels, points));
    for (uint32_t symbol = 0; symbol < points; symbol++)
        EXPECT(in, symbol % 16 ? " %u" : "\nlabels %u", labels + symbol);
    return pskh_constellation_create(constellation, antennas, points, coordinates, labels);
}

pskh_status constellation_read(pskh_constellation **constellation, scanner *in)
{
    uint32_t antennas = 0, points = 0;
    uint64_t fingerprint = 0;
    EXPECT(in, "\nconstellation %ux%u", &antennas, &points);
    TRY(constellation_check_size(antennas, points));
    EXPECT(in, "\nfingerprint %lx", &fingerprint);
    const char *line = in->taken;
    TRY(read_points(constellation, in, antennas, points));
    if ((*constellation)->fingerprint == fingerprint)
        return PSKH_OK;
    in->taken = line;
    return REFUSE(PSKH_ERROR_FORMAT,
                  "the points and labels have the fingerprint %016" PRIx64 ", so the text is damaged",
                  (*constellation)->fingerprint);
}
