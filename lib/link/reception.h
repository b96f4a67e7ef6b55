/* What the steps of a receiver are made for, and what passes between them. */
#ifndef PSKH_LINK_RECEPTION_H
#define PSKH_LINK_RECEPTION_H

#include "core/matrix.h"
#include "link/settings.h"
#include "link/signal.h"
#include "receiver/channel_state.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>

/* What holds for all frames, beyond the link's settings. */
typedef struct receiver_plan {
    uint32_t rx;
    size_t symbols; /* of a frame, without pilots and preamble */
    bool is_coded;
    bool estimates;   /* whether it finds the channel itself */
    uint32_t hold;    /* the symbols after which it is told of the channel anew; 0 for never */
    bool glides;      /* whether the channel then moves on smoothly, rather than in steps */
    size_t pilot_gap; /* the symbol periods between a burst of pilots and the data */

    bool equalizes;
    uint32_t paths;   /* the most that it is told */
    double max_delay; /* of those, of either sign */
    size_t samples;   /* the most of a burst, if they come in more than one chunk */
} receiver_plan;

/* What the front end hands on: samples for an equaliser, or else observations. It is a whole burst, unless
 * the plan streams. */
typedef struct found_burst {
    sample_view signal;              /* from the burst's first vector on */
    burst_layout layout;             /* its symbols are NULL if all is payload */
    pskh_synchronizer *synchronizer; /* that found it, or NULL */
    bool pilots;
    bool first;
    bool last;
} found_burst;

/* What is told of the channel at one symbol: its paths, or pilots that have met them, or nothing new. */
typedef struct told_channel {
    path_set paths;
    size_t following; /* the symbols whose flat matrices follow that one in memory */
    sample_view pilots;
} told_channel;

/* What a receiver is told by a caller, or by a simulation that knows the truth. */
typedef struct channel_teller {
    void (*tell)(void *context, int64_t symbol, told_channel *told); /* NULL if it is told no more */
    void *context;
    double n0;          /* or 0, if it is to be estimated */
    double distortion;  /* beyond the link's own */
    double entry_power; /* the mean of |H_ij|², or 0 if it is unknown */
} channel_teller;

/* The next of a frame's symbols, as decided ahead of any decoder. They can lag behind the signal. */
typedef struct decisions {
    const uint32_t *symbols;
    size_t count;
    bool missed; /* whether the frame's burst was not found, so that it has no decisions */
} decisions;

/* Whether it follows the fading by itself, if the channel turns out to move. */
static inline bool plan_tracks(const receiver_plan *plan)
{
    return plan->estimates && plan->hold == 0 && plan->symbols <= MAX_BURST_PAYLOAD;
}

/* Whether it is told of paths that move. */
static inline bool plan_moves(const receiver_plan *plan)
{
    return !plan->estimates && plan->hold > 0 && plan->equalizes;
}

/* Whether a frame of any length goes through chunk by chunk. */
static inline bool plan_streams(const receiver_plan *plan)
{
    return !plan->equalizes && !plan->is_coded && !plan_tracks(plan);
}

/* Echoes between the symbols uncover more of it. */
static inline double told_distortion(const link_settings *link, const path_set *paths,
                                     const channel_teller *teller)
{
    for (uint32_t path = 1; path < paths->count; path++)
        if (remainder(paths->delays[path] - paths->delays[0], 1) != 0)
            return link->effect.echoed_distortion + teller->distortion;
    return link->effect.distortion + teller->distortion;
}

/* The paths' matrices, times the transmitter's linear gains. */
static inline void apply_gains(float *out, const path_set *paths, const link_settings *link, size_t rx)
{
    const size_t tx = link->constellation->antennas;
    for (size_t i = 0; i < paths->count * tx * rx; i++)
        store_pair(out, i,
                   times(load_pair(paths->matrices, i),
                         link->effect.has_gains ? load_pair(link->effect.gains, i % tx) : 1));
}

/* The symbols of a burst, with a synchroniser's preamble and pilots. */
static inline size_t plan_burst_length(const receiver_plan *plan, const link_settings *link)
{
    return link->synchronizes ? sync_burst_length(&link->sync, plan->symbols) : plan->symbols;
}

#endif
