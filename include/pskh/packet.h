/**
 * @file
 * A small modem: a sender turns bytes into bursts, and a receiver turns an endless stream into packets.
 *
 * A message is cut into packets, and each goes on the air as one burst. A burst has a preamble, a header and
 * a payload. The last two each have a low-density parity-check (LDPC) code and a cyclic redundancy check
 * (CRC). The two ends need to agree only on the constellation, the modulator and the symbol rate.
 *
 * The receiver judges each burst by its own samples, so it needs no stretch of noise to learn from. It
 * subtracts steady tones, weighs down what else stands out from the burst's spectrum, and whitens the
 * antennas' noise. Noise that covers much of the band, and is less than 4 dB above its median level, counts
 * as white. A payload that repeats itself sounds like tones, and is spared unless there is a real tone in the
 * band too. The search tries I and Q both ways, but cannot tell a swap for points that are all real.
 *
 * A receiver keeps room for the longest possible burst, but touches only what its bursts need.
 */
#ifndef PSKH_PACKET_H
#define PSKH_PACKET_H

#include <pskh/link.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Turns messages into bursts. */
typedef struct pskh_sender pskh_sender;

/** Finds bursts in a stream of samples, and decodes their packets. */
typedef struct pskh_receiver pskh_receiver;

/** What became of a burst. */
typedef enum pskh_outcome {
    PSKH_OUTCOME_NONE = 0,       /**< No burst was found. */
    PSKH_OUTCOME_GOOD = 1,       /**< The packet passed both checks. */
    PSKH_OUTCOME_DAMAGED = 2,    /**< The header passed its check, and the payload did not. */
    PSKH_OUTCOME_UNREADABLE = 3, /**< There was a preamble, but no header that passed its check. */
    PSKH_OUTCOME_FOREIGN = 4     /**< The header names another constellation, modulator or format. */
} pskh_outcome;

/**
 * A burst that was found, and its packet. Set `size` before the call. What is unknown is 0 or NULL. The
 * arrays last until the receiver's next call.
 *
 * Interference that was removed does not count as noise. If the antennas' noise differs, `snr_db` is the mean
 * of their own ratios, and `n0` the variance that gives it. Silent antennas do not count. The paths include
 * the radio's gains, and the filter that weighed down a wide band of noise.
 */
typedef struct pskh_packet {
    size_t size;          /**< The size of this struct, set by the caller. */
    pskh_outcome outcome; /**< Only a good packet has `bytes`, `offset`, `total` and `message`. */
    uint32_t sequence;    /**< The packet's number in its message, from 0. */
    uint32_t total;       /**< The packets of the message, or 0 if the sender did not know them yet. */
    uint32_t message;     /**< The number of the message. */
    uint64_t offset;      /**< The bytes of the message ahead of this packet's. */
    const uint8_t *bytes; /**< `[count]` */
    size_t count;         /**< The number of bytes, 0 to 1024. */
    double code_rate;     /**< That of the payload. */
    double start;         /**< The sample of the stream at which the burst began. */
    double duration;  /**< The samples of the burst, or of its preamble and header if that is all it knows. */
    double carrier;   /**< The mean carrier offset times the symbol period. */
    double clock_ppm; /**< By how many parts per million the receiver samples too fast. */
    double snr_db;    /**< The energy of a symbol at one receive antenna over `n0`, in the preamble. */
    double n0;        /**< The variance of noise and distortion within the signal's band. */
    const float *matrices; /**< `[paths][rx][tx]` pairs: the channel. */
    const double *delays;  /**< `[paths]`, in symbol periods from the strongest path. */
    size_t paths;          /**< 1 to 32. */
    int swapped_iq;        /**< 1 if I and Q were swapped. The other fields hold with them swapped back. */
} pskh_packet;

/**
 * Creates a sender with a link's modulator, peak reducer and amplifier, and otherwise as the next function.
 *
 * @param[out] sender              The new sender, or NULL on failure.
 * @param      link                The link. It may be destroyed afterwards.
 * @param      samples_per_symbol  As for pskh_sender_create().
 * @retval PSKH_ERROR_UNSUPPORTED  It sets what the burst format fixes: a code, an interleaver, an estimator,
 *                                 a synchroniser or a frame length.
 */
PSKH_API pskh_status pskh_sender_create_from_link(pskh_sender **sender, const pskh_link *link,
                                                  double samples_per_symbol);

/**
 * Creates a sender, for packets of 1024 bytes at the code rate 2/3.
 *
 * A symbol has unit mean energy at any sample rate. A receiver joins the packets that have one message's
 * number, so the first message gets a random one, unless pskh_sender_set_message() gives it another.
 *
 * @param[out] sender              The new sender, or NULL on failure.
 * @param      modulator           The transmitter, with 2 samples for a symbol or more. It may be destroyed
 *                                 afterwards.
 * @param      reducer             A peak reducer that was made for @p modulator, or NULL. It too is copied.
 *                                 Its default EVM follows the code rate.
 * @param      samples_per_symbol  The sample rate over the symbol rate: any number from the signal's
 *                                 bandwidth to 1024, or 0 for the modulator's.
 * @retval PSKH_ERROR_LIMIT        The modulator has more than 16 antennas.
 * @retval PSKH_ERROR_UNSUPPORTED  It is T/2 or SI with two points, or its points have a large mean.
 */
PSKH_API pskh_status pskh_sender_create(pskh_sender **sender, const pskh_modulator *modulator,
                                        const pskh_peak_reducer *reducer, double samples_per_symbol);

/**
 * Copies a sender, with its settings and the state of its message. Between two messages, the copy draws a
 * number of its own, unless the caller has set one.
 *
 * @param[out] copy      The new sender, or NULL on failure.
 * @param      original  The sender to copy.
 */
PSKH_API pskh_status pskh_sender_clone(pskh_sender **copy, const pskh_sender *original);

/**
 * Drops the message in progress. The next one has a new random number, and a length that is unknown.
 *
 * @param sender  The sender.
 */
PSKH_API pskh_status pskh_sender_reset(pskh_sender *sender);

/**
 * Releases a sender.
 *
 * @param sender  The sender, or NULL.
 */
PSKH_API void pskh_sender_destroy(pskh_sender *sender);

/**
 * Sets the code rate of the bursts that follow, also within a message. The header tells it to the receiver.
 *
 * A peak reducer with the default EVM is made anew, which takes some tenths of a second.
 *
 * @param sender     The sender.
 * @param code_rate  1/3 to 0.95. It is rounded to a multiple of 1/240.
 */
PSKH_API pskh_status pskh_sender_set_code_rate(pskh_sender *sender, double code_rate);

/**
 * Sets the bytes of each packet but a message's last. The channel must hold still for the length of a burst.
 *
 * @param sender       The sender.
 * @param packet_size  1 to 1024.
 * @retval PSKH_ERROR_STATE  A message is in progress.
 */
PSKH_API pskh_status pskh_sender_set_packet_size(pskh_sender *sender, uint32_t packet_size);

/**
 * Announces the next message. With its length, every packet tells the receiver how many there are.
 *
 * @param sender   The sender.
 * @param message  Any number that tells it from other messages.
 * @param length   Its bytes, up to 2^41; or 0 if that is unknown.
 * @retval PSKH_ERROR_STATE  A message is in progress.
 */
PSKH_API pskh_status pskh_sender_set_message(pskh_sender *sender, uint32_t message, uint64_t length);

/**
 * Derives a message's number from its content, so that the same message always gives the same samples.
 *
 * @param start  The packet size; or for a further piece of the message, the result for those before it.
 * @param bytes  The message, or its next piece.
 * @param count  The number of bytes.
 * @return The number for pskh_sender_set_message().
 */
PSKH_API uint32_t pskh_message_number(uint32_t start, const uint8_t *bytes, size_t count);

/**
 * Takes the next bytes of a message, and writes the burst of each packet that further bytes follow.
 *
 * How a message is cut into calls does not change the result. It allocates nothing.
 *
 * @param      sender    The sender.
 * @param      bytes     The message's next.
 * @param      count     The number of bytes.
 * @param[out] samples   Whole bursts back to back, as `[sample][antenna]` pairs.
 * @param      capacity  The number of samples that fit there.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 * @retval PSKH_ERROR_LIMIT   The message would exceed its announced length, or 2^32 − 1 packets.
 */
PSKH_API pskh_status pskh_sender_process(pskh_sender *sender, const uint8_t *bytes, size_t count,
                                         float *samples, size_t capacity, size_t *written);

/**
 * Ends the message, and writes the burst of its last packet. An empty message has one too.
 *
 * The next message has the next number, and a length that is unknown.
 *
 * @param      sender    The sender.
 * @param[out] samples   The burst, as `[sample][antenna]` pairs.
 * @param      capacity  The number of samples that fit there.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 * @retval PSKH_ERROR_STATE   The message is shorter than was announced.
 */
PSKH_API pskh_status pskh_sender_flush(pskh_sender *sender, float *samples, size_t capacity, size_t *written);

/**
 * Tells how many samples a call of process and then one of flush would write together, from the present
 * state. That capacity is enough for either.
 *
 * @param sender  The sender.
 * @param count   The number of bytes to process.
 * @return The number of samples; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_sender_output_size(const pskh_sender *sender, size_t count);

/**
 * Creates a receiver with a link's modulator, detector and demapper, and otherwise as the next function.
 *
 * By default it demaps a block up to 3 times, on any channel.
 *
 * @param[out] receiver            The new receiver, or NULL on failure.
 * @param      link                One that pskh_sender_create_from_link() takes.
 * @param      rx                  As for pskh_receiver_create().
 * @param      samples_per_symbol  Likewise.
 * @param      max_delay           Likewise.
 */
PSKH_API pskh_status pskh_receiver_create_from_link(pskh_receiver **receiver, const pskh_link *link,
                                                    uint32_t rx, double samples_per_symbol, double max_delay);

/**
 * Creates a receiver. It looks within ±0.05 of the symbol rate and ±100 ppm.
 *
 * @param[out] receiver            The new receiver, or NULL on failure.
 * @param      modulator           One like the sender's, but for its samples per symbol and its span. It may
 *                                 be destroyed afterwards.
 * @param      rx                  Receive antennas, 1 to 64.
 * @param      samples_per_symbol  The sample rate over the symbol rate: any number from the signal's
 *                                 bandwidth to 1024, or 0 for the modulator's.
 * @param      max_delay           The longest time between two paths in symbol periods, 0 to 24. Allow for
 *                                 the radios' filters too; see #PSKH_DEFAULT_MAX_DELAY.
 * @retval PSKH_ERROR_LIMIT        The modulator has more than 16 antennas, or a part needs more than 1 GiB.
 * @retval PSKH_ERROR_UNSUPPORTED  A sender would refuse the modulator too.
 */
PSKH_API pskh_status pskh_receiver_create(pskh_receiver **receiver, const pskh_modulator *modulator,
                                          uint32_t rx, double samples_per_symbol, double max_delay);

/**
 * Copies a receiver, with its settings, its counts and the state of its stream.
 *
 * @param[out] copy      The new receiver, or NULL on failure.
 * @param      original  The receiver to copy.
 */
PSKH_API pskh_status pskh_receiver_clone(pskh_receiver **copy, const pskh_receiver *original);

/**
 * Drops the stream in progress, and sets the counts to 0. The next sample is number 0.
 *
 * @param receiver  The receiver.
 */
PSKH_API pskh_status pskh_receiver_reset(pskh_receiver *receiver);

/**
 * Releases a receiver.
 *
 * @param receiver  The receiver, or NULL.
 */
PSKH_API void pskh_receiver_destroy(pskh_receiver *receiver);

/**
 * Sets the largest offsets of either sign that it looks for. The time of the search grows with the first.
 *
 * @param receiver       The receiver.
 * @param max_carrier    The carrier offset times the symbol period, 0 to 0.2.
 * @param max_clock_ppm  0 to 1000.
 */
PSKH_API pskh_status pskh_receiver_set_range(pskh_receiver *receiver, double max_carrier,
                                             double max_clock_ppm);

/**
 * Tells where the signal lies in the samples of a radio that is tuned off-centre, and starts a new stream.
 *
 * A packet's `carrier` counts from there. Only the counts are kept. The offset keeps its sign if I and Q are
 * swapped.
 *
 * @param receiver  The receiver.
 * @param offset    The sender's centre frequency less the radio's, times the symbol period. The signal's band
 *                  must lie within that of the samples.
 */
PSKH_API pskh_status pskh_receiver_set_frequency_offset(pskh_receiver *receiver, double offset);

/**
 * Takes samples until it is done with a burst, or until it has taken all.
 *
 * It gives a packet by the last sample of its burst, so a stream may pause there.
 *
 * After a burst, call it again with the samples that are left, even if there are none. How the stream is cut
 * into calls does not change the result, but for the last digits of the estimates behind a rate change. It
 * allocates nothing.
 *
 * @param      receiver  The receiver.
 * @param      samples   The stream's next, as `[sample][rx]` pairs at any level.
 * @param      count     The number of samples.
 * @param[out] consumed  How many it took.
 * @param[out] packet    The packet; its `outcome` is #PSKH_OUTCOME_NONE if there is no burst.
 * @retval PSKH_ERROR_STATE       The stream is being flushed.
 * @retval PSKH_ERROR_NOT_FINITE  Values that were NaN or above 1e15 counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_receiver_process(pskh_receiver *receiver, const float *samples, size_t count,
                                           size_t *consumed, pskh_packet *packet);

/**
 * Ends the stream, and gives the next of the packets that remain.
 *
 * Call it until it finds no burst. It is then ready for another stream, and keeps its counts.
 *
 * @param      receiver  The receiver.
 * @param[out] packet    The packet; its `outcome` is #PSKH_OUTCOME_NONE if there is no burst.
 */
PSKH_API pskh_status pskh_receiver_flush(pskh_receiver *receiver, pskh_packet *packet);

/**
 * Counts the bursts with one outcome since the receiver was created or reset.
 *
 * @param receiver  The receiver.
 * @param outcome   The outcome.
 * @return The number; 0 for NULL, and for what is no outcome of a burst.
 */
PSKH_API uint64_t pskh_receiver_count(const pskh_receiver *receiver, pskh_outcome outcome);

/**
 * Tells in one line why no packet has been good, as far as the bursts show it.
 *
 * @param receiver  The receiver.
 * @return A text that lasts until the receiver's next call. It is empty after a good packet, and for NULL.
 */
PSKH_API const char *pskh_receiver_hint(const pskh_receiver *receiver);

#ifdef __cplusplus
}
#endif

#endif
