/* What each operating system's layer must do alike. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_setaffinity() */
#include "core/system/system.h"

#include "check.h"
#include "core/memory.h"
#include "core/system/paths.h"
#include "core/text.h"
#include "core/workspace.h"
#include "groups.h"

#include <inttypes.h>
#include <locale.h>
#include <stdatomic.h>
#ifdef __linux__
#include <sched.h>
#endif

static atomic_int runs;

static void run_slowly(void)
{
    sleep_a_millisecond();
    runs++;
}

static void wait_for_the_run(void *seen)
{
    static once_guard guard = ONCE_GUARD;
    run_once(&guard, run_slowly);
    *(int *)seen = runs;
}

TEST(all_threads_wait_for_a_function_that_runs_once)
{
    system_thread threads[8];
    int seen[COUNT_OF(threads)] = {0};
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = (system_thread){.run = wait_for_the_run, .context = &seen[i]};
        assert_true(thread_start(&threads[i]));
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        thread_join(&threads[i]);
        assert_int_equal(seen[i], 1);
    }
}

static void count_under_the_lock(void *count)
{
    for (int turn = 0; turn < 5; turn++) {
        path_lock lock;
        if (path_lock_take(&lock, "guarded") != 0)
            return;
        const int before = atomic_load((atomic_int *)count);
        sleep_a_millisecond();
        atomic_store((atomic_int *)count, before + 1);
        path_lock_release(&lock);
    }
}

TEST(threads_take_turns_with_the_lock_of_a_file)
{
    system_thread threads[4];
    atomic_int count = 0;
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = (system_thread){.run = count_under_the_lock, .context = &count};
        assert_true(thread_start(&threads[i]));
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        thread_join(&threads[i]);
    assert_int_equal(count, 5 * COUNT_OF(threads));
}

TEST(memory_is_aligned_to_a_cache_line)
{
    for (size_t size = 1; size < 100000; size *= 7) {
        void *memory = allocate(size, 1);
        assert_true(memory && (uintptr_t)memory % 64 == 0);
        deallocate(memory);
    }
    deallocate(NULL);
}

TEST(a_workspace_aligns_its_buffers_and_refuses_an_overflow)
{
    SCOPED workspace memory = {0};
    double *values = NULL;
    for (size_t count = 1; count < 100000; count *= 7) {
        assert_ok(TAKE(&memory, values, count));
        assert_true((uintptr_t)values % 64 == 0 && values[0] == 0 && values[count - 1] == 0);
    }
    assert_refused(TAKE(&memory, values, SIZE_MAX / sizeof *values), PSKH_ERROR_MEMORY, "memory");
}

static void assert_numbers_have_a_point(void)
{
    static const char expected[] =
        "a text that is longer than any piece, 1,5. 100% 0.25|  -1.50|x,.|0x1.8p+0 "
        "18446744073709551615 1e-07";
    /* Every capacity, so that the end falls into each piece. */
    for (size_t capacity = 0; capacity <= sizeof expected; capacity++) {
        char text[sizeof expected];
        const size_t length =
            text_format(capacity ? text : NULL, capacity,
                        "a text that is longer than any piece, %s. 100%% %g|%*.*f|%.*s|%a %" PRIu64 " %g",
                        "1,5", 0.25, 7, 2, -1.5, 3, "x,.y", 1.5, UINT64_MAX, 1e-7);
        assert_int_equal(length, sizeof expected - 1);
        assert_true(capacity == 0 ||
                    (strlen(text) == capacity - 1 && strncmp(text, expected, capacity - 1) == 0));
    }
    double value = 0;
    assert_true(text_to_real("2.5e1", 5, &value) && value == 25);
    assert_true(text_to_real("0x1.8p+0", 8, &value) && value == 1.5);
    assert_false(text_to_real("2,5", 3, &value));
}

TEST(numbers_have_a_point_in_any_locale)
{
    assert_numbers_have_a_point();
    if (!setlocale(LC_ALL, "tr_TR.ISO-8859-9") && !setlocale(LC_ALL, "Turkish"))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    assert_numbers_have_a_point();
    assert_non_null(setlocale(LC_ALL, "C"));
}

TEST(the_usable_cpus_are_those_of_the_affinity_mask)
{
    assert_true(usable_cpus() >= 1);
#ifdef __linux__
    cpu_set_t allowed, one;
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    assert_int_equal(usable_cpus(), CPU_COUNT(&allowed));
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    const size_t cpus = usable_cpus();
    assert_int_equal(sched_setaffinity(0, sizeof allowed, &allowed), 0);
    assert_int_equal(cpus, 1);
#endif
}

int test_system(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_threads_wait_for_a_function_that_runs_once),
        cmocka_unit_test(threads_take_turns_with_the_lock_of_a_file),
        cmocka_unit_test(memory_is_aligned_to_a_cache_line),
        cmocka_unit_test(a_workspace_aligns_its_buffers_and_refuses_an_overflow),
        cmocka_unit_test(numbers_have_a_point_in_any_locale),
        cmocka_unit_test(the_usable_cpus_are_those_of_the_affinity_mask),
    };
    return cmocka_run_group_tests_name("system", tests, NULL, NULL);
}
