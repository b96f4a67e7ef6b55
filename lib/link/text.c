#include "link/text.h"

#include "amplifier/amplifier.h"
#include "amplifier/arrangement.h"
#include "amplifier/peaks/reducer.h"
#include "amplifier/supply.h"
#include "amplifier/switches/load_modulator.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "constellation/io/text.h"
#include "detector/detector.h"
#include "link/handle.h"
#include "modulator/modulator.h"
#include "receiver/estimator.h"

#define LINK_SECTION "pskh-link"

/* Begins a line for a stage that the link has. */
static bool begin_line(text_writer *out, const char *key, bool has_stage)
{
    if (has_stage)
        put(out, "\n%s ", key);
    return has_stage;
}

/* Without a code, it makes no difference to the counts how ML's LLRs would come about. */
static const char *detector_words(const link_settings *link, bool exact)
{
    if (!link->detector)
        return "default";
    const bool is_ml = link->detector->plan->settings.kind == DETECTOR_ML;
    return is_ml && !link->code && !exact ? "ml" : pskh_detector_description(link->detector);
}

void link_describe(const link_settings *link, link_lines lines, text_writer *out)
{
    switch (lines) {
    case WAVEFORM_LINES:
        constellation_describe(link->constellation, out);
        put(out, "\nmodulator ");
        modulator_describe(link->modulator, out);
        put(out, "\namplifier %s", link->amplifier ? "" : "none");
        if (link->amplifier)
            amplifier_describe(link->amplifier, out);
        break;
    case ESTIMATOR_LINE:
        put(out, "\nestimator %s", link->estimator ? "" : "none");
        if (link->estimator)
            estimator_describe(link->estimator, out);
        break;
    case DETECTOR_LINE:
        put(out, "\ndetector %s", detector_words(link, out->exact));
        break;
    case FRAME_LINES:
        put(out, "\nframe_length %u", link->frame_length);
        if (begin_line(out, "peak_reducer", link->peak_reducer))
            peak_reducer_describe(link->peak_reducer, out);
        if (out->exact && link->peak_reducer && link->meets_echoes)
            put(out, " meets=echoes");
        if (begin_line(out, "load_modulator", link->load_modulator))
            load_modulator_describe(link->load_modulator, out);
        if (begin_line(out, "supply", link->supply && out->exact)) /* it changes no count */
            supply_describe(link->supply, out);
        if (begin_line(out, "code", link->code))
            code_describe(link->code, out);
        break;
    case DEMAPPING_LINES:
        if (begin_line(out, "words", link->words > 1 && (link->code || out->exact)))
            put(out, "%u", link->words);
        if (begin_line(out, "interleaver", link->code || out->exact))
            put(out, "%s\ndemap_iterations %u%s", interleaver_name(link->interleaver), link->demap_iterations,
                link->max_log ? "\nmax_log 1" : "");
        break;
    case SYNCHRONIZER_LINE:
        if (begin_line(out, "synchronizer", link->synchronizes))
            sync_describe(&link->sync, out);
    }
}

void link_write(const link_settings *link, text_writer *out)
{
    const size_t start = put_section(out, LINK_SECTION);
    for (link_lines lines = WAVEFORM_LINES; lines <= SYNCHRONIZER_LINE; lines++)
        link_describe(link, lines, out);
    put_section_end(out, start);
}

/* The readers fill in settings that own their handles. Each checks what its stage's constructor would. */
static pskh_status read_modulator(link_settings *link, scanner *in)
{
    pskh_modulator **made = (void *)PART(link, modulator);
    double rolloff = 0, *taps = NULL;
    uint32_t interpolation = 0, count = 0, rate = 0, span = 0;
    uint64_t fingerprint = 0;
#define SAMPLING " samples_per_symbol=%u span=%u"
    if (scan(in, "\nmodulator rrc rolloff=%lf" SAMPLING, &rolloff, &rate, &span)) {
        TRY(pskh_modulator_create_rrc(made, link->constellation, rolloff, rate));
    } else if (scan(in, "\nmodulator sinc2" SAMPLING, &rate, &span)) {
        TRY(pskh_modulator_create_sinc2(made, link->constellation, rate));
    } else if (scan(in, "\nmodulator t2 rolloff=%lf" SAMPLING, &rolloff, &rate, &span)) {
        TRY(pskh_modulator_create_t2(made, link->constellation, rolloff, rate));
    } else if (scan(in, "\nmodulator si rolloff=%lf interpolation=%u" SAMPLING, &rolloff, &interpolation,
                    &rate, &span)) {
        TRY(pskh_modulator_create_si(made, link->constellation, rolloff, interpolation, rate));
    } else {
        EXPECT(in, "\nmodulator pulse taps=%u fingerprint=%lx" SAMPLING, &count, &fingerprint, &rate, &span);
        TRY(scan_reals(in, "\ntaps", count, &taps));
        TRY(pskh_modulator_create_from_pulse(made, link->constellation, taps, count, rate));
        if (pulse_fingerprint(&modulator_scheme(*made)->pulse) != fingerprint)
            return REFUSE(PSKH_ERROR_FORMAT, "the taps have another fingerprint, so the text is damaged");
    }
    return pskh_modulator_set_span(*made, span);
}

static pskh_status read_amplifier(link_settings *link, scanner *in)
{
    if (scan(in, "\namplifier none"))
        return PSKH_OK;
    EXPECT(in, "\namplifier ");
    return amplifier_read((void *)PART(link, amplifier), in, link->modulator);
}

static pskh_status read_estimator(link_settings *link, scanner *in)
{
    pskh_estimator **made = (void *)PART(link, estimator);
    uint32_t pilots = 0;
    double value = 0;
    if (scan(in, "\nestimator none"))
        return PSKH_OK;
    if (scan(in, "\nestimator ls pilots=%u", &pilots))
        return pskh_estimator_create_ls(made, link->modulator, pilots);
    if (scan(in, "\nestimator multipath pilots=%u max_delay=%lf", &pilots, &value))
        return pskh_estimator_create_multipath(made, link->modulator, pilots, value);
    EXPECT(in, "\nestimator mmse pilots=%u variance=%lf", &pilots, &value);
    if (!scan(in, " follows=channel"))
        return pskh_estimator_create_mmse(made, link->modulator, pilots, value);
    TRY(check_real("variance", value, 0, 1e30));
    TRY(pskh_estimator_create_mmse(made, link->modulator, pilots, 0));
    estimator_expect_power(*made, value);
    return PSKH_OK;
}

static pskh_status read_detector(link_settings *link, scanner *in)
{
    pskh_detector **made = (void *)PART(link, detector);
    const pskh_modulator *modulator = link->modulator;
    uint32_t memory = 0, count = 0, passes = 0, subsets[MAX_MEMORY] = {0};
    if (scan(in, "\ndetector default"))
        return PSKH_OK;
    if (scan(in, "\ndetector ep rounds=%u", &count))
        return pskh_detector_create_ep(made, modulator, count);
    if (scan(in, "\ndetector ml llrs=ep"))
        return pskh_detector_create_default(made, modulator);
    if (scan(in, "\ndetector ml"))
        return pskh_detector_create_ml(made, modulator);
    if (scan(in, "\ndetector dfe"))
        return pskh_detector_create_dfe(made, modulator);
    if (scan(in, "\ndetector va memory=%u", &memory))
        return pskh_detector_create_va(made, modulator, memory);
    if (scan(in, "\ndetector ddfse memory=%u", &memory))
        return pskh_detector_create_ddfse(made, modulator, memory);
    if (scan(in, "\ndetector iterative memory=%u neighbors=%u", &memory, &count)) {
        TRY(pskh_detector_create_iterative(made, modulator, memory, count));
        return pskh_detector_set_fixed_neighbors(*made, scan(in, " fixed_neighbors=1"));
    }
    if (scan(in, "\ndetector rsse subsets=%u", subsets)) {
        for (memory = 1; memory < MAX_MEMORY && scan(in, ",%u", subsets + memory);)
            memory++;
        return pskh_detector_create_rsse(made, modulator, subsets, memory);
    }
    EXPECT(in, "\ndetector list");
    scan(in, " memory=%u", &memory);
    EXPECT(in, " candidates=%u passes=%u", &count, &passes);
    return pskh_detector_create_list(made, modulator, memory, count, passes);
}

static pskh_status read_frame_length(link_settings *link, scanner *in)
{
    uint32_t symbols = 0;
    EXPECT(in, "\nframe_length %u", &symbols);
    return symbols ? link_want_frame_length(link, symbols) : PSKH_OK;
}

static pskh_status read_reducer(link_settings *link, scanner *in, bool *follows_code)
{
    if (!scan(in, "\npeak_reducer"))
        return PSKH_OK;
    pskh_arrangement arrangement = 0;
    double evm_db = 0;
    TRY(read_arrangement(&arrangement, in));
    EXPECT(in, " evm_db=%lf", &evm_db);
    *follows_code = scan(in, " follows=code");
    link->meets_echoes = scan(in, " meets=echoes");
    return pskh_peak_reducer_create((void *)PART(link, peak_reducer), link->modulator, arrangement, evm_db);
}

static pskh_status read_code(link_settings *link, scanner *in, const pskh_code *callers)
{
    pskh_code **made = (void *)PART(link, code);
    if (callers) {
        char words[128];
        code_describe(callers, &(text_writer){.out = words, .capacity = sizeof words, .exact = true});
        if (!scan(in, "\ncode ") || !scan_words(in, words))
            return scan_mismatch(in, "code", words);
        return pskh_code_clone(made, callers);
    }
    uint32_t k = 0, n = 0, iterations = 0, graph = 0;
    if (scan(in, "\ncode custom"))
        return scan_mismatch(in, "code", NULL);
    if (!scan(in, "\ncode nr_ldpc k=%u n=%u iterations=%u base_graph=%u", &k, &n, &iterations, &graph))
        return PSKH_OK;
    TRY(pskh_code_create_nr_ldpc_on_graph(made, k, n, graph));
    return pskh_code_set_iterations(*made, iterations);
}

static pskh_status read_demapping(link_settings *link, scanner *in)
{
    scan(in, "\nwords %u", &link->words);
    EXPECT(in, "\ninterleaver ");
    while (!scan_words(in, interleaver_name(link->interleaver)))
        if (!interleaver_name(++link->interleaver))
            return scan_failure(in);
    EXPECT(in, "\ndemap_iterations %u", &link->demap_iterations);
    TRY(check_integer("demap_iterations", link->demap_iterations, 0, MAX_DEMAP_ITERATIONS));
    link->max_log = scan(in, "\nmax_log 1");
    return PSKH_OK;
}

static pskh_status read_synchronizer(link_settings *link, scanner *in)
{
    sync_settings read = {0};
    if (!scan(in,
              "\nsynchronizer preamble=%u pilot_spacing=%u max_delay=%lf max_carrier=%lf max_clock_ppm=%lf "
              "false_alarm_rate=%lf",
              &read.preamble, &read.pilot_spacing, &read.max_delay, &read.max_carrier, &read.max_clock_ppm,
              &read.false_alarm_rate))
        return PSKH_OK;
    SCOPED pskh_synchronizer *made = NULL;
    TRY(pskh_synchronizer_create(&made, link->modulator, 1, 1, read.preamble, read.pilot_spacing,
                                 read.max_delay));
    TRY(pskh_synchronizer_set_range(made, read.max_carrier, read.max_clock_ppm));
    TRY(pskh_synchronizer_set_false_alarm_rate(made, read.false_alarm_rate));
    return link_want_synchronizer(link, made);
}

pskh_status link_read(pskh_link **link, scanner *in, const pskh_code *code)
{
    SCOPED link_settings *read = NULL;
    bool reducer_follows_code = false;
    TRY(ALLOCATE(read, 1));
    TRY(scan_section(in, LINK_SECTION));
    TRY(constellation_read((void *)PART(read, constellation), in));
    TRY(read_modulator(read, in));
    TRY(read_amplifier(read, in));
    TRY(read_estimator(read, in));
    TRY(read_detector(read, in));
    TRY(read_frame_length(read, in));
    TRY(read_reducer(read, in, &reducer_follows_code));
    if (scan(in, "\nload_modulator"))
        TRY(load_modulator_read((void *)PART(read, load_modulator), in, read->modulator));
    if (scan(in, "\nsupply "))
        TRY(supply_read((void *)PART(read, supply), in));
    TRY(read_code(read, in, code));
    TRY(read_demapping(read, in));
    TRY(read_synchronizer(read, in));
    TRY(scan_section_end(in));
    if (read->code)
        read->uncoded_length = 0;
    if (reducer_follows_code)
        peak_reducer_follow_code((pskh_peak_reducer *)read->peak_reducer, code_rate_of(read->code));
    return link_handle_create(link, read);
}
