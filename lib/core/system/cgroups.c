/* A control group of Linux may use `quota` microseconds of CPU time in each `period`, which keeps
 * ⌈quota/period⌉ threads busy. The quotas of the groups above it bind too.
 *
 * /proc/self/cgroup names our group in each hierarchy, and /proc/self/mountinfo tells which part of a
 * hierarchy is seen in which folder. Whatever cannot be read counts as no limit. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for strsep() */
#include "core/system/cgroups.h"

#ifndef _WIN32
#include "core/memory.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_LIMIT SIZE_MAX

enum {
    PATH_CAPACITY = 4096
};

typedef struct control_group {
    int version; /* of cgroups, or 0 if we are in no group that can limit the CPU */
    char path[PATH_CAPACITY];
} control_group;

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_CAPACITY];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_CAPACITY ? fopen(path, "re") : NULL;
}

/* Takes apart a list such as "rw,cpu,cpuacct". */
static bool lists_cpu(char *controllers)
{
    while (controllers)
        if (strcmp(strsep(&controllers, ",\n"), "cpu") == 0)
            return true;
    return false;
}

/* A line is "4:cpu,cpuacct:/path" in version 1, and "0::/path" in version 2. Where both are mounted, version
 * 2 has only the controllers that version 1 leaves. */
static void find_group(control_group *group, const char *root)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return;
    char *line = NULL;
    size_t capacity = 0;
    while (group->version != 1 && getline(&line, &capacity, file) > 0) {
        char *unread = line;
        const char *hierarchy = strsep(&unread, ":");
        char *controllers = strsep(&unread, ":");
        const char *path = strsep(&unread, "\n");
        const int version = strcmp(hierarchy, "0") == 0 ? 2 : lists_cpu(controllers) ? 1 : 0;
        if (version != 0 && path && strlen(path) < PATH_CAPACITY) {
            group->version = version;
            memcpy(group->path, path, strlen(path) + 1);
        }
    }
    free(line);
    fclose(file);
}

/* The kernel writes a space in a path as \040. */
static char *unescape(char *path)
{
    char *out = path;
    for (const char *in = path; *in; in++) {
        const bool escaped = in[0] == '\\' && strspn(in + 1, "01234567") >= 3;
        *out++ = (char)(escaped ? (in[1] - '0') * 64 + (in[2] - '0') * 8 + (in[3] - '0') : in[0]);
        in += escaped ? 3 : 0;
    }
    *out = '\0';
    return path;
}

/* What follows `top` in `path`, or NULL if the path is not at or below it. Groups outside our cgroup
 * namespace start with "/..". */
static const char *path_below(const char *path, const char *top)
{
    const size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(path, top, length) != 0 || (path[length] != '/' && path[length] != '\0'))
        return NULL;
    const char *below = path + length;
    if (strcmp(below, "/..") == 0 || strncmp(below, "/../", 4) == 0)
        return NULL;
    return strcmp(below, "/") == 0 ? "" : below;
}

/* A line is "33 32 0:30 TOP MOUNT_POINT rw,relatime … - TYPE SOURCE OPTIONS". If that mount shows the group,
 * this gives the group's path below the mount point, and otherwise NULL. */
static const char *find_in_mount(const char **mount_point, char *line, const control_group *group)
{
    char *options = strstr(line, " - cgroup");
    if (!options)
        return NULL;
    options += strlen(" - ");
    const char *type = strsep(&options, " ");
    strsep(&options, " ");
    if (strcmp(type, group->version == 1 ? "cgroup" : "cgroup2") != 0 ||
        (group->version == 1 && !lists_cpu(options)))
        return NULL;
    char *fields[5];
    for (size_t i = 0; i < 5; i++)
        fields[i] = strsep(&line, " ");
    if (!fields[4])
        return NULL;
    *mount_point = unescape(fields[4]);
    return path_below(group->path, unescape(fields[3]));
}

/* Leaves 0 for a number that is missing, such as "max". */
static void read_numbers(long long *numbers, size_t count, const char *folder, const char *name)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return;
    char line[64];
    char *unread = fgets(line, sizeof line, file);
    for (size_t i = 0; unread && i < count; i++)
        numbers[i] = strtoll(unread, &unread, 10);
    fclose(file);
}

static size_t quota_of_group(const char *folder, int version)
{
    enum {
        QUOTA,
        PERIOD
    };
    long long times[2] = {0};
    if (version == 2) {
        read_numbers(times, 2, folder, "cpu.max");
    } else {
        read_numbers(&times[QUOTA], 1, folder, "cpu.cfs_quota_us");
        if (times[QUOTA] > 0)
            read_numbers(&times[PERIOD], 1, folder, "cpu.cfs_period_us");
    }
    return times[QUOTA] > 0 && times[PERIOD] > 0 ? (size_t)((times[QUOTA] - 1) / times[PERIOD] + 1)
                                                 : NO_LIMIT;
}

/* The least quota from the group's own folder up to the mount point. */
static size_t least_quota(const char *root, const char *mount_point, const char *below, int version)
{
    char folder[PATH_CAPACITY];
    if (snprintf(folder, sizeof folder, "%s%s%s", root, mount_point, below) >= PATH_CAPACITY)
        return NO_LIMIT;
    char *nested = folder + strlen(root) + strlen(mount_point);
    size_t least = quota_of_group(folder, version);
    for (char *slash = strrchr(nested, '/'); slash; slash = strrchr(nested, '/')) {
        *slash = '\0';
        least = size_min(least, quota_of_group(folder, version));
    }
    return least;
}

size_t quota_cpus(const char *root)
{
    control_group group = {0};
    find_group(&group, root);
    FILE *mounts = group.version ? open_in(root, "proc/self/mountinfo") : NULL;
    if (!mounts)
        return NO_LIMIT;
    char *line = NULL;
    size_t capacity = 0;
    const char *mount_point = NULL;
    const char *below = NULL;
    while (!below && getline(&line, &capacity, mounts) > 0)
        below = find_in_mount(&mount_point, line, &group);
    const size_t cpus = below ? least_quota(root, mount_point, below, group.version) : NO_LIMIT;
    free(line);
    fclose(mounts);
    return cpus;
}
#endif
