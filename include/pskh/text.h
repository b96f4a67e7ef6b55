/**
 * @file
 * Links and simulations as text, to be stored, published or sent to another process.
 *
 * The text holds every setting exactly, and every later release reads it. The manual's page on formats shows
 * a sample. Nothing here depends on the process's locale.
 *
 * The lines come in the order below. A word such as `rrc` names a constructor, and `name=value` is its
 * argument of that name. The words of a line must keep their order too. A link's section has these lines:
 *
 * - `pskh-link 1` names the section and its format. A later format is refused as such.
 * - `constellation` has the antennas and points, such as `2x16` or `8x2^48`, and `fingerprint` the one that
 *   they must have.
 * - With several layers, `layers` has their number, and a line `run N of AxM` follows for each run of equal
 *   ones. Beyond 65,536 points, the points that follow are those of each run in turn.
 * - `points qam` or `points papsk` names points that every machine makes alike. Any others have a line
 *   `point` each, with the real and imaginary parts, and then lines of 16 `labels`.
 * - `modulator` is `rrc`, `sinc2`, `t2` or `si`; or `pulse`, which lines of `taps` follow.
 * - `amplifier` and `estimator` have the stage, or `none`. A `measured` amplifier has a line `row` for each
 *   row of its table, or for each coefficient of its polynomial. `follows=channel` marks a variance that was
 *   not given, so that a simulation replaces it.
 * - `detector` has the detector, or `default`.
 * - `frame_length` is in symbols, or 0 if it is open. With a code, it is that of a block.
 * - `peak_reducer`, `load_modulator` and `supply` are there if they apply. `follows=code` marks an EVM that
 *   was not given, so that a code replaces it. Your own set follows as lines of `values`, and your own curve
 *   as lines `row`.
 * - `code`, if there is one, is `nr_ldpc`; or `custom`, with its name and sizes.
 * - `words`, `interleaver`, `demap_iterations` and `max_log 1` follow; the first and the last only if they
 *   apply. 0 demappings leave their number to the channel.
 * - `synchronizer` has its settings, if there is one.
 * - `end` has the 64-bit FNV-1a hash of the section up to this line, without its spaces and line ends, in
 *   hexadecimal digits. `end edited` waives the check.
 *
 * A simulation's second section has these:
 *
 * - `pskh-run 1` and `seed` begin it.
 * - `channel` has the kind and its settings. A `sequence` and your own `paths` have only their number and
 *   fingerprint.
 * - `matrix`, `delays`, `powers_db`, `line_of_sight_db`, `line_of_sight`, `tx_correlation` and
 *   `rx_correlation` have the channel's values where they apply. A matrix has a line for each row. A TDL
 *   profile is written as its delays and powers.
 * - `offsets`, if there are any, is `fixed` or `random`, with their sizes.
 * - `signal` is `default` or `waveform`, and `sampling` is `plain` or `importance`.
 * - `precision` and `max_frames` tell when a run stops; 0 frames stand for the default. `end` is as above.
 *
 * Numbers have as many digits as give them back exactly. Other line ends, a byte-order mark, blank lines and
 * further spaces do no harm. Any other change is refused, with the number of a line.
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
 *                                 line.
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
