/* Packets through liquid-dsp's flexframegen, noise and flexframesync, of which the last is timed. They are
 * QPSK with the convolutional code of rate 1/2 and constraint length 7, decoded softly, and a CRC-32. */
#include "timing.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PACKET_BYTES = 1024,
    SAMPLES_PER_SYMBOL = 2, /* it has no other */
    PIECE = 64,
    ROOM = 20000, /* samples for each packet */
};

typedef struct packet_work {
    flexframesync receiver;
    unsigned char *bytes;
    float complex *samples;
    size_t count, good;
} packet_work;

/* NOLINTNEXTLINE(readability-non-const-parameter): liquid-dsp declares the callback's type */
static int take(unsigned char *header, int header_valid, unsigned char *payload, unsigned length, int valid,
                framesyncstats_s statistics, void *context)
{
    (void)header, (void)header_valid, (void)statistics;
    packet_work *work = context;
    work->good += valid && length == PACKET_BYTES && memcmp(payload, work->bytes, length) == 0;
    return 0;
}

static void receive(void *context)
{
    packet_work *work = context;
    work->good = 0;
    flexframesync_reset(work->receiver);
    flexframesync_execute(work->receiver, work->samples, (unsigned)work->count);
}

static void send(packet_work *work, size_t packets)
{
    flexframegenprops_s settings = {LIQUID_CRC_32, LIQUID_FEC_CONV_V27, LIQUID_FEC_NONE, LIQUID_MODEM_QPSK};
    flexframegen sender = flexframegen_create(&settings);
    for (size_t packet = 0; packet < packets; packet++) {
        flexframegen_assemble(sender, NULL, work->bytes, PACKET_BYTES);
        for (int is_done = 0; !is_done; work->count += PIECE)
            is_done = flexframegen_write_samples(sender, work->samples + work->count, PIECE);
    }
    flexframegen_destroy(sender);
    work->count += 1024;                                                    /* its receiver lags */
    const double spread = sqrt(real_option("n0") * SAMPLES_PER_SYMBOL / 2); /* a sample has the power 1 */
    const double turn = 2 * M_PI * real_option("carrier") / SAMPLES_PER_SYMBOL;
    for (size_t n = 0; n < work->count; n++)
        work->samples[n] = (float complex)(work->samples[n] * cexp(I * turn * (double)n) +
                                           spread * (randnf() + I * randnf()));
}

int main(int count, char **arguments)
{
    (void)count;
    keep_options(arguments);
    const size_t packets = count_option("packets");
    packet_work work = {.bytes = read_array("sent", PACKET_BYTES, 1)};
    work.samples = new_array(packets * ROOM, sizeof *work.samples);
    send(&work, packets);
    work.receiver = flexframesync_create(take, &work);
    flexframesync_decode_payload_soft(work.receiver, 1);
    time_rounds(receive, &work, 8.0 * PACKET_BYTES * (double)packets);
    report("good", (double)work.good);
    printf("version %s\n", liquid_libversion());
    flexframesync_destroy(work.receiver);
    free(work.bytes);
    free(work.samples);
    return EXIT_SUCCESS;
}
