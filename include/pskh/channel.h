/**
 * @file
 * Channels. A flat one is y = H·x + w, for waveforms and for symbol-rate observations alike. Multipath is
 * y(t) = Σ H_l·x(t − τ_l) + w(t). It and the offsets act on waveforms, whose oversampling the channel must be
 * told with pskh_channel_set_samples_per_symbol().
 *
 * A matrix is `[rx][tx]` as pairs of real and imaginary part. A channel's matrices and noise depend only on
 * its seed and on the number of the frame. A new channel stands at the start of frame 0 and adds no noise.
 */
#ifndef PSKH_CHANNEL_H
#define PSKH_CHANNEL_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A MIMO channel with white Gaussian noise. */
typedef struct pskh_channel pskh_channel;

/** The tapped delay lines (TDL) of 3GPP TR 38.901. D and E have a line of sight. */
typedef enum pskh_tdl_profile {
    PSKH_TDL_A = 0, /**< 23 paths. */
    PSKH_TDL_B = 1, /**< 23 paths. */
    PSKH_TDL_C = 2, /**< 24 paths. */
    PSKH_TDL_D = 3, /**< 13 paths. */
    PSKH_TDL_E = 4, /**< 14 paths. */
} pskh_tdl_profile;

/** How a receiver's time and frequency differ from the transmitter's. All antennas share them. Set `size`. */
typedef struct pskh_offsets {
    size_t size;         /**< The size of this struct, set by the caller. */
    double delay;        /**< Of the whole burst, in symbol periods: 0 to 1e5. */
    double carrier;      /**< The carrier offset times the symbol period: −0.5 to 0.5. */
    double phase;        /**< At the burst's first output, in radians: −2π to 2π. */
    double clock_ppm;    /**< By how many parts per million the receiver samples too fast: −1e4 to 1e4. */
    double phase_noise;  /**< The deviation of the phase's random walk over one symbol: 0 to 1 radian. */
    double dc_real;      /**< Added to every sample: −1e9 to 1e9. */
    double dc_imaginary; /**< Likewise. */
    /** Unless it is 0, each frame draws uniformly: a delay from 0 up to the given one, a carrier offset and a
     * clock error of either sign up to the given ones, and any phase. */
    uint64_t random;
} pskh_offsets;

/**
 * Creates a channel that only adds noise: H is the identity.
 *
 * @param[out] channel   The new channel, or NULL on failure.
 * @param      antennas  1 to 64, at each end.
 * @param      seed      Selects the noise.
 */
PSKH_API pskh_status pskh_channel_create_awgn(pskh_channel **channel, uint32_t antennas, uint64_t seed);

/**
 * Creates a channel that draws a uniformly distributed unitary H for each frame.
 *
 * If H is not square, its columns (rx > tx) or its rows (rx < tx) are orthonormal.
 *
 * @param[out] channel  The new channel, or NULL on failure.
 * @param      tx       Transmit antennas, 1 to 64.
 * @param      rx       Receive antennas, 1 to 64.
 * @param      seed     Selects the matrices and the noise.
 */
PSKH_API pskh_status pskh_channel_create_unitary(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                 uint64_t seed);

/**
 * Creates Rayleigh block fading: for each frame, independent complex Gaussian entries of unit variance.
 *
 * @param[out] channel  The new channel, or NULL on failure.
 * @param      tx       Transmit antennas, 1 to 64.
 * @param      rx       Receive antennas, 1 to 64.
 * @param      seed     Selects the matrices and the noise.
 */
PSKH_API pskh_status pskh_channel_create_rayleigh(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                  uint64_t seed);

/**
 * Creates Rician block fading: H = √(K/(K+1))·L + √(1/(K+1))·W, where W is Rayleigh fading.
 *
 * @param[out] channel        The new channel, or NULL on failure.
 * @param      tx             Transmit antennas, 1 to 64.
 * @param      rx             Receive antennas, 1 to 64.
 * @param      k_factor       K, as a power ratio: 0 to 1e6.
 * @param      line_of_sight  L, which is scaled to entries of unit mean power; or NULL for all ones.
 * @param      seed           Selects the matrices and the noise.
 */
PSKH_API pskh_status pskh_channel_create_rician(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                double k_factor, const float *line_of_sight, uint64_t seed);

/**
 * Creates a channel with the caller's H.
 *
 * @param[out] channel  The new channel, or NULL on failure.
 * @param      tx       Transmit antennas, 1 to 64.
 * @param      rx       Receive antennas, 1 to 64.
 * @param      matrix   H, with parts of at most 1e9 in magnitude. It may be singular or zero.
 * @param      seed     Selects the noise.
 */
PSKH_API pskh_status pskh_channel_create_fixed(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                               const float *matrix, uint64_t seed);

/**
 * Creates a channel that plays the caller's matrices: frame f has matrix f mod @p count.
 *
 * @param[out] channel   The new channel, or NULL on failure.
 * @param      tx        Transmit antennas, 1 to 64.
 * @param      rx        Receive antennas, 1 to 64.
 * @param      matrices  `[count][rx][tx]`, with parts of at most 1e9 in magnitude. They are copied.
 * @param      count     1 or more.
 * @param      seed      Selects the noise.
 * @retval PSKH_ERROR_LIMIT  The matrices have more than 2^27 entries together.
 */
PSKH_API pskh_status pskh_channel_create_sequence(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                  const float *matrices, size_t count, uint64_t seed);

/**
 * Creates multipath with a power profile: each path is Rayleigh block fading of its own.
 *
 * @param[out] channel    The new channel, or NULL on failure.
 * @param      tx         Transmit antennas, 1 to 64.
 * @param      rx         Receive antennas, 1 to 64.
 * @param      delays     Of each path in symbol periods, whole or not: 0 to 256.
 * @param      powers_db  Of each path, −200 to 200. They are scaled to a sum of 1.
 * @param      paths      1 to 256.
 * @param      seed       Selects the matrices and the noise.
 * @retval PSKH_ERROR_LIMIT  The paths' matrices have more than 65536 entries together.
 */
PSKH_API pskh_status pskh_channel_create_multipath(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                   const double *delays, const double *powers_db,
                                                   uint32_t paths, uint64_t seed);

/**
 * Creates multipath with one of 3GPP's profiles.
 *
 * A line of sight is a matrix of ones. It has 0.7 of the largest Doppler shift.
 *
 * @param[out] channel       The new channel, or NULL on failure.
 * @param      tx            Transmit antennas, 1 to 64.
 * @param      rx            Receive antennas, 1 to 64.
 * @param      profile       The profile.
 * @param      delay_spread  The root mean square delay spread in symbol periods, 0 to 12.
 * @param      seed          Selects the matrices and the noise.
 * @retval PSKH_ERROR_LIMIT  The paths' matrices have more than 65536 entries together.
 */
PSKH_API pskh_status pskh_channel_create_tdl(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                             pskh_tdl_profile profile, double delay_spread, uint64_t seed);

/**
 * Creates multipath that plays the caller's paths: frame f has set f mod @p count.
 *
 * With pskh_channel_set_hold(), a frame goes through the steps of its set, and then stays at the last. Eb
 * counts the energy that the paths deliver from a signal whose spectrum is flat and as wide as the symbol
 * rate.
 *
 * @param[out] channel   The new channel, or NULL on failure.
 * @param      tx        Transmit antennas, 1 to 64.
 * @param      rx        Receive antennas, 1 to 64.
 * @param      matrices  `[count][steps][paths][rx][tx]`, with parts of at most 1e9. They are copied.
 * @param      delays    `[count][paths]` in symbol periods, 0 to 256.
 * @param      paths     1 to 256.
 * @param      steps     1 or more.
 * @param      count     1 or more.
 * @param      seed      Selects the noise.
 * @retval PSKH_ERROR_LIMIT  One step has more than 65536 entries, or all have more than 2^24.
 */
PSKH_API pskh_status pskh_channel_create_from_paths(pskh_channel **channel, uint32_t tx, uint32_t rx,
                                                    const float *matrices, const double *delays,
                                                    uint32_t paths, size_t steps, size_t count,
                                                    uint64_t seed);

/**
 * Copies a channel with its settings and its place in the frame.
 *
 * @param[out] copy      The new channel, or NULL on failure.
 * @param      original  The channel to copy.
 */
PSKH_API pskh_status pskh_channel_clone(pskh_channel **copy, const pskh_channel *original);

/**
 * Releases a channel.
 *
 * @param channel  The channel, or NULL.
 */
PSKH_API void pskh_channel_destroy(pskh_channel *channel);

/**
 * Sets the noise of later samples.
 *
 * @param channel  The channel.
 * @param n0       The variance per complex sample and antenna, at any oversampling: 0 to 1e30.
 */
PSKH_API pskh_status pskh_channel_set_n0(pskh_channel *channel, double n0);

/**
 * Correlates Rayleigh, Rician or multipath fading by the Kronecker model, and restarts the frame.
 *
 * The scattered part W becomes Rrx^½·W·Rtx^½, so that E[WᴴW] = rx·Rtx and E[WWᴴ] = tx·Rrx. Both matrices are
 * complex, Hermitian and positive semidefinite, with ones on the diagonal.
 *
 * @param channel         The channel.
 * @param tx_correlation  Rtx, `[tx][tx]`, or NULL for the identity.
 * @param rx_correlation  Rrx, `[rx][rx]`, or NULL for the identity.
 * @retval PSKH_ERROR_UNSUPPORTED  The channel is of another kind.
 */
PSKH_API pskh_status pskh_channel_set_correlation(pskh_channel *channel, const float *tx_correlation,
                                                  const float *rx_correlation);

/**
 * Lets Rayleigh, Rician or multipath fading change from symbol to symbol, and restarts the frame.
 *
 * The scattered part is a Gaussian process with the autocorrelation J0(2π·doppler·lag). Frames stay
 * independent of each other. Paths glide along straight lines that are a hundredth of a cycle long, which
 * keeps within −70 dB of that process.
 *
 * @param channel  The channel.
 * @param doppler  The largest Doppler shift times the symbol period: 0 (block fading, the default) to 0.5.
 * @retval PSKH_ERROR_UNSUPPORTED  The channel is of another kind, or holds its H for some symbols.
 */
PSKH_API pskh_status pskh_channel_set_doppler(pskh_channel *channel, double doppler);

/**
 * Lets H change in steps within a frame, and restarts the frame.
 *
 * A sequence moves on to its next matrix. Frame f still starts at matrix f mod count, and after the last
 * matrix comes the first. Rayleigh or Rician fading draws an independent H; the frame's first is that of
 * block fading. The caller's paths move on to their next step.
 *
 * @param channel  The channel.
 * @param symbols  How many symbols each matrix lasts, or 0 (the default) for the whole frame.
 * @retval PSKH_ERROR_UNSUPPORTED  The channel is of another kind, or has a Doppler shift.
 */
PSKH_API pskh_status pskh_channel_set_hold(pskh_channel *channel, uint32_t symbols);

/**
 * Tells the channel how long a symbol is, and restarts the frame.
 *
 * Multipath, offsets and an H that changes within a frame need that. H is constant during each symbol. A
 * simulation sets this by itself.
 *
 * @param channel             The channel.
 * @param samples_per_symbol  1 (the default) to 1024. For observations, their vectors per observation.
 */
PSKH_API pskh_status pskh_channel_set_samples_per_symbol(pskh_channel *channel, uint32_t samples_per_symbol);

/**
 * Adds offsets behind the fading and ahead of the noise, and restarts the frame.
 *
 * @param channel  The channel.
 * @param offsets  The offsets, or NULL (the default) for none.
 */
PSKH_API pskh_status pskh_channel_set_offsets(pskh_channel *channel, const pskh_offsets *offsets);

/**
 * Gives the offsets of the present frame, as they were drawn.
 *
 * @param      channel  The channel.
 * @param[out] offsets  All zero if the channel has none. Its `size` must be set.
 */
PSKH_API pskh_status pskh_channel_offsets(const pskh_channel *channel, pskh_offsets *offsets);

/**
 * Goes to the start of a frame, with that frame's H and noise.
 *
 * @param channel  The channel.
 * @param frame    Any number, in any order.
 */
PSKH_API pskh_status pskh_channel_set_frame(pskh_channel *channel, uint64_t frame);

/**
 * Goes back to the start of frame 0. The settings stay.
 *
 * @param channel  The channel.
 */
PSKH_API pskh_status pskh_channel_reset(pskh_channel *channel);

/**
 * Tells the number of transmit antennas.
 *
 * @param channel  The channel.
 * @return The number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_channel_tx(const pskh_channel *channel);

/**
 * Tells the number of receive antennas.
 *
 * @param channel  The channel.
 * @return The number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_channel_rx(const pskh_channel *channel);

/**
 * Gives the H that the next sample will meet.
 *
 * @param      channel   The channel.
 * @param[out] matrix    `[rx][tx]`.
 * @param      capacity  The room in @p matrix, in complex entries: rx·tx or more.
 * @retval PSKH_ERROR_UNSUPPORTED  The channel has multipath.
 */
PSKH_API pskh_status pskh_channel_matrix(const pskh_channel *channel, float *matrix, size_t capacity);

/**
 * Tells the number of paths.
 *
 * @param channel  The channel.
 * @return The number, which is 1 for a flat channel; 0 for NULL.
 */
PSKH_API uint32_t pskh_channel_path_count(const pskh_channel *channel);

/**
 * Gives the paths that the next sample will meet, without the offsets.
 *
 * @param      channel   The channel.
 * @param[out] matrices  `[paths][rx][tx]`.
 * @param[out] delays    `[paths]`, in symbol periods.
 * @param      capacity  The room in both, in paths: pskh_channel_path_count() or more.
 */
PSKH_API pskh_status pskh_channel_paths(const pskh_channel *channel, float *matrices, double *delays,
                                        size_t capacity);

/**
 * Sends the next samples of the frame through the channel. Chunking never changes the result.
 *
 * A flat channel without offsets gives one sample for each. Any other may hold some back, and makes a burst
 * longer, so end the burst with pskh_channel_flush().
 *
 * @param      channel   The channel.
 * @param      samples   `[count][tx]`. Observations of two vectors count as two samples each.
 * @param      count     The number of samples.
 * @param[out] received  `[count][rx]`. It must not overlap @p samples.
 * @param      capacity  The room in @p received, in samples; pskh_channel_output_size() is enough.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_NOT_FINITE  Some values were NaN or infinite, and counted as 0.
 */
PSKH_API pskh_status pskh_channel_process(pskh_channel *channel, const float *samples, size_t count,
                                          float *received, size_t capacity, size_t *written);

/**
 * Ends the burst and writes the rest of it, with its echoes.
 *
 * A further burst meets the same frame at a later time, with new noise. Its offsets start anew.
 *
 * @param      channel   The channel.
 * @param[out] received  `[samples][rx]`.
 * @param      capacity  The room in @p received, in samples; pskh_channel_output_size() for 0 is enough.
 * @param[out] written   The number of samples written.
 */
PSKH_API pskh_status pskh_channel_flush(pskh_channel *channel, float *received, size_t capacity,
                                        size_t *written);

/**
 * Tells how many samples the next call of process and then one of flush would write together.
 *
 * @param channel  The channel.
 * @param count    The number of samples to process.
 * @return The number of samples; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_channel_output_size(const pskh_channel *channel, size_t count);

/**
 * Converts Eb/N0 to N0. Eb counts received energy: E‖Hx‖² over the bits per symbol.
 *
 * @param      channel        Its fading gives the mean over H.
 * @param      constellation  Its points give the mean over x. It has the channel's transmit antennas.
 * @param      ebn0_db        −100 to 200.
 * @param[out] n0             The noise variance; 0 if the channel passes no energy.
 */
PSKH_API pskh_status pskh_channel_ebn0_to_n0(const pskh_channel *channel,
                                             const pskh_constellation *constellation, double ebn0_db,
                                             double *n0);

/**
 * Converts N0 to Eb/N0, as the inverse of pskh_channel_ebn0_to_n0().
 *
 * @param      channel        Its fading gives the mean over H.
 * @param      constellation  Its points give the mean over x. It has the channel's transmit antennas.
 * @param      n0             1e-60 to 1e30.
 * @param[out] ebn0_db        −∞ if the channel passes no energy.
 */
PSKH_API pskh_status pskh_channel_n0_to_ebn0(const pskh_channel *channel,
                                             const pskh_constellation *constellation, double n0,
                                             double *ebn0_db);

/**
 * Computes the singular values of a matrix.
 *
 * @param      matrix    `[rx][tx]`, finite.
 * @param      tx        Its columns, 1 to 64.
 * @param      rx        Its rows, 1 to 64.
 * @param[out] values    The min(tx, rx) singular values, the largest first.
 * @param      capacity  The room in @p values.
 */
PSKH_API pskh_status pskh_singular_values(const float *matrix, uint32_t tx, uint32_t rx, double *values,
                                          size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
