/**
 * @file
 * A link: every setting of a transmitter and its receiver, and both ends at work.
 *
 *     bits → code → interleaver → mapper → pilots → modulator → peak reducer → load modulator → amplifier
 *     bits ← decoder ⇄ demapper ⇄ equaliser ← channel state ← front end or synchroniser ← samples
 *
 * Simulations and packets use these same ends, so through a channel of your own a link has the error rate of
 * its simulation. It works on one frame at a time. With a code, that is one block.
 *
 * A link copies the handles that it is given. The setters may come in any order, and one that fails changes
 * nothing. Both ends allocate for their first frame, and again only if its length or the channel's shape
 * changes.
 */
#ifndef PSKH_LINK_H
#define PSKH_LINK_H

#include <pskh/amplifier.h>
#include <pskh/code.h>
#include <pskh/detector.h>
#include <pskh/estimator.h>
#include <pskh/load_modulator.h>
#include <pskh/peak_reducer.h>
#include <pskh/supply.h>
#include <pskh/synchronizer.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A transmitter and its receiver. */
typedef struct pskh_link pskh_link;

/**
 * What a receiver is told of the channel. Set `size` and leave at zero what you do not need:
 * `{.size = sizeof state, .rx = 2, .matrices = H, .n0 = 0.1}`.
 *
 * It is the channel behind the amplifier. The link adds the gains and the distortion of its own stages.
 */
typedef struct pskh_channel_state {
    size_t size; /**< The size of this struct, set by the caller. */
    uint32_t rx; /**< The receive antennas, 1 to 64. */
    /** With delays, their number: 1 to 256. */
    uint32_t paths;
    /** `[steps][paths][rx][tx]` pairs. NULL lets an estimator or a synchroniser find the channel. */
    const float *matrices;
    /** `[paths]` in symbol periods, −256 to 256; or NULL for a flat channel, which has one path. */
    const double *delays;
    /** 0 or 1 for a channel that holds through the frame. Otherwise they must cover its symbols. */
    size_t steps;
    /**
     * Step s holds for what arrives from the time of symbol s·hold on, and the last for all that remains.
     * 0 stands for 1.
     */
    uint64_t hold;
    /** The noise variance per complex sample and antenna, up to 1e30. An estimator takes 0 for unknown. */
    double n0;
    /** The energy of the distortion that stages of your own add, over that of the signal: an EVM, 0 to 1. */
    double distortion;
} pskh_channel_state;

/**
 * Creates a link of a modulator and its default detector, with no other stage.
 *
 * @param[out] link       The new link, or NULL on failure.
 * @param      modulator  The modulator, with the points and their labels.
 */
PSKH_API pskh_status pskh_link_create(pskh_link **link, const pskh_modulator *modulator);

/**
 * Copies a link. Each thread needs its own.
 *
 * @param[out] copy      The new link, or NULL on failure.
 * @param      original  The link to copy.
 */
PSKH_API pskh_status pskh_link_clone(pskh_link **copy, const pskh_link *original);

/**
 * Releases a link.
 *
 * @param link  The link, or NULL.
 */
PSKH_API void pskh_link_destroy(pskh_link *link);

/**
 * Puts a code around the link.
 *
 * A frame is then one block. Its word is padded with zeros to whole symbols, interleaved, and mapped by the
 * modulator's labels. The demapper knows the padding. It counts as noise the distortion of the transmitter's
 * stages, and the error of an estimator.
 *
 * @param link  The link.
 * @param code  The code, or NULL for none.
 */
PSKH_API pskh_status pskh_link_set_code(pskh_link *link, const pskh_code *code);

/**
 * Sets how many code words a frame has.
 *
 * The frame's block is then the bits of each word in turn, and it is valid if all words are. A word that has
 * been decoded is cancelled when the others are demapped again, and its extrinsic LLRs are certain.
 *
 * @param link   The link.
 * @param words  1, the default, to 64. It has no effect without a code.
 * @retval PSKH_ERROR_LIMIT  The words would have more than 2^20 bits.
 */
PSKH_API pskh_status pskh_link_set_words(pskh_link *link, uint32_t words);

/**
 * Sets the order in which a word's bits are sent.
 *
 * @param link         The link.
 * @param interleaver  #PSKH_INTERLEAVER_RANDOM by default. It plays no part without a code.
 */
PSKH_API pskh_status pskh_link_set_interleaver(pskh_link *link, pskh_interleaver interleaver);

/**
 * Sets how often a block is demapped and decoded at most.
 *
 * From the second time on, the demapper and the equaliser have the decoder's extrinsic LLRs as priors.
 *
 * @param link              The link.
 * @param demap_iterations  1 to 100, or 0 (the default) for once on a flat channel and 3 times on multipath.
 */
PSKH_API pskh_status pskh_link_set_demap_iterations(pskh_link *link, uint32_t demap_iterations);

/**
 * Lets the demapper give max-log LLRs in place of exact ones.
 *
 * @param link     The link.
 * @param max_log  0 (the default) for exact LLRs, any other value for max-log ones.
 */
PSKH_API pskh_status pskh_link_set_max_log(pskh_link *link, int max_log);

/**
 * Sets the detector, which with a code decides how the demapper searches.
 *
 * @param link      The link.
 * @param detector  One that was made for the link's modulator or an equal one, or NULL for the default.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator.
 */
PSKH_API pskh_status pskh_link_set_detector(pskh_link *link, const pskh_detector *detector);

/**
 * Puts a peak reducer behind the modulator.
 *
 * The receiver allows for its gain and its distortion. A reducer with the default EVM gets the one for the
 * link's code; pskh_peak_reducer_create_for_code_rate() makes its like.
 *
 * @param link     The link.
 * @param reducer  One that was made for the link's modulator, or NULL for none.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or from samples.
 */
PSKH_API pskh_status pskh_link_set_peak_reducer(pskh_link *link, const pskh_peak_reducer *reducer);

/**
 * Puts a load modulator behind the modulator and the peak reducer.
 *
 * The link's copy is tuned for the waveform that reaches it. The receiver allows for its gains, and for the
 * error that it leaves in the band. Eb counts all of its output.
 *
 * @param link   The link.
 * @param stage  One that was made for the link's modulator, or NULL for none.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or from samples.
 */
PSKH_API pskh_status pskh_link_set_load_modulator(pskh_link *link, const pskh_load_modulator *stage);

/**
 * Says how the transmitter draws power, for pskh_link_supply_db(). It changes no sample.
 *
 * @param link    The link.
 * @param supply  The supply, or NULL for none.
 * @retval PSKH_ERROR_UNSUPPORTED  The link's amplifier has another arrangement.
 */
PSKH_API pskh_status pskh_link_set_supply(pskh_link *link, const pskh_supply *supply);

/**
 * Puts an amplifier at the transmitter's end.
 *
 * The receiver allows for its gains and its distortion, which are measured anew behind the other stages. A
 * measured amplifier must bear the waveform at once, so set a peak reducer that it needs ahead of it.
 *
 * @param link       The link.
 * @param amplifier  One that was made for the link's modulator, or NULL for none.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or from samples.
 */
PSKH_API pskh_status pskh_link_set_amplifier(pskh_link *link, const pskh_amplifier *amplifier);

/**
 * Sends a burst of pilots ahead of each frame, from which the receiver estimates the channel.
 *
 * Behind the pilots of an estimator for multipath, the transmitter is silent for its longest delay.
 *
 * @param link       The link.
 * @param estimator  One that was made for the link's modulator, or NULL for none.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or the link has a synchroniser.
 */
PSKH_API pskh_status pskh_link_set_estimator(pskh_link *link, const pskh_estimator *estimator);

/**
 * Gives each frame a preamble and pilots. The receiver then needs neither time, offsets, channel nor N0.
 *
 * @param link          The link.
 * @param synchronizer  One that was made for the link's modulator, or NULL for none. Its settings count, but
 *                      for its antennas and its payload, which the link decides.
 * @retval PSKH_ERROR_UNSUPPORTED  It was made for another modulator, or the link has an estimator.
 */
PSKH_API pskh_status pskh_link_set_synchronizer(pskh_link *link, const pskh_synchronizer *synchronizer);

/**
 * Sets the length of a frame.
 *
 * Without a length or a code, a frame is as long as what the caller passes. But a simulation, a synchroniser
 * and an estimator for multipath take 100 symbols.
 *
 * @param link     The link.
 * @param symbols  1 to 1e9, and up to 100000 for a frame that is equalised or synchronised.
 * @retval PSKH_ERROR_UNSUPPORTED  The link has a code, whose words have another length.
 */
PSKH_API pskh_status pskh_link_set_frame_length(pskh_link *link, uint32_t symbols);

/**
 * Tells the symbols of a frame, without pilots and preamble.
 *
 * @param link  The link.
 * @return Their number; 0 if the length is open, and for NULL.
 */
PSKH_API uint32_t pskh_link_frame_length(const pskh_link *link);

/**
 * Tells the bits that a frame carries: with a code, its information bits.
 *
 * @param link  The link.
 * @return Their number; 0 if the length is open, and for NULL.
 */
PSKH_API uint64_t pskh_link_bits(const pskh_link *link);

/**
 * Tells the bits of a code word, and so the number of extrinsic LLRs.
 *
 * @param link  The link.
 * @return Their number; 0 without a code, and for NULL.
 */
PSKH_API uint32_t pskh_link_code_bits(const pskh_link *link);

/**
 * Tells the transmit antennas.
 *
 * @param link  The link.
 * @return Their number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_link_antennas(const pskh_link *link);

/**
 * Tells the samples of a symbol period.
 *
 * @param link  The link.
 * @return Their number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_link_samples_per_symbol(const pskh_link *link);

/**
 * Tells the bits of a symbol's label.
 *
 * @param link  The link.
 * @return Their number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_link_bits_per_symbol(const pskh_link *link);

/**
 * Tells Eb at the transmitter: the energy behind the amplifier for each information bit, without the pilots'.
 *
 * A channel with E‖H·x‖² = g·‖x‖² needs N0 = g·Eb / 10^(ebn0_db/10). Rayleigh fading has g = rx.
 *
 * @param link  The link.
 * @return The energy, or 0 for NULL.
 */
PSKH_API double pskh_link_bit_energy(const pskh_link *link);

/**
 * Tells the samples that pskh_link_transmit() writes.
 *
 * @param link   The link.
 * @param count  The bits of the frame. They matter only if its length is open.
 * @return The number of samples; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_link_output_size(const pskh_link *link, size_t count);

/**
 * Sends one frame.
 *
 * @param      link      The link.
 * @param      bits      Each 0 or 1.
 * @param      count     pskh_link_bits(), or for an open length those of one symbol or more.
 * @param[out] samples   The waveform with its ramps, as `[sample][tx]` pairs.
 * @param      capacity  In samples; see pskh_link_output_size().
 * @param[out] written   The number of samples.
 */
PSKH_API pskh_status pskh_link_transmit(pskh_link *link, const uint8_t *bits, size_t count, float *samples,
                                        size_t capacity, size_t *written);

/**
 * Receives one frame.
 *
 * The samples start where a path of delay 0 brings the transmitter's first. Those behind the frame and its
 * echoes are ignored. If the frame's length is open, their number tells it, and paths with a delay are
 * refused. A synchroniser takes the first burst that it finds anywhere in them.
 *
 * @param      link       The link.
 * @param      samples    The waveform, as `[sample][rx]` pairs; finite, and at most 1e15.
 * @param      count      The number of samples.
 * @param      state      The channel. Matrices take the place of an estimate; a synchroniser reads only `rx`.
 * @param[out] bits       The frame's bits, or zeros if a synchroniser found none.
 * @param      capacity   In bits: pskh_link_bits(). For an open length, those of @p count symbols will do.
 * @param[out] written    The number of bits.
 * @param[out] extrinsic  The decoder's last extrinsic LLRs, `[pskh_link_code_bits()]`; or NULL.
 * @param[out] valid      1 if the decoder found a codeword, or without a code if the frame was found; else 0.
 *                        Or NULL.
 * @retval PSKH_ERROR_LIMIT  There are paths, and more than 16 transmit antennas or 100000 symbols.
 */
PSKH_API pskh_status pskh_link_receive(pskh_link *link, const float *samples, size_t count,
                                       const pskh_channel_state *state, uint8_t *bits, size_t capacity,
                                       size_t *written, float *extrinsic, uint8_t *valid);

/**
 * Gives the points of one frame, for a waveform of your own such as OFDM.
 *
 * All that belongs to the link's waveform plays no part: the pulse, the stages behind it, pilots and
 * preamble.
 *
 * @param      link      The link.
 * @param      bits      As for pskh_link_transmit().
 * @param      count     Their number.
 * @param[out] vectors   `[symbol][tx]` pairs, of unit mean energy.
 * @param      capacity  In vectors: pskh_link_frame_length(), or for an open length those of the bits.
 * @param[out] written   The number of vectors.
 */
PSKH_API pskh_status pskh_link_map(pskh_link *link, const uint8_t *bits, size_t count, float *vectors,
                                   size_t capacity, size_t *written);

/**
 * Receives one frame from y = H·x + w for each of its vectors, with the same loop of demapper and decoder.
 *
 * @param      link          The link.
 * @param      observations  `[symbol][rx]` pairs; finite, and at most 1e15.
 * @param      count         pskh_link_frame_length(), or for an open length 1 or more.
 * @param      state         A flat channel with its matrices.
 * @param[out] bits          The frame's bits.
 * @param      capacity      In bits.
 * @param[out] written       The number of bits.
 * @param[out] extrinsic     As for pskh_link_receive(); or NULL.
 * @param[out] valid         Likewise, or NULL.
 */
PSKH_API pskh_status pskh_link_demap(pskh_link *link, const float *observations, size_t count,
                                     const pskh_channel_state *state, uint8_t *bits, size_t capacity,
                                     size_t *written, float *extrinsic, uint8_t *valid);

#ifdef __cplusplus
}
#endif

#endif
