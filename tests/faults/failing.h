/* Calls that are repeated with each of their allocations failing in turn, and what their scenarios share. */
#ifndef PSKH_TESTS_FAULTS_FAILING_H
#define PSKH_TESTS_FAULTS_FAILING_H

#include "allocator.h"
#include "check.h"
#include "link.h"

#include "core/error.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

extern bool faults_are_on;

static inline bool was_refused(const char *call, long successes, pskh_status status)
{
    if (!stop_failing()) {
        assert_that(status == PSKH_OK, "%s: %s", call, pskh_last_error());
        return false;
    }
    assert_that(status == PSKH_ERROR_MEMORY && *pskh_last_error(),
                "%s gave %d when allocation %ld failed: \"%s\"", call, status, successes, pskh_last_error());
    return true;
}

/* Repeats the call, failing one allocation later each time, until it needs no more and succeeds. */
#define WHILE_REFUSED(call)                                                                                  \
    for (long successes = 0; set_message("%s", ""), fail_after(faults_are_on ? successes : LONG_MAX),        \
              was_refused(#call, successes, (call));                                                         \
         successes++)

#define SURVIVE(call) WHILE_REFUSED(call) continue

/* A constructor also sets its handle to NULL. The first value is one that it must overwrite. */
#define CREATE(handle, call)                                                                                 \
    do {                                                                                                     \
        (handle) = (void *)&faults_are_on;                                                                   \
        WHILE_REFUSED(call)                                                                                  \
        {                                                                                                    \
            assert_that(!(handle), "%s left its handle set", #call);                                         \
        }                                                                                                    \
    } while (0)

#define CREATE_AND_DESTROY(kind, call)                                                                       \
    do {                                                                                                     \
        pskh_##kind *made = NULL;                                                                            \
        CREATE(made, call);                                                                                  \
        pskh_##kind##_destroy(made);                                                                         \
    } while (0)

/* Keeps the handle, and tries its clone too. */
#define CREATE_AND_CLONE(kind, handle, call)                                                                 \
    do {                                                                                                     \
        CREATE(handle, call);                                                                                \
        CREATE_AND_DESTROY(kind, pskh_##kind##_clone(&made, handle));                                        \
    } while (0)

static const link_plan small_link = {.tx = 2,
                                     .rx = 2,
                                     .points = 8,
                                     .modulator = SI,
                                     .interpolation = 2,
                                     .samples_per_symbol = 4,
                                     .rolloff = 0.5,
                                     .channel = RAYLEIGH,
                                     .memory = 2,
                                     .seed = 1};
static const float matrix[] = {1, 0, 0.5F, 0, 0.5F, 0, 1, 0, 0, 1, 0, 0};
static const double path_delays[] = {0, 0.4, 20}, path_powers_db[] = {0, -3, -6};

/* A name in the working folder that no other run of this program uses. */
static inline const char *scratch_file(void)
{
    static char path[32];
    (void)snprintf(path, sizeof path, "faults-%ld.txt", (long)getpid());
    return path;
}

/* The scenarios of the single handles, of the transmitter's hardware, of a link's ends, and of whole
 * simulations. */
void create_each_part(void);
void create_each_stage(void);
void run_each_end(void);
void run_each_simulation(void);

#endif
