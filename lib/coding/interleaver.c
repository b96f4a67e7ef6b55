#include "coding/interleaver.h"

#include "core/memory.h"
#include "core/random.h"

/* The shuffle of Fisher and Yates. */
pskh_status interleaver_create(uint32_t **order, uint32_t n)
{
    TRY(ALLOCATE(*order, n));
    random_stream random = random_open(0, RANDOM_INTERLEAVER, n);
    for (uint32_t i = 0; i < n; i++) {
        const uint32_t other = random_below(&random, i + 1);
        (*order)[i] = (*order)[other];
        (*order)[other] = i;
    }
    return PSKH_OK;
}
