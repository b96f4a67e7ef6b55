#define GENERIC_SIZES 1

#include "kernels/sets/sets.h"

#include "kernels/simd/portable.h"

#define KERNEL_SET portable_kernels
#define KERNEL_SET_NAME "portable"
#include "kernels/sets/tables.h"
