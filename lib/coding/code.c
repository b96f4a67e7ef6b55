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

struct pskh_code {
    uint32_t k;
    uint32_t n;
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
    ldpc_decoder decoder;
    uint8_t *columns;
};

static void place(void *handle, arena *storage)
{
    pskh_code *code = handle;
    PLACE(storage, code->cleaned_llrs, code->encode ? code->n : code->room.n);
    if (code->encode)
        return;
    PLACE(storage, code->decoder.posteriors, ldpc_value_count(&code->room));
    PLACE(storage, code->decoder.messages, ldpc_message_count(&code->room.graph));
    PLACE(storage, code->decoder.message_sums, ldpc_value_count(&code->room));
    PLACE(storage, code->columns, ldpc_value_count(&code->room));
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
        .k = k, .n = n, .iterations = PSKH_DEFAULT_ITERATIONS, .graph_is_given = base_graph != 0};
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
    pskh_code settings = {.k = k, .n = n, .encode = encode, .decode = decode, .context = context};
    memcpy(settings.name, name, strlen(name));
    return arena_create(code, &settings, sizeof settings, place, "the code");
}

void pskh_code_destroy(pskh_code *code)
{
    deallocate(code);
}

uint32_t pskh_code_k(const pskh_code *code)
{
    return code ? code->k : 0;
}

uint32_t pskh_code_n(const pskh_code *code)
{
    return code ? code->n : 0;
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

pskh_status code_encode_block(pskh_code *code, const uint8_t *bits, uint8_t *word)
{
    if (!code->encode) {
        ldpc_encode(&code->layout, code->columns, bits, word);
        return PSKH_OK;
    }
    const int outcome = code->encode(code->context, bits, word);
    if (outcome < 0)
        return REFUSE(PSKH_ERROR_CANCELLED, "the encoder of %s gave up with %d", code->name, outcome);
    return check_bits("the encoder's word", word, code->n);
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

pskh_status code_decode_block(pskh_code *code, decoding *run)
{
    if (code->decode)
        return call_decoder(code, run);
    ldpc_decode(&code->decoder, &code->layout, code->iterations, run);
    return PSKH_OK;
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
