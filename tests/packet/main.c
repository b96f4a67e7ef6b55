#include "modem.h"

int main(void)
{
    return test_fields() + test_sender() + test_receiver() + test_radios() != 0;
}
