#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity() */
#include "core/system/system.h"

#ifndef _WIN32
#include <locale.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

static void *enter_thread(void *argument)
{
    const system_thread *thread = argument;
    thread->run(thread->context);
    return NULL;
}

bool thread_start(system_thread *thread)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    size_t stack = 0;
    if (pthread_attr_getstacksize(&attributes, &stack) == 0 && stack < LEAST_THREAD_STACK)
        (void)pthread_attr_setstacksize(&attributes, LEAST_THREAD_STACK);
    const bool has_started = pthread_create(&thread->native, &attributes, enter_thread, thread) == 0;
    (void)pthread_attr_destroy(&attributes);
    return has_started;
}

void thread_join(system_thread *thread)
{
    (void)pthread_join(thread->native, NULL);
}

void sleep_a_millisecond(void)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

void run_once(once_guard *guard, void (*function)(void))
{
    (void)pthread_once(guard, function);
}

size_t usable_cpus(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

double monotonic_seconds(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool unpredictable_number(uint32_t *number)
{
    return getentropy(number, sizeof *number) == 0;
}

void *aligned_memory(size_t alignment, size_t size)
{
    return aligned_alloc(alignment, size);
}

void aligned_memory_release(void *memory)
{
    free(memory);
}

/* Puts this thread alone into the C locale, and gives the locale to go back to. glibc and musl keep the C
 * locale in static memory, so this cannot fail there. Elsewhere a failure leaves the locale as it is. */
static locale_t enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

int format_in_c_locale(char *out, size_t capacity, const char *format, va_list arguments)
{
    const locale_t previous = enter_c_locale();
    const int length = vsnprintf(out, capacity, format, arguments);
    leave_c_locale(previous);
    return length;
}

double parse_in_c_locale(char *text, char **end)
{
    const locale_t previous = enter_c_locale();
    const double value = strtod(text, end);
    leave_c_locale(previous);
    return value;
}
#endif
