/* Whole texts: a link's section, and for a simulation a second one for the channel and the runs. That has the
 * settings as they were asked for, where the description has what follows from them. */
#include <pskh/text.h>

#include "channel/text.h"
#include "link/handle.h"
#include "link/text.h"
#include "simulation/simulation.h"

#include <inttypes.h>

#define RUN_SECTION "pskh-run"

pskh_status pskh_link_text(const pskh_link *link, char *text, size_t capacity, size_t *length)
{
    REQUIRE_POINTER(link);
    REQUIRE_POINTER(length);
    text_writer out = exact_writer(text, capacity);
    link_write(link->settings, &out);
    return put_finish(&out, length);
}

static pskh_status read_link_alone(pskh_link **link, scanner *in, const pskh_code *code)
{
    SCOPED pskh_link *read = NULL;
    TRY(link_read(&read, in, code));
    if (!scan_end(in))
        TRY(skip_section(in, RUN_SECTION));
    TRY(scan_end(in) ? PSKH_OK : scan_failure(in));
    HAND_OVER(*link, read);
    return PSKH_OK;
}

pskh_status pskh_link_parse(pskh_link **link, const char *text, size_t size, const pskh_code *code)
{
    REQUIRE_POINTER(link);
    *link = NULL;
    SCOPED scanner *in = NULL;
    TRY(scanner_create(&in, text, size));
    return scanner_blame(in, read_link_alone(link, in, code));
}

pskh_status pskh_simulation_text(const pskh_simulation *simulation, char *text, size_t capacity,
                                 size_t *length)
{
    REQUIRE_POINTER(simulation);
    REQUIRE_POINTER(length);
    const trial_setup *setup = &simulation->setup;
    text_writer out = exact_writer(text, capacity);
    link_write(setup->link, &out);
    const size_t start = put_section(&out, RUN_SECTION);
    put(&out, "\nseed %" PRIu64, channel_seed(setup->channel));
    channel_describe(setup->channel, &out);
    channel_describe_offsets(setup->channel, &out);
    put(&out, "\nsignal %s\nsampling %s", setup->waveform ? "waveform" : "default",
        simulation->importance_sampling ? "importance" : "plain");
    put_real(&out, "\nprecision ", simulation->precision);
    put(&out, "\nmax_frames %" PRIu64, simulation->max_frames);
    put_section_end(&out, start);
    return put_finish(&out, length);
}

static pskh_status read_runs(pskh_simulation *simulation, scanner *in)
{
    double precision = 0;
    uint64_t frames = 0;
    if (scan(in, "\nsignal waveform"))
        TRY(pskh_simulation_set_waveform(simulation, 1));
    else
        EXPECT(in, "\nsignal default");
    if (scan(in, "\nsampling importance"))
        TRY(pskh_simulation_set_importance_sampling(simulation, 1));
    else
        EXPECT(in, "\nsampling plain");
    EXPECT(in, "\nprecision %lf", &precision);
    TRY(pskh_simulation_set_precision(simulation, precision));
    EXPECT(in, "\nmax_frames %lu", &frames);
    return pskh_simulation_set_max_frames(simulation, frames);
}

static pskh_status read_simulation(pskh_simulation **simulation, scanner *in, const pskh_channel *own,
                                   const pskh_code *code)
{
    SCOPED pskh_link *link = NULL;
    SCOPED pskh_channel *channel = NULL;
    SCOPED pskh_simulation *read = NULL;
    uint64_t seed = 0;
    TRY(link_read(&link, in, code));
    TRY(scan_section(in, RUN_SECTION));
    EXPECT(in, "\nseed %lu", &seed);
    TRY(channel_read(&channel, in, own));
    channel_set_seed(channel, seed);
    TRY(pskh_simulation_create_from_link(&read, link, channel));
    TRY(read_runs(read, in));
    TRY(scan_section_end(in));
    TRY(scan_end(in) ? PSKH_OK : scan_failure(in));
    HAND_OVER(*simulation, read);
    return PSKH_OK;
}

pskh_status pskh_simulation_parse(pskh_simulation **simulation, const char *text, size_t size,
                                  const pskh_channel *channel, const pskh_code *code)
{
    REQUIRE_POINTER(simulation);
    *simulation = NULL;
    SCOPED scanner *in = NULL;
    TRY(scanner_create(&in, text, size));
    return scanner_blame(in, read_simulation(simulation, in, channel, code));
}
