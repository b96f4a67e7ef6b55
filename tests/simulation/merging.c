/* Ranges of frames merge in any order, and no frame is counted twice. */
#include "rig.h"

#include "core/random.h"
#include "simulation/rates.h"

enum {
    PARTS = 400,
    PART_FRAMES = 3,
};

static pskh_simulation *make_link(void)
{
    pskh_simulation *simulation = qpsk_on(make_rayleigh(1, 1));
    assert_ok(pskh_simulation_set_frame_length(simulation, 4));
    return simulation;
}

static pskh_status merge(pskh_simulation *simulation, pskh_error_rates *total, uint64_t first, uint64_t count)
{
    const pskh_error_rates part = run_frames(simulation, 5, first, count);
    return pskh_error_rates_merge(total, &part);
}

TEST(frames_that_come_again_behind_a_gap_are_refused)
{
    pskh_simulation *simulation = make_link();
    pskh_error_rates total = {.size = sizeof total};
    assert_ok(merge(simulation, &total, 0, 100));
    assert_ok(merge(simulation, &total, 200, 100));
    assert_refused(merge(simulation, &total, 0, 100), PSKH_ERROR_UNSUPPORTED, "overlaps");
    assert_refused(merge(simulation, &total, 99, 100), PSKH_ERROR_UNSUPPORTED, "overlaps");
    assert_int_equal(total.frames, 200);
    assert_ok(merge(simulation, &total, 100, 100));
    assert_int_equal(total.bit_errors, run_frames(simulation, 5, 0, 300).bit_errors);
    pskh_simulation_destroy(simulation);
}

/* As a pickle of release 1.0 has them. */
TEST(gaps_without_a_list_or_a_checksum_can_be_filled)
{
    pskh_simulation *simulation = make_link();
    pskh_error_rates total = {.size = sizeof total};
    assert_ok(merge(simulation, &total, 0, 100));
    assert_ok(merge(simulation, &total, 300, 100));
    memset(total.ranges, 0, sizeof total.ranges);
    set_detail(&total, GAP_CHECKSUM, 0);
    assert_ok(merge(simulation, &total, 200, 100));
    assert_ok(merge(simulation, &total, 100, 100));
    assert_same_rates(total, run_frames(simulation, 5, 0, 400));
    pskh_simulation_destroy(simulation);
}

TEST(a_range_is_refused_exactly_if_one_of_its_frames_was_counted)
{
    pskh_simulation *simulation = make_link();
    for (uint64_t seed = 0; seed < 20; seed++) {
        random_stream stream = random_open(seed, RANDOM_ANALYSIS, 0);
        bool counted[64] = {0}; /* too few for more than 32 ranges */
        pskh_error_rates total = {.size = sizeof total};
        for (int attempt = 0; attempt < 60; attempt++) {
            const uint32_t count = 1 + random_below(&stream, 4);
            const uint32_t first = random_below(&stream, COUNT_OF(counted) + 1 - count);
            const bool overlaps = memchr(counted + first, true, count);
            assert_int_equal(merge(simulation, &total, first, count),
                             overlaps ? PSKH_ERROR_UNSUPPORTED : PSKH_OK);
            if (!overlaps)
                memset(counted + first, true, count);
        }
    }
    pskh_simulation_destroy(simulation);
}

TEST(many_scattered_ranges_merge_and_a_repeated_one_cannot_stand_in_for_another)
{
    pskh_simulation *simulation = make_link();
    for (uint64_t repeated = 0; repeated < PARTS; repeated += 40) {
        pskh_error_rates halves[2] = {{.size = sizeof *halves}, {.size = sizeof *halves}};
        pskh_status status = PSKH_OK;
        for (uint64_t p = 0; p < PARTS && status == PSKH_OK; p++) {
            /* Part 77 is replaced by a second copy of another, except in the first round. */
            const uint64_t scattered = p * 151 % PARTS;
            const uint64_t part = scattered == 77 && repeated > 0 ? repeated : scattered;
            status = merge(simulation, &halves[p % 3 == 0], part * PART_FRAMES, PART_FRAMES);
        }
        if (status == PSKH_OK)
            status = pskh_error_rates_merge(&halves[0], &halves[1]);
        assert_int_equal(status, repeated > 0 ? PSKH_ERROR_UNSUPPORTED : PSKH_OK);
        if (repeated == 0)
            assert_same_rates(halves[0], run_frames(simulation, 5, 0, (uint64_t)PARTS * PART_FRAMES));
    }
    pskh_simulation_destroy(simulation);
}

typedef struct backwards {
    pskh_simulation *simulation;
    uint64_t shift; /* of the frames that it runs */
    size_t most_jobs;
} backwards;

static int run_backwards(void *context, const pskh_job *jobs, size_t count)
{
    backwards *self = context;
    self->most_jobs = count > self->most_jobs ? count : self->most_jobs;
    for (const pskh_job *job = jobs + count; job-- > jobs;)
        *job->rates = run_frames(self->simulation, job->ebn0_db, job->first + self->shift, job->count);
    return 0;
}

TEST(an_executor_gives_the_counts_of_a_run_or_is_refused)
{
    pskh_simulation *simulation = make_link();
    backwards executor = {.simulation = make_link()};
    assert_ok(pskh_simulation_set_executor(simulation, run_backwards, &executor, 5));
    const double ebn0_db[] = {0, 6};
    pskh_error_rates rates[2] = {{.size = sizeof *rates}};
    assert_ok(pskh_simulation_sweep(simulation, ebn0_db, 2, rates));
    assert_true(executor.most_jobs >= 10);
    for (int i = 0; i < 2; i++)
        assert_same_rates(rates[i], run(executor.simulation, ebn0_db[i]));
    assert_same_rates(run_frames(simulation, 3, 7, 90), run_frames(executor.simulation, 3, 7, 90));
    executor.shift = 1;
    assert_refused(pskh_simulation_run(simulation, 0, rates), PSKH_ERROR_UNSUPPORTED, "other frames");
    pskh_simulation_destroy(executor.simulation);
    pskh_simulation_destroy(simulation);
}

int test_merging(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_that_come_again_behind_a_gap_are_refused),
        cmocka_unit_test(an_executor_gives_the_counts_of_a_run_or_is_refused),
        cmocka_unit_test(gaps_without_a_list_or_a_checksum_can_be_filled),
        cmocka_unit_test(a_range_is_refused_exactly_if_one_of_its_frames_was_counted),
        cmocka_unit_test(many_scattered_ranges_merge_and_a_repeated_one_cannot_stand_in_for_another),
    };
    return cmocka_run_group_tests_name("merging", tests, NULL, NULL);
}
