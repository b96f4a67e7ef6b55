#include "rig.h"

int main(void)
{
    return test_theory() + test_references() + test_runs() + test_intervals() + test_impairments() +
               test_checkpoints() + test_sequences() + test_merging() + test_text() + test_floors() +
               test_source() + test_coded() + test_multipath() + test_fading() !=
           0;
}
