/* The built-in codes. catalog/generate.py writes their files. */
#include <pskh/catalog.h>

#include "constellation/constellation.h"
#include "core/text.h"

#include <string.h>

typedef struct catalog_entry {
    uint32_t antennas, points, revision;
    const int16_t *directions; /* [label][2·antennas] */
} catalog_entry;

/* Each list has a size's revisions in rising order, and ends with an empty entry. */
static const catalog_entry PACKINGS[] = {
#include "constellation/catalog/entries.inc"
    {0}};

static const catalog_entry FOR_AWGN[] = {
#include "constellation/catalog/awgn/entries.inc"
    {0}};

static const catalog_entry FOR_RAYLEIGH[] = {
#include "constellation/catalog/rayleigh/entries.inc"
    {0}};

static const catalog_entry FOR_ITERATIONS[] = {
#include "constellation/catalog/iterative/entries.inc"
    {0}};

/* Revision 0 is the newest. */
static const catalog_entry *find_entry(const catalog_entry *entries, uint32_t antennas, uint32_t points,
                                       uint32_t revision)
{
    const catalog_entry *found = NULL;
    for (const catalog_entry *entry = entries; entry->points > 0; entry++)
        if (entry->antennas == antennas && entry->points == points &&
            (revision == 0 || entry->revision == revision))
            found = entry;
    return found;
}

uint32_t pskh_catalog_revisions(uint32_t antennas, uint32_t points)
{
    const catalog_entry *newest = find_entry(PACKINGS, antennas, points, 0);
    return newest ? newest->revision : 0;
}

static pskh_status create_entry(pskh_constellation **constellation, const catalog_entry *entries,
                                const char *name, uint32_t antennas, uint32_t points, uint32_t revision)
{
    const catalog_entry *newest = find_entry(entries, antennas, points, 0);
    if (!newest) {
        char sizes[MESSAGE_CAPACITY] = "";
        for (const catalog_entry *entry = entries; entry->points > 0; entry++)
            if (entry->revision == 1)
                text_append(sizes, sizeof sizes, "%s%ux%u", *sizes ? ", " : "", entry->antennas,
                            entry->points);
        return REFUSE(PSKH_ERROR_ARGUMENT, "antennas is %u and points is %u; %s has %s", antennas, points,
                      name, sizes);
    }
    TRY(check_integer("revision", revision, 0, newest->revision));
    const int16_t *directions = find_entry(entries, antennas, points, revision)->directions;

    /* The directions are integers. So their sums of squares are exact, and IEEE 754 fixes the root and the
     * quotients: every machine gets the same bits. */
    SCOPED point_array code = {0};
    TRY(point_array_create(&code, points, 2 * antennas));
    for (size_t i = 0; i < coordinate_count(&code); i++)
        code.coordinates[i] = directions[i];
    project_onto_sphere(&code);
    return pskh_constellation_create(constellation, antennas, points, code.coordinates, NULL);
}

pskh_status pskh_constellation_create_catalog(pskh_constellation **constellation, uint32_t antennas,
                                              uint32_t points, uint32_t revision)
{
    TRY(constellation_begin(constellation));
    return create_entry(constellation, PACKINGS, "the catalogue", antennas, points, revision);
}

pskh_status pskh_constellation_create_catalog_family(pskh_constellation **constellation, const char *family,
                                                     uint32_t antennas, uint32_t points, uint32_t revision)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(family);
    if (strcmp(family, "awgn") == 0)
        return create_entry(constellation, FOR_AWGN, "the family awgn", antennas, points, revision);
    if (strcmp(family, "rayleigh") == 0)
        return create_entry(constellation, FOR_RAYLEIGH, "the family rayleigh", antennas, points, revision);
    if (strcmp(family, "iterative") == 0)
        return create_entry(constellation, FOR_ITERATIONS, "the family iterative", antennas, points,
                            revision);
    return REFUSE(PSKH_ERROR_ARGUMENT, "family is \"%s\"; it must be awgn, rayleigh or iterative",
                  text_excerpt(family, strlen(family)).text);
}
