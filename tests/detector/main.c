#include "link.h"

int main(void)
{
    return test_searches() + test_models() + test_streams() + test_channels() + test_settings() +
               test_llrs() + test_extrinsic() + test_varying() + test_methods() + test_products() +
               test_dense() !=
           0;
}
