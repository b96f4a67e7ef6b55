/* CPU quotas, read from mock folders. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_setaffinity() */
#include "check.h"
#include "groups.h"

#ifdef __linux__
#include "core/system/cgroups.h"
#include "core/system/system.h"

#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>

#define OTHER_MOUNTS                                                                                         \
    "23 1 254:0 / / rw,relatime shared:1 - ext4 /dev/vda rw\n"                                               \
    "32 23 0:29 / /sys/fs/cgroup rw - tmpfs cgroup rw,mode=755\n"                                            \
    "35 32 0:32 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
#define VERSION_2_MOUNT "42 32 0:39 / /v2 rw,nosuid shared:9 master:2 - cgroup2 cgroup2 rw,nsdelegate\n"
#define VERSION_1_MOUNT "33 32 0:30 / /v1 rw - cgroup cgroup rw,cpuacct,cpu\n"

static char root[32];

static int make_root(void **state __attribute__((unused)))
{
    (void)snprintf(root, sizeof root, "cgroups-XXXXXX");
    return mkdtemp(root) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status __attribute__((unused)),
                        int type __attribute__((unused)), struct FTW *place __attribute__((unused)))
{
    return remove(path);
}

static int remove_root(void **state __attribute__((unused)))
{
    return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text)
{
    char path[256];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_that(file, "cannot write %s", path);
    fputs(text, file);
    fclose(file);
}

static void join_group(const char *groups, const char *mounts)
{
    put("proc/self/cgroup", groups);
    put("proc/self/mountinfo", mounts);
}

TEST(a_quota_is_rounded_up)
{
    const struct {
        const char *text;
        size_t cpus;
    } cases[] = {
        {"200000 100000\n", 2},     {"200001 100000\n", 3},   {"1000 100000\n", 1}, {"150000 50000\n", 3},
        {"max 100000\n", SIZE_MAX}, {"100000 0\n", SIZE_MAX}, {"100000", SIZE_MAX}, {"", SIZE_MAX}};
    join_group("0::/\n", OTHER_MOUNTS VERSION_2_MOUNT);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put("v2/cpu.max", cases[i].text);
        assert_int_equal(quota_cpus(root), cases[i].cpus);
    }
}

TEST(the_least_quota_of_nested_groups_binds)
{
    join_group("0::/pod/job:1/step\n", OTHER_MOUNTS VERSION_2_MOUNT);
    put("cpu.max", "100000 100000\n"); /* above the mount point */
    put("v2/neighbor/cpu.max", "100000 100000\n");
    assert_int_equal(quota_cpus(root), SIZE_MAX);
    put("v2/pod/job:1/step/cpu.max", "800000 100000\n");
    assert_int_equal(quota_cpus(root), 8);
    put("v2/pod/job:1/cpu.max", "max 100000\n");
    put("v2/pod/cpu.max", "450000 100000\n");
    put("v2/cpu.max", "600000 100000\n");
    assert_int_equal(quota_cpus(root), 5);
}

TEST(version_1_is_read_where_it_has_the_cpu_controller)
{
    join_group("5:cpuset:/other\n4:cpu,cpuacct:/pod/job\n1:name=systemd:/other\n0::/other\n",
               OTHER_MOUNTS VERSION_2_MOUNT VERSION_1_MOUNT);
    put("v1/pod/job/cpu.cfs_quota_us", "-1\n");
    put("v1/pod/job/cpu.cfs_period_us", "100000\n");
    assert_int_equal(quota_cpus(root), SIZE_MAX);
    put("v1/pod/cpu.cfs_quota_us", "125000\n");
    put("v1/pod/cpu.cfs_period_us", "50000\n");
    assert_int_equal(quota_cpus(root), 3);
}

TEST(a_container_sees_its_own_group_at_the_mount_point)
{
    join_group("4:cpu:/my jobs/12/inner\n",
               "30 23 0:30 /my\\040jobs/1 /elsewhere ro - cgroup cgroup rw,cpu\n"
               "31 23 0:30 /my\\040jobs/12 /the\\040mount ro - cgroup cgroup rw,cpu\n");
    put("the mount/cpu.cfs_quota_us", "400000\n");
    put("the mount/cpu.cfs_period_us", "100000\n");
    assert_int_equal(quota_cpus(root), 4);
    put("the mount/inner/cpu.cfs_quota_us", "200000\n");
    put("the mount/inner/cpu.cfs_period_us", "100000\n");
    assert_int_equal(quota_cpus(root), 2);
}

TEST(what_cannot_be_read_is_no_limit)
{
    put("v2/cpu.max", "100000 100000\n");
    assert_int_equal(quota_cpus(root), SIZE_MAX);
    const char *const groups[] = {"", "0\n", "0:\n", "cpu\n", "3:memory:/\n", "0::/../outside\n"};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        join_group(groups[i], VERSION_2_MOUNT);
        assert_int_equal(quota_cpus(root), SIZE_MAX);
    }
    const char *const mounts[] = {"", OTHER_MOUNTS, " - cgroup2 x\n", "1 2 - cgroup"};
    for (size_t i = 0; i < COUNT_OF(mounts); i++) {
        join_group("0::/\n", mounts[i]);
        assert_int_equal(quota_cpus(root), SIZE_MAX);
    }
}

TEST(the_affinity_mask_binds_too)
{
    cpu_set_t allowed;
    cpu_set_t one;
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    assert_in_range(usable_cpus(), 1, CPU_COUNT(&allowed));
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    const size_t cpus = usable_cpus();
    assert_int_equal(sched_setaffinity(0, sizeof allowed, &allowed), 0);
    assert_int_equal(cpus, 1);
}

int test_cpus(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_quota_is_rounded_up, make_root, remove_root),
        cmocka_unit_test_setup_teardown(the_least_quota_of_nested_groups_binds, make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_1_is_read_where_it_has_the_cpu_controller, make_root,
                                        remove_root),
        cmocka_unit_test_setup_teardown(a_container_sees_its_own_group_at_the_mount_point, make_root,
                                        remove_root),
        cmocka_unit_test_setup_teardown(what_cannot_be_read_is_no_limit, make_root, remove_root),
        cmocka_unit_test(the_affinity_mask_binds_too),
    };
    return cmocka_run_group_tests_name("cpus", tests, NULL, NULL);
}
#else
int test_cpus(void)
{
    return 0;
}
#endif
