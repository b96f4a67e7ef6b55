/* The library's own format. */
#include "suite.h"

#include "core/file.h"
#include "core/memory.h"
#include "core/random.h"

#include <locale.h>

#define SAMPLE TEST_DATA "/constellation-1.pskh"
#define HEADER "# pskh-constellation 1\n# antennas 1\n# points 2\n"

static char *text_of(const pskh_constellation *constellation)
{
    const size_t size = pskh_constellation_text_size(constellation);
    char *text = malloc(size);
    assert_that(text, "no memory");
    assert_refused(pskh_constellation_text(constellation, text, size - 1), PSKH_ERROR_BUFFER, "bytes");
    assert_ok(pskh_constellation_text(constellation, text, size));
    assert_int_equal(strlen(text) + 1, size);
    return text;
}

static void assert_comes_back(uint32_t antennas, uint32_t points, const double *coordinates,
                              const uint32_t *labels)
{
    static double before[64 * 128], after[64 * 128];
    uint32_t found[64];
    pskh_constellation *original = NULL, *read = NULL;
    assert_ok(pskh_constellation_create(&original, antennas, points, coordinates, labels));
    char *text = text_of(original);
    assert_ok(parse_text(&read, text, 0));
    assert_ok(pskh_constellation_coordinates(original, before, points));
    assert_ok(pskh_constellation_coordinates(read, after, points));
    assert_memory_equal(before, after, sizeof *before * points * 2 * antennas);
    assert_ok(pskh_constellation_labels(read, found, points));
    assert_memory_equal(found, labels, sizeof *found * points);
    free(text);
    pskh_constellation_destroy(original);
    pskh_constellation_destroy(read);
}

TEST(points_and_labels_come_back_bit_for_bit)
{
    static double coordinates[64 * 128];
    uint32_t labels[64];
    random_stream stream = random_open(1, RANDOM_DESIGN, 0);
    for (uint32_t trial = 0; trial < 24; trial++) {
        const uint32_t antennas = trial == 0 ? 64 : 1 + random_below(&stream, 8), points = 2U << trial % 6;
        for (uint32_t p = 0; p < points; p++) {
            double *point = coordinates + p * 2 * antennas, energy = 0;
            for (uint32_t d = 0; d < 2 * antennas; d++) {
                point[d] = random_normal(&stream) * (d == 2 ? 1e-310 : 1);
                energy += point[d] * point[d];
            }
            for (uint32_t d = 0; d < 2 * antennas && trial % 4 > 0; d++)
                point[d] /= sqrt(energy);
            labels[p] = (5 * p + trial) % points;
        }
        assert_comes_back(antennas, points, coordinates, labels);
    }
}

/* The stored file holds the reference code, and is what this release writes. */
static void assert_sample_reads_and_writes(void)
{
    char *stored = NULL;
    size_t size = 0;
    assert_ok(file_read(SAMPLE, TEXT_CAPACITY, &stored, &size));
    assert_reads_reference(stored, size, 0, 1e-14, 1);

    pskh_constellation *read = NULL;
    assert_ok(pskh_constellation_load(&read, SAMPLE, ANTENNAS));
    char *text = text_of(read);
    assert_string_equal(text, stored);
    /* Without its first line it is a table like any other. */
    assert_reads_reference(strchr(text, '\n'), strlen(strchr(text, '\n')), 0, 1e-14, 1);
    free(text);
    deallocate(stored);
    pskh_constellation_destroy(read);
}

TEST(the_stored_sample_of_version_1_loads)
{
    assert_sample_reads_and_writes();
}

/* CMake compiles this locale and points LOCPATH at it; Windows has it under the second name. It has a decimal
 * comma, and no ASCII capital of i. */
TEST(the_locale_does_not_matter)
{
    if (!setlocale(LC_ALL, "tr_TR.ISO-8859-9") && !setlocale(LC_ALL, "Turkish"))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    assert_sample_reads_and_writes();
    const table_text table = write_table(&(table_style){.head = "IM1;RE1;IM2;RE2\n", .row = "$1;$0;$3;$2\n"});
    assert_reads_reference(table.text, table.size, 0, 1e-14, 0);
    assert_string_equal(localeconv()->decimal_point, ",");
    assert_non_null(setlocale(LC_ALL, "C"));
}

TEST(no_cut_or_changed_digit_goes_unnoticed)
{
    char *text = NULL;
    size_t size = 0;
    assert_ok(file_read(SAMPLE, TEXT_CAPACITY, &text, &size));
    pskh_constellation *original = NULL;
    assert_ok(parse_text(&original, text, 0));
    for (size_t at = strlen("# pskh-constellation"); at < size; at++) {
        for (int cut = 0; cut < 2; cut++) {
            pskh_constellation *read = NULL;
            text[at] ^= 1;
            if (pskh_constellation_parse(&read, text, cut ? at : size, 0) == PSKH_OK)
                assert_int_equal(pskh_constellation_fingerprint(read),
                                 pskh_constellation_fingerprint(original));
            text[at] ^= 1;
            pskh_constellation_destroy(read);
        }
    }
    pskh_constellation_destroy(original);
    deallocate(text);
}

TEST(a_file_written_by_hand_needs_no_fingerprint)
{
    pskh_constellation *read = NULL;
    assert_ok(parse_text(&read, "\xEF\xBB\xBF\r\n" HEADER "# on and off\r\n\r\n1\t0 0\r\n0 3 0 # on", 0));
    double coordinates[4];
    uint32_t labels[2];
    assert_ok(pskh_constellation_coordinates(read, coordinates, 2));
    assert_ok(pskh_constellation_labels(read, labels, 2));
    assert_near(coordinates[2], sqrt(2), 1e-15);
    assert_int_equal(labels[0], 1);
    pskh_constellation_destroy(read);
}

TEST(damage_is_named)
{
    static const char *const cases[][2] = {
        {"# pskh-constellation 3\n# antennas new\n", "line 1: the format has version 3"},
        {"# pskh-constellation 1\n# antennas 1\n0 1 0\n1 -1 0\n", "the header has no line \"# points N\""},
        {"# pskh-constellation 1\n# antennas 1\n# points 3\n",
         "line 3: points is 3; it must be a power of two"},
        {"# pskh-constellation 1\n# antennas -1\n",
         "line 2: \"antennas\" must be followed by one whole number"},
        {HEADER "# points 2\n", "line 4 repeats \"points\" from line 3"},
        {HEADER "0 1 0\n", "1 rows of 3 numbers, but the header asks for 2 rows"},
        {HEADER "0 1 0\n1 -1 0\n1 0 1\n", "there are 3 rows"},
        {HEADER "0 1 0\n0 -1 0\n", "must hold each label from 0 to 1 once"},
        {HEADER "0 1 0\n2 -1 0\n", "must hold each label"},
        {HEADER "0 1 0\n1 -1\n", "line 5 has 2 numbers"},
        {HEADER "0 1 0\n1 nan 0\n", "line 5: \"nan\" is NaN"},
        {HEADER "0 1 0\n1 1 0\n", "points 0 and 1 (counted from 0) are duplicates"},
        {HEADER "# fingerprint 1\n0 1 0\n1 -1 0\n", "line 4: the fingerprint does not match"},
    };
    pskh_constellation *read = NULL;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(parse_text(&read, cases[i][0], 0), PSKH_ERROR_FORMAT, cases[i][1]);
        assert_null(read);
    }
    assert_refused(parse_text(&read, HEADER, 2), PSKH_ERROR_FORMAT, "but antennas is 2");
    assert_refused(parse_text(&read, "# pskh-constellation 1\n# antennas 1\n# points 4294967296\n", 0),
                   PSKH_ERROR_LIMIT, "points is 4294967296");
}

int run_native_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_and_labels_come_back_bit_for_bit),
        cmocka_unit_test(the_stored_sample_of_version_1_loads),
        cmocka_unit_test(the_locale_does_not_matter),
        cmocka_unit_test(no_cut_or_changed_digit_goes_unnoticed),
        cmocka_unit_test(a_file_written_by_hand_needs_no_fingerprint),
        cmocka_unit_test(damage_is_named),
    };
    return cmocka_run_group_tests_name("own format", tests, NULL, NULL);
}
