/* What a link may do with a code, beyond its public functions. */
#ifndef PSKH_CODING_CODE_H
#define PSKH_CODING_CODE_H

#include <pskh/code.h>

#include <stdbool.h>

/* One run of the decoder on one block. */
typedef struct decoding {
    const float *llrs; /* [N], without NaN */
    bool resume;       /* whether the last run was on this block and gave `extrinsic`; its work then counts */
    uint8_t *bits;     /* out: [K] */
    float *extrinsic;  /* out: [N], without NaN; or NULL */
    bool valid;        /* out */
} decoding;

/* The public functions for one block, without the checks of their arguments. */
pskh_status code_encode_block(pskh_code *code, const uint8_t *bits, uint8_t *word);
pskh_status code_decode_block(pskh_code *code, decoding *run);

/* All that decides its results, on one line. */
void code_describe(const pskh_code *code, char *text, size_t capacity);

#endif
