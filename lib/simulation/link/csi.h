/* Channel state information: which H the receiver assumes for each observation of the data. It is estimated
 * from the pilots if the link has an estimator. Otherwise it is perfect: the true H, times the transmitter's
 * linear gains. Where a held H gives way to another within a frame, each gets its pilots. */
#ifndef PSKH_SIMULATION_LINK_CSI_H
#define PSKH_SIMULATION_LINK_CSI_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_csi link_csi;

/* `truth` is the channel that the signal passes, and must outlive the CSI. Release it with deallocate(), also
 * after a failure. */
pskh_status csi_create(link_csi **csi, const link_settings *settings, const signal_format *observations,
                       const pskh_channel *truth, double n0);

/* What the error of the estimate adds to the variance of the noise, on average; 0 for perfect CSI. */
double csi_error(const link_csi *csi);

/* To be called once the true channel has started a frame. */
void csi_start(link_csi *csi);

/* Takes the observations of the pilots, and estimates H after the last. */
pskh_status csi_train(link_csi *csi, const signal_chunk *pilots);

/* Gives H for the next `*count` observations of the data, and lowers `*count` if it holds for fewer. */
pskh_status csi_next(link_csi *csi, const float **matrix, size_t *count);

#endif
