/**
 * @file
 * Links and simulations as text, to be stored, published or sent to another process.
 *
 * The text holds every setting exactly, and every later release reads it. The manual's page on formats
 * describes it. Nothing here depends on the process's locale.
 */
#ifndef PSKH_TEXT_H
#define PSKH_TEXT_H

#include <pskh/link.h>
#include <pskh/simulation.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Writes a link as text. Call it without a buffer to learn the length.
 *
 * Of a custom code, the text has only the name and the sizes.
 *
 * @param      link      The link.
 * @param[out] text      ASCII text and a terminating zero, or NULL.
 * @param      capacity  The room in @p text, in bytes: one more than the length, or more.
 * @param[out] length    The bytes of the text, without its terminator.
 * @retval PSKH_ERROR_BUFFER  @p text is not NULL and too small.
 */
PSKH_API pskh_status pskh_link_text(const pskh_link *link, char *text, size_t capacity, size_t *length);

/**
 * Makes the link that a text describes.
 *
 * @param[out] link  The new link, or NULL on failure.
 * @param      text  That of a link or of a simulation. It needs no terminator.
 * @param      size  Its bytes.
 * @param      code  The custom code that the text names; otherwise NULL.
 * @retval PSKH_ERROR_FORMAT       The text is damaged, foreign or of a later format. The message gives the
 * line.
 * @retval PSKH_ERROR_UNSUPPORTED  @p code is missing, or is not the one of the text.
 */
PSKH_API pskh_status pskh_link_parse(pskh_link **link, const char *text, size_t size, const pskh_code *code);

/**
 * Writes a simulation as text: that of its link, and then a section for its channel and its runs.
 *
 * It leaves out the threads, the checkpoint and the progress callback. Of a sequence of matrices and of your
 * own paths, it has only the sizes and a fingerprint.
 *
 * @param      simulation  The simulation.
 * @param[out] text        As for pskh_link_text(), or NULL.
 * @param      capacity    Likewise.
 * @param[out] length      Likewise.
 * @retval PSKH_ERROR_BUFFER  @p text is not NULL and too small.
 */
PSKH_API pskh_status pskh_simulation_text(const pskh_simulation *simulation, char *text, size_t capacity,
                                          size_t *length);

/**
 * Makes the simulation that a text describes. It gives the same counts as the one that wrote the text.
 *
 * @param[out] simulation  The new simulation, or NULL on failure.
 * @param      text        That of a simulation. It needs no terminator.
 * @param      size        Its bytes.
 * @param      channel     A channel with the sequence of matrices or the paths that the text names; otherwise
 *                         NULL. Its seed, its hold and its offsets give way to those of the text.
 * @param      code        As for pskh_link_parse(), or NULL.
 * @retval PSKH_ERROR_FORMAT       As for pskh_link_parse().
 * @retval PSKH_ERROR_UNSUPPORTED  @p channel or @p code is missing, or is not the one of the text.
 */
PSKH_API pskh_status pskh_simulation_parse(pskh_simulation **simulation, const char *text, size_t size,
                                           const pskh_channel *channel, const pskh_code *code);

#ifdef __cplusplus
}
#endif

#endif
