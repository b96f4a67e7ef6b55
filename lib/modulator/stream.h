/* The arguments that process and flush calls have. */
#ifndef PSKH_MODULATOR_STREAM_H
#define PSKH_MODULATOR_STREAM_H

#include "core/error.h"

/* Returns from the calling function unless `needed` units can be written to `buffer`. */
#define REQUIRE_OUTPUT(buffer, capacity, written, needed)                                                    \
    do {                                                                                                     \
        REQUIRE_POINTER(written);                                                                            \
        TRY(check_capacity((capacity), (needed), #buffer));                                                  \
        REQUIRE_BUFFER(buffer, (needed));                                                                    \
    } while (0)

static inline size_t size_excess(size_t a, size_t b)
{
    return a == SIZE_MAX ? a : a > b ? a - b : 0;
}

#endif
