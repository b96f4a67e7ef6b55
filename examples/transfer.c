/* Sends a file through waveform, noisy channel and streaming detector, and writes what arrives.
 *
 *     transfer INPUT OUTPUT [EBN0_DB]
 *
 * Each byte is one symbol of 4 antennas. Memory does not depend on the size of the file. */
#include <pskh/pskh.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    ANTENNAS = 4,
    POINTS = 256,
    SAMPLES_PER_SYMBOL = 4,
    CHUNK = 1024,     /* bytes read at once */
    ROOM = 2 * CHUNK, /* in symbols: a chunk, and what the stages held back */
    SAMPLE_ROOM = ROOM * SAMPLES_PER_SYMBOL,
};

typedef struct radio_link {
    pskh_modulator *modulator;
    pskh_channel *channel;
    pskh_demodulator *demodulator;
    pskh_detector *detector;
} radio_link;

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(EXIT_FAILURE);
    }
}

static void check_file(int good, const char *path)
{
    if (!good) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

static radio_link open_link(double ebn0_db)
{
    radio_link link;
    pskh_constellation *points = NULL;
    check(pskh_constellation_create_catalog(&points, ANTENNAS, POINTS, /*revision=*/1));
    check(pskh_modulator_create_si(&link.modulator, points, /*rolloff=*/0.25, /*interpolation=*/4,
                                   SAMPLES_PER_SYMBOL));
    check(pskh_channel_create_rayleigh(&link.channel, ANTENNAS, ANTENNAS, /*seed=*/1));
    check(pskh_demodulator_create(&link.demodulator, link.modulator, ANTENNAS));
    check(pskh_detector_create_default(&link.detector, link.modulator));

    double n0 = 0;
    float matrix[ANTENNAS][ANTENNAS][2];
    check(pskh_channel_ebn0_to_n0(link.channel, points, ebn0_db, &n0));
    check(pskh_channel_set_n0(link.channel, n0));
    check(pskh_channel_matrix(link.channel, matrix[0][0], (size_t)ANTENNAS * ANTENNAS));
    check(pskh_detector_set_channel(link.detector, matrix[0][0], ANTENNAS));
    pskh_constellation_destroy(points);
    return link;
}

/* Replaces `count` symbols by the decisions that are ready, and tells how many those are. After the last
 * chunk, each stage is flushed into the next. */
static size_t send_chunk(const radio_link *link, uint32_t symbols[ROOM], size_t count, int last)
{
    static float sent[SAMPLE_ROOM][2 * ANTENNAS];
    static float received[SAMPLE_ROOM][2 * ANTENNAS];
    static float observations[ROOM][2 * ANTENNAS];
    size_t head = 0;
    size_t tail = 0;

    check(pskh_modulator_process(link->modulator, symbols, count, sent[0], SAMPLE_ROOM, &head));
    if (last)
        check(pskh_modulator_flush(link->modulator, sent[head], SAMPLE_ROOM - head, &tail));

    check(pskh_channel_process(link->channel, sent[0], head + tail, received[0], SAMPLE_ROOM, &count));

    check(pskh_demodulator_process(link->demodulator, received[0], count, observations[0], ROOM, &head));
    if (last)
        check(pskh_demodulator_flush(link->demodulator, observations[head], ROOM - head, &tail));

    check(pskh_detector_process(link->detector, observations[0], head + tail, symbols, ROOM, &head));
    if (last)
        check(pskh_detector_flush(link->detector, symbols + head, ROOM - head, &tail));
    return head + tail;
}

int main(int argc, char **argv)
{
    char *rest = NULL;
    const double ebn0_db = argc == 4 ? strtod(argv[3], &rest) : 20;
    if (argc < 3 || argc > 4 || (rest && (rest == argv[3] || *rest))) {
        fprintf(stderr, "usage: %s INPUT OUTPUT [EBN0_DB]\n", argv[0]);
        return EXIT_FAILURE;
    }
    const radio_link link = open_link(ebn0_db);
    FILE *input = fopen(argv[1], "rb");
    check_file(input != NULL, argv[1]);
    FILE *output = fopen(argv[2], "wbx"); /* never over an existing file */
    check_file(output != NULL, argv[2]);

    size_t total = 0;
    for (int last = 0; !last;) {
        unsigned char bytes[ROOM];
        uint32_t symbols[ROOM];
        size_t count = fread(bytes, 1, CHUNK, input);
        check_file(!ferror(input), argv[1]);
        last = count < CHUNK;
        for (size_t i = 0; i < count; i++)
            symbols[i] = bytes[i];
        count = send_chunk(&link, symbols, count, last);
        for (size_t i = 0; i < count; i++)
            bytes[i] = (unsigned char)symbols[i];
        check_file(fwrite(bytes, 1, count, output) == count, argv[2]);
        total += count;
    }
    check_file(fclose(output) == 0, argv[2]);
    check_file(fclose(input) == 0, argv[1]);
    printf("%zu bytes arrived at Eb/N0 = %g dB\n", total, ebn0_db);

    pskh_detector_destroy(link.detector);
    pskh_demodulator_destroy(link.demodulator);
    pskh_channel_destroy(link.channel);
    pskh_modulator_destroy(link.modulator);
    return EXIT_SUCCESS;
}
