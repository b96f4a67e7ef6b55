/* What a description tells of the counts that it belongs to. */
#include "simulation/description.h"

#include "amplifier/peaks/reducer.h"
#include "coding/code.h"
#include "core/hash.h"
#include "core/text.h"
#include "receiver/estimator.h"

#include <math.h>
#include <string.h>

static size_t line_length(const char *text)
{
    return strcspn(text, "\n");
}

static const char *next_line(const char *text)
{
    text += line_length(text);
    return text + (*text == '\n');
}

/* All but the version and the kernel set. */
static const char *settings_lines(const char *description)
{
    return next_line(next_line(description));
}

/* Removes each word that begins with `start`, or with a start behind a line's end each such line. */
static void strike_out(char *text, const char *start)
{
    for (char *found = strstr(text, start); found; found = strstr(found, start)) {
        const char *end = found + 1 + strcspn(found + 1, *start == '\n' ? "\n" : " \n");
        memmove(found, end, strlen(end) + 1);
    }
}

/* Within one version a default does not move, so there a difference is the caller's doing. */
static void keep_what_was_asked(char *text, const pskh_simulation *simulation, bool defaults_may_differ)
{
    const link_settings *link = simulation->setup.link;
    const struct {
        const char *start;
        bool is_left_open;
    } defaults[] = {
        {"\nsignal ", !simulation->setup.waveform},
        {"\nchannel_acts_on ", true},
        {"\nmax_frames ", simulation->max_frames == 0},
        {" evm_db=", link->peak_reducer && !peak_reducer_evm_is_given(link->peak_reducer)},
        {" exposed=", true},
        {" llrs=", true},
        {" variance=", link->estimator && !estimator_variance_is_given(link->estimator)},
        {" base_graph=", link->code && !code_graph_is_given(link->code)},
    };
    strike_out(text, " revision=");
    strike_out(text, "\nwaveform_above_db ");
    for (size_t i = 0; defaults_may_differ && i < sizeof defaults / sizeof *defaults; i++)
        if (defaults[i].is_left_open)
            strike_out(text, defaults[i].start);
}

static bool begin_alike(const char *text, const char *other)
{
    return line_length(text) == line_length(other) && memcmp(text, other, line_length(text)) == 0;
}

pskh_status check_same_link(const pskh_simulation *simulation, const char *description)
{
    char texts[2][SIMULATION_TEXT_CAPACITY];
    for (size_t i = 0; i < 2; i++) {
        text_format(texts[i], sizeof texts[i], "%s",
                    settings_lines(i == 0 ? description : simulation->description));
        keep_what_was_asked(texts[i], simulation, !begin_alike(description, simulation->description));
    }
    for (const char *saved = texts[0], *ours = texts[1]; *saved || *ours;
         saved = next_line(saved), ours = next_line(ours))
        if (!begin_alike(saved, ours))
            return REFUSE(
                PSKH_ERROR_FORMAT,
                "the checkpoint is from different settings: it has \"%s\" where this run has \"%s\"",
                text_excerpt(saved, line_length(saved)).text, text_excerpt(ours, line_length(ours)).text);
    return PSKH_OK;
}

count_basis basis_of(const char *description)
{
    static const char limit_key[] = "\nwaveform_above_db ";
    const char *lines = settings_lines(description);
    const char *end = strstr(lines, "\nprecision "), *limit = strstr(lines, limit_key);
    count_basis basis = {hash_bytes(HASH_START, lines, end ? (size_t)(end + 1 - lines) : strlen(lines)),
                         INFINITY};
    if (limit) {
        limit += strlen(limit_key);
        if (!text_to_real(limit, line_length(limit), &basis.waveform_above_db))
            basis.waveform_above_db = INFINITY;
    }
    return basis;
}

uint64_t basis_at(count_basis basis, double ebn0_db)
{
    static const char waveform[] = "waveform";
    return ebn0_db > basis.waveform_above_db ? hash_bytes(basis.hash, waveform, sizeof waveform) : basis.hash;
}
