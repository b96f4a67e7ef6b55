/* Tables as other tools save them. Each must give the same constellation. */
#include "suite.h"

#include "core/text.h"

#define CSV "$0,$1,$2,$3\n"

static void assert_styles_read(const table_style *styles, size_t count, double tolerance, int labeled)
{
    for (size_t i = 0; i < count; i++) {
        const table_text table = write_table(&styles[i]);
        assert_reads_reference(table.text, table.size, styles[i].antennas, tolerance, labeled);
    }
}

#define assert_all_read(styles) assert_styles_read((styles), COUNT_OF(styles), 1e-14, 0)

TEST(any_separator_and_line_end)
{
    static const table_style styles[] = {
        {.row = CSV},
        {.row = CSV, .antennas = 2},
        {.row = "$0;$1;$2;$3\r\n"},
        {.row = "$0\t$1\t$2\t$3\r"},
        {.row = "   $0  $1 \t $2\t\t$3  \n\n"},
        {.row = "$0 , $1 , $2 , $3,\r\r\n", .foot = ",,,,\n,,,,\n\x1A"},
        {.row = ";$0;$1;;$2;$3\n;;;;;\n"},
        {.row = "\"$0\",\"$1\",\"$2\",\"$3\"\n"},
        {.row = "\"$0,$1,$2,$3\"\n"},
        {.row = "$0,$1;$2,$3\n"},
        {.head = "| a | b | c | d |\n|---|---|---|---|\n", .row = "| $0 | $1 | $2 | $3 |\n"},
    };
    assert_all_read(styles);
}

TEST(decimal_commas)
{
    static const table_style styles[] = {
        {.row = "$0;$1;$2;$3\n", .decimal_mark = ','},
        {.row = "$0\t$1\t$2\t$3\n", .decimal_mark = ','},
        {.row = "$0 $1 $2 $3\n", .decimal_mark = ',', .number = "%.15E"},
        {.row = "$0, $1, $2, $3\n", .decimal_mark = ','},
        {.row = "\"$0\",\"$1\",\"$2\",\"$3\"\n", .decimal_mark = ','},
        {.row = "$0$s1$a1i;$2$s3$a3i\n", .decimal_mark = ','},
        {.row = "$0\n$1\n$2\n$3\n", .decimal_mark = ',', .antennas = 2},
        {.head = "Stand;01.02.2024\nVersion 1.5\n", .row = "$m;$0;$1;$2;$3\n", .decimal_mark = ','},
    };
    assert_all_read(styles);
}

TEST(complex_numbers_in_any_spelling)
{
    static const table_style styles[] = {
        {.row = "$0$s1$a1i,$2$s3$a3i\n"},
        {.row = " ($0$s1$a1j)  ($2$s3$a3j)\n", .number = "%.18e"},
        {.row = " ($0+$1j) ($2+$3j)\n"},
        {.head = "\nA =\n\n", .row = "   $0 $s1 $a1i   $2 $s3 $a3i\n"},
        {.row = " [$0  $s1$a1j $2$s3$a3j]\n"},
        {.row = "$0 $s1 $a1im\t$2 $s3 $a3im\n"},
        {.row = "{$0 $s1 $a1*I, $2 $s3 $a3 I},\n"},
        {.row = "$0 $s1 j$a1, $2$s3j*$a3\n"},
        {.head = "# name: A\n# type: complex matrix\n# rows: 16\n# columns: 2\n",
         .row = " ($0,$1) ($2,$3)\n"},
        {.head = "A = [", .row = "$0$s1$a1i $2$s3$a3i;\n", .foot = "];\n"},
        {.head = "array([", .row = "[$0$s1$a1j, $2$s3$a3j],\n", .foot = "])"},
    };
    assert_all_read(styles);
}

TEST(lists_of_numbers_with_the_antennas_given)
{
    static const table_style styles[] = {
        {.row = "$0\n$1\n$2\n$3\n", .antennas = 2},
        {.row = "$0\n$1\n$2\n$3\n\n", .antennas = 2},
        {.head = "0\n", .row = "$0\n$1\n$2\n$3\n", .antennas = 2},
        {.row = "$0 $1\n$2 $3\n", .antennas = 2},
        {.row = "$0$s1$a1i\n$2$s3$a3i\n", .antennas = 2},
        {.row = "$0,$1,$2,$3,", .antennas = 2},
        {.head = "[", .row = "[[$0, $1], [$2, $3]], ", .foot = "]", .antennas = 2},
    };
    assert_all_read(styles);
}

TEST(titles_comments_and_notes)
{
    static const table_style styles[] = {
        {.head = "# a comment, with 1.5 numbers\n% another\n// a third\n", .row = CSV, .foot = "# end\n"},
        {.row = "$0 $1 $2 $3 # point $n\n% between\n"},
        {.head = "A code for 2 antennas with 16 points, d_min 0.25, seed 7\n\n", .row = "$0 $1 $2 $3\n"},
        {.head = "# the real and imaginary parts of each antenna\n", .row = "$0 $1 $2 $3\n"},
        {.head = "real and imaginary parts\n", .row = "$0 $1 $2 $3\n"},
        {.head = "sep=,\nAntennas,2\nRadius,1.0\nSaved,2024-01-02 12:30:45\n", .row = CSV},
        {.head = "16 4\n", .row = "$0 $1 $2 $3\n"},
        {.head = "2\n16\n", .row = CSV},
        {.head = "```csv\n", .row = CSV, .foot = "```\nMade with version 2.1\n"},
        {.row = "$0,$1,$2,$3,a note\n"},
    };
    assert_all_read(styles);
}

TEST(index_columns_and_numbered_headers)
{
    static const table_style styles[] = {
        {.row = "$n,$0,$1,$2,$3\n"},
        {.row = "$m: $0 $1 $2 $3\n"},
        {.row = "$n.0e0 $0 $1 $2 $3 $m\n"},
        {.row = "$m5,$0,$1,$2,$3\n"},
        {.row = "P$m,$0,$1,$2,$3\n"},
        {.row = "Point $m: $0, $1, $2, $3\n"},
        {.row = "$n,$0$s1$a1j,$2$s3$a3j\n"},
        {.head = ",0,1,2,3\n", .row = "$n,$0,$1,$2,$3\n"},
        {.head = "0,1,2,3\n", .row = CSV},
        {.head = "0,1\n", .row = "($0$s1$a1j),($2$s3$a3j)\n"},
        {.head = "\"V1\" \"V2\" \"V3\" \"V4\"\n", .row = "\"$m\" $0 $1 $2 $3\n"},
    };
    assert_all_read(styles);
}

TEST(names_of_points_are_no_numbers)
{
    static const char *const texts[] = {
        "name,Re,Im\n\"east, first\",1,0\nnorth,0,1\nwest,-1,0\nsouth,0,-1\n",
        "name;Re;Im\neast, first;1;0\nnorth;0;1\nwest;-1;0\nsouth;0;-1\n",
        "east, first\t1\t0\nnorth\t0\t1\nwest\t-1\t0\nsouth\t0\t-1\n",
        "\"east, no. 1\" 1 0\n'due north' 0 1\nwest -1 0\nsouth 0 -1\n",
        "\"east #1\",1,0\n\"\"\"up\"\", 90; 3\",0,1\nwest,-1,0\nsouth,0,-1\n",
        "1,0,\"east, 7\"\n0,1,north\n-1,0,west\n0,-1,\"south, 8\"\n",
        "\"east,1,0\"\n\"north,0,1\"\n\"west,-1,0\"\n\"south,0,-1\"\n",
        "\"1\",east,\"0\"\n\"0\",north,\"1\"\n\"-1\",west,\"0\"\n\"0\",south,\"-1\"\n",
        "name,Re,Im\ng,1,0\nh,0,1\ni,-1,0\nj,0,-1\n",
        "i 1 0\nj 0 1\nk -1 0\nl 0 -1\n",
        "4 points\nh 1 0\ni 0 1\nj -1 0\nk 0 -1\n",
        "1,0,h\n0,1,i\n-1,0,j\n0,-1,k\n",
        "h,1\ni,i\nj,-1\nk,-i\n",
        "point\n1\nj\n-1\n-j\n",
    };
    pskh_constellation *expected = NULL;
    assert_ok(parse_text(&expected, "1 0\n0 1\n-1 0\n0 -1\n", 0));
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        pskh_constellation *read = NULL;
        assert_that(parse_text(&read, texts[i], 0) == PSKH_OK, "%s\n%s", pskh_last_error(), texts[i]);
        assert_that(pskh_constellation_fingerprint(read) == pskh_constellation_fingerprint(expected),
                    "other points:\n%s", texts[i]);
        pskh_constellation_destroy(read);
    }
    pskh_constellation_destroy(expected);
}

TEST(all_real_parts_may_precede_all_imaginary_parts)
{
    const table_text real = write_table(&(table_style){.row = "$0\n$2\n"});
    const table_text both = write_table(&(table_style){.head = real.text, .row = "$1\n$3\n"});
    assert_reads_reference(both.text, both.size, ANTENNAS, 1e-14, 0);

    pskh_constellation *read = NULL, *expected = NULL;
    assert_refused(parse_text(&read, both.text, 0), PSKH_ERROR_FORMAT, "must be given; with 2,");
    assert_ok(parse_text(&read, "3\n5\n0\n-4\n4\n0\n-5\n3\n", 1));
    assert_ok(parse_text(&expected, "3 4\n5 0\n0 -5\n-4 3\n", 1));
    assert_int_equal(pskh_constellation_fingerprint(read), pskh_constellation_fingerprint(expected));
    pskh_constellation_destroy(read);
    pskh_constellation_destroy(expected);
}

TEST(headers_decide_the_order_of_columns)
{
    static const table_style styles[] = {
        {.head = "Re1,Im1,Re2,Im2\n", .row = CSV},
        {.head = "Re1,Re2,Im1,Im2\n", .row = "$0,$2,$1,$3\n"},
        {.head = "# columns: real_0 real_1 imag_0 imag_1\n", .row = "$0 $2 $1 $3\n"},
        {.head = "Re 1 Re 2 Im 1 Im 2\n", .row = "$0 $2 $1 $3\n"},
        {.head = "Q2;I2;Q1;I1\n", .row = "$3;$2;$1;$0\n"},
        {.head = "i,tx1Re,tx2Re,tx1Im,tx2Im\n", .row = "$n,$0,$2,$1,$3\n"},
        {.head = "Antenne 1;;Antenne 2;\nRealteil;Imagin\xC3\xA4rteil;Realteil;Imagin\xC3\xA4rteil\n",
         .row = "$0;$1;$2;$3\n"},
        {.head = "Real;;Imag;\nA;B;A;B\n", .row = "$0;$2;$1;$3\n"},
        {.head = "Nr,Re(x1),Im(x1),Re(x2),Im(x2),norm,date\n", .row = "$m,$0,$1,$2,$3,1.0,2024-01-02\n"},
        {.head = "Re1,Im1,Re2,Im2,\n", .row = "$0,$1,$2,$3,\n"},
        {.head = "Re1,Im1,Re2,Im2,,\n", .row = "$0,$1,$2,$3,,\n"},
        {.head = "Re,Im,Re,Im\n", .row = "$0,$1,$2,$3\nRe,Im,Re,Im\n"},
    };
    assert_all_read(styles);
}

TEST(a_column_of_labels_is_kept)
{
    static const table_style styles[] = {
        {.row = "$l $0 $1 $2 $3\n"},
        {.row = "$n,$0,$1,$2,$3,$b\n"},
        {.head = "bits,re1,im1,re2,im2\n", .row = "$b,$0,$1,$2,$3\n"},
        {.row = "$0$s1$a1i,$2$s3$a3i,$l\n"},
    };
    assert_styles_read(styles, COUNT_OF(styles), 1e-14, 1);
}

TEST(any_radius_and_rounding)
{
    static const table_style exact[] = {
        {.row = CSV, .radius = 1.4142135623730951},
        {.row = CSV, .radius = 1e-200, .number = "%.16e"},
        {.row = CSV, .radius = 1e300, .number = "%+.16E"},
    };
    assert_all_read(exact);
    static const table_style rounded[] = {
        {.row = CSV, .number = "%.2f"},
        {.row = CSV, .number = "%.2g"},
        {.row = CSV, .number = "%.2f0000000"},
        {.row = CSV, .number = "%.3g", .radius = 2},
        {.row = CSV, .number = "%.0f", .radius = 127},
        {.row = "$0D0 $1d+00 $2D-0 $3D0\n", .number = "%.3f"},
    };
    assert_styles_read(rounded, COUNT_OF(rounded), 0.01, 0);
}

TEST(a_point_in_each_column)
{
    const reference_code code = make_reference();
    for (size_t parts = 1; parts <= 2; parts++) {
        char text[TEXT_CAPACITY];
        size_t size = 0;
        for (size_t d = 0; d < DIMENSIONS; d += parts) {
            for (size_t p = 0; p < POINTS; p++) {
                size += text_format(text + size, sizeof text - size, "%.15f", code.points[p][d]);
                if (parts == 2)
                    size += text_format(text + size, sizeof text - size, "%+.15fi", code.points[p][d + 1]);
                text[size++] = p + 1 < POINTS ? ',' : '\n';
            }
        }
        text[size] = 0;
        assert_reads_reference(text, size, 0, 1e-14, 0);
        assert_reads_reference(text, size, ANTENNAS, 1e-14, 0);
    }
}

TEST(typographic_characters_count_as_plain_ones)
{
    static const table_style utf8[] = {
        {.head = "\xEF\xBB\xBF", .row = CSV},
        {.head = "星座\n", .row = "$0\xC2\xA0$1，$2\xE2\x80\x89$3\xE2\x80\xA8"},
    };
    assert_all_read(utf8);
}

TEST(small_and_regular_codes_are_not_taken_for_something_else)
{
    static const struct {
        const char *text;
        uint32_t antennas, points;
        int on_sphere;
        double last; /* the last point's last coordinate */
    } cases[] = {
        {"1,0\n-1,0\n", 1, 2, 1, 0},
        {"0 1\n1 0\n", 1, 2, 1, 0},
        {"0 0\n0 1\n", 1, 2, 0, 1.4142135623730951},
        {"0 0 1\n1 0 -1\n", 1, 2, 1, -1},
        {"0,1\n1,0\n-1,0\n0,-1\n", 1, 4, 1, -1},
        {"I,Q\n1,1\n-1,1\n1,-1\n-1,-1\n", 1, 4, 1, -0.7071067811865476},
        {"0,1\n0.7,0.7\n-0.7,0.7\n0.7,-0.7\n-0.7,-0.7\n", 1, 4, 1, -0.7071067811865476},
        {"1\ni\n-1\n-i\n", 1, 4, 1, -1},
        {"1+i 1-i -1+i -1-i", 1, 4, 1, -0.7071067811865476},
        {"1 0 0 0\n0 0 0 1\n", 2, 2, 1, 1},
        {"-3 -1\n-3 1\n-1 -1\n-1 1\n1 -1\n1 1\n3 -1\n3 1\n", 1, 8, 0, 0.4082482904638631},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_constellation *read = NULL;
        assert_that(parse_text(&read, cases[i].text, 0) == PSKH_OK, "%s\n%s", pskh_last_error(),
                    cases[i].text);
        assert_int_equal(pskh_constellation_antennas(read), cases[i].antennas);
        assert_int_equal(pskh_constellation_points(read), cases[i].points);
        assert_int_equal(pskh_constellation_on_sphere(read), cases[i].on_sphere);
        double coordinates[16];
        assert_ok(pskh_constellation_coordinates(read, coordinates, cases[i].points));
        assert_near(coordinates[2 * cases[i].antennas * cases[i].points - 1], cases[i].last, 1e-15);
        pskh_constellation_destroy(read);
    }
}

static void assert_survives_rounding(const pskh_constellation *original)
{
    static char text[TEXT_CAPACITY * 4];
    static double written[256 * 8], found[256 * 8];
    const size_t points = pskh_constellation_points(original),
                 dimensions = 2 * pskh_constellation_antennas(original);
    assert_ok(pskh_constellation_coordinates(original, written, points));
    size_t size = 0;
    for (size_t i = 0; i < points * dimensions; i++)
        size += text_format(text + size, sizeof text - size, "%.4g%c", written[i],
                            (i + 1) % dimensions ? ',' : '\n');

    pskh_constellation *read = NULL;
    assert_that(parse_text(&read, text, 0) == PSKH_OK, "%s\n%.300s", pskh_last_error(), text);
    assert_int_equal(pskh_constellation_points(read), points);
    assert_int_equal(pskh_constellation_on_sphere(read), pskh_constellation_on_sphere(original));
    assert_ok(pskh_constellation_coordinates(read, found, points));
    for (size_t i = 0; i < points * dimensions; i++)
        assert_near(found[i], written[i], 1e-3);
    pskh_constellation_destroy(read);
}

TEST(psk_and_qam_of_every_small_size_survive_rounding)
{
    for (uint32_t antennas = 1; antennas <= 4; antennas++) {
        for (uint32_t points = 1U << antennas; points <= 256; points *= 2) {
            pskh_constellation *psk = NULL, *qam = NULL;
            assert_ok(pskh_constellation_create_papsk(&psk, antennas, points));
            assert_ok(pskh_constellation_create_qam(&qam, antennas, points));
            assert_survives_rounding(psk);
            assert_survives_rounding(qam);
            pskh_constellation_destroy(psk);
            pskh_constellation_destroy(qam);
        }
    }
}

int run_table_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_separator_and_line_end),
        cmocka_unit_test(decimal_commas),
        cmocka_unit_test(complex_numbers_in_any_spelling),
        cmocka_unit_test(lists_of_numbers_with_the_antennas_given),
        cmocka_unit_test(titles_comments_and_notes),
        cmocka_unit_test(index_columns_and_numbered_headers),
        cmocka_unit_test(names_of_points_are_no_numbers),
        cmocka_unit_test(all_real_parts_may_precede_all_imaginary_parts),
        cmocka_unit_test(headers_decide_the_order_of_columns),
        cmocka_unit_test(a_column_of_labels_is_kept),
        cmocka_unit_test(any_radius_and_rounding),
        cmocka_unit_test(a_point_in_each_column),
        cmocka_unit_test(typographic_characters_count_as_plain_ones),
        cmocka_unit_test(small_and_regular_codes_are_not_taken_for_something_else),
        cmocka_unit_test(psk_and_qam_of_every_small_size_survive_rounding),
    };
    return cmocka_run_group_tests_name("tables", tests, NULL, NULL);
}
