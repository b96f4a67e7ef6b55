#include "groups.h"

int main(void)
{
    return test_estimators() + test_distortion() != 0;
}
