#include "receiver/block_receiver.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "detector/soft/demapper.h"
#include "receiver/distortion.h"
#include "receiver/sync/settings.h"

#include <string.h>

enum {
    WHITENED_AT_ONCE = 64 /* observations */
};

/* Beyond what any observation can say against it. */
static const float padding_llr = 1e20F;

struct block_receiver {
    pskh_demapper *demapper;
    pskh_code *code;
    pskh_interleaver interleaver;
    uint32_t *order; /* of the interleaver */
    uint32_t demappings;
    uint32_t rx;
    uint32_t vectors; /* in an observation */
    bool has_memory;  /* whether pilots tell of their neighbours */
    double n0;
    double distortion;
    size_t symbol_count; /* of the payload */
    const uint32_t *layout;
    size_t burst_length;

    arena storage;
    distortion_whitener whitener;
    float *whitened;
    float *label_llrs; /* [symbol][bit] */
    float *priors;     /* likewise */
    float *word_llrs;  /* those of the payload, in the order of the padded word */
    float *extrinsic;  /* likewise */
    uint8_t *bits;
    uint32_t *symbols;
};

static const pskh_constellation *points_of(const block_receiver *receiver)
{
    return soft_points(&receiver->demapper->soft);
}

static void place(block_receiver *receiver, arena *storage)
{
    const size_t label_bits = receiver->symbol_count * points_of(receiver)->bits;
    whitener_place(&receiver->whitener, storage, receiver->rx, points_of(receiver)->antennas);
    PLACE(storage, receiver->whitened, 2 * (size_t)WHITENED_AT_ONCE * receiver->vectors * receiver->rx);
    PLACE(storage, receiver->label_llrs, receiver->burst_length * points_of(receiver)->bits);
    PLACE(storage, receiver->priors, receiver->burst_length * points_of(receiver)->bits);
    PLACE(storage, receiver->word_llrs, label_bits);
    PLACE(storage, receiver->extrinsic, label_bits);
    PLACE(storage, receiver->bits, pskh_code_k(receiver->code));
    PLACE(storage, receiver->symbols, receiver->symbol_count);
}

pskh_status block_receiver_create(block_receiver **receiver, const block_settings *settings)
{
    const signal_model *model = modulator_model(settings->modulator);
    TRY(ALLOCATE(*receiver, 1));
    block_receiver *made = *receiver;
    *made = (block_receiver){
        .interleaver = settings->interleaver,
        .demappings = settings->demappings,
        .rx = settings->rx,
        .vectors = signal_model_vectors(model),
        .has_memory = model_memory(model) > 0,
        .n0 = settings->n0,
        .distortion = settings->distortion,
        .symbol_count = symbols_of_word(pskh_code_n(settings->code), model->constellation->bits),
        .layout = settings->layout,
    };
    made->burst_length = made->layout ? settings->burst_length : made->symbol_count;
    TRY(pskh_code_clone(PART(made, code), settings->code));
    TRY(interleaver_create(PART(made, order), settings->interleaver, (uint32_t)made->symbol_count,
                           model->constellation->bits));
    TRY(demapper_create_for_frames(PART(made, demapper), settings->detector, model, made->burst_length));
    place(made, &made->storage);
    TRY(ALLOCATE_PART(made, storage.block, made->storage.size));
    place(made, &(arena){.block = made->storage.block});

    TRY(pskh_demapper_set_extrinsic(made->demapper, 1));
    TRY(pskh_demapper_set_n0(made->demapper, made->n0));
    /* A demapper allocates for its first H, which a block must not do. */
    return pskh_demapper_set_channel(made->demapper, made->whitener.matrix, made->rx);
}

void block_receiver_resize(block_receiver *receiver, uint32_t k, uint32_t n, size_t burst_length)
{
    const uint32_t bits = points_of(receiver)->bits;
    if (n / bits != receiver->symbol_count)
        interleaver_fill(receiver->order, receiver->interleaver, n / bits, bits);
    receiver->symbol_count = n / bits;
    receiver->burst_length = burst_length;
    code_resize(receiver->code, k, n);
}

static pskh_status pass_on(const block_receiver *receiver, const float *observations, size_t count)
{
    size_t written = 0;
    return pskh_demapper_process(receiver->demapper, observations, count, NULL, 0, NULL, 0, &written);
}

pskh_status block_receiver_take(block_receiver *receiver, const float *observations, size_t count,
                                const float *matrix)
{
    if (receiver->distortion == 0) {
        TRY(pskh_demapper_set_channel(receiver->demapper, matrix, receiver->rx));
        return pass_on(receiver, observations, count);
    }
    const distortion_whitener *whitener = &receiver->whitener;
    TRY(pskh_demapper_set_n0(receiver->demapper,
                             whitener_design(whitener, matrix, receiver->n0, receiver->distortion)));
    TRY(pskh_demapper_set_channel(receiver->demapper, whitener->matrix, receiver->rx));
    for (size_t done = 0; done < count; done += WHITENED_AT_ONCE) {
        const size_t piece = size_min(count - done, WHITENED_AT_ONCE);
        kernels()->signal->mix_rows(receiver->whitened,
                                    observations + 2 * done * receiver->vectors * receiver->rx,
                                    piece * receiver->vectors, whitener->filter, receiver->rx, receiver->rx);
        TRY(pass_on(receiver, receiver->whitened, piece));
    }
    return PSKH_OK;
}

static void decide_symbols(const block_receiver *receiver)
{
    const pskh_constellation *points = points_of(receiver);
    const uint32_t n = pskh_code_n(receiver->code);
    for (size_t k = 0; k < receiver->symbol_count; k++) {
        uint32_t label = 0;
        for (size_t i = k * points->bits; i < (k + 1) * points->bits; i++)
            label = label << 1 | ((receiver->label_llrs[i] < 0) & (receiver->order[i] < n));
        receiver->symbols[k] = points->symbol_of_label[label];
    }
}

/* Demaps the burst, and moves the LLRs of its payload together. */
static void demap(const block_receiver *receiver, const float *priors)
{
    const size_t bits = points_of(receiver)->bits;
    demapper_demap_frame(receiver->demapper, priors, receiver->label_llrs);
    float *kept = receiver->label_llrs;
    for (size_t first = 0, end = 0; receiver->layout && first < receiver->burst_length; first = end + 1) {
        for (end = first; end < receiver->burst_length && receiver->layout[end] == PSKH_PAYLOAD;)
            end++;
        memmove(kept, receiver->label_llrs + first * bits, (end - first) * bits * sizeof *kept);
        kept += (end - first) * bits;
    }
}

static void interleave_priors(const block_receiver *receiver)
{
    const size_t bits = points_of(receiver)->bits;
    if (receiver->layout)
        layout_priors(receiver->priors, receiver->layout, receiver->burst_length, points_of(receiver));
    const uint32_t *place = receiver->order, *end = place + receiver->symbol_count * bits;
    for (size_t k = 0; place < end; k++)
        for (size_t bit = 0; (!receiver->layout || receiver->layout[k] == PSKH_PAYLOAD) && bit < bits; bit++)
            receiver->priors[k * bits + bit] = receiver->extrinsic[*place++];
}

/* What is known before decoding: the pilots, if they are of use, and that the padding is 0. Or NULL. */
static const float *first_priors(const block_receiver *receiver, bool with_pilots)
{
    const size_t n = pskh_code_n(receiver->code);
    const size_t label_bits = receiver->symbol_count * points_of(receiver)->bits;
    if (n == label_bits && !(receiver->layout && with_pilots))
        return NULL;
    for (size_t i = 0; i < label_bits; i++)
        receiver->extrinsic[i] = i < n ? 0 : padding_llr;
    interleave_priors(receiver);
    return receiver->priors;
}

static pskh_status observe(const block_receiver *receiver, const block_observer *observer,
                           const float *priors)
{
    if (observer) {
        TRY(pskh_demapper_reset(receiver->demapper));
        TRY(observer->observe(observer->context, priors));
    }
    demapper_observe_frame(receiver->demapper);
    return PSKH_OK;
}

pskh_status block_receiver_decode(block_receiver *receiver, const block_observer *observer,
                                  received_block *block)
{
    const size_t label_bits = receiver->symbol_count * points_of(receiver)->bits;
    const bool learns = observer && observer->learns;
    /* On a flat channel without memory, the pilots say nothing of the payload. */
    const float *known = first_priors(receiver, learns || receiver->has_memory);
    TRY(observe(receiver, observer, learns ? known : NULL));
    demap(receiver, receiver->has_memory || pskh_code_n(receiver->code) < label_bits ? known : NULL);
    decide_symbols(receiver);

    decoding run = {.llrs = receiver->word_llrs, .bits = receiver->bits, .ends_if_valid = true};
    for (uint32_t demapping = 1;; demapping++) {
        for (size_t i = 0; i < label_bits; i++)
            receiver->word_llrs[receiver->order[i]] = receiver->label_llrs[i];
        run.resume = demapping > 1;
        run.extrinsic = demapping < receiver->demappings ? receiver->extrinsic : NULL;
        TRY(code_decode_block(receiver->code, &run));
        if (run.valid || !run.extrinsic)
            break;
        interleave_priors(receiver);
        if (learns)
            TRY(observe(receiver, observer, receiver->priors));
        demap(receiver, receiver->priors);
    }
    *block = (received_block){receiver->bits, receiver->symbols, run.valid};
    return pskh_demapper_reset(receiver->demapper);
}
