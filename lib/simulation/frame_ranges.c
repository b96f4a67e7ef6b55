#include "simulation/frame_ranges.h"

#include "core/error.h"
#include "core/random.h"
#include "simulation/rates.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

enum {
    LISTED_RANGES = sizeof((pskh_error_rates *)0)->ranges / (2 * sizeof(uint64_t))
};

typedef struct frame_range {
    uint64_t first;
    uint64_t end;
} frame_range;

/* In rising order, and apart from each other. */
typedef struct range_list {
    frame_range items[2 * LISTED_RANGES];
    size_t count;
} range_list;

static uint64_t length_of(frame_range range)
{
    return range.end - range.first;
}

static bool has_gaps(const pskh_error_rates *rates)
{
    return rates->frames != rates->end_frame - rates->first_frame;
}

static range_list known_ranges(const pskh_error_rates *rates)
{
    if (!has_gaps(rates))
        return (range_list){.items = {{rates->first_frame, rates->end_frame}}, .count = 1};
    range_list known = {0};
    for (size_t r = 0; r < LISTED_RANGES && rates->ranges[2 * r] < rates->ranges[2 * r + 1]; r++)
        known.items[known.count++] = (frame_range){rates->ranges[2 * r], rates->ranges[2 * r + 1]};
    return known;
}

/* Merges two lists in order, joins ranges that touch, and refuses those that overlap. */
static pskh_status unite(range_list *united, const range_list *a, const range_list *b)
{
    united->count = 0;
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        const bool from_a = j == b->count || (i < a->count && a->items[i].first < b->items[j].first);
        const frame_range next = from_a ? a->items[i++] : b->items[j++];
        frame_range *last = united->count > 0 ? &united->items[united->count - 1] : NULL;
        if (last && next.first < last->end)
            return REFUSE(PSKH_ERROR_UNSUPPORTED, "part overlaps total: both have frame %" PRIu64,
                          next.first);
        if (last && next.first == last->end)
            last->end = next.end;
        else
            united->items[united->count++] = next;
    }
    return PSKH_OK;
}

static void drop_shortest(range_list *list)
{
    size_t shortest = 0;
    for (size_t r = 1; r < list->count; r++)
        if (length_of(list->items[r]) < length_of(list->items[shortest]))
            shortest = r;
    list->count--;
    memmove(list->items + shortest, list->items + shortest + 1,
            (list->count - shortest) * sizeof(frame_range));
}

static uint32_t hash_frame(uint64_t frame)
{
    random_stream stream = random_open(0, RANDOM_ANALYSIS, frame);
    return random_word(&stream);
}

static uint32_t range_checksum(uint64_t first, uint64_t end)
{
    return hash_frame(end) - hash_frame(first);
}

/* Stored rates may have gaps and no checksum of them, and their gaps can still be filled. */
static bool knows_gaps(const pskh_error_rates *rates)
{
    return !has_gaps(rates) || detail_of(rates, GAP_CHECKSUM) != 0;
}

/* Σ hash(end) − hash(first) over the ranges that were counted: the whole span, less its gaps. */
static uint32_t counted_checksum(const pskh_error_rates *rates)
{
    return range_checksum(rates->first_frame, rates->end_frame) - detail_of(rates, GAP_CHECKSUM);
}

pskh_status join_frames(pskh_error_rates *total, const pskh_error_rates *part)
{
    const range_list of_total = known_ranges(total);
    const range_list of_part = known_ranges(part);
    range_list united;
    TRY(unite(&united, &of_total, &of_part));

    const uint64_t first = part->first_frame < total->first_frame ? part->first_frame : total->first_frame;
    const uint64_t end = part->end_frame > total->end_frame ? part->end_frame : total->end_frame;
    const uint64_t frames = total->frames + part->frames;
    const uint32_t gap_checksum =
        knows_gaps(total) && knows_gaps(part)
            ? range_checksum(first, end) - counted_checksum(total) - counted_checksum(part)
            : 0;
    if (frames > end - first || (frames == end - first && gap_checksum != 0))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "part, with frames %" PRIu64 " to %" PRIu64 ", overlaps total, or an earlier part did",
                      part->first_frame, part->end_frame - 1);

    total->first_frame = first;
    total->end_frame = end;
    total->frames = frames;
    set_detail(total, GAP_CHECKSUM, gap_checksum);
    while (united.count > LISTED_RANGES)
        drop_shortest(&united);
    memset(total->ranges, 0, sizeof total->ranges);
    if (has_gaps(total))
        memcpy(total->ranges, united.items, united.count * sizeof(frame_range));
    return PSKH_OK;
}

/* How many of the frames before `end` start at the matrix. */
static uint64_t visits_before(uint64_t end, uint64_t matrix, uint64_t count)
{
    return end / count + (end % count > matrix);
}

/* Lowers `change` to the matrix at which `frame` starts, if that comes after `matrix`. */
static uint64_t nearer_change(uint64_t change, uint64_t frame, uint64_t matrix, uint64_t count)
{
    return frame % count > matrix && frame % count < change ? frame % count : change;
}

matrix_visits count_visits(const pskh_error_rates *rates, uint64_t count)
{
    const range_list known = known_ranges(rates);
    matrix_visits visits = {.fewest = UINT64_MAX};
    /* The number of visits changes only at a matrix where a range begins or ends. */
    for (uint64_t matrix = 0, change = 0; matrix < count; matrix = change) {
        uint64_t here = 0;
        change = count;
        for (const frame_range *range = known.items; range < known.items + known.count; range++) {
            here += visits_before(range->end, matrix, count) - visits_before(range->first, matrix, count);
            change = nearer_change(change, range->first, matrix, count);
            change = nearer_change(change, range->end, matrix, count);
        }
        if (here > 0) {
            visits.matrices += change - matrix;
            visits.fewest = here < visits.fewest ? here : visits.fewest;
            visits.most = here > visits.most ? here : visits.most;
        }
    }
    /* Frames in no listed range may all have started at one matrix. */
    visits.most += rates->frames;
    for (size_t r = 0; r < known.count; r++)
        visits.most -= length_of(known.items[r]);
    return visits;
}
