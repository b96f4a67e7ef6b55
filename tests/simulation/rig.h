/* What the tests of the simulation share: links in one line, and closed forms to hold them against. */
#ifndef PSKH_TESTS_SIMULATION_RIG_H
#define PSKH_TESTS_SIMULATION_RIG_H

#include "check.h"

#include <pskh/pskh.h>

#include <stdbool.h>

typedef enum scheme {
    RRC,
    SINC2,
    T2,
    SI,
    SCHEMES
} scheme;

/* PA-PSK with QPSK on each antenna. */
pskh_modulator *make_qpsk(scheme kind, uint32_t antennas, uint32_t samples_per_symbol);
pskh_modulator *make_modulator(scheme kind, const pskh_constellation *points, uint32_t samples_per_symbol);
pskh_channel *make_awgn(uint32_t antennas);
pskh_channel *make_rayleigh(uint32_t tx, uint32_t rx);

/* These take over the handles that they are given, and run on one thread. NULL is the default detector. */
pskh_simulation *assemble(pskh_modulator *modulator, pskh_channel *channel, pskh_detector *detector);
pskh_simulation *qpsk_on(pskh_channel *channel);

pskh_error_rates run(pskh_simulation *simulation, double ebn0_db);
pskh_error_rates run_frames(pskh_simulation *simulation, double ebn0_db, uint64_t first, uint64_t count);

/* The standard error of the SER. */
double deviation(pskh_error_rates rates);

/* Everything but the time is the same, bit for bit. */
void assert_same_rates(pskh_error_rates a, pskh_error_rates b);

/* QPSK from one antenna: on AWGN, and with maximum-ratio combining of `rx` Rayleigh branches. */
double qpsk_awgn_ber(double ebn0_db);
double qpsk_awgn_ser(double ebn0_db);
double qpsk_rayleigh_ber(double ebn0_db, uint32_t rx);
double qpsk_rayleigh_ser(double ebn0_db, uint32_t rx);

/* The interval is about four standard errors wide, and a seeded run may be four of them off. */
#define assert_ser(rates, expected) assert_near((rates).ser, (expected), (rates).ser_high - (rates).ser_low)
#define assert_ber(rates, expected) assert_near((rates).ber, (expected), (rates).ber_high - (rates).ber_low)

int test_theory(void);
int test_references(void);
int test_runs(void);
int test_intervals(void);
int test_impairments(void);
int test_checkpoints(void);
int test_sequences(void);
int test_merging(void);
int test_text(void);
int test_floors(void);
int test_source(void);
int test_coded(void);
int test_multipath(void);
int test_fading(void);

#endif
