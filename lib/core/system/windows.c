#define _CRT_RAND_S /* NOLINT(bugprone-reserved-identifier): for rand_s() */
#include "core/system/system.h"

#ifdef _WIN32
#include <locale.h>
#include <malloc.h>
#include <process.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

_Static_assert(sizeof(void *) == 8, "libpskh needs 64-bit Windows");
_Static_assert(sizeof(once_guard) == sizeof(INIT_ONCE), "a guard must hold an INIT_ONCE");

static unsigned __stdcall enter_thread(void *argument)
{
    const system_thread *thread = argument;
    thread->run(thread->context);
    return 0;
}

bool thread_start(system_thread *thread)
{
    const uintptr_t handle = _beginthreadex(NULL, LEAST_THREAD_STACK, enter_thread, thread,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    thread->native = (HANDLE)handle;
    return handle != 0;
}

void thread_join(system_thread *thread)
{
    (void)WaitForSingleObject(thread->native, INFINITE);
    (void)CloseHandle(thread->native);
}

void sleep_a_millisecond(void)
{
    Sleep(1);
}

void run_once(once_guard *guard, void (*function)(void))
{
    BOOL is_first = FALSE;
    if (InitOnceBeginInitialize((INIT_ONCE *)guard, 0, &is_first, NULL) && is_first) {
        function();
        (void)InitOnceComplete((INIT_ONCE *)guard, 0, NULL);
    }
}

/* A mask covers one group of 64 processors, so it counts only if it confines the process. */
size_t usable_cpus(void)
{
    DWORD_PTR allowed = 0, present = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != present)
        return (size_t)__builtin_popcountll(allowed);
    const DWORD active = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return active > 0 ? active : 1;
}

double monotonic_seconds(void)
{
    LARGE_INTEGER ticks, ticks_per_second;
    (void)QueryPerformanceCounter(&ticks);
    (void)QueryPerformanceFrequency(&ticks_per_second);
    return (double)ticks.QuadPart / (double)ticks_per_second.QuadPart;
}

bool unpredictable_number(uint32_t *number)
{
    return rand_s(number) == 0;
}

void *aligned_memory(size_t alignment, size_t size)
{
    return _aligned_malloc(size, alignment);
}

void aligned_memory_release(void *memory)
{
    _aligned_free(memory);
}

/* MSVCRT has no locale for one thread. So numbers pass through the process's locale, and their decimal mark
 * is exchanged. */
static void exchange_decimal_marks(char *text)
{
    const char mark = localeconv()->decimal_point[0];
    for (; *text; text++)
        if (*text == mark || *text == '.')
            *text = *text == '.' ? mark : '.';
}

/* The format is printed in pieces, each plain text or one conversion, so that only numbers are changed. */
int format_in_c_locale(char *out, size_t capacity, const char *format, va_list arguments)
{
    size_t used = 0;
    if (capacity > 0)
        out[0] = '\0';
    while (*format) {
        char piece[32] = "";
        const bool is_conversion = format[0] == '%';
        const size_t whole =
            is_conversion ? 2 + strspn(format + 1, "-+ #0123456789.*hljzt") : strcspn(format, "%");
        const size_t length = whole < sizeof piece ? whole : sizeof piece - 1;
        memcpy(piece, format, length);
        format += length;

        char *place = used < capacity ? out + used : NULL;
        va_list own;
        va_copy(own, arguments);
        const int printed = vsnprintf(place, place ? capacity - used : 0, piece, own);
        va_end(own);
        if (printed < 0)
            return printed;
        used += (size_t)printed;
        if (!is_conversion || piece[length - 1] == '%')
            continue;
        if (place && strchr("aAeEfFgG", piece[length - 1]))
            exchange_decimal_marks(place);
        /* On 64-bit Windows an argument of any type takes one slot. A star stands for an argument too. */
        for (const char *taken = piece; taken; taken = strchr(taken + 1, '*'))
            (void)va_arg(arguments, uint64_t);
    }
    return (int)used;
}

double parse_in_c_locale(char *text, char **end)
{
    exchange_decimal_marks(text);
    return strtod(text, end);
}
#endif
