#include "support.h"

int main(void)
{
    return test_fading() + test_stream() + test_importance() + test_multipath() + test_offsets() != 0;
}
