/* The rate that a bit-wise decoder reaches with the given LLRs L_i of the R bits b_i of a symbol:
 *
 *     R − E Σ log2(1 + exp(−(1 − 2·b_i)·L_i)).
 *
 * It is the generalised mutual information without a scaling of the LLRs. True LLRs give the BICM capacity,
 * and any others less. */
#include "analysis/average.h"

#include "coding/code.h"
#include "simulation/simulation.h"
#include "simulation/trial/trial.h"

#include <pskh/measure.h>

#include <math.h>
#include <string.h>

enum {
    FACTORS_AT_ONCE = 1000
};

static const float negligible_llr = 40; /* whose term is below the rounding of a double */

/* R − Σ log2(1 + e^−margin), where a margin is positive if the LLR favours the bit that was sent. Each factor
 * is at most 2, so many share one logarithm. */
static double carried_bits(const float *llrs, const uint8_t *bits, size_t count)
{
    double lost = 0;
    for (size_t first = 0; first < count; first += FACTORS_AT_ONCE) {
        double product = 1;
        for (size_t i = first; i < size_min(first + FACTORS_AT_ONCE, count); i++) {
            const float size = fabsf(llrs[i]);
            lost += (llrs[i] < 0) != bits[i] ? size : 0;
            product *= size < negligible_llr ? 1 + (double)expf(-size) : 1;
        }
        lost += log(product);
    }
    return (double)count - lost / M_LN2;
}

pskh_status pskh_llr_rate(const float *llrs, const uint8_t *bits, size_t count, uint32_t bits_per_symbol,
                          pskh_information_rate *rate)
{
    REQUIRE_POINTER(llrs);
    REQUIRE_POINTER(bits);
    TRY(check_integer("bits_per_symbol", bits_per_symbol, 1, 1024));
    TRY(check_integer("count", count, 2, SIZE_MAX / sizeof *llrs / bits_per_symbol));
    TRY(check_rate(rate));
    TRY(check_finite("llrs", llrs, count * bits_per_symbol));
    TRY(check_bits("bits", bits, count * bits_per_symbol));
    average running = {0};
    for (size_t k = 0; k < count; k++) {
        const double carried =
            carried_bits(llrs + k * bits_per_symbol, bits + k * bits_per_symbol, bits_per_symbol);
        average_add(&running, &carried, 1);
    }
    average_write(&running, rate);
    return PSKH_OK;
}

/* It stands in for a link's code: it sends bits as they are, and adds up what their LLRs carry. */
typedef struct rate_probe {
    size_t count;
    const uint8_t *sent;
    double carried;
} rate_probe;

static int send_as_they_are(void *context, const uint8_t *bits, uint8_t *word)
{
    rate_probe *probe = context;
    probe->sent = memcpy(word, bits, probe->count);
    return 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the callback's type has them
static int add_up(void *context, const float *llrs, uint8_t *bits, float *extrinsic)
{
    rate_probe *probe = context;
    (void)bits, (void)extrinsic;
    bool is_right = true;
    probe->carried =
        carried_bits(llrs, probe->sent, probe->count); /* a receiver that has failed may try again */
    for (size_t i = 0; i < probe->count; i++)
        is_right &= (probe->sent[i] ? -llrs[i] : llrs[i]) > 0;
    return is_right;
}

static pskh_status make_probed_link(const link_settings **probed, const link_settings *link,
                                    rate_probe *probe)
{
    probe->count = (size_t)link->frame_length * link->constellation->bits;
    if (probe->count > 1 << 20)
        return REFUSE(PSKH_ERROR_LIMIT, "a frame has %zu bits; the rate of its LLRs takes at most 2^20",
                      probe->count);
    SCOPED pskh_code *code = NULL;
    TRY(pskh_code_create_custom(&code, "probe", (uint32_t)probe->count, (uint32_t)probe->count,
                                send_as_they_are, add_up, probe));
    link_settings wanted = *link;
    wanted.outer_rate = code_rate_of(link->code);
    wanted.code = code;
    wanted.words = 1;
    wanted.interleaver = PSKH_INTERLEAVER_NONE;
    wanted.demap_iterations = 1;
    return link_make(probed, &wanted);
}

pskh_status pskh_simulation_llr_rate(const pskh_simulation *simulation, double ebn0_db, uint64_t symbols,
                                     pskh_information_rate *rate)
{
    REQUIRE_POINTER(simulation);
    TRY(check_ebn0(ebn0_db));
    TRY(check_integer("symbols", symbols, 0, (uint64_t)1e15));
    TRY(check_rate(rate));
    trial_setup setup = simulation_setup_at(simulation, ebn0_db);
    const double n0 = setup_n0(&setup, ebn0_db);
    rate_probe probe = {0};
    SCOPED const link_settings *link = NULL;
    SCOPED link_trial *trial = NULL;
    TRY(make_probed_link(&link, setup.link, &probe));
    setup.link = link;
    TRY(trial_create(&trial, &setup, n0, NULL, NULL, NULL));

    const uint64_t length = link->frame_length;
    const uint64_t frames = size_max(round_up(symbols ? symbols : PSKH_DEFAULT_SYMBOLS, length) / length, 2);
    average running = {0};
    for (uint64_t frame = 0; frame < frames; frame++) {
        TRY(report_progress(simulation->progress, simulation->context, (double)frame / (double)frames));
        setup.random_matrices = frame >= frames - frames % channel_pass_frames(setup.channel);
        probe.carried = 0;
        TRY(trial_run(trial, frame, &(frame_outcome){0}));
        average_add(&running, &(double){probe.carried / (double)length}, 1);
    }
    average_write(&running, rate);
    return PSKH_OK;
}
