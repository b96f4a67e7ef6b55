/* A bank of real FIR filters that runs at the symbol rate on rows of floats.
 *
 * Each output is a sum over all inputs. With one output for each sample of a symbol period it shapes pulses;
 * with one input for each it is a receive filter. */
#ifndef PSKH_MODULATOR_BANK_H
#define PSKH_MODULATOR_BANK_H

#include <pskh/status.h>

enum {
    BANK_BLOCK = 128 /* the most periods that are filtered at once */
};

typedef struct filter_bank {
    size_t inputs;
    size_t outputs;
    size_t length;
    size_t dimensions;
    size_t filled;  /* periods of the block that have been filtered */
    float *taps;    /* [output][input][length], the one for the newest period last */
    float *lines;   /* [input][length − 1 + BANK_BLOCK][dimensions] */
    float *scratch; /* [FILTER_OUTPUTS][BANK_BLOCK][dimensions] */
} filter_bank;

/* The taps start as zeros. A bank can be released after a failure, and when it is all zero. */
pskh_status bank_init(filter_bank *bank, size_t inputs, size_t outputs, size_t length, size_t dimensions);
pskh_status bank_copy(filter_bank *copy, const filter_bank *bank);
void bank_release(filter_bank *bank);
void bank_reset(filter_bank *bank);

float *bank_taps(const filter_bank *bank, size_t output, size_t input);

/* Where the next rows of an input go, and how many fit there: at least one. */
float *bank_input(const filter_bank *bank, size_t input);
size_t bank_room(const filter_bank *bank);

/* Takes `count` rows that were put into each input, and writes [count][output][dimensions] unless `out` is
 * NULL. */
void bank_run(filter_bank *bank, size_t count, float *out);

/* The same for any number of zero rows. */
void bank_run_silence(filter_bank *bank, size_t count, float *out);

#endif
