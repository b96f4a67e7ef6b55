#include "packet/tally.h"

#include "core/text.h"
#include "modulator/modulator.h"

#include <math.h>

void tally_reset(burst_tally *self)
{
    *self = (burst_tally){.best_snr_db = -INFINITY};
    text_format(self->hint, sizeof self->hint,
                "no burst was found; check that both ends have the same constellation, modulator and symbol "
                "rate, and check the number of channels, the sample rate and the carrier offset");
}

static void explain_mismatch(burst_tally *self, header_verdict verdict, const pskh_modulator *modulator)
{
    if (verdict == HEADER_OTHER_MODULATOR)
        text_format(self->hint, sizeof self->hint, "the sender has another modulator than \"%.*s\"",
                    (int)modulator_name_length(modulator), pskh_modulator_description(modulator));
    else
        text_format(self->hint, sizeof self->hint, "%s",
                    verdict == HEADER_OTHER_FORMAT
                        ? "the bursts have a later format than this release knows; upgrade the library"
                        : "the sender has another constellation, or other labels for its points");
}

/* A header that was read says more than any number of those that were not. */
void tally_add(burst_tally *self, const pskh_packet *packet, header_verdict verdict,
               const pskh_modulator *modulator)
{
    const uint64_t *counts = self->counts;
    self->counts[packet->outcome]++;
    self->best_snr_db = fmax(self->best_snr_db, packet->snr_db);
    if (counts[PSKH_OUTCOME_GOOD] > 0)
        self->hint[0] = '\0';
    else if (counts[PSKH_OUTCOME_DAMAGED] > 0)
        text_format(
            self->hint, sizeof self->hint,
            "the headers fit, but every payload was damaged, at an SNR of up to %.1f dB; try a lower code "
            "rate, shorter packets, more receive antennas, or a wider range of delays and clock errors",
            self->best_snr_db);
    else if (packet->outcome == PSKH_OUTCOME_FOREIGN)
        explain_mismatch(self, verdict, modulator);
    else if (counts[PSKH_OUTCOME_FOREIGN] == 0)
        text_format(
            self->hint, sizeof self->hint,
            "there are preambles, at an SNR of up to %.1f dB, but no header can be read; the sender has "
            "another constellation or modulator, or the signal is too weak",
            self->best_snr_db);
}
