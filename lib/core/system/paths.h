/* What POSIX and Windows do differently with files; posix_paths.c and windows_paths.c each define all of it.
 * Paths are UTF-8 on Windows, and the system's own bytes elsewhere. A result of type int is 0 or an errno. */
#ifndef PSKH_CORE_SYSTEM_PATHS_H
#define PSKH_CORE_SYSTEM_PATHS_H

#include "core/text.h"

#include <errno.h>
#include <string.h>

enum {
    PATH_CAPACITY = 4096
};

/* As open(). With O_WRONLY alone, a path such as /dev/stdout goes on at its descriptor's position. */
int path_open(int *file, const char *path, int flags, int mode);

/* Follows links, whether or not a file is at their end. */
int path_resolve(char target[PATH_CAPACITY], const char *path);

/* Whether the path leads to an open descriptor, which can be written to but not replaced. */
bool path_is_descriptor(const char *path);

/* Lets those use a new file who may use the old one, as far as the process has the right. */
void inherit_access(const char *path, int file, const char *old);

int sync_to_disk(int file);

/* Replaces the target in one step that outlasts a crash. */
int path_rename(const char *path, const char *target);
void path_remove(const char *path);

/* Held through a small file beside the one that it guards, since that one gets replaced. */
typedef struct path_lock {
    int file;
    char name[PATH_CAPACITY];
} path_lock;

/* Waits until no other thread or process has the lock of a resolved path. The file need not exist. A process
 * that dies gives up its locks. */
int path_lock_take(path_lock *lock, const char *target);
void path_lock_release(const path_lock *lock);

/* The path of `name` in the folder that holds `path`. */
static inline int path_beside(char out[PATH_CAPACITY], const char *path, const char *name)
{
#ifdef _WIN32
    const char *slash = strrchr(path, '\\'); /* a resolved path has no other kind */
#else
    const char *slash = name[0] == '/' ? NULL : strrchr(path, '/');
#endif
    const int folder_length = slash ? (int)(slash - path) + 1 : 0;
    return text_format(out, PATH_CAPACITY, "%.*s%s", folder_length, path, name) < PATH_CAPACITY
               ? 0
               : ENAMETOOLONG;
}

#endif
