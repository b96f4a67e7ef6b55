#include "core/matrix.h"
#include "core/memory.h"

#include <pskh/channel.h>

pskh_status pskh_singular_values(const float *matrix, uint32_t tx, uint32_t rx, double *values,
                                 size_t capacity)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(values);
    TRY(check_sides(tx, rx));
    TRY(check_capacity(capacity, size_min(tx, rx), "values"));
    TRY(check_finite("matrix", matrix, 2 * (size_t)rx * tx));
    SCOPED double complex *copy = NULL;
    TRY(ALLOCATE(copy, (size_t)rx * tx));
    load_vector(copy, matrix, (size_t)rx * tx);
    return find_singular_values(values, copy, rx, tx);
}
