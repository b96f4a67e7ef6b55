/* Designs one entry of the catalogue and prints its file. docs/constellations.md tells how to add it. */
#include <pskh/pskh.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_VALUES = 1024 * 2 * PSKH_MAX_ANTENNAS,
    PEAK = 9999, /* each point's largest coordinate */
    VALUES_PER_LINE = 18,
    LABEL_SEARCHES = 3,
};

typedef struct request {
    uint32_t antennas, points, revision, effort, seed;
} request;

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        exit(2);
    }
}

static uint32_t number_from(const char *text)
{
    char *end = NULL;
    const unsigned long value = strtoul(text, &end, 10);
    if (*end != '\0' || value < 1 || value > 1024) {
        fprintf(stderr, "\"%s\" is not a number from 1 to 1024\n", text);
        exit(2);
    }
    return (uint32_t)value;
}

static pskh_constellation *design(request wanted)
{
    pskh_designer *designer = NULL;
    pskh_constellation *code = NULL;
    double distance = 0;
    check(pskh_designer_create(&designer));
    check(pskh_designer_set_seed(designer, wanted.seed));
    check(pskh_designer_set_effort(designer, wanted.effort));
    check(pskh_constellation_create_designed(&code, PSKH_DESIGN_PACKING, wanted.antennas, wanted.points,
                                             designer));
    check(pskh_constellation_d_min(code, &distance));

    /* At d_min²/(4·N0) = 9 the SER on AWGN is near 1e-4. */
    const double ebn0_db = 10 * log10(36 / (distance * distance * pskh_constellation_bits(code)));
    check(pskh_designer_set_effort(designer, 2000.0 / wanted.points));
    for (uint32_t search = 0; search < LABEL_SEARCHES; search++) {
        pskh_constellation *relabeled = NULL;
        check(pskh_designer_set_seed(designer, wanted.seed + search));
        check(pskh_constellation_create_relabeled(&relabeled, code, ebn0_db, designer));
        pskh_constellation_destroy(code);
        code = relabeled;
    }
    pskh_designer_destroy(designer);
    return code;
}

/* The points stand in the order of their labels, so the labels need no room. */
static void print_entry(request wanted, const pskh_constellation *code)
{
    static double coordinates[MAX_VALUES];
    static uint32_t labels[PSKH_MAX_POINTS];
    static long values[MAX_VALUES];
    const size_t dimensions = 2 * wanted.antennas;
    check(pskh_constellation_coordinates(code, coordinates, MAX_VALUES / dimensions));
    check(pskh_constellation_labels(code, labels, PSKH_MAX_POINTS));
    for (size_t p = 0; p < wanted.points; p++) {
        const double *point = coordinates + p * dimensions;
        double peak = 0;
        for (size_t d = 0; d < dimensions; d++)
            peak = fmax(peak, fabs(point[d]));
        for (size_t d = 0; d < dimensions; d++)
            values[labels[p] * dimensions + d] = lround(point[d] / peak * PEAK);
    }

    printf("/* Made by: catalog_generate %u %u %u %u %u. Never edit it. */\n", wanted.antennas, wanted.points,
           wanted.revision, wanted.effort, wanted.seed);
    printf("{%u, %u, %u, (const int16_t[]){", wanted.antennas, wanted.points, wanted.revision);
    for (size_t i = 0; i < wanted.points * dimensions; i++)
        printf("%s%ld,", i % VALUES_PER_LINE == 0 ? "\n" : "", values[i]);
    printf("\n}},\n");
}

int main(int argc, char **argv)
{
    if (argc != 6) {
        fprintf(stderr, "usage: %s ANTENNAS POINTS REVISION EFFORT SEED\n", argv[0]);
        return 2;
    }
    const request wanted = {number_from(argv[1]), number_from(argv[2]), number_from(argv[3]),
                            number_from(argv[4]), number_from(argv[5])};
    pskh_constellation *code = design(wanted);
    print_entry(wanted, code);
    pskh_constellation_destroy(code);
    return fflush(stdout) != 0 || ferror(stdout);
}
