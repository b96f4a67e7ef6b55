/* The demapper's handle: its settings, its choice among the ways to LLRs, and its stream.
 *
 * Unless its detector uses EP, it takes the first of these ways that fits the model:
 *
 *     exact_llrs.h        Symbols do not interfere.
 *     bcjr.h              A trellis over all points and the whole memory is small.
 *     weak/weak_llrs.h    The interference is weak, as that of sinc², T/2 and SI is. Crowded points, an H of
 *                         nearly rank one and a residual that stands out go on to trellis_llrs.h.
 *     search_llrs.h       A linear equaliser leaves much interference, and no trellis holds all points.
 *     trellis_llrs.h      Any other. Where N0 cannot explain what is left, search_llrs.h takes over. */
#include "detector/soft/demapper.h"

#include "core/matrix.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define MAX_N0 1e30

/* With priors that are so sure, the trellis can rely on a search's decisions. It then has the better LLRs,
 * since it also uses the priors of later symbols. */
static const float trusted_doubt = 0.14F;

static uint32_t label_bits(const pskh_demapper *demapper)
{
    return soft_points(&demapper->soft)->bits;
}

static void place(pskh_detector *detector, arena *storage)
{
    pskh_demapper *demapper = (pskh_demapper *)detector;
    const sliding_window *window = &detector->window;
    demapper->soft.detector = detector;
    soft_window_place(&demapper->soft, storage, window);
    PLACE(storage, demapper->decisions, window_positions(window));
    if (detector_uses_ep(detector))
        return;
    if (model_memory(window->model) == 0) {
        exact_llrs_place(&demapper->exact, storage, window);
        return;
    }
    demapper->tries_weak = weak_llrs_serve(&demapper->weak.part, window->model, window->rx);
    if (demapper->tries_weak)
        weak_llrs_place(&demapper->weak, storage, window);
    demapper->hedge = bcjr_is_small(window->model) ? (hedge){0} : hedge_for(window);
    PLACE(storage, demapper->doubts, (size_t)window->capacity * label_bits(demapper));
    if (demapper->view.rows > 0)
        search_llrs_place(&demapper->search, storage, window, &demapper->view);
    trellis_llrs_place(&demapper->trellis, storage, window);
}

/* Its detector gets the labels of `model`, and may share the plan that is given. */
static pskh_status design(pskh_demapper *demapper, detector_plan *given, const signal_model *model)
{
    detector_plan **plan = PART(demapper, detector.plan);
    if (given->settings.kind == DETECTOR_EP)
        return plan_create(plan, model, &given->settings);
    if (model_memory(model) > 0)
        TRY(trellis_llrs_design(&demapper->trellis, given));
    if (model_memory(model) > 0 && !bcjr_is_small(model))
        TRY(outlook_design(&demapper->view, model));
    demapper->always_searches = demapper->view.rows > 0 && trellis_llrs_fall_short(&demapper->trellis, model);
    if (model_memory(model) > 0 && given->features.values && !bcjr_is_small(model))
        TRY(linear_part_design(&demapper->weak.part, model));
    /* Soft cancellation runs the detector only on some windows, so it must not carry survivors from one to
     * the next. */
    if (weak_llrs_serve(&demapper->weak.part, model, PSKH_MAX_ANTENNAS) && given->full)
        return plan_create(plan, model, &(detector_settings){.kind = DETECTOR_LIST});
    if (model->constellation->fingerprint != given->model->constellation->fingerprint)
        return plan_create(plan, model, &given->settings);
    return clone_memory(plan, given);
}

pskh_status demapper_create_for_frames(pskh_demapper **demapper, const pskh_detector *detector,
                                       const signal_model *model, size_t symbols, bool lacks_antennas)
{
    SCOPED pskh_demapper *made = NULL;
    TRY(ALLOCATE(made, 1));
    made->detector.place_demapper = place;
    made->detector.fixed_neighbors = detector->fixed_neighbors;
    made->detector.lacks_antennas = lacks_antennas;
    made->n0 = -1;
    TRY(design(made, detector->plan, model));
    TRY(detector_open(&made->detector, symbols + 1)); /* a full window would be given out */
    HAND_OVER(*demapper, made);
    return PSKH_OK;
}

pskh_status pskh_demapper_create(pskh_demapper **demapper, const pskh_detector *detector)
{
    REQUIRE_POINTER(demapper);
    *demapper = NULL;
    REQUIRE_POINTER(detector);
    return demapper_create_for_frames(demapper, detector, detector->plan->model, 0, false);
}

pskh_status pskh_demapper_clone(pskh_demapper **copy, const pskh_demapper *original)
{
    return clone_handle(copy, original);
}

void pskh_demapper_destroy(pskh_demapper *demapper)
{
    deallocate(demapper);
}

pskh_status pskh_demapper_set_channel(pskh_demapper *demapper, const float *matrix, uint32_t rx)
{
    REQUIRE_POINTER(demapper);
    return pskh_detector_set_channel(&demapper->detector, matrix, rx);
}

pskh_status pskh_demapper_set_n0(pskh_demapper *demapper, double n0)
{
    REQUIRE_POINTER(demapper);
    TRY(check_real("n0", n0, 0, MAX_N0));
    demapper->n0 = n0;
    return PSKH_OK;
}

pskh_status pskh_demapper_set_max_log(pskh_demapper *demapper, int max_log)
{
    REQUIRE_POINTER(demapper);
    if (window_in_burst(&demapper->detector.window))
        return REFUSE(PSKH_ERROR_STATE, "max_log cannot change within a burst; flush or reset first");
    demapper->soft.max_log = max_log != 0;
    return PSKH_OK;
}

pskh_status pskh_demapper_set_extrinsic(pskh_demapper *demapper, int extrinsic)
{
    REQUIRE_POINTER(demapper);
    if (window_in_burst(&demapper->detector.window))
        return REFUSE(PSKH_ERROR_STATE, "extrinsic cannot change within a burst; flush or reset first");
    demapper->extrinsic = extrinsic != 0;
    return PSKH_OK;
}

/* An N0 more than 120 dB below the channel's energy counts as that much, which keeps the costs finite. */
static float inverse_n0(const pskh_demapper *demapper)
{
    const sliding_window *window = &demapper->detector.window;
    const float *matrix = window_matrix(window, window->channel);
    const double energy = sum_of_products(matrix, matrix, window_matrix_size(window));
    return (float)(1 / fmax(demapper->n0, fmax(1e-12 * energy, 1e-36)));
}

/* A burst keeps its priors only from the first that it is given. */
static void start_priors(pskh_demapper *demapper)
{
    if (!demapper->soft.any_priors)
        memset(demapper->soft.prior_buffer, 0,
               window_positions(&demapper->detector.window) * label_bits(demapper) * sizeof(float));
    demapper->soft.any_priors = true;
}

/* Keeps N0 and the priors beside the window's newest `count` observations. */
static void store_side_information(const pskh_demapper *demapper, size_t count, const float *priors,
                                   size_t prior_count)
{
    const sliding_window *window = &demapper->detector.window;
    const size_t first = (size_t)(window->context + window->end) - count;
    const size_t bits = label_bits(demapper);
    const float scale = inverse_n0(demapper);
    for (size_t k = 0; k < count; k++) {
        demapper->soft.inverse_n0_buffer[first + k] = scale;
        demapper->soft.distortion_buffer[first + k] = (float)demapper->distortion;
    }
    if (!demapper->soft.any_priors)
        return;
    float *rows = demapper->soft.prior_buffer + first * bits;
    const size_t given = size_min(prior_count, count) * bits;
    if (given > 0)
        memcpy(rows, priors, given * sizeof *rows);
    memset(rows + given, 0, (count * bits - given) * sizeof *rows);
}

/* What the window's observations need once. It leaves decisions there, if the method starts from those. */
static llr_method observe(pskh_demapper *demapper)
{
    if (detector_uses_ep(&demapper->detector))
        return LLRS_EP;
    if (model_memory(demapper->detector.window.model) == 0)
        return LLRS_EXACT;
    if (demapper->always_searches)
        return LLRS_SEARCH;
    if (!demapper->tries_weak)
        detector_decide(&demapper->detector);
    else if (weak_llrs_observe(&demapper->weak, &demapper->soft))
        return LLRS_WEAK;
    return demapper->view.rows == 0 || trellis_llrs_hold(&demapper->trellis, &demapper->soft) ? LLRS_TRELLIS
                                                                                              : LLRS_SEARCH;
}

static void write_ep_llrs(pskh_demapper *demapper, float *llrs, size_t count, bool has_priors)
{
    const soft_window *soft = &demapper->soft;
    const sliding_window *window = &demapper->detector.window;
    const ptrdiff_t first = window->context - (ptrdiff_t)window->model->lead;
    const ep_side_information known = {soft->inverse_n0_buffer + first, soft->distortion_buffer + first,
                                       has_priors ? soft_prior_rows(soft, 0) : NULL, soft->max_log};
    ep_write_llrs(&demapper->detector.ep, window, &known, llrs, count);
}

/* It may change those decisions. A posterior LLR includes its prior, and stays finite. */
static void write_llrs(pskh_demapper *demapper, float *restrict llrs, size_t count)
{
    soft_window *soft = &demapper->soft;
    const bool has_priors = soft_has_priors(soft, (symbol_range){0, (ptrdiff_t)count});
    llr_method method = demapper->method;
    if (method == LLRS_SEARCH) {
        search_llrs_write(&demapper->search, soft, llrs, count);
        if (has_priors && mean_doubt(soft_prior_rows(soft, 0), count * label_bits(demapper)) < trusted_doubt)
            method = LLRS_TRELLIS;
    }
    if (method == LLRS_EXACT)
        exact_llrs_write(&demapper->exact, soft, llrs, count);
    else if (method == LLRS_EP)
        write_ep_llrs(demapper, llrs, count, has_priors);
    else if (method == LLRS_WEAK)
        weak_llrs_write(&demapper->weak, soft, llrs, count);
    else if (method == LLRS_TRELLIS)
        trellis_llrs_write(&demapper->trellis, soft, llrs, count);
    if (demapper->hedge.risk > 0 && (method != LLRS_WEAK || model_is_curved(demapper->detector.window.model)))
        hedge_llrs(llrs, has_priors ? soft_prior_rows(soft, 0) : NULL, count * label_bits(demapper),
                   demapper->hedge, demapper->doubts);
    if (demapper->extrinsic || !has_priors)
        return;
    const float *priors = soft_prior_rows(&demapper->soft, 0);
    for (size_t i = 0; i < count * label_bits(demapper); i++) {
        const float sum = llrs[i] + priors[i];
        const float raised = sum > -FLT_MAX ? sum : -FLT_MAX;
        llrs[i] = raised < FLT_MAX ? raised : FLT_MAX;
    }
}

static void slide(pskh_demapper *demapper)
{
    sliding_window *window = &demapper->detector.window;
    const size_t bits = label_bits(demapper);
    window_slide(window);
    const size_t kept = (size_t)(window->context + window->end);
    memmove(demapper->soft.inverse_n0_buffer, demapper->soft.inverse_n0_buffer + window->block,
            kept * sizeof(float));
    memmove(demapper->soft.distortion_buffer, demapper->soft.distortion_buffer + window->block,
            kept * sizeof(float));
    memmove(demapper->soft.prior_buffer, demapper->soft.prior_buffer + window->block * bits,
            kept * bits * sizeof(float));
}

static pskh_status check_priors(const float *priors, size_t prior_count, size_t count, size_t bits)
{
    TRY(check_integer("prior_count", prior_count, 0, count));
    REQUIRE_BUFFER(priors, prior_count);
    if (kernels()->signal->bounded(priors, prior_count * bits, INFINITY))
        return PSKH_OK;
    for (size_t i = 0; i < prior_count * bits; i++)
        if (isnan(priors[i]))
            return REFUSE(PSKH_ERROR_ARGUMENT, "priors[%zu][%zu] is NaN; it must be a number", i / bits,
                          i % bits);
    return PSKH_OK;
}

/* `n0` has a value for each observation, or is NULL for the one that is set. */
static pskh_status check_n0(const pskh_demapper *demapper, const double *n0, size_t count)
{
    if (!n0 && demapper->n0 < 0)
        return REFUSE(PSKH_ERROR_STATE, "no noise variance has been set; call set_n0 first");
    for (size_t k = 0; n0 && k < count; k++)
        if (!(n0[k] >= 0 && n0[k] <= MAX_N0))
            return REFUSE(PSKH_ERROR_ARGUMENT, "n0[%zu] is %.10g; it must be 0 to %g", k, n0[k], MAX_N0);
    return PSKH_OK;
}

/* How many of `count` values equal the first, without a gap. */
static size_t equal_values(const double *values, size_t count)
{
    size_t equal = 1;
    while (equal < count && values[equal] == values[0])
        equal++;
    return equal;
}

pskh_status pskh_demapper_process_varying(pskh_demapper *demapper, const float *observations, size_t count,
                                          const float *matrices, uint32_t rx, const double *n0,
                                          const float *priors, size_t prior_count, float *llrs,
                                          size_t capacity, size_t *written)
{
    REQUIRE_POINTER(demapper);
    REQUIRE_BUFFER(observations, count);
    REQUIRE_POINTER(written);
    TRY(detector_check_matrices(&demapper->detector, matrices, count, rx));
    TRY(check_n0(demapper, n0, count));
    sliding_window *window = &demapper->detector.window;
    const size_t bits = label_bits(demapper);
    const size_t needed = window_decidable(window, count);
    TRY(check_capacity(capacity, needed, "symbols"));
    REQUIRE_BUFFER(llrs, needed);
    TRY(check_priors(priors, prior_count, count, bits));
    if (matrices && count > 0)
        TRY(pskh_demapper_set_channel(demapper, matrices, rx)); /* makes room for another rx */

    if (prior_count > 0)
        start_priors(demapper);
    bool finite = true;
    for (size_t done = 0, alike = 0; done < count; done += alike) {
        alike = size_min(count - done, window_room(window));
        if (n0) {
            demapper->n0 = n0[done];
            alike = equal_values(n0 + done, alike);
        }
        if (matrices)
            alike = window_take_channel(window, matrices + done * window_matrix_size(window), alike);
        finite &= window_fill(window, observations + done * window->observation_size, alike);
        const size_t priors_left = prior_count - size_min(done, prior_count);
        store_side_information(demapper, alike, priors_left ? priors + done * bits : NULL, priors_left);
        if (window_is_full(window)) {
            demapper->method = observe(demapper);
            write_llrs(demapper, llrs, window->block);
            llrs += window->block * bits;
            slide(demapper);
        }
    }
    *written = needed;
    return detector_report_finite(finite);
}

pskh_status pskh_demapper_process(pskh_demapper *demapper, const float *observations, size_t count,
                                  const float *priors, size_t prior_count, float *llrs, size_t capacity,
                                  size_t *written)
{
    return pskh_demapper_process_varying(demapper, observations, count, NULL, 0, NULL, priors, prior_count,
                                         llrs, capacity, written);
}

pskh_status pskh_demapper_flush(pskh_demapper *demapper, float *llrs, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(demapper);
    REQUIRE_POINTER(written);
    const size_t needed = pskh_demapper_output_size(demapper, 0);
    TRY(check_capacity(capacity, needed, "symbols"));
    REQUIRE_BUFFER(llrs, needed);
    if (needed > 0) {
        demapper->detector.window.final = true;
        demapper->method = observe(demapper);
        write_llrs(demapper, llrs, needed);
    }
    *written = needed;
    return pskh_demapper_reset(demapper);
}

void demapper_observe_frame(pskh_demapper *demapper)
{
    sliding_window *window = &demapper->detector.window;
    window->final = true;
    if (window_symbols(window, 0) > 0)
        demapper->method = observe(demapper);
    memcpy(demapper->decisions, window->decision_buffer, window_positions(window) * sizeof(uint32_t));
}

bool demapper_can_guess(const pskh_demapper *demapper)
{
    return demapper->tries_weak;
}

void demapper_guess_frame(pskh_demapper *demapper, float *llrs)
{
    sliding_window *window = &demapper->detector.window;
    window->final = true;
    weak_llrs_guess(&demapper->weak, &demapper->soft, llrs, window_symbols(window, 0));
}

void demapper_demap_frame(pskh_demapper *demapper, const float *priors, float *llrs)
{
    const sliding_window *window = &demapper->detector.window;
    const size_t count = window_symbols(window, 0);
    if (count == 0)
        return;
    memcpy(window->decision_buffer, demapper->decisions, window_positions(window) * sizeof(uint32_t));
    float *rows = soft_prior_rows(&demapper->soft, 0);
    start_priors(demapper);
    demapper->soft.large_llrs = false;
    if (priors)
        memcpy(rows, priors, count * label_bits(demapper) * sizeof *rows);
    else
        memset(rows, 0, count * label_bits(demapper) * sizeof *rows);
    write_llrs(demapper, llrs, count);
}

pskh_status pskh_demapper_reset(pskh_demapper *demapper)
{
    REQUIRE_POINTER(demapper);
    demapper->soft.any_priors = demapper->soft.large_llrs = false;
    return pskh_detector_reset(&demapper->detector);
}

size_t pskh_demapper_output_size(const pskh_demapper *demapper, size_t count)
{
    return demapper ? pskh_detector_output_size(&demapper->detector, count) : 0;
}

uint32_t pskh_demapper_delay(const pskh_demapper *demapper)
{
    return demapper ? window_delay(&demapper->detector.window) : 0;
}
