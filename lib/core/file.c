#include "core/file.h"

#include "core/memory.h"
#include "core/text.h"

#include <string.h>

enum {
    FIRST_PIPE_CAPACITY = 1 << 16
};

static excerpt shown(const char *path)
{
    return text_excerpt(path, strlen(path));
}

static pskh_status refuse_io(const char *verb, const char *path, int error)
{
    char reason[128] = "unknown error";
    describe_errno(error, reason, sizeof reason);
    return REFUSE(PSKH_ERROR_IO, "cannot %s \"%s\": %s", verb, shown(path).text,
                  text_excerpt(reason, strlen(reason)).text);
}

pskh_status file_blame(const char *path, pskh_status status)
{
    return status == PSKH_OK ? PSKH_OK : REFUSE(status, "%s: %s", shown(path).text, pskh_last_error());
}

bool file_exists(const char *path)
{
    return !path_is_missing(path);
}

bool file_is_descriptor(const char *path)
{
    return path_is_descriptor(path);
}

static pskh_status refuse_size(const char *path, size_t limit)
{
    return file_blame(path,
                      REFUSE(PSKH_ERROR_LIMIT, "the file is larger than the limit of %zu bytes", limit));
}

static pskh_status read_to_end(const input_file *file, const char *path, size_t limit, char **bytes,
                               size_t *size)
{
    if (file->has_size && file->size > limit)
        return refuse_size(path, limit);
    /* A pipe does not tell its size and a file may grow, so this is only a first guess. */
    size_t capacity = file->has_size ? (size_t)file->size + 1 : FIRST_PIPE_CAPACITY;
    TRY(ALLOCATE(*bytes, capacity));
    for (;;) {
        size_t count = 0;
        const int error = input_read(file, *bytes + *size, capacity - *size, &count);
        if (error)
            return refuse_io("read", path, error);
        if (count == 0)
            return PSKH_OK;
        *size += count;
        if (*size > limit)
            return refuse_size(path, limit);
        if (*size == capacity) {
            char *larger = NULL;
            capacity = size_sum(size_min(size_product(capacity, 2), limit), 1);
            TRY(ALLOCATE(larger, capacity));
            memcpy(larger, *bytes, *size);
            deallocate(*bytes);
            *bytes = larger;
        }
    }
}

pskh_status file_read(const char *path, size_t limit, char **bytes, size_t *size)
{
    *bytes = NULL;
    *size = 0;
    input_file file;
    const int error = input_open(&file, path);
    if (error)
        return refuse_io("read", path, error);
    const pskh_status status = read_to_end(&file, path, limit, bytes, size);
    input_close(&file);
    if (status != PSKH_OK) {
        deallocate(*bytes);
        *bytes = NULL;
    }
    return status;
}

pskh_status file_save(const char *path, const void *bytes, size_t size)
{
    const int error = path_replace(path, bytes, size);
    return error ? refuse_io("write", path, error) : PSKH_OK;
}

pskh_status file_lock(path_lock *lock, const char *path)
{
    const int error = path_lock_take(lock, path);
    return error ? refuse_io("write", path, error) : PSKH_OK;
}
