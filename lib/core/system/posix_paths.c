#include "core/system/paths.h"

#ifndef _WIN32
#include "core/hash.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(PATH_CAPACITY >= PATH_MAX, "realpath() must have room");

enum {
    MAX_LINKS = 40
};

typedef enum path_kind {
    NAMED_FILE,
    OWN_DESCRIPTOR,     /* /dev/fd/N, /proc/self/fd/N */
    FOREIGN_DESCRIPTOR, /* /proc/PID/fd/N of another process */
} path_kind;

static path_kind kind_of(const char *path)
{
    char written[PATH_CAPACITY], folder[PATH_CAPACITY], own[PATH_CAPACITY];
    if (path_beside(written, path, ".") != 0 || !realpath(written, folder))
        return NAMED_FILE;
    if (strcmp(folder, "/dev/fd") == 0)
        return OWN_DESCRIPTOR;
    if (fnmatch("/proc/*/fd", folder, 0) != 0)
        return NAMED_FILE;
    const size_t length = realpath("/proc/self", own) ? strlen(own) : 0;
    return length > 0 && strncmp(folder, own, length) == 0 && folder[length] == '/' ? OWN_DESCRIPTOR
                                                                                    : FOREIGN_DESCRIPTOR;
}

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Unlike realpath(), this stops at a descriptor. */
int path_resolve(char target[PATH_CAPACITY], const char *path)
{
    int error = path_beside(target, "", path);
    for (int links = 0; error == 0 && links < MAX_LINKS; links++) {
        char link[PATH_CAPACITY], content[PATH_CAPACITY] = "";
        if (readlink(target, content, sizeof content - 1) < 0 || kind_of(target) != NAMED_FILE)
            return 0;
        memcpy(link, target, strlen(target) + 1);
        error = path_beside(target, link, content);
    }
    return error ? error : ELOOP;
}

bool path_is_descriptor(const char *path)
{
    char target[PATH_CAPACITY];
    return path_resolve(target, path) == 0 && kind_of(target) != NAMED_FILE;
}

/* Opening a descriptor's path anew would start at the file's beginning, and leave its position behind. */
int path_open(int *file, const char *path, int flags, int mode)
{
    char target[PATH_CAPACITY];
    const path_kind kind =
        flags == O_WRONLY && path_resolve(target, path) == 0 ? kind_of(target) : NAMED_FILE;
    uint64_t number = 0;
    if (kind != OWN_DESCRIPTOR)
        *file = open(path, flags | O_CLOEXEC | O_NOCTTY | (kind == FOREIGN_DESCRIPTOR ? O_APPEND : 0), mode);
    else if (text_to_integer(name_of(target), strlen(name_of(target)), 10, &number) && number <= INT_MAX)
        *file = fcntl((int)number, F_DUPFD_CLOEXEC, 0);
    else
        return EBADF;
    return *file < 0 ? errno : 0;
}

/* Only root may give a file away, but anyone may choose among their own groups. A change of owner clears the
 * set-ID bits, which are for the old owner alone. */
void inherit_access(const char *path, int file, const char *old)
{
    (void)path;
    struct stat facts;
    if (stat(old, &facts) != 0)
        return;
    (void)fchmod(file, facts.st_mode & 0777);
    const bool has_group = fchown(file, (uid_t)-1, facts.st_gid) == 0;
    if (fchown(file, facts.st_uid, (gid_t)-1) == 0 && has_group)
        (void)fchmod(file, facts.st_mode & 07777);
}

/* On macOS, fsync() leaves the data in the drive's cache. Not every file system there can do better. */
int sync_to_disk(int file)
{
#ifdef F_FULLFSYNC
    if (fcntl(file, F_FULLFSYNC) == 0)
        return 0;
    if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL)
        return errno;
#endif
    return fsync(file) == 0 ? 0 : errno;
}

/* Some file systems cannot sync a folder, and the file has been replaced by then. */
int path_rename(const char *path, const char *target)
{
    if (rename(path, target) != 0)
        return errno;
    char name[PATH_CAPACITY];
    int folder = -1;
    if (path_beside(name, target, ".") == 0 && path_open(&folder, name, O_RDONLY | O_DIRECTORY, 0) == 0) {
        (void)sync_to_disk(folder);
        (void)close(folder);
    }
    return 0;
}

void path_remove(const char *path)
{
    (void)unlink(path);
}

/* Its last holder removes a lock's file, so one that has lost its name meanwhile guards nothing. */
static int lock_named_file(int file, const char *name, bool *is_held)
{
    struct stat opened, named;
    if (flock(file, LOCK_EX) != 0)
        return errno == EINTR ? 0 : errno;
    if (fstat(file, &opened) != 0 || stat(name, &named) != 0)
        return errno == ENOENT || errno == ESTALE ? 0 : errno;
    *is_held = opened.st_ino == named.st_ino;
    return 0;
}

int path_lock_take(path_lock *lock, const char *target)
{
    char name[64];
    text_format(name, sizeof name, ".pskh-%016" PRIx64 ".lock",
                hash_bytes(HASH_START, name_of(target), strlen(name_of(target))));
    int error = path_beside(lock->name, target, name);
    for (bool is_held = false; error == 0 && !is_held;) {
        error = path_open(&lock->file, lock->name, O_RDWR | O_CREAT | O_NOFOLLOW, 0666);
        if (error)
            return error;
        error = lock_named_file(lock->file, lock->name, &is_held);
        if (!is_held)
            (void)close(lock->file);
    }
    return error;
}

void path_lock_release(const path_lock *lock)
{
    path_remove(lock->name);
    (void)flock(lock->file, LOCK_UN); /* a child of fork() may have the descriptor too */
    (void)close(lock->file);
}
#endif
