/* A multipath channel, as a receiver knows it. */
#ifndef PSKH_RECEIVER_PATHS_H
#define PSKH_RECEIVER_PATHS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct path_set {
    float *matrices; /* [path][rx][tx] pairs */
    double *delays;  /* [path], in symbol periods */
    uint32_t count;
} path_set;

/* Whether symbols interfere with each other. */
static inline bool paths_disperse(const path_set *paths)
{
    for (uint32_t path = 1; path < paths->count; path++)
        if (paths->delays[path] != paths->delays[0])
            return true;
    return false;
}

#endif
