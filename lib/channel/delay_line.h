/* Multipath on a waveform s: the sum over the paths l of H_l·s(n − d_l). A delay between two samples is
 * interpolated. That looks ahead, so the line then holds back some samples, and shifts none. */
#ifndef PSKH_CHANNEL_DELAY_LINE_H
#define PSKH_CHANNEL_DELAY_LINE_H

#include "core/arena.h"

#include <stdbool.h>

enum {
    LINE_BLOCK = 512 /* the most samples that are taken at once */
};

typedef struct line_shape {
    uint32_t tx;
    uint32_t rx;
    uint32_t paths;
    uint32_t samples_per_symbol;
    size_t longest; /* of the delays in samples, rounded up */
    size_t reach;   /* of the interpolation; 0 if all delays are whole samples */
} line_shape;

typedef struct delay_line {
    line_shape shape;
    size_t filled; /* the rows behind the history */
    size_t next;   /* the first of them that has not given its output */
    arena storage;
    float *rows;    /* [history + LINE_BLOCK][tx] */
    float *taps;    /* [path][2·reach] */
    size_t *ages;   /* [path]: how far its oldest tap lies behind the newest sample */
    bool *whole;    /* [path] */
    float *delayed; /* [LINE_BLOCK][tx] */
    float *mixed;   /* [LINE_BLOCK][rx] */
} delay_line;

/* Fills in `longest` and `reach` for all the delays that the line will meet, given in symbol periods. */
void line_shape_fit(line_shape *shape, const double *delays, size_t count);

/* After a failure of either, the line has no block. deallocate() releases the block. */
pskh_status delay_line_init(delay_line *line, const line_shape *shape);
pskh_status delay_line_copy(delay_line *copy, const delay_line *line);

void delay_line_tune(const delay_line *line, const double *delays);
void delay_line_clear(delay_line *line);

/* How many samples it can take now: at least one. All outputs must have been given. */
size_t delay_line_room(delay_line *line);

/* Takes samples, or zeros for NULL, and tells how many outputs are ready. */
size_t delay_line_take(delay_line *line, const float *samples, size_t count);

/* Gives the next of those, through the matrices [path][rx][tx]. */
void delay_line_give(delay_line *line, float *out, size_t count, const float *matrices);

/* By how much a burst grows. */
static inline size_t delay_line_tail(const delay_line *line)
{
    return line->shape.longest + line->shape.reach;
}

#endif
