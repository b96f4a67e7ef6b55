#include "groups.h"

int main(void)
{
    return test_curves() + test_hardware() + test_peaks() != 0;
}
