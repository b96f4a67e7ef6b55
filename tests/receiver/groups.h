#ifndef PSKH_TESTS_RECEIVER_GROUPS_H
#define PSKH_TESTS_RECEIVER_GROUPS_H

int test_estimators(void);
int test_distortion(void);

#endif
