/* Damaged and ambiguous tables. Each must get the line and the cause. */
#include "suite.h"

#include "core/text.h"

#define CSV "$0,$1,$2,$3\n"

typedef struct bad_table {
    table_style style;
    const char *words;
} bad_table;

static void assert_text_refused(const char *text, size_t size, uint32_t antennas, pskh_status status,
                                const char *words)
{
    pskh_constellation *read = NULL;
    const pskh_status found = pskh_constellation_parse(&read, text, size, antennas);
    assert_that(found == status && strstr(pskh_last_error(), words),
                "status %d, \"%s\" instead of \"%s\":\n%.300s", found, pskh_last_error(), words, text);
    assert_null(read);
}

static void assert_tables_refused(const bad_table *tables, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const table_text table = write_table(&tables[i].style);
        assert_text_refused(table.text, table.size, tables[i].style.antennas, PSKH_ERROR_FORMAT,
                            tables[i].words);
    }
}

TEST(a_damaged_row_is_not_taken_for_a_title_or_a_footer)
{
    static const bad_table tables[] = {
        {{.head = "0.5,0.5,0.5\n", .row = CSV}, "line 1 has 3 numbers, but the other rows have 4; ragged"},
        {{.head = "1,0,0\n", .row = CSV}, "line 1 has 3 numbers"},
        {{.row = CSV, .foot = "0.5,0.5,0.5,0.5,0.5\n"}, "line 17 has 5 numbers"},
        {{.row = CSV, .foot = "0.5"}, "line 17 has 1 number,"},
        {{.row = CSV, .foot = "0.5,,0.5,0.5,0.5"}, "line 17 has its numbers in other columns"},
        {{.row = CSV, .foot = "Sum,0.1,0.2,0.3,0.4"}, "line 17"},
        {{.head = "#DIV/0!,0.5,0.5,0.5\n", .row = CSV}, "line 1: \"#DIV/0!\" is not a number"},
        {{.head = "0.5,O.5,0.5,0.5\n", .row = CSV}, "line 1: \"O.5\" is not a number"},
        {{.head = "0.5,0.5-,0.5,0.5\n", .row = CSV}, "line 1: \"0.5-\" is not a number"},
        {{.head = "0.5,(0.5),0.5,0.5\n", .row = CSV}, "line 1: \"(0.5)\" is not a number"},
        {{.head = "0,5;1.234;0,5;0,5\n", .row = "$0;$1;$2;$3\n", .decimal_mark = ','}, "line 1: \"1.234\""},
        {{.head = "\r\n\r\n0.5,NaN,0.5,0.5\r\n", .row = CSV}, "line 3: \"NaN\" is NaN or infinite"},
        {{.row = CSV, .foot = "-Inf,0,0,0"}, "line 17: \"-Inf\" is NaN or infinite"},
        {{.row = CSV, .foot = "1e999,0,0,0"}, "line 17: \"1e999\" is NaN or infinite"},
        {{.row = " ($0$s1$a1j) ($2$s3$a3j)\n", .foot = " (nan+nanj) (1+0j)"}, "line 17: \"nan+nanj\" is NaN"},
    };
    assert_tables_refused(tables, COUNT_OF(tables));
}

TEST(a_row_with_a_name_is_not_taken_for_a_title)
{
    static const struct {
        const char *text, *words;
    } texts[] = {
        {"east, first,1,0\nnorth,0,1\nwest,-1,0\nsouth,0,-1\n", "line 1 has its numbers in other columns"},
        {"far east 1 0\nnorth 0 1\nwest -1 0\nsouth 0 -1\n", "line 1 has its numbers in other columns"},
        {"east,n/a,0\nnorth,0,1\nwest,-1,0\nsouth,0,-1\n", "line 1: \"n/a\" is not a number"},
        {"east,,0\nnorth,0,1\nwest,-1,0\nsouth,0,-1\n", "line 1 has 1 number,"},
        {"east,1,0\nnorth,0,1\nwest,(1),0\nsouth,0,(1)\n", "line 3: \"(1)\" is not a number"},
        {"x,1,0\ny,0,1\n1,-1,0\n2,0,-1\n", "line 2: \"y\" is not a number"},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_text_refused(texts[i].text, strlen(texts[i].text), 0, PSKH_ERROR_FORMAT, texts[i].words);
}

TEST(faults_of_the_code_are_named)
{
    static const bad_table tables[] = {
        {{.row = CSV, .foot = "1,0,0,0\n"}, "lines 1 to 17 hold 17 points, which is no power of two"},
        {{.head = "1,0,0,0\n", .row = CSV, .foot = "1,-0,0,0\n"},
         "line 18 is a duplicate of the point in line 1"},
        {{.row = CSV, .foot = "0.5,0.5,0.05,0.5\n"},
         "line 17: the point has radius 0.8675, but 16 of the 17 have 1"},
        {{.row = CSV, .foot = "0,0,0,0\n"}, "line 17: the point has radius 0,"},
        {{.row = CSV, .antennas = 3}, "line 1: the points have 2 antennas, but antennas is 3"},
        {{.row = CSV, .antennas = 8}, "line 1: the points have 2 antennas, but antennas is 8"},
        {{.row = "$0,$1,$2\n"}, "line 1 has 3 coordinates, an odd number"},
        {{.row = "$n,$0,$1,$2\n"}, "line 1 has 3 coordinates, an odd number"},
        {{.head = "Re1,Im1,Re2,Im2\n", .row = "$0,$1,,\n"}, "line 1 names column 3 as a coordinate"},
        {{.head = "Re1,Im1,Re2\n", .row = "$0,$1,$2\n"}, "line 1 names 2 real and 1 imaginary parts"},
        {{.head = "label,Re1,Im1,Re2,Im2\n", .row = "1,$0,$1,$2,$3\n"}, "line 1 names column 1 as labels"},
    };
    assert_tables_refused(tables, COUNT_OF(tables));
}

TEST(ambiguous_tables_are_not_guessed_at)
{
    static const bad_table tables[] = {
        {{.row = "$0\n$1\n$2\n$3\n"},
         "line 1: the numbers are one long list, so the number of antennas must be given; with 2,"},
        {{.row = "$0 $1\n$2 $3\n"}, "the number of antennas must be given; with 2,"},
        {{.row = "$0\n$1\n$2\n$3\n", .antennas = 1},
         "antennas is 1, but the list falls into points on a sphere with 2"},
        {{.row = "$0\n$1\n$2\n$3\n", .antennas = 3}, "line 64 ends the list after 64 real numbers"},
        {{.row = CSV, .decimal_mark = ',', .number = "%.4f"}, "line 1: the commas seem to be both"},
        {{.row = "$a1,$0,$a3,$2\n", .head = "abs1,arg1,abs2,arg2\n", .foot = "9,1,9,1\n8,1,8,1\n7,1,7,1\n"},
         "coordinate 1 is never negative"},
        {{.row = "$0,$1,$2,$3,1,1.0609\n"}, "line 1: coordinate 5 is about 1 in every point"},
        {{.row = "$0,$1i,$2,$3i\n"}, "line 1: column 1 is real in every row"},
        {{.row = "$0$s1$a1i,$2$s3$a3i,1\n"}, "line 1: column 3 is real in every row"},
        {{.row = "$0$s1$a1k,$2$s3$a3i\n"}, "line 1: \""},
        {{.row = "$0 $1\nthe second antenna\n$2 $3\n"}, "line 2: the text \"the second antenna\" interrupts"},
    };
    assert_tables_refused(tables, COUNT_OF(tables));

    static const struct {
        const char *text, *words;
        uint32_t antennas;
    } texts[] = {
        {"1 1 -1 -1\n1 -1 1 -1\n", "a point in each row or in each column", 0},
        {"-3 -3 -1 -1 1 1 3 3\n-1 1 -1 1 -1 1 -1 1\n", "a point in each row or in each column", 0},
        {"re1 3 0 -3 0 1 2 2 1\nre2 0 3 0 -3 2 1 2 -2\nim1 0 0 0 0 2 2 1 0\nim2 0 0 0 0 0 0 0 2\n",
         "line 2: with a point in each column", 0},
        {"1 0\n0 1\n-1 0\n0 -1\n", "the points have 1 antenna, but antennas is 2", 2},
        {"1 2 0 4 2 -4 3 0 2 1 4 0 4 2 0 -3", "column by column", 2},
        {"1 2\n0 3\n2 -4\n4 0\n2 4\n4 0\n1 2\n0 -3\n", "column by column", 2},
        {"0.3+0.1i,0.1-0.9i\n", "the numbers are one long list", 0},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_text_refused(texts[i].text, strlen(texts[i].text), texts[i].antennas, PSKH_ERROR_FORMAT,
                            texts[i].words);
}

TEST(other_files_are_named)
{
    assert_text_refused("", 0, 0, PSKH_ERROR_FORMAT, "is empty");
    assert_text_refused("re,im\n", 6, 0, PSKH_ERROR_FORMAT, "has no numbers");
    assert_text_refused("\x93NUMPY\1\0", 8, 0, PSKH_ERROR_FORMAT, "binary or in another encoding");
    assert_text_refused("PK\3\4\0", 5, 0, PSKH_ERROR_FORMAT, "save it as CSV");
    assert_text_refused("1 0\n-1 0\n\0\0\0\0", 13, 0, PSKH_ERROR_FORMAT, "line 3 has a zero byte");
    assert_text_refused("1 0\r\n-1 0 \xB5s", 12, 0, PSKH_ERROR_FORMAT, "line 2 has a byte that is not UTF-8");
}

static void assert_too_large(size_t rows, size_t columns, const char *words)
{
    const size_t capacity = 12 * rows * columns;
    char *text = malloc(capacity);
    assert_that(text, "no memory");
    size_t size = 0;
    for (size_t i = 0; i < rows * columns; i++)
        size += text_format(text + size, capacity - size, "-%zu%c", i + 1, (i + 1) % columns ? ' ' : '\n');
    assert_text_refused(text, size, 0, PSKH_ERROR_LIMIT, words);
    free(text);
}

TEST(limits_are_named)
{
    assert_too_large(130, 130, "65 antennas; at most 64");
    assert_too_large(131073, 2, "131073 points");
    assert_text_refused("", (size_t)1 << 30, 0, PSKH_ERROR_LIMIT, "size is 1073741824");
    assert_text_refused("1 0\n-1 0\n", 9, 65, PSKH_ERROR_ARGUMENT, "antennas is 65");
}

int run_refusal_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_damaged_row_is_not_taken_for_a_title_or_a_footer),
        cmocka_unit_test(a_row_with_a_name_is_not_taken_for_a_title),
        cmocka_unit_test(faults_of_the_code_are_named),
        cmocka_unit_test(ambiguous_tables_are_not_guessed_at),
        cmocka_unit_test(other_files_are_named),
        cmocka_unit_test(limits_are_named),
    };
    return cmocka_run_group_tests_name("refusals", tests, NULL, NULL);
}
