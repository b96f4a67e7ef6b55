/* Random links, cut into random chunks, with clones, resets and refused calls in between. */
#include "check.h"
#include "faults.h"
#include "stage.h"

#include "core/system/system.h"

#include <inttypes.h>

/* A burst on its way through one stage. */
typedef struct passage {
    whole_link *link;
    stage which;
    sequence input, output;
    size_t taken, given;
    uint64_t *seed;
} passage;

static size_t random_chunk(const passage *p)
{
    const size_t left = p->input.count - p->taken;
    const size_t chunk = draw(p->seed, draw(p->seed, 2) ? 4 : 2 + p->input.count / 4);
    return chunk < left ? chunk : left;
}

/* With too little room, a call either is refused and has done nothing, or did not need more. */
static void process_chunk(passage *p, size_t capacity)
{
    const sequence chunk = new_sequence(random_chunk(p), p->input.size);
    memcpy(chunk.bytes, p->input.bytes + p->taken * chunk.size, chunk.count * chunk.size);
    const size_t enough = stage_output_size(p->link, p->which, chunk.count);
    const sequence room = new_sequence(capacity < enough ? capacity : enough, p->output.size);

    size_t written = 0;
    const pskh_status status =
        stage_process(p->link, p->which, chunk.bytes, chunk.count, room.bytes, room.count, &written);
    if (status != PSKH_ERROR_BUFFER || room.count == enough) {
        assert_ok(status);
        assert_true(written <= room.count && written <= p->output.count - p->given);
        memcpy(p->output.bytes + p->given * room.size, room.bytes, written * room.size);
        p->taken += chunk.count;
        p->given += written;
    }
    free(chunk.bytes);
    free(room.bytes);
}

static void make_refused_calls(passage *p)
{
    size_t written = 0;
    const size_t room = p->output.count - p->given;
    void *output = p->output.bytes + p->given * p->output.size;
    assert_refused(stage_process(p->link, p->which, NULL, 1, output, room, &written), PSKH_ERROR_ARGUMENT,
                   "NULL");
    if (p->which <= MODULATOR && p->input.count - p->taken >= 2) {
        const uint32_t second_is_no_symbol[] = {0, p->link->plan.points};
        assert_int_equal(stage_process(p->link, p->which, second_is_no_symbol, 2, output, room, &written),
                         PSKH_ERROR_ARGUMENT);
    }
    const size_t pending = stage_output_size(p->link, p->which, 0);
    if (pending > 0)
        assert_int_equal(stage_flush(p->link, p->which, output, pending - 1, &written), PSKH_ERROR_BUFFER);
}

static void take_a_random_step(passage *p)
{
    switch (draw(p->seed, 8)) {
    case 0:
        stage_replace(p->link, p->which);
        break;
    case 1:
        make_refused_calls(p);
        break;
    case 2:
        process_chunk(p, draw(p->seed, 8));
        break;
    default:
        process_chunk(p, SIZE_MAX);
    }
    assert_int_equal(p->given + stage_output_size(p->link, p->which, p->input.count - p->taken),
                     p->output.count);
}

/* Gives the output of one orderly call, and checks that disorder gives the same bytes. */
static sequence run_both_ways(whole_link *link, stage which, sequence input, uint64_t *seed)
{
    const sequence expected = stage_run(link, which, input, PSKH_OK);
    passage p = {link, which, input, new_sequence(expected.count, expected.size), 0, 0, seed};
    if (draw(seed, 2)) {
        process_chunk(&p, SIZE_MAX);
        stage_reset(link, which);
        p.taken = p.given = 0;
    }
    while (p.taken < input.count)
        take_a_random_step(&p);
    size_t written = 0;
    assert_ok(stage_flush(link, which, p.output.bytes + p.given * p.output.size, p.output.count - p.given,
                          &written));
    assert_int_equal(p.given + written, expected.count);
    assert_that(memcmp(p.output.bytes, expected.bytes, expected.count * expected.size) == 0,
                "link %" PRIu64 ": the order of calls changes what the %s gives", link->plan.seed,
                stage_name(which));
    free(p.output.bytes);
    return expected;
}

static void shake_link(uint64_t seed)
{
    const link_plan plan = random_plan(seed);
    whole_link link = open_link(&plan, 0.2);
    if (plan.channel != UNITARY && draw(&seed, 2)) {
        assert_ok(pskh_channel_set_doppler(link.channel, 0.001));
        assert_ok(pskh_channel_set_samples_per_symbol(link.channel, plan.samples_per_symbol));
    }
    const sequence symbols = random_symbols(&link, draw(&seed, draw(&seed, 3) ? 600 : 5), &seed);
    const sequence modelled = run_both_ways(&link, SYMBOL_MODEL, symbols, &seed);
    const sequence sent = run_both_ways(&link, MODULATOR, symbols, &seed);
    const sequence received = run_both_ways(&link, CHANNEL, sent, &seed);
    const sequence observed = run_both_ways(&link, DEMODULATOR, received, &seed);
    const sequence decided = run_both_ways(&link, DETECTOR, observed, &seed);
    const sequence llrs = run_both_ways(&link, DEMAPPER, observed, &seed);

    assert_int_equal(observed.count, modelled.count);
    assert_int_equal(decided.count, symbols.count);
    assert_int_equal(llrs.count, symbols.count);
    FREE_SEQUENCES(symbols, modelled, sent, received, observed, decided, llrs);
    close_link(&link);
}

TEST(no_order_of_calls_changes_a_stream_or_allocates)
{
    for (uint64_t seed = 0; seed < 2 * MODULATORS * DETECTORS; seed++)
        shake_link(seed);
}

static void shake_a_link_of_each_modulator(void *first_seed)
{
    for (uint64_t i = 0; i < MODULATORS; i++)
        shake_link(*(uint64_t *)first_seed + i);
}

TEST(links_in_different_threads_do_not_meet)
{
    uint64_t seeds[] = {0, MODULATORS * ITERATIVE, MODULATORS * DDFSE};
    system_thread threads[COUNT_OF(seeds)];
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        threads[i] = (system_thread){.run = shake_a_link_of_each_modulator, .context = &seeds[i]};
        assert_true(thread_start(&threads[i]));
    }
    for (size_t i = 0; i < COUNT_OF(seeds); i++)
        thread_join(&threads[i]);
}

int run_disorder_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_order_of_calls_changes_a_stream_or_allocates),
        cmocka_unit_test(links_in_different_threads_do_not_meet),
    };
    return cmocka_run_group_tests_name("disorder", tests, NULL, NULL);
}
