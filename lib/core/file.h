/* Whole files, in and out. Failures are PSKH_ERROR_IO, with the path and the system's reason. */
#ifndef PSKH_CORE_FILE_H
#define PSKH_CORE_FILE_H

#include "core/system/paths.h"

#include <pskh/status.h>

#include <stdbool.h>

/* False only if the path certainly names nothing, so that a file out of reach is not taken for a new one. */
bool file_exists(const char *path);

/* Gives `*size` bytes with a zero behind them, to be released with deallocate(), also after a failure. A file
 * or pipe with more than `limit` bytes is PSKH_ERROR_LIMIT. */
pskh_status file_read(const char *path, size_t limit, char **bytes, size_t *size);

/* Replaces the file in one step and syncs it. On any failure the old file stays as it was. It keeps the old
 * file's mode and, where allowed, its owner and group, and follows links. Devices, pipes and open descriptors
 * such as /dev/stdout are written to, not replaced. It does not allocate. */
pskh_status file_save(const char *path, const void *bytes, size_t size);

/* Lets one thread of one process at a time read a file and save it again. path_lock_release() ends that. */
pskh_status file_lock(path_lock *lock, const char *path);

/* Puts the path in front of the message of a failure in the file's content, and gives `status` back. */
pskh_status file_blame(const char *path, pskh_status status);

#endif
