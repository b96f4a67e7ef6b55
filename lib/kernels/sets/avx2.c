#include "kernels/sets/sets.h"

#ifdef __x86_64__
#include "kernels/simd/avx2.h"

#define KERNEL_SET avx2_kernels
#define KERNEL_SET_NAME "avx2"
#include "kernels/sets/tables.h"
#endif
