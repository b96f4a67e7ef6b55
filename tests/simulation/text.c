/* Texts of links and simulations, and the SNR. The Python tests take every kind of stage through a text. */
#include "rig.h"

#include "core/text.h"

enum {
    ROOM = 4096
};

/* As the manual's page on formats has it. Every later release must read it. */
static const char handwritten[] = "pskh-link 1\n"
                                  "constellation 1x4\n"
                                  "fingerprint 555ccc36ee0c5310\n"
                                  "points papsk\n"
                                  "modulator rrc rolloff=0.25 samples_per_symbol=4 span=16\n"
                                  "amplifier none\n"
                                  "estimator none\n"
                                  "detector default\n"
                                  "frame_length 0\n"
                                  "interleaver random\n"
                                  "demap_iterations 0\n"
                                  "end edited\n"
                                  "pskh-run 1\n"
                                  "seed 7\n"
                                  "channel rayleigh tx=1 rx=2\n"
                                  "signal default\n"
                                  "sampling plain\n"
                                  "precision 0.05\n"
                                  "max_frames 0\n"
                                  "end edited\n";

static pskh_status try_text(const char *text, size_t size)
{
    pskh_simulation *simulation = NULL;
    const pskh_status status = pskh_simulation_parse(&simulation, text, size, NULL, NULL);
    assert_true((status == PSKH_OK) == (simulation != NULL));
    pskh_simulation_destroy(simulation);
    return status;
}

static pskh_status try_edit(const char *old, const char *replacement)
{
    char text[ROOM];
    const char *place = strstr(handwritten, old);
    return try_text(text, text_format(text, ROOM, "%.*s%s%s", (int)(place - handwritten), handwritten,
                                      replacement, place + strlen(old)));
}

static size_t write_sample(char *text)
{
    const float matrix[] = {0.3F, -1.0F / 3};
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_fixed(&channel, 1, 1, matrix, 5));
    pskh_simulation *simulation = qpsk_on(channel);
    size_t length = 0, told = 0;
    assert_ok(pskh_simulation_text(simulation, NULL, 0, &told));
    assert_refused(pskh_simulation_text(simulation, text, told, &length), PSKH_ERROR_BUFFER, "capacity");
    assert_ok(pskh_simulation_text(simulation, text, told + 1, &length));
    assert_true(length == told && strlen(text) == length);
    pskh_simulation_destroy(simulation);
    return length;
}

TEST(a_text_written_by_hand_gives_the_rate_of_theory)
{
    pskh_simulation *simulation = NULL;
    assert_ok(pskh_simulation_parse(&simulation, handwritten, strlen(handwritten), NULL, NULL));
    const pskh_error_rates rates = run(simulation, 6);
    assert_int_equal(rates.seed, 7);
    assert_ser(rates, qpsk_rayleigh_ser(6, 2));
    pskh_simulation_destroy(simulation);
}

TEST(every_cut_and_every_changed_character_is_refused_with_a_line)
{
    char text[ROOM];
    const size_t length = write_sample(text);
    assert_ok(try_text(text, length - 1));
    for (size_t place = 0; place + 1 < length; place++) {
        assert_refused(try_text(text, place), PSKH_ERROR_FORMAT, "line ");
        text[place] ^= 1;
        assert_refused(try_text(text, length), PSKH_ERROR_FORMAT, "line ");
        text[place] ^= 1;
    }
}

TEST(what_editors_do_to_a_text_does_no_harm)
{
    char text[ROOM], edited[ROOM] = "\xEF\xBB\xBF\r\n";
    write_sample(text);
    for (const char *next = text; *next; next++)
        text_append(edited, ROOM, *next == '\n' ? " \t\r\n\r\n  " : *next == ' ' ? "\t " : "%c", *next);
    assert_ok(try_text(edited, strlen(edited)));
}

TEST(a_refusal_names_the_line_and_the_cause)
{
    static const char *const cases[][3] = {
        {"pskh-link", "pskh-checkpoint", "line 1: \"pskh-link 1\" is missing"},
        {"link 1", "link 2", "line 1: the text has format 2"},
        {"run 1", "run 2", "line 13: the text has format 2"},
        {"papsk", "qam", "line 3: the points and labels have the fingerprint"},
        {"rrc", "ofdm", "line 5: \"ofdm\""},
        {"=0.25", "=0,25", "line 5: \"rolloff=0,25\""},
        {"=0.25", "=nan", "line 5: rolloff is nan"},
        {" span=16", "", "line 5: the line ends too soon"},
        {"span=16", "span=4294967312", "line 5: \"span=4294967312\""},
        {"rrc rolloff=0.25 samples_per_symbol=4 span=16",
         "pulse taps=4000000000 fingerprint=0 samples_per_symbol=4 span=16\ntaps 1", "line 7: \"amplifier\""},
        {"estimator none\n", "\n\n", "line 9: \"detector\""},
        {"iterations 0", "iterations 101", "line 11: demap_iterations is 101"},
        {"end edited", "end 0123456789abcdef", "line 12: the checksum"},
        {"tx=1", "tx=2", "line 15: channel has 2 transmit antennas"},
        {"max_frames 0\nend edited\n", "max_frames 0\n", "line 19: the text is cut off"},
        {"max_frames 0\nend edited\n", "max_frames 0\nend edited\nmore\n", "line 21: \"more\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(try_edit(cases[i][0], cases[i][1]), PSKH_ERROR_FORMAT, cases[i][2]);
    assert_refused(try_edit("rayleigh tx=1 rx=2", "sequence tx=1 rx=2 matrices=3:0"), PSKH_ERROR_UNSUPPORTED,
                   "line 15");
}

/* On AWGN each antenna carries a QPSK of its own, whose BER is Q(√SNR). */
TEST(the_snr_is_that_of_one_receive_antenna)
{
    pskh_simulation *simulation = qpsk_on(make_awgn(3));
    const pskh_error_rates rates = run(simulation, pskh_simulation_ebn0_db(simulation, 7));
    assert_ber(rates, erfc(sqrt(pow(10, 0.7) / 2)) / 2);
    assert_true(rates.snr_db == 7);
    for (int tenths = -1000; tenths <= 2000; tenths++) {
        const double db = tenths / 10.0;
        assert_true(pskh_simulation_snr_db(simulation, pskh_simulation_ebn0_db(simulation, db)) == db);
        assert_true(pskh_simulation_ebn0_db(simulation, pskh_simulation_snr_db(simulation, db)) == db);
    }
    pskh_operating_point point = {.size = sizeof point};
    assert_ok(pskh_simulation_required_ebn0(simulation, 0.1, &point));
    assert_near(point.snr_db, point.ebn0_db + 10 * log10(2), 1e-9);
    pskh_simulation_destroy(simulation);

    simulation = qpsk_on(make_rayleigh(1, 4));
    assert_near(pskh_simulation_snr_db(simulation, 0), 10 * log10(2.0 / 4), 1e-9);
    pskh_simulation_destroy(simulation);
}

TEST(merging_keeps_the_snr_even_if_one_side_lacks_it)
{
    pskh_simulation *simulation = qpsk_on(make_awgn(1));
    for (size_t older = 0; older < 2; older++) {
        pskh_error_rates parts[] = {run_frames(simulation, 3, 0, 2), run_frames(simulation, 3, 2, 2)};
        parts[older].snr_db = 0;
        assert_ok(pskh_error_rates_merge(parts, parts + 1));
        assert_same_rates(parts[0], run_frames(simulation, 3, 0, 4));
    }
    pskh_simulation_destroy(simulation);
}

int test_text(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_text_written_by_hand_gives_the_rate_of_theory),
        cmocka_unit_test(every_cut_and_every_changed_character_is_refused_with_a_line),
        cmocka_unit_test(what_editors_do_to_a_text_does_no_harm),
        cmocka_unit_test(a_refusal_names_the_line_and_the_cause),
        cmocka_unit_test(the_snr_is_that_of_one_receive_antenna),
        cmocka_unit_test(merging_keeps_the_snr_even_if_one_side_lacks_it),
    };
    return cmocka_run_group_tests_name("text", tests, NULL, NULL);
}
