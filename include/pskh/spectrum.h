/**
 * @file
 * The power spectrum of any stream of samples, and the bandwidths and leakage that follow from it.
 *
 * It is Welch's estimate, summed over the antennas: Hann windows that overlap by half. Frequencies are in
 * units of the symbol rate 1/T. A reading can be taken at any time after the first segment.
 */
#ifndef PSKH_SPECTRUM_H
#define PSKH_SPECTRUM_H

#include <pskh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Measures the power spectrum of a stream, in memory that does not grow. */
typedef struct pskh_spectrum pskh_spectrum;

/**
 * Creates a spectrum.
 *
 * @param[out] spectrum            The new spectrum, or NULL on failure.
 * @param      antennas            1 to 64.
 * @param      samples_per_symbol  The sample rate in units of 1/T, 1 to 4096. It need not be whole.
 * @param      bins                The length of a segment: a power of two from 16 to 1,048,576, or 0 for the
 *                                 first that gives at least 256 bins in 1/T.
 * @retval PSKH_ERROR_LIMIT  bins·antennas is above 2^23.
 */
PSKH_API pskh_status pskh_spectrum_create(pskh_spectrum **spectrum, uint32_t antennas,
                                          double samples_per_symbol, uint32_t bins);

/**
 * Copies a spectrum, with its settings and the state of its stream.
 *
 * @param[out] copy      The new spectrum, or NULL on failure.
 * @param      original  The spectrum to copy.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_spectrum_clone(pskh_spectrum **copy, const pskh_spectrum *original);

/**
 * Forgets all samples.
 *
 * @param spectrum  The spectrum.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_spectrum_reset(pskh_spectrum *spectrum);

/**
 * Frees a spectrum.
 *
 * @param spectrum  The spectrum, or NULL.
 */
PSKH_API void pskh_spectrum_destroy(pskh_spectrum *spectrum);

/**
 * Adds samples to the measurement. How a stream is cut into calls does not change the result.
 *
 * @param spectrum  The spectrum.
 * @param samples   As `[sample][antenna]` pairs.
 * @param count     The number of samples.
 * @retval PSKH_ERROR_NOT_FINITE  NaN or infinite values counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_spectrum_process(pskh_spectrum *spectrum, const float *samples, size_t count);

/**
 * Gives the number of antennas.
 *
 * @param spectrum  The spectrum.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_spectrum_antennas(const pskh_spectrum *spectrum);

/**
 * Gives the length of a segment.
 *
 * @param spectrum  The spectrum.
 * @return The number of frequency bins; 0 for NULL.
 */
PSKH_API uint32_t pskh_spectrum_bins(const pskh_spectrum *spectrum);

/**
 * Gives the power spectral density. Its integral over frequency is the mean sum power per sample.
 *
 * @param      spectrum  The spectrum.
 * @param[out] density   One value per bin; bin i lies at (i/bins − ½)·samples_per_symbol.
 * @param      capacity  The number of values that fit there.
 * @retval PSKH_ERROR_STATE  No whole segment with any power has been seen yet.
 */
PSKH_API pskh_status pskh_spectrum_density(const pskh_spectrum *spectrum, double *density, size_t capacity);

/**
 * Gives the two-sided bandwidth B_x that holds a share x of the power, and leaves as much below as above.
 *
 * @param      spectrum   The spectrum.
 * @param      share      x, such as 0.99: above 0 and below 1.
 * @param[out] bandwidth  In units of 1/T.
 * @retval PSKH_ERROR_STATE  No whole segment with any power has been seen yet.
 */
PSKH_API pskh_status pskh_spectrum_bandwidth(const pskh_spectrum *spectrum, double share, double *bandwidth);

/**
 * Gives the spectral efficiency bits / B_x.
 *
 * @param      spectrum    The spectrum.
 * @param      bits        Bits per symbol, 0 to 1024. It need not be whole.
 * @param      share       As for pskh_spectrum_bandwidth().
 * @param[out] efficiency  In bit/s/Hz.
 * @retval PSKH_ERROR_STATE  No whole segment with any power has been seen yet.
 */
PSKH_API pskh_status pskh_spectrum_efficiency(const pskh_spectrum *spectrum, double bits, double share,
                                              double *efficiency);

/**
 * Gives the adjacent-channel leakage: the power in the worse of the two neighbouring channels, relative to
 * that in the channel around frequency 0. The channels are rectangular.
 *
 * @param      spectrum    The spectrum.
 * @param      width       Of each channel, in units of 1/T; above 0.
 * @param      spacing     From centre to centre; at least @p width. The neighbours must fit into the sample
 *                         rate: 2·spacing + width ≤ samples_per_symbol.
 * @param[out] leakage_db  In dB; more negative is cleaner.
 * @retval PSKH_ERROR_STATE  No whole segment with any power has been seen yet.
 */
PSKH_API pskh_status pskh_spectrum_leakage_db(const pskh_spectrum *spectrum, double width, double spacing,
                                              double *leakage_db);

#ifdef __cplusplus
}
#endif

#endif
