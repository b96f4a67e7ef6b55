/* The groups of tests, and what they share. */
#ifndef PSKH_TESTS_CONSTELLATION_SUITE_H
#define PSKH_TESTS_CONSTELLATION_SUITE_H

#include "check.h"
#include "constellation/constellation.h"

#include <pskh/catalog.h>
#include <pskh/design.h>
#include <pskh/distances.h>

int run_handle_tests(void);
int run_distance_tests(void);
int run_method_tests(void);
int run_force_tests(void);
int run_label_tests(void);
int run_code_tests(void);

double d_min_of(const pskh_constellation *constellation);
double d_avg_of(const pskh_constellation *constellation);
double bit_errors_of(const pskh_constellation *constellation, double ebn0_db);

/* Straight from the coordinates. */
double distance_between(const pskh_constellation *constellation, uint32_t a, uint32_t b);

pskh_designer *designer_with(double effort, uint64_t seed);
pskh_constellation *designed(pskh_design_method method, uint32_t antennas, uint32_t points, double effort,
                             uint64_t seed);

/* Gaussian points, which lie off the sphere, labeled by their index. */
pskh_constellation *scattered(uint32_t antennas, uint32_t points);

/* Designs of seconds take ten times as long on the portable kernels or under a sanitizer. */
bool runs_at_full_speed(void);

#endif
