/* The 95 % interval of an error rate, from frames that are independent of each other. */
#ifndef PSKH_SIMULATION_INTERVAL_H
#define PSKH_SIMULATION_INTERVAL_H

/* Each frame gives one number: its errors, times its weight. */
typedef struct frame_moments {
    double frames;
    double frame_errors; /* the frames whose number is not 0 */
    double trials;       /* in each frame */
    double parts;        /* of a frame that fail independently: 1, unless the link is known to have more */
    double sum;
    double square_sum;
    double largest_weight; /* 1 for plain sampling */
} frame_moments;

void estimate_rate(const frame_moments *moments, double *rate, double *low, double *high);

/* The same for frames of one trial each. */
void estimate_block_rate(const frame_moments *moments, double *rate, double *low, double *high);

#endif
