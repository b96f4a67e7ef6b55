/* The groups of this program. Each gives the number of its tests that failed. */
#ifndef PSKH_TESTS_FAULTS_FAULTS_H
#define PSKH_TESTS_FAULTS_FAULTS_H

int run_allocation_tests(void);
int run_disorder_tests(void);
int run_bad_signal_tests(void);
int run_burst_tests(void);
int run_packet_tests(void);

#endif
