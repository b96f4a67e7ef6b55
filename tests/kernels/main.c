/* With the option rounds=N it runs so often, and tells how long each kernel took. */
#include "samples.h"

#include <stdlib.h>

static int test_all(void)
{
    return test_vectors() + test_noise() + test_geometry() + test_sums() + test_trellises() + test_lists() +
           test_peaks() + test_batches() + test_lanes() + test_trees() + test_ldpc() + test_bit_loss() +
           test_spectra() + test_propagation();
}

int main(int count, char **arguments)
{
    const char *rounds = count > 1 ? strchr(arguments[1], '=') : NULL;
    int failures = rounds ? 0 : test_all();
    for (long left = rounds ? strtol(rounds + 1, NULL, 10) : 0; left > 0; left--) {
        failures += test_all();
        stopwatch_report();
    }
    return failures != 0;
}
