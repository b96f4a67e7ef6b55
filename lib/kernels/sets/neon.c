#include "kernels/sets/sets.h"

#ifdef __aarch64__
#include "kernels/simd/neon.h"

#define KERNEL_SET neon_kernels
#define KERNEL_SET_NAME "neon"
#include "kernels/sets/tables.h"
#endif
