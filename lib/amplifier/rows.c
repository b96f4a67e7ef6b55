#include "amplifier/rows.h"

#include "core/hash.h"
#include "core/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_ROWS = 100000
};

static const double largest_number = 1e6;
static const double least_step_db = 1e-6;

static int by_level(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

pskh_status sorted_rows(double **sorted, const double *rows, size_t count, size_t columns, size_t fewest)
{
    TRY(check_integer("the number of rows", count, fewest, MAX_ROWS));
    REQUIRE_POINTER(rows);
    for (size_t i = 0; i < count * columns; i++)
        if (!(fabs(rows[i]) <= largest_number))
            return REFUSE(PSKH_ERROR_ARGUMENT, "row %zu has %g; the rows must have numbers within ±%g",
                          i / columns + 1, rows[i], largest_number);
    *sorted = duplicate(rows, count * columns, sizeof *rows);
    if (!*sorted)
        return PSKH_ERROR_MEMORY;
    qsort(*sorted, count, columns * sizeof *rows, by_level);
    for (size_t i = columns; i < count * columns; i += columns)
        if ((*sorted)[i] - (*sorted)[i - columns] < least_step_db)
            return REFUSE(PSKH_ERROR_ARGUMENT,
                          "the table has the level %g dB twice; keep one sweep, at one frequency",
                          (*sorted)[i]);
    return PSKH_OK;
}

static uint64_t fingerprint_of(const double *numbers, size_t count)
{
    return hash_bytes(HASH_START, numbers, count * sizeof *numbers);
}

void put_numbers(text_writer *out, const double *numbers, size_t count, size_t width)
{
    put(out, " fingerprint=%016" PRIx64, fingerprint_of(numbers, count));
    put_reals(out, "\nrow", numbers, count, width);
}

pskh_status scan_numbers(scanner *in, size_t count, double **numbers)
{
    uint64_t fingerprint = 0;
    EXPECT(in, " fingerprint=%lx", &fingerprint);
    TRY(scan_reals(in, "\nrow", count, numbers));
    if (fingerprint_of(*numbers, count) != fingerprint)
        return REFUSE(PSKH_ERROR_FORMAT, "the rows have another fingerprint, so the text is damaged");
    return PSKH_OK;
}
