/* What the library needs of the operating system, but for its files. On Windows, threads and clocks
 * are MinGW's POSIX ones. */
#ifndef PSKH_CORE_SYSTEM_SYSTEM_H
#define PSKH_CORE_SYSTEM_SYSTEM_H

#include "core/error.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

typedef pthread_once_t once_guard;
#define ONCE_GUARD PTHREAD_ONCE_INIT

enum {
    /* The default is 128 KiB with musl and 512 KiB on macOS, and a user's decoder runs on these threads. */
    LEAST_THREAD_STACK = 2 << 20
};

/* The caller sets `run` and `context`, and keeps the struct in place until the thread is joined. */
typedef struct system_thread {
    void (*run)(void *context);
    void *context;
    pthread_t native;
} system_thread;

/* False if the system grants no thread. */
bool thread_start(system_thread *thread);
void thread_join(system_thread *thread);
void sleep_a_millisecond(void);

/* The first call with a guard runs the function, and the others wait until it has returned. */
void run_once(once_guard *guard, void (*function)(void));

/* The CPUs of the affinity mask. It is at least 1, and cannot fail. */
size_t usable_cpus(void);

double monotonic_seconds(void);

/* A number that no seed repeats. False if the system has none to give. */
bool unpredictable_number(uint32_t *number);

/* Zeros, at a multiple of an `alignment` below 256. NULL on failure. */
void *aligned_memory(size_t alignment, size_t size);
void aligned_memory_release(void *memory);

/* vsnprintf() and strtod() with a decimal point, whatever the locale of the process or the thread. The second
 * may change the text. */
int format_in_c_locale(char *out, size_t capacity, const char *format, va_list arguments)
    __attribute__((format(PRINTF_STYLE, 3, 0)));
double parse_in_c_locale(char *text, char **end);

#endif
