/* A broken run loses nothing, and a wrong file is left alone. */
#include "rig.h"

#include "core/file.h"
#include "core/memory.h"
#include "core/text.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#ifndef _WIN32
#include <sys/resource.h>
#include <sys/wait.h>
#endif

static char folder[] = "checkpoint-test-XXXXXX";
static char path[sizeof folder + 8];

static pskh_simulation *make_link(const char *checkpoint)
{
    pskh_simulation *simulation = qpsk_on(make_rayleigh(1, 2));
    assert_ok(pskh_simulation_set_importance_sampling(simulation, 1));
    assert_ok(pskh_simulation_set_checkpoint(simulation, checkpoint));
    return simulation;
}

static pskh_error_rates unbroken(double ebn0_db)
{
    pskh_simulation *simulation = make_link(NULL);
    const pskh_error_rates rates = run(simulation, ebn0_db);
    pskh_simulation_destroy(simulation);
    return rates;
}

static pskh_error_rates saved(const pskh_simulation *simulation, double ebn0_db)
{
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_simulation_resume(simulation, ebn0_db, &rates));
    return rates;
}

static void assert_file_holds(const char *expected, size_t expected_size)
{
    char *bytes = NULL;
    size_t size = 0;
    assert_ok(file_read(path, 1 << 20, &bytes, &size));
    assert_int_equal(size, expected_size);
    assert_memory_equal(bytes, expected, size);
    deallocate(bytes);
}

/* Callbacks come 20 times a second, and these runs are shorter. So this one saves a start itself, as a run
 * that was killed would have. */
static pskh_simulation *make_broken_run(void)
{
    (void)remove(path);
    pskh_simulation *simulation = make_link(path);
    const pskh_error_rates start = run_frames(simulation, 20, 0, 77);
    assert_ok(pskh_simulation_save(simulation, &start));
    return simulation;
}

TEST(one_file_holds_several_runs_and_finishes_each)
{
    pskh_simulation *simulation = make_broken_run();
    assert_same_rates(run(simulation, 0.1), unbroken(0.1));
    assert_int_equal(saved(simulation, 20).frames, 77);
    assert_same_rates(run(simulation, 20), unbroken(20));
    assert_same_rates(saved(simulation, 20), unbroken(20));
    assert_near(run(simulation, 0.1).seconds, saved(simulation, 0.1).seconds, 0);
    assert_int_equal(saved(simulation, 1).frames, 0);
    pskh_simulation_destroy(simulation);
}

#ifndef _WIN32
static int cancel_once_saved(void *context, double fraction)
{
    (void)fraction;
    if (file_exists(path) && context)
        (void)raise(SIGKILL);
    return file_exists(path);
}

TEST(a_cancelled_or_killed_run_goes_on_from_its_checkpoint)
{
    for (int killed = 0; killed <= 1; killed++) {
        (void)remove(path);
        pskh_simulation *simulation = make_link(path);
        assert_ok(pskh_simulation_set_precision(simulation, 1e-4));
        assert_ok(pskh_simulation_set_progress(simulation, cancel_once_saved, killed ? path : NULL));
        pskh_error_rates rates = {.size = sizeof rates};
        const pid_t child = fork();
        if (child == 0)
            _exit(pskh_simulation_run(simulation, 20, &rates));
        int status = 0;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_true(killed ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == PSKH_ERROR_CANCELLED);

        rates = saved(simulation, 20);
        assert_true(rates.frames > 0);
        assert_ok(pskh_simulation_set_progress(simulation, NULL, NULL));
        assert_same_rates(rates, run_frames(simulation, 20, 0, rates.frames));
        pskh_simulation_destroy(simulation);
    }
}

TEST(a_full_disk_leaves_the_last_checkpoint_whole)
{
    pskh_simulation *simulation = make_broken_run();
    struct rlimit usual;
    pskh_error_rates rates = {.size = sizeof rates};
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max}), 0);
    const pskh_status status = pskh_simulation_run(simulation, 20, &rates);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);

    assert_refused(status, PSKH_ERROR_IO, path);
    assert_int_equal(saved(simulation, 20).frames, 77);
    assert_same_rates(run(simulation, 20), unbroken(20));
    pskh_simulation_destroy(simulation);
}
#endif

TEST(a_checkpoint_from_other_settings_is_refused_and_left)
{
    static const char *const differences[] = {"seed 1",
                                              "frame_length 100",
                                              "precision 0.1",
                                              "max_frames 1000000",
                                              "sampling importance",
                                              "signal symbol_model",
                                              "rayleigh tx=1 rx=2"};
    pskh_simulation_destroy(make_broken_run());
    char *bytes = NULL;
    size_t size = 0;
    assert_ok(file_read(path, 1 << 20, &bytes, &size));
    for (size_t d = 0; d < COUNT_OF(differences); d++) {
        pskh_simulation *other = qpsk_on(make_rayleigh(1, d == 6 ? 3 : 2));
        assert_ok(pskh_simulation_set_seed(other, d == 0 ? 2 : 1));
        assert_ok(pskh_simulation_set_frame_length(other, d == 1 ? 10 : 100));
        assert_ok(pskh_simulation_set_precision(other, d == 2 ? 0.11 : 0.1));
        assert_ok(pskh_simulation_set_max_frames(other, d == 3 ? 100 : 0));
        assert_ok(pskh_simulation_set_importance_sampling(other, d != 4));
        assert_ok(pskh_simulation_set_waveform(other, d == 5));
        assert_ok(pskh_simulation_set_checkpoint(other, path));
        pskh_error_rates rates = run_frames(other, 20, 0, 100);
        assert_refused(pskh_simulation_save(other, &rates), PSKH_ERROR_FORMAT, differences[d]);
        assert_refused(pskh_simulation_run(other, 20, &rates), PSKH_ERROR_FORMAT, differences[d]);
        assert_file_holds(bytes, size);
        pskh_simulation_destroy(other);
    }
    deallocate(bytes);
}

static void check_refused(pskh_simulation *simulation, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_true(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    pskh_error_rates rates = {.size = sizeof rates};
    assert_refused(pskh_simulation_run(simulation, 20, &rates), PSKH_ERROR_FORMAT, path);
    assert_file_holds(bytes, size);
    (void)remove(path);
}

TEST(any_cut_or_flipped_byte_is_refused_and_left)
{
    pskh_simulation *simulation = make_broken_run();
    char *bytes = NULL;
    size_t size = 0;
    assert_ok(file_read(path, 1 << 20, &bytes, &size));
    for (size_t place = 0; place + 1 < size; place++) { /* the last line end does not matter */
        check_refused(simulation, bytes, place);
        bytes[place] ^= 1;
        check_refused(simulation, bytes, size);
        bytes[place] ^= 1;
    }
    deallocate(bytes);
    pskh_simulation_destroy(simulation);
}

TEST(a_checkpoint_survives_an_editor_on_windows)
{
    pskh_simulation *simulation = make_broken_run();
    char *bytes = NULL;
    size_t size = 0;
    assert_ok(file_read(path, 1 << 20, &bytes, &size));
    char edited[2048] = "\xEF\xBB\xBF";
    for (size_t place = 0; place + 1 < size; place++)
        text_append(edited, sizeof edited, bytes[place] == '\n' ? " \r%c\r\n" : "%c", bytes[place]);
    assert_ok(file_save(path, edited, strlen(edited)));
    assert_int_equal(saved(simulation, 20).frames, 77);
    deallocate(bytes);
    pskh_simulation_destroy(simulation);
}

TEST(the_stored_sample_of_format_1_loads)
{
    pskh_simulation *simulation = assemble(make_qpsk(RRC, 1, 8), make_rayleigh(1, 2), NULL);
    assert_ok(pskh_simulation_set_checkpoint(simulation, TEST_DATA "/checkpoint-1.txt"));
    const pskh_error_rates rates = saved(simulation, 10);
    assert_int_equal(rates.frames, 77);
    assert_int_equal(rates.symbol_errors, 42);
    assert_near(rates.ser, 42 / 7700.0, 1e-15);
    assert_int_equal(saved(simulation, 0.1).frames, 192);

    /* The seed still gives these frames. Another kernel set may round a decision the other way. */
    assert_near((double)run_frames(simulation, 10, 0, 77).symbol_errors, 42, 1);
    pskh_simulation_destroy(simulation);
}

static int make_folder(void **state)
{
    (void)state;
    return !mkdtemp(folder) || snprintf(path, sizeof path, "%s/run", folder) < 0;
}

static int remove_folder(void **state)
{
    (void)state;
    (void)remove(path);
    return rmdir(folder);
}

int test_checkpoints(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_file_holds_several_runs_and_finishes_each),
#ifndef _WIN32
        cmocka_unit_test(a_cancelled_or_killed_run_goes_on_from_its_checkpoint),
        cmocka_unit_test(a_full_disk_leaves_the_last_checkpoint_whole),
#endif
        cmocka_unit_test(a_checkpoint_from_other_settings_is_refused_and_left),
        cmocka_unit_test(any_cut_or_flipped_byte_is_refused_and_left),
        cmocka_unit_test(a_checkpoint_survives_an_editor_on_windows),
        cmocka_unit_test(the_stored_sample_of_format_1_loads),
    };
    return cmocka_run_group_tests_name("checkpoints", tests, make_folder, remove_folder);
}
