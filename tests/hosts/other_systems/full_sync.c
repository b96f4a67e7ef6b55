/* Saves a file with the two calls of macOS that sync it, and prints them. The second argument is the errno
 * with which F_FULLFSYNC fails, or 0. */
#include "core/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

int mock_fcntl(int file, int command, ...);
int mock_fsync(int file);

static int failure;

int mock_fcntl(int file, int command, ...)
{
    (void)file;
    (void)printf("fcntl(%d) ", command);
    errno = failure;
    return failure ? -1 : 0;
}

int mock_fsync(int file)
{
    (void)file;
    (void)printf("fsync ");
    return 0;
}

int main(int count, char **words)
{
    failure = count == 3 ? (int)strtol(words[2], NULL, 10) : 0;
    return count != 3 || puts(file_save(words[1], "text", 4) == PSKH_OK ? "saved" : pskh_last_error()) < 0;
}
