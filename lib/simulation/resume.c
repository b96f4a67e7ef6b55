/* A simulation's way into and out of its checkpoint file. */
#include "core/file.h"
#include "core/memory.h"
#include "core/text.h"
#include "simulation/checkpoint.h"
#include "simulation/rates.h"

#include <stdlib.h>
#include <string.h>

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

static pskh_status check_contents(const pskh_simulation *simulation, const checkpoint *contents)
{
    TRY(compare_settings(binding_lines(contents->description), binding_lines(simulation->description)));
    for (size_t p = 0; p < contents->count; p++)
        if (contents->points[p].frames > simulation_frame_limit(simulation))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "the checkpoint is damaged: it has more frames than its settings allow");
    return PSKH_OK;
}

/* Without a file there are no points yet. Whatever the status, the caller frees `points`. */
static pskh_status load(const pskh_simulation *simulation, checkpoint *contents)
{
    *contents = (checkpoint){0};
    if (!simulation->checkpoint || !file_exists(simulation->checkpoint))
        return ALLOCATE(contents->points, 1);

    char *text = NULL;
    size_t size = 0;
    pskh_status status = file_read(simulation->checkpoint, MAX_CHECKPOINT_BYTES, &text, &size);
    if (status != PSKH_OK && status != PSKH_ERROR_LIMIT)
        return status;
    status = status == PSKH_OK ? checkpoint_parse(contents, text, size)
                               : REFUSE(PSKH_ERROR_FORMAT, "this is too large to be a checkpoint");
    free(text);
    if (status == PSKH_OK)
        status = check_contents(simulation, contents);
    if (status != PSKH_OK)
        (void)file_blame(simulation->checkpoint, status);
    return status;
}

/* Gives the free place behind the points if there is none at this Eb/N0. */
static pskh_status find_point(const checkpoint *contents, double ebn0_db, size_t *index)
{
    for (*index = 0; *index < contents->count && contents->points[*index].ebn0_db != ebn0_db;)
        ++*index;
    if (*index == MAX_CHECKPOINT_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "the checkpoint is full with %d values of Eb/N0; use another file",
                      MAX_CHECKPOINT_POINTS);
    return PSKH_OK;
}

pskh_status pskh_simulation_resume(const pskh_simulation *simulation, double ebn0_db, pskh_error_rates *rates)
{
    TRY(check_run(simulation, ebn0_db, rates));
    checkpoint contents;
    size_t index = 0;
    pskh_status status = load(simulation, &contents);
    if (status == PSKH_OK)
        status = find_point(&contents, ebn0_db, &index);
    if (status == PSKH_OK) {
        const pskh_error_rates *saved = contents.points + index;
        pskh_error_rates ours = simulation_blank_rates(simulation, ebn0_db);
        ours.seconds = saved->seconds;
        rates_add_errors(&ours, saved);
        simulation_count_frames(simulation, &ours, saved->frames);
        rates_write(rates, &ours);
    }
    free(contents.points);
    return status;
}

static pskh_status store(const pskh_simulation *simulation, checkpoint *contents,
                         const pskh_error_rates *rates)
{
    size_t index = 0;
    TRY(load(simulation, contents));
    TRY(find_point(contents, rates->ebn0_db, &index));
    if (contents->points[index].frames >= rates->frames)
        return PSKH_OK;
    contents->points[index] = *rates;
    contents->count = size_max(contents->count, index + 1);
    memcpy(contents->description, simulation->description, sizeof contents->description);

    char *text = NULL;
    size_t size = 0;
    TRY(checkpoint_format(contents, &text, &size));
    const pskh_status status = file_save(simulation->checkpoint, text, size);
    free(text);
    return status;
}

pskh_status pskh_simulation_save(const pskh_simulation *simulation, const pskh_error_rates *rates)
{
    pskh_error_rates ours;
    TRY(simulation_read_rates(simulation, &ours, rates));
    if (!simulation->checkpoint)
        return PSKH_OK;
    TRY(check_integer("rates->frames", ours.frames, 0, simulation_frame_limit(simulation)));
    checkpoint contents;
    const pskh_status status = store(simulation, &contents, &ours);
    free(contents.points);
    return status;
}
