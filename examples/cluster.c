/* Splits the frames of a simulation among MPI ranks. The counts are those of one process.
 *
 *     mpirun -n 8 cluster
 */
#include <pskh/pskh.h>

#include <inttypes.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void check(pskh_status status)
{
    if (status != PSKH_OK) {
        fprintf(stderr, "%s\n", pskh_last_error());
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
}

static pskh_simulation *create_simulation(void)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_channel *channel = NULL;
    pskh_detector *detector = NULL;
    pskh_simulation *simulation = NULL;
    /* A catalogue entry is the same on every node. A design from a seed is not. */
    check(pskh_constellation_create_catalog(&points, /*antennas=*/3, /*points=*/64, /*revision=*/1));
    check(pskh_modulator_create_rrc(&modulator, points, /*rolloff=*/0.25, /*samples_per_symbol=*/8));
    check(pskh_channel_create_rayleigh(&channel, /*tx=*/3, /*rx=*/3, /*seed=*/1));
    check(pskh_detector_create_default(&detector, modulator));
    check(pskh_simulation_create(&simulation, modulator, channel, detector));
    check(pskh_simulation_set_threads(simulation, 1));
    pskh_detector_destroy(detector);
    pskh_channel_destroy(channel);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    return simulation;
}

/* Every rank runs a share of the next `count` frames, and then adds all shares to its total. */
static void add_frames(pskh_simulation *simulation, pskh_error_rates *total, uint64_t count, int rank,
                       int ranks)
{
    const uint64_t first = count * rank / ranks;
    const uint64_t end = count * (rank + 1) / ranks;
    pskh_error_rates own = {.size = sizeof own};
    check(pskh_simulation_run_frames(simulation, total->ebn0_db, total->frames + first, end - first, &own));
    for (int sender = 0; sender < ranks; sender++) {
        pskh_error_rates share = own;
        MPI_Bcast(&share, (int)sizeof share, MPI_BYTE, sender, MPI_COMM_WORLD);
        check(pskh_error_rates_merge(total, &share));
    }
}

int main(int argc, char **argv)
{
    int rank = 0;
    int ranks = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    pskh_simulation *simulation = create_simulation();

    for (int ebn0_db = 6; ebn0_db <= 14; ebn0_db += 4) {
        pskh_error_rates total = {.size = sizeof total};
        check(pskh_simulation_resume(simulation, ebn0_db, &total));
        for (;;) {
            uint64_t count = 0;
            check(pskh_simulation_next_frames(simulation, &total, &count, NULL));
            if (count == 0)
                break;
            add_frames(simulation, &total, count, rank, ranks);
        }
        if (rank == 0)
            printf("%2d dB: SER %.3e [%.3e, %.3e], %" PRIu64 " errors in %" PRIu64 " frames\n", ebn0_db,
                   total.ser, total.ser_low, total.ser_high, total.symbol_errors, total.frames);
    }
    pskh_simulation_destroy(simulation);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
