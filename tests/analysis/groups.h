#ifndef PSKH_TESTS_ANALYSIS_GROUPS_H
#define PSKH_TESTS_ANALYSIS_GROUPS_H

#include "check.h"
#include "core/memory.h"
#include "core/random.h"

#include <pskh/pskh.h>

/* Complex Gaussian samples of unit power on each antenna. Release them with deallocate(). */
float *make_noise(size_t count, uint32_t antennas);

int test_meter(void);
int test_spectrum(void);
int test_capacity(void);

#endif
