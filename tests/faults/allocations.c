/* Fails each allocation of each call in turn. LeakSanitizer sees what a failed call leaves behind. */
#include "failing.h"
#include "faults.h"

bool faults_are_on;

static void run_scenarios(bool with_faults)
{
    faults_are_on = with_faults;
    create_each_part();
    create_each_stage();
    run_each_end();
    run_each_simulation();
}

/* This one also runs on an emulated CPU without AVX. */
TEST(every_scenario_runs)
{
    run_scenarios(false);
}

TEST(each_failed_allocation_is_an_error_and_changes_nothing)
{
    run_scenarios(true);
}

TEST(the_allocator_does_fail)
{
    pskh_meter *meter = NULL;
    fail_after(0);
    const pskh_status status = pskh_meter_create(&meter, 1);
    assert_true(stop_failing());
    assert_refused(status, PSKH_ERROR_MEMORY, "memory");
}

int run_allocation_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_allocator_does_fail),
        cmocka_unit_test(every_scenario_runs),
        cmocka_unit_test(each_failed_allocation_is_an_error_and_changes_nothing),
    };
    return cmocka_run_group_tests_name("allocations", tests, NULL, NULL);
}
