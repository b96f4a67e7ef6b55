/* Multipath with offsets, the synchroniser and the equaliser on random links: in random chunks, with clones
 * and refused calls in between, and with samples that are no numbers. */
#include "allocator.h"
#include "check.h"
#include "faults.h"
#include "stage.h"

#include <inttypes.h>

enum {
    PAYLOAD = 500,
    BURSTS = 2,
    ROOM = 1 << 19, /* floats */
};

/* All that a stage gave. */
typedef struct record {
    float values[ROOM];
    size_t count;
} record;

typedef struct burst_link {
    whole_link parts;
    pskh_channel *channel;
    pskh_synchronizer *synchronizer;
    pskh_equalizer *equalizer;
    uint64_t seed; /* 0 keeps each stream in one piece */
    pskh_status worst;
} burst_link;

#define REPLACE_NOW_AND_THEN(link, name)                                                                     \
    do {                                                                                                     \
        pskh_##name *original = (link)->name;                                                                \
        if ((link)->seed && draw(&(link)->seed, 16) == 0) {                                                  \
            assert_ok(pskh_##name##_clone(&(link)->name, original));                                         \
            pskh_##name##_destroy(original);                                                                 \
        }                                                                                                    \
    } while (0)

static size_t next_chunk(burst_link *link, size_t left)
{
    const size_t chunk = link->seed ? draw(&link->seed, draw(&link->seed, 2) ? 4 : 700) : left;
    return chunk < left ? chunk : left;
}

static void keep(record *out, const void *values, size_t bytes)
{
    assert_true(out->count + bytes / sizeof(float) <= ROOM);
    memcpy(out->values + out->count, values, bytes);
    out->count += bytes / sizeof(float);
}

static void note(burst_link *link, pskh_status status, size_t allocations_before)
{
    assert_that(status == PSKH_OK || status == PSKH_ERROR_NOT_FINITE, "%s", pskh_last_error());
    assert_int_equal(allocations(), allocations_before);
    link->worst = status == PSKH_OK ? link->worst : status;
}

/* Each call has not an element to spare, so that AddressSanitizer sees any write behind the end. */
static void disperse(burst_link *link, sequence sent, record *out)
{
    const size_t size = 2 * sizeof(float) * link->parts.plan.rx;
    for (size_t done = 0, written = 0; done <= sent.count;) {
        REPLACE_NOW_AND_THEN(link, channel);
        const size_t count = next_chunk(link, sent.count - done);
        const sequence room = new_sequence(pskh_channel_output_size(link->channel, count), size);
        const size_t before = allocations();
        float *received = (float *)room.bytes;
        if (done == sent.count) {
            assert_int_equal(pskh_channel_flush(link->channel, received, room.count - 1, &written),
                             PSKH_ERROR_BUFFER);
            note(link, pskh_channel_flush(link->channel, received, room.count, &written), before);
            done++;
        } else {
            const float *samples = (float *)(sent.bytes + done * sent.size);
            note(link, pskh_channel_process(link->channel, samples, count, received, room.count, &written),
                 before);
            done += count;
        }
        keep(out, received, written * size);
        free(room.bytes);
    }
}

static void equalize(burst_link *link, const pskh_burst *burst, record out[2])
{
    const link_plan *plan = &link->parts.plan;
    const size_t vector = 2 * sizeof(float) * plan->tx;
    assert_ok(pskh_equalizer_set_channel(link->equalizer, burst->matrices, burst->delays,
                                         (uint32_t)burst->paths, 1, 0, burst->n0));
    for (size_t done = 0, written = 0; done <= burst->count;) {
        REPLACE_NOW_AND_THEN(link, equalizer);
        const size_t count = next_chunk(link, burst->count - done),
                     size = pskh_equalizer_output_size(link->equalizer, count);
        const sequence rooms[] = {
            new_sequence(size, vector * pskh_modulator_vectors_per_observation(link->parts.modulator)),
            new_sequence(size, vector * plan->tx)};
        float *observations = (float *)rooms[0].bytes, *matrices = (float *)rooms[1].bytes;
        const size_t before = allocations();
        if (done == burst->count) {
            assert_refused(pskh_equalizer_set_symbols(link->equalizer, 1), PSKH_ERROR_STATE,
                           "within a burst");
            assert_int_equal(
                pskh_equalizer_flush(link->equalizer, observations, matrices, size - 1, &written),
                PSKH_ERROR_BUFFER);
            note(link, pskh_equalizer_flush(link->equalizer, observations, matrices, size, &written), before);
            done++;
        } else {
            const float *samples = burst->samples + 2 * done * plan->rx;
            note(link,
                 pskh_equalizer_process(link->equalizer, samples, count, observations, matrices, size,
                                        &written),
                 before);
            done += count;
        }
        for (size_t i = 0; i < 2; i++) {
            keep(&out[i], rooms[i].bytes, written * rooms[i].size);
            free(rooms[i].bytes);
        }
    }
}

/* Records the estimates, the observations and their matrices. Gives the number of bursts. */
static size_t receive(burst_link *link, const record *received, record out[3])
{
    const size_t width = 2 * (size_t)link->parts.plan.rx, total = received->count / width;
    for (size_t done = 0, consumed = 0, found = 0;; done += consumed) {
        REPLACE_NOW_AND_THEN(link, synchronizer);
        pskh_burst burst = {.size = sizeof burst};
        const size_t count = next_chunk(link, total - done), before = allocations();
        consumed = 0;
        note(link,
             done < total ? pskh_synchronizer_process(link->synchronizer, received->values + done * width,
                                                      count, &consumed, &burst)
                          : pskh_synchronizer_flush(link->synchronizer, &burst),
             before);
        if (burst.count > 0) {
            keep(out, (const double[]){burst.start, burst.carrier, burst.clock_ppm, burst.n0},
                 4 * sizeof(double));
            equalize(link, &burst, out + 1);
            found++;
        } else if (done == total) {
            return found;
        }
    }
}

static burst_link open_burst_link(uint64_t seed)
{
    const link_plan plan = random_plan(seed);
    const pskh_offsets offsets = {.size = sizeof offsets,
                                  .delay = 200,
                                  .carrier = 0.05,
                                  .clock_ppm = 100,
                                  .phase_noise = 0.003,
                                  .dc_real = 1,
                                  .random = 1};
    burst_link link = {.parts = open_link(&plan, 0)};
    assert_ok(pskh_channel_create_multipath(&link.channel, plan.tx, plan.rx,
                                            (const double[]){0, 1, seed % 2 ? 2 : 2.71},
                                            (const double[]){0, -3, -6}, 3, seed));
    assert_ok(pskh_channel_set_doppler(link.channel, seed % 3 ? 0 : 1e-4));
    assert_ok(pskh_channel_set_samples_per_symbol(link.channel,
                                                  pskh_modulator_samples_per_symbol(link.parts.modulator)));
    assert_ok(pskh_channel_set_offsets(link.channel, &offsets));
    assert_ok(pskh_channel_set_n0(link.channel, 0.01));
    assert_ok(pskh_synchronizer_create(&link.synchronizer, link.parts.modulator, plan.rx, PAYLOAD, 0, 0, 4));
    assert_ok(pskh_equalizer_create(&link.equalizer, link.parts.modulator, plan.rx));
    return link;
}

static void close_burst_link(burst_link *link)
{
    pskh_equalizer_destroy(link->equalizer);
    pskh_synchronizer_destroy(link->synchronizer);
    pskh_channel_destroy(link->channel);
    close_link(&link->parts);
}

static sequence modulate_burst(burst_link *link)
{
    uint32_t layout[2 * PAYLOAD];
    uint64_t seed = 1;
    const sequence symbols =
        random_symbols(&link->parts, pskh_synchronizer_burst_length(link->synchronizer), &seed);
    assert_ok(pskh_synchronizer_layout(link->synchronizer, layout, COUNT_OF(layout)));
    for (size_t k = 0; k < symbols.count; k++)
        if (layout[k] != PSKH_PAYLOAD)
            ((uint32_t *)symbols.bytes)[k] = layout[k];
    const sequence sent = stage_run(&link->parts, MODULATOR, symbols, PSKH_OK);
    free(symbols.bytes);
    return sent;
}

/* The samples, and what receive() records. */
typedef struct passage {
    record records[4];
    size_t bursts;
    pskh_status worst;
} passage;

/* With `spoiled`, one value in the first burst becomes that. */
static void run_link(passage *out, uint64_t number, bool in_disorder, const float *spoiled)
{
    burst_link link = open_burst_link(number);
    const sequence sent = modulate_burst(&link);
    for (size_t i = 0; i < COUNT_OF(out->records); i++)
        out->records[i].count = 0;
    link.seed = in_disorder ? number + 1 : 0;
    for (uint64_t frame = 0; frame < BURSTS; frame++) {
        assert_ok(pskh_channel_set_frame(link.channel, frame));
        disperse(&link, sent, out->records);
    }
    if (spoiled)
        out->records[0].values[out->records[0].count / 3] = *spoiled;
    out->bursts = receive(&link, out->records, out->records + 1);
    out->worst = link.worst;
    free(sent.bytes);
    close_burst_link(&link);
}

static void assert_same_records(const passage *a, const passage *b, size_t first, uint64_t number)
{
    for (size_t i = first; i < COUNT_OF(a->records); i++) {
        const record *one = a->records + i, *other = b->records + i;
        assert_that(one->count == other->count &&
                        memcmp(one->values, other->values, one->count * sizeof(float)) == 0,
                    "link %" PRIu64 ": record %zu differs", number, i);
        for (size_t k = 0; i >= 2 && k < one->count; k++)
            assert_true(isfinite(one->values[k]));
    }
}

static passage first_run, second_run;

TEST(no_order_of_calls_changes_a_burst_or_allocates)
{
    for (uint64_t number = 0; number < (IS_SLOW_BUILD ? 2 : 4) * (uint64_t)MODULATORS; number++) {
        run_link(&first_run, number, false, NULL);
        run_link(&second_run, number, true, NULL);
        assert_that(first_run.bursts == BURSTS, "link %" PRIu64 " gives %zu bursts", number,
                    first_run.bursts);
        assert_int_equal(second_run.worst, PSKH_OK);
        assert_same_records(&first_run, &second_run, 0, number);
    }
}

TEST(a_sample_that_is_no_number_counts_as_zero_and_a_huge_one_stays_finite)
{
    const float values[] = {NAN, INFINITY, 2e15F, 9e14F};
    for (uint64_t number = 0; number < 2 * COUNT_OF(values); number++) {
        const float *value = values + number % COUNT_OF(values);
        const bool counts = fabsf(*value) < 1e15F;
        run_link(&first_run, number, false, counts ? value : &(float){0});
        run_link(&second_run, number, true, value);
        assert_int_equal(second_run.worst, counts ? PSKH_OK : PSKH_ERROR_NOT_FINITE);
        assert_int_equal(second_run.bursts, BURSTS);
        assert_same_records(&first_run, &second_run, 1, number);
    }
}

int run_burst_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_order_of_calls_changes_a_burst_or_allocates),
        cmocka_unit_test(a_sample_that_is_no_number_counts_as_zero_and_a_huge_one_stays_finite),
    };
    return cmocka_run_group_tests_name("bursts", tests, NULL, NULL);
}
