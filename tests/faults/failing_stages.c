/* Load modulators, measured amplifiers and supplies under failing allocations. */
#include "failing.h"

#include <math.h>

enum {
    SAMPLES = 512
};

void create_each_stage(void)
{
    static const double gains[] = {-20, 10, 0, -10, 9, 2, 0, 3, 9}, efficiencies[] = {-6, 20, 0, 50};
    static const char text[] = "Pin,Gain\n-20,10.5\n-10,9.5\n0,3.5\n";
    float samples[2 * SAMPLES];
    for (size_t i = 0; i < COUNT_OF(samples); i++)
        samples[i] = (float)sin((double)(i * i));
    size_t count = 0;
    pskh_amplifier *amplifier = NULL;
    pskh_supply *supply = NULL;
    pskh_load_modulator *stage = NULL;
    SURVIVE(pskh_table_parse(text, sizeof text - 1, PSKH_TABLE_GAIN, NULL, 0, &count));
    CREATE_AND_DESTROY(amplifier, pskh_amplifier_create_from_table(&made, gains, 3));
    CREATE_AND_CLONE(
        amplifier, amplifier,
        pskh_amplifier_create_from_measurement(&amplifier, samples, SAMPLES, samples, SAMPLES, 1, 1));
    CREATE_AND_DESTROY(amplifier,
                       pskh_amplifier_create_like_from_samples(&made, amplifier, samples, SAMPLES / 2, 2,
                                                               PSKH_ARRANGEMENT_SUM_POWER, 20, 0));
    CREATE_AND_CLONE(supply, supply,
                     pskh_supply_create_from_table(&supply, efficiencies, 2, PSKH_ARRANGEMENT_SUM_POWER, 0));
    CREATE_AND_CLONE(
        load_modulator, stage,
        pskh_load_modulator_create_from_samples(&stage, samples, SAMPLES, 1, 4, 1, 0, samples, 4, 0, 1));
    pskh_load_modulator_destroy(stage);
    pskh_supply_destroy(supply);
    pskh_amplifier_destroy(amplifier);
}
