#include "core/system/files.h"

#ifdef _WIN32
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

enum {
    PATH_CAPACITY = 4096,
    MAX_TEMPORARY_NAMES = 10000,
    MAX_TRANSFER = 1 << 30, /* a single read or write counts in 32 bits */
    /* Virus scanners and indexers open a new file for a moment, and it cannot be renamed meanwhile. */
    RENAME_ATTEMPTS = 20,
    RENAME_PAUSE_MILLISECONDS = 25,
    LOCK_PAUSE_MILLISECONDS = 5,
    LOCK_DENIALS = 200, /* a lock's file denies access while it is being deleted */
    SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
};

typedef struct wide_path {
    wchar_t text[PATH_CAPACITY];
} wide_path;

static int last_errno(void)
{
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
        return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
        return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
        return EBUSY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return ENOSPC;
    case ERROR_INSUFFICIENT_BUFFER:
    case ERROR_FILENAME_EXCED_RANGE:
        return ENAMETOOLONG;
    case ERROR_NO_UNICODE_TRANSLATION:
        return EILSEQ;
    case ERROR_INVALID_NAME:
        return EINVAL;
    default:
        return EIO;
    }
}

static int join(wide_path *out, const wchar_t *head, size_t head_length, const wchar_t *tail)
{
    if (head_length + wcslen(tail) >= PATH_CAPACITY)
        return ENAMETOOLONG;
    wmemcpy(out->text, head, head_length);
    wmemcpy(out->text + head_length, tail, wcslen(tail) + 1);
    return 0;
}

/* Gives the full path behind the prefix \\?\, which lifts the limit of 260 characters. Devices and pipes have
 * a prefix already. */
static int widen(wide_path *out, const char *path)
{
    wide_path full;
    if (!*path)
        return ENOENT;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, out->text, PATH_CAPACITY))
        return last_errno();
    const DWORD length = GetFullPathNameW(out->text, PATH_CAPACITY, full.text, NULL);
    if (length == 0 || length >= PATH_CAPACITY)
        return length == 0 ? last_errno() : ENAMETOOLONG;
    if (wcsncmp(full.text, L"\\\\.\\", 4) == 0 || wcsncmp(full.text, L"\\\\?\\", 4) == 0)
        return join(out, L"", 0, full.text);
    if (full.text[0] == L'\\')
        return join(out, L"\\\\?\\UNC", 7, full.text + 1);
    return join(out, L"\\\\?\\", 4, full.text);
}

/* Windows refuses a folder with the code for a lack of rights. */
static int open_existing(HANDLE *file, const wide_path *path, DWORD access)
{
    *file = CreateFileW(path->text, access, SHARE_ALL, NULL, OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, NULL);
    if (*file != INVALID_HANDLE_VALUE)
        return 0;
    const int error = last_errno();
    const DWORD attributes = error == EACCES ? GetFileAttributesW(path->text) : INVALID_FILE_ATTRIBUTES;
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) ? EISDIR : error;
}

int input_open(input_file *file, const char *path)
{
    wide_path wide;
    HANDLE handle = NULL;
    int error = widen(&wide, path);
    if (error == 0)
        error = open_existing(&handle, &wide, GENERIC_READ);
    if (error)
        return error;
    LARGE_INTEGER size = {0};
    file->has_size = GetFileType(handle) == FILE_TYPE_DISK && GetFileSizeEx(handle, &size);
    file->size = (uint64_t)size.QuadPart;
    file->descriptor = _open_osfhandle((intptr_t)handle, _O_RDONLY | _O_NOINHERIT);
    if (file->descriptor >= 0)
        return 0;
    (void)CloseHandle(handle);
    return EMFILE;
}

int input_read(const input_file *file, char *bytes, size_t capacity, size_t *count)
{
    const int taken =
        _read(file->descriptor, bytes, capacity < MAX_TRANSFER ? (unsigned)capacity : MAX_TRANSFER);
    *count = taken > 0 ? (size_t)taken : 0;
    return taken < 0 ? errno : 0;
}

void input_close(const input_file *file)
{
    (void)_close(file->descriptor);
}

static int write_all(HANDLE file, const char *bytes, size_t size)
{
    while (size > 0) {
        DWORD count = 0;
        if (!WriteFile(file, bytes, size < MAX_TRANSFER ? (DWORD)size : MAX_TRANSFER, &count, NULL))
            return last_errno();
        bytes += count;
        size -= count;
    }
    return 0;
}

static int close_after(HANDLE file, int error)
{
    return !CloseHandle(file) && error == 0 ? last_errno() : error;
}

static size_t folder_length(const wide_path *path)
{
    return (size_t)(wcsrchr(path->text, L'\\') - path->text) + 1;
}

/* With `access`, the new file gets the old one's list of rights. Otherwise it gets its folder's. */
static int create_temporary(wide_path *temporary, const wide_path *target, SECURITY_ATTRIBUTES *access,
                            HANDLE *file)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < MAX_TEMPORARY_NAMES; attempt++) {
        wchar_t name[64];
        (void)swprintf(name, sizeof name / sizeof *name, L".pskh-%lu-%d.tmp", GetCurrentProcessId(), attempt);
        error = join(temporary, target->text, folder_length(target), name);
        if (error)
            return error;
        *file =
            CreateFileW(temporary->text, GENERIC_WRITE, 0, access, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, NULL);
        error = *file == INVALID_HANDLE_VALUE ? last_errno() : 0;
    }
    return error;
}

static int rename_over(const wide_path *temporary, const wide_path *target)
{
    for (int attempt = 1;; attempt++) {
        if (MoveFileExW(temporary->text, target->text, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH))
            return 0;
        const int error = last_errno();
        if ((error != EACCES && error != EBUSY) || attempt == RENAME_ATTEMPTS)
            return error;
        Sleep(RENAME_PAUSE_MILLISECONDS);
    }
}

static int replace(const wide_path *target, SECURITY_ATTRIBUTES *access, const void *bytes, size_t size)
{
    wide_path temporary;
    HANDLE file = NULL;
    int error = create_temporary(&temporary, target, access, &file);
    if (error)
        return error;
    error = write_all(file, bytes, size);
    if (error == 0 && !FlushFileBuffers(file))
        error = last_errno();
    error = close_after(file, error);
    if (error == 0)
        error = rename_over(&temporary, target);
    if (error)
        (void)DeleteFileW(temporary.text);
    return error;
}

/* Makes the path of an open file the one that its links lead to. */
static void follow_links(wide_path *path, HANDLE file)
{
    wide_path resolved;
    const DWORD length = GetFinalPathNameByHandleW(file, resolved.text, PATH_CAPACITY, VOLUME_NAME_DOS);
    if (length > 0 && length < PATH_CAPACITY)
        *path = resolved;
}

/* The open handle tells who may use the file. It is closed ahead of the rename. */
static int replace_open_file(HANDLE old, wide_path *path, const void *bytes, size_t size)
{
    follow_links(path, old);
    DWORD rights[1024], needed = 0;
    const bool has_rights =
        GetKernelObjectSecurity(old, DACL_SECURITY_INFORMATION, rights, sizeof rights, &needed);
    SECURITY_ATTRIBUTES access = {sizeof access, rights, FALSE};
    (void)CloseHandle(old);
    return replace(path, has_rights ? &access : NULL, bytes, size);
}

int path_replace(const char *path, const void *bytes, size_t size)
{
    wide_path wide;
    int error = widen(&wide, path);
    if (error)
        return error;
    /* It is opened for writing, since a rename would get past the file's own write protection. */
    HANDLE old = NULL;
    error = open_existing(&old, &wide, GENERIC_WRITE);
    if (error)
        return error == ENOENT ? replace(&wide, NULL, bytes, size) : error;
    if (GetFileType(old) != FILE_TYPE_DISK)
        return close_after(old, write_all(old, bytes, size));
    return replace_open_file(old, &wide, bytes, size);
}

/* Nobody else can open a file that is not shared. All files of a folder have one lock, because Windows has
 * many spellings of a name. */
int path_lock_take(path_lock *lock, const char *path)
{
    wide_path target, name;
    int error = widen(&target, path);
    if (error)
        return error;
    HANDLE guarded = NULL;
    if (open_existing(&guarded, &target, 0) == 0) {
        follow_links(&target, guarded);
        (void)CloseHandle(guarded);
    }
    error = join(&name, target.text, folder_length(&target), L".pskh.lock");
    for (int denials = 0; error == 0;) {
        HANDLE file =
            CreateFileW(name.text, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL);
        lock->handle = (intptr_t)file;
        if (file != INVALID_HANDLE_VALUE)
            return 0;
        error = last_errno();
        denials = error == EACCES ? denials + 1 : 0;
        if (error == EBUSY || (error == EACCES && denials < LOCK_DENIALS))
            error = 0;
        Sleep(LOCK_PAUSE_MILLISECONDS);
    }
    return error;
}

void path_lock_release(const path_lock *lock)
{
    (void)CloseHandle((HANDLE)lock->handle);
}

bool path_is_missing(const char *path)
{
    wide_path wide;
    const int error = widen(&wide, path);
    if (error)
        return error == ENOENT;
    return GetFileAttributesW(wide.text) == INVALID_FILE_ATTRIBUTES && last_errno() == ENOENT;
}

/* Windows has no paths for descriptors. */
bool path_is_descriptor(const char *path)
{
    (void)path;
    return false;
}

void describe_errno(int error, char *text, size_t capacity)
{
    (void)strerror_s(text, capacity, error);
}
#endif
