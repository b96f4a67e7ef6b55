/**
 * @file
 * Files of points, labels and taps: the library's own exact format, and the tables that other tools save.
 *
 * The manual's page on formats specifies the library's own. Nothing here depends on the process's locale. All
 * tables are read by these rules:
 *
 * - Text must be UTF-8, with or without a byte-order mark, and with any line ends. Typographic minus signs,
 *   no-break spaces and full-width digits count as plain ones.
 * - Commas, semicolons, tabs, spaces and vertical bars separate numbers. Brackets are ignored, and so are
 *   quotes around numbers or whole rows. So the arrays of NumPy, MATLAB, Julia and C work, even with wrapped
 *   rows.
 * - A real number looks like `-0.5`, `5e-1` or `5D-1`, or like `0,5` if the whole file has decimal commas. A
 *   complex one looks like `0.5-0.3i`, `(0.5-0.3j)`, `0.5 - 0.3im`, `0.5 - 0.3*I`, `0.5 - j0.3` or
 *   `(0.5,-0.3)`.
 * - Empty rows and columns are skipped. So are comments after `#`, `%`, `!` or two slashes, titles and a row
 *   of units above the table, notes below it, and columns of names. A text in quotes may hold separators.
 * - NaN, infinity, an empty or damaged cell, a ragged row and text between the rows are refused. So are a
 *   name that shifts its row, commas that are both decimal marks and separators, and marks between thousands.
 * - A line next to the rows that may be a title or a damaged row is refused, unless the count of points or
 *   labels shows that no row is lost. Make it a comment, or correct it.
 */
#ifndef PSKH_FILE_H
#define PSKH_FILE_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Reads a constellation from a file.
 *
 * A file from pskh_constellation_save() gives back its points and labels exactly. Any other text is read as a
 * table:
 *
 * - Each row is a point, as complex numbers or as pairs of real and imaginary part. A header with names such
 *   as `Re1`, `imag_2` or `Q1` sets another order, and columns with other names are left out.
 * - A line that states the size or numbers the columns is skipped. So is a first column of rising whole
 *   numbers, and any column that counts up from 0 or 1.
 * - A column that holds each number from 0 or 1 on once, but not in order, gives the labels. It may be
 *   written as bits.
 * - Each column is a point if the table is wider than it is high, and its columns, but not its rows, lie on a
 *   sphere or fit @p antennas.
 * - One long list is read point after point, and needs @p antennas. It is read with all real parts first if
 *   only that puts the points on a sphere, unless they form a full grid as QAM does. From 3 antennas on, the
 *   same holds for a matrix of real parts above one of imaginary parts.
 *
 * The points are scaled to unit mean energy. If their radii differ by no more than the rounding of their
 * digits explains, they are moved onto the sphere. That allowance is 0.1 % to 10 % of the radius, and whole
 * numbers up to 32 are taken as exact.
 *
 * Equal points are refused, and so is a count that is no power of two. So is a table that looks misread: one
 * with an odd number of coordinates, with a coordinate that has one positive value throughout, with at most
 * one point in eight off the others' sphere, or with points off the sphere and a coordinate that is never
 * negative. If such points are meant, use the library's own format.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      path           A file of at most 256 MiB. On Windows, all paths are UTF-8.
 * @param      antennas       1 to 64, or 0 to take the number from the file.
 * @retval PSKH_ERROR_IO      The file cannot be read.
 * @retval PSKH_ERROR_FORMAT  It is damaged, ambiguous or of a newer version, or has another number of
 *                            antennas. The message gives the line and the cause.
 * @retval PSKH_ERROR_LIMIT   It is too large, or has too many points or antennas.
 */
PSKH_API pskh_status pskh_constellation_load(pskh_constellation **constellation, const char *path,
                                             uint32_t antennas);

/**
 * Does what pskh_constellation_load() does, with the file's bytes in memory.
 *
 * @param[out] constellation  The new constellation, or NULL on failure.
 * @param      text           The bytes. They need no terminator.
 * @param      size           Their number, at most 256 MiB.
 * @param      antennas       1 to 64, or 0 to take the number from the text.
 * @retval PSKH_ERROR_FORMAT  As for pskh_constellation_load().
 * @retval PSKH_ERROR_LIMIT   Likewise.
 */
PSKH_API pskh_status pskh_constellation_parse(pskh_constellation **constellation, const char *text,
                                              size_t size, uint32_t antennas);

/**
 * Writes a constellation to a file, in the library's own format.
 *
 * The file is replaced in one step and synced to the disk. After a failure or a crash, an earlier file of
 * that name is still whole. The new file keeps its mode and, where the process may set them, its owner and
 * group. Symbolic links are kept, and other hard links keep the old content. A device, a pipe or an open
 * descriptor such as `/dev/stdout` is written to instead; flush a stream of your own on that descriptor
 * first.
 *
 * @param constellation  The constellation.
 * @param path           The file. Its folder must exist and be writable.
 * @retval PSKH_ERROR_IO  The file cannot be written.
 */
PSKH_API pskh_status pskh_constellation_save(const pskh_constellation *constellation, const char *path);

/**
 * Tells how long a constellation's text is.
 *
 * @param constellation  The constellation.
 * @return The number of bytes that pskh_constellation_text() writes, its terminator included; 0 for NULL.
 */
PSKH_API size_t pskh_constellation_text_size(const pskh_constellation *constellation);

/**
 * Writes into memory what pskh_constellation_save() writes to a file.
 *
 * @param      constellation  The constellation.
 * @param[out] text           ASCII text and a terminating zero.
 * @param      capacity       The room in @p text, in bytes: pskh_constellation_text_size() or more.
 * @retval PSKH_ERROR_BUFFER  The text does not fit.
 */
PSKH_API pskh_status pskh_constellation_text(const pskh_constellation *constellation, char *text,
                                             size_t capacity);

/**
 * Reads the points of a file whose count need not be a power of two, for pskh_constellation_create_pruned().
 *
 * It takes the same files as pskh_constellation_load(). Call it without a buffer to learn the size.
 *
 * @param      path            A file of at most 256 MiB, with 2 to 131,072 points.
 * @param      antennas        1 to 64, or 0 to take the number from the file.
 * @param[out] coordinates     `[point][antenna]` as pairs of real and imaginary part, or NULL. Points on a
 *                             sphere come with radius 1, others as they are written.
 * @param      capacity        The room in @p coordinates, in points of the file's size.
 * @param[out] found_antennas  The number of antennas.
 * @param[out] found_points    The number of points.
 * @retval PSKH_ERROR_BUFFER  @p coordinates is not NULL and too small.
 * @retval PSKH_ERROR_FORMAT  As for pskh_constellation_load().
 */
PSKH_API pskh_status pskh_coordinates_load(const char *path, uint32_t antennas, double *coordinates,
                                           size_t capacity, uint32_t *found_antennas, uint32_t *found_points);

/**
 * Does what pskh_coordinates_load() does, with the file's bytes in memory.
 *
 * @param      text            The bytes. They need no terminator.
 * @param      size            Their number, at most 256 MiB.
 * @param      antennas        1 to 64, or 0 to take the number from the text.
 * @param[out] coordinates     As for pskh_coordinates_load(), or NULL.
 * @param      capacity        The room in @p coordinates, in points of the file's size.
 * @param[out] found_antennas  The number of antennas.
 * @param[out] found_points    The number of points.
 */
PSKH_API pskh_status pskh_coordinates_parse(const char *text, size_t size, uint32_t antennas,
                                            double *coordinates, size_t capacity, uint32_t *found_antennas,
                                            uint32_t *found_points);

/**
 * Reads a table that holds labels alone, for pskh_constellation_create().
 *
 * They may be whole numbers from 0 or from 1, strings of bits, or a row or a column of bits for each point.
 *
 * @param      path    A file of at most 256 MiB.
 * @param      points  The number of labels: a power of two from 2 to 65,536.
 * @param[out] labels  One for each point, from 0.
 * @retval PSKH_ERROR_IO      The file cannot be read.
 * @retval PSKH_ERROR_FORMAT  It does not hold each label once.
 */
PSKH_API pskh_status pskh_labels_load(const char *path, uint32_t points, uint32_t *labels);

/**
 * Does what pskh_labels_load() does, with the file's bytes in memory.
 *
 * @param      text    The bytes. They need no terminator.
 * @param      size    Their number, at most 256 MiB.
 * @param      points  The number of labels.
 * @param[out] labels  One for each point, from 0.
 */
PSKH_API pskh_status pskh_labels_parse(const char *text, size_t size, uint32_t points, uint32_t *labels);

/**
 * Reads the taps of a pulse from a table, for pskh_modulator_create_from_pulse().
 *
 * They are one row or one column. An index or a time axis may stand beside them, and must rise in equal steps
 * so that a lost row shows. Among several columns, a header such as `tap`, `h` or `amplitude` names the one
 * to take. Complex numbers are taken if their imaginary parts are only rounding. A file whose only numbers
 * rise in equal steps has no taps, so end such a pulse with a 0.
 *
 * Call it without a buffer to learn their number.
 *
 * @param      path      A file of at most 256 MiB.
 * @param[out] taps      The taps as they are written, or NULL.
 * @param      capacity  The room in @p taps.
 * @param[out] count     The number of taps.
 * @retval PSKH_ERROR_IO      The file cannot be read.
 * @retval PSKH_ERROR_FORMAT  It is damaged or ambiguous. The message gives the line and the cause.
 * @retval PSKH_ERROR_BUFFER  @p taps is not NULL and too small.
 */
PSKH_API pskh_status pskh_taps_load(const char *path, double *taps, size_t capacity, size_t *count);

/**
 * Does what pskh_taps_load() does, with the file's bytes in memory.
 *
 * @param      text      The bytes. They need no terminator.
 * @param      size      Their number, at most 256 MiB.
 * @param[out] taps      The taps as they are written, or NULL.
 * @param      capacity  The room in @p taps.
 * @param[out] count     The number of taps.
 */
PSKH_API pskh_status pskh_taps_parse(const char *text, size_t size, double *taps, size_t capacity,
                                     size_t *count);

/** The tables that describe a transmitter's hardware, and the numbers that each gives for a row. */
typedef enum pskh_table_kind {
    PSKH_TABLE_GAIN = 0,       /**< The input level in dB, the gain in dB and the phase in degrees. */
    PSKH_TABLE_EFFICIENCY = 1, /**< The output level in dB, and the efficiency. */
    PSKH_TABLE_COMPLEX = 2     /**< The real and the imaginary part of a value or a sample. */
} pskh_table_kind;

/**
 * Reads such a table. A header tells which column is which, and their units; docs/formats.md has the rules.
 *
 * The usual names work too, such as `input power`, `S21 (dB)`, `AM/PM` and `PAE`, and a frequency or a
 * current is left out. An efficiency's output level may be given as `Pin` and `gain`. Without a header, a
 * gain table's second column is the output level if it rises like one. Complex values may have an index ahead
 * of them.
 *
 * Call it without a buffer to learn the number of values.
 *
 * @param      path      A file of at most 256 MiB.
 * @param      kind      What it holds.
 * @param[out] rows      Three numbers for each row of a gain table, and otherwise two; or NULL.
 * @param      capacity  The room in @p rows, in numbers.
 * @param[out] count     The numbers of all rows.
 * @retval PSKH_ERROR_IO      The file cannot be read.
 * @retval PSKH_ERROR_FORMAT  It is damaged or ambiguous. The message gives the line and the cause.
 * @retval PSKH_ERROR_BUFFER  @p rows is not NULL and too small.
 */
PSKH_API pskh_status pskh_table_load(const char *path, pskh_table_kind kind, double *rows, size_t capacity,
                                     size_t *count);

/**
 * Does what pskh_table_load() does, with the file's bytes in memory.
 *
 * @param      text      The bytes. They need no terminator.
 * @param      size      Their number, at most 256 MiB.
 * @param      kind      What they hold.
 * @param[out] rows      The numbers, or NULL.
 * @param      capacity  The room in @p rows, in numbers.
 * @param[out] count     The numbers of all rows.
 */
PSKH_API pskh_status pskh_table_parse(const char *text, size_t size, pskh_table_kind kind, double *rows,
                                      size_t capacity, size_t *count);

#ifdef __cplusplus
}
#endif

#endif
