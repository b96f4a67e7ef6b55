/* How many threads can run at once. */
#ifndef PSKH_CORE_CPUS_H
#define PSKH_CORE_CPUS_H

#include <stddef.h>

/* The CPUs of the affinity mask, or fewer if a quota allows less. It is at least 1, and cannot fail. */
size_t usable_cpus(void);

/* The CPUs that the quotas of our control group allow, rounded up, or SIZE_MAX if there is none. `root` goes
 * in front of every path that is read; it is empty for the real system. */
size_t quota_cpus(const char *root);

#endif
