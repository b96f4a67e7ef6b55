/* A front end filters and then samples at the symbol rate. So of the spectrum X at the aliases f + m of a
 * frequency f, it sees only one combination for each vector of an observation:
 *
 *     p_vᴴ·x = Σ_m conj(P_v(f + m))·X(f + m),
 *
 * where P_v is the spectrum of its taps, and ‖p_v‖ = 1 since it leaves noise white. Wherever two aliases lie
 * in the band, as in the roll-off of an RRC pulse, a change that is orthogonal to p is hidden from it.
 *
 * The filter gives the x nearest to its input, under penalties on what is seen and on the band's edges:
 *
 *     F = (diag(1/d) + κ·(1 − η)·Σ_v p_v·p_vᴴ)⁻¹,    1/d = 1/mask + κ·η,    κ = 1/visible_gain − 1.
 *
 * The exposure η is for echoes between the symbols. They give the aliases different gains, and so uncover a
 * part of what is hidden. The mask is 1 within the band and falls to 0 at its edges. Sherman and Morrison's
 * formula takes in one p_v at a time, and gives F = diag(d) − Σ_v u_v·u_vᴴ. */
#include "amplifier/peaks/band.h"

#include "core/matrix.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"

#include <math.h>

static const double occupied_share = 0.999;
static const double nominal_share = 0.9999;

/* Over this width the mask falls. A steeper one would ring for longer than the blocks overlap. */
static const double edge_width = 0.03;

/* The power has twice the waveform's bandwidth, and short filters interpolate it only with this much room. */
static const double grid_over_band = 2.9;

/* A pulse's spectrum has this many bins for each multiple of the symbol rate, and for each tap, at least. So
 * a bin is far narrower than the mask's edge, and than the spectrum's own lobes. */
enum {
    BINS_PER_SYMBOL_RATE = 1024,
    BINS_PER_TAP = 4,
};

/* A share of a spectrum's power, as a two-sided width in cycles per sample. */
static double occupied_width(const float *real, const float *imaginary, size_t size, double share)
{
    const double total = sum_of_products(real, real, size) + sum_of_products(imaginary, imaginary, size);
    size_t edge = size / 2;
    for (double outside = 0; edge > 1; edge--) {
        outside += 2 * ((double)real[edge] * real[edge] + (double)imaginary[edge] * imaginary[edge]);
        if (outside > (1 - share) * total)
            break;
    }
    return 2 * (double)edge / (double)size;
}

static pskh_status width_of_share(const pulse_shape *pulse, double share, double *width)
{
    *width = pulse->bandwidth;
    if (!pulse->taps)
        return PSKH_OK;
    size_t size = BINS_PER_SYMBOL_RATE;
    while (size < size_max(BINS_PER_TAP * pulse->tap_count,
                           BINS_PER_SYMBOL_RATE * (size_t)pulse->samples_per_symbol))
        size *= 2;
    fourier_plan plan;
    arena measured = {0};
    fourier_lay_out(&plan, size, &measured);
    SCOPED unsigned char *tables = NULL;
    SCOPED float *spectrum = NULL;
    TRY(ALLOCATE(tables, measured.size));
    TRY(ALLOCATE(spectrum, 2 * size));
    fourier_lay_out(&plan, size, &(arena){.block = tables});
    fourier_prepare(&plan);
    for (size_t n = 0; n < pulse->tap_count; n++)
        spectrum[n] = (float)pulse->taps[n];
    kernels()->signal->fourier(spectrum, spectrum + size, &plan);
    *width = occupied_width(spectrum, spectrum + size, size, share) * pulse->samples_per_symbol;
    return PSKH_OK;
}

pskh_status pulse_bandwidth(const pulse_shape *pulse, double *width)
{
    return width_of_share(pulse, occupied_share, width);
}

pskh_status pskh_modulator_nominal_bandwidth(const pskh_modulator *modulator, double *bandwidth)
{
    REQUIRE_POINTER(modulator);
    REQUIRE_POINTER(bandwidth);
    TRY(kernels_check());
    return width_of_share(&modulator_scheme(modulator)->pulse, nominal_share, bandwidth);
}

pskh_status band_check(const waveform_band *band)
{
    if (band->width > WIDEST_BAND)
        return REFUSE(
            PSKH_ERROR_LIMIT,
            "the waveform's band is %.3g times the symbol rate; a peak reducer takes at most %d times",
            band->width, WIDEST_BAND);
    if (band->samples_per_symbol < 2 * band->width)
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "samples_per_symbol is %u, too few for peak reduction: the waveform's band is %.3g times the "
            "symbol rate and that of its power twice as wide, so it needs %.0f or more",
            band->samples_per_symbol, band->width, ceil(2 * band->width));
    return PSKH_OK;
}

size_t band_grid(const waveform_band *band)
{
    size_t grid = 2;
    while ((double)grid < grid_over_band * band->width)
        grid *= 2;
    return grid;
}

static double frequency_of(const alias_filter *filter, size_t row, size_t bin)
{
    const double alias = (double)row - (2 * row < filter->rows ? 0 : (double)filter->rows);
    return alias + (double)bin / (double)filter->bins;
}

static double mask_at(const waveform_band *band, double frequency)
{
    const double inside = fmin(fmax((band->width / 2 - fabs(frequency)) / edge_width, 0), 1);
    return pow(sin(M_PI_2 * inside), 2);
}

/* P_v(f), by Horner's rule. */
static double complex response_at(const filter_bank *front_end, size_t vector, double frequency)
{
    const double complex turn = cexp(-2 * M_PI * frequency / (double)front_end->inputs * (double complex)I);
    double complex sum = 0;
    for (size_t period = front_end->length; period-- > 0;)
        for (size_t sample = front_end->inputs; sample-- > 0;)
            sum = sum * turn + (double)bank_taps(front_end, vector, sample)[period];
    return sum / sqrt((double)front_end->inputs);
}

static void design_bin(const alias_filter *filter, const waveform_band *band, const filter_bank *front_end,
                       double penalty, size_t bin)
{
    const size_t rows = filter->rows;
    const double scale = 1 / (double)(filter->bins * filter->aliases);
    double mask[WIDEST_BAND];
    for (size_t row = 0; row < rows; row++) {
        mask[row] = mask_at(band, frequency_of(filter, row, bin));
        mask[row] /= 1 + penalty * band->exposure * mask[row];
        filter->diagonal[row * filter->bins + bin] = (float)(scale * mask[row]);
    }
    double complex u[2][WIDEST_BAND];
    for (size_t v = 0; front_end && v < filter->vectors; v++) {
        double complex p[WIDEST_BAND];
        for (size_t row = 0; row < rows; row++)
            p[row] = mask[row] > 0 ? response_at(front_end, v, frequency_of(filter, row, bin)) : 0;
        const double complex overlap = v > 0 ? inner_product(u[0], p, rows) : 0;
        for (size_t row = 0; row < rows; row++)
            u[v][row] = mask[row] * p[row] - (v > 0 ? overlap * u[0][row] : 0);
        const double norm = sqrt(1 / (penalty * (1 - band->exposure)) + creal(inner_product(p, u[v], rows)));
        for (size_t row = 0; row < rows; row++) {
            float *stored = filter->visible + 2 * (v * rows + row) * filter->bins + bin;
            u[v][row] /= norm;
            stored[0] = (float)(sqrt(scale) * creal(u[v][row]));
            stored[filter->bins] = (float)(sqrt(scale) * cimag(u[v][row]));
        }
    }
}

pskh_status band_filter_design(const alias_filter *filter, const waveform_band *band, double visible_gain)
{
    SCOPED filter_bank *front_end = NULL;
    if (band->scheme)
        TRY(receive_filters(&front_end, band->scheme, 1));
    for (size_t bin = 0; bin < filter->bins; bin++)
        design_bin(filter, band, front_end, 1 / visible_gain - 1, bin);
    return PSKH_OK;
}
