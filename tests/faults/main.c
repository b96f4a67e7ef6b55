/* What must hold for every module when things go wrong. */
#include "faults.h"

int main(void)
{
    return run_allocation_tests() + run_disorder_tests() + run_bad_signal_tests() + run_burst_tests() +
           run_packet_tests();
}
