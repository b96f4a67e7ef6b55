#ifndef PSKH_TESTS_CORE_GROUPS_H
#define PSKH_TESTS_CORE_GROUPS_H

int test_linear_algebra(void);
int test_system(void);

#endif
