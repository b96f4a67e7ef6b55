#include "link/handle.h"

#include "coding/code.h"
#include "receiver/estimator.h"

#include <math.h>

/* The ends that were made for the earlier settings go. */
static pskh_status change(pskh_link *link, const link_settings *wanted)
{
    SCOPED const link_settings *settings = NULL;
    SCOPED link_codec *codec = NULL;
    TRY(link_make(&settings, wanted));
    if (settings->code)
        TRY(codec_create(&codec, settings, settings->code));
    release_parts(link);
    *link = (pskh_link){0};
    HAND_OVER(*PART(link, settings), settings);
    HAND_OVER(*PART(link, codec), codec);
    return PSKH_OK;
}

pskh_status link_handle_create(pskh_link **link, const link_settings *wanted)
{
    SCOPED pskh_link *self = NULL;
    TRY(ALLOCATE(self, 1));
    TRY(change(self, wanted));
    HAND_OVER(*link, self);
    return PSKH_OK;
}

pskh_status pskh_link_create(pskh_link **link, const pskh_modulator *modulator)
{
    REQUIRE_POINTER(link);
    *link = NULL;
    REQUIRE_POINTER(modulator);
    return link_handle_create(link, &(link_settings){.modulator = modulator});
}

pskh_status pskh_link_clone(pskh_link **copy, const pskh_link *original)
{
    return clone_handle(copy, original);
}

void pskh_link_destroy(pskh_link *link)
{
    deallocate(link);
}

pskh_status pskh_link_set_code(pskh_link *link, const pskh_code *code)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.code = code;
    return change(link, &wanted);
}

pskh_status pskh_link_set_words(pskh_link *link, uint32_t words)
{
    REQUIRE_POINTER(link);
    TRY(check_integer("words", words, 1, MAX_WORDS));
    link_settings wanted = *link->settings;
    wanted.words = words;
    return change(link, &wanted);
}

pskh_status pskh_link_set_interleaver(pskh_link *link, pskh_interleaver interleaver)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.interleaver = interleaver;
    return change(link, &wanted);
}

pskh_status pskh_link_set_demap_iterations(pskh_link *link, uint32_t demap_iterations)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.demap_iterations = demap_iterations;
    return change(link, &wanted);
}

pskh_status pskh_link_set_max_log(pskh_link *link, int max_log)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.max_log = max_log != 0;
    return change(link, &wanted);
}

pskh_status pskh_link_set_detector(pskh_link *link, const pskh_detector *detector)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.detector = detector;
    return change(link, &wanted);
}

pskh_status pskh_link_set_peak_reducer(pskh_link *link, const pskh_peak_reducer *reducer)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.peak_reducer = reducer;
    return change(link, &wanted);
}

pskh_status pskh_link_set_load_modulator(pskh_link *link, const pskh_load_modulator *stage)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.load_modulator = stage;
    return change(link, &wanted);
}

pskh_status pskh_link_set_supply(pskh_link *link, const pskh_supply *supply)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.supply = supply;
    return change(link, &wanted);
}

pskh_status pskh_link_set_amplifier(pskh_link *link, const pskh_amplifier *amplifier)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.amplifier = amplifier;
    return change(link, &wanted);
}

pskh_status pskh_link_set_estimator(pskh_link *link, const pskh_estimator *estimator)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    wanted.estimator = estimator;
    return change(link, &wanted);
}

pskh_status pskh_link_set_synchronizer(pskh_link *link, const pskh_synchronizer *synchronizer)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    TRY(link_want_synchronizer(&wanted, synchronizer));
    return change(link, &wanted);
}

pskh_status pskh_link_set_frame_length(pskh_link *link, uint32_t symbols)
{
    REQUIRE_POINTER(link);
    link_settings wanted = *link->settings;
    TRY(link_want_frame_length(&wanted, symbols));
    return change(link, &wanted);
}

uint32_t pskh_link_frame_length(const pskh_link *link)
{
    return link ? link->settings->frame_length : 0;
}

uint64_t pskh_link_bits(const pskh_link *link)
{
    return link ? link_frame_bits(link->settings) : 0;
}

uint32_t pskh_link_code_bits(const pskh_link *link)
{
    return link ? pskh_code_n(link->settings->code) : 0;
}

uint32_t pskh_link_antennas(const pskh_link *link)
{
    return link ? link->settings->constellation->antennas : 0;
}

uint32_t pskh_link_samples_per_symbol(const pskh_link *link)
{
    return link ? pskh_modulator_samples_per_symbol(link->settings->modulator) : 0;
}

uint32_t pskh_link_bits_per_symbol(const pskh_link *link)
{
    return link ? link->settings->constellation->bits : 0;
}

double pskh_link_bit_energy(const pskh_link *link)
{
    return link ? link->settings->effect.power_gain / link_symbol_bits(link->settings) : 0;
}

size_t link_pilot_samples(const link_settings *settings)
{
    if (!settings->estimator)
        return 0;
    const size_t silence = (size_t)ceil(estimator_max_delay(settings->estimator));
    return waveform_format(settings->modulator, pskh_estimator_pilots(settings->estimator) + silence)
        .capacity;
}
