/* Linear MMSE equalisation with soft feedback (Tüchler and Singer, IEEE Trans. Information Theory 57, 2011).
 *
 * With M and Γ from the matched filter, and a belief of the mean Ū and the covariance V, each frequency has
 * the posterior covariance Σ = (Γ/N0 + V⁻¹)⁻¹. Let Σ̄ be its mean. Without its own belief, the window says
 * exp(2·Re(bᴴ·u) − uᴴ·Λ·u) of one vector u, where
 *
 *     Λ = Σ̄⁻¹ − V⁻¹,    b = the inverse transform of Λ·Ū + Σ̄⁻¹·Σ·(M − Γ·Ū)/N0.
 *
 * Some rounds do this for the symbols, and improve the beliefs. A last one does it for the observations. With
 * Λ = L·Lᴴ, the vector L⁻¹·b is then Lᴴ·u in white noise of variance 1: a flat channel. On one path Λ is
 * Hᴴ·H/N0 and b is Hᴴ·y/N0 whatever the beliefs, so nothing is lost.
 *
 * Where the rounds fail (verdict.h), a search for sequences replaces what they say. It tries all points, so
 * beliefs by factors do without it. */
#include "receiver/equalizer/window.h"

#include "constellation/factors.h"
#include "core/hermitian.h"
#include "modulator/modulator.h"
#include "modulator/rows.h"
#include "receiver/equalizer/expected.h"
#include "receiver/equalizer/matched.h"
#include "receiver/equalizer/search/search.h"
#include "receiver/equalizer/verdict.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_ROUGH_POINTS = 4096, /* from which beliefs by factors are over ten times as fast */
    ROUNDS = 5,
    FACTOR_ROUNDS = 8, /* for beliefs by factors, which no search follows */
    LINEAR_ROUNDS =
        3, /* decisions any earlier would confirm themselves through the remainder that they predict */
};

/* N0 relative to the channel's gain. Single precision cannot invert less, unless many antennas share V. */
static const double least_n0 = 1e-5, least_factor_n0 = 1e-6;

/* At a high SNR the filter rings for long near a spectral null, and carries the error at the window's ends to
 * its middle. So that error counts as noise, of this share of V. It fades as the beliefs grow firm.
 * Dense factors bear far less: the second share, over the square of the margin. */
static const double edge_noise = 3e-3, factor_edge_noise = 0.5;

/* Distortion has a part outside the observations. Echoes between the symbols uncover it, as this much noise.
 * It lies in the roll-off. With too few antennas the symbols are told apart there, so it counts for more. */
static const double hidden_distortion = 0.5, most_crowding = 2;

/* Interference that is this much weaker than the noise does not matter. */
static const double negligible_interference = 1e-3;

static const double least_variance = 1e-6; /* keeps V⁻¹ within single precision, once the beliefs are firm */

/* Directions that the channel does not pass hold only the rounding of Σ̄⁻¹, a few times 2⁻²⁴ of its trace. */
static const double rounding_share = 3e-7;

/* These give the LLRs their highest rate for 1 to 3 antennas, at error rates of 1e-5 to 1e-2. */
static const double distrust = 1.5, least_trust = 0.25;

struct equalizer_window {
    window_shape shape;
    matched_filter matched;
    expected_signal expected;
    symbol_beliefs beliefs;
    window_search search;
    double n0;
    double distortion;
    size_t spread; /* of the delays, rounded up */
    bool dispersive;
    bool cut;          /* whether echoes cross the ends of the window */
    double first_rate; /* of its rounds, see verdict.h */
    double last_rate;

    float *symbol_grams; /* Γ for the symbols, [tx][tx]; none if that is the observations' */
    float *residual;     /* [tx] */
    float *correlations; /* [tx] */
};

/* What a round says of each symbol or observation. */
typedef struct extrinsic {
    square_matrix precision; /* Λ */
    square_matrix gain;      /* Σ̄⁻¹ */
} extrinsic;

static void lay_out(void *handle, arena *memory)
{
    equalizer_window *self = handle;
    const window_shape *shape = &self->shape;
    matched_lay_out(&self->matched, memory);
    expected_lay_out(&self->expected, memory);
    beliefs_lay_out(&self->beliefs, memory);
    if (!self->beliefs.by_factors)
        search_lay_out(&self->search, &self->matched, memory);
    PLACE(memory, self->symbol_grams,
          self->expected.memoryless ? 0 : sequence_floats(shape, shape->tx * shape->tx));
    PLACE(memory, self->residual, sequence_floats(shape, shape->tx));
    PLACE(memory, self->correlations, sequence_floats(shape, shape->tx + 1));
}

pskh_status equalizer_window_create(equalizer_window **window, const pskh_modulator *modulator, uint32_t rx,
                                    double max_delay, size_t most_observations, bool bears_errors)
{
    TRY(window_check(modulator, rx, max_delay));
    const signal_model *model = modulator_model(modulator);
    const pskh_constellation *points = model->constellation;
    const window_shape shape = window_shape_for(modulator, rx, max_delay, most_observations,
                                                points->bits > 2 * points->antennas && points->points == 0);
    /* Beliefs by factors do as well behind a code of rate 2/3. At 0.9 or uncoded, they lose 1 to 2 dB. */
    const bool is_large = points->factor_count > 1 && points->points >= LEAST_ROUGH_POINTS;
    const bool by_factors = points->points == 0 || ((favors_factors(points) || (bears_errors && is_large)) &&
                                                    rx >= shape.tx && !model_is_curved(model));
    equalizer_window plan = {.shape = shape,
                             .matched = matched_plan(shape, modulator_scheme(modulator)),
                             .expected = expected_plan(shape, model),
                             .beliefs = {.shape = shape, .constellation = points, .by_factors = by_factors},
                             .search = search_plan(shape, modulator, max_delay)};
    TRY(arena_create(window, &plan, sizeof plan, lay_out, "the equaliser"));
    equalizer_window *self = *window;
    TRY(clone_memory(PART(self, expected.model), model));
    beliefs_prepare(&self->beliefs);
    TRY(expected_prepare(&self->expected, model));
    TRY(matched_prepare(&self->matched, modulator_scheme(modulator)));
    if (!by_factors)
        search_prepare(&self->search, modulator, &self->matched, &self->expected);
    return PSKH_OK;
}

size_t window_next_count(const equalizer_window *window, int64_t first, int64_t end, uint32_t hold)
{
    const int64_t step_end = hold > 0 ? ((first > 0 ? first : 0) / hold + 1) * hold : end;
    const int64_t hop = (int64_t)window->shape.hop;
    end = step_end < end ? step_end : end;
    return (size_t)(end < first + hop ? end - first : hop);
}

int64_t window_first_sample(const equalizer_window *window, int64_t first)
{
    return (first - (int64_t)window->shape.margin + window->matched.peak) * window->shape.samples_per_symbol;
}

size_t window_samples(const equalizer_window *window)
{
    return window->shape.length * window->shape.samples_per_symbol;
}

void window_set_paths(equalizer_window *window, const path_set *paths, double n0, double distortion)
{
    const double gain = matched_set_channel(&window->matched, paths);
    window->distortion = distortion;
    window->dispersive = paths_disperse(paths);
    bool between = false;
    double earliest = INFINITY, latest = -INFINITY;
    for (size_t path = 0; path < paths->count; path++) {
        earliest = fmin(earliest, paths->delays[path]);
        latest = fmax(latest, paths->delays[path]);
        between |= remainder(paths->delays[path] - paths->delays[0], 1) != 0;
    }
    const double crowding = fmin(fmax((double)window->shape.tx / window->shape.rx, 1), most_crowding);
    const double hidden = between ? hidden_distortion * crowding * crowding * distortion : 0;
    const double least = window->beliefs.by_factors ? least_factor_n0 : least_n0;
    window->n0 = gain > 0 ? fmin(fmax(n0 / gain + hidden, least), LARGEST_N0) : 1;
    window->spread = window->dispersive ? (size_t)ceil(latest - earliest) : 0;
    if (!window->expected.memoryless)
        grams_for_symbols(&window->expected, window->symbol_grams, window->matched.grams);
}

static float *symbol_grams(const equalizer_window *self)
{
    return self->expected.memoryless ? self->matched.grams : self->symbol_grams;
}

/* residual = M − Γ·Ū */
static void cancel(const equalizer_window *self, bool decided)
{
    const window_shape *shape = &self->shape;
    expected_update(&self->expected, &self->beliefs, decided);
    kernels()->varying->subtract_mixed(
        self->residual, self->matched.output, self->expected.spectrum, shape->bins,
        &(matrix_planes){self->matched.grams, shape->stride, shape->tx, shape->tx});
}

/* Multiplies the residual by Σ/N0, for the covariance scale·V + white·I. */
static void filter_residual(const equalizer_window *self, extrinsic *said, matrix_planes grams, size_t bins,
                            double n0, double scale, double white, bool by_blocks)
{
    const size_t tx = self->shape.tx;
    square_matrix covariance, prior;
    float pairs[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    white += least_variance + negligible_interference * self->n0;
    for (size_t i = 0; i < tx * tx; i++)
        covariance[i] = scale * self->beliefs.covariance[i] + (i % (tx + 1) == 0 ? white : 0);
    const float least_pivot =
        (float)(LEAST_PIVOT_SHARE / (scale * trace_of(self->beliefs.covariance, tx) + white));
    invert_hermitian(prior, covariance, tx);
    for (size_t i = 0; i < tx * tx; i++)
        store_pair(pairs, i, prior[i]);
    const double edge =
        self->beliefs.by_factors ? factor_edge_noise / pow((double)self->shape.margin, 2) : edge_noise;
    n0 += self->cut ? edge * trace_of(self->beliefs.covariance, tx) : 0;
    const bin_systems systems = {grams, pairs, (float)(1 / n0), least_pivot};
    float total[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    kernels()->spectra->solve_bins(self->residual, total, bins, &systems);
    for (size_t i = 0; i < tx * tx; i++)
        covariance[i] = load_pair(total, i) / (double)bins;
    if (by_blocks)
        beliefs_keep_blocks(&self->beliefs, covariance);
    invert_hermitian(said->gain, covariance, tx);
    for (size_t i = 0; i < tx * tx; i++)
        said->precision[i] = said->gain[i] - prior[i];
}

/* The variance of what the transmitter sends beyond the linear part, for each symbol and antenna. The
 * remainder counts even where it is cancelled, since decisions can be wrong. */
static double unexplained(const equalizer_window *self)
{
    return self->distortion + self->expected.remainder;
}

/* From a word on x + e, where e is white, to one on x: both Λ and b are multiplied by (I + variance·Λ)⁻¹. */
static void allow_for(extrinsic *said, double variance, size_t tx)
{
    square_matrix sum, shrink;
    const extrinsic before = *said;
    for (size_t i = 0; i < tx * tx; i++)
        sum[i] = variance * before.precision[i] + (i % (tx + 1) == 0);
    invert_hermitian(shrink, sum, tx);
    multiply_square(said->precision, shrink, before.precision, tx);
    multiply_square(said->gain, shrink, before.gain, tx);
}

static bool improve_beliefs(equalizer_window *self, int round)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx, first = self->beliefs.sent.first, count = self->beliefs.sent.end - first;
    const double caution = self->beliefs.caution, white = caution * unexplained(self);
    extrinsic said;
    cancel(self, round >= LINEAR_ROUNDS);
    if (!self->expected.memoryless)
        vectors_for_symbols(&self->expected, self->residual, self->residual);
    filter_residual(self, &said, (matrix_planes){symbol_grams(self), shape->stride, shape->tx, shape->tx},
                    shape->length, caution * self->n0, 1, white, true);
    from_spectra(self->residual, tx, shape, &self->expected.symbol_fourier);
    if (white > 0)
        allow_for(&said, white, tx);
    for (size_t i = 0; i < tx * tx; i++)
        said.gain[i] /= (double)shape->length;
    mix_sequences(self->correlations + first, self->residual + first, said.gain, shape, count, false);
    mix_sequences(self->correlations + first, self->beliefs.means + first, said.precision, shape, count,
                  true);
    self->last_rate = gaussian_rate(said.precision, caution / (double)tx, tx);
    self->first_rate = round == 0 ? self->last_rate : self->first_rate;
    return beliefs_update(&self->beliefs, self->correlations, said.precision,
                          negligible_interference * fmin(self->n0, 1));
}

/* matrix = L⁻¹·matrix·scale */
static void whiten(double complex *matrix, const double complex *factor, size_t tx, double scale)
{
    for (size_t column = 0; column < tx; column++) {
        double complex vector[MAX_EQUALIZED_ANTENNAS];
        for (size_t i = 0; i < tx; i++)
            vector[i] = scale * matrix[i * tx + column];
        solve_lower(vector, factor, tx, tx);
        for (size_t i = 0; i < tx; i++)
            matrix[i * tx + column] = vector[i];
    }
}

/* Wrong decisions that confirm each other leave no doubt, and so Λ does not count them. They are most of the
 * errors once the beliefs are calm, and the more so the more the feedback has gained over the first round.
 * Gives the share of Λ and b that holds. */
static double trust(const equalizer_window *self)
{
    const double gained = fmax(self->last_rate - self->first_rate, 0) / self->shape.tx;
    return fmax(1 / (1 + distrust * pow(gained, 2) * pow(self->beliefs.calm, 4)), least_trust);
}

/* Leaves L⁻¹·b in `correlations`, and gives Lᴴ. */
static void flatten(const equalizer_window *self, float *matrix)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx;
    extrinsic said;
    square_matrix adjoint;
    filter_residual(self, &said, (matrix_planes){self->matched.grams, shape->stride, shape->tx, shape->tx},
                    shape->bins, self->n0, self->expected.linear_power / shape->vectors,
                    unexplained(self) / shape->vectors, false);
    const double share = trust(self);
    for (size_t i = 0; i < tx * tx; i++) {
        said.precision[i] *= share;
        said.gain[i] *= share;
    }
    cholesky(said.precision, tx, rounding_share * trace_of(said.gain, tx));
    for (size_t i = 0; i < tx * tx; i++) {
        const double complex entry = conj(said.precision[i % tx * tx + i / tx]);
        store_pair(matrix, i, entry);
        adjoint[i] = entry / (double)shape->bins;
    }
    whiten(said.gain, said.precision, tx, 1 / (double)shape->bins);
    mix_sequences(self->correlations, self->residual, said.gain, shape, shape->bins, false);
    mix_sequences(self->correlations, self->expected.spectrum, adjoint, shape, shape->bins, true);
    from_spectra(self->correlations, tx, shape, &self->expected.vector_fourier);
}

/* The part of the symbols from `first` to `end` that lies in the burst, as places in the window. */
static window_span within_burst(const received_burst *burst, int64_t start, int64_t first, int64_t end)
{
    first = first > 0 ? first : 0;
    end = end < burst->symbols ? end : burst->symbols;
    return (window_span){(size_t)(first - start), (size_t)(end - start)};
}

static void load_window(const equalizer_window *self, const received_burst *burst, int64_t start,
                        bool tapered)
{
    const window_shape *shape = &self->shape;
    (tapered ? matched_load_tapered : matched_load)(&self->matched, &burst->samples, start);
    if (burst->removed.count > 0) {
        view_to_planes(self->residual, shape->stride, &burst->removed, start * shape->vectors, 1,
                       shape->bins);
        to_spectra(self->residual, shape->tx, shape, &self->expected.vector_fourier);
        matched_restore(&self->matched, self->residual);
    }
}

static int most_rounds(const equalizer_window *self)
{
    return self->beliefs.by_factors ? FACTOR_ROUNDS : ROUNDS;
}

static void form_beliefs(equalizer_window *window, const received_burst *burst, int64_t first, size_t count,
                         int rounds)
{
    const window_shape *shape = &window->shape;
    const int64_t margin = (int64_t)shape->margin, start = first - margin;
    const window_span sent = within_burst(burst, start, start, start + (int64_t)shape->length);
    const int64_t beyond = window->beliefs.by_factors ? margin / 4 : margin - FILTER_TAIL / 2;
    const window_span counted = within_burst(burst, start, first - beyond, first + (int64_t)count + beyond);
    const size_t first_symbol = (size_t)(start + (int64_t)sent.first);
    const size_t priors = burst->prior_count > first_symbol ? burst->prior_count - first_symbol : 0;

    window->cut = window->dispersive && (first > 0 || first + (int64_t)count < burst->symbols);
    load_window(window, burst, start, false);
    matched_sum_bands(&window->matched);
    beliefs_start(&window->beliefs, sent, counted,
                  priors > 0 ? burst->priors + first_symbol * window->beliefs.constellation->bits : NULL,
                  priors);
    for (int round = 0; round < rounds; round++)
        if (!improve_beliefs(window, round))
            break;
    cancel(window, rounds > 0);
}

static bool has_failed(const equalizer_window *self, const received_burst *burst, int64_t first, size_t count)
{
    const window_span wanted =
        within_burst(burst, first - (int64_t)self->shape.margin, first, first + (int64_t)count);
    const linear_outcome outcome = {.beliefs = &self->beliefs,
                                    .expected = &self->expected,
                                    .grams = self->matched.grams,
                                    .symbol_grams = symbol_grams(self),
                                    .residual = self->residual,
                                    .first_rate = self->first_rate,
                                    .last_rate = self->last_rate,
                                    .n0 = self->n0,
                                    .distortion = self->distortion,
                                    .wanted = wanted};
    return self->dispersive && !self->beliefs.by_factors && wanted.first < wanted.end &&
           needs_search(&outcome, self->correlations);
}

/* Gives whether the search has taken over. */
static bool search(equalizer_window *self, const received_burst *burst, bool needed, int64_t first,
                   size_t count)
{
    if (self->beliefs.by_factors)
        return false;
    if (needed && self->cut)
        load_window(self, burst, first - (int64_t)self->shape.margin, true);
    const window_channel channel = {self->n0, self->distortion, self->spread};
    return search_run(&self->search, &self->matched, &self->beliefs, needed ? &channel : NULL, first, count);
}

void window_decide(equalizer_window *window, const received_burst *burst, int64_t first, size_t count,
                   uint32_t *symbols)
{
    form_beliefs(window, burst, first, count, most_rounds(window));
    search(window, burst, has_failed(window, burst, first, count), first, count);
    for (size_t k = 0; k < count; k++)
        beliefs_symbol(&window->beliefs, window->shape.margin + k,
                       symbols + k * window->beliefs.constellation->layer_count);
}

bool window_equalize(equalizer_window *window, const received_burst *burst, int64_t first, size_t count,
                     float *observations, float *matrices)
{
    const window_shape *shape = &window->shape;
    form_beliefs(window, burst, first, count, window->dispersive ? most_rounds(window) : 0);
    const bool needed = has_failed(window, burst, first, count);
    flatten(window, matrices);
    rows_from_planes(observations, 2 * (size_t)shape->tx,
                     window->correlations + shape->margin * shape->vectors, shape->stride,
                     count * shape->vectors, 2 * (size_t)shape->tx);
    if (!search(window, burst, needed, first, count))
        return false;
    const size_t values = 2 * (size_t)shape->tx * shape->tx;
    for (size_t k = 1; k < count; k++)
        memcpy(matrices + k * values, matrices, values * sizeof *matrices);
    search_restate(&window->search, &window->expected, &window->beliefs, count, observations, matrices);
    return true;
}
