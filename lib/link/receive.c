/* From the caller's samples or vectors to a frame's bits. */
#include "core/samples.h"
#include "link/handle.h"
#include "link/told.h"
#include "modulator/stream.h"
#include "receiver/sample_queue.h"

#include <string.h>

/* One call's frame. */
typedef struct frame_job {
    pskh_link *link;
    planned_receiver *kept; /* that of samples or that of vectors */
    given_channel given;
    size_t symbols;
    signal_chunk pilots; /* whole bursts; this one may be empty */
    signal_chunk data;

    uint8_t *bits;
    size_t bit_count; /* so far */
    bool missed;
} frame_job;

static pskh_status start(frame_job *job, const link_settings *settings, const char *name,
                         const pskh_channel_state *state)
{
    const signal_chunk *data = &job->data;
    TRY(given_read(&job->given, state, settings));
    if (!data->vectors && data->count > 0)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s is NULL; it must not be", name);
    TRY(check_samples(data->vectors, data->count, data->count));
    if (report_unusable(data->vectors, data->count, 2 * (size_t)state->rx) != PSKH_OK)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s has values that are NaN or above 1e15; it must not", name);
    return PSKH_OK;
}

static bool serves(const planned_receiver *kept, const receiver_plan *wanted)
{
    const receiver_plan *plan = &kept->plan;
    return kept->receiver && plan->rx == wanted->rx &&
           ((plan_streams(plan) && plan_streams(wanted)) || plan->symbols == wanted->symbols) &&
           plan->estimates == wanted->estimates && plan->hold == wanted->hold &&
           plan->equalizes == wanted->equalizes && plan->paths == wanted->paths &&
           plan->max_delay == wanted->max_delay;
}

/* Vectors are the observations of a pulse without interference, such as any RRC. */
static pskh_status make_link_of_vectors(const link_settings **plain, const link_settings *settings)
{
    SCOPED pskh_modulator *modulator = NULL;
    TRY(pskh_modulator_create_rrc(&modulator, settings->constellation, 1, 2));
    return link_make(plain, &(link_settings){.modulator = modulator,
                                             .demap_iterations = settings->demap_iterations,
                                             .max_log = settings->max_log});
}

static pskh_status make_receiver(pskh_link *link, planned_receiver *kept, receiver_plan plan)
{
    const bool waveform = kept == &link->of_samples;
    SCOPED const link_settings *settings = NULL;
    SCOPED link_receiver *receiver = NULL;
    TRY(waveform ? clone_memory(&settings, link->settings) : make_link_of_vectors(&settings, link->settings));
    const pskh_modulator *modulator = settings->modulator;
    const size_t chunk = chunk_symbols(waveform ? pskh_modulator_samples_per_symbol(modulator) : 1, plan.rx);
    const signal_format format = (waveform ? waveform_format : observation_format)(modulator, chunk);
    TRY(receiver_create(&receiver, settings, plan, &format));
    own_part(link, &kept->receiver);
    HAND_OVER(kept->receiver, receiver);
    kept->plan = plan;
    kept->format = format;
    return PSKH_OK;
}

/* An equaliser works on the caller's samples where they are, so it gets a burst in one chunk. */
static pskh_status pass_burst(frame_job *job, signal_chunk burst)
{
    const planned_receiver *kept = job->kept;
    const pskh_constellation *points = job->link->settings->constellation;
    const channel_teller teller = given_teller(&job->given, job->link->settings);
    const size_t most = kept->plan.equalizes ? burst.count : kept->format.capacity;
    for (size_t done = 0; done < burst.count; done += most) {
        const size_t count = size_min(burst.count - done, most);
        const signal_chunk chunk = {burst.vectors + 2 * done * kept->plan.rx, count, burst.pilots, done == 0,
                                    done + count == burst.count};
        decisions decided;
        TRY(receiver_process(kept->receiver, &chunk, &teller, job->link->codec, &decided));
        job->missed = decided.missed;
        if (job->link->codec)
            continue;
        TRY(pskh_constellation_symbols_to_bits(points, decided.symbols, decided.count,
                                               job->bits + job->bit_count, decided.count * points->bits));
        job->bit_count += decided.count * points->bits;
    }
    return PSKH_OK;
}

static pskh_status finish(frame_job *job, uint8_t *bits, size_t capacity, size_t *written, float *extrinsic,
                          uint8_t *valid)
{
    const link_settings *settings = job->link->settings;
    planned_receiver *kept = job->kept;
    link_codec *codec = job->link->codec;
    const size_t count = codec ? pskh_code_k(codec->code) : job->symbols * settings->constellation->bits;
    REQUIRE_OUTPUT(bits, capacity, written, count);
    job->bits = bits;
    receiver_plan plan;
    TRY(given_plan(&job->given, settings, job->symbols, &plan));
    if (!serves(kept, &plan))
        TRY(make_receiver(job->link, kept, plan));

    if (codec)
        codec->keeps_extrinsic = extrinsic != NULL;
    pskh_status status = pass_burst(job, job->pilots);
    if (status == PSKH_OK)
        status = pass_burst(job, job->data);
    if (status != PSKH_OK) { /* it stands within a burst */
        deallocate(kept->receiver);
        kept->receiver = NULL;
        return status;
    }
    const size_t n = codec && extrinsic ? pskh_code_n(codec->code) : 0;
    if (job->missed)
        memset(job->bits, 0, count);
    else if (codec)
        memcpy(job->bits, codec->bits, count);
    for (size_t i = 0; i < n; i++)
        extrinsic[i] = job->missed ? 0 : codec->extrinsic[i];
    if (valid)
        *valid = !job->missed && (!codec || codec->valid);
    *written = count;
    return PSKH_OK;
}

/* Finds the frame's length and its bursts within the samples. */
static pskh_status cut_bursts(frame_job *job)
{
    const link_settings *settings = job->link->settings;
    const signal_format ramps = waveform_format(settings->modulator, 0);
    const size_t count = job->data.count, start = link_pilot_samples(settings), echo = job->given.echo;
    job->symbols = settings->frame_length;
    if (settings->synchronizes)
        return PSKH_OK;
    if (job->symbols == 0 && echo > 0)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the samples may end ahead of the echoes or behind them, so they do "
                      "not tell the frame's length; give the link a frame length");
    if (job->symbols == 0)
        job->symbols = size_max(size_excess(count, start + ramps.capacity) / ramps.period, 1);
    const size_t length = ramps.capacity + job->symbols * ramps.period;
    if (count < start + length)
        return REFUSE(PSKH_ERROR_ARGUMENT, "the count of samples is %zu; a frame has %zu or more", count,
                      start + length);
    if (settings->frame_length == 0 && count != start + length)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the count of samples is %zu, which is that of no frame; give the link a frame length",
                      count);
    if (!job->given.state.matrices)
        job->pilots = (signal_chunk){job->data.vectors, start, .pilots = true};
    job->data.vectors += 2 * start * job->given.state.rx;
    job->data.count = size_min(count - start, length + echo);
    return PSKH_OK;
}

pskh_status pskh_link_receive(pskh_link *link, const float *samples, size_t count,
                              const pskh_channel_state *state, uint8_t *bits, size_t capacity,
                              size_t *written, float *extrinsic, uint8_t *valid)
{
    REQUIRE_POINTER(link);
    frame_job job = {link, &link->of_samples, .data = {samples, .count = count}, .missed = count == 0};
    TRY(start(&job, link->settings, "samples", state));
    TRY(cut_bursts(&job));
    return finish(&job, bits, capacity, written, extrinsic, valid);
}

pskh_status pskh_link_demap(pskh_link *link, const float *observations, size_t count,
                            const pskh_channel_state *state, uint8_t *bits, size_t capacity, size_t *written,
                            float *extrinsic, uint8_t *valid)
{
    REQUIRE_POINTER(link);
    link_settings settings = *link->settings;
    settings.synchronizes = false;
    frame_job job = {link, &link->of_vectors, .symbols = count, .data = {observations, .count = count}};
    TRY(start(&job, &settings, "observations", state));
    if (!state->matrices || state->delays)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "vectors need the matrices of a flat channel; paths and pilots belong to the waveform");
    TRY(check_integer("the count of observations", count, size_max(settings.frame_length, 1),
                      settings.frame_length ? settings.frame_length : SIZE_MAX));
    return finish(&job, bits, capacity, written, extrinsic, valid);
}
