#include "constellation/design_run.h"

#include "core/memory.h"
#include "kernels/kernels.h"

#include <math.h>

static const pskh_designer DEFAULTS = {.seed = PSKH_DEFAULT_SEED, .effort = PSKH_DEFAULT_EFFORT};
static const double REPORT_SECONDS = 0.01;

pskh_status pskh_designer_create(pskh_designer **designer)
{
    REQUIRE_POINTER(designer);
    return pskh_designer_clone(designer, &DEFAULTS);
}

pskh_status pskh_designer_clone(pskh_designer **copy, const pskh_designer *original)
{
    REQUIRE_POINTER(copy);
    *copy = NULL;
    REQUIRE_POINTER(original);
    *copy = duplicate(original, 1, sizeof *original);
    return *copy ? PSKH_OK : PSKH_ERROR_MEMORY;
}

void pskh_designer_destroy(pskh_designer *designer)
{
    deallocate(designer);
}

pskh_status pskh_designer_set_seed(pskh_designer *designer, uint64_t seed)
{
    REQUIRE_POINTER(designer);
    designer->seed = seed;
    return PSKH_OK;
}

pskh_status pskh_designer_set_effort(pskh_designer *designer, double effort)
{
    REQUIRE_POINTER(designer);
    TRY(check_real("effort", effort, 0.001, 10000));
    designer->effort = effort;
    return PSKH_OK;
}

pskh_status pskh_designer_set_progress(pskh_designer *designer, pskh_progress progress, void *context)
{
    REQUIRE_POINTER(designer);
    designer->progress = progress;
    designer->context = context;
    return PSKH_OK;
}

pskh_status run_start(design_run *run, const pskh_designer *designer)
{
    *run = (design_run){.settings = designer ? *designer : DEFAULTS};
    run->random = random_open(run->settings.seed, RANDOM_DESIGN, 0);
    TRY(kernels_check());
    return report_progress(run->settings.progress, run->settings.context, 0);
}

void run_fixed_stage(design_run *run, double seconds, double end)
{
    run->allowed = seconds;
    run->spent = 0;
    run->stage_start = run->stage_end;
    run->stage_end = end;
}

void run_stage(design_run *run, double seconds, double end)
{
    run_fixed_stage(run, seconds * run->settings.effort, end);
}

pskh_status run_spend(design_run *run, double seconds)
{
    if (!run)
        return PSKH_OK;
    run->spent += seconds;
    run->unreported += seconds;
    if (run->unreported < REPORT_SECONDS)
        return PSKH_OK;
    run->unreported = 0;
    const double done = run->stage_start + (run->stage_end - run->stage_start) * run->spent / run->allowed;
    return report_progress(run->settings.progress, run->settings.context, fmin(done, run->stage_end));
}

pskh_status run_finish(const design_run *run)
{
    return report_progress(run->settings.progress, run->settings.context, 1);
}
