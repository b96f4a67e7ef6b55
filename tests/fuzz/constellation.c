/* Any bytes are refused clearly, or give a constellation that comes back from its own text. The same bytes
 * also serve as labels and as taps. */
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
    uint32_t labels[4];
    pskh_status status = pskh_labels_parse((const char *)data, size, 4, labels);
    if (status == PSKH_OK)
        require((1U << labels[0] | 1U << labels[1] | 1U << labels[2] | 1U << labels[3]) == 15);
    else
        require_clear_refusal(status);

    size_t count = 0;
    status = pskh_taps_parse((const char *)data, size, NULL, 0, &count);
    if (status == PSKH_OK)
        require(count > 0 && count <= size);
    else
        require_clear_refusal(status);

    for (pskh_table_kind kind = PSKH_TABLE_GAIN; kind <= PSKH_TABLE_COMPLEX; kind++) {
        status = pskh_table_parse((const char *)data, size, kind, NULL, 0, &count);
        if (status == PSKH_OK)
            require(count > 0 && count <= 2 * size);
        else
            require_clear_refusal(status);
    }
    return 0;
}
