/**
 * @file
 * The symbol-rate model: symbols in, noiseless observations out, with no waveform in between.
 *
 * A burst gives what the modulator and its demodulator would give together, up to the truncation of the
 * pulse. A linear channel acts on these observations as it does on the waveform. On each side, the model
 * leaves out the outer terms that together have less than 1e-5 of the energy. Except for the caller's own
 * pulse, it also leaves out those that lie more than 64 symbols away.
 */
#ifndef PSKH_SYMBOL_MODEL_H
#define PSKH_SYMBOL_MODEL_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Stands in for a modulator and its demodulator. */
typedef struct pskh_symbol_model pskh_symbol_model;

/**
 * Creates the symbol-rate model of a modulator.
 *
 * @param[out] symbol_model  The new symbol model, or NULL on failure.
 * @param      modulator     The transmitter. It may be destroyed afterwards.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_symbol_model_create(pskh_symbol_model **symbol_model,
                                              const pskh_modulator *modulator);

/**
 * Copies a symbol model, with its settings and the state of its stream.
 *
 * @param[out] copy      The new symbol model, or NULL on failure.
 * @param      original  The symbol model to copy.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_symbol_model_clone(pskh_symbol_model **copy, const pskh_symbol_model *original);

/**
 * Drops the burst in progress.
 *
 * @param symbol_model  The symbol model.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_symbol_model_reset(pskh_symbol_model *symbol_model);

/**
 * Frees a symbol model.
 *
 * @param symbol_model  The symbol model, or NULL.
 */
PSKH_API void pskh_symbol_model_destroy(pskh_symbol_model *symbol_model);

/**
 * Gives the delay: symbol k is strongest in observation delay + k of the burst.
 *
 * @param symbol_model  The symbol model.
 * @return The delay in observations; 0 for NULL.
 */
PSKH_API uint32_t pskh_symbol_model_delay(const pskh_symbol_model *symbol_model);

/**
 * Takes symbols, and writes each observation as soon as all the symbols in it are known.
 *
 * How a burst is cut into calls does not change the result.
 *
 * @param      symbol_model  The symbol model.
 * @param      symbols       Indices into the constellation.
 * @param      count         The number of symbols.
 * @param[out] observations  As `[observation][vector][antenna]` pairs.
 * @param      capacity      The number of observations that fit there.
 * @param[out] written       The number of observations written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_symbol_model_process(pskh_symbol_model *symbol_model, const uint32_t *symbols,
                                               size_t count, float *observations, size_t capacity,
                                               size_t *written);

/**
 * Ends the burst, writes the rest of its observations, and makes ready for the next. An empty burst has none.
 *
 * @param      symbol_model  The symbol model.
 * @param[out] observations  As `[observation][vector][antenna]` pairs.
 * @param      capacity      The number of observations that fit there.
 * @param[out] written       The number of observations written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_symbol_model_flush(pskh_symbol_model *symbol_model, float *observations,
                                             size_t capacity, size_t *written);

/**
 * Tells how many observations a call of process and then one of flush would write together, from the present
 * state. That capacity is enough for either.
 *
 * @param symbol_model  The symbol model.
 * @param count         The number of symbols to process.
 * @return The number of observations; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_symbol_model_output_size(const pskh_symbol_model *symbol_model, size_t count);

#ifdef __cplusplus
}
#endif

#endif
