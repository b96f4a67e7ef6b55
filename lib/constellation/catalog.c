/* The built-in codes. catalog/generate.c writes their files. */
#include <pskh/catalog.h>

#include "constellation/constellation.h"
#include "core/memory.h"
#include "core/text.h"

#include <string.h>

typedef struct catalog_entry {
    uint32_t antennas, points, revision;
    const int16_t *directions; /* [label][2·antennas] */
} catalog_entry;

/* Each list ends with an empty entry. */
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

static const catalog_entry *find_entry(const catalog_entry *entries, uint32_t antennas, uint32_t points,
                                       uint32_t revision)
{
    for (const catalog_entry *entry = entries; entry->points > 0; entry++)
        if (entry->antennas == antennas && entry->points == points && entry->revision == revision)
            return entry;
    return NULL;
}

static uint32_t count_revisions(const catalog_entry *entries, uint32_t antennas, uint32_t points)
{
    uint32_t revisions = 0;
    while (find_entry(entries, antennas, points, revisions + 1))
        revisions++;
    return revisions;
}

uint32_t pskh_catalog_revisions(uint32_t antennas, uint32_t points)
{
    return count_revisions(PACKINGS, antennas, points);
}

/* Scales the integer directions to unit length. The sums of squares are exact, and IEEE 754 fixes the root
 * and the quotients: every machine gets the same bits. */
static pskh_status unpack(pskh_constellation **constellation, const catalog_entry *entry)
{
    point_array code;
    TRY(point_array_create(&code, entry->points, 2 * entry->antennas));
    for (size_t i = 0; i < coordinate_count(&code); i++)
        code.coordinates[i] = entry->directions[i];
    project_onto_sphere(&code);
    const pskh_status status =
        pskh_constellation_create(constellation, entry->antennas, entry->points, code.coordinates, NULL);
    deallocate(code.coordinates);
    return status;
}

pskh_status pskh_constellation_create_catalog(pskh_constellation **constellation, uint32_t antennas,
                                              uint32_t points, uint32_t revision)
{
    TRY(constellation_begin(constellation));
    const uint32_t newest = pskh_catalog_revisions(antennas, points);
    if (newest == 0)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "antennas is %u and points is %u; the catalogue has 2 to 4 antennas and powers of two "
                      "from 16 to 512 points",
                      antennas, points);
    TRY(check_integer("revision", revision, 0, newest));
    return unpack(constellation, find_entry(PACKINGS, antennas, points, revision > 0 ? revision : newest));
}

static const catalog_entry *find_family(const char *family)
{
    if (strcmp(family, "awgn") == 0)
        return FOR_AWGN;
    if (strcmp(family, "rayleigh") == 0)
        return FOR_RAYLEIGH;
    return strcmp(family, "iterative") == 0 ? FOR_ITERATIONS : NULL;
}

pskh_status pskh_constellation_create_catalog_family(pskh_constellation **constellation, const char *family,
                                                     uint32_t antennas, uint32_t points, uint32_t revision)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(family);
    const catalog_entry *entries = find_family(family);
    if (!entries)
        return REFUSE(PSKH_ERROR_ARGUMENT, "family is \"%s\"; it must be awgn, rayleigh or iterative",
                      text_excerpt(family, strlen(family)).text);
    const uint32_t newest = count_revisions(entries, antennas, points);
    if (newest == 0) {
        char sizes[MESSAGE_CAPACITY] = "";
        for (const catalog_entry *entry = entries; entry->points > 0; entry++)
            if (entry->revision == 1)
                text_append(sizes, sizeof sizes, "%s%ux%u", *sizes ? ", " : "", entry->antennas,
                            entry->points);
        return REFUSE(PSKH_ERROR_ARGUMENT, "antennas is %u and points is %u; the family %s has %s", antennas,
                      points, family, sizes);
    }
    TRY(check_integer("revision", revision, 0, newest));
    return unpack(constellation, find_entry(entries, antennas, points, revision > 0 ? revision : newest));
}
