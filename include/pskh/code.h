/**
 * @file
 * Channel codes: the LDPC code of 5G, or the caller's own encoder and decoder.
 *
 * A block of K information bits becomes a word of N code bits. A bit takes one byte, and is 0 or 1. An LLR is
 * ln P(bit = 0) / P(bit = 1). Blocks are independent of each other, so a code has no stream.
 */
#ifndef PSKH_CODE_H
#define PSKH_CODE_H

#include <pskh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A block code, with its encoder and its decoder. */
typedef struct pskh_code pskh_code;

/** How a link spreads a word over its symbols, and over the positions of their labels. */
typedef enum pskh_interleaver {
    /** A fixed random permutation. It suits any code and any labels. */
    PSKH_INTERLEAVER_RANDOM = 0,
    /**
     * That of TS 38.212, section 5.4.2.2. With R bits in a label, position j carries the jth of R equal parts
     * of the word. The order of a label's bits then matters, for better or worse.
     */
    PSKH_INTERLEAVER_NR = 1,
    /** The bits go in their own order, as for a code with an interleaver of its own. */
    PSKH_INTERLEAVER_NONE = 2,
    /**
     * For QAM. A word's first bits take the first bit of each axis, which is the most reliable, and so on.
     * Several words take the antennas in turn, and are decoded in that order.
     */
    PSKH_INTERLEAVER_RANKED = 3
} pskh_interleaver;

/**
 * The caller's encoder, for one block.
 *
 * @param      context  The pointer that was given with the callback.
 * @param      bits     The K information bits.
 * @param[out] word     The N code bits.
 * @return 0, or a negative number to end the call with #PSKH_ERROR_CANCELLED.
 */
typedef int (*pskh_encode_callback)(void *context, const uint8_t *bits, uint8_t *word);

/**
 * The caller's decoder, for one block.
 *
 * @param      context    The pointer that was given with the callback.
 * @param      llrs       One for each of the N code bits. None is NaN.
 * @param[out] bits       The K information bits.
 * @param[out] extrinsic  NULL, or N zeros. A decoder with soft output replaces them as pskh_code_decode()
 *                        says.
 * @return 1 if the decoder has found a codeword, which ends iterative demapping; 0 if it has not, or cannot
 *         tell; or a negative number to end the call with #PSKH_ERROR_CANCELLED.
 */
typedef int (*pskh_decode_callback)(void *context, const float *llrs, uint8_t *bits, float *extrinsic);

/**
 * Creates the LDPC code of 3GPP TS 38.212, sections 5.3.2 and 5.4.2.1, with redundancy version 0.
 *
 * The base graph is that of section 7.2.2 for the rate K/N and a payload of K − 16 bits, since a block of 5G
 * includes its checksum. That gives graph 2 if K is at most 308, if K is at most 3840 and K/N at most 0.67,
 * or if K/N is at most 0.25. The code itself adds no CRC and no interleaver. A word is the first N bits of
 * the circular buffer, which repeats if it has fewer. The decoder is layered belief propagation in bytes.
 *
 * @param[out] code  The new code, or NULL on failure.
 * @param      k     12 to 8448.
 * @param      n     So that K/N is from 30/1024 to 0.95, and above 1/4 if K is above 3840.
 * @retval PSKH_ERROR_ARGUMENT  The standard lacks that size, or it has too few parity bits to decode even
 *                              without noise. The message names the nearest that works.
 */
PSKH_API pskh_status pskh_code_create_nr_ldpc(pskh_code **code, uint32_t k, uint32_t n);

/**
 * Does what pskh_code_create_nr_ldpc() does, on the base graph that the caller names.
 *
 * That serves a block of a segmented transport block, a modulation and coding scheme whose rate differs from
 * K/N, and a program that takes K for the payload.
 *
 * @param[out] code        The new code, or NULL on failure.
 * @param      k           12 to 8448 on base graph 1, and to 3840 on base graph 2.
 * @param      n           So that K/N is from 30/1024 to 0.95.
 * @param      base_graph  1 or 2, or 0 for the standard's choice.
 */
PSKH_API pskh_status pskh_code_create_nr_ldpc_on_graph(pskh_code **code, uint32_t k, uint32_t n,
                                                       uint32_t base_graph);

/**
 * Creates a code from the caller's encoder and decoder.
 *
 * A simulation calls them from several threads at once, unless it has only one. Its counts are reproducible
 * if their results depend on nothing but their input.
 *
 * @param[out] code     The new code, or NULL on failure.
 * @param      name     Tells this code from others in results and checkpoints: 1 to 64 printable ASCII
 *                      characters, without spaces.
 * @param      k        1 to @p n.
 * @param      n        Up to 2^20.
 * @param      encode   The encoder.
 * @param      decode   The decoder.
 * @param      context  Passed to both. It must outlive the code, its clones and the simulations that have it.
 */
PSKH_API pskh_status pskh_code_create_custom(pskh_code **code, const char *name, uint32_t k, uint32_t n,
                                             pskh_encode_callback encode, pskh_decode_callback decode,
                                             void *context);

/**
 * Copies a code with its settings. Each thread needs a copy of its own.
 *
 * @param[out] copy      The new code, or NULL on failure.
 * @param      original  The code to copy.
 */
PSKH_API pskh_status pskh_code_clone(pskh_code **copy, const pskh_code *original);

/**
 * Releases a code.
 *
 * @param code  The code, or NULL.
 */
PSKH_API void pskh_code_destroy(pskh_code *code);

/**
 * Tells the number of information bits in a block.
 *
 * @param code  The code.
 * @return K; 0 for NULL.
 */
PSKH_API uint32_t pskh_code_k(const pskh_code *code);

/**
 * Tells the number of code bits in a word.
 *
 * @param code  The code.
 * @return N; 0 for NULL.
 */
PSKH_API uint32_t pskh_code_n(const pskh_code *code);

/**
 * Tells the base graph of the LDPC code.
 *
 * @param code  The code.
 * @return 1 or 2; 0 for the caller's own code, and for NULL.
 */
PSKH_API uint32_t pskh_code_base_graph(const pskh_code *code);

/**
 * Limits the iterations of the LDPC decoder. It stops sooner when it has found a codeword.
 *
 * @param code        The code.
 * @param iterations  1 to 1000. The default is 20. In a simulation, each demapping is followed by so many.
 * @retval PSKH_ERROR_UNSUPPORTED  The decoder is the caller's.
 */
PSKH_API pskh_status pskh_code_set_iterations(pskh_code *code, uint32_t iterations);

/**
 * Encodes blocks.
 *
 * @param      code      The code.
 * @param      bits      `[count][K]`.
 * @param      count     The number of blocks.
 * @param[out] words     `[count][N]`. It must not overlap @p bits.
 * @param      capacity  The room in @p words, in blocks: @p count or more.
 * @retval PSKH_ERROR_CANCELLED  The caller's encoder failed.
 */
PSKH_API pskh_status pskh_code_encode(pskh_code *code, const uint8_t *bits, size_t count, uint8_t *words,
                                      size_t capacity);

/**
 * Decodes blocks.
 *
 * Near its threshold the LDPC decoder counts in steps of 1/6, and an LLR beyond ±10.5 counts as that much, so
 * the other bits can overrule it. Its extrinsic LLRs end at three times the largest input.
 *
 * @param      code       The code.
 * @param      llrs       `[count][N]`, of any size. The LDPC decoder rounds them to steps that suit the
 *                        word, and limits them. Its extrinsic LLRs have those steps too.
 * @param      count      The number of blocks.
 * @param[out] bits       `[count][K]`.
 * @param[out] extrinsic  NULL, or `[count][N]`: for each code bit, the LLR that all the others give it. A
 *                        demapper takes these as priors. Adding @p llrs gives the posterior LLRs.
 * @param[out] valid      NULL, or `[count]`: 1 where the decoder has found a codeword, and else 0. With short
 *                        blocks above all, that can be another word than the one that was sent.
 * @param      capacity   The room in each output, in blocks: @p count or more.
 * @retval PSKH_ERROR_NOT_FINITE  LLRs that were NaN counted as 0. The call was completed.
 * @retval PSKH_ERROR_CANCELLED   The caller's decoder failed.
 */
PSKH_API pskh_status pskh_code_decode(pskh_code *code, const float *llrs, size_t count, uint8_t *bits,
                                      float *extrinsic, uint8_t *valid, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
