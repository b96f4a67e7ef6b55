/* The packet receiver, on bursts back to back. */
#include "tasks.h"

#include <stdlib.h>
#include <string.h>

enum {
    PACKET_BYTES = 1024
};

typedef struct packet_work {
    pskh_receiver *receiver;
    uint8_t bytes[PACKET_BYTES];
    float *samples;
    size_t count, width, good;
} packet_work;

static int take(packet_work *work, const pskh_packet *packet)
{
    work->good += packet->outcome == PSKH_OUTCOME_GOOD && packet->count == PACKET_BYTES &&
                  memcmp(packet->bytes, work->bytes, PACKET_BYTES) == 0;
    return packet->outcome != PSKH_OUTCOME_NONE;
}

static void receive(void *context)
{
    packet_work *work = context;
    pskh_packet packet = {.size = sizeof packet};
    size_t done = 0, consumed = 0;
    work->good = 0;
    do {
        must(pskh_receiver_process(work->receiver, work->samples + done * work->width, work->count - done,
                                   &consumed, &packet));
        done += consumed;
    } while (take(work, &packet));
    do
        must(pskh_receiver_flush(work->receiver, &packet));
    while (take(work, &packet));
}

static float *send(packet_work *work, const bench_link *link, size_t packets)
{
    pskh_sender *sender = NULL;
    must(pskh_sender_create(&sender, link->modulator, NULL, real_option("radio_samples_per_symbol")));
    must(pskh_sender_set_code_rate(sender, real_option("code_rate")));
    work->count = pskh_sender_output_size(sender, packets * PACKET_BYTES);
    float *samples = new_array(work->count * work->width, sizeof *samples);
    size_t done = 0, written = 0;
    for (size_t packet = 0; packet < packets; packet++, done += written)
        must(pskh_sender_process(sender, work->bytes, PACKET_BYTES, samples + done * work->width,
                                 work->count - done, &written));
    must(pskh_sender_flush(sender, samples + done * work->width, work->count - done, &written));
    pskh_sender_destroy(sender);
    return samples;
}

/* The channel has noise and a carrier offset, and with `multipath` three paths of equal power. The rate is in
 * bits of the packets. */
void time_packets(void)
{
    bench_link link = open_link();
    const size_t packets = count_option("packets");
    const double period = real_option("radio_samples_per_symbol");
    packet_work work = {.width = 2 * (size_t)link.antennas};
    for (size_t i = 0; i < PACKET_BYTES; i++)
        work.bytes[i] = (uint8_t)(i * 2654435761U >> 13);
    float *sent = send(&work, &link, packets);

    pskh_channel *channel = NULL;
    const uint32_t own_period = pskh_modulator_samples_per_symbol(link.modulator);
    const pskh_offsets offsets = {.size = sizeof offsets,
                                  .carrier = real_option("carrier") * own_period / period};
    const double delays[] = {0, 1, 2}, powers_db[3] = {0};
    must(count_option("multipath")
             ? pskh_channel_create_multipath(&channel, link.antennas, link.antennas, delays, powers_db, 3, 1)
             : pskh_channel_create_awgn(&channel, link.antennas, 1));
    must(pskh_channel_set_samples_per_symbol(channel, own_period));
    must(pskh_channel_set_offsets(channel, &offsets));
    must(pskh_channel_set_n0(channel, real_option("n0")));
    const size_t room = pskh_channel_output_size(channel, work.count);
    size_t head = 0, tail = 0;
    work.samples = new_array(room * work.width, sizeof(float));
    must(pskh_channel_process(channel, sent, work.count, work.samples, room, &head));
    must(pskh_channel_flush(channel, work.samples + head * work.width, room - head, &tail));

    must(pskh_receiver_create(&work.receiver, link.modulator, link.antennas, period, 4));
    time_rounds(receive, &work, 8.0 * PACKET_BYTES * (double)packets);
    report("good", (double)work.good);
    report("samples_per_bit", (double)work.count / (8.0 * PACKET_BYTES * (double)packets));
    write_array("sent", work.bytes, PACKET_BYTES, 1);
    pskh_receiver_destroy(work.receiver);
    pskh_channel_destroy(channel);
    free(sent);
    free(work.samples);
    close_link(&link);
}
