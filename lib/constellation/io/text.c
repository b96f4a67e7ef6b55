#include "constellation/io/text.h"

#include "constellation/layers.h"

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

static void put_points(const pskh_constellation *constellation, text_writer *out)
{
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

/* Beyond a table's size, each run of layers has its own points. */
void constellation_describe(const pskh_constellation *constellation, text_writer *out)
{
    const bool has_table = constellation->points > 0;
    put(out, "\nconstellation %ux%s%u\nfingerprint %016" PRIx64, constellation->antennas,
        has_table ? "" : "2^", has_table ? constellation->points : constellation->bits,
        constellation->fingerprint);
    if (constellation->layer_count > 1)
        put(out, "\nlayers %u", constellation->layer_count);
    if (!out->exact)
        return;
    layer_run runs[PSKH_MAX_ANTENNAS];
    const size_t count = constellation->layer_count > 1 ? layer_runs(runs, constellation) : 0;
    for (size_t i = 0; i < count; i++)
        put(out, "\nrun %u of %ux%u", runs[i].count, runs[i].antennas, runs[i].points);
    for (size_t i = 0; i < (has_table ? 1 : count); i++)
        put_points(has_table ? constellation : runs[i].table, out);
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

static pskh_status read_layers(pskh_constellation **constellation, scanner *in, uint32_t antennas,
                               uint32_t bits, uint32_t layers)
{
    layer_run runs[PSKH_MAX_ANTENNAS] = {0}, *end = runs;
    uint32_t found_bits = 0, found_layers = 0;
    while (end < runs + PSKH_MAX_ANTENNAS &&
           scan(in, "\nrun %u of %ux%u", &end->count, &end->antennas, &end->points))
        found_layers += end++->count;
    TRY(check_runs(runs, (size_t)(end - runs), antennas, &found_bits));
    if (found_bits != bits || found_layers != layers)
        return REFUSE(PSKH_ERROR_FORMAT, "the runs have %u layers and %u bits, so the text is damaged",
                      found_layers, found_bits);
    if (bits <= MAX_LABEL_BITS) {
        TRY(read_points(constellation, in, antennas, 1U << bits));
        return constellation_cut_layers(constellation, runs, (size_t)(end - runs));
    }
    for (layer_run *run = runs; run < end; run++) {
        pskh_constellation *table = NULL;
        TRY(read_points(&table, in, run->antennas, run->points));
        TRY(workspace_keep(&in->memory, run->table = table));
    }
    return constellation_from_runs(constellation, runs, (size_t)(end - runs));
}

pskh_status constellation_read(pskh_constellation **constellation, scanner *in)
{
    uint32_t antennas = 0, points = 0, bits = 0, layers = 0;
    uint64_t fingerprint = 0;
    if (!scan(in, "\nconstellation %ux2^%u", &antennas, &bits)) {
        EXPECT(in, "\nconstellation %ux%u", &antennas, &points);
        TRY(constellation_check_size(antennas, points));
        bits = bits_of(points);
    }
    EXPECT(in, "\nfingerprint %lx", &fingerprint);
    const char *line = in->taken;
    TRY(scan(in, "\nlayers %u", &layers) || points == 0
            ? read_layers(constellation, in, antennas, bits, layers)
            : read_points(constellation, in, antennas, points));
    if ((*constellation)->fingerprint == fingerprint)
        return PSKH_OK;
    in->taken = line;
    return REFUSE(PSKH_ERROR_FORMAT,
                  "the points and labels have the fingerprint %016" PRIx64 ", so the text is damaged",
                  (*constellation)->fingerprint);
}
