#include "link/receiver.h"

#include "link/back_end.h"
#include "link/csi.h"
#include "link/flattener.h"
#include "link/front_end.h"
#include "link/motion/motion.h"
#include "link/motion/probe.h"
#include "modulator/model.h"
#include "receiver/estimator.h"
#include "receiver/layout.h"

#include <string.h>

enum {
    SCOUTINGS = 4,      /* the most passes that only improve the beliefs, without a code */
    FOLLOWED_ROUNDS = 4 /* the fewest of a decoder on a channel that moves */
};

struct link_receiver {
    const link_settings *link;
    receiver_plan plan;
    front_end *front_end; /* or NULL */
    link_csi *csi;
    link_flattener *equalizer; /* or NULL */
    back_end *back_end;
    float *priors; /* of a whole burst, [symbol][bit] */
    uint32_t *symbols;

    /* For a channel that may move, or NULL. */
    link_motion *motion;
    back_end *scout;    /* a demapper for one stretch */
    state_probe *probe; /* where nothing cheaper tells whether to follow */
};

static pskh_status add_motion(link_receiver *self, double max_delay)
{
    const link_settings *link = self->link;
    TRY(motion_create(PART(self, motion), link, &self->plan, max_delay));
    link_settings unframed = *link;
    unframed.synchronizes = false;
    receiver_plan stretch = self->plan;
    stretch.is_coded = true;
    stretch.symbols = LONGEST_STRETCH + 2 * motion_margin(self->motion);
    TRY(back_end_create(PART(self, scout), &unframed, &stretch, 0));
    if (!self->plan.estimates || (self->plan.is_coded && link->synchronizes))
        return PSKH_OK;
    return probe_create(PART(self, probe), modulator_model(link->modulator),
                        self->plan.equalizes ? link->constellation->antennas : self->plan.rx);
}

pskh_status receiver_create(link_receiver **receiver, const link_settings *link, receiver_plan plan,
                            const signal_format *format)
{
    TRY(ALLOCATE(*receiver, 1));
    link_receiver *self = *receiver;
    TRY(clone_memory(PART(self, link), link));
    self->plan = plan;
    const size_t length = plan_burst_length(&plan, link);
    const size_t observations = length + pskh_modulator_overhead(link->modulator);
    const double max_delay = link->synchronizes ? sync_longest_delay(&link->sync)
                             : plan.estimates   ? estimator_max_delay(link->estimator)
                                                : plan.max_delay;
    signal_format found = format ? *format : waveform_format(link->modulator, 0);
    if (format)
        TRY(front_end_create(PART(self, front_end), link, &plan, &found));
    TRY(csi_create(PART(self, csi), link, &plan, format && format->waveform && !plan.equalizes));
    const size_t step = plan.hold > 0 ? plan.hold + modulator_model(link->modulator)->lead : SIZE_MAX;
    if (plan.equalizes && !plan_moves(&plan))
        TRY(flattener_create(PART(self, equalizer), link, plan.rx, max_delay, size_min(step, observations)));
    if (plan_tracks(&plan) || plan_moves(&plan))
        TRY(add_motion(self, max_delay));
    if (plan_tracks(&plan)) {
        TRY(ALLOCATE_PART(self, priors, length * link->constellation->bits));
        TRY(ALLOCATE_PART(self, symbols, length * link->constellation->layer_count));
    }
    return back_end_create(PART(self, back_end), link, &plan,
                           plan_streams(&plan) ? found.capacity / found.period : observations);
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
        if (self->probe)
            probe_take(self->probe, observations, first, count, &state);
        TRY(back_end_take(self->back_end, observations, count, &state));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

/* The same for a channel that moves. */
static pskh_status equalize_moving(link_receiver *self, const found_burst *burst, const float *priors)
{
    const signal_model *model = modulator_model(self->link->modulator);
    motion_rewind(self->motion);
    for (int64_t first = -(int64_t)model->lead; first < (int64_t)burst->layout.length + model->tail;) {
        const size_t count = motion_next(self->motion, first, false);
        channel_state state;
        const float *observations = motion_observe(self->motion, first, count, priors, &state);
        TRY(back_end_take(self->back_end, observations, count, &state));
        first += (int64_t)count;
    }
    return PSKH_OK;
}

static int64_t within(int64_t value, int64_t least, int64_t most)
{
    return value < least ? least : value > most ? most : value;
}

/* A pass that demaps each stretch at once, so that the next one gains from its symbols. */
static pskh_status scout(link_receiver *self, const found_burst *burst, const float *priors, size_t *changes)
{
    const signal_model *model = modulator_model(self->link->modulator);
    const int64_t length = (int64_t)burst->layout.length, lead = model->lead, end = length + model->tail;
    const int64_t margin = (int64_t)motion_margin(self->motion), bits = self->link->constellation->bits;
    motion_rewind(self->motion);
    *changes = 0;
    for (int64_t first = -lead, next = 0; first < end; first = next) {
        next = first + (int64_t)motion_next(self->motion, first, true);
        const int64_t own = within(first, 0, length), count = within(next, 0, length) - own;
        const float *llrs = NULL;
        if (count > 0) {
            const int64_t from = within(first - margin, -lead, end), to = within(next + margin, -lead, end);
            channel_state state;
            const float *observations =
                motion_observe(self->motion, from, (size_t)(to - from), priors, &state);
            TRY(back_end_take(self->scout, observations, (size_t)(to - from), &state));
            llrs = back_end_demap(self->scout, &(found_burst){0},
                                  priors ? priors + (from + lead) * bits : NULL) +
                   (own - from - lead) * bits;
        }
        *changes += motion_hear(self->motion, own, (size_t)count, llrs, priors ? priors + own * bits : NULL);
    }
    return PSKH_OK;
}

static pskh_status decode_round(link_receiver *self, const found_burst *burst, const float *priors,
                                link_codec *codec, bool first, bool last, decisions *decided)
{
    if (!codec)
        return back_end_detect(self->back_end, burst, decided);
    *decided = (decisions){codec->decided, codec->symbols, false};
    return codec_decode(codec, back_end_demap(self->back_end, burst, priors), first, last);
}

/* A burst's decisions and known symbols, as certain priors. */
static const float *decided_priors(link_receiver *self, const found_burst *burst, const decisions *decided)
{
    const uint32_t *symbols = decided->symbols;
    if (burst->layout.symbols) {
        const size_t bytes = symbol_bytes(self->link->constellation);
        symbols = memcpy(self->symbols, burst->layout.symbols, burst->layout.length * bytes);
        layout_scatter(burst->layout, self->symbols, decided->symbols, decided->count, bytes);
    }
    layout_priors(self->priors, symbols, burst->layout.length, self->link->constellation);
    return self->priors;
}

/* Forms first beliefs about the symbols, for a channel that may move. `*moves` is whether they matter. */
static pskh_status start_following(link_receiver *self, const found_burst *burst,
                                   const channel_teller *teller, link_codec *codec, const decisions *decided,
                                   bool *moves)
{
    channel_state state = {0};
    if (self->plan.estimates) {
        TRY(csi_next(self->csi, teller, 0, &(size_t){1}, &state));
        state.error -= burst->synchronizer ? synchronizer_channel(burst->synchronizer)->stale : 0;
        *moves = codec || !motion_confirms(self->motion, burst, &state, decided_priors(self, burst, decided));
    } else {
        *moves = motion_review(self->motion);
    }
    if (!*moves)
        return PSKH_OK;
    const float *known = gather_priors(self, burst, codec, true, true).for_equalizer;
    if (self->plan.estimates)
        motion_start(self->motion, burst, teller, &state, known);
    else
        motion_believe(self->motion, known);
    *moves = state.moves || !motion_is_negligible(self->motion);
    size_t changes = SIZE_MAX;
    for (int pass = 0; *moves && changes > 0 && pass < (codec ? 1 : SCOUTINGS); pass++) {
        TRY(scout(self, burst, known, &changes));
        *moves = motion_review(self->motion) || pass > 0;
    }
    return PSKH_OK;
}

/* A synchroniser that takes fading for phase noise gives the samples a jitter, which no tracker can follow.
 * So the tracker tries them with their own phase too, and goes on with those that fit better. */
static pskh_status choose_phase(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                                link_codec *codec, const decisions *decided, bool *moves)
{
    const double noise = motion_worst_noise(self->motion);
    synchronizer_correct(burst->synchronizer, false);
    TRY(start_following(self, burst, teller, codec, decided, moves));
    if (*moves && motion_worst_noise(self->motion) < noise)
        return PSKH_OK;
    synchronizer_correct(burst->synchronizer, true);
    return start_following(self, burst, teller, codec, decided, moves);
}

/* A second try, in which the beliefs go back to the channel state too. It changes nothing if the channel
 * turns out not to move. The demapper gets the decoder's beliefs only as often as the link says. */
static pskh_status follow(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                          link_codec *codec, uint32_t demappings, decisions *decided)
{
    bool moves = false;
    TRY(start_following(self, burst, teller, codec, decided, &moves));
    if (moves && burst->synchronizer && synchronizer_phase_wanders(burst->synchronizer))
        TRY(choose_phase(self, burst, teller, codec, decided, &moves));
    const uint32_t rounds = demappings > FOLLOWED_ROUNDS ? demappings : FOLLOWED_ROUNDS;
    for (uint32_t round = 1; moves && round <= rounds; round++) {
        burst_priors priors = gather_priors(self, burst, codec, round == 1, true);
        if (round > 1) {
            TRY(scout(self, burst, priors.for_equalizer, &(size_t){0}));
            (void)motion_review(self->motion);
        }
        TRY(equalize_moving(self, burst, priors.for_equalizer));
        if (round > demappings)
            priors.for_demapper = gather_priors(self, burst, NULL, true, true).for_equalizer;
        TRY(decode_round(self, burst, priors.for_demapper, codec, round == 1, round == rounds, decided));
        if (!codec || codec->valid)
            break;
    }
    return PSKH_OK;
}

/* Whether a second try could do better. */
static bool may_have_moved(const link_receiver *self, const found_burst *burst, const link_codec *codec,
                           const decisions *decided)
{
    if (!self->motion || (codec && codec->valid))
        return false;
    if (!self->probe || csi_has_seen_motion(self->csi))
        return true;
    return !probe_fits(self->probe, burst->layout, decided, codec != NULL);
}

pskh_status receiver_decode(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                            link_codec *codec, decisions *decided)
{
    bool has_echoes = false;
    TRY(csi_learn(self->csi, burst, teller, &has_echoes));
    if (burst->pilots && self->motion)
        motion_keep_pilots(self->motion, &burst->signal);
    if (burst->pilots)
        return PSKH_OK;
    const bool moves = plan_moves(&self->plan);
    if (moves)
        motion_start(self->motion, burst, teller, NULL, NULL);
    const uint32_t rounds = link_demappings(self->link, has_echoes);

    for (uint32_t round = 1; round <= rounds; round++) {
        const burst_priors priors = gather_priors(self, burst, codec, round == 1, has_echoes);
        if (round == 1 || priors.for_equalizer)
            TRY(moves ? equalize_moving(self, burst, priors.for_equalizer)
                      : equalize(self, burst, teller, priors.for_equalizer));
        TRY(decode_round(self, burst, priors.for_demapper, codec, round == 1, round == rounds, decided));
        if (!codec || codec->valid)
            break;
    }
    return may_have_moved(self, burst, codec, decided) ? follow(self, burst, teller, codec, rounds, decided)
                                                       : PSKH_OK;
}

pskh_status receiver_guess(link_receiver *self, const found_burst *burst, link_codec *codec)
{
    const channel_teller nobody = {0};
    bool has_echoes = false;
    codec->valid = false;
    if (!back_end_can_guess(self->back_end))
        return PSKH_OK;
    TRY(csi_learn(self->csi, burst, &nobody, &has_echoes));
    TRY(equalize(self, burst, &nobody, gather_priors(self, burst, codec, true, has_echoes).for_equalizer));
    return codec_decode(codec, back_end_guess(self->back_end, burst), true, true);
}

pskh_status receiver_process(link_receiver *self, const signal_chunk *chunk, const channel_teller *teller,
                             link_codec *codec, decisions *decided)
{
    found_burst burst;
    bool is_ready = false;
    TRY(front_end_process(self->front_end, *chunk, &burst, &is_ready));
    *decided = (decisions){.missed = is_ready && burst.synchronizer && burst.signal.count == 0};
    return is_ready && !decided->missed ? receiver_decode(self, &burst, teller, codec, decided) : PSKH_OK;
}
