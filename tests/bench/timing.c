#include "timing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double ROUND_SECONDS = 0.1;
static char **options;

static _Noreturn void give_up(const char *problem, const char *name)
{
    fprintf(stderr, "%s %s\n", problem, name);
    exit(EXIT_FAILURE);
}

void keep_options(char **arguments)
{
    options = arguments;
}

const char *text_option(const char *name)
{
    const size_t length = strlen(name);
    for (char **option = options; *option; option++)
        if (strncmp(*option, name, length) == 0 && (*option)[length] == '=')
            return *option + length + 1;
    give_up("missing option", name);
}

double real_option(const char *name)
{
    return strtod(text_option(name), NULL);
}

size_t count_option(const char *name)
{
    return (size_t)real_option(name);
}

void report(const char *name, double value)
{
    printf("%s %.9g\n", name, value);
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double cpu_seconds(void)
{
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

double wall_seconds(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

void time_rounds(void (*work)(void *), void *context, double units)
{
    for (size_t round = count_option("rounds"); round > 0; round--) {
        const double start = cpu_seconds();
        double calls = 0, seconds = 0;
        while (seconds < ROUND_SECONDS) {
            work(context);
            calls++;
            seconds = cpu_seconds() - start;
        }
        report("rate", calls * units / seconds);
    }
}

void *new_array(size_t count, size_t size)
{
    void *array = calloc(count + 1, size);
    if (!array)
        give_up("out of", "memory");
    return array;
}

void *read_array(const char *path, size_t count, size_t size)
{
    void *array = new_array(count, size);
    FILE *file = fopen(path, "rb");
    if (!file || fread(array, size, count, file) != count || fclose(file) != 0)
        give_up("cannot read", path);
    return array;
}

void write_array(const char *path, const void *array, size_t count, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(array, size, count, file) != count || fclose(file) != 0)
        give_up("cannot write", path);
}
