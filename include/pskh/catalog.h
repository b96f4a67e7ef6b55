/**
 * @file
 * The built-in catalogue: labeled codes of large minimum distance, bit for bit the same on every machine.
 *
 * It covers 2 to 4 antennas and 16 to 512 points. A released entry never changes; a better one is added as
 * the next revision.
 */
#ifndef PSKH_CATALOG_H
#define PSKH_CATALOG_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Creates a constellation from the catalogue.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       2 to 4.
 * @param      points         16 to 512, a power of two.
 * @param      revision       1 to pskh_catalog_revisions(), or 0 for the newest. Two ends that may run
 *                            different releases should name one.
 */
PSKH_API pskh_status pskh_constellation_create_catalog(pskh_constellation **constellation, uint32_t antennas,
                                                       uint32_t points, uint32_t revision);

/**
 * Creates a constellation from one of the catalogue's families for coded links. Each has a few sizes.
 *
 * The designs for fading assume as many receive as transmit antennas.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      family         "awgn" or "rayleigh", which have a high bit-wise rate there; or "iterative", for
 *                            the LDPC code with #PSKH_INTERLEAVER_NR and several demappings on Rayleigh
 *                            fading.
 * @param      antennas       With @p points, a size of the family. The message of a refusal lists them.
 * @param      points         A power of two.
 * @param      revision       1 or more, or 0 for the newest.
 */
PSKH_API pskh_status pskh_constellation_create_catalog_family(pskh_constellation **constellation,
                                                              const char *family, uint32_t antennas,
                                                              uint32_t points, uint32_t revision);

/**
 * Tells how many revisions the catalogue has of one size.
 *
 * @param antennas  Any number.
 * @param points    Any number.
 * @return The number of the newest revision; 0 if the catalogue lacks that size.
 */
PSKH_API uint32_t pskh_catalog_revisions(uint32_t antennas, uint32_t points);

#ifdef __cplusplus
}
#endif

#endif
