/**
 * @file
 * Designing points and labels with a bound on the effort, with progress reports, and with cancelling.
 *
 * Effort counts work, not time, so a design does not depend on the load of the machine. Designs run on the
 * calling thread. They are chaotic: two ends of a link share a file or a catalogue entry, never a seed.
 * Their memory grows in proportion to the number of points.
 */
#ifndef PSKH_DESIGN_H
#define PSKH_DESIGN_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The settings of a design. Wherever one is taken, NULL stands for the defaults. */
typedef struct pskh_designer pskh_designer;

/** A way to place points on the sphere. */
typedef enum pskh_design_method {
    PSKH_DESIGN_EQPA = 0,   /**< As pskh_constellation_create_eqpa(). */
    PSKH_DESIGN_KMC = 1,    /**< As pskh_constellation_create_kmc(). */
    PSKH_DESIGN_PM = 2,     /**< As pskh_constellation_create_pm(). */
    PSKH_DESIGN_PACKING = 3 /**< As pskh_constellation_create_packing(). */
} pskh_design_method;

/** What a refinement has brought. Set `size` before the call. */
typedef struct pskh_refinement {
    size_t size;         /**< The size of this struct, set by the caller. */
    double bound_before; /**< The union bound on the SER of the original. */
    double bound_after;  /**< That of the result, which is never larger. */
    double gain_db;      /**< How much more Eb/N0 the original needs to reach `bound_after`. */
} pskh_refinement;

/**
 * Creates a designer with seed 1, effort 1 and no callback.
 *
 * @param[out] designer  The new designer, or NULL on failure.
 */
PSKH_API pskh_status pskh_designer_create(pskh_designer **designer);

/**
 * Copies a designer with all its settings.
 *
 * @param[out] copy      The new designer, or NULL on failure.
 * @param      original  The designer to copy.
 */
PSKH_API pskh_status pskh_designer_clone(pskh_designer **copy, const pskh_designer *original);

/**
 * Releases a designer.
 *
 * @param designer  The designer, or NULL.
 */
PSKH_API void pskh_designer_destroy(pskh_designer *designer);

/**
 * Selects the random starts and moves.
 *
 * @param designer  The designer.
 * @param seed      Any number.
 */
PSKH_API pskh_status pskh_designer_set_seed(pskh_designer *designer, uint64_t seed);

/**
 * Bounds the work of a design. When it is used up, the design returns the best that it has found.
 *
 * @param designer  The designer.
 * @param effort    A multiple of the default work, 0.001 to 10,000. Time grows about in proportion.
 */
PSKH_API pskh_status pskh_designer_set_effort(pskh_designer *designer, double effort);

/**
 * Sets the callback that hears of a design as it starts and then many times a second, and can cancel it.
 *
 * @param designer  The designer.
 * @param progress  The callback, or NULL for none.
 * @param context   Passed to the callback.
 */
PSKH_API pskh_status pskh_designer_set_progress(pskh_designer *designer, pskh_progress progress,
                                                void *context);

/**
 * Designs points on the sphere, and optimises their labels for the Eb/N0 at which the SER on AWGN is about
 * 1e-4.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      method         How to place the points.
 * @param      antennas       1 to 64.
 * @param      points         2 to 65,536, a power of two.
 * @param      designer       The settings, or NULL.
 * @retval PSKH_ERROR_CANCELLED  The callback cancelled the design.
 */
PSKH_API pskh_status pskh_constellation_create_designed(pskh_constellation **constellation,
                                                        pskh_design_method method, uint32_t antennas,
                                                        uint32_t points, const pskh_designer *designer);

/**
 * Keeps the best points of a larger code, and optimises their labels.
 *
 * The most crowded point is dropped again and again. The others stay in their places and their order, and
 * are scaled as by pskh_constellation_create().
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      antennas       1 to 64.
 * @param      points         How many to keep: a power of two up to @p count and 65,536, or 0 for the
 *                            largest.
 * @param      coordinates    The code, `[point][antenna]` as pairs of real and imaginary part.
 * @param      count          The number of its points, 2 to 131,072.
 * @param      designer       The settings, or NULL.
 * @retval PSKH_ERROR_CANCELLED  The callback cancelled the design.
 */
PSKH_API pskh_status pskh_constellation_create_pruned(pskh_constellation **constellation, uint32_t antennas,
                                                      uint32_t points, const double *coordinates,
                                                      uint32_t count, const pskh_designer *designer);

/**
 * Moves the points along the sphere to lower the union bound on the SER. They keep their labels.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      original       A constellation on the sphere.
 * @param      ebn0_db        The Eb/N0 to design for, −10 to 60 dB.
 * @param      rayleigh_rx    0 for AWGN, or the receive antennas of a Rayleigh channel, 1 to 64.
 * @param      designer       The settings, or NULL.
 * @param[out] refinement     The gain in the bound, or NULL.
 * @retval PSKH_ERROR_UNSUPPORTED  The original lies off the sphere.
 * @retval PSKH_ERROR_CANCELLED    The callback cancelled the design.
 */
PSKH_API pskh_status pskh_constellation_create_refined(pskh_constellation **constellation,
                                                       const pskh_constellation *original, double ebn0_db,
                                                       uint32_t rayleigh_rx, const pskh_designer *designer,
                                                       pskh_refinement *refinement);

/**
 * Gives the same points with labels that lower pskh_constellation_bit_errors_per_symbol_error().
 *
 * If the search finds none that are better, the labels stay as they are.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      original       Any constellation.
 * @param      ebn0_db        The Eb/N0 to design for, −10 to 100 dB.
 * @param      designer       The settings, or NULL.
 * @retval PSKH_ERROR_CANCELLED  The callback cancelled the design.
 */
PSKH_API pskh_status pskh_constellation_create_relabeled(pskh_constellation **constellation,
                                                         const pskh_constellation *original, double ebn0_db,
                                                         const pskh_designer *designer);

/**
 * Designs points and labels for a link with a binary code.
 *
 * It raises the bit-wise rate, which without feedback is pskh_bicm_capacity(): the generalised mutual
 * information (GMI). The original is one of several starts. Points on the sphere stay on it, and others keep
 * their mean energy. If the search finds nothing better, the result is the original.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      original       A constellation of up to 4096 points.
 * @param      esn0_db        The received Es/N0 to design for, −10 to 60 dB.
 * @param      rayleigh_rx    0 for AWGN, or the receive antennas of a Rayleigh channel, 1 to 64.
 * @param      feedback       The share of the other bits that the decoder has told the demapper, 0 to 1. Take
 *                            0 for one demapping. For several, the LDPC code bears up to about 0.2, and a
 *                            weak code takes 1.
 * @param      keep_points    0 to move the points too, any other value to change only the labels.
 * @param      designer       The settings, or NULL.
 * @retval PSKH_ERROR_LIMIT      The original has more points.
 * @retval PSKH_ERROR_CANCELLED  The callback cancelled the design.
 */
PSKH_API pskh_status pskh_constellation_create_for_code(pskh_constellation **constellation,
                                                        const pskh_constellation *original, double esn0_db,
                                                        uint32_t rayleigh_rx, double feedback,
                                                        int keep_points, const pskh_designer *designer);

/**
 * Rates the labels: the mean Hamming distance of all pairs of points, each weighted by its error probability
 * on AWGN. Gray labels come close to 1, and random ones to half the bits.
 *
 * @param      constellation  The constellation.
 * @param      ebn0_db        −10 to 100 dB.
 * @param[out] bit_errors     The mean.
 */
PSKH_API pskh_status pskh_constellation_bit_errors_per_symbol_error(const pskh_constellation *constellation,
                                                                    double ebn0_db, double *bit_errors);

#ifdef __cplusplus
}
#endif

#endif
