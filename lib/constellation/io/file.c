/* The public functions on files. Text in the library's own format goes to native.c. Any other is read as a
 * table:
 *
 *     core/encoding   bytes to plain text
 *     numbers.c       one real or complex number, as other tools write it
 *     tokens.c        a line to numbers and words
 *     table.c         the lines that are rows, to a matrix of numbers
 *     columns.c       its columns of coordinates and of labels, with the help of column_names.c
 *     layout.c        how those numbers form points, with the help of sphere_fit.c
 *     point_list.c    the points to a constellation
 *
 * A table that can be read in two ways is refused, not guessed at. docs/formats.md has the rules for users.
 */
#include <pskh/file.h>

#include "constellation/constellation.h"
#include "constellation/io/layout.h"
#include "constellation/io/native.h"
#include "core/encoding.h"
#include "core/file.h"
#include "core/memory.h"

enum {
    MAX_FILE_SIZE = 256 << 20
};

static pskh_status read_text(const char *path, uint32_t antennas, char **text)
{
    REQUIRE_POINTER(path);
    TRY(check_integer("antennas", antennas, 0, PSKH_MAX_ANTENNAS));
    char *bytes = NULL;
    size_t size = 0;
    TRY(file_read(path, MAX_FILE_SIZE, &bytes, &size));
    const pskh_status status = decode_text(bytes, size, text);
    deallocate(bytes);
    return file_blame(path, status);
}

static pskh_status read_constellation(pskh_constellation **constellation, const char *text, uint32_t antennas)
{
    if (is_native(text))
        return read_native(constellation, text, antennas);
    point_list list = {0};
    pskh_status status = read_table_points(&list, text, antennas);
    if (status == PSKH_OK)
        status = create_from_list(constellation, &list);
    free_point_list(&list);
    return status;
}

pskh_status pskh_constellation_load(pskh_constellation **constellation, const char *path, uint32_t antennas)
{
    TRY(constellation_begin(constellation));
    char *text = NULL;
    TRY(read_text(path, antennas, &text));
    const pskh_status status = read_constellation(constellation, text, antennas);
    deallocate(text);
    return file_blame(path, status);
}

pskh_status pskh_constellation_parse(pskh_constellation **constellation, const char *text, size_t size,
                                     uint32_t antennas)
{
    TRY(constellation_begin(constellation));
    REQUIRE_BUFFER(text, size);
    TRY(check_integer("antennas", antennas, 0, PSKH_MAX_ANTENNAS));
    if (size > MAX_FILE_SIZE)
        return REFUSE(PSKH_ERROR_LIMIT, "size is %zu; it must be at most %d", size, MAX_FILE_SIZE);
    char *plain = NULL;
    TRY(decode_text(text, size, &plain));
    const pskh_status status = read_constellation(constellation, plain, antennas);
    deallocate(plain);
    return status;
}

size_t pskh_constellation_text_size(const pskh_constellation *constellation)
{
    return constellation ? write_native(constellation, NULL, 0) + 1 : 0;
}

pskh_status pskh_constellation_text(const pskh_constellation *constellation, char *text, size_t capacity)
{
    REQUIRE_POINTER(constellation);
    REQUIRE_POINTER(text);
    TRY(check_capacity(capacity, pskh_constellation_text_size(constellation), "bytes"));
    write_native(constellation, text, capacity);
    return PSKH_OK;
}

pskh_status pskh_constellation_save(const pskh_constellation *constellation, const char *path)
{
    REQUIRE_POINTER(constellation);
    REQUIRE_POINTER(path);
    const size_t size = pskh_constellation_text_size(constellation);
    char *text = NULL;
    TRY(ALLOCATE(text, size));
    const pskh_status status = file_save(path, text, write_native(constellation, text, size));
    deallocate(text);
    return status;
}

static pskh_status read_any_count(point_list *list, const char *text, uint32_t antennas)
{
    if (!is_native(text))
        return read_table_points(list, text, antennas);
    pskh_constellation *constellation = NULL;
    TRY(read_native(&constellation, text, antennas));
    pskh_status status = open_point_list(list, constellation->antennas, constellation->points);
    if (status == PSKH_OK)
        status = pskh_constellation_coordinates(constellation, list->coordinates, list->count);
    pskh_constellation_destroy(constellation);
    return status;
}

pskh_status pskh_coordinates_load(const char *path, uint32_t antennas, double *coordinates, size_t capacity,
                                  uint32_t *found_antennas, uint32_t *found_points)
{
    REQUIRE_POINTER(found_antennas);
    REQUIRE_POINTER(found_points);
    char *text = NULL;
    TRY(read_text(path, antennas, &text));
    point_list list = {0};
    pskh_status status = file_blame(path, read_any_count(&list, text, antennas));
    if (status == PSKH_OK && coordinates)
        status = check_capacity(capacity, list.count, "points");
    if (status == PSKH_OK) {
        for (size_t i = 0; coordinates && i < list.count * 2 * list.antennas; i++)
            coordinates[i] = list.coordinates[i];
        *found_antennas = (uint32_t)list.antennas;
        *found_points = (uint32_t)list.count;
    }
    free_point_list(&list);
    deallocate(text);
    return status;
}
