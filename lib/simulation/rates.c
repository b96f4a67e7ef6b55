#include "simulation/rates.h"

#include "core/error.h"
#include "core/sized.h"
#include "simulation/frame_ranges.h"
#include "simulation/interval.h"

#include <math.h>

/* `sums` is Σ e, with Σ e² behind it. */
static void add_to_moments(uint64_t *sums, double errors)
{
    exact_add(sums, errors);
    exact_add(sums + SUM_WORDS, errors * errors);
}

void rates_count_errors(pskh_error_rates *rates, uint64_t symbol_errors, uint64_t bit_errors, bool is_block,
                        double weight)
{
    rates->frame_errors += symbol_errors > 0;
    rates->symbol_errors += symbol_errors;
    rates->bit_errors += bit_errors;
    add_to_moments(rates->internal + SYMBOL_SUMS, weight * (double)symbol_errors);
    add_to_moments(rates->internal + BIT_SUMS, weight * (double)bit_errors);
    if (is_block && bit_errors > 0) {
        rates->block_errors++;
        add_to_moments(rates->block_internal, weight);
    }
}

void rates_add_errors(pskh_error_rates *total, const pskh_error_rates *part)
{
    total->frame_errors += part->frame_errors;
    total->symbol_errors += part->symbol_errors;
    total->bit_errors += part->bit_errors;
    total->block_errors += part->block_errors;
    for (size_t sum = 0; sum < ALL_SUM_WORDS; sum += SUM_WORDS)
        exact_merge(total->internal + sum, part->internal + sum);
    for (size_t sum = 0; sum < MOMENT_WORDS; sum += SUM_WORDS)
        exact_merge(total->block_internal + sum, part->block_internal + sum);
}

static frame_moments moments_of(const pskh_error_rates *rates, uint64_t trials, const uint64_t *sums,
                                uint64_t bad_frames)
{
    return (frame_moments){
        .frames = (double)rates->frames,
        .frame_errors = (double)bad_frames,
        .trials = rates->frames ? (double)trials / (double)rates->frames : 0,
        .sum = exact_value(sums),
        .square_sum = exact_value(sums + SUM_WORDS),
        .parts = fmax(detail_of(rates, INDEPENDENT_PARTS), 1),
        .largest_weight = detail_of(rates, LARGEST_WEIGHT),
    };
}

/* Makes the intervals hold the rate of a whole sequence, p = Σ p[m]/count, where p[m] is the rate of frames
 * that start at matrix m. The frames estimate r = Σ v[m]·p[m]/frames, for v[m] visits. A matrix without one
 * may have any rate, so
 *
 *     r·frames/(most·count) ≤ p ≤ r·frames/(fewest·count) + the share of the matrices without a visit.
 *
 * After whole passes, both bounds are r. */
static void allow_for_uneven_visits(pskh_error_rates *rates, uint64_t count)
{
    const matrix_visits visits = count_visits(rates, count);
    rates->sequence_coverage = (double)visits.matrices / (double)count;
    if (rates->frames == 0)
        return;
    const double passes = (double)rates->frames / (double)count;
    const double below = passes / (double)visits.most;
    const double above = passes / (double)visits.fewest;
    const double unvisited = 1 - rates->sequence_coverage;
    rates->ser_low *= below;
    rates->ber_low *= below;
    rates->ser_high = fmin(rates->ser_high * above + unvisited, 1);
    rates->ber_high = fmin(rates->ber_high * above + unvisited, 1);
    rates->bler_low *= below;
    rates->bler_high = rates->blocks ? fmin(rates->bler_high * above + unvisited, 1) : 0;
}

void rates_update(pskh_error_rates *rates)
{
    const frame_moments symbols =
        moments_of(rates, rates->symbols, rates->internal + SYMBOL_SUMS, rates->frame_errors);
    const frame_moments bits =
        moments_of(rates, rates->bits, rates->internal + BIT_SUMS, rates_leading(rates).bad_frames);
    const frame_moments blocks = moments_of(rates, rates->blocks, rates->block_internal, rates->block_errors);
    estimate_rate(&symbols, &rates->ser, &rates->ser_low, &rates->ser_high);
    estimate_rate(&bits, &rates->ber, &rates->ber_low, &rates->ber_high);
    if (rates->blocks > 0)
        estimate_block_rate(&blocks, &rates->bler, &rates->bler_low, &rates->bler_high);
    rates->sequence_coverage = 1;
    if (detail_of(rates, PASS_FRAMES) > 1)
        allow_for_uneven_visits(rates, detail_of(rates, PASS_FRAMES));
}

leading_rate rates_leading(const pskh_error_rates *rates)
{
    if (rates->blocks > 0)
        return (leading_rate){rates->bler, rates->bler_low, rates->bler_high, rates->blocks,
                              rates->block_errors};
    return (leading_rate){rates->ser, rates->ser_low, rates->ser_high, rates->symbols, rates->frame_errors};
}

pskh_status rates_check(const char *name, const pskh_error_rates *theirs)
{
    return sized_check(name, theirs, offsetof(pskh_error_rates, internal) + sizeof theirs->internal);
}

pskh_status rates_read(pskh_error_rates *ours, const char *name, const pskh_error_rates *theirs)
{
    TRY(rates_check(name, theirs));
    sized_read(ours, sizeof *ours, theirs);
    return PSKH_OK;
}

static pskh_status add_part(pskh_error_rates *total, const pskh_error_rates *part)
{
    if (part->settings != total->settings)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "part is from other settings or another seed than total");
    if (part->ebn0_db != total->ebn0_db)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "part is at %.10g dB and total at %.10g dB; they must be the same", part->ebn0_db,
                      total->ebn0_db);
    if (part->bits > UINT64_MAX - total->bits)
        return REFUSE(PSKH_ERROR_LIMIT, "total and part have more than 2^64 bits together");

    TRY(join_frames(total, part));
    total->symbols += part->symbols;
    total->bits += part->bits;
    total->blocks += part->blocks;
    total->seconds += part->seconds;
    if (total->snr_db == 0) /* as in a struct that ends ahead of it */
        total->snr_db = part->snr_db;
    rates_add_errors(total, part);
    rates_update(total);
    return PSKH_OK;
}

pskh_status pskh_error_rates_merge(pskh_error_rates *total, const pskh_error_rates *part)
{
    pskh_error_rates sum;
    pskh_error_rates addend;
    TRY(rates_read(&sum, "total", total));
    TRY(rates_read(&addend, "part", part));
    if (sum.frames == 0)
        sum = addend;
    else if (addend.frames > 0)
        TRY(add_part(&sum, &addend));
    sized_write(total, &sum, sizeof sum);
    return PSKH_OK;
}
