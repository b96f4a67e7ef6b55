#include "detector/sequence/rescue.h"

#include "core/matrix.h"

#include <math.h>
#include <string.h>

enum {
    SHORT_BURST = 32, /* which may have no stretch without a wrong decision */
    CROWD_PROBES = 3, /* decisions around which the points are counted */
    CROWD = 4,        /* more points than this within the error of a linear estimate can overflow the lists */
    SMALL_CROWD = 2,  /* in a short burst */
};

/* Of the signal: what the model's cut terms leave of a waveform, and is no sign of a wrong decision. */
static const double negligible_residual = 1e-6;

/* Noise stays within so many deviations in the quietest and the loudest stretch of a window. */
static const double usual_deviations = 3.3;

/* Noise that is not white and steady, such as an equaliser's, reaches so many. With enough antennas a failure
 * leaves more, by this share of the squared distance between neighbouring points. Where that distance is a
 * smaller share of the signal, wrong points make up for each other, and that share counts. */
static const double most_deviations = 5, least_failure = 0.7;

/* An antenna with less of the signal does not count. An equaliser gives such where there were too few. */
static const double deaf_share = 1e-3;

/* Where all decisions may be wrong, the noise is taken as this share of the residual. A search makes up for
 * too low a guess, but not for too high a one. */
static const double hidden_noise = 0.02;

/* A search that leaves more than this share of the residual has found nothing that a wider one would. With
 * too few antennas, though, the first can lose the sequence altogether. */
static const double least_progress = 0.8;

void rescue_place(rescue *self, arena *storage, const sliding_window *window, const outlook *view)
{
    sequence_place(&self->search, storage, window, view);
    PLACE(storage, self->best, (size_t)window->capacity);
    PLACE(storage, self->scratch, size_max(self->search.capacity, window->model->constellation->stride));
}

/* What a residual says, as energies of one complex value. */
typedef struct verdict {
    double mean;
    double noise;
    bool stands_out;
    double excess; /* the whole energy of the loudest stretch, beyond any noise */
} verdict;

static verdict judge(const sliding_window *window, const residual_buffers *residual, double negligible)
{
    const residual_levels levels = residual_measure(residual, window, NULL);
    const double noise = fmax(levels.quietest / noise_quantile(&levels, -usual_deviations), negligible);
    return (verdict){levels.mean, fmax(fmin(noise, levels.mean), negligible),
                     levels.loudest > noise * noise_quantile(&levels, usual_deviations),
                     (levels.loudest - noise * noise_quantile(&levels, most_deviations)) * levels.values};
}

static double signal_of(const sliding_window *window, const float *matrix)
{
    const size_t entries = window_matrix_size(window) / 2;
    return energy_of_pairs(matrix, entries) / (double)entries;
}

static bool lacks_antennas(const sliding_window *window, const float *matrix)
{
    const size_t tx = window->model->constellation->antennas;
    const double least = deaf_share * signal_of(window, matrix) * (double)tx;
    size_t antennas = 0;
    for (size_t row = 0; row < window->rx; row++)
        antennas += energy_of_pairs(matrix + 2 * row * tx, tx) > least;
    return antennas < tx;
}

/* Leaves the squared distances from decision k to all received points in the scratch. */
static void measure_from(const rescue *self, const sliding_window *window, const point_set *set, ptrdiff_t k)
{
    float centre[MAX_DIMENSIONS];
    for (size_t d = 0; d < set->dimensions; d++)
        centre[d] = set->planes[d * set->stride + window_decisions(window)[k]];
    kernels()->points->distances(self->scratch, centre, set->planes, set->stride, set->dimensions);
}

/* Whether this energy is enough to come from a wrong decision where the residual is loudest. */
static bool is_failure(const rescue *self, const sliding_window *window, const residual_buffers *residual,
                       received_points *points, double energy)
{
    const ptrdiff_t horizon = window_horizon(window);
    if (horizon == 0 || !(energy > 0))
        return false;
    residual_energies(residual->scratch, residual, window, (symbol_range){0, horizon});
    ptrdiff_t loudest = 0;
    for (ptrdiff_t k = 1; k < horizon; k++)
        loudest = residual->scratch[k] > residual->scratch[loudest] ? k : loudest;
    const uint64_t channel = window_channel(window, loudest);
    const double radius =
        fmax(energy / least_failure, sqrt(energy * signal_of(window, window_matrix(window, channel))));
    const point_set *set = received_points_for(points, window, channel);
    measure_from(self, window, set, loudest);
    return kernels()->points->at_most(self->search.listed, self->scratch, set->count, (float)radius) > 1;
}

static bool is_crowded(const rescue *self, const sliding_window *window, received_points *points,
                       double radius)
{
    const pskh_constellation *sent = window->model->constellation;
    const bool is_short = window_horizon(window) < SHORT_BURST;
    if (sent->bits > bits_of(MOST_CROWDING) * window->rx || (window->rx >= sent->antennas && !is_short))
        return false;
    size_t near = 0;
    const point_set *set =
        received_points_for(points, window, window_channel(window, window_horizon(window) / 2));
    for (ptrdiff_t probe = 0; probe < CROWD_PROBES; probe++) {
        measure_from(self, window, set, probe * window_horizon(window) / CROWD_PROBES);
        near += kernels()->points->at_most(self->search.listed, self->scratch, set->count, (float)radius);
    }
    return near > (size_t)(is_short ? SMALL_CROWD : CROWD) * CROWD_PROBES;
}

static void search_window(rescue *self, const sliding_window *window, size_t width, double n0)
{
    sequence_search *search = &self->search;
    const float inverse_n0 = (float)fmin(1 / n0, 1e36);
    const ptrdiff_t horizon = window_horizon(window);
    sequence_start(search, window, width, (noise_levels){&inverse_n0, 0, 1});
    for (ptrdiff_t first = 0; search->t < horizon; first += SEARCH_HISTORY - DECISION_LAG) {
        while (search->t < position_min(first + SEARCH_HISTORY, horizon))
            sequence_step(search, window, NULL);
        sequence_decide(search, window, sequence_rank(self->scratch, search, window), first);
    }
}

void rescue_run(rescue *self, const sliding_window *window, const residual_buffers *residual,
                received_points *points, const wiener_filter *wiener)
{
    /* The linear estimate also errs by what H changes from one observation to the next. */
    const ptrdiff_t middle = window_horizon(window) / 2;
    const float *matrix = window_matrix(window, window_channel(window, middle));
    const float *next =
        window_matrix(window, window_channel(window, position_min(middle + 1, window->end - 1)));
    const size_t entries = window_matrix_size(window) / 2;
    const double signal = signal_of(window, matrix);
    const double negligible = negligible_residual * signal;
    double interference = wiener->interference * signal;
    for (size_t i = 0; i < entries; i++)
        interference += power_of(load_pair(next, i) - load_pair(matrix, i)) / (double)entries;
    verdict best = judge(window, residual, negligible);
    const bool is_short_of_antennas = lacks_antennas(window, matrix);
    if (best.stands_out && !is_short_of_antennas)
        best.stands_out = is_failure(self, window, residual, points, best.excess);
    if (!best.stands_out && !(best.mean > negligible && best.mean < interference &&
                              is_crowded(self, window, points, interference * window->rx)))
        return;
    const size_t bytes = (size_t)window_horizon(window) * sizeof *self->best;
    memcpy(self->best, window_decisions(window), bytes);
    for (size_t width = FEW_SURVIVORS; width < WIDENING * self->search.capacity; width *= WIDENING) {
        search_window(self, window, width,
                      fmax(best.noise * (best.stands_out ? 1 : hidden_noise), negligible));
        residual_subtract(residual, window, 0, window->model->first);
        const verdict found = judge(window, residual, negligible);
        const bool goes_on =
            found.stands_out
                ? found.mean < least_progress * best.mean || (width == FEW_SURVIVORS && is_short_of_antennas)
                : found.mean > negligible && found.mean < least_progress * best.noise;
        if (found.mean < best.mean) {
            memcpy(self->best, window_decisions(window), bytes);
            best = found;
        }
        if (!goes_on)
            break;
    }
    memcpy(window_decisions(window), self->best, bytes);
}
