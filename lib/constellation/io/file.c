/* The public functions on files. */
#include <pskh/file.h>

#include "constellation/io/readers.h"
#include "core/file.h"
#include "core/memory.h"

static pskh_status read_constellation(pskh_constellation **constellation, number_table *table,
                                      uint32_t antennas)
{
    TRY(check_integer("antennas", antennas, 0, PSKH_MAX_ANTENNAS));
    if (is_native(&table->page))
        return read_native(constellation, table, antennas);
    SCOPED point_array points = {0};
    SCOPED uint32_t *labels = NULL;
    TRY(find_points(table, antennas, false, &points, &labels));
    const pskh_status status = pskh_constellation_create(constellation, points.dimensions / 2, points.count,
                                                         points.coordinates, labels);
    return status == PSKH_ERROR_ARGUMENT ? PSKH_ERROR_FORMAT : status;
}

pskh_status pskh_constellation_load(pskh_constellation **constellation, const char *path, uint32_t antennas)
{
    TRY(constellation_begin(constellation));
    number_table table;
    TRY(open_file(&table, path));
    return close_table(&table, read_constellation(constellation, &table, antennas));
}

pskh_status pskh_constellation_parse(pskh_constellation **constellation, const char *text, size_t size,
                                     uint32_t antennas)
{
    TRY(constellation_begin(constellation));
    number_table table;
    TRY(open_bytes(&table, text, size));
    return close_table(&table, read_constellation(constellation, &table, antennas));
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
    SCOPED char *text = NULL;
    TRY(ALLOCATE(text, size));
    return file_save(path, text, write_native(constellation, text, size));
}

static pskh_status read_coordinates(number_table *table, uint32_t antennas, double *coordinates,
                                    size_t capacity, uint32_t *found_antennas, uint32_t *found_points)
{
    REQUIRE_POINTER(found_antennas);
    REQUIRE_POINTER(found_points);
    TRY(check_integer("antennas", antennas, 0, PSKH_MAX_ANTENNAS));
    SCOPED pskh_constellation *saved = NULL;
    SCOPED point_array listed = {0};
    SCOPED uint32_t *labels = NULL;
    TRY(is_native(&table->page) ? read_native(&saved, table, antennas)
                                : find_points(table, antennas, true, &listed, &labels));
    if (saved)
        TRY(require_table(saved, "a list of the points", "load it as a constellation"));
    const point_array points = saved ? constellation_points(saved) : listed;
    if (coordinates) {
        TRY(check_capacity(capacity, points.count, "points"));
        point_array_copy(&(point_array){.coordinates = coordinates}, &points);
    }
    *found_antennas = points.dimensions / 2;
    *found_points = points.count;
    return PSKH_OK;
}

pskh_status pskh_coordinates_load(const char *path, uint32_t antennas, double *coordinates, size_t capacity,
                                  uint32_t *found_antennas, uint32_t *found_points)
{
    number_table table;
    TRY(open_file(&table, path));
    return close_table(
        &table, read_coordinates(&table, antennas, coordinates, capacity, found_antennas, found_points));
}

pskh_status pskh_coordinates_parse(const char *text, size_t size, uint32_t antennas, double *coordinates,
                                   size_t capacity, uint32_t *found_antennas, uint32_t *found_points)
{
    number_table table;
    TRY(open_bytes(&table, text, size));
    return close_table(
        &table, read_coordinates(&table, antennas, coordinates, capacity, found_antennas, found_points));
}

pskh_status pskh_labels_load(const char *path, uint32_t points, uint32_t *labels)
{
    number_table table;
    TRY(open_file(&table, path));
    return close_table(&table, read_labels(&table, points, labels));
}

pskh_status pskh_labels_parse(const char *text, size_t size, uint32_t points, uint32_t *labels)
{
    number_table table;
    TRY(open_bytes(&table, text, size));
    return close_table(&table, read_labels(&table, points, labels));
}
