/**
 * @file
 * Monte-Carlo simulation of a whole link.
 *
 * A frame is one burst of random symbols over one frame of the channel. Its symbols, fading and noise depend
 * only on the seed and on its number. So counts are the same on any number of threads, ranges of frames can
 * run apart, and two detectors meet the same noise.
 *
 * A channel with multipath brings an equaliser into the receiver, and one with offsets a synchroniser too.
 *
 * On a sequence of matrices, one pass is as many frames as there are matrices. A run stops only after whole
 * passes, unless its largest number of frames forbids that; pskh_error_rates then says so.
 */
#ifndef PSKH_SIMULATION_H
#define PSKH_SIMULATION_H

#include <pskh/channel.h>
#include <pskh/error_rates.h>
#include <pskh/link.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A link, a channel, and the settings of their simulation. */
typedef struct pskh_simulation pskh_simulation;

/** The Eb/N0 at which a link has a given SER or BLER. Set `size` before the call. */
typedef struct pskh_operating_point {
    size_t size;         /**< The size of this struct, set by the caller. */
    double ser;          /**< The target, or 0 if that is a BLER. */
    double ebn0_db;      /**< The Eb/N0 that reaches it. */
    double ebn0_low_db;  /**< The lower end of its 95 % interval. */
    double ebn0_high_db; /**< The upper end. */
    double bler;         /**< The target, or 0 if that is an SER. */
    double snr_db;       /**< The SNR at @ref ebn0_db. Its interval is as wide. */
} pskh_operating_point;

/** Frames for an executor to run. */
typedef struct pskh_job {
    double ebn0_db;          /**< The arguments of pskh_simulation_run_frames(). */
    uint64_t first;          /**< Likewise. */
    uint64_t count;          /**< Likewise. */
    pskh_error_rates *rates; /**< Where its result must go. */
} pskh_job;

/**
 * Has jobs run, on a cluster for instance, and waits for all. It is called on the thread that began the run.
 *
 * @param context  The pointer that was given with the callback.
 * @param jobs     Each is for a simulation with the same settings, but without the executor.
 * @param count    Their number, 1 or more.
 * @return 0 if all have their rates. Any other value ends the run with #PSKH_ERROR_CANCELLED.
 */
typedef int (*pskh_executor)(void *context, const pskh_job *jobs, size_t count);

/**
 * Creates a simulation of a link. It keeps copies of both handles, and ignores the channel's place and its
 * N0.
 *
 * What the link leaves open is settled for the channel. A frame has 100 symbols, and offsets imply a
 * synchroniser. On multipath an estimator for a flat channel gives way to one for the channel's delays.
 *
 * @param[out] simulation  The new simulation, or NULL on failure.
 * @param      link        The link.
 * @param      channel     A channel with the link's transmit antennas.
 * @retval PSKH_ERROR_UNSUPPORTED  The two do not fit together; the setters below say when.
 * @retval PSKH_ERROR_LIMIT        As for pskh_simulation_create().
 */
PSKH_API pskh_status pskh_simulation_create_from_link(pskh_simulation **simulation, const pskh_link *link,
                                                      const pskh_channel *channel);

/**
 * Gives the simulation's link, with all that was settled for its channel.
 *
 * @param[out] link        The new link, or NULL on failure.
 * @param      simulation  The simulation.
 */
PSKH_API pskh_status pskh_simulation_link(pskh_link **link, const pskh_simulation *simulation);

/**
 * Creates a simulation of the link of a modulator and a detector. The setters of stages add to that link.
 *
 * @param[out] simulation  The new simulation, or NULL on failure.
 * @param      modulator   The transmitter.
 * @param      channel     A channel with the modulator's transmit antennas.
 * @param      detector    A detector that was made for this modulator, or for an equal one.
 * @retval PSKH_ERROR_UNSUPPORTED  The three do not fit together.
 * @retval PSKH_ERROR_LIMIT        The channel has multipath or offsets, and more than 16 transmit antennas;
 *                                 or its offsets and delays lie beyond what a synchroniser can look for.
 */
PSKH_API pskh_status pskh_simulation_create(pskh_simulation **simulation, const pskh_modulator *modulator,
                                            const pskh_channel *channel, const pskh_detector *detector);

/**
 * Copies a simulation with all its settings.
 *
 * @param[out] copy      The new simulation, or NULL on failure.
 * @param      original  The simulation to copy.
 */
PSKH_API pskh_status pskh_simulation_clone(pskh_simulation **copy, const pskh_simulation *original);

/**
 * Releases a simulation.
 *
 * @param simulation  The simulation, or NULL.
 */
PSKH_API void pskh_simulation_destroy(pskh_simulation *simulation);

/**
 * Selects the symbols, the fading and the noise.
 *
 * @param simulation  The simulation.
 * @param seed        Any number. The default is the channel's seed.
 */
PSKH_API pskh_status pskh_simulation_set_seed(pskh_simulation *simulation, uint64_t seed);

/**
 * Sets the number of threads. They end with each call.
 *
 * @param simulation  The simulation.
 * @param threads     1 to 1024, or 0 (the default) for one for each CPU of the affinity mask.
 */
PSKH_API pskh_status pskh_simulation_set_threads(pskh_simulation *simulation, uint32_t threads);

/**
 * Sets the length of a frame. Memory does not depend on it, unless the link has an equaliser.
 *
 * @param simulation  The simulation.
 * @param symbols     1 to 1e9. The default is 100.
 * @retval PSKH_ERROR_UNSUPPORTED  The simulation has a code, whose words have another length.
 * @retval PSKH_ERROR_LIMIT        The link has an equaliser, and the frame more than 100000 symbols.
 */
PSKH_API pskh_status pskh_simulation_set_frame_length(pskh_simulation *simulation, uint32_t symbols);

/**
 * Sets the precision at which a run stops.
 *
 * @param simulation  The simulation.
 * @param precision   Half the width of the SER's interval, over the SER: up to 1, and 0.1 by default. With 0,
 *                    a run has exactly the frames of pskh_simulation_set_max_frames(). With a code, it is
 *                    that of the BLER.
 */
PSKH_API pskh_status pskh_simulation_set_precision(pskh_simulation *simulation, double precision);

/**
 * Sets the number of frames at which a run stops, whatever its precision.
 *
 * @param simulation  The simulation.
 * @param frames      1 to 1e15, or 0 (the default) for as many as hold 1e8 symbols, but at least 64, and
 *                    rounded up to whole passes.
 */
PSKH_API pskh_status pskh_simulation_set_max_frames(pskh_simulation *simulation, uint64_t frames);

/**
 * Asks for the full waveform at every Eb/N0, in place of the much faster symbol-rate model.
 *
 * The model leaves out what a Doppler shift does within a pulse, and the interference from a pulse that is
 * cut short. So a run takes the waveform by itself wherever that adds 1 % to the noise, or takes 1 % of the
 * signal. If that depends on the Eb/N0, the description gives the border as `waveform_above_db`.
 *
 * @param simulation  The simulation.
 * @param waveform    0 (the default) for the model where it holds, any other value for the waveform.
 */
PSKH_API pskh_status pskh_simulation_set_waveform(pskh_simulation *simulation, int waveform);

/**
 * Puts an amplifier behind the modulator. The simulation then runs on the waveform.
 *
 * Eb counts the energy behind the amplifier, and a receiver that knows H knows the amplifier's gains too.
 *
 * @param simulation  The simulation.
 * @param amplifier   An amplifier that was made for the simulation's modulator, or NULL for none. It is
 *                    copied.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator.
 */
PSKH_API pskh_status pskh_simulation_set_amplifier(pskh_simulation *simulation,
                                                   const pskh_amplifier *amplifier);

/**
 * Puts a peak reducer between the modulator and the amplifier.
 *
 * The transmitter then makes the waveform. Unless the channel has a Doppler shift or the full waveform was
 * asked for, it also applies the receive filter, and H and the noise act at the symbol rate; that is faster,
 * and has the same statistics.
 *
 * Eb counts the energy behind the reducer. A receiver that knows H knows the reducer's gain too, and an MMSE
 * estimator counts its EVM as noise. An amplifier's gains are measured anew behind it. A reducer with the
 * default EVM gets the one for the simulation's code; pskh_peak_reducer_create_for_code_rate() makes its
 * like.
 *
 * @param simulation  The simulation.
 * @param reducer     A reducer that was made for the simulation's modulator, or NULL for none. It is copied.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or from samples.
 */
PSKH_API pskh_status pskh_simulation_set_peak_reducer(pskh_simulation *simulation,
                                                      const pskh_peak_reducer *reducer);

/**
 * Sends pilots just ahead of each frame, and gives the detector the estimate in place of the true H.
 *
 * Eb does not count the pilots' energy. The data meet the same fading and noise as without pilots. A channel
 * that holds its H or its paths for some symbols gets such pilots for each.
 *
 * On multipath the pilots give the paths and N0. An estimator for a flat channel is then replaced by one for
 * multipath, with as many pilots and the channel's longest delay. The reverse holds on a flat channel with
 * hold.
 *
 * @param simulation  The simulation.
 * @param estimator   An estimator that was made for the simulation's modulator, or NULL for none. It is
 *                    copied.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, the link has a synchroniser, or it has a
 *                                 variance and the channel has multipath.
 */
PSKH_API pskh_status pskh_simulation_set_estimator(pskh_simulation *simulation,
                                                   const pskh_estimator *estimator);

/**
 * Gives each frame a preamble and pilots, and tells the receiver neither time, offsets, channel nor N0.
 *
 * Eb does not count their energy. A burst that is missed counts with all its symbols and half its bits as
 * errors. A channel with offsets has a synchroniser without this call: one with a longest delay of 4 and the
 * other defaults, or with the channel's own delays and ranges where those are wider.
 *
 * @param simulation    The simulation.
 * @param synchronizer  One that was made for the simulation's modulator, or NULL for the default. Its
 *                      settings are copied, but for its antennas and its payload, which the link decides.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, the link has an estimator, or a flat
 *                                 channel holds its H for only a part of a burst.
 */
PSKH_API pskh_status pskh_simulation_set_synchronizer(pskh_simulation *simulation,
                                                      const pskh_synchronizer *synchronizer);

/**
 * Puts a code around the link.
 *
 * A frame is then one block. Its word is padded with zeros to whole symbols, interleaved, and mapped by the
 * modulator's labels. Eb is the energy for each information bit, and runs stop on the BLER. The demapper
 * knows the padding. It counts as noise the distortion of a peak reducer and of an amplifier, and the error
 * of an estimator.
 *
 * @param simulation        The simulation.
 * @param code              The code, or NULL for none. It is copied.
 * @param interleaver       It is ignored without a code.
 * @param demap_iterations  How often a block is demapped and decoded at most; see
 *                          pskh_link_set_demap_iterations(). It is ignored without a code.
 */
PSKH_API pskh_status pskh_simulation_set_code(pskh_simulation *simulation, const pskh_code *code,
                                              pskh_interleaver interleaver, uint32_t demap_iterations);

/**
 * Draws bad channels more often, and weights each frame so that the rates stay unbiased.
 *
 * @param simulation  The simulation.
 * @param enabled     0 (the default) for plain sampling, any other value for importance sampling.
 * @retval PSKH_ERROR_UNSUPPORTED  The channel is not Rayleigh or Rician block fading.
 */
PSKH_API pskh_status pskh_simulation_set_importance_sampling(pskh_simulation *simulation, int enabled);

/**
 * Names a file in which pskh_simulation_run() keeps its counts, and from which it goes on after a break.
 *
 * The file is replaced atomically about once a second, and when a run ends or is cancelled. It holds up to
 * 4096 values of Eb/N0, and processes that share it take turns. This call does not touch it.
 *
 * If the link's results have changed since the file was written, its counts are outdated and stay as they
 * are. Runs then start afresh, in a file of the same name with ".corrected" added. The same holds for that
 * file.
 *
 * @param simulation  The simulation.
 * @param path        The file, which need not exist yet; or NULL (the default) for none.
 */
PSKH_API pskh_status pskh_simulation_set_checkpoint(pskh_simulation *simulation, const char *path);

/**
 * Sets the callback that hears of a run as it starts and then about 20 times a second, and can cancel it.
 *
 * @param simulation  The simulation.
 * @param progress    The callback, or NULL (the default) for none. It must not use the simulation.
 * @param context     Passed to the callback.
 */
PSKH_API pskh_status pskh_simulation_set_progress(pskh_simulation *simulation, pskh_progress progress,
                                                  void *context);

/**
 * Hands the frames of all runs to an executor, in place of the library's threads. The counts stay the same.
 *
 * A job is about 0.2 s of work, and a round of them grows until it takes a second or more. Between rounds,
 * the progress callback hears of the run, and the checkpoint is saved. On a sequence of matrices, the short
 * runs of pskh_simulation_required_ebn0() stay with the library's threads.
 *
 * @param simulation  The simulation.
 * @param executor    The callback, or NULL (the default) for none. It must not use the simulation.
 * @param context     Passed to the callback.
 * @param workers     Up to 1024 jobs that it is known to run side by side, or 0. Even a few frames are then
 *                    shared among so many.
 */
PSKH_API pskh_status pskh_simulation_set_executor(pskh_simulation *simulation, pskh_executor executor,
                                                  void *context, uint32_t workers);

/**
 * Words what a user should know although nothing has failed.
 *
 * @param simulation  The simulation.
 * @param rates       What pskh_simulation_resume() gave, for a warning if that is outdated. Or NULL, for one
 *                    if runs must end within a pass through a sequence of matrices.
 * @return A line that lasts until the thread's next such call. It is empty if all is well, and for NULL.
 */
PSKH_API const char *pskh_simulation_warning(const pskh_simulation *simulation,
                                             const pskh_error_rates *rates);

/**
 * Records how results come about: the library's version, the kernel set, the seed, the constellation's
 * fingerprint and every setting that decides the counts.
 *
 * @param simulation  The simulation.
 * @return Lines of a key, a space and a value, valid until the next setter; empty for NULL.
 */
PSKH_API const char *pskh_simulation_description(const pskh_simulation *simulation);

/**
 * Tells the SNR at an Eb/N0: a symbol's mean energy at one receive antenna over N0.
 *
 * It is Eb/N0 times a symbol's information bits, over the receive antennas.
 *
 * @param simulation  The simulation.
 * @param ebn0_db     Any number.
 * @return The SNR in dB, to 12 decimals; 0 for NULL.
 */
PSKH_API double pskh_simulation_snr_db(const pskh_simulation *simulation, double ebn0_db);

/**
 * Tells the Eb/N0 at which a run has this SNR. For up to 12 decimals, pskh_simulation_snr_db() undoes it
 * exactly.
 *
 * @param simulation  The simulation.
 * @param snr_db      Any number.
 * @return Eb/N0 in dB; 0 for NULL.
 */
PSKH_API double pskh_simulation_ebn0_db(const pskh_simulation *simulation, double snr_db);

/**
 * Runs frames 0, 1, 2, … until the precision or the largest number of frames is reached.
 *
 * The precision counts only from 64 frames on, and once 50 frames have had errors.
 *
 * @param      simulation  The simulation.
 * @param      ebn0_db     −100 to 200.
 * @param[out] rates       The result. Its `size` must be set.
 * @retval PSKH_ERROR_CANCELLED  The progress callback cancelled the run. The checkpoint keeps its counts.
 * @retval PSKH_ERROR_FORMAT     The checkpoint is damaged or from other settings. It is left as it is.
 * @retval PSKH_ERROR_IO         The checkpoint cannot be read or written. The last one saved stays whole.
 */
PSKH_API pskh_status pskh_simulation_run(pskh_simulation *simulation, double ebn0_db,
                                         pskh_error_rates *rates);

/**
 * Does what pskh_simulation_run() does at each of several Eb/N0. An executor gets jobs of all at once.
 *
 * @param      simulation  The simulation.
 * @param      ebn0_db     `[count]`, each −100 to 200.
 * @param      count       Their number.
 * @param[out] rates       `[count]`. The `size` of the first must be set.
 */
PSKH_API pskh_status pskh_simulation_sweep(pskh_simulation *simulation, const double *ebn0_db, size_t count,
                                           pskh_error_rates *rates);

/**
 * Runs exactly the given frames, without the stopping rule and without the checkpoint.
 *
 * @param      simulation  The simulation.
 * @param      ebn0_db     −100 to 200.
 * @param      first       The number of the first frame, up to 1e18.
 * @param      count       0 to 1e15 frames, with at most 1e18 symbols.
 * @param[out] rates       The result. Its `size` must be set.
 * @retval PSKH_ERROR_CANCELLED  The progress callback cancelled the run.
 */
PSKH_API pskh_status pskh_simulation_run_frames(pskh_simulation *simulation, double ebn0_db, uint64_t first,
                                                uint64_t count, pskh_error_rates *rates);

/**
 * Starts a run whose frames the caller has run elsewhere, on a cluster for instance.
 *
 * Go on with pskh_simulation_next_frames(), pskh_simulation_run_frames(), pskh_error_rates_merge() and
 * pskh_simulation_save(). The counts end as those of pskh_simulation_run().
 *
 * Outdated counts come back marked as `outdated`, until newer ones are saved. They cannot be added to, so
 * start from pskh_simulation_run_frames() with a count of 0 instead.
 *
 * @param      simulation  The simulation.
 * @param      ebn0_db     −100 to 200.
 * @param[out] rates       What the checkpoint holds for this Eb/N0, or else no frames. Its `size` must be
 *                         set.
 * @retval PSKH_ERROR_FORMAT  The checkpoint is damaged or from other settings. It is left as it is.
 * @retval PSKH_ERROR_IO      The checkpoint cannot be read.
 */
PSKH_API pskh_status pskh_simulation_resume(const pskh_simulation *simulation, double ebn0_db,
                                            pskh_error_rates *rates);

/**
 * Applies the stopping rule: tells how many frames to add, from number `rates->frames` on, before asking
 * again.
 *
 * A caller may add fewer, but never more. The steps grow to about a tenth of the frames so far.
 *
 * @param      simulation  The simulation.
 * @param      rates       The counts of frames 0 to `rates->frames` − 1.
 * @param[out] count       The number of frames, or 0 if the run is over.
 * @param[out] fraction    The estimated share of the run that is done, 0 to 1; or NULL.
 * @retval PSKH_ERROR_UNSUPPORTED  The rates are from other settings, or lack some of those frames.
 */
PSKH_API pskh_status pskh_simulation_next_frames(const pskh_simulation *simulation,
                                                 const pskh_error_rates *rates, uint64_t *count,
                                                 double *fraction);

/**
 * Writes a run's counts to the checkpoint, beside those of other Eb/N0. Without a checkpoint it does nothing.
 *
 * @param simulation  The simulation.
 * @param rates       The counts of frames 0 to `rates->frames` − 1.
 * @retval PSKH_ERROR_UNSUPPORTED  The rates are from other settings, or lack some of those frames.
 * @retval PSKH_ERROR_FORMAT       The checkpoint is damaged or from other settings. It is left as it is.
 * @retval PSKH_ERROR_IO           The checkpoint cannot be read or written. The last one saved stays whole.
 */
PSKH_API pskh_status pskh_simulation_save(const pskh_simulation *simulation, const pskh_error_rates *rates);

/**
 * Finds the Eb/N0 at which the link has a target SER.
 *
 * Short runs bracket the target. Two full runs, 0.5 dB apart, then give the answer by interpolation; only
 * full runs use the checkpoint. The interval ends at 100 dB if the runs leave open whether the target is
 * reached at all, as near an error floor or on a part of a sequence.
 *
 * @param      simulation  The simulation.
 * @param      ser         The target, 1e-15 to 0.5.
 * @param[out] point       The result. Its `size` must be set.
 * @retval PSKH_ERROR_NUMERICAL  The SER's whole interval lies above the target at 100 dB, as with an error
 *                               floor, or the SER is below the target at −20 dB.
 * @retval PSKH_ERROR_LIMIT      The largest number of frames is too small to see errors at the target, or to
 *                               tell the target from an error floor.
 * @retval PSKH_ERROR_UNSUPPORTED  The simulation has a code.
 */
PSKH_API pskh_status pskh_simulation_required_ebn0(pskh_simulation *simulation, double ser,
                                                   pskh_operating_point *point);

/**
 * Finds the Eb/N0 at which a coded link has a target BLER.
 *
 * It works and fails as pskh_simulation_required_ebn0() does, but its two full runs are 1/16 dB apart.
 *
 * @param      simulation  The simulation.
 * @param      bler        The target, 1e-15 to 0.5.
 * @param[out] point       The result. Its `size` must be set.
 * @retval PSKH_ERROR_UNSUPPORTED  The simulation has no code.
 */
PSKH_API pskh_status pskh_simulation_required_ebn0_for_bler(pskh_simulation *simulation, double bler,
                                                            pskh_operating_point *point);

/**
 * Gives the peak measure Eb,max/N0: the Eb/N0 that counts the peak sum power in place of the mean.
 *
 * @param      ebn0_db       −100 to 200, as from pskh_simulation_required_ebn0().
 * @param      paspr_db      The waveform's PASPR, 0 to 100; with an amplifier for each antenna, the highest
 *                           PAPR. Measure it between the samples too: see pskh_meter_set_oversampling().
 * @param[out] peak_ebn0_db  Eb,max/N0 in dB.
 */
PSKH_API pskh_status pskh_peak_ebn0(double ebn0_db, double paspr_db, double *peak_ebn0_db);

#ifdef __cplusplus
}
#endif

#endif
