#ifndef PSKH_TESTS_AMPLIFIER_GROUPS_H
#define PSKH_TESTS_AMPLIFIER_GROUPS_H

#include "check.h"

#include <pskh/pskh.h>

int test_curves(void);
int test_hardware(void);
int test_peaks(void);

#endif
