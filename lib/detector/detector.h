/* What the demapper and the simulations know of a detector. */
#ifndef PSKH_DETECTOR_INTERNAL_H
#define PSKH_DETECTOR_INTERNAL_H

#include "detector/ep/ep_search.h"
#include "detector/list/doubts.h"
#include "detector/list/repair.h"
#include "detector/list/viterbi.h"
#include "detector/plan.h"
#include "detector/sequence/rescue.h"
#include "detector/symbol_wise.h"
#include "detector/trellis/full_search.h"

#include <pskh/detector.h>

/* A demapper is a larger struct that begins with a detector, and keeps its buffers in the same block. */
struct pskh_detector {
    void (*place_demapper)(pskh_detector *detector, arena *storage); /* or NULL */
    detector_plan *plan;
    bool fixed_neighbors;
    bool lacks_antennas; /* whether its observations come from fewer antennas than they have values for */
    char description[256];
    sliding_window window;
    received_points points;
    neighbor_lists neighbors;
    residual_buffers residual;
    symbol_wise_search symbol_wise;
    ep_search ep;
    float *margins; /* [symbol]; see list/doubts.h */
    list_screen screen;
    repair_buffers repair;
    rescue rescue;
    full_search full;
    list_viterbi lists[MAX_LIST_MEMORY];
    arena storage;
};

/* Gives a new handle that has its plan the rest. The window holds at least `least_block` symbols before it
 * gives any out. */
pskh_status detector_open(pskh_detector *detector, size_t least_block);

/* With too few antennas, EP loses too much to stand in for exact LLRs. */
static inline bool detector_uses_ep(const pskh_detector *detector)
{
    const detector_plan *plan = detector->plan;
    return plan->settings.kind == DETECTOR_EP ||
           (plan->settings.rounds > 0 && detector->place_demapper && !detector->lacks_antennas &&
            detector->window.rx >= plan->model->constellation->antennas);
}

/* A demapper searches for itself. */
static inline bool detector_rescues(const pskh_detector *detector)
{
    return detector->plan->view.rows > 0 && !detector->place_demapper;
}

/* Brings the window's decisions up to its horizon. */
void detector_decide(pskh_detector *detector);

/* Whether the detector was made for a modulator with this one's symbol-rate model. */
bool detector_fits(const pskh_detector *detector, const pskh_modulator *modulator);

/* Of its results; see simulation/description.h. */
uint32_t detector_revision(const pskh_detector *detector);

/* Checks a matrix for each of `count` observations, or for NULL that one has been set. */
pskh_status detector_check_matrices(const pskh_detector *detector, const float *matrices, size_t count,
                                    uint32_t rx);

pskh_status detector_report_finite(bool finite);

#endif
