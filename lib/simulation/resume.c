/* A simulation's way into and out of its checkpoint file.
 *
 * Counts that release 1.0 made under a fault must not mix with right ones, and must not be lost. Their file
 * is only read, and the runs go on in a second one beside it. */
#include "core/file.h"
#include "core/memory.h"
#include "core/text.h"
#include "simulation/checkpoint.h"
#include "simulation/description.h"
#include "simulation/frame_limit.h"
#include "simulation/rates.h"
#include "simulation/results.h"

#include <string.h>

static const char corrected_suffix[] = ".corrected";

typedef struct saved_runs {
    checkpoint current;
    checkpoint outdated;  /* without points, unless the simulation's file is outdated */
    char *corrected_path; /* where `current` is kept in that case, or NULL */
} saved_runs;

static pskh_status compare_settings(const char *saved, const char *current)
{
    while (*saved || *current) {
        const size_t saved_length = strcspn(saved, "\n");
        const size_t current_length = strcspn(current, "\n");
        if (saved_length != current_length || memcmp(saved, current, saved_length) != 0 || saved_length == 0)
            return REFUSE(
                PSKH_ERROR_FORMAT,
                "the checkpoint is from different settings: it has \"%s\" where this run has \"%s\"",
                text_excerpt(saved, saved_length).text, text_excerpt(current, current_length).text);
        saved += saved_length + 1;
        current += current_length + 1;
    }
    return PSKH_OK;
}

/* Refuses a checkpoint of other settings. `*outdated` tells that release 1.0 counted these ones wrongly. */
static pskh_status check_contents(const pskh_simulation *simulation, const checkpoint *contents,
                                  bool *outdated)
{
    static const char version_1_0[] = "version 1.0.";
    char release_1_0_text[SIMULATION_TEXT_CAPACITY];
    const uint64_t release_1_0_settings = describe_as_release_1_0(simulation, release_1_0_text);
    const char *saved = settings_lines(contents->description);
    if (strncmp(contents->description, version_1_0, strlen(version_1_0)) == 0 &&
        strcmp(saved, settings_lines(release_1_0_text)) == 0)
        *outdated = release_1_0_settings != simulation->settings;
    else
        TRY(compare_settings(saved, settings_lines(simulation->description)));
    for (size_t p = 0; p < contents->count; p++)
        if (contents->points[p].frames > simulation_frame_limit(simulation))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "the checkpoint is damaged: it has more frames than its settings allow");
    return PSKH_OK;
}

/* Without a file there are no points yet. Whatever the status, the caller frees `points`. */
static pskh_status load_file(const pskh_simulation *simulation, const char *path, checkpoint *contents,
                             bool *outdated)
{
    *contents = (checkpoint){0};
    *outdated = false;
    if (path && file_is_descriptor(path))
        return REFUSE(PSKH_ERROR_IO,
                      "the checkpoint \"%s\" is an open descriptor; it must be a file that can be replaced",
                      text_excerpt(path, strlen(path)).text);
    if (!path || !file_exists(path))
        return ALLOCATE(contents->points, 1);

    char *text = NULL;
    size_t size = 0;
    pskh_status status = file_read(path, MAX_CHECKPOINT_BYTES, &text, &size);
    if (status != PSKH_OK && status != PSKH_ERROR_LIMIT)
        return status;
    status = status == PSKH_OK ? checkpoint_parse(contents, text, size)
                               : REFUSE(PSKH_ERROR_FORMAT, "this is too large to be a checkpoint");
    deallocate(text);
    if (status == PSKH_OK)
        status = check_contents(simulation, contents, outdated);
    if (status != PSKH_OK)
        (void)file_blame(path, status);
    return status;
}

/* Whatever the status, the caller releases the runs. */
static pskh_status load(const pskh_simulation *simulation, saved_runs *runs)
{
    *runs = (saved_runs){0};
    bool outdated = false;
    TRY(load_file(simulation, simulation->checkpoint, &runs->current, &outdated));
    if (!outdated)
        return PSKH_OK;

    const size_t capacity = strlen(simulation->checkpoint) + sizeof corrected_suffix;
    TRY(ALLOCATE(runs->corrected_path, capacity));
    text_format(runs->corrected_path, capacity, "%s%s", simulation->checkpoint, corrected_suffix);
    runs->outdated = runs->current;
    TRY(load_file(simulation, runs->corrected_path, &runs->current, &outdated));
    if (outdated)
        return file_blame(runs->corrected_path,
                          REFUSE(PSKH_ERROR_FORMAT, "this checkpoint is from release 1.0 too; rename it"));
    return PSKH_OK;
}

static void release(saved_runs *runs)
{
    deallocate(runs->current.points);
    deallocate(runs->outdated.points);
    deallocate(runs->corrected_path);
}

/* Gives the free place behind the points if there is none at this Eb/N0. */
static size_t index_of(const checkpoint *contents, double ebn0_db)
{
    size_t index = 0;
    while (index < contents->count && contents->points[index].ebn0_db != ebn0_db)
        index++;
    return index;
}

static pskh_status find_point(const checkpoint *contents, double ebn0_db, size_t *index)
{
    *index = index_of(contents, ebn0_db);
    if (*index == MAX_CHECKPOINT_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "the checkpoint is full with %d values of Eb/N0; use another file",
                      MAX_CHECKPOINT_POINTS);
    return PSKH_OK;
}

static pskh_status recall(const pskh_simulation *simulation, saved_runs *runs, double ebn0_db,
                          pskh_error_rates *rates)
{
    size_t index = 0;
    TRY(load(simulation, runs));
    TRY(find_point(&runs->current, ebn0_db, &index));
    const pskh_error_rates *saved = runs->current.points + index;
    pskh_error_rates ours = simulation_blank_rates(simulation, ebn0_db);

    const size_t outdated_index = index_of(&runs->outdated, ebn0_db);
    ours.outdated = runs->corrected_path && saved->frames == 0;
    if (ours.outdated && outdated_index < runs->outdated.count) {
        char release_1_0_text[SIMULATION_TEXT_CAPACITY];
        saved = runs->outdated.points + outdated_index;
        ours.settings = describe_as_release_1_0(simulation, release_1_0_text);
    }
    ours.seconds = saved->seconds;
    rates_add_errors(&ours, saved);
    simulation_count_frames(simulation, &ours, saved->frames);
    rates_write(rates, &ours);
    return PSKH_OK;
}

pskh_status pskh_simulation_resume(const pskh_simulation *simulation, double ebn0_db, pskh_error_rates *rates)
{
    TRY(check_run(simulation, ebn0_db, rates));
    saved_runs runs;
    const pskh_status status = recall(simulation, &runs, ebn0_db, rates);
    release(&runs);
    return status;
}

static pskh_status store(const pskh_simulation *simulation, saved_runs *runs, const pskh_error_rates *rates)
{
    checkpoint *contents = &runs->current;
    size_t index = 0;
    TRY(load(simulation, runs));
    TRY(find_point(contents, rates->ebn0_db, &index));
    if (contents->points[index].frames >= rates->frames)
        return PSKH_OK;
    contents->points[index] = *rates;
    contents->count = size_max(contents->count, index + 1);
    contents->coded = simulation->link.code != NULL;
    memcpy(contents->description, simulation->description, sizeof contents->description);

    char *text = NULL;
    size_t size = 0;
    TRY(checkpoint_format(contents, &text, &size));
    const pskh_status status =
        file_save(runs->corrected_path ? runs->corrected_path : simulation->checkpoint, text, size);
    deallocate(text);
    return status;
}

pskh_status pskh_simulation_save(const pskh_simulation *simulation, const pskh_error_rates *rates)
{
    pskh_error_rates ours;
    TRY(simulation_read_rates(simulation, &ours, rates));
    if (!simulation->checkpoint)
        return PSKH_OK;
    TRY(check_integer("rates->frames", ours.frames, 0, simulation_frame_limit(simulation)));
    saved_runs runs;
    const pskh_status status = store(simulation, &runs, &ours);
    release(&runs);
    return status;
}
