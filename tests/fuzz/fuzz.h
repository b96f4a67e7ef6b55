/* What the fuzzers share. A broken promise aborts, so that libFuzzer keeps the input. */
#ifndef PSKH_TESTS_FUZZ_H
#define PSKH_TESTS_FUZZ_H

#include "core/text.h"

#include <pskh/status.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fprintf(stderr, "%s does not hold; the last error is \"%s\"\n", #condition, pskh_last_error());  \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

/* A bad file is the file's fault, and its message is one line of UTF-8. */
static inline void require_clear_refusal(pskh_status status)
{
    require(status == PSKH_ERROR_FORMAT || status == PSKH_ERROR_LIMIT);
    const char *message = pskh_last_error();
    require(*message);
    for (size_t left = strlen(message); left > 0;) {
        uint32_t character = 0;
        const size_t length = text_read_utf8(message, left, &character);
        require(length > 0 && character >= ' ');
        message += length;
        left -= length;
    }
}

#endif
