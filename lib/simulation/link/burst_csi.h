/* What an equaliser needs of a frame: its waveform, its paths and N0. They come from a synchroniser; or the
 * waveform is taken as it arrives, and the rest comes from a burst of pilots or from the true channel. */
#ifndef PSKH_SIMULATION_LINK_BURST_CSI_H
#define PSKH_SIMULATION_LINK_BURST_CSI_H

#include "modulator/rows.h"
#include "receiver/paths.h"
#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct burst_csi burst_csi;

/* `truth` and `format` must outlive the CSI. Release it with deallocate(), also after a failure. */
pskh_status burst_csi_create(burst_csi **csi, const link_settings *settings, const signal_format *format,
                             const pskh_channel *truth, double n0);

/* The synchroniser's, or NULL. */
const uint32_t *burst_csi_layout(const burst_csi *csi);

/* No path has a longer delay of either sign. */
double burst_csi_max_delay(const burst_csi *csi);

/* For how many symbols a set of paths serves; 0 for a whole frame. */
uint32_t burst_csi_hold(const burst_csi *csi);

/* The transmitter's, for each symbol and antenna. It is 0 where the estimate of N0 includes it. */
double burst_csi_distortion(const burst_csi *csi);

/* Takes each chunk of a frame. */
pskh_status burst_csi_take(burst_csi *csi, const signal_chunk *received);

/* After the last: the waveform, which is empty if the burst was missed; and the paths at a symbol. */
sample_view burst_csi_samples(const burst_csi *csi);
const path_set *burst_csi_paths(burst_csi *csi, int64_t symbol, double *n0);

#endif
