/* Any bytes are refused clearly, or give a link or a simulation that comes back from its own text. */
#include "fuzz.h"

#include <pskh/text.h>

enum {
    ROOM = 1 << 20
};

static char text[ROOM], again[ROOM];

static bool was_read(pskh_status status)
{
    /* The text may name a code or matrices of the caller's. */
    if (status != PSKH_OK)
        require_clear_refusal(status == PSKH_ERROR_UNSUPPORTED ? PSKH_ERROR_FORMAT : status);
    require(status == PSKH_OK || strncmp(pskh_last_error(), "line ", 5) == 0);
    return status == PSKH_OK;
}

static void try_link(const char *bytes, size_t size)
{
    pskh_link *link = NULL;
    if (!was_read(pskh_link_parse(&link, bytes, size, NULL)))
        return;
    require(pskh_link_text(link, text, ROOM, &size) == PSKH_OK);
    pskh_link_destroy(link);
    require(pskh_link_parse(&link, text, size, NULL) == PSKH_OK);
    require(pskh_link_text(link, again, ROOM, &size) == PSKH_OK && strcmp(text, again) == 0);
    pskh_link_destroy(link);
}

static void try_simulation(const char *bytes, size_t size)
{
    pskh_simulation *simulation = NULL;
    if (!was_read(pskh_simulation_parse(&simulation, bytes, size, NULL, NULL)))
        return;
    require(pskh_simulation_text(simulation, text, ROOM, &size) == PSKH_OK);
    pskh_simulation_destroy(simulation);
    require(pskh_simulation_parse(&simulation, text, size, NULL, NULL) == PSKH_OK);
    require(pskh_simulation_text(simulation, again, ROOM, &size) == PSKH_OK && strcmp(text, again) == 0);
    pskh_simulation_destroy(simulation);
}

/* The seeds end with "end edited", so that mutations get past the checksum. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_link((const char *)data, size);
    try_simulation((const char *)data, size);
    return 0;
}
