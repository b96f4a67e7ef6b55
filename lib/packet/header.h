/* The header of a burst, as bytes. */
#ifndef PSKH_PACKET_HEADER_H
#define PSKH_PACKET_HEADER_H

#include <pskh/modulator.h>

enum {
    BURST_FORMAT = 1,
    HEADER_BYTES = 16,
    MAX_PACKET_BYTES = 1024,
    RATE_STEPS = 240, /* a code rate is a multiple of one over this */
    LOWEST_RATE = 80,
    HIGHEST_RATE = 228,
};

/* What the two ends must agree on, in short. */
typedef struct link_tags {
    uint16_t constellation;
    uint16_t modulator;
} link_tags;

typedef struct burst_header {
    uint32_t rate;  /* in steps */
    uint32_t count; /* the packet's bytes */
    uint32_t sequence;
    link_tags tags;
} burst_header;

typedef enum header_verdict {
    HEADER_GOOD,
    HEADER_UNREADABLE,
    HEADER_OTHER_FORMAT,
    HEADER_OTHER_CONSTELLATION,
    HEADER_OTHER_MODULATOR,
} header_verdict;

link_tags tags_of(const pskh_modulator *modulator);

void header_write(uint8_t bytes[HEADER_BYTES], const burst_header *header);

/* The bytes come from the air, and may be anything. It fills in the header only if that is good, and its
 * fields are then within their ranges. */
header_verdict header_read(burst_header *header, const uint8_t bytes[HEADER_BYTES], link_tags expected);

#endif
