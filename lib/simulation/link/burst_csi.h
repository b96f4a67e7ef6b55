/* What an equaliser needs of a frame: its waveform, its paths and N0. They come from a synchroniser; or the
 * waveform is taken as it arrives, and the rest comes from a burst of pilots or from the true channel. */
#ifndef PSKH_SIMULATION_LINK_BURST_CSI_H
#define PSKH_SIMULATION_LINK_BURST_CSI_H

#include "modulator/rows.h"
#include "receiver/paths.h"
#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct burst_csi burst_csi;

/* What holds for all frames. */
typedef struct burst_traits {
    const uint32_t *layout; /* the synchroniser's, or NULL */
    double max_delay;       /* no path has a longer delay of either sign */
    uint32_t hold;          /* for how many symbols a set of paths serves; 0 for a whole frame */
    double distortion; /* the transmitter's, for each symbol and antenna; 0 if the estimate of N0 has it */
} burst_traits;

/* `truth` must outlive the CSI. Release it with deallocate(), also after a failure. */
pskh_status burst_csi_create(burst_csi **csi, const link_settings *settings, const signal_format *format,
                             const pskh_channel *truth, double n0, burst_traits *traits);

/* Adds each chunk of a frame to `samples`. After the last they are the waveform, or empty if the burst was
 * missed. */
pskh_status burst_csi_take(burst_csi *csi, const signal_chunk *received, sample_view *samples);

/* The paths at a symbol of that frame. */
const path_set *burst_csi_paths(burst_csi *csi, int64_t symbol, double *n0);

#endif
