#include "kernels/sets/sets.h"

#ifdef __x86_64__
#include "kernels/simd/avx512.h"

#define KERNEL_SET avx512_kernels
#define KERNEL_SET_NAME "avx512"
#include "kernels/sets/tables.h"
#endif
