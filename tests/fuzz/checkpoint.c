/* Any bytes are refused clearly, or give a checkpoint that comes back from its own text. */
#include "fuzz.h"

#include "core/hash.h"
#include "simulation/checkpoint.h"

#include <inttypes.h>

static void require_round_trip(const checkpoint *contents)
{
    char *text = NULL;
    size_t size = 0;
    SCOPED workspace memory = {0};
    checkpoint again;
    require(checkpoint_format(contents, &memory, &text, &size) == PSKH_OK);
    require(checkpoint_parse(&again, &memory, text, size) == PSKH_OK);
    require(strcmp(again.description, contents->description) == 0 && again.count == contents->count);
    for (size_t p = 0; p < again.count; p++) {
        const pskh_error_rates *before = &contents->points[p], *after = &again.points[p];
        require(after->ebn0_db == before->ebn0_db && after->frames == before->frames);
        require(after->symbol_errors == before->symbol_errors && after->bit_errors == before->bit_errors);
        require(memcmp(after->internal, before->internal, sizeof after->internal) == 0);
        require(after->block_errors == before->block_errors);
        require(memcmp(after->block_internal, before->block_internal, sizeof after->block_internal) == 0);
    }
}

static void try_text(const char *text, size_t size)
{
    SCOPED workspace memory = {0};
    checkpoint contents;
    const pskh_status status = checkpoint_parse(&contents, &memory, text, size);
    if (status == PSKH_OK)
        require_round_trip(&contents);
    else
        require_clear_refusal(status);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_text((const char *)data, size);

    /* No mutation would get past the checksum, so the input is also tried with a right one as
     * its last line. */
    size_t body = size - (size > 0);
    while (body > 0 && data[body - 1] != '\n')
        body--;
    const size_t room = sizeof "checksum 0123456789abcdef\n";
    char *text = malloc(body + room);
    require(text);
    memcpy(text, data, body);
    try_text(text, body + text_format(text + body, room, "checksum %016" PRIx64 "\n",
                                      hash_bytes(HASH_START, text, body)));
    free(text);
    return 0;
}
