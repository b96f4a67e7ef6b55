/* Peak over mean power: of the sum over the antennas (PASPR), and of each antenna alone (PAPR). A histogram
 * of the sum power gives its CCDF and quantiles in constant memory. */
#include <pskh/meter.h>

#include "amplifier/amplifier.h"
#include "amplifier/supply.h"
#include "core/interpolation.h"
#include "core/memory.h"
#include "kernels/finite.h"
#include "kernels/sizes.h"
#include "modulator/bank.h"

#include <pskh/constellation.h>

#include <math.h>
#include <string.h>

/* A power's bin is its exponent and the first STEP_BITS bits of its mantissa, which needs no logarithm and no
 * known mean. Bins are at most 0.0085 dB wide, and span every sum power that floats can give. Bin 0 holds
 * silence. */
enum {
    STEP_BITS = 9,
    DROPPED_BITS = 52 - STEP_BITS,
    OCTAVES = 300, /* on each side of 1 */
    FIRST_BIN = (1023 - OCTAVES) << STEP_BITS,
    BINS = (2 * OCTAVES) << STEP_BITS,
    MERGED_BITS = 5, /* the supply is smooth, so its bins are 0.27 dB wide, and keep their mean power */
    WIDE_BINS = BINS >> MERGED_BITS
};

enum {
    INTERPOLATOR_REACH = 16,
    MAX_OVERSAMPLING = 64,
    HEADROOM = 4 /* the taps are divided by it, so that no finite sample overflows */
};

typedef struct power_reading {
    double total;
    double peak;
} power_reading;

typedef struct wide_bin {
    double samples;
    double total;
} wide_bin;

struct pskh_meter {
    uint32_t antennas;
    filter_bank *interpolator; /* NULL if only the samples count */
    float *between;            /* [BANK_BLOCK][outputs][antenna] pairs */

    /* The readings, which a reset clears. */
    uint64_t samples;
    uint64_t points; /* in the histogram: the samples, and those between them */
    power_reading sum;
    power_reading each[PSKH_MAX_ANTENNAS];
    uint64_t histogram[BINS];
    wide_bin loads[2][WIDE_BINS]; /* what an amplifier carries, in each arrangement */
};

static size_t bin_of(double power)
{
    uint64_t bits = 0;
    memcpy(&bits, &power, sizeof bits);
    return size_max(bits >> DROPPED_BITS, FIRST_BIN) - FIRST_BIN;
}

static double lower_edge(size_t bin)
{
    const uint64_t bits = (uint64_t)(bin + FIRST_BIN) << DROPPED_BITS;
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return bin ? power : 0;
}

static double upper_edge(const pskh_meter *meter, size_t bin)
{
    return bin ? fmin(lower_edge(bin + 1), meter->sum.peak) : 0;
}

pskh_status pskh_meter_create(pskh_meter **meter, uint32_t antennas)
{
    REQUIRE_POINTER(meter);
    *meter = NULL;
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(ALLOCATE(*meter, 1));
    (*meter)->antennas = antennas;
    return PSKH_OK;
}

pskh_status pskh_meter_clone(pskh_meter **copy, const pskh_meter *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_meter_reset(pskh_meter *meter)
{
    REQUIRE_POINTER(meter);
    const size_t settings = offsetof(pskh_meter, samples);
    memset((char *)meter + settings, 0, sizeof *meter - settings);
    /* A stream may start in the middle of a waveform, so points count only once the filter is full. */
    if (meter->interpolator)
        bank_reset(meter->interpolator, meter->interpolator->length - 1);
    return PSKH_OK;
}

void pskh_meter_destroy(pskh_meter *meter)
{
    deallocate(meter);
}

pskh_status pskh_meter_set_oversampling(pskh_meter *meter, uint32_t factor)
{
    REQUIRE_POINTER(meter);
    TRY(check_integer("the oversampling factor", factor, 1, MAX_OVERSAMPLING));
    if (meter->samples > 0)
        return REFUSE(PSKH_ERROR_STATE,
                      "the meter has taken samples; reset it before setting its oversampling");
    SCOPED filter_bank *interpolator = NULL;
    SCOPED float *between = NULL;
    if (factor > 1) {
        TRY(bank_create(&interpolator, 1, factor - 1, 2 * INTERPOLATOR_REACH, 2 * (size_t)meter->antennas));
        for (uint32_t point = 1; point < factor; point++)
            interpolation_taps(bank_taps(interpolator, point - 1, 0), INTERPOLATOR_REACH,
                               (double)point / factor);
        for (size_t t = 0; t < interpolator->outputs * interpolator->length; t++)
            interpolator->taps[t] /= HEADROOM;
        TRY(ALLOCATE(between, BANK_BLOCK * interpolator->outputs * interpolator->dimensions));
    }
    HAND_OVER(*PART(meter, interpolator), interpolator);
    HAND_OVER(*PART(meter, between), between);
    return pskh_meter_reset(meter);
}

static void add_power(power_reading *reading, double power, bool is_sample)
{
    reading->total += is_sample ? power : 0;
    reading->peak = power > reading->peak ? power : reading->peak;
}

static void add_load(wide_bin *loads, double power)
{
    wide_bin *bin = loads + (bin_of(power) >> MERGED_BITS);
    *bin = (wide_bin){bin->samples + 1, bin->total + power};
}

INLINE void add_points(pskh_meter *meter, const float *points, size_t count, bool are_samples)
{
    const size_t antennas = meter->antennas;
    const double scale = are_samples ? 1 : HEADROOM * HEADROOM;
    power_reading sum = meter->sum;
    for (size_t k = 0; k < count; k++) {
        double sum_power = 0;
        for (size_t a = 0; a < antennas; a++) {
            const float *value = points + 2 * (k * antennas + a);
            const double power = scale * ((double)value[0] * value[0] + (double)value[1] * value[1]);
            add_power(&meter->each[a], power, are_samples);
            if (are_samples)
                add_load(meter->loads[PSKH_ARRANGEMENT_PER_ANTENNA], power);
            sum_power += power;
        }
        if (are_samples)
            add_load(meter->loads[PSKH_ARRANGEMENT_SUM_POWER], sum_power);
        add_power(&sum, sum_power, are_samples);
        meter->histogram[bin_of(sum_power)]++;
    }
    meter->sum = sum;
    meter->points += count;
}

static void add_samples(pskh_meter *meter, const float *samples, size_t count)
{
    const size_t dimensions = 2 * (size_t)meter->antennas;
    add_points(meter, samples, count, true);
    for (size_t done = 0; meter->interpolator && done < count; done += BANK_BLOCK) {
        const float *end = bank_feed(meter->interpolator, samples + done * dimensions,
                                     size_min(count - done, BANK_BLOCK), 0, meter->between);
        add_points(meter, meter->between, (size_t)(end - meter->between) / meter->interpolator->dimensions,
                   false);
    }
    meter->samples += count;
}

pskh_status pskh_meter_process(pskh_meter *meter, const float *samples, size_t count)
{
    REQUIRE_POINTER(meter);
    REQUIRE_BUFFER(samples, count);
    const size_t dimensions = 2 * (size_t)meter->antennas;
    const pskh_status status = report_not_finite(samples, count, dimensions);
    if (status == PSKH_OK)
        add_samples(meter, samples, count);
    for (size_t k = 0; status != PSKH_OK && k < count; k++) {
        float sample[MAX_DIMENSIONS];
        memcpy(sample, samples + k * dimensions, dimensions * sizeof *sample);
        zero_beyond(sample, dimensions, FLT_MAX);
        add_samples(meter, sample, 1);
    }
    return status;
}

uint32_t pskh_meter_antennas(const pskh_meter *meter)
{
    return meter ? meter->antennas : 0;
}

uint64_t pskh_meter_samples(const pskh_meter *meter)
{
    return meter ? meter->samples : 0;
}

double pskh_meter_mean_power(const pskh_meter *meter)
{
    return meter && meter->samples ? meter->sum.total / (double)meter->samples : 0;
}

static pskh_status check_power(const power_reading *reading)
{
    if (reading->total > 0)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_STATE, "the meter has seen no power there; it needs samples that are not 0");
}

static pskh_status read_peak(const pskh_meter *meter, const power_reading *reading, double *peak_db)
{
    TRY(check_power(reading));
    /* Rounding can lift the mean of a constant envelope above its peak. */
    *peak_db = fmax(0, 10 * log10(reading->peak * (double)meter->samples / reading->total));
    return PSKH_OK;
}

pskh_status pskh_meter_paspr_db(const pskh_meter *meter, double *paspr_db)
{
    REQUIRE_POINTER(meter);
    REQUIRE_POINTER(paspr_db);
    return read_peak(meter, &meter->sum, paspr_db);
}

pskh_status pskh_meter_papr_db(const pskh_meter *meter, uint32_t antenna, double *papr_db)
{
    REQUIRE_POINTER(meter);
    REQUIRE_POINTER(papr_db);
    TRY(check_integer("antenna", antenna, 0, meter->antennas - 1));
    return read_peak(meter, &meter->each[antenna], papr_db);
}

/* Both readings of the histogram take a bin's samples as spread evenly over it. */
pskh_status pskh_meter_ccdf(const pskh_meter *meter, double level_db, double *share)
{
    REQUIRE_POINTER(meter);
    REQUIRE_POINTER(share);
    TRY(check_real("level_db", level_db, -1000, 1000));
    TRY(check_power(&meter->sum));
    const double level = pskh_meter_mean_power(meter) * pow(10, level_db / 10);
    double above = 0;
    for (size_t bin = bin_of(meter->sum.peak); upper_edge(meter, bin) > level; bin--) {
        const double top = upper_edge(meter, bin);
        const double bottom = lower_edge(bin);
        above += (double)meter->histogram[bin] * (level <= bottom ? 1 : (top - level) / (top - bottom));
    }
    *share = above / (double)meter->points;
    return PSKH_OK;
}

pskh_status pskh_meter_quantile_db(const pskh_meter *meter, double share, double *level_db)
{
    REQUIRE_POINTER(meter);
    REQUIRE_POINTER(level_db);
    TRY(check_real("share", share, 0, 1));
    TRY(check_power(&meter->sum));
    const double wanted = share * (double)meter->points;
    uint64_t below = meter->points;
    size_t bin = bin_of(meter->sum.peak) + 1;
    do
        below -= meter->histogram[--bin];
    while (below > 0 && (double)below >= wanted);
    const double place = (wanted - (double)below) / (double)meter->histogram[bin];
    const double level = (1 - place) * lower_edge(bin) + place * upper_edge(meter, bin);
    *level_db = 10 * log10(level / pskh_meter_mean_power(meter));
    return share == 1 ? read_peak(meter, &meter->sum, level_db) : PSKH_OK;
}

pskh_status pskh_meter_supply_db(const pskh_meter *meter, const pskh_supply *supply,
                                 const pskh_amplifier *amplifier, double *supply_db)
{
    REQUIRE_POINTER(meter);
    REQUIRE_POINTER(supply);
    REQUIRE_POINTER(supply_db);
    TRY(supply_check(supply, amplifier));
    if (amplifier && amplifier->antennas != meter->antennas)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "the amplifier has %u antennas, and the meter %u",
                      amplifier->antennas, meter->antennas);
    TRY(check_power(&meter->sum));
    double highest = 0, drawn = 0;
    for (size_t a = 0; a < meter->antennas; a++)
        highest = fmax(highest, meter->each[a].peak);
    const double saturation = amplifier ? saturation_power(amplifier)
                              : supply->arrangement == PSKH_ARRANGEMENT_SUM_POWER ? meter->sum.peak
                                                                                  : highest;
    const wide_bin *loads = meter->loads[supply->arrangement];
    for (const wide_bin *bin = loads; bin < loads + WIDE_BINS; bin++)
        if (bin->samples > 0)
            drawn += bin->samples * supply_draw(supply, sqrt(bin->total / bin->samples / saturation));
    *supply_db = 10 * log10(drawn * saturation / meter->sum.total) + supply->loss_db;
    return PSKH_OK;
}
