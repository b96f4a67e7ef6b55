#include "simulation/checkpoint.h"

#include "core/hash.h"
#include "core/scanner.h"
#include "simulation/rates.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    FORMAT = 2,          /* format 1 has no counts of blocks */
    LINE_CAPACITY = 640, /* of a point */
};

/* Of the lines up to the break at `end`, without the blank ones that an editor may have added. */
static uint64_t checksum_of(const char *text, const char *end)
{
    uint64_t hash = HASH_START;
    for (text += strspn(text, "\n"); text <= end; text++)
        hash = hash_bytes(hash, text, *text != '\n' || text[-1] != '\n');
    return hash;
}

static bool scan_sums(scanner *in, uint64_t *words, size_t count)
{
    while (count > 0 && scan(in, " %lx", words++))
        count--;
    return count == 0;
}

/* A bad frame has a wrong symbol, and a wrong symbol a wrong bit. With a code, only a wrong block has one. */
static bool is_possible(const pskh_error_rates *point, bool coded)
{
    return isfinite(point->ebn0_db) && isfinite(point->seconds) && point->seconds >= 0 &&
           point->frames <= MAX_RUN_FRAMES && point->frame_errors <= point->frames &&
           point->frame_errors <= point->symbol_errors && point->block_errors <= point->frames &&
           (coded ? point->block_errors : point->symbol_errors) <= point->bit_errors;
}

static bool add_point(checkpoint *contents, scanner *in, uint32_t version)
{
    pskh_error_rates *point = contents->points + contents->count;
    return contents->count++ < MAX_CHECKPOINT_POINTS &&
           scan(in, "%lf %lf %lu %lu %lu %lu", &point->ebn0_db, &point->seconds, &point->frames,
                &point->frame_errors, &point->symbol_errors, &point->bit_errors) &&
           scan_sums(in, point->internal, ALL_SUM_WORDS) &&
           (version == 1 ||
            (scan(in, " %lu", &point->block_errors) && scan_sums(in, point->block_internal, MOMENT_WORDS))) &&
           *in->at == '\n' && is_possible(point, strstr(contents->description, "\ncode "));
}

static bool add_setting(checkpoint *contents, scanner *in)
{
    scan(in, "\n");
    const size_t length = strcspn(in->at, "\n");
    if (contents->count > 0 || strlen(contents->description) + length + 1 >= SIMULATION_TEXT_CAPACITY)
        return false;
    text_append(contents->description, SIMULATION_TEXT_CAPACITY, "%.*s\n", (int)length, in->at);
    in->at += length;
    return true;
}

pskh_status checkpoint_parse(checkpoint *contents, workspace *memory, const char *bytes, size_t size)
{
    *contents = (checkpoint){0};
    SCOPED scanner *in = NULL;
    uint32_t version = 0;
    uint64_t checksum = 0;
    TRY(scanner_create(&in, bytes, size));
    if (!scan(in, "\npskh-checkpoint %u", &version) || *in->at != '\n')
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "this is no checkpoint, or a damaged one: it does not start with \"pskh-checkpoint %d\"", FORMAT);
    if (version < 1 || version > FORMAT)
        return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint has format %u; this release reads formats 1 and %d",
                      version, FORMAT);
    const char *last = strstr(in->at, "\nchecksum ");
    if (!last)
        return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its end is missing");
    TRY(TAKE(memory, contents->points, size_min(scanner_line(in, last), MAX_CHECKPOINT_POINTS) + 1));
    while (!scan(in, "\nchecksum "))
        if (!(scan(in, "\npoint ") ? add_point(contents, in, version) : add_setting(contents, in)))
            return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged in line %zu",
                          scanner_line(in, in->at));
    if (!scan(in, "%lx", &checksum) || !scan_end(in) || checksum != checksum_of(in->text, last))
        return REFUSE(PSKH_ERROR_FORMAT, "the checkpoint is damaged: its checksum does not match");
    return PSKH_OK;
}

static void put_sums(text_writer *out, const uint64_t *words, size_t count)
{
    for (size_t word = 0; word < count; word++)
        put(out, " %" PRIx64, words[word]);
}

pskh_status checkpoint_format(const checkpoint *contents, workspace *memory, char **text, size_t *size)
{
    const size_t capacity = SIMULATION_TEXT_CAPACITY + (contents->count + 2) * LINE_CAPACITY;
    TRY(TAKE(memory, *text, capacity));
    text_writer out = exact_writer(*text, capacity);
    put(&out, "pskh-checkpoint %d\n%s", FORMAT, contents->description);
    for (const pskh_error_rates *point = contents->points; point < contents->points + contents->count;
         point++) {
        put(&out, "point %.17g %.6g %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64, point->ebn0_db,
            point->seconds, point->frames, point->frame_errors, point->symbol_errors, point->bit_errors);
        put_sums(&out, point->internal, ALL_SUM_WORDS);
        put(&out, " %" PRIu64, point->block_errors);
        put_sums(&out, point->block_internal, MOMENT_WORDS);
        put(&out, "\n");
    }
    put(&out, "checksum %016" PRIx64 "\n", checksum_of(*text, *text + out.length - 1));
    return put_finish(&out, size);
}
