/* The sender and the receiver on random links: in random chunks, with clones in between, and with samples
 * that are no numbers. */
#include "allocator.h"
#include "check.h"
#include "faults.h"
#include "stage.h"

#include <inttypes.h>

enum {
    LENGTH = 50,
    PACKET_SIZE = 20,
    PACKETS = 3,
};

typedef struct modem {
    pskh_sender *sender;
    pskh_receiver *receiver;
    size_t sample_size; /* bytes */
    uint64_t seed;      /* 0 keeps each stream in one piece */
} modem;

typedef struct reception {
    uint8_t bytes[LENGTH];
    double estimates[PACKETS][4];
    pskh_status worst;
} reception;

static const uint8_t message[LENGTH] = "Fifty bytes, of which the last three are zeros.";

static bool is_resampled(uint64_t number)
{
    return number % 2;
}

static modem open_modem(uint64_t number, bool in_disorder)
{
    link_plan plan = random_plan(number);
    plan.span = 0;
    plan.points = plan.points > 2U << plan.tx ? plan.points : 2U << plan.tx;
    whole_link link = open_link(&plan, 0);
    const double ratio = is_resampled(number) ? 1.3 * plan.samples_per_symbol : 0;
    modem made = {.sample_size = 2 * sizeof(float) * plan.tx, .seed = in_disorder ? number + 1 : 0};
    assert_ok(pskh_sender_create(&made.sender, link.modulator, NULL, ratio));
    assert_ok(pskh_sender_set_packet_size(made.sender, PACKET_SIZE));
    assert_ok(pskh_sender_set_message(made.sender, 0, 0));
    assert_ok(pskh_receiver_create(&made.receiver, link.modulator, plan.tx, ratio, 2));
    close_link(&link);
    return made;
}

static size_t next_chunk(modem *self, size_t left, size_t usual)
{
    const size_t chunk = self->seed ? draw(&self->seed, draw(&self->seed, 2) ? 4 : usual) : left;
    return chunk < left ? chunk : left;
}

static sequence send_all(modem *self)
{
    const sequence sent = new_sequence(pskh_sender_output_size(self->sender, LENGTH), self->sample_size);
    size_t filled = 0;
    for (size_t done = 0, written = 0; filled < sent.count; filled += written) {
        pskh_sender *original = self->sender;
        if (self->seed && draw(&self->seed, 4) == 0) {
            assert_ok(pskh_sender_clone(&self->sender, original));
            pskh_sender_destroy(original);
        }
        float *samples = (float *)(sent.bytes + filled * sent.size);
        const size_t count = next_chunk(self, LENGTH - done, 30), room = sent.count - filled;
        const size_t before = allocations();
        assert_ok(done < LENGTH
                      ? pskh_sender_process(self->sender, message + done, count, samples, room, &written)
                      : pskh_sender_flush(self->sender, samples, room, &written));
        assert_int_equal(allocations(), before);
        done += count;
    }
    return sent;
}

static reception receive_all(modem *self, sequence signal)
{
    reception got = {0};
    for (size_t done = 0, consumed = 0;; done += consumed) {
        pskh_receiver *original = self->receiver;
        if (self->seed && draw(&self->seed, 24) == 0) {
            assert_ok(pskh_receiver_clone(&self->receiver, original));
            pskh_receiver_destroy(original);
        }
        pskh_packet packet = {.size = sizeof packet};
        const float *samples = (float *)(signal.bytes + done * signal.size);
        const size_t count = next_chunk(self, signal.count - done, 1500), before = allocations();
        consumed = 0;
        const pskh_status status =
            done < signal.count ? pskh_receiver_process(self->receiver, samples, count, &consumed, &packet)
                                : pskh_receiver_flush(self->receiver, &packet);
        assert_int_equal(allocations(), before);
        got.worst = status == PSKH_OK ? got.worst : status;
        if (packet.outcome == PSKH_OUTCOME_GOOD) {
            const double estimates[] = {packet.start, packet.carrier, packet.clock_ppm, packet.snr_db};
            memcpy(got.bytes + packet.offset, packet.bytes, packet.count);
            memcpy(got.estimates[packet.sequence], estimates, sizeof estimates);
        } else if (packet.outcome == PSKH_OUTCOME_NONE && done == signal.count) {
            return got;
        }
    }
}

/* One value in the second burst becomes `spoiled`. */
static reception run_modem(uint64_t number, bool in_disorder, float spoiled)
{
    modem self = open_modem(number, in_disorder);
    const sequence sent = send_all(&self);
    *(float *)(sent.bytes + sent.count * 3 / 5 * sent.size) = spoiled;
    const reception got = receive_all(&self, sent);
    assert_that(pskh_receiver_count(self.receiver, PSKH_OUTCOME_GOOD) == PACKETS, "link %" PRIu64 ": %s",
                number, pskh_receiver_hint(self.receiver));
    assert_memory_equal(got.bytes, message, LENGTH);
    free(sent.bytes);
    pskh_sender_destroy(self.sender);
    pskh_receiver_destroy(self.receiver);
    return got;
}

TEST(no_order_of_calls_changes_a_packet_or_allocates_and_no_number_counts_as_zero)
{
    const float values[] = {0, NAN, INFINITY, 2e15F};
    for (uint64_t number = 0; number < (IS_SLOW_BUILD ? 1 : 2) * (uint64_t)MODULATORS; number++) {
        const float value = values[number % COUNT_OF(values)];
        const reception plain = run_modem(number, false, 0), other = run_modem(number, true, value);
        assert_int_equal(plain.worst, PSKH_OK);
        assert_int_equal(other.worst, value == 0 ? PSKH_OK : PSKH_ERROR_NOT_FINITE);
        /* Resampling does not wait for what follows a burst, but uses it where it has come. */
        const double last_digits[] = {1e-4, 1e-9, 1e-2, 1e-2};
        for (size_t packet = 0; packet < PACKETS; packet++)
            for (size_t i = 0; i < COUNT_OF(last_digits); i++)
                assert_that(fabs(plain.estimates[packet][i] - other.estimates[packet][i]) <=
                                (is_resampled(number) ? last_digits[i] : 0),
                            "link %" PRIu64 ": estimate %zu of packet %zu differs", number, i, packet);
    }
}

int run_packet_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_order_of_calls_changes_a_packet_or_allocates_and_no_number_counts_as_zero),
    };
    return cmocka_run_group_tests_name("packets", tests, NULL, NULL);
}
