#include "groups.h"

float *make_noise(size_t count, uint32_t antennas)
{
    float *samples = allocate(2 * count * antennas, sizeof *samples);
    random_stream random = random_open(1, RANDOM_NOISE, 0);
    for (size_t i = 0; i < 2 * count * antennas; i++)
        samples[i] = (float)(M_SQRT1_2 * random_normal(&random));
    return samples;
}

int main(void)
{
    return test_meter() + test_spectrum() + test_capacity() != 0;
}
