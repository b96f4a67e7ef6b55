/* Saving and loading on a real file system, in a folder of the tests' own. */
#include "suite.h"

#include "core/file.h"
#include "core/text.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef _WIN32
#define POINTS WINDOWS_POINTS
#include <windows.h>
#else
#include <sys/resource.h>
#endif

/* No single code page of Windows has all of these letters. */
#define NAME "code \xC3\xA4\xCE\xA9\xE7\x90\x83 (1).pskh"
#define WIDE_NAME L"code \x00E4\x03A9\x7403 (1).pskh"

typedef struct workplace {
    char folder[32];
    pskh_constellation *small, *large;
} workplace;

static int enter_folder(void **state)
{
    static workplace place;
    place = (workplace){.folder = "pskh-test-XXXXXX"};
    *state = &place;
    return !mkdtemp(place.folder) || chdir(place.folder) ||
           pskh_constellation_create_papsk(&place.small, 1, 2) ||
           pskh_constellation_create_qam(&place.large, 2, 256);
}

/* It fails if a test has left any other file behind. */
static int leave_folder(void **state)
{
    workplace *place = *state;
    pskh_constellation_destroy(place->small);
    pskh_constellation_destroy(place->large);
#ifdef _WIN32
    (void)_wunlink(WIDE_NAME);
#else
    (void)unlink(NAME);
#endif
    return chdir("..") || rmdir(place->folder);
}

static void assert_holds(const char *path, const pskh_constellation *expected)
{
    pskh_constellation *read = NULL;
    assert_ok(pskh_constellation_load(&read, path, 0));
    assert_int_equal(pskh_constellation_fingerprint(read), pskh_constellation_fingerprint(expected));
    pskh_constellation_destroy(read);
}

#ifndef _WIN32
static void saving_keeps_permissions_and_links(void **state)
{
    const workplace *place = *state;
    assert_ok(pskh_constellation_save(place->small, NAME));
    assert_int_equal(chmod(NAME, 0640), 0);
    assert_int_equal(symlink(NAME, "link"), 0);
    assert_ok(pskh_constellation_save(place->large, "link"));
    assert_int_equal(unlink("link"), 0);
    assert_holds(NAME, place->large);
    struct stat facts;
    assert_int_equal(stat(NAME, &facts), 0);
    assert_int_equal(facts.st_mode & 0777, 0640);
}

static void saving_keeps_the_owner_and_the_group(void **state)
{
    const workplace *place = *state;
    assert_ok(pskh_constellation_save(place->small, NAME));
    if (chown(NAME, 1234, 5678) != 0)
        skip(); /* only root may */
    assert_int_equal(chmod(NAME, 02750), 0);
    assert_ok(pskh_constellation_save(place->large, NAME));
    struct stat facts;
    assert_int_equal(stat(NAME, &facts), 0);
    assert_int_equal(facts.st_uid, 1234);
    assert_int_equal(facts.st_gid, 5678);
    assert_int_equal(facts.st_mode & 07777, 02750);
}

static void an_open_descriptor_is_written_to(void **state)
{
    (void)state;
    /* Without O_APPEND, so that only the descriptor's own position keeps the pieces apart. */
    const int file = open(NAME, O_WRONLY | O_CREAT, 0600);
    assert_int_equal(write(file, "earlier ", 8), 8);
    static const char *const folders[] = {"/proc/self/fd", "/proc/thread-self/fd", "/dev/fd"};
    char path[64];
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        text_format(path, sizeof path, "%s/%d", file_exists(folders[i]) ? folders[i] : "/dev/fd", file);
        assert_ok(file_save(path, &"abc"[i], 1));
    }
    assert_int_equal(symlink(path, "link"), 0);
    assert_ok(file_save("link", "d", 1));
    assert_int_equal(unlink("link"), 0);
    assert_int_equal(write(file, " later", 6), 6);
    assert_int_equal(close(file), 0);
    assert_refused(file_save(path, "closed", 6), PSKH_ERROR_IO, path);

    const int reader = open(NAME, O_RDONLY);
    text_format(path, sizeof path, "/dev/fd/%d", reader);
    assert_refused(file_save(path, "read-only", 9), PSKH_ERROR_IO, path);
    char content[64] = "";
    assert_true(read(reader, content, sizeof content - 1) > 0);
    assert_int_equal(close(reader), 0);
    assert_string_equal(content, "earlier abcd later");
}

static void a_full_disk_leaves_the_old_file_whole(void **state)
{
    const workplace *place = *state;
    assert_ok(pskh_constellation_save(place->small, NAME));
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, usual.rlim_max}), 0);
    const pskh_status status = pskh_constellation_save(place->large, NAME);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_refused(status, PSKH_ERROR_IO, NAME);
    assert_holds(NAME, place->small);
}
#else
static void paths_are_utf_8(void **state)
{
    const workplace *place = *state;
    assert_ok(pskh_constellation_save(place->small, NAME));
    assert_int_equal(_waccess(WIDE_NAME, 0), 0);
    assert_true(file_exists(NAME) && !file_exists("other " NAME));
    assert_ok(pskh_constellation_save(place->large, ".\\" NAME));
    assert_holds("./" NAME, place->large);
    assert_refused(pskh_constellation_save(place->small, "Latin-1 \xE4"), PSKH_ERROR_IO, "byte");
}

static void a_path_may_be_longer_than_260_characters(void **state)
{
    const workplace *place = *state;
    char name[251] = "";
    memset(name, 'x', sizeof name - 1);
    assert_ok(pskh_constellation_save(place->small, name));
    assert_ok(pskh_constellation_save(place->large, name));
    assert_holds(name, place->large);
    wchar_t full[1024] = L"\\\\?\\", wide[sizeof name];
    assert_int_equal(mbstowcs(wide, name, sizeof name), sizeof name - 1);
    assert_true(GetFullPathNameW(wide, 1000, full + 4, NULL) > MAX_PATH);
    assert_true(DeleteFileW(full));
}

static void a_file_in_use_stays_whole(void **state)
{
    const workplace *place = *state;
    assert_ok(pskh_constellation_save(place->small, NAME));
    /* The first reader lets nobody write. The second lets nobody replace the file, so the rename fails. */
    const DWORD shares[] = {FILE_SHARE_READ, FILE_SHARE_READ | FILE_SHARE_WRITE};
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        HANDLE reader = CreateFileW(WIDE_NAME, GENERIC_READ, shares[i], NULL, OPEN_EXISTING, 0, NULL);
        assert_refused(pskh_constellation_save(place->large, NAME), PSKH_ERROR_IO, NAME);
        assert_true(CloseHandle(reader));
        assert_holds(NAME, place->small);
    }
    assert_ok(pskh_constellation_save(place->large, "NUL"));
}
#endif

static void failures_name_the_path(void **state)
{
    const workplace *place = *state;
    pskh_constellation *read = NULL;
    assert_refused(pskh_constellation_load(&read, NAME, 0), PSKH_ERROR_IO, NAME);
    assert_refused(pskh_constellation_load(&read, ".", 0), PSKH_ERROR_IO, "directory");
    assert_refused(pskh_constellation_save(place->small, "missing/file"), PSKH_ERROR_IO, "missing/file");
    assert_ok(file_save(NAME, "1 0\n0 1\n-1\n", 11));
    assert_refused(pskh_constellation_load(&read, NAME, 0), PSKH_ERROR_FORMAT, NAME ": line 3");
    const int large = open("large", O_WRONLY | O_CREAT, 0600);
    assert_int_equal(ftruncate(large, 1 << 29), 0);
    assert_int_equal(close(large), 0);
    assert_refused(pskh_constellation_load(&read, "large", 0), PSKH_ERROR_LIMIT, "larger than the limit");
    assert_int_equal(unlink("large"), 0);
}

static void coordinates_come_in_any_count(void **state)
{
    const workplace *place = *state;
    uint32_t antennas = 0, points = 0;
    double coordinates[6];
    assert_ok(file_save(NAME, "0 5\n3 -4\n-3 -4\n", 15));
    assert_ok(pskh_coordinates_load(NAME, 0, NULL, 0, &antennas, &points));
    assert_int_equal(antennas, 1);
    assert_int_equal(points, 3);
    assert_refused(pskh_coordinates_load(NAME, 0, coordinates, 2, &antennas, &points), PSKH_ERROR_BUFFER,
                   "points");
    assert_ok(pskh_coordinates_load(NAME, 0, coordinates, 3, &antennas, &points));
    assert_near(coordinates[5], -0.8, 1e-15);

    assert_ok(pskh_constellation_save(place->small, NAME));
    assert_ok(pskh_coordinates_load(NAME, 1, coordinates, 3, &antennas, &points));
    assert_int_equal(points, 2);
    assert_near(hypot(coordinates[0] - coordinates[2], coordinates[1] - coordinates[3]), 2, 1e-15);
}

int run_storage_tests(void)
{
    const struct CMUnitTest tests[] = {
#ifndef _WIN32
        cmocka_unit_test_setup_teardown(saving_keeps_permissions_and_links, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(saving_keeps_the_owner_and_the_group, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(an_open_descriptor_is_written_to, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(a_full_disk_leaves_the_old_file_whole, enter_folder, leave_folder),
#else
        cmocka_unit_test_setup_teardown(paths_are_utf_8, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(a_path_may_be_longer_than_260_characters, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(a_file_in_use_stays_whole, enter_folder, leave_folder),
#endif
        cmocka_unit_test_setup_teardown(failures_name_the_path, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(coordinates_come_in_any_count, enter_folder, leave_folder),
    };
    return cmocka_run_group_tests_name("storage", tests, NULL, NULL);
}
