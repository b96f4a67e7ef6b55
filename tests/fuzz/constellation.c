/* Any bytes are refused clearly, or give a constellation that comes back from its own text. */
#include "fuzz.h"

#include <pskh/file.h>

static void require_round_trip(const pskh_constellation *constellation)
{
    const size_t size = pskh_constellation_text_size(constellation);
    char *text = malloc(size);
    pskh_constellation *again = NULL;
    require(text && pskh_constellation_text(constellation, text, size) == PSKH_OK);
    require(pskh_constellation_parse(&again, text, size - 1, 0) == PSKH_OK);
    require(pskh_constellation_fingerprint(again) == pskh_constellation_fingerprint(constellation));
    pskh_constellation_destroy(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (uint32_t antennas = 0; antennas <= 2; antennas += 2) {
        pskh_constellation *constellation = NULL;
        const pskh_status status =
            pskh_constellation_parse(&constellation, (const char *)data, size, antennas);
        if (status == PSKH_OK) {
            require(antennas == 0 || pskh_constellation_antennas(constellation) == antennas);
            require_round_trip(constellation);
        } else {
            require(!constellation);
            require_clear_refusal(status);
        }
        pskh_constellation_destroy(constellation);
    }
    return 0;
}
