/* One thread's copy of a whole link, from random symbols to counted errors:
 *
 *     source ──symbols──▶ transmitter ──signal──▶ channel ──signal──▶ receiver
 *        ▲                                                                │
 *        └───────────────────────────decisions────────────────────────────┘
 *
 * They exchange only what chunks.h defines. A receiver that is told H also reads the channel. */
#ifndef PSKH_SIMULATION_LINK_LINK_H
#define PSKH_SIMULATION_LINK_LINK_H

#include "channel/importance.h"
#include "simulation/link/settings.h"
#include "simulation/link/source.h"

typedef struct link_chain link_chain;

typedef struct frame_outcome {
    frame_errors errors;
    double weight; /* 1 without importance sampling */
} frame_outcome;

/* Asked between the chunks of a long burst. Any status but PSKH_OK abandons the frame and the chain. */
typedef pskh_status (*link_poll)(void *context);

/* `sampler` may be NULL. It and the settings must outlive the chain. Release it with deallocate(), also after
 * a failure. */
pskh_status link_create(link_chain **link, const link_settings *settings, double n0,
                        const importance_sampler *sampler);

/* The outcome depends only on the settings and on `frame`. It allocates nothing. */
pskh_status link_run_frame(link_chain *link, uint64_t frame, frame_outcome *outcome, link_poll poll,
                           void *context);

#endif
