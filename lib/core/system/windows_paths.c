#include "core/system/paths.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <share.h>
#include <sys/stat.h>
#include <wchar.h>
#include <windows.h>

enum {
    /* Readers and virus scanners hold a file for a moment, and it cannot be renamed meanwhile. Nor can it be
     * opened while it is renamed. */
    RENAME_ATTEMPTS = 20,
    RENAME_PAUSE_MILLISECONDS = 25,
    LOCK_PAUSE_MILLISECONDS = 5,
    LOCK_DENIALS = 200, /* a lock's file denies access while it is being deleted */
};

/* Gives the full path behind the prefix \\?\, which lifts the limit of 260 characters. Devices and pipes have
 * a prefix already. */
static int widen(wchar_t wide[PATH_CAPACITY], const char *path)
{
    wchar_t full[PATH_CAPACITY];
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, PATH_CAPACITY))
        return GetLastError() == ERROR_INSUFFICIENT_BUFFER ? ENAMETOOLONG : EILSEQ;
    const DWORD length = GetFullPathNameW(wide, PATH_CAPACITY, full, NULL);
    if (length == 0 || length + sizeof "\\\\?\\UNC" > PATH_CAPACITY)
        return length == 0 ? ENOENT : ENAMETOOLONG;
    const bool has_prefix = wcsncmp(full, L"\\\\.\\", 4) == 0 || wcsncmp(full, L"\\\\?\\", 4) == 0;
    const bool is_remote = !has_prefix && full[0] == L'\\';
    const wchar_t *prefix = is_remote ? L"\\\\?\\UNC" : L"\\\\?\\";
    (void)swprintf(wide, PATH_CAPACITY, L"%ls%ls", has_prefix ? L"" : prefix, full + is_remote);
    return 0;
}

/* Nobody else can open a file that may be new. */
static int open_once(int *file, const char *path, int flags, int mode)
{
    wchar_t wide[PATH_CAPACITY];
    const int error = widen(wide, path);
    if (error)
        return error;
    *file = _wsopen(wide, flags | O_BINARY | O_NOINHERIT, flags & O_CREAT ? SH_DENYRW : SH_DENYNO,
                    mode & (S_IREAD | S_IWRITE));
    if (*file >= 0 || errno != EACCES)
        return *file >= 0 ? 0 : errno;
    /* That errno also stands for a file in use, and for a folder. */
    if (_doserrno == ERROR_SHARING_VIOLATION)
        return EBUSY;
    const DWORD attributes = GetFileAttributesW(wide);
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) ? EISDIR : EACCES;
}

int path_open(int *file, const char *path, int flags, int mode)
{
    for (int attempt = 1;; attempt++, Sleep(RENAME_PAUSE_MILLISECONDS)) {
        const int error = open_once(file, path, flags, mode);
        if ((error != EBUSY && error != EACCES) || attempt == RENAME_ATTEMPTS)
            return error;
    }
}

int path_resolve(char target[PATH_CAPACITY], const char *path)
{
    wchar_t wide[PATH_CAPACITY], final[PATH_CAPACITY];
    const int error = widen(wide, path);
    if (error)
        return error;
    DWORD length = 0;
    HANDLE file = CreateFileW(wide, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                              OPEN_EXISTING, 0, NULL);
    if (file != INVALID_HANDLE_VALUE) {
        length = GetFinalPathNameByHandleW(file, final, PATH_CAPACITY, VOLUME_NAME_DOS);
        (void)CloseHandle(file);
    }
    const wchar_t *found = length > 0 && length < PATH_CAPACITY ? final : wide;
    return WideCharToMultiByte(CP_UTF8, 0, found, -1, target, PATH_CAPACITY, NULL, NULL) ? 0 : ENAMETOOLONG;
}

/* Windows has no paths for descriptors. */
bool path_is_descriptor(const char *path)
{
    (void)path;
    return false;
}

void inherit_access(const char *path, int file, const char *old)
{
    (void)file;
    wchar_t wide[PATH_CAPACITY];
    DWORD rights[1024], needed = 0;
    if (widen(wide, old) == 0 &&
        GetFileSecurityW(wide, DACL_SECURITY_INFORMATION, rights, sizeof rights, &needed) &&
        widen(wide, path) == 0)
        (void)SetFileSecurityW(wide, DACL_SECURITY_INFORMATION, rights);
}

int sync_to_disk(int file)
{
    return _commit(file) == 0 ? 0 : errno;
}

int path_rename(const char *path, const char *target)
{
    wchar_t from[PATH_CAPACITY], to[PATH_CAPACITY];
    if (widen(from, path) != 0 || widen(to, target) != 0)
        return ENAMETOOLONG;
    for (int attempt = 0; attempt < RENAME_ATTEMPTS; attempt++) {
        if (MoveFileExW(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH))
            return 0;
        if (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION)
            return EIO;
        Sleep(RENAME_PAUSE_MILLISECONDS);
    }
    return EACCES;
}

void path_remove(const char *path)
{
    wchar_t wide[PATH_CAPACITY];
    if (widen(wide, path) == 0)
        (void)DeleteFileW(wide);
}

/* All files of a folder have one lock, because Windows has many spellings of a name. */
int path_lock_take(path_lock *lock, const char *target)
{
    if (path_beside(lock->name, target, ".pskh.lock") != 0)
        return ENAMETOOLONG;
    for (int denials = 0;; Sleep(LOCK_PAUSE_MILLISECONDS)) {
        const int error = open_once(&lock->file, lock->name, O_WRONLY | O_CREAT | O_TEMPORARY, 0666);
        denials = error == EACCES ? denials + 1 : 0;
        if (error != EBUSY && (error != EACCES || denials == LOCK_DENIALS))
            return error;
    }
}

void path_lock_release(const path_lock *lock)
{
    (void)close(lock->file);
}
#endif
