#include "core/system/files.h"

#ifndef _WIN32
#include "core/hash.h"
#include "core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40,
    MAX_TEMPORARY_NAMES = 10000,
};

int input_open(input_file *file, const char *path)
{
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file->descriptor < 0)
        return errno;
    struct stat facts;
    if (fstat(file->descriptor, &facts) != 0) {
        const int error = errno;
        input_close(file);
        return error;
    }
    file->has_size = S_ISREG(facts.st_mode);
    file->size = (uint64_t)facts.st_size;
    return 0;
}

int input_read(const input_file *file, char *bytes, size_t capacity, size_t *count)
{
    ssize_t taken = 0;
    do
        taken = read(file->descriptor, bytes, capacity);
    while (taken < 0 && errno == EINTR);
    *count = taken > 0 ? (size_t)taken : 0;
    return taken < 0 ? errno : 0;
}

void input_close(const input_file *file)
{
    (void)close(file->descriptor);
}

static int write_all(int file, const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t count = write(file, bytes, size);
        if (count < 0 && errno == EAGAIN) /* the caller's descriptor may be one that does not block */
            (void)poll(&(struct pollfd){.fd = file, .events = POLLOUT}, 1, -1);
        else if (count < 0 && errno != EINTR)
            return errno;
        if (count > 0) {
            bytes += count;
            size -= (size_t)count;
        }
    }
    return 0;
}

static int close_after(int file, int error)
{
    return close(file) != 0 && error == 0 ? errno : error;
}

static int write_in_place(const char *path, int flags, const void *bytes, size_t size)
{
    const int file = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | flags);
    return file < 0 ? errno : close_after(file, write_all(file, bytes, size));
}

/* The path of `name` in the folder that holds `path`. */
static int sibling(char out[PATH_MAX], const char *path, const char *name)
{
    const char *slash = name[0] == '/' ? NULL : strrchr(path, '/');
    const int folder_length = slash ? (int)(slash - path) + 1 : 0;
    return text_format(out, PATH_MAX, "%.*s%s", folder_length, path, name) < PATH_MAX ? 0 : ENAMETOOLONG;
}

typedef enum path_kind {
    NAMED_FILE,
    OWN_DESCRIPTOR,     /* /dev/fd/N, /proc/self/fd/N */
    FOREIGN_DESCRIPTOR, /* /proc/PID/fd/N of another process */
} path_kind;

static path_kind kind_of(const char *path)
{
    char written[PATH_MAX], folder[PATH_MAX], own[PATH_MAX];
    if (sibling(written, path, ".") != 0 || !realpath(written, folder))
        return NAMED_FILE;
    if (strcmp(folder, "/dev/fd") == 0)
        return OWN_DESCRIPTOR;
    if (fnmatch("/proc/*/fd", folder, 0) != 0)
        return NAMED_FILE;
    const size_t length = realpath("/proc/self", own) ? strlen(own) : 0;
    return length > 0 && strncmp(folder, own, length) == 0 && folder[length] == '/' ? OWN_DESCRIPTOR
                                                                                    : FOREIGN_DESCRIPTOR;
}

/* Opening the path anew would start at the file's beginning, and leave the descriptor's position behind. */
static int write_to_descriptor(const char *path, const void *bytes, size_t size)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    uint64_t file = 0;
    if (!text_to_integer(name, strlen(name), 10, &file) || file > INT_MAX)
        return EBADF;
    return write_all((int)file, bytes, size);
}

/* Unlike realpath(), this finds a link's target even if that does not exist yet, and stops at a descriptor.
 */
static int follow_links(char target[PATH_MAX], path_kind *kind, const char *path)
{
    int error = sibling(target, "", path);
    for (int links = 0; error == 0 && links < MAX_LINKS; links++) {
        *kind = kind_of(target);
        if (*kind != NAMED_FILE)
            return 0;
        char link[PATH_MAX];
        char content[PATH_MAX];
        const ssize_t length = readlink(target, content, sizeof content - 1);
        if (length < 0)
            return 0;
        content[length] = '\0';
        memcpy(link, target, strlen(target) + 1);
        error = sibling(target, link, content);
    }
    return error ? error : ELOOP;
}

bool path_is_descriptor(const char *path)
{
    char target[PATH_MAX];
    path_kind kind = NAMED_FILE;
    return follow_links(target, &kind, path) == 0 && kind != NAMED_FILE;
}

/* mkstemp() would ignore the umask and make the file private. */
static int create_temporary(char temporary[PATH_MAX], const char *target, mode_t mode, int *file)
{
    for (int attempt = 0; attempt < MAX_TEMPORARY_NAMES; attempt++) {
        char name[64];
        text_format(name, sizeof name, ".pskh-%ld-%d.tmp", (long)getpid(), attempt);
        const int error = sibling(temporary, target, name);
        if (error)
            return error;
        *file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (*file >= 0)
            return 0;
        if (errno != EEXIST)
            return errno;
    }
    return EEXIST;
}

/* On macOS, fsync() leaves the data in the drive's cache. Not every file system there can do better. */
static int sync_to_disk(int file)
{
#ifdef F_FULLFSYNC
    if (fcntl(file, F_FULLFSYNC) == 0)
        return 0;
    if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL)
        return errno;
#endif
    return fsync(file) == 0 ? 0 : errno;
}

/* Makes the new name last. The file has been replaced by now, and some file systems cannot sync a folder. */
static void sync_folder(const char *target)
{
    char path[PATH_MAX];
    const int folder = sibling(path, target, ".") ? -1 : open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        (void)sync_to_disk(folder);
        (void)close(folder);
    }
}

/* Only root may give a file away, but anyone may choose among their own groups. A change of owner clears the
 * set-ID bits, which are for the old owner alone. */
static void inherit_access(int file, const struct stat *old)
{
    (void)fchmod(file, old->st_mode & 0777);
    const bool has_group = fchown(file, (uid_t)-1, old->st_gid) == 0;
    if (fchown(file, old->st_uid, (gid_t)-1) == 0 && has_group)
        (void)fchmod(file, old->st_mode & 07777);
}

static int replace(const char *target, const struct stat *old, const void *bytes, size_t size)
{
    char temporary[PATH_MAX];
    int file = -1;
    int error = create_temporary(temporary, target, old ? 0600 : 0666, &file);
    if (error)
        return error;
    error = write_all(file, bytes, size);
    if (old)
        inherit_access(file, old);
    if (error == 0)
        error = sync_to_disk(file);
    error = close_after(file, error);
    if (error == 0 && rename(temporary, target) != 0)
        error = errno;
    if (error)
        (void)unlink(temporary);
    else
        sync_folder(target);
    return error;
}

int path_replace(const char *path, const void *bytes, size_t size)
{
    char target[PATH_MAX];
    path_kind kind = NAMED_FILE;
    const int error = follow_links(target, &kind, path);
    if (error)
        return error;
    if (kind == OWN_DESCRIPTOR)
        return write_to_descriptor(target, bytes, size);
    if (kind == FOREIGN_DESCRIPTOR)
        return write_in_place(target, O_APPEND, bytes, size);
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return write_in_place(path, 0, bytes, size);
    /* A rename would get past the file's own write protection. */
    if (exists && access(path, W_OK) != 0)
        return errno;
    return replace(target, exists ? &old : NULL, bytes, size);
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

int path_lock_take(path_lock *lock, const char *path)
{
    _Static_assert(sizeof lock->name >= PATH_MAX, "a lock must hold any path");
    char target[PATH_MAX], name[64];
    path_kind kind = NAMED_FILE;
    int error = follow_links(target, &kind, path);
    if (error)
        return error;
    const char *slash = strrchr(target, '/'), *own = slash ? slash + 1 : target;
    text_format(name, sizeof name, ".pskh-%016" PRIx64 ".lock", hash_bytes(HASH_START, own, strlen(own)));
    error = sibling(lock->name, target, name);
    for (bool is_held = false; error == 0 && !is_held;) {
        const int file = open(lock->name, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (file < 0)
            return errno;
        error = lock_named_file(file, lock->name, &is_held);
        if (!is_held)
            (void)close(file);
        lock->handle = file;
    }
    return error;
}

void path_lock_release(const path_lock *lock)
{
    (void)unlink(lock->name);
    (void)flock((int)lock->handle, LOCK_UN); /* a child of fork() may have the descriptor too */
    (void)close((int)lock->handle);
}

bool path_is_missing(const char *path)
{
    return access(path, F_OK) != 0 && errno == ENOENT;
}

void describe_errno(int error, char *text, size_t capacity)
{
    (void)strerror_r(error, text, capacity);
}
#endif
