/* Stands between the whole process and malloc(), to count allocations and to fail one of them. */
#ifndef PSKH_TESTS_FAULTS_ALLOCATOR_H
#define PSKH_TESTS_FAULTS_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

/* Those of the calling thread so far, in any library. */
size_t allocations(void);

/* Lets so many allocations and new threads succeed, and fails the next. */
void fail_after(long successes);

/* Tells whether that failure came. */
bool stop_failing(void);

#endif
