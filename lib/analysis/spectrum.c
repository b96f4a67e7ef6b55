/* Welch's estimate of the power spectral density (IEEE Trans. Audio and Electroacoustics 15, 1967). Segments
 * of N samples overlap by half, and have the Hann window w[n] = sin²(π·n/N)/N:
 *
 *     density[k] = mean over the segments of Σ_antennas |DFT(w·x)[k]|² / (Σ w²·samples_per_symbol),
 *
 * where Σ w² = 3/8N. Frequencies are in units of the symbol rate. */
#include <pskh/spectrum.h>

#include "core/memory.h"
#include "kernels/finite.h"
#include "kernels/kernels.h"

#include <pskh/constellation.h>

#include <math.h>
#include <string.h>

enum {
    FEWEST_BINS = 16,
    MOST_BINS = 1 << 20,
    DEFAULT_BINS_PER_SYMBOL = 256,
    MOST_SEGMENT_VALUES = 1 << 23
};

struct pskh_spectrum {
    uint32_t antennas;
    uint32_t bins;
    double samples_per_symbol;
    uint64_t segments;
    size_t filled;  /* samples of the next segment */
    float *segment; /* [bins][antenna] pairs */
    double *power;  /* summed over the segments, from the lowest frequency up */
    float *window;
    float *real, *imaginary; /* one antenna's windowed segment, then its transform */
    fourier_plan transform;
};

static size_t dimensions_of(const pskh_spectrum *spectrum)
{
    return 2 * (size_t)spectrum->antennas;
}

static void lay_out(void *handle, arena *memory)
{
    pskh_spectrum *spectrum = handle;
    const size_t size = size_max(spectrum->bins, LEAST_FOURIER_SIZE);
    PLACE(memory, spectrum->segment, spectrum->bins * dimensions_of(spectrum));
    PLACE(memory, spectrum->power, spectrum->bins);
    PLACE(memory, spectrum->window, spectrum->bins);
    PLACE(memory, spectrum->real, size);
    PLACE(memory, spectrum->imaginary, size);
    fourier_lay_out(&spectrum->transform, size, memory);
}

pskh_status pskh_spectrum_create(pskh_spectrum **spectrum, uint32_t antennas, double samples_per_symbol,
                                 uint32_t bins)
{
    REQUIRE_POINTER(spectrum);
    *spectrum = NULL;
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_real("samples_per_symbol", samples_per_symbol, 1, 4096));
    if (bins == 0)
        bins = 1U << (int)ceil(log2(DEFAULT_BINS_PER_SYMBOL * samples_per_symbol));
    if (bins < FEWEST_BINS || bins > MOST_BINS || !is_power_of_two(bins))
        return REFUSE(PSKH_ERROR_ARGUMENT, "bins is %u; it must be 0, or a power of two from %d to %d", bins,
                      FEWEST_BINS, MOST_BINS);
    if (bins * antennas > MOST_SEGMENT_VALUES)
        return REFUSE(PSKH_ERROR_LIMIT, "bins is %u; with %u antennas it must be at most %u", bins, antennas,
                      MOST_SEGMENT_VALUES / antennas);
    pskh_spectrum plan = {.antennas = antennas, .bins = bins, .samples_per_symbol = samples_per_symbol};
    TRY(arena_create(spectrum, &plan, sizeof plan, lay_out, "the spectrum"));
    fourier_prepare(&(*spectrum)->transform);
    /* The window sums to ½, so no finite input overflows the transform. Its changing sign moves frequency 0
     * to the middle. */
    for (uint32_t n = 0; n < bins; n++)
        (*spectrum)->window[n] = (float)((n % 2 ? -1 : 1) * pow(sin(M_PI * n / bins), 2) / bins);
    return PSKH_OK;
}

pskh_status pskh_spectrum_clone(pskh_spectrum **copy, const pskh_spectrum *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_spectrum_reset(pskh_spectrum *spectrum)
{
    REQUIRE_POINTER(spectrum);
    spectrum->segments = 0;
    spectrum->filled = 0;
    memset(spectrum->power, 0, spectrum->bins * sizeof(double));
    return PSKH_OK;
}

void pskh_spectrum_destroy(pskh_spectrum *spectrum)
{
    deallocate(spectrum);
}

/* A segment that is too short for the transform is padded with zeros, which only puts further bins between
 * its own. */
static void add_antenna(pskh_spectrum *spectrum, const float *pairs)
{
    const size_t bins = spectrum->bins, size = spectrum->transform.size, dimensions = dimensions_of(spectrum);
    float *real = spectrum->real, *imaginary = spectrum->imaginary;
    for (size_t n = 0; n < size; n++) {
        real[n] = n < bins ? pairs[n * dimensions] * spectrum->window[n] : 0;
        imaginary[n] = n < bins ? pairs[n * dimensions + 1] * spectrum->window[n] : 0;
    }
    kernels()->signal->fourier(real, imaginary, &spectrum->transform);
    for (size_t bin = 0, k = 0; bin < bins; bin++, k += size / bins)
        spectrum->power[bin] += (double)real[k] * real[k] + (double)imaginary[k] * imaginary[k];
}

/* The second half of the segment stays, as the first of the next. */
static void add_segment(pskh_spectrum *spectrum)
{
    const size_t dimensions = dimensions_of(spectrum);
    for (size_t d = 0; d < dimensions; d += 2)
        add_antenna(spectrum, spectrum->segment + d);
    spectrum->segments++;
    spectrum->filled = spectrum->bins / 2;
    const size_t half = spectrum->filled * dimensions;
    memcpy(spectrum->segment, spectrum->segment + half, half * sizeof(float));
}

pskh_status pskh_spectrum_process(pskh_spectrum *spectrum, const float *samples, size_t count)
{
    REQUIRE_POINTER(spectrum);
    REQUIRE_BUFFER(samples, count);
    const size_t dimensions = dimensions_of(spectrum);
    const pskh_status status = report_not_finite(samples, count, dimensions);
    for (size_t done = 0; done < count;) {
        const size_t step = size_min(count - done, spectrum->bins - spectrum->filled);
        float *room = spectrum->segment + spectrum->filled * dimensions;
        memcpy(room, samples + done * dimensions, step * dimensions * sizeof *room);
        if (status != PSKH_OK)
            zero_beyond(room, step * dimensions, FLT_MAX);
        done += step;
        spectrum->filled += step;
        if (spectrum->filled == spectrum->bins)
            add_segment(spectrum);
    }
    return status;
}

uint32_t pskh_spectrum_antennas(const pskh_spectrum *spectrum)
{
    return spectrum ? spectrum->antennas : 0;
}

uint32_t pskh_spectrum_bins(const pskh_spectrum *spectrum)
{
    return spectrum ? spectrum->bins : 0;
}

/* Each bin's power is spread evenly over its width. Bin 0 lies half at each end of the band. */
static double band_power(const pskh_spectrum *spectrum, double center, double width)
{
    const double low = ((center - width / 2) / spectrum->samples_per_symbol + 0.5) * spectrum->bins;
    const double high = low + width / spectrum->samples_per_symbol * spectrum->bins;
    double sum = 0;
    for (uint32_t bin = 0; bin <= spectrum->bins; bin++)
        sum += spectrum->power[bin % spectrum->bins] * fmax(0, fmin(high, bin + 0.5) - fmax(low, bin - 0.5));
    return sum;
}

static pskh_status total_power(const pskh_spectrum *spectrum, double *total)
{
    REQUIRE_POINTER(spectrum);
    *total = band_power(spectrum, 0, spectrum->samples_per_symbol);
    if (*total > 0)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_STATE, "the spectrum has no power yet; it needs at least %u samples, not all 0",
                  spectrum->bins);
}

pskh_status pskh_spectrum_density(const pskh_spectrum *spectrum, double *density, size_t capacity)
{
    double total = 0;
    TRY(total_power(spectrum, &total));
    REQUIRE_POINTER(density);
    TRY(check_capacity(capacity, spectrum->bins, "values"));
    const double window_energy = 3.0 / 8 / spectrum->bins;
    for (size_t bin = 0; bin < spectrum->bins; bin++)
        density[bin] = spectrum->power[bin] /
                       (window_energy * (double)spectrum->segments * spectrum->samples_per_symbol);
    return PSKH_OK;
}

/* How many bins it takes to gather `power`, from the upper end of the band or from the lower. */
static double tail_length(const pskh_spectrum *spectrum, double power, bool upper)
{
    double length = 0;
    for (uint32_t step = 0; step < spectrum->bins; step++) {
        const double width = step ? 1 : 0.5;
        const double density = spectrum->power[(upper ? spectrum->bins - step : step) % spectrum->bins];
        if (density * width > power)
            return length + power / density;
        power -= density * width;
        length += width;
    }
    return length;
}

pskh_status pskh_spectrum_bandwidth(const pskh_spectrum *spectrum, double share, double *bandwidth)
{
    REQUIRE_POINTER(bandwidth);
    if (!(share > 0 && share < 1))
        return REFUSE(PSKH_ERROR_ARGUMENT, "share is %g; it must be above 0 and below 1", share);
    double total = 0;
    TRY(total_power(spectrum, &total));
    const double tail = total * (1 - share) / 2;
    const double outside = tail_length(spectrum, tail, false) + tail_length(spectrum, tail, true);
    *bandwidth = fmax(0, 1 - outside / spectrum->bins) * spectrum->samples_per_symbol;
    return PSKH_OK;
}

pskh_status pskh_spectrum_efficiency(const pskh_spectrum *spectrum, double bits, double share,
                                     double *efficiency)
{
    REQUIRE_POINTER(efficiency);
    TRY(check_real("bits", bits, 0, 1024));
    double bandwidth = 0;
    TRY(pskh_spectrum_bandwidth(spectrum, share, &bandwidth));
    *efficiency = bits > 0 ? bits / bandwidth : 0;
    return PSKH_OK;
}

pskh_status pskh_spectrum_leakage_db(const pskh_spectrum *spectrum, double width, double spacing,
                                     double *leakage_db)
{
    REQUIRE_POINTER(spectrum);
    REQUIRE_POINTER(leakage_db);
    if (!(width > 0 && spacing >= width && 2 * spacing + width <= spectrum->samples_per_symbol * (1 + 1e-12)))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "width is %g and spacing is %g; they must have 0 < width <= spacing, and "
                      "2*spacing + width must fit into the %g samples per symbol",
                      width, spacing, spectrum->samples_per_symbol);
    double total = 0;
    TRY(total_power(spectrum, &total));
    const double wanted = band_power(spectrum, 0, width);
    if (wanted == 0)
        return REFUSE(PSKH_ERROR_STATE, "the channel of width %g around frequency 0 has no power", width);
    const double adjacent = fmax(band_power(spectrum, -spacing, width), band_power(spectrum, spacing, width));
    *leakage_db = 10 * log10(adjacent / wanted);
    return PSKH_OK;
}
