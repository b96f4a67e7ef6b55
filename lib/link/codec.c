#include "link/codec.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"

#include <string.h>

/* Beyond what any observation can say against it. */
static const float padding_llr = 1e20F;

static size_t label_bits(const link_codec *self)
{
    return self->symbols * self->link->constellation->bits;
}

pskh_status codec_create(link_codec **codec, const link_settings *link, const pskh_code *code)
{
    TRY(ALLOCATE(*codec, 1));
    link_codec *self = *codec;
    TRY(clone_memory(PART(self, link), link));
    TRY(pskh_code_clone(PART(self, code), code));
    self->symbols = symbols_of_word(pskh_code_n(code), link->constellation->bits);
    TRY(ALLOCATE_PART(self, mapped, self->symbols * link->constellation->layer_count));
    TRY(ALLOCATE_PART(self, decided, self->symbols * link->constellation->layer_count));
    TRY(ALLOCATE_PART(self, bits, label_bits(self)));
    TRY(ALLOCATE_PART(self, extrinsic, label_bits(self)));
    TRY(ALLOCATE_PART(self, order, label_bits(self)));
    TRY(ALLOCATE_PART(self, word, label_bits(self)));
    TRY(ALLOCATE_PART(self, labels, label_bits(self)));
    TRY(ALLOCATE_PART(self, llrs, label_bits(self)));
    interleaver_fill(self->order, link->interleaver, (uint32_t)self->symbols, link->constellation,
                     code_word_bits(code));
    for (size_t i = pskh_code_n(code); i < label_bits(self); i++)
        self->extrinsic[i] = padding_llr;
    return PSKH_OK;
}

void codec_resize(link_codec *self, uint32_t k, uint32_t n)
{
    const uint32_t bits = self->link->constellation->bits;
    if (n / bits != self->symbols)
        interleaver_fill(self->order, self->link->interleaver, n / bits, self->link->constellation, n);
    self->symbols = n / bits;
    code_resize(self->code, k, n);
}

pskh_status codec_encode(link_codec *self, const uint8_t *bits)
{
    TRY(code_encode_block(self->code, bits, self->word));
    uint8_t *restrict labels = self->labels;
    for (size_t i = 0, count = label_bits(self); i < count; i++)
        labels[i] = self->word[self->order[i]];
    symbols_from_bits(self->mapped, self->link->constellation, labels, self->symbols);
    return PSKH_OK;
}

static void decide_symbols(const link_codec *self, const float *llrs)
{
    const uint32_t n = pskh_code_n(self->code);
    uint8_t *restrict labels = self->labels;
    for (size_t i = 0, count = label_bits(self); i < count; i++)
        labels[i] = (llrs[i] < 0) & (self->order[i] < n);
    symbols_from_bits(self->decided, self->link->constellation, labels, self->symbols);
}

pskh_status codec_decode(link_codec *self, const float *llrs, bool first, bool last)
{
    if (first)
        decide_symbols(self, llrs);
    for (size_t i = 0, count = label_bits(self); i < count; i++)
        self->llrs[self->order[i]] = llrs[i];
    decoding run = {.llrs = self->llrs,
                    .resume = !first,
                    .bits = self->bits,
                    .extrinsic = last && !self->keeps_extrinsic ? NULL : self->extrinsic,
                    .ends_if_valid = !self->keeps_extrinsic,
                    .in_turn = !last && self->link->interleaver == PSKH_INTERLEAVER_RANKED};
    TRY(code_decode_block(self->code, &run));
    self->valid = run.valid;
    return PSKH_OK;
}

const float *codec_beliefs(link_codec *self, bool first)
{
    if (first && pskh_code_n(self->code) == label_bits(self))
        return NULL;
    if (first)
        memset(self->extrinsic, 0, pskh_code_n(self->code) * sizeof *self->extrinsic);
    for (size_t i = 0, count = label_bits(self); i < count; i++)
        self->llrs[i] = self->extrinsic[self->order[i]];
    return self->llrs;
}
