/* The streaming handles of a link behind one interface, so that one test serves them all. */
#ifndef PSKH_TESTS_FAULTS_STAGE_H
#define PSKH_TESTS_FAULTS_STAGE_H

#include "link.h"

typedef enum stage {
    SYMBOL_MODEL,
    MODULATOR,
    CHANNEL,
    DEMODULATOR,
    DETECTOR,
    DEMAPPER
} stage;

/* Symbols, samples, observations or rows of LLRs. `size` is the bytes of one. */
typedef struct sequence {
    unsigned char *bytes;
    size_t count, size;
} sequence;

sequence new_sequence(size_t count, size_t size);
sequence random_symbols(const whole_link *link, size_t count, uint64_t *seed);

#define FREE_SEQUENCES(...)                                                                                  \
    do {                                                                                                     \
        const sequence all[] = {__VA_ARGS__};                                                                \
        for (size_t i = 0; i < sizeof all / sizeof *all; i++)                                                \
            free(all[i].bytes);                                                                              \
    } while (0)

const char *stage_name(stage which);

/* Of one element of its output, in bytes. */
size_t stage_element_size(const whole_link *link, stage which);
size_t stage_output_size(const whole_link *link, stage which, size_t count);

/* These two fail the test if the call allocates. */
pskh_status stage_process(whole_link *link, stage which, const void *input, size_t count, void *output,
                          size_t capacity, size_t *written);
pskh_status stage_flush(whole_link *link, stage which, void *output, size_t capacity, size_t *written);

void stage_reset(whole_link *link, stage which);

/* Goes on with a clone, and destroys the original. */
void stage_replace(whole_link *link, stage which);

/* One whole burst, by one call of process, which must give `expected`, and one of flush. */
sequence stage_run(whole_link *link, stage which, sequence input, pskh_status expected);

#endif
