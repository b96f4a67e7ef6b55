#include "suite.h"

int main(void)
{
    return run_table_tests() + run_refusal_tests() + run_native_tests() + run_storage_tests() > 0;
}
