/* The kernel sets. Each exists only on the architecture that it is for. */
#ifndef PSKH_KERNELS_SETS_H
#define PSKH_KERNELS_SETS_H

#include "kernels/kernels.h"

extern const kernel_set portable_kernels;
extern const kernel_set avx2_kernels;
extern const kernel_set avx512_kernels;
extern const kernel_set neon_kernels;

#endif
