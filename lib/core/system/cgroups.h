/* The CPU quota of Linux's control groups. */
#ifndef PSKH_CORE_SYSTEM_CGROUPS_H
#define PSKH_CORE_SYSTEM_CGROUPS_H

#include <stddef.h>

/* The CPUs that the quotas of our control group allow, rounded up, or SIZE_MAX if there is none. `root` goes
 * in front of every path that is read; it is empty for the real system. */
size_t quota_cpus(const char *root);

#endif
