/* An amplifier as words of a link's text. */
#include "amplifier/amplifier.h"
#include "amplifier/arrangement.h"
#include "core/memory.h"

static const char *const curves[] = {"limiter", "rapp", "saleh"};

void amplifier_describe(const pskh_amplifier *amplifier, text_writer *out)
{
    const amplifier_settings *settings = &amplifier->settings;
    put(out, "%s arrangement=%s", settings->measured ? "measured" : curves[settings->curve],
        arrangement_name(settings->arrangement));
    put_real(out, " input_backoff_db=", settings->input_backoff_db);
    if (settings->curve == PSKH_CURVE_RAPP)
        put_real(out, " smoothness=", settings->smoothness);
    if (settings->curve == PSKH_CURVE_SALEH) {
        put_real(out, " phase_alpha=", settings->phase_alpha);
        put_real(out, " phase_beta=", settings->phase_beta);
    }
    if (settings->measured)
        curve_describe(settings->measured, out);
}

pskh_status amplifier_read(pskh_amplifier **amplifier, scanner *in, const pskh_modulator *modulator)
{
    SCOPED const measured_curve *measured = NULL;
    amplifier_settings settings = {0};
    const bool is_measured = scan(in, "measured");
    while (!is_measured && !scan_words(in, curves[settings.curve]))
        if (settings.curve++ == PSKH_CURVE_SALEH)
            return scan_failure(in);
    TRY(read_arrangement(&settings.arrangement, in));
    EXPECT(in, " input_backoff_db=%lf", &settings.input_backoff_db);
    if (settings.curve == PSKH_CURVE_RAPP)
        EXPECT(in, " smoothness=%lf", &settings.smoothness);
    if (settings.curve == PSKH_CURVE_SALEH)
        EXPECT(in, " phase_alpha=%lf phase_beta=%lf", &settings.phase_alpha, &settings.phase_beta);
    if (is_measured)
        TRY(curve_read(&measured, in));
    settings.measured = measured;
    return amplifier_plan(amplifier, &settings, modulator);
}
