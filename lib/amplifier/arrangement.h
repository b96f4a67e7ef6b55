/* Amplifiers, supplies and peak reducers act on the sum power, or on each antenna alone. */
#ifndef PSKH_AMPLIFIER_ARRANGEMENT_H
#define PSKH_AMPLIFIER_ARRANGEMENT_H

#include "core/scanner.h"

#include <pskh/amplifier.h>

static inline pskh_status check_arrangement(pskh_arrangement arrangement)
{
    return check_integer("arrangement", (uint32_t)arrangement, PSKH_ARRANGEMENT_SUM_POWER,
                         PSKH_ARRANGEMENT_PER_ANTENNA);
}

static inline const char *arrangement_name(pskh_arrangement arrangement)
{
    return arrangement == PSKH_ARRANGEMENT_SUM_POWER ? "sum_power" : "per_antenna";
}

static inline pskh_status read_arrangement(pskh_arrangement *arrangement, scanner *in)
{
    EXPECT(in, " arrangement=");
    for (*arrangement = PSKH_ARRANGEMENT_SUM_POWER; *arrangement <= PSKH_ARRANGEMENT_PER_ANTENNA;
         ++*arrangement)
        if (scan_words(in, arrangement_name(*arrangement)))
            return PSKH_OK;
    return scan_failure(in);
}

#endif
