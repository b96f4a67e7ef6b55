/* Whole simulations and designs. */
#include "tasks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* getrusage() would count the parent's memory from before the exec. */
static double peak_megabytes(void)
{
    double kibibytes = 0;
    char line[256];
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kibibytes = strtod(line + 6, NULL);
    if (status)
        fclose(status);
    return kibibytes * 1024 / 1e6;
}

void time_simulation(void)
{
    bench_link link = open_link();
    pskh_simulation *simulation = NULL;
    must(pskh_simulation_create(&simulation, link.modulator, link.channel, link.detector));
    must(pskh_simulation_set_threads(simulation, (uint32_t)count_option("threads")));
    must(pskh_simulation_set_frame_length(simulation, (uint32_t)count_option("length")));

    pskh_error_rates rates = {.size = sizeof rates};
    for (size_t round = count_option("rounds"); round > 0; round--) {
        const double cpu = cpu_seconds(), wall = wall_seconds();
        must(pskh_simulation_run_frames(simulation, real_option("ebn0"), 0, count_option("frames"), &rates));
        report("rate", (double)rates.symbols / (cpu_seconds() - cpu));
        report("wall_rate", (double)rates.symbols / (wall_seconds() - wall));
    }
    report("ser", rates.ser);
    report("megabytes", peak_megabytes());
    pskh_simulation_destroy(simulation);
    close_link(&link);
}

void time_design(void)
{
    pskh_constellation *constellation = NULL;
    for (size_t round = count_option("rounds"); round > 0; round--) {
        pskh_constellation_destroy(constellation);
        const double start = cpu_seconds();
        must(pskh_constellation_create_pm(&constellation, (uint32_t)count_option("antennas"),
                                          (uint32_t)count_option("points"), 1));
        report("seconds", cpu_seconds() - start);
    }
    double d_min = 0;
    must(pskh_constellation_d_min(constellation, &d_min));
    report("d_min", d_min);
    must(pskh_constellation_save(constellation, text_option("constellation")));
    pskh_constellation_destroy(constellation);
}
