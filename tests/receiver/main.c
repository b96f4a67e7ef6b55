#include "groups.h"

int main(void)
{
    return test_estimators() + test_distortion() + test_equalizer() + test_search() + test_paths() +
               test_gain_filter() + test_synchronizer() !=
           0;
}
