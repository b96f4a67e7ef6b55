#include "samples.h"

int main(void)
{
    return test_vectors() + test_noise() + test_geometry() + test_sums() + test_trellises() + test_lists() +
               test_peaks() + test_batches() + test_lanes() + test_trees() + test_ldpc() + test_bit_loss() +
               test_spectra() + test_propagation() !=
           0;
}
