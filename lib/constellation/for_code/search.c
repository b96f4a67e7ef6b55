/* The design for a coded link. The bit-wise rate has many local maxima, so several starts are improved
 * briefly, and the best one at length. Points stand in the order of their labels throughout. */
#include "constellation/constellation.h"
#include "constellation/for_code/label_switching.h"

#include <math.h>
#include <string.h>

enum {
    MAX_POINTS = 4096,
    STARTS = 12, /* at effort 1 */
    MOST_STARTS = 400,
};

/* Shares of the work. */
static const double share_of_starts = 0.6, share_of_finish = 0.3, share_of_verdict = 0.05;
static const double share_of_rating = 0.15; /* within a start */

/* A long stride leaves poor maxima, and a short one comes to rest. */
static const double first_stride = 0.2, last_stride = 0.05;
static const double most_heat = 0.5;

typedef struct rate_search {
    const pskh_constellation *original;
    coded_channel channel;
    bool keep_points;
    design_run run;
    rate_sampler *sampler;
    point_array trial, best;
} rate_search;

static void load_original(const rate_search *search)
{
    const point_array original = constellation_points(search->original);
    for (size_t p = 0; p < original.count; p++)
        memcpy(point_at(&search->trial, search->original->labels[p]), point_at(&original, p),
               original.dimensions * sizeof(double));
}

/* Each bit adds or subtracts a random vector, which gives labels like Gray's at any size. */
static void draw_superposition(const point_array *points, random_stream *random)
{
    memset(points->coordinates, 0, coordinate_count(points) * sizeof(double));
    for (uint32_t bit = 0; bit < bits_of(points->count); bit++)
        for (size_t d = 0; d < points->dimensions; d++) {
            const double term = random_normal(random);
            for (size_t label = 0; label < points->count; label++)
                point_at(points, label)[d] += label >> bit & 1 ? term : -term;
        }
}

/* One bit for the sign of each coordinate, and the others for their magnitudes. 4D-64PRS (arXiv:1901.06878)
 * is of this kind. */
static void draw_orthant_symmetric(const point_array *points, random_stream *random)
{
    const uint32_t sign_bits = (uint32_t)size_min(points->dimensions, bits_of(points->count));
    draw_superposition(points, random);
    for (size_t label = points->count; label-- > 0;)
        for (size_t d = 0; d < points->dimensions; d++) {
            const double magnitude = exp(0.3 * point_at(points, label >> sign_bits << sign_bits)[d]);
            point_at(points, label)[d] = label >> d % sign_bits & 1 ? -magnitude : magnitude;
        }
}

static pskh_status make_trial(rate_search *search, size_t number, double seconds)
{
    random_stream *random = &search->run.random;
    const point_array *trial = &search->trial;
    const double heat = most_heat * random_uniform(random);
    if (number == 0)
        load_original(search);
    else
        point_array_copy(&search->trial, &search->best);
    if (search->keep_points) {
        /* The pairs' costs are only a guide, and at a low SNR a sharper one can be better. */
        coded_channel guide = search->channel;
        guide.noise.n0 /= 1 + 2 * random_uniform(random);
        return number == 0 ? PSKH_OK : switch_labels(trial, guide, heat, seconds, &search->run);
    }
    if (number % 3 == 1) {
        draw_orthant_symmetric(trial, random);
    } else if (number % 3 == 2) {
        draw_superposition(trial, random);
    } else if (number > 0) {
        seconds /= 2;
        TRY(switch_labels(trial, search->channel, heat, seconds, &search->run));
    }
    return ascend_bitwise_rate(search->sampler, trial, search->original->on_sphere, first_stride, seconds);
}

static pskh_status try_starts(rate_search *search, double seconds)
{
    const size_t starts = (size_t)fmin(fmax(STARTS * sqrt(search->run.settings.effort), 2), MOST_STARTS);
    const double each = seconds / (double)starts;
    double best_rate = -INFINITY;
    for (size_t number = 0; number < starts; number++) {
        double rate = 0;
        TRY(make_trial(search, number, (1 - share_of_rating) * each));
        TRY(estimate_bitwise_rate(search->sampler, &search->trial, share_of_rating * each, &rate));
        if (rate > best_rate) {
            best_rate = rate;
            point_array_copy(&search->best, &search->trial);
        }
    }
    return PSKH_OK;
}

/* The original's points keep their places, and take the labels under which they stand in the best array. */
static pskh_status create_relabeled(pskh_constellation **constellation, const rate_search *search)
{
    const point_array original = constellation_points(search->original);
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(labels, original.count));
    for (size_t p = 0; p < original.count; p++)
        while (squared_distance(point_at(&original, p), point_at(&search->best, labels[p]),
                                original.dimensions) > 0)
            labels[p]++;
    return pskh_constellation_create(constellation, search->original->antennas, original.count,
                                     original.coordinates, labels);
}

static pskh_status design(pskh_constellation **constellation, rate_search *search)
{
    const pskh_constellation *original = search->original;
    SCOPED workspace memory = {0};
    search->trial = search->best = constellation_points(original);
    TRY(TAKE(&memory, search->trial.coordinates, coordinate_count(&search->trial)));
    TRY(TAKE(&memory, search->best.coordinates, coordinate_count(&search->best)));
    TRY(sampler_create(&search->sampler, &memory, &search->trial, search->channel, &search->run));
    run_stage(&search->run, fmin(original->points / 32.0, 30), 1);
    const double seconds = search->run.allowed;
    TRY(try_starts(search, (share_of_starts + (search->keep_points ? share_of_finish : 0)) * seconds));
    if (!search->keep_points) {
        TRY(ascend_bitwise_rate(search->sampler, &search->best, original->on_sphere, last_stride,
                                share_of_finish * seconds));
        /* At a low SNR the rate is highest with points that coincide, which no constellation may have. */
        for (size_t i = 0; i < coordinate_count(&search->best); i++)
            search->best.coordinates[i] += 1e-4 * random_normal(&search->run.random);
        if (original->on_sphere)
            project_onto_sphere(&search->best);
    }

    double before = 0, after = 0;
    load_original(search);
    TRY(estimate_bitwise_rate(search->sampler, &search->trial, share_of_verdict * seconds, &before));
    TRY(estimate_bitwise_rate(search->sampler, &search->best, share_of_verdict * seconds, &after));
    TRY(run_finish(&search->run));
    if (after <= before)
        return pskh_constellation_clone(constellation, original);
    if (search->keep_points)
        return create_relabeled(constellation, search);
    return pskh_constellation_create(constellation, original->antennas, original->points,
                                     search->best.coordinates, NULL);
}

pskh_status pskh_constellation_create_for_code(pskh_constellation **constellation,
                                               const pskh_constellation *original, double esn0_db,
                                               uint32_t rayleigh_rx, double feedback, int keep_points,
                                               const pskh_designer *designer)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(original);
    TRY(require_table(original, "a design for a code", USE_ONE_LAYER));
    TRY(check_real("esn0_db", esn0_db, -10, 60));
    TRY(check_integer("rayleigh_rx", rayleigh_rx, 0, PSKH_MAX_ANTENNAS));
    TRY(check_real("feedback", feedback, 0, 1));
    if (original->points > MAX_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "original has %u points; a design for a code takes at most %d",
                      original->points, MAX_POINTS);
    rate_search search = {
        .original = original,
        .channel = {pair_channel_at(esn0_db, /*bits=*/1, rayleigh_rx), feedback},
        .keep_points = keep_points,
    };
    TRY(run_start(&search.run, designer));
    return design(constellation, &search);
}
