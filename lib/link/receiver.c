#include "link/receiver.h"

#include "link/back_end.h"
#include "link/csi.h"
#include "link/flattener.h"
#include "link/front_end.h"
#include "modulator/model.h"
#include "receiver/estimator.h"
#include "receiver/layout.h"

enum {
    /* Each set of paths takes a whole window of the equaliser, which is too slow for every symbol. */
    SHORTEST_EQUALIZED_HOLD = 4
};

struct link_receiver {
    const link_settings *link;
    front_end *front_end; /* or NULL */
    link_csi *csi;
    link_flattener *equalizer; /* or NULL */
    back_end *back_end;
    float *priors; /* of a synchroniser's burst, [symbol][bit] */
};

static pskh_status add_equalizer(link_receiver *self, const receiver_plan *plan, size_t observations)
{
    const link_settings *link = self->link;
    const signal_model *model = modulator_model(link->modulator);
    const double max_delay = link->synchronizes ? sync_longest_delay(&link->sync)
                             : plan->estimates  ? estimator_max_delay(link->estimator)
                                                : plan->max_delay;
    const size_t at_once = plan->hold > 0 ? size_min(plan->hold + model->lead, observations) : observations;
    return flattener_create(PART(self, equalizer), link, plan->rx, max_delay, at_once);
}

pskh_status receiver_create(link_receiver **receiver, const link_settings *link, receiver_plan plan,
                            const signal_format *format)
{
    TRY(ALLOCATE(*receiver, 1));
    link_receiver *self = *receiver;
    TRY(clone_memory(PART(self, link), link));
    if (plan.equalizes && plan.hold > 0 && plan.hold < SHORTEST_EQUALIZED_HOLD)
        plan.hold = SHORTEST_EQUALIZED_HOLD;
    const size_t length = plan_burst_length(&plan, link);
    const size_t observations = length + pskh_modulator_overhead(link->modulator);
    signal_format found = format ? *format : waveform_format(link->modulator, 0);
    if (format)
        TRY(front_end_create(PART(self, front_end), link, &plan, &found));
    TRY(csi_create(PART(self, csi), link, &plan));
    if (plan.equalizes)
        TRY(add_equalizer(self, &plan, observations));
    if (link->synchronizes)
        TRY(ALLOCATE_PART(self, priors, length * link->constellation->bits));
    return back_end_create(PART(self, back_end), link, &plan,
                           plan.equalizes ? observations : found.capacity / found.period);
}

/* What is known of a burst's bits, as [symbol][bit] LLRs. Each is NULL where it would be of no use. */
typedef struct burst_priors {
    const float *for_equalizer;
    const float *for_demapper;
} burst_priors;

/* They come from the preamble and the pilots, and from the decoder. Without echoes or memory, pilots say
 * nothing of their neighbours, and the demapper is faster without priors. */
static burst_priors gather_priors(link_receiver *self, const found_burst *burst, link_codec *codec,
                                  bool first, bool has_echoes)
{
    const pskh_constellation *points = self->link->constellation;
    const float *priors = codec ? codec_beliefs(codec, first) : NULL;
    const bool helps_demapper = priors || (codec && model_memory(modulator_model(self->link->modulator)) > 0);
    if (burst->layout.symbols && (has_echoes || helps_demapper)) {
        layout_priors(self->priors, burst->layout.symbols, burst->layout.length, points);
        if (priors)
            layout_scatter(burst->layout, self->priors, priors, codec->symbols,
                           points->bits * sizeof *priors);
        priors = self->priors;
    }
    return (burst_priors){has_echoes ? priors : NULL, helps_demapper ? priors : NULL};
}

/* Takes the burst to the back end, in stretches that have one channel state each. Observations of a flat
 * channel go on as they are. */
static pskh_status equalize(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                            const float *priors)
{
    const signal_model *model = modulator_model(self->link->modulator);
    const sample_view *signal = &burst->signal;
    const int64_t vectors = signal_model_vectors(model), start = signal->first / vectors - model->lead;
    const int64_t end = self->equalizer ? (int64_t)burst->layout.length + model->tail
                                        : start + (int64_t)signal->count / vectors;
    const size_t length = burst->layout.length;
    const received_burst received = {
        .samples = *signal, .symbols = (int64_t)length, .priors = priors, .prior_count = priors ? length : 0};
    for (int64_t first = start; first < end;) {
        size_t count =
            size_min((size_t)(end - first), self->equalizer ? flattener_capacity(self->equalizer) : SIZE_MAX);
        channel_state state;
        TRY(csi_next(self->csi, teller, first, &count, &state));
        const float *observations = self->equalizer
                                        ? flatten(self->equalizer, &received, first, count, &state)
                                        : signal->rows + (first - start) * vectors * signal->width;
        TRY(back_end_take(self->back_end, observations, count, &state));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

pskh_status receiver_decode(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                            link_codec *codec, decisions *decided)
{
    bool has_echoes = false;
    TRY(csi_learn(self->csi, burst, teller, &has_echoes));
    if (burst->pilots)
        return PSKH_OK;
    const uint32_t rounds = link_demappings(self->link, has_echoes);

    for (uint32_t round = 1; round <= rounds; round++) {
        const burst_priors priors = gather_priors(self, burst, codec, round == 1, has_echoes);
        if (round == 1 || priors.for_equalizer)
            TRY(equalize(self, burst, teller, priors.for_equalizer));
        if (!codec)
            return back_end_detect(self->back_end, burst, decided);
        const float *llrs = back_end_demap(self->back_end, burst, priors.for_demapper);
        TRY(codec_decode(codec, llrs, round == 1, round == rounds));
        if (codec->valid)
            break;
    }
    *decided = (decisions){codec->decided, codec->symbols, false};
    return PSKH_OK;
}

pskh_status receiver_process(link_receiver *self, const signal_chunk *chunk, const channel_teller *teller,
                             link_codec *codec, decisions *decided)
{
    found_burst burst;
    bool is_ready = false;
    TRY(front_end_process(self->front_end, *chunk, &burst, &is_ready));
    *decided = (decisions){.missed = is_ready && burst.channel && burst.signal.count == 0};
    return is_ready && !decided->missed ? receiver_decode(self, &burst, teller, codec, decided) : PSKH_OK;
}
