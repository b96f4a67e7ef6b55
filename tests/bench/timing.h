/* What the compiled programs of the benchmark share. Each takes options as NAME=VALUE, works on raw arrays in
 * the current folder, and prints lines of a name and a number. Any failure ends the program. */
#ifndef PSKH_BENCH_TIMING_H
#define PSKH_BENCH_TIMING_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

void keep_options(char **arguments);
const char *text_option(const char *name);
double real_option(const char *name);
size_t count_option(const char *name);

void report(const char *name, double value);

double cpu_seconds(void);
double wall_seconds(void);

/* Reports the "rate" of several rounds: `units` for each call of `work`, per second of CPU time. A round has
 * as many calls as fill a tenth of a second. */
void time_rounds(void (*work)(void *), void *context, double units);

void *new_array(size_t count, size_t size);
void *read_array(const char *path, size_t count, size_t size);
void write_array(const char *path, const void *array, size_t count, size_t size);

#ifdef __cplusplus
}
#endif

#endif
