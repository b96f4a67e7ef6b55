/* The operating system's files. Paths are UTF-8 on Windows, and the system's own bytes elsewhere. A result of
 * type int is 0 or an errno. Nothing here allocates. posix_files.c and windows_files.c each define all of it.
 */
#ifndef PSKH_CORE_SYSTEM_FILES_H
#define PSKH_CORE_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct input_file {
    int descriptor;
    bool has_size; /* a pipe or a device has none */
    uint64_t size;
} input_file;

int input_open(input_file *file, const char *path);

/* `*count` is 0 only at the end of the file. */
int input_read(const input_file *file, char *bytes, size_t capacity, size_t *count);

void input_close(const input_file *file);

/* Does what file_save() in core/file.h promises. */
int path_replace(const char *path, const void *bytes, size_t size);

/* Held through a small file beside the one that it guards, since that one gets replaced. */
typedef struct path_lock {
    intptr_t handle;
    char name[4096];
} path_lock;

/* Waits until no other thread or process has the lock of the file that the path leads to. The file need not
 * exist. A process that dies gives up its locks. */
int path_lock_take(path_lock *lock, const char *path);
void path_lock_release(const path_lock *lock);

/* True only if the path certainly names nothing. */
bool path_is_missing(const char *path);

/* Whether the path leads to an open descriptor, which path_replace() writes to and cannot replace. */
bool path_is_descriptor(const char *path);

/* Leaves `text` as it is if the system has no words for the error. */
void describe_errno(int error, char *text, size_t capacity);

#endif
