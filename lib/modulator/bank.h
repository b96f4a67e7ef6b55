/* A bank of real FIR filters that runs at the symbol rate on rows of floats.
 *
 * Each output is a sum over all inputs. With one output for each sample of a symbol period it shapes pulses;
 * with one input for each it is a receive filter. */
#ifndef PSKH_MODULATOR_BANK_H
#define PSKH_MODULATOR_BANK_H

#include "core/memory.h"

enum {
    BANK_BLOCK = 128 /* the most periods that are filtered at once */
};

typedef struct filter_bank {
    size_t inputs;
    size_t outputs;
    size_t length;
    size_t dimensions;
    size_t filled;  /* periods of the block that have been filtered */
    size_t pending; /* inputs of the next period that have been fed */
    size_t to_skip; /* the next periods, which give no output */
    float *taps;    /* [output][input][length], the one for the newest period last */
    float *lines;   /* [input][length − 1 + BANK_BLOCK][dimensions] */
    float *scratch; /* [FILTER_OUTPUTS][BANK_BLOCK][dimensions] */
} filter_bank;

/* The taps start as zeros. */
pskh_status bank_create(filter_bank **bank, size_t inputs, size_t outputs, size_t length, size_t dimensions);

/* Starts a stream, whose first `run_in` periods give no output. */
void bank_reset(filter_bank *bank, size_t run_in);

float *bank_taps(const filter_bank *bank, size_t output, size_t input);

/* Where the next rows of an input go, and how many fit there: at least one. */
float *bank_input(const filter_bank *bank, size_t input);
size_t bank_room(const filter_bank *bank);

/* Takes `count` rows that were put into each input, and writes [count][output][dimensions]. Gives the end of
 * what it wrote. */
float *bank_run(filter_bank *bank, size_t count, float *out);

/* The same for any number of rows, which go to the inputs in turn; NULL stands for zeros. Unless `largest` is
 * 0, values are clipped to it, and those that are not finite count as 0. */
float *bank_feed(filter_bank *bank, const float *rows, size_t count, float largest, float *out);

#endif
