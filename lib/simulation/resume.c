/* A simulation's way into and out of its checkpoint file.
 *
 * Outdated counts must not mix with present ones, and must not be lost. Their file is only read, and runs go
 * on in the next of a chain: FILE, FILE.corrected, FILE.corrected.corrected and so on. */
#include "core/file.h"
#include "core/sized.h"
#include "core/text.h"
#include "simulation/checkpoint.h"
#include "simulation/description.h"
#include "simulation/rates.h"
#include "simulation/results.h"

#include <string.h>

/* One file of the chain, as a run at one Eb/N0 sees it. */
typedef struct chain_file {
    const char *path;
    workspace *memory;
    checkpoint contents;
    size_t index;      /* of the run's point, or the free place behind the others */
    uint64_t settings; /* of the counts there */
    bool is_outdated;
} chain_file;

static pskh_status read_contents(const pskh_simulation *simulation, chain_file *file)
{
    checkpoint *contents = &file->contents;
    if (!file_exists(file->path)) {
        memcpy(contents->description, simulation->description, sizeof contents->description);
        return TAKE(file->memory, contents->points, 1);
    }
    SCOPED char *text = NULL;
    size_t size = 0;
    pskh_status status = file_read(file->path, MAX_CHECKPOINT_BYTES, &text, &size);
    if (status != PSKH_OK && status != PSKH_ERROR_LIMIT)
        return status;
    status = status == PSKH_OK ? checkpoint_parse(contents, file->memory, text, size)
                               : REFUSE(PSKH_ERROR_FORMAT, "this is too large to be a checkpoint");
    if (status == PSKH_OK)
        status = check_same_link(simulation, contents->description);
    (void)file_blame(file->path, status);
    return status;
}

static pskh_status load(const pskh_simulation *simulation, double ebn0_db, chain_file *file)
{
    const checkpoint *contents = &file->contents;
    TRY(read_contents(simulation, file));
    while (file->index < contents->count && contents->points[file->index].ebn0_db != ebn0_db)
        file->index++;
    file->settings = basis_at(basis_of(contents->description), ebn0_db);
    file->is_outdated = file->settings != basis_at(simulation->basis, ebn0_db);
    if (file->is_outdated)
        return PSKH_OK;
    if (file->index == MAX_CHECKPOINT_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "the checkpoint is full with %d values of Eb/N0; use another file",
                      MAX_CHECKPOINT_POINTS);
    if (contents->points[file->index].frames > simulation_frame_limit(simulation))
        return file_blame(file->path, REFUSE(PSKH_ERROR_FORMAT,
                                             "the checkpoint has more frames than these settings allow"));
    return PSKH_OK;
}

/* Takes the file's counts, unless it has none and an earlier file had. */
static void recall(const pskh_simulation *simulation, const chain_file *file, pskh_error_rates *rates)
{
    const pskh_error_rates *saved = file->contents.points + file->index;
    if (saved->frames > 0) {
        *rates = simulation_blank_rates(simulation, rates->ebn0_db);
        rates->settings = file->settings;
        rates->seconds = saved->seconds;
        rates_add_errors(rates, saved);
        simulation_count_frames(simulation, rates, saved->frames);
    }
    rates->outdated |= file->is_outdated;
}

/* Where only some of a file's points are outdated, its own description must go on telling which. */
static bool has_outdated_points(const pskh_simulation *simulation, const checkpoint *contents)
{
    const count_basis basis = basis_of(contents->description);
    for (const pskh_error_rates *point = contents->points; point < contents->points + contents->count;
         point++)
        if (basis_at(basis, point->ebn0_db) != basis_at(simulation->basis, point->ebn0_db))
            return true;
    return false;
}

static pskh_status store(const pskh_simulation *simulation, chain_file *file, const pskh_error_rates *rates)
{
    checkpoint *contents = &file->contents;
    if (file->is_outdated || contents->points[file->index].frames >= rates->frames)
        return PSKH_OK;
    contents->points[file->index] = *rates;
    contents->count = size_max(contents->count, file->index + 1);
    if (!has_outdated_points(simulation, contents))
        memcpy(contents->description, simulation->description, sizeof contents->description);

    char *text = NULL;
    size_t size = 0;
    TRY(checkpoint_format(contents, file->memory, &text, &size));
    return file_save(file->path, text, size);
}

/* Another process may save to the same file, so nothing may come between reading it and replacing it. */
static pskh_status update(const pskh_simulation *simulation, chain_file *file, const pskh_error_rates *rates)
{
    path_lock lock;
    TRY(file_lock(&lock, file->path));
    pskh_status status = load(simulation, rates->ebn0_db, file);
    if (status == PSKH_OK)
        status = store(simulation, file, rates);
    path_lock_release(&lock);
    return status;
}

/* Goes to the first file that is not outdated, and saves the rates there or else reads them. */
static pskh_status follow_chain(const pskh_simulation *simulation, pskh_error_rates *rates, bool saves)
{
    SCOPED workspace memory = {0};
    char path[PATH_CAPACITY + 1]; /* so that one that is cut off here is still too long to be opened */
    text_format(path, sizeof path, "%s", simulation->checkpoint);
    if (path_is_descriptor(path))
        return REFUSE(PSKH_ERROR_IO,
                      "the checkpoint \"%s\" is an open descriptor; it must be a file that can be replaced",
                      text_excerpt(path, strlen(path)).text);
    for (;; text_append(path, sizeof path, ".corrected")) {
        chain_file file = {.path = path, .memory = &memory};
        TRY(saves ? update(simulation, &file, rates) : load(simulation, rates->ebn0_db, &file));
        if (!saves)
            recall(simulation, &file, rates);
        if (!file.is_outdated)
            return PSKH_OK;
    }
}

pskh_status pskh_simulation_resume(const pskh_simulation *simulation, double ebn0_db, pskh_error_rates *rates)
{
    TRY(check_run(simulation, ebn0_db, rates));
    pskh_error_rates ours = simulation_blank_rates(simulation, ebn0_db);
    if (simulation->checkpoint)
        TRY(follow_chain(simulation, &ours, false));
    sized_write(rates, &ours, sizeof ours);
    return PSKH_OK;
}

pskh_status pskh_simulation_save(const pskh_simulation *simulation, const pskh_error_rates *rates)
{
    pskh_error_rates ours;
    TRY(simulation_read_rates(simulation, &ours, rates));
    if (!simulation->checkpoint)
        return PSKH_OK;
    TRY(check_integer("rates->frames", ours.frames, 0, simulation_frame_limit(simulation)));
    return follow_chain(simulation, &ours, true);
}
