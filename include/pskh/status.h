/**
 * @file
 * Status codes, error messages and progress reports.
 */
#ifndef PSKH_STATUS_H
#define PSKH_STATUS_H

#include <pskh/defaults.h>

#include <stddef.h>
#include <stdint.h>

/** Marks a function of the public API. */
#if defined(_WIN32) && defined(PSKH_BUILDING_LIBRARY)
#define PSKH_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define PSKH_API __attribute__((visibility("default")))
#else
#define PSKH_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The outcome of a call. Later releases may add codes, so treat any value but 0 as a failure.
 *
 * A refused call changes nothing, and pskh_last_error() says why it was refused.
 */
typedef enum pskh_status {
    PSKH_OK = 0,                /**< Success. */
    PSKH_ERROR_ARGUMENT = 1,    /**< An argument is NULL, not a number or out of range. */
    PSKH_ERROR_MEMORY = 2,      /**< Memory or a thread could not be had. */
    PSKH_ERROR_LIMIT = 3,       /**< The request is valid, but too large to run. */
    PSKH_ERROR_BUFFER = 4,      /**< An output buffer is too small. */
    PSKH_ERROR_UNSUPPORTED = 5, /**< The arguments do not work together. */
    PSKH_ERROR_STATE = 6,       /**< The call does not fit what the handle has been given so far. */
    PSKH_ERROR_IO = 7,          /**< A file could not be read or written. */
    PSKH_ERROR_FORMAT = 8,      /**< A file is damaged, ambiguous or of another kind. */
    PSKH_ERROR_CANCELLED = 9,   /**< The progress callback cancelled the call. */
    PSKH_ERROR_NUMERICAL = 10,  /**< A computation found no answer. */
    /**
     * A stream held NaN or infinite samples. Unlike every other code, this one reports a call that ran to its
     * end: those samples counted as zero, the outputs are written, and the stream goes on.
     */
    PSKH_ERROR_NOT_FINITE = 11
} pskh_status;

/**
 * Describes the calling thread's latest failure: the argument, its value and what is allowed.
 *
 * @return UTF-8 text, empty before the first failure. It is valid until the thread's next failure.
 */
PSKH_API const char *pskh_last_error(void);

/**
 * Hears how far a long call has come. It runs on the thread that made the call.
 *
 * @param context   The pointer that was given with the callback.
 * @param fraction  The estimated share of the work that is done, 0 to 1.
 * @return 0 to go on. Any other value ends the call with #PSKH_ERROR_CANCELLED.
 */
typedef int (*pskh_progress)(void *context, double fraction);

#ifdef __cplusplus
}
#endif

#endif
