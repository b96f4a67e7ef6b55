/**
 * @file
 * Constellations: labeled sets of points with unit mean energy.
 *
 * A constellation has 1 to 64 antennas, in one layer or several. A layer has 2 to 65,536 points, a power of
 * two. A symbol is the index of a point in each layer, so every array of symbols is `[symbol][layer]`, and
 * its count and capacity are in symbols. A label has the log2(points) bits of each layer in turn, of which
 * the most significant is sent first.
 *
 * Only up to 65,536 points in all is there a table of them. Beyond that, what needs one returns
 * #PSKH_ERROR_LIMIT.
 *
 * A constellation never changes, so any number of threads can use it at once.
 */
#ifndef PSKH_CONSTELLATION_H
#define PSKH_CONSTELLATION_H

#include <pskh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most antennas at either end of a link. */
#define PSKH_MAX_ANTENNAS 64

/** The most points in a layer, and in a table. */
#define PSKH_MAX_POINTS 65536

/** Points and their labels. */
typedef struct pskh_constellation pskh_constellation;

/**
 * Creates a constellation from the caller's own points.
 *
 * They are scaled to unit mean energy. If every radius then lies within 1e-5 of 1, they are moved onto the
 * sphere. Points that need neither, such as those of another constellation, are kept bit for bit.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two. For other counts, see
 *                            pskh_constellation_create_pruned().
 * @param      coordinates    `[point][antenna]` as pairs of real and imaginary part. They must be finite, and
 *                            after scaling no two points may lie within 1e-7 of each other.
 * @param      labels         One for each point, with each of 0 to @p points − 1 once; or NULL to label each
 *                            point with its index.
 */
PSKH_API pskh_status pskh_constellation_create(pskh_constellation **constellation, uint32_t antennas,
                                               uint32_t points, const double *coordinates,
                                               const uint32_t *labels);

/**
 * Creates per-antenna phase shift keying (PA-PSK) with Gray labels.
 *
 * All antennas have the same power. The bits are spread evenly, and the first antennas take those that are
 * left over. An antenna without a bit sends a constant.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 */
PSKH_API pskh_status pskh_constellation_create_papsk(pskh_constellation **constellation, uint32_t antennas,
                                                     uint32_t points);

/**
 * Creates per-antenna QAM with Gray labels. With more than 2 bits on an antenna it lies off the sphere.
 *
 * The bits are spread as for PA-PSK, and an odd number gives a rectangular grid. An antenna without a bit is
 * silent, and all others have the same mean power.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 */
PSKH_API pskh_status pskh_constellation_create_qam(pskh_constellation **constellation, uint32_t antennas,
                                                   uint32_t points);

/**
 * Creates the centres of Leopardi's equal-area partitioning (EQPA) of the sphere, with optimised labels.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 */
PSKH_API pskh_status pskh_constellation_create_eqpa(pskh_constellation **constellation, uint32_t antennas,
                                                    uint32_t points);

/**
 * Designs points by spherical k-means clustering (kMC), with optimised labels.
 *
 * For a bound on the effort, progress and cancelling, see pskh_constellation_create_designed().
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 * @param      seed           Any number. On another machine it may give other points.
 */
PSKH_API pskh_status pskh_constellation_create_kmc(pskh_constellation **constellation, uint32_t antennas,
                                                   uint32_t points, uint64_t seed);

/**
 * Designs points by potential minimisation (PM), for the least Coulomb potential, with optimised labels.
 *
 * For a bound on the effort, progress and cancelling, see pskh_constellation_create_designed().
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 * @param      seed           Any number. On another machine it may give other points.
 */
PSKH_API pskh_status pskh_constellation_create_pm(pskh_constellation **constellation, uint32_t antennas,
                                                  uint32_t points, uint64_t seed);

/**
 * Searches for the points with the largest minimum distance, and optimises their labels. It takes seconds.
 *
 * For a bound on the effort, progress and cancelling, see pskh_constellation_create_designed().
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 * @param      seed           Any number. On another machine it may give other points.
 */
PSKH_API pskh_status pskh_constellation_create_packing(pskh_constellation **constellation, uint32_t antennas,
                                                       uint32_t points, uint64_t seed);

/**
 * Creates every pairing of a point of @p first with a point of @p second, side by side on their antennas.
 *
 * Each part has power in proportion to its antennas, so two constellations on the sphere give one on the
 * sphere. In symbols and labels, the bits of @p first are the more significant. Two single layers with up
 * to 65,536 points together become one layer. Otherwise the product has the layers of both.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      first          The constellation of the first antennas.
 * @param      second         That of the others. It may be the same.
 * @retval PSKH_ERROR_LIMIT  The product would have more than 64 antennas.
 */
PSKH_API pskh_status pskh_constellation_create_product(pskh_constellation **constellation,
                                                       const pskh_constellation *first,
                                                       const pskh_constellation *second);

/**
 * Creates so many copies of a constellation side by side, each with its own symbols.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      layer          Any constellation. If it has layers itself, each copy keeps them.
 * @param      count          1 to 64.
 * @retval PSKH_ERROR_LIMIT  It would have more than 64 antennas.
 */
PSKH_API pskh_status pskh_constellation_create_layered(pskh_constellation **constellation,
                                                       const pskh_constellation *layer, uint32_t count);

/**
 * Gives one more handle to the same points and labels. It may be equal to the first, and is destroyed apart.
 *
 * @param[out] copy      The new handle, or NULL on failure.
 * @param      original  The constellation to share.
 */
PSKH_API pskh_status pskh_constellation_clone(pskh_constellation **copy, const pskh_constellation *original);

/**
 * Releases a constellation.
 *
 * @param constellation  The constellation, or NULL.
 */
PSKH_API void pskh_constellation_destroy(pskh_constellation *constellation);

/**
 * Tells how many antennas a constellation has.
 *
 * @param constellation  The constellation.
 * @return 1 to 64; 0 for NULL.
 */
PSKH_API uint32_t pskh_constellation_antennas(const pskh_constellation *constellation);

/**
 * Tells how many layers a constellation has, and so how many numbers a symbol has.
 *
 * @param constellation  The constellation.
 * @return 1 to 64; 0 for NULL.
 */
PSKH_API uint32_t pskh_constellation_layers(const pskh_constellation *constellation);

/**
 * Gives one layer, with unit mean energy by itself.
 *
 * @param[out] layer          A new handle, or NULL on failure.
 * @param      constellation  The constellation.
 * @param      index          Below pskh_constellation_layers().
 */
PSKH_API pskh_status pskh_constellation_layer(pskh_constellation **layer,
                                              const pskh_constellation *constellation, uint32_t index);

/**
 * Tells how many points a constellation has.
 *
 * @param constellation  The constellation.
 * @return 2 to 65,536; 0 for more than that, and for NULL.
 */
PSKH_API uint32_t pskh_constellation_points(const pskh_constellation *constellation);

/**
 * Tells how many bits a symbol carries.
 *
 * @param constellation  The constellation.
 * @return 1 to 1024; 0 for NULL.
 */
PSKH_API uint32_t pskh_constellation_bits(const pskh_constellation *constellation);

/**
 * Tells whether every point has unit energy, as the T/2 and SI modulators need.
 *
 * @param constellation  The constellation.
 * @return 1 if so; 0 if not, and for NULL.
 */
PSKH_API int pskh_constellation_on_sphere(const pskh_constellation *constellation);

/**
 * Condenses the points and labels into a number that two ends of a link can compare.
 *
 * It is the same on every machine and in every release. It guards against mistakes, not against forgery.
 *
 * @param constellation  The constellation.
 * @return The fingerprint, by convention printed as 16 hexadecimal digits; 0 for NULL.
 */
PSKH_API uint64_t pskh_constellation_fingerprint(const pskh_constellation *constellation);

/**
 * Copies out the points.
 *
 * @param      constellation  The constellation.
 * @param[out] coordinates    `[point][antenna]` as pairs of real and imaginary part.
 * @param      capacity       The room in @p coordinates, in points of 2·antennas numbers.
 * @retval PSKH_ERROR_BUFFER  They do not fit.
 */
PSKH_API pskh_status pskh_constellation_coordinates(const pskh_constellation *constellation,
                                                    double *coordinates, size_t capacity);

/**
 * Copies out the labels.
 *
 * @param      constellation  The constellation.
 * @param[out] labels         One for each point.
 * @param      capacity       The room in @p labels.
 * @retval PSKH_ERROR_BUFFER  They do not fit.
 */
PSKH_API pskh_status pskh_constellation_labels(const pskh_constellation *constellation, uint32_t *labels,
                                               size_t capacity);

/**
 * Turns bits into the symbols that have them as labels.
 *
 * @param      constellation  The constellation.
 * @param      bits           One bit in each byte, 0 or 1.
 * @param      count          Their number, a multiple of pskh_constellation_bits().
 * @param[out] symbols        The symbols.
 * @param      capacity       The room in @p symbols: @p count / pskh_constellation_bits() or more.
 * @retval PSKH_ERROR_BUFFER  They do not fit.
 */
PSKH_API pskh_status pskh_constellation_bits_to_symbols(const pskh_constellation *constellation,
                                                        const uint8_t *bits, size_t count, uint32_t *symbols,
                                                        size_t capacity);

/**
 * Turns symbols into the bits of their labels.
 *
 * @param      constellation  The constellation.
 * @param      symbols        Each number below the points of its layer.
 * @param      count          Their number.
 * @param[out] bits           One bit in each byte.
 * @param      capacity       The room in @p bits: @p count · pskh_constellation_bits() or more.
 * @retval PSKH_ERROR_BUFFER  They do not fit.
 */
PSKH_API pskh_status pskh_constellation_symbols_to_bits(const pskh_constellation *constellation,
                                                        const uint32_t *symbols, size_t count, uint8_t *bits,
                                                        size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
