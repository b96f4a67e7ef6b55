/* Windows has these calls on descriptors too. A result of type int is 0 or an errno. */
#include "core/file.h"

#include "core/memory.h"
#include "core/system/system.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SPARE_BYTES = 1 << 16,
    MAX_TRANSFER = 1 << 30, /* a single read or write may count in 32 bits */
    MAX_TEMPORARY_NAMES = 10000,
};

static excerpt shown(const char *text)
{
    return text_excerpt(text, strlen(text));
}

static pskh_status check_io(const char *verb, const char *path, int error)
{
    if (error == 0)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_IO, "cannot %s \"%s\": %s", verb, shown(path).text, shown(strerror(error)).text);
}

pskh_status file_blame(const char *path, pskh_status status)
{
    return status == PSKH_OK ? PSKH_OK : REFUSE(status, "%s: %s", shown(path).text, pskh_last_error());
}

bool file_exists(const char *path)
{
    int file = -1;
    const int error = path_open(&file, path, O_RDONLY, 0);
    if (error == 0)
        (void)close(file);
    return error != ENOENT;
}

static pskh_status read_to_end(int file, const char *path, size_t limit, char **bytes, size_t *size)
{
    /* A pipe does not tell its size and a file may grow, so this is only a first guess. */
    struct stat facts;
    const size_t told = fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) ? (size_t)facts.st_size : 0;
    for (size_t capacity = 0; told <= limit && *size <= limit;) {
        if (*size == capacity) {
            char *larger = NULL;
            capacity = size_min(size_max(2 * capacity, told), limit) + SPARE_BYTES;
            TRY(ALLOCATE(larger, capacity));
            if (*bytes)
                memcpy(larger, *bytes, *size);
            deallocate(*bytes);
            *bytes = larger;
        }
        const ssize_t count = read(file, *bytes + *size, (unsigned)size_min(capacity - *size, MAX_TRANSFER));
        if (count == 0)
            return PSKH_OK;
        if (count > 0)
            *size += (size_t)count;
        else if (errno != EINTR)
            return check_io("read", path, errno);
    }
    return file_blame(path,
                      REFUSE(PSKH_ERROR_LIMIT, "the file is larger than the limit of %zu bytes", limit));
}

pskh_status file_read(const char *path, size_t limit, char **bytes, size_t *size)
{
    *bytes = NULL;
    *size = 0;
    int file = -1;
    TRY(check_io("read", path, path_open(&file, path, O_RDONLY, 0)));
    const pskh_status status = read_to_end(file, path, limit, bytes, size);
    (void)close(file);
    return status;
}

static int write_all(int file, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(file, bytes + done, (unsigned)size_min(size - done, MAX_TRANSFER));
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN) /* the caller's descriptor may be one that does not block */
            sleep_a_millisecond();
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static int close_after(int file, int error)
{
    return close(file) != 0 && error == 0 ? errno : error;
}

/* mkstemp() would ignore the umask and make the file private. */
static int create_temporary(int *file, char temporary[PATH_CAPACITY], const char *target, int mode)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < MAX_TEMPORARY_NAMES; attempt++) {
        char name[64];
        text_format(name, sizeof name, ".pskh-%ld-%d.tmp", (long)getpid(), attempt);
        error = path_beside(temporary, target, name);
        if (error == 0)
            error = path_open(file, temporary, O_WRONLY | O_CREAT | O_EXCL, mode);
    }
    return error;
}

static pskh_status replace(const char *path, bool exists, const void *bytes, size_t size)
{
    char target[PATH_CAPACITY], temporary[PATH_CAPACITY];
    int file = -1;
    TRY(check_io("write", path, path_resolve(target, path)));
    TRY(check_io("write", path, create_temporary(&file, temporary, target, exists ? 0600 : 0666)));
    int error = write_all(file, bytes, size);
    if (exists)
        inherit_access(temporary, file, target);
    error = close_after(file, error ? error : sync_to_disk(file));
    if (error == 0)
        error = path_rename(temporary, target);
    if (error)
        path_remove(temporary);
    return check_io("write", path, error);
}

pskh_status file_save(const char *path, const void *bytes, size_t size)
{
    /* It is opened in any case, since a rename would get past the file's own write protection. */
    int old = -1;
    const int error = path_open(&old, path, O_WRONLY, 0);
    if (error)
        return error == ENOENT ? replace(path, false, bytes, size) : check_io("write", path, error);
    struct stat facts;
    if (path_is_descriptor(path) || (fstat(old, &facts) == 0 && !S_ISREG(facts.st_mode)))
        return check_io("write", path, close_after(old, write_all(old, bytes, size)));
    (void)close(old);
    return replace(path, true, bytes, size);
}

pskh_status file_lock(path_lock *lock, const char *path)
{
    char target[PATH_CAPACITY];
    TRY(check_io("write", path, path_resolve(target, path)));
    return check_io("write", path, path_lock_take(lock, target));
}
