/* Designs or loads one entry of the catalogue, and prints its file. docs/contributing.md tells how to add
 * it. */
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
static void print_entry(const pskh_constellation *code, uint32_t revision, const char *recipe)
{
    const uint32_t antennas = pskh_constellation_antennas(code), points = pskh_constellation_points(code);
    static double coordinates[MAX_VALUES];
    static uint32_t labels[PSKH_MAX_POINTS];
    static long values[MAX_VALUES];
    const size_t dimensions = 2 * antennas;
    check(pskh_constellation_coordinates(code, coordinates, MAX_VALUES / dimensions));
    check(pskh_constellation_labels(code, labels, PSKH_MAX_POINTS));
    for (size_t p = 0; p < points; p++) {
        const double *point = coordinates + p * dimensions;
        double peak = 0;
        for (size_t d = 0; d < dimensions; d++)
            peak = fmax(peak, fabs(point[d]));
        for (size_t d = 0; d < dimensions; d++)
            values[labels[p] * dimensions + d] = lround(point[d] / peak * PEAK);
    }

    printf("/* Made by: %s. Never edit it. */\n", recipe);
    printf("{%u, %u, %u, (const int16_t[]){", antennas, points, revision);
    for (size_t i = 0; i < points * dimensions; i++)
        printf("%s%ld,", i % VALUES_PER_LINE == 0 ? "\n" : "", values[i]);
    printf("\n}},\n");
}

int main(int argc, char **argv)
{
    pskh_constellation *code = NULL;
    if (argc == 4) {
        check(pskh_constellation_load(&code, argv[1], 0));
        print_entry(code, number_from(argv[2]), argv[3]);
    } else if (argc == 6) {
        const request wanted = {number_from(argv[1]), number_from(argv[2]), number_from(argv[3]),
                                number_from(argv[4]), number_from(argv[5])};
        char recipe[64];
        snprintf(recipe, sizeof recipe, "catalog_generate %u %u %u %u %u", wanted.antennas, wanted.points,
                 wanted.revision, wanted.effort, wanted.seed);
        code = design(wanted);
        print_entry(code, wanted.revision, recipe);
    } else {
        fprintf(stderr, "usage: %s ANTENNAS POINTS REVISION EFFORT SEED\n   or: %s FILE REVISION RECIPE\n",
                argv[0], argv[0]);
        return 2;
    }
    pskh_constellation_destroy(code);
    return fflush(stdout) != 0 || ferror(stdout);
}
