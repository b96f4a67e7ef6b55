/* libpskh's side of the benchmark. Each task reads the options that it needs. */
#ifndef PSKH_BENCH_TASKS_H
#define PSKH_BENCH_TASKS_H

#include "timing.h"

#include <pskh/pskh.h>

void must(pskh_status status);

/* From the options constellation, modulator, samples_per_symbol, detector and memory. The channel is square
 * Rayleigh fading. */
typedef struct bench_link {
    pskh_constellation *constellation;
    pskh_modulator *modulator;
    pskh_channel *channel;
    pskh_detector *detector;
    uint32_t antennas;
} bench_link;

bench_link open_link(void);
void close_link(bench_link *link);

uint32_t *random_symbols(const bench_link *link, size_t count);

/* Saves the points for a peer, as complex floats. */
void write_points(const bench_link *link);

void time_coded_simulation(void);
void time_decoding(void);
void time_demapping(void);
void time_design(void);
void time_detection(void);
void time_encoding(void);
void time_link_ends(void);
void time_multipath_simulation(void);
void time_noise(void);
void time_packets(void);
void time_peak(void);
void time_peak_reduction(void);
void time_search(void);
void time_shaping(void);
void time_simulation(void);

#endif
