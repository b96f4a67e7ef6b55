/* The handle of a code, which is the LDPC code of 5G or the caller's own. */
#include "coding/code.h"

#include "coding/nr_ldpc/ldpc.h"
#include "core/arena.h"
#include "core/text.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    MAX_ITERATIONS = 1000,
    MAX_NAME_LENGTH = 64,
    MAX_CUSTOM_BITS = 1 << 20,
};

/* Of a bit of a word that has been decoded. No observation overrules it, and sums of many stay finite. */
static const float certain_llr = 1e20F;

/* How far a word of the last block has come. */
typedef enum word_state {
    WORD_UNTRIED,
    WORD_FAILED,
    WORD_DECODED,
    WORD_TOLD, /* its extrinsic LLRs are certain */
} word_state;

struct pskh_code {
    uint32_t k; /* of one word */
    uint32_t n;
    uint32_t words;
    word_state states[MAX_WORDS];
    uint8_t *word;       /* [n], if there are several */
    float *cleaned_llrs; /* [n], for a word with NaN */

    /* The caller's code, if `encode` is not NULL. */
    char name[MAX_NAME_LENGTH + 1];
    pskh_encode_callback encode;
    pskh_decode_callback decode;
    void *context;

    uint32_t iterations;
    bool graph_is_given;
    ldpc_layout layout;
    ldpc_layout room; /* the layout that it was made with, for which it has its buffers */
    ldpc_decoder decoders[MAX_WORDS];
    ldpc_encoder encoder;
};

static void place(void *handle, arena *storage)
{
    pskh_code *code = handle;
    PLACE(storage, code->cleaned_llrs, code->encode ? code->n : code->room.n);
    PLACE(storage, code->word, code->words > 1 ? code->n : 0);
    if (code->encode)
        return;
    for (size_t word = 0; word < code->words; word++)
        ldpc_decoder_place(code->decoders + word, &code->room, storage);
    ldpc_encoder_place(&code->encoder, &code->room, storage);
}

pskh_status pskh_code_clone(pskh_code **copy, const pskh_code *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_code_create_nr_ldpc(pskh_code **code, uint32_t k, uint32_t n)
{
    return pskh_code_create_nr_ldpc_on_graph(code, k, n, 0);
}

pskh_status pskh_code_create_nr_ldpc_on_graph(pskh_code **code, uint32_t k, uint32_t n, uint32_t base_graph)
{
    REQUIRE_POINTER(code);
    *code = NULL;
    TRY(kernels_check());
    pskh_code settings = {
        .k = k, .n = n, .words = 1, .iterations = PSKH_DEFAULT_ITERATIONS, .graph_is_given = base_graph != 0};
    TRY(ldpc_layout_find(&settings.layout, k, n, base_graph));
    settings.room = settings.layout;
    return arena_create(code, &settings, sizeof settings, place, "the code");
}

/* This size has all of the larger base graph, at the largest lifting. */
pskh_status code_create_resizable(pskh_code **code)
{
    return pskh_code_create_nr_ldpc(code, RESIZABLE_CODE_BITS / 3, RESIZABLE_CODE_BITS);
}

void code_resize(pskh_code *code, uint32_t k, uint32_t n)
{
    ldpc_layout_fill(&code->layout, k, n, ldpc_graph_for_payload(k, k, n));
    code->k = k;
    code->n = n;
}

pskh_status code_with_words(pskh_code **copy, const pskh_code *code, uint32_t words)
{
    if ((uint64_t)words * code->n > MAX_CUSTOM_BITS)
        return REFUSE(PSKH_ERROR_LIMIT, "%u words have %llu bits; a frame takes at most 2^20", words,
                      (unsigned long long)words * code->n);
    pskh_code settings = *code;
    settings.words = words;
    return arena_create(copy, &settings, sizeof settings, place, "the code");
}

uint32_t code_word_bits(const pskh_code *code)
{
    return code->n;
}

static pskh_status check_name(const char *name)
{
    REQUIRE_POINTER(name);
    size_t length = 0;
    while (name[length] > ' ' && name[length] <= '~')
        length++;
    if (name[length] == '\0' && length > 0 && length <= MAX_NAME_LENGTH)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_ARGUMENT,
                  "name is \"%s\"; it must be 1 to %d printable ASCII characters, without spaces",
                  text_excerpt(name, strlen(name)).text, MAX_NAME_LENGTH);
}

pskh_status pskh_code_create_custom(pskh_code **code, const char *name, uint32_t k, uint32_t n,
                                    pskh_encode_callback encode, pskh_decode_callback decode, void *context)
{
    REQUIRE_POINTER(code);
    *code = NULL;
    TRY(kernels_check());
    TRY(check_name(name));
    TRY(check_integer("n", n, 1, MAX_CUSTOM_BITS));
    TRY(check_integer("k", k, 1, n));
    REQUIRE_POINTER(encode);
    REQUIRE_POINTER(decode);
    pskh_code settings = {.k = k, .n = n, .words = 1, .encode = encode, .decode = decode, .context = context};
    memcpy(settings.name, name, strlen(name));
    return arena_create(code, &settings, sizeof settings, place, "the code");
}

void pskh_code_destroy(pskh_code *code)
{
    deallocate(code);
}

uint32_t pskh_code_k(const pskh_code *code)
{
    return code ? code->words * code->k : 0;
}

uint32_t pskh_code_n(const pskh_code *code)
{
    return code ? code->words * code->n : 0;
}

uint32_t pskh_code_base_graph(const pskh_code *code)
{
    return code ? code->layout.base_graph : 0;
}

bool code_graph_is_given(const pskh_code *code)
{
    return code->graph_is_given;
}

pskh_status pskh_code_set_iterations(pskh_code *code, uint32_t iterations)
{
    REQUIRE_POINTER(code);
    if (code->decode)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "iterations is for the LDPC code; %s has a decoder of its own",
                      code->name);
    TRY(check_integer("iterations", iterations, 1, MAX_ITERATIONS));
    code->iterations = iterations;
    return PSKH_OK;
}

void code_describe(const pskh_code *code, text_writer *out)
{
    if (code->encode) {
        put(out, "custom k=%u n=%u name=%s", code->k, code->n, code->name);
        return;
    }
    put(out, "nr_ldpc k=%u n=%u iterations=%u", code->k, code->n, code->iterations);
    if (out->exact || code->layout.base_graph != ldpc_graph_for_payload(code->k, code->k, code->n))
        put(out, " base_graph=%u", code->layout.base_graph);
}

pskh_status check_bits(const char *name, const uint8_t *bits, size_t count)
{
    uint8_t any = 0;
    for (size_t i = 0; i < count; i++)
        any |= bits[i];
    for (size_t i = 0; any > 1 && i < count; i++)
        if (bits[i] > 1)
            return REFUSE(PSKH_ERROR_ARGUMENT, "%s[%zu] is %u; it must be 0 or 1", name, i, bits[i]);
    return PSKH_OK;
}

/* The place of the first NaN, or `count`. */
static size_t find_nan(const float *llrs, size_t count)
{
    size_t place = kernels()->signal->bounded(llrs, count, INFINITY) ? count : 0;
    while (place < count && !isnan(llrs[place]))
        place++;
    return place;
}

static pskh_status encode_word(pskh_code *code, const uint8_t *bits, uint8_t *word)
{
    if (!code->encode) {
        ldpc_encode(&code->encoder, &code->layout, bits, word);
        return PSKH_OK;
    }
    const int outcome = code->encode(code->context, bits, word);
    if (outcome < 0)
        return REFUSE(PSKH_ERROR_CANCELLED, "the encoder of %s gave up with %d", code->name, outcome);
    return check_bits("the encoder's word", word, code->n);
}

pskh_status code_encode_block(pskh_code *code, const uint8_t *bits, uint8_t *word)
{
    for (size_t i = 0; i < code->words; i++)
        TRY(encode_word(code, bits + i * code->k, word + i * code->n));
    return PSKH_OK;
}

static pskh_status call_decoder(const pskh_code *code, decoding *run)
{
    if (run->extrinsic)
        memset(run->extrinsic, 0, code->n * sizeof *run->extrinsic);
    const int outcome = code->decode(code->context, run->llrs, run->bits, run->extrinsic);
    if (outcome < 0)
        return REFUSE(PSKH_ERROR_CANCELLED, "the decoder of %s gave up with %d", code->name, outcome);
    run->valid = outcome > 0;
    const size_t nan = run->extrinsic ? find_nan(run->extrinsic, code->n) : code->n;
    if (nan < code->n)
        return REFUSE(PSKH_ERROR_ARGUMENT, "the decoder's extrinsic[%zu] is NaN; it must be a number", nan);
    return check_bits("the decoder's bits", run->bits, code->k);
}

static pskh_status decode_word(pskh_code *code, size_t index, decoding *run)
{
    if (code->decode)
        return call_decoder(code, run);
    ldpc_decode(code->decoders + index, &code->layout, code->iterations, run);
    return PSKH_OK;
}

static pskh_status tell_decoded_words(pskh_code *code, const decoding *run)
{
    for (size_t i = 0; i < code->words; i++) {
        if (code->states[i] != WORD_DECODED)
            continue;
        TRY(encode_word(code, run->bits + i * code->k, code->word));
        for (size_t bit = 0; bit < code->n; bit++)
            run->extrinsic[i * code->n + bit] = code->word[bit] ? -certain_llr : certain_llr;
        code->states[i] = WORD_TOLD;
    }
    return PSKH_OK;
}

pskh_status code_decode_block(pskh_code *code, decoding *run)
{
    if (code->words == 1)
        return decode_word(code, 0, run);
    if (!run->resume) {
        memset(code->states, WORD_UNTRIED, sizeof code->states);
        if (run->extrinsic)
            memset(run->extrinsic, 0, pskh_code_n(code) * sizeof *run->extrinsic);
    }
    run->valid = true;
    for (size_t i = 0; i < code->words && (run->valid || !run->in_turn); i++) {
        if (code->states[i] >= WORD_DECODED)
            continue;
        decoding own = {.llrs = run->llrs + i * code->n,
                        .resume = code->states[i] == WORD_FAILED,
                        .bits = run->bits + i * code->k,
                        .extrinsic = run->extrinsic ? run->extrinsic + i * code->n : NULL,
                        .ends_if_valid = true};
        TRY(decode_word(code, i, &own));
        code->states[i] = own.valid ? WORD_DECODED : WORD_FAILED;
        run->valid &= own.valid;
    }
    return run->extrinsic && !(run->valid && run->ends_if_valid) ? tell_decoded_words(code, run) : PSKH_OK;
}

static pskh_status check_blocks(const pskh_code *code, size_t count, size_t capacity)
{
    TRY(check_integer("count", count, 0, PTRDIFF_MAX / sizeof(float) / code->n));
    return check_capacity(capacity, count, "blocks");
}

pskh_status pskh_code_encode(pskh_code *code, const uint8_t *bits, size_t count, uint8_t *words,
                             size_t capacity)
{
    REQUIRE_POINTER(code);
    REQUIRE_BUFFER(bits, count);
    REQUIRE_BUFFER(words, count);
    TRY(check_blocks(code, count, capacity));
    TRY(check_bits("bits", bits, count * code->k));
    for (size_t block = 0; block < count; block++)
        TRY(code_encode_block(code, bits + block * code->k, words + block * code->n));
    return PSKH_OK;
}

pskh_status pskh_code_decode(pskh_code *code, const float *llrs, size_t count, uint8_t *bits,
                             float *extrinsic, uint8_t *valid, size_t capacity)
{
    REQUIRE_POINTER(code);
    REQUIRE_BUFFER(llrs, count);
    REQUIRE_BUFFER(bits, count);
    TRY(check_blocks(code, count, capacity));
    size_t first_nan = SIZE_MAX;
    for (size_t block = 0; block < count; block++) {
        decoding run = {.llrs = llrs + block * code->n};
        run.bits = bits + block * code->k;
        run.extrinsic = extrinsic ? extrinsic + block * code->n : NULL;
        const size_t nan = find_nan(run.llrs, code->n);
        if (nan < code->n) {
            first_nan = size_min(first_nan, block * code->n + nan);
            for (size_t i = 0; i < code->n; i++)
                code->cleaned_llrs[i] = isnan(run.llrs[i]) ? 0 : run.llrs[i];
            run.llrs = code->cleaned_llrs;
        }
        TRY(code_decode_block(code, &run));
        if (valid)
            valid[block] = run.valid;
    }
    if (first_nan == SIZE_MAX)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_NOT_FINITE, "llrs[%zu][%zu] is NaN; it and any others counted as 0",
                  first_nan / code->n, first_nan % code->n);
}
