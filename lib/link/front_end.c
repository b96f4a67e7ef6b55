#include "link/front_end.h"

#include "receiver/sync/synchronizer.h"

#include <string.h>

struct front_end {
    pskh_synchronizer *synchronizer; /* or NULL */
    receive_filter *filter;          /* or NULL */
    bool streams;                    /* whether the data go on chunk by chunk */
    size_t length;                   /* of the data's burst, in symbols */
    size_t layers;
    float *gathered;
    sample_view signal; /* of the burst so far */
};

pskh_status front_end_create(front_end **created, const link_settings *link, const receiver_plan *plan,
                             signal_format *format)
{
    TRY(ALLOCATE(*created, 1));
    front_end *self = *created;
    self->streams = plan_streams(plan);
    self->length = plan_burst_length(plan, link);
    self->layers = link->constellation->layer_count;
    self->signal.width = 2 * (size_t)plan->rx;
    if (link->synchronizes)
        return synchronizer_create(PART(self, synchronizer), link->modulator, plan->rx, plan->symbols,
                                   &link->sync);
    if (format->waveform && !plan->equalizes)
        TRY(receive_filter_create(PART(self, filter), link->modulator, plan->rx, format));
    const size_t symbols =
        size_max(self->streams ? 0 : plan->symbols, pskh_estimator_pilots(link->estimator));
    const size_t most =
        plan->equalizes ? plan->samples : observation_format(link->modulator, symbols).capacity;
    return ALLOCATE_PART(self, gathered, most * self->signal.width);
}

/* The first burst that is found counts, be it the right one or not. */
static pskh_status synchronize(front_end *self, const signal_chunk *chunk)
{
    if (chunk->first)
        TRY(pskh_synchronizer_reset(self->synchronizer));
    if (self->signal.count > 0)
        return PSKH_OK;
    pskh_burst burst = {.size = sizeof burst};
    size_t consumed = 0;
    const pskh_status status =
        pskh_synchronizer_process(self->synchronizer, chunk->vectors, chunk->count, &consumed, &burst);
    if (status != PSKH_ERROR_NOT_FINITE) /* which only noise beyond all reason brings */
        TRY(status);
    if (burst.count == 0 && chunk->last)
        TRY(pskh_synchronizer_flush(self->synchronizer, &burst));
    self->signal.rows = burst.samples;
    self->signal.count = burst.count;
    return PSKH_OK;
}

pskh_status front_end_process(front_end *self, signal_chunk chunk, found_burst *burst, bool *is_ready)
{
    sample_view *signal = &self->signal;
    const bool streams = self->streams && !chunk.pilots;
    if (chunk.first)
        *signal = (sample_view){self->gathered, 0, 0, signal->width};
    if (self->filter)
        TRY(receive_filter_process(self->filter, &chunk));
    *burst = (found_burst){.layout = {NULL, self->length, self->layers},
                           .pilots = chunk.pilots,
                           .first = chunk.first || !streams,
                           .last = chunk.last};
    if (self->synchronizer) {
        TRY(synchronize(self, &chunk));
        burst->layout.symbols = synchronizer_layout(self->synchronizer);
        burst->synchronizer = self->synchronizer;
    } else if (streams || (chunk.first && chunk.last)) {
        *signal =
            (sample_view){chunk.vectors, signal->first + (int64_t)signal->count, chunk.count, signal->width};
    } else {
        memcpy(self->gathered + signal->count * signal->width, chunk.vectors,
               chunk.count * signal->width * sizeof(float));
        signal->count += chunk.count;
    }
    burst->signal = *signal;
    *is_ready = streams || chunk.last;
    return PSKH_OK;
}
