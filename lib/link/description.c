#include "link/description.h"

#include "amplifier/amplifier.h"
#include "amplifier/peaks/reducer.h"
#include "coding/code.h"
#include "coding/interleaver.h"
#include "constellation/io/text.h"
#include "modulator/modulator.h"
#include "receiver/estimator.h"

void link_describe_points(const link_settings *link, text_writer *out)
{
    constellation_describe(link->constellation, out);
}

void link_describe_modulator(const link_settings *link, text_writer *out)
{
    put(out, "\nmodulator ");
    modulator_describe(link->modulator, out);
}

void link_describe_amplifier(const link_settings *link, text_writer *out)
{
    put(out, "\namplifier %s", link->amplifier ? "" : "none");
    if (link->amplifier)
        amplifier_describe(link->amplifier, out);
}

void link_describe_estimator(const link_settings *link, text_writer *out)
{
    put(out, "\nestimator %s", link->estimator ? "" : "none");
    if (link->estimator)
        estimator_describe(link->estimator, out);
}

void link_describe_detector(const link_settings *link, text_writer *out)
{
    put(out, "\ndetector %s", link->detector ? pskh_detector_description(link->detector) : "default");
}

void link_describe_frame_length(const link_settings *link, text_writer *out)
{
    put(out, "\nframe_length %u", link->frame_length);
}

void link_describe_reducer(const link_settings *link, text_writer *out)
{
    if (link->peak_reducer) {
        put(out, "\npeak_reducer ");
        peak_reducer_describe(link->peak_reducer, out);
    }
}

void link_describe_code(const link_settings *link, text_writer *out)
{
    if (link->code) {
        put(out, "\ncode ");
        code_describe(link->code, out);
    }
}

void link_describe_demapping(const link_settings *link, text_writer *out)
{
    if (!link->code && !out->exact)
        return;
    put(out, "\ninterleaver %s\ndemap_iterations %u", interleaver_name(link->interleaver),
        link->demap_iterations);
    if (link->max_log)
        put(out, "\nmax_log 1");
}

void link_describe_synchronizer(const link_settings *link, text_writer *out)
{
    if (!link->synchronizes)
        return;
    put(out, "\nsynchronizer ");
    sync_describe(&link->sync, out);
}
