#include "simulation/exact_sum.h"

/* The value of each word's lowest bit. */
static const double units[SUM_WORDS] = {0x1p-150, 0x1p-86, 0x1p-22, 0x1p42};

void exact_add(uint64_t sum[SUM_WORDS], double term)
{
    uint64_t words[SUM_WORDS] = {0};
    for (int w = SUM_WORDS - 1; w >= 0 && term > 0; w--) {
        words[w] = (uint64_t)(term / units[w]);
        term -= (double)words[w] * units[w];
    }
    exact_merge(sum, words);
}

void exact_merge(uint64_t sum[SUM_WORDS], const uint64_t other[SUM_WORDS])
{
    uint64_t carry = 0;
    for (int w = 0; w < SUM_WORDS; w++) {
        const uint64_t addend = other[w] + carry;
        sum[w] += addend;
        carry = addend < carry || sum[w] < addend;
    }
}

double exact_value(const uint64_t sum[SUM_WORDS])
{
    double value = 0;
    for (int w = 0; w < SUM_WORDS; w++)
        value += (double)sum[w] * units[w];
    return value;
}
