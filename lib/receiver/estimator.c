/* Least-squares and MMSE estimates of a flat H from a burst of pilots (Biguesh and Gershman, IEEE Trans.
 * Signal Processing 54, 2006).
 *
 * The columns of S are the V vectors that the pilots give without a channel, and Y = H·S + W is received. If
 * the entries of H are independent with the variance σ², the MMSE estimate is
 *
 *     Ĥ = Y·Sᴴ·(S·Sᴴ + N0/σ²·I)⁻¹,
 *
 * and least squares is the case σ² = ∞. With S·Sᴴ = Σ λ_i·u_i·u_iᴴ, no N0 needs an inversion of its own: the
 * sequences q_i = u_iᴴ·S/√λ_i are orthonormal, so the correlations c_i = Y·q_iᴴ are √λ_i·H·u_i plus white
 * noise of variance N0, and
 *
 *     Ĥ = Σ √λ_i/(λ_i + N0/σ²)·c_i·u_iᴴ,    with the mean squared error Σ N0/(λ_i + N0/σ²)/tx for an entry.
 *
 * The sums leave out directions with λ_i = 0: no point has a part in them, so no detector needs H there.
 * What the sequences do not explain is noise, which gives the unbiased estimate
 *
 *     N0 ≈ (‖Y‖² − Σ ‖c_i‖²) / (rx·(V − rank)). */
#include "receiver/estimator.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/text.h"
#include "modulator/identity.h"
#include "receiver/equalizer/shape.h"
#include "receiver/pilots.h"

#include <pskh/symbol_model.h>

#include <float.h>
#include <math.h>

enum {
    MAX_PILOTS = 4096
};

/* A direction with less than this share of the strongest one's energy holds only rounding errors. */
static const double rank_threshold = 1e-10;

/* Matrices that were scaled to unit power miss it by their rounding. */
static const double unit_power_tolerance = 1e-3;

struct pskh_estimator {
    uint64_t modulator; /* its modulator_identity() */
    uint32_t tx;
    uint32_t layers;
    uint32_t pilots;
    double variance; /* σ²; infinite for least squares */
    bool variance_given;
    size_t observations;
    size_t vectors; /* V */
    uint32_t rank;
    double eigenvalues[MAX_SIDE]; /* λ, [rank] */
    uint32_t *symbols;            /* [pilots][layers] */
    double complex *eigenvectors; /* u, [rank][tx] */
    double complex *sequences;    /* q, [rank][vectors] */

    pskh_modulator *transmitter; /* for multipath; otherwise NULL */
    double max_delay;
};

/* Gives S, one column after the other. */
static pskh_status send_pilots(const pskh_estimator *estimator, const pskh_modulator *modulator, float *sent)
{
    SCOPED pskh_symbol_model *model = NULL;
    size_t head = 0, tail = 0;
    const size_t width = 2 * (size_t)estimator->tx * pskh_modulator_vectors_per_observation(modulator);
    TRY(pskh_symbol_model_create(&model, modulator));
    TRY(pskh_symbol_model_process(model, estimator->symbols, estimator->pilots, sent, estimator->observations,
                                  &head));
    return pskh_symbol_model_flush(model, sent + head * width, estimator->observations - head, &tail);
}

static pskh_status find_sequences(pskh_estimator *estimator, const float *sent)
{
    const size_t tx = estimator->tx;
    double eigenvalues[MAX_SIDE];
    add_outer_products(estimator->eigenvectors, sent, estimator->vectors, tx);
    TRY(diagonalize(estimator->eigenvectors, eigenvalues, estimator->tx));

    size_t nullity = 0;
    while (eigenvalues[nullity] < rank_threshold * eigenvalues[tx - 1])
        nullity++;
    estimator->rank = (uint32_t)(tx - nullity);
    memcpy(estimator->eigenvalues, eigenvalues + nullity, estimator->rank * sizeof *eigenvalues);
    memmove(estimator->eigenvectors, estimator->eigenvectors + nullity * tx,
            estimator->rank * tx * sizeof(double complex));

    for (size_t v = 0; v < estimator->vectors; v++) {
        double complex vector[MAX_SIDE];
        load_vector(vector, sent + 2 * v * tx, tx);
        for (size_t i = 0; i < estimator->rank; i++)
            estimator->sequences[i * estimator->vectors + v] =
                inner_product(estimator->eigenvectors + i * tx, vector, tx) / sqrt(estimator->eigenvalues[i]);
    }
    return PSKH_OK;
}

static pskh_status design(pskh_estimator *estimator, const pskh_modulator *modulator)
{
    const size_t tx = estimator->tx;
    TRY(ALLOCATE_PART(estimator, symbols, (size_t)estimator->pilots * estimator->layers));
    TRY(ALLOCATE_PART(estimator, eigenvectors, (tx + 1) * tx));
    TRY(ALLOCATE_PART(estimator, sequences, tx * estimator->vectors));
    const pskh_constellation *constellation = modulator_model(modulator)->constellation;
    if (estimator->transmitter)
        choose_scattered_pilots(estimator->symbols, estimator->pilots, constellation);
    else
        TRY(choose_pilots(estimator->symbols, estimator->pilots, constellation));
    SCOPED float *sent = NULL;
    TRY(ALLOCATE(sent, 2 * estimator->vectors * tx));
    TRY(send_pilots(estimator, modulator, sent));
    return find_sequences(estimator, sent);
}

/* `max_delay` is NULL for a flat channel. */
static pskh_status create(pskh_estimator **estimator, const pskh_modulator *modulator, uint32_t pilots,
                          double variance, const double *max_delay)
{
    REQUIRE_POINTER(modulator);
    const uint32_t tx = pskh_modulator_antennas(modulator);
    TRY(check_integer("pilots", pilots, max_delay ? 4 * tx : tx + 1, MAX_PILOTS));
    const size_t observations = (size_t)pilots + pskh_modulator_overhead(modulator);
    SCOPED pskh_estimator *self = NULL;
    TRY(ALLOCATE(self, 1));
    *self = (pskh_estimator){
        .modulator = modulator_identity(modulator),
        .tx = tx,
        .layers = pskh_modulator_layers(modulator),
        .pilots = pilots,
        .variance = variance > 0 ? variance : 1,
        .variance_given = variance > 0,
        .observations = observations,
        .vectors = observations * pskh_modulator_vectors_per_observation(modulator),
        .max_delay = max_delay ? *max_delay : 0,
    };
    if (max_delay)
        TRY(pskh_modulator_clone(PART(self, transmitter), modulator));
    TRY(design(self, modulator));
    HAND_OVER(*estimator, self);
    return PSKH_OK;
}

pskh_status pskh_estimator_create_ls(pskh_estimator **estimator, const pskh_modulator *modulator,
                                     uint32_t pilots)
{
    REQUIRE_POINTER(estimator);
    *estimator = NULL;
    return create(estimator, modulator, pilots, INFINITY, NULL);
}

pskh_status pskh_estimator_create_mmse(pskh_estimator **estimator, const pskh_modulator *modulator,
                                       uint32_t pilots, double variance)
{
    REQUIRE_POINTER(estimator);
    *estimator = NULL;
    if (variance != 0)
        TRY(check_real("variance", variance, 1e-18, 1e18));
    return create(estimator, modulator, pilots, variance, NULL);
}

pskh_status pskh_estimator_create_multipath(pskh_estimator **estimator, const pskh_modulator *modulator,
                                            uint32_t pilots, double max_delay)
{
    REQUIRE_POINTER(estimator);
    *estimator = NULL;
    TRY(window_check(modulator, 1, max_delay));
    return create(estimator, modulator, pilots, INFINITY, &max_delay);
}

pskh_status pskh_estimator_clone(pskh_estimator **copy, const pskh_estimator *original)
{
    return clone_handle(copy, original);
}

void pskh_estimator_destroy(pskh_estimator *estimator)
{
    deallocate(estimator);
}

uint32_t pskh_estimator_pilots(const pskh_estimator *estimator)
{
    return estimator ? estimator->pilots : 0;
}

pskh_status pskh_estimator_symbols(const pskh_estimator *estimator, uint32_t *symbols, size_t capacity)
{
    REQUIRE_POINTER(estimator);
    REQUIRE_POINTER(symbols);
    TRY(check_capacity(capacity, estimator->pilots, "symbols"));
    memcpy(symbols, estimator->symbols, sizeof *symbols * estimator->pilots * estimator->layers);
    return PSKH_OK;
}

/* Leaves each antenna's correlations at the start of its row of `matrix`, and gives the estimate of N0. */
static double correlate(const pskh_estimator *estimator, const float *observations, size_t rx, float *matrix)
{
    double residual = energy_of_pairs(observations, estimator->vectors * rx);
    for (size_t r = 0; r < rx; r++)
        for (size_t i = 0; i < estimator->rank; i++) {
            const double complex *sequence = estimator->sequences + i * estimator->vectors;
            double complex correlation = 0;
            for (size_t v = 0; v < estimator->vectors; v++)
                correlation += load_pair(observations, v * rx + r) * conj(sequence[v]);
            store_pair(matrix, r * estimator->tx + i, correlation);
            residual -= power_of(correlation);
        }
    return fmax(residual, 0) / (double)(rx * (estimator->vectors - estimator->rank));
}

/* Turns a row of correlations into a row of H. */
static void combine_correlations(const pskh_estimator *estimator, float *row, double n0)
{
    double complex along[MAX_SIDE];
    for (size_t i = 0; i < estimator->rank; i++) {
        const double eigenvalue = estimator->eigenvalues[i];
        along[i] = load_pair(row, i) * (sqrt(eigenvalue) / (eigenvalue + n0 / estimator->variance));
    }
    for (size_t t = 0; t < estimator->tx; t++) {
        double complex entry = 0;
        for (size_t i = 0; i < estimator->rank; i++)
            entry += along[i] * conj(estimator->eigenvectors[i * estimator->tx + t]);
        store_pair(row, t, entry);
    }
}

pskh_status pskh_estimator_estimate(const pskh_estimator *estimator, const float *observations, size_t count,
                                    uint32_t rx, double known_n0, float *matrix, size_t capacity, double *n0)
{
    REQUIRE_POINTER(estimator);
    REQUIRE_POINTER(observations);
    REQUIRE_POINTER(matrix);
    if (count != estimator->observations)
        return REFUSE(PSKH_ERROR_ARGUMENT, "count is %zu; a burst of %u pilots has %zu observations", count,
                      estimator->pilots, estimator->observations);
    TRY(check_sides(estimator->tx, rx));
    TRY(check_real("known_n0", known_n0, 0, 1e30));
    TRY(check_capacity(capacity, (size_t)rx * estimator->tx, "complex entries"));
    TRY(check_finite("observations", observations, 2 * estimator->vectors * rx));

    const double estimated_n0 = correlate(estimator, observations, rx, matrix);
    for (size_t r = 0; r < rx; r++)
        combine_correlations(estimator, matrix + 2 * r * estimator->tx,
                             known_n0 > 0 ? known_n0 : estimated_n0);
    if (n0)
        *n0 = estimated_n0;
    return PSKH_OK;
}

pskh_status pskh_estimator_mse(const pskh_estimator *estimator, double n0, double *mse)
{
    REQUIRE_POINTER(estimator);
    TRY(check_real("n0", n0, 0, 1e30));
    REQUIRE_POINTER(mse);
    *mse = 0;
    for (size_t i = 0; i < estimator->rank; i++)
        *mse += n0 / (estimator->eigenvalues[i] + n0 / estimator->variance) / estimator->tx;
    return PSKH_OK;
}

const pskh_modulator *estimator_transmitter(const pskh_estimator *estimator)
{
    return estimator->transmitter;
}

double estimator_max_delay(const pskh_estimator *estimator)
{
    return estimator->max_delay;
}

uint64_t estimator_made_for(const pskh_estimator *estimator)
{
    return estimator->modulator;
}

const uint32_t *estimator_pilot_symbols(const pskh_estimator *estimator)
{
    return estimator->symbols;
}

bool estimator_variance_is_given(const pskh_estimator *estimator)
{
    return estimator->variance_given && isfinite(estimator->variance);
}

void estimator_expect_power(pskh_estimator *estimator, double entry_power)
{
    if (!estimator->variance_given)
        estimator->variance = fabs(entry_power - 1) < unit_power_tolerance ? 1 : fmax(entry_power, DBL_MIN);
}

void estimator_describe(const pskh_estimator *estimator, text_writer *out)
{
    if (estimator->transmitter) {
        put(out, "multipath pilots=%u", estimator->pilots);
        put_real(out, " max_delay=", estimator->max_delay);
    } else if (isinf(estimator->variance)) {
        put(out, "ls pilots=%u", estimator->pilots);
    } else {
        put(out, "mmse pilots=%u", estimator->pilots);
        put_real(out, " variance=", estimator->variance);
        if (out->exact && !estimator->variance_given)
            put(out, " follows=channel");
    }
}
