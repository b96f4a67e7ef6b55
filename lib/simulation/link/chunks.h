/* What passes between the stages of a link. A frame is a burst of data, behind a burst of pilots if H is
 * estimated, and each burst passes in chunks. A chunk points into the stage that gave it, and is valid until
 * that stage is called again. */
#ifndef PSKH_SIMULATION_LINK_CHUNKS_H
#define PSKH_SIMULATION_LINK_CHUNKS_H

#include "core/matrix.h"

/* Where in its frame a chunk stands. */
typedef struct chunk_place {
    bool pilots;    /* whether its burst is of pilots */
    bool first;     /* of its burst */
    bool last;      /* of its burst: every stage then gives what it has held back */
    uint32_t ahead; /* the symbol periods by which its burst starts ahead of the data */
} chunk_place;

typedef struct symbol_chunk {
    const uint32_t *symbols;
    size_t count;
    const chunk_place *place;
} symbol_chunk;

typedef struct signal_chunk {
    float *vectors; /* [count][antenna] pairs */
    size_t count;
    const chunk_place *place;
    const float *matrices; /* the true H of each observation, if the signal's format says so */
    const float *sent;     /* the channel's input, if these vectors are its output; or NULL */
    size_t sent_count;
} signal_chunk;

/* The next of the frame's data symbols. They can lag behind those that were sent, by up to a whole frame. */
typedef struct decision_chunk {
    const uint32_t *symbols;
    size_t count;
    const uint8_t *bits; /* with a code, the frame's information bits once they are decoded; or NULL */
    bool missed;         /* whether the frame's burst was not found, so that it has no decisions */
} decision_chunk;

/* What a stage tells the next one about its signal, once. */
typedef struct signal_format {
    bool waveform;      /* whether the vectors are samples, rather than those of observations */
    uint32_t period;    /* vectors for each symbol */
    int64_t origin;     /* the vector of a burst at which the period of its first symbol begins */
    size_t capacity;    /* the most vectors in a chunk */
    const float *gains; /* the transmitter's linear gain, a pair for each antenna; NULL if all are 1 */
    /* The energy for each symbol that a peak reducer adds to what the front end sees, and that an amplifier
     * adds at all frequencies. */
    double reducer_distortion;
    double amplifier_distortion;
    bool with_matrices; /* whether chunks tell their matrices */
} signal_format;

/* For each symbol. The receiver's H includes the transmitter's gains, so it counts from ahead of them. */
static inline double distortion_per_antenna(const signal_format *format, uint32_t tx)
{
    const double distortion = format->reducer_distortion + format->amplifier_distortion;
    if (distortion == 0)
        return 0;
    double gain = 0;
    for (size_t antenna = 0; antenna < tx; antenna++)
        gain += power_of(load_pair(format->gains, antenna));
    return distortion / gain;
}

#endif
