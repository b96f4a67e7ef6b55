/* The receiver's handle, its stream and its counts. */
#include "core/samples.h"
#include "core/sized.h"
#include "link/handle.h"
#include "modulator/modulator.h"
#include "packet/blocks.h"
#include "packet/decoder.h"
#include "packet/rate_change.h"
#include "receiver/sync/synchronizer.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_PACKET_SIZE = offsetof(pskh_packet, paths) + sizeof(size_t)
};

/* For each symbol period: once in 11 days at a million symbols a second. No payload is decoded at an SNR
 * where a higher rate would find more preambles. */
static const double false_alarm_rate = 1e-12;

struct pskh_receiver {
    double samples_per_symbol;
    rate_change *from_radio;
    burst_decoder *decoder;
    float *matrices; /* of the last packet */
    bool ending;

    /* What became of its bursts, and what that says of a link that gives no data. */
    uint64_t counts[PSKH_OUTCOME_FOREIGN + 1];
    double best_snr_db;
    char hint[320];
};

/* The samples of one call. */
typedef struct offer {
    const float *samples;
    size_t count;
    size_t consumed;
} offer;

static pskh_status create(pskh_receiver **receiver, link_settings wanted, uint32_t rx,
                          double samples_per_symbol, double max_delay)
{
    TRY(want_burst_format(&wanted, max_delay));
    wanted.sync.false_alarm_rate = false_alarm_rate;
    wanted.sync.for_packets = true;
    /* On a flat channel too, as only a packet that would otherwise be lost takes further rounds. */
    wanted.demap_iterations = link_demappings(&wanted, true);
    SCOPED const link_settings *link = NULL;
    SCOPED pskh_receiver *self = NULL;
    TRY(link_make(&link, &wanted));
    TRY(ALLOCATE(self, 1));
    TRY(burst_decoder_create(PART(self, decoder), link, rx));
    TRY(rate_change_create(PART(self, from_radio), link->modulator, rx, samples_per_symbol, 0,
                           FROM_THE_RADIO));
    TRY(ALLOCATE_PART(self, matrices, 2 * (size_t)MAX_FITTED_PATHS * rx * link->constellation->antennas));
    self->samples_per_symbol = samples_per_symbol;
    HAND_OVER(*receiver, self);
    return pskh_receiver_reset(*receiver);
}

pskh_status pskh_receiver_create(pskh_receiver **receiver, const pskh_modulator *modulator, uint32_t rx,
                                 double samples_per_symbol, double max_delay)
{
    REQUIRE_POINTER(receiver);
    *receiver = NULL;
    return create(receiver, (link_settings){.modulator = modulator}, rx, samples_per_symbol, max_delay);
}

pskh_status pskh_receiver_create_from_link(pskh_receiver **receiver, const pskh_link *link, uint32_t rx,
                                           double samples_per_symbol, double max_delay)
{
    REQUIRE_POINTER(receiver);
    *receiver = NULL;
    REQUIRE_POINTER(link);
    return create(receiver, *link->settings, rx, samples_per_symbol, max_delay);
}

pskh_status pskh_receiver_clone(pskh_receiver **copy, const pskh_receiver *original)
{
    return clone_handle(copy, original);
}

static pskh_status start_stream(pskh_receiver *self)
{
    self->decoder->has_header = self->ending = false;
    rate_change_reset(self->from_radio);
    return pskh_synchronizer_reset(self->decoder->synchronizer);
}

pskh_status pskh_receiver_reset(pskh_receiver *receiver)
{
    REQUIRE_POINTER(receiver);
    memset(receiver->counts, 0, sizeof receiver->counts);
    receiver->best_snr_db = -INFINITY;
    text_format(receiver->hint, sizeof receiver->hint,
                "no burst was found; check that both ends have the same constellation, modulator and symbol "
                "rate, and check the number of channels, the sample rate and the radio's frequency");
    return start_stream(receiver);
}

void pskh_receiver_destroy(pskh_receiver *receiver)
{
    deallocate(receiver);
}

pskh_status pskh_receiver_set_range(pskh_receiver *receiver, double max_carrier, double max_clock_ppm)
{
    REQUIRE_POINTER(receiver);
    return pskh_synchronizer_set_range(receiver->decoder->synchronizer, max_carrier, max_clock_ppm);
}

pskh_status pskh_receiver_set_frequency_offset(pskh_receiver *receiver, double offset)
{
    REQUIRE_POINTER(receiver);
    const burst_decoder *decoder = receiver->decoder;
    SCOPED rate_change *change = NULL;
    TRY(rate_change_create(&change, decoder->link->modulator, decoder->rx, receiver->samples_per_symbol,
                           offset, FROM_THE_RADIO));
    TRY(synchronizer_set_bands(decoder->synchronizer, change->shift ? 2 : 1));
    HAND_OVER(receiver->from_radio, change);
    return start_stream(receiver);
}

/* Feeds the synchroniser until it has a burst's first `length` symbols. Gives whether it has. */
static bool feed(pskh_receiver *self, offer *input, size_t length)
{
    pskh_synchronizer *synchronizer = self->decoder->synchronizer;
    if (!self->from_radio->filter)
        return synchronizer_advance(synchronizer, input->samples, input->count, &input->consumed, length);
    for (sample_view next = {0};
         !synchronizer_advance(synchronizer, next.rows, next.count, &(size_t){0}, length);) {
        const output_request request = {synchronizer_missing(synchronizer, length),
                                        synchronizer_has_burst(synchronizer) && self->decoder->has_header,
                                        self->ending};
        next = rate_change_next(self->from_radio, input->samples, input->count, &input->consumed, request);
        if (next.count == 0)
            return false;
    }
    return true;
}

/* Once the samples have run out, the stream has ended or may pause. */
static bool gather(pskh_receiver *self, offer *input, size_t length)
{
    pskh_synchronizer *synchronizer = self->decoder->synchronizer;
    if (feed(self, input, length))
        return true;
    if (self->ending)
        return synchronizer_drain(synchronizer);
    return synchronizer_look_early(synchronizer, length, rate_change_lag(self->from_radio)) &&
           feed(self, input, length);
}

/* The decoder has seen the burst in white noise, at the modulator's sample rate. The SNR becomes the mean of
 * the antennas' own, and N0 stays the energy over it. */
static void report_as_received(const pskh_receiver *self, pskh_packet *packet)
{
    const pskh_synchronizer *synchronizer = self->decoder->synchronizer;
    const noise_covariance *covariance = synchronizer_covariance(synchronizer);
    const size_t tx = self->decoder->link->constellation->antennas,
                 entries = packet->paths * covariance->rx * tx;
    packet->start *= self->from_radio->step;
    packet->duration *= self->from_radio->step;
    packet->swapped_iq = synchronizer_is_swapped(synchronizer);
    const double energy = energy_of_pairs(packet->matrices, entries);
    if (covariance->is_white || !(energy > 0))
        return;
    const double ratio = covariance_restore(covariance, self->matrices, packet->matrices, packet->paths, tx);
    packet->snr_db += 10 * log10(ratio);
    packet->n0 *= energy_of_pairs(self->matrices, entries) / (energy * ratio);
    packet->matrices = self->matrices;
}

/* A header that was read says more than any number of those that were not. */
static void count_burst(pskh_receiver *self, const pskh_packet *packet)
{
    const pskh_modulator *modulator = self->decoder->link->modulator;
    const header_verdict verdict = self->decoder->verdict;
    text_writer hint = {.out = self->hint, .capacity = sizeof self->hint};
    self->counts[packet->outcome]++;
    self->best_snr_db = fmax(self->best_snr_db, packet->snr_db);
    if (self->counts[PSKH_OUTCOME_GOOD] > 0)
        self->hint[0] = '\0';
    else if (self->counts[PSKH_OUTCOME_DAMAGED] > 0)
        put(&hint,
            "the headers fit, but every payload was damaged, at an SNR of up to %.1f dB; try a lower code "
            "rate, shorter packets, more receive antennas, or a wider range of delays and clock errors",
            self->best_snr_db);
    else if (verdict == HEADER_OTHER_FORMAT)
        put(&hint, "the bursts have a later format than this release knows; upgrade the library");
    else if (verdict == HEADER_OTHER_CONSTELLATION)
        put(&hint, "the sender has another constellation, or other labels for its points");
    else if (verdict == HEADER_OTHER_MODULATOR)
        put(&hint, "the sender has another modulator than \"%.*s\"", (int)modulator_name_length(modulator),
            pskh_modulator_description(modulator));
    else if (self->counts[PSKH_OUTCOME_FOREIGN] == 0)
        put(&hint,
            "there are preambles, at an SNR of up to %.1f dB, but no header can be read; the sender has "
            "another constellation or modulator, or the signal is too weak",
            self->best_snr_db);
}

static pskh_status next_packet(pskh_receiver *self, offer *input, pskh_packet *packet)
{
    burst_decoder *decoder = self->decoder;
    pskh_packet found = {0};
    while (found.outcome == PSKH_OUTCOME_NONE && gather(self, input, decoder_wanted_symbols(decoder)))
        TRY(decoder_step(decoder, &found));
    if (found.outcome == PSKH_OUTCOME_NONE) {
        found = (pskh_packet){0};
    } else {
        report_as_received(self, &found);
        count_burst(self, &found);
    }
    sized_write(packet, &found, sizeof found);
    return PSKH_OK;
}

pskh_status pskh_receiver_process(pskh_receiver *receiver, const float *samples, size_t count,
                                  size_t *consumed, pskh_packet *packet)
{
    REQUIRE_POINTER(receiver);
    REQUIRE_POINTER(consumed);
    TRY(check_samples(samples, count, count));
    TRY(sized_check("packet", packet, FIRST_PACKET_SIZE));
    if (receiver->ending)
        return REFUSE(PSKH_ERROR_STATE,
                      "receiver is being flushed; go on until it finds no burst, or reset it");
    offer input = {samples, count, 0};
    TRY(next_packet(receiver, &input, packet));
    *consumed = input.consumed;
    return report_unusable(samples, input.consumed, 2 * (size_t)receiver->decoder->rx);
}

pskh_status pskh_receiver_flush(pskh_receiver *receiver, pskh_packet *packet)
{
    REQUIRE_POINTER(receiver);
    TRY(sized_check("packet", packet, FIRST_PACKET_SIZE));
    receiver->ending = true;
    TRY(next_packet(receiver, &(offer){0}, packet));
    return packet->outcome == PSKH_OUTCOME_NONE ? start_stream(receiver) : PSKH_OK;
}

uint64_t pskh_receiver_count(const pskh_receiver *receiver, pskh_outcome outcome)
{
    return receiver && (size_t)outcome <= PSKH_OUTCOME_FOREIGN ? receiver->counts[outcome] : 0;
}

const char *pskh_receiver_hint(const pskh_receiver *receiver)
{
    return receiver ? receiver->hint : "";
}
