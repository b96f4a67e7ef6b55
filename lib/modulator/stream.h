/* The arguments that process and flush calls have. */
#ifndef PSKH_MODULATOR_STREAM_H
#define PSKH_MODULATOR_STREAM_H

#include "core/memory.h"

/* Returns from the calling function unless `needed` units can be written to `buffer`. */
#define REQUIRE_OUTPUT(buffer, capacity, written, needed)                                                    \
    do {                                                                                                     \
        REQUIRE_POINTER(written);                                                                            \
        TRY(check_capacity((capacity), (needed), #buffer));                                                  \
        REQUIRE_BUFFER(buffer, (needed));                                                                    \
    } while (0)

#endif
