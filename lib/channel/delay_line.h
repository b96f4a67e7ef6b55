/* Multipath on a waveform s: the sum over the paths l of H_l·s(n − d_l). A delay between two samples is
 * interpolated. That looks ahead, so the line then holds back some samples, and shifts none.
 * Paths that lie close together are folded into one filter with a matrix for each tap. */
#ifndef PSKH_CHANNEL_DELAY_LINE_H
#define PSKH_CHANNEL_DELAY_LINE_H

#include "core/arena.h"

#include <stdbool.h>

enum {
    LINE_BLOCK = 512 /* the most samples that are taken at once */
};

/* The filter for a set of the paths' matrices. */
typedef struct folded_paths {
    bool is_set;
    float *matrices; /* [path][rx][tx] */
    float *taps;     /* [tap][rx][tx], the oldest first */
} folded_paths;

typedef struct delay_line {
    uint32_t tx;
    uint32_t rx;
    uint32_t paths;
    uint32_t samples_per_symbol;
    size_t longest; /* of the delays in samples, rounded up */
    size_t reach;   /* of the interpolation; 0 if all delays are whole samples */

    size_t filled; /* the samples behind the history */
    size_t next;   /* the first of them that has not given its output */
    float *planes; /* [tx]: the history and LINE_BLOCK samples */
    float *taps;   /* [path][2·reach] */
    size_t *ages;  /* [path]: how far its oldest tap lies behind the newest sample */
    bool *whole;   /* [path] */

    size_t oldest; /* of those ages */
    size_t span;   /* the taps of a folded filter; 0 if the paths go one by one */
    folded_paths folded[2];
    float *delayed; /* planes, [tx] */
    float *mixed;   /* planes, [2][rx] */
} delay_line;

/* The plan has the first four sizes. The delays, in symbol periods, are all that the line will meet. */
pskh_status delay_line_create(delay_line **line, delay_line plan, const double *delays, size_t count);

void delay_line_tune(delay_line *line, const double *delays);
void delay_line_clear(delay_line *line);

/* How many samples it can take now: at least one. All outputs must have been given. */
size_t delay_line_room(delay_line *line);

/* Takes samples, or zeros for NULL, and tells how many outputs are ready. */
size_t delay_line_take(delay_line *line, const float *samples, size_t count);

/* Gives the next of those, through the matrices [path][rx][tx]. With `shares`, a second set follows the
 * first, and each output has so much of that one. */
void delay_line_give(delay_line *line, float *out, size_t count, const float *matrices, const float *shares);

/* By how many samples a channel of such paths makes a burst grow. */
size_t channel_echo_samples(const double *delays, size_t paths, uint32_t samples_per_symbol);

/* The samples that it holds back, and by how many a burst grows. NULL stands for a flat channel. */
static inline size_t delay_line_lag(const delay_line *line)
{
    return line ? line->reach : 0;
}

static inline size_t delay_line_tail(const delay_line *line)
{
    return line ? line->longest + line->reach : 0;
}

#endif
