#include "rig.h"

int main(void)
{
    return test_frames() + test_rates() != 0;
}
