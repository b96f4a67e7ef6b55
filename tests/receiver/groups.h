#ifndef PSKH_TESTS_RECEIVER_GROUPS_H
#define PSKH_TESTS_RECEIVER_GROUPS_H

int test_estimators(void);
int test_distortion(void);
int test_equalizer(void);
int test_search(void);
int test_paths(void);
int test_gain_filter(void);
int test_synchronizer(void);

#endif
