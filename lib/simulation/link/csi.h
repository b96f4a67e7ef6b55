/* Channel state information: which H the receiver assumes for each observation of the data. It is estimated
 * from the pilots if the link has an estimator. Otherwise it is perfect: the true H, times the transmitter's
 * linear gains. Where a held H gives way to another within a frame, each gets its pilots. */
#ifndef PSKH_SIMULATION_LINK_CSI_H
#define PSKH_SIMULATION_LINK_CSI_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_csi link_csi;

/* `truth` is the channel that the signal passes, and must outlive the CSI. With an estimator, `*error`
 * becomes what the error of the estimate adds to the variance of the noise, on average. Release the CSI with
 * deallocate(), also after a failure. */
pskh_status csi_create(link_csi **csi, const link_settings *settings, const signal_format *observations,
                       const pskh_channel *truth, double n0, double *error);

/* Takes each chunk of a frame's observations, and estimates H after the last of the pilots. */
pskh_status csi_take(link_csi *csi, const signal_chunk *observed);

/* Gives H for the next `*count` observations of the data, and lowers `*count` if it holds for fewer. */
pskh_status csi_next(link_csi *csi, const float **matrix, size_t *count);

#endif
