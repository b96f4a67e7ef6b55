/* The detector's handle: its buffers, its channel and its stream. */
#include "detector/detector.h"

#include "constellation/symbols.h"
#include "core/text.h"
#include "modulator/stream.h"

#include <math.h>
#include <string.h>

#define MIN_GAIN 1e-12F
#define MAX_GAIN 1e12F

enum {
    /* List searches start afresh in each window, so a long block spreads the cost of the lookahead. */
    LONG_BLOCK = 256,
    SHORT_BLOCK = 64,
    LOOKAHEAD = 32,
};

static bool is_symbol_wise(const pskh_detector *detector)
{
    return model_memory(detector->plan->model) == 0 && detector->plan->settings.kind != DETECTOR_EP;
}

static void place_searches(pskh_detector *detector, arena *storage)
{
    const detector_plan *plan = detector->plan;
    const pskh_constellation *points = plan->model->constellation;
    sliding_window *window = &detector->window;
    received_place(&detector->points, storage, window,
                   plan->scaled_points ? plan->scaled_points : points->planes);
    if (is_symbol_wise(detector))
        symbol_wise_place(&detector->symbol_wise, storage, window, plan);
    if (plan->full)
        full_search_place(&detector->full, storage, window, plan->full);
    if (plan->list_count > 0)
        residual_place(&detector->residual, storage, window);
    if (plan->settings.kind == DETECTOR_LIST && plan->list_count > 0)
        PLACE(storage, detector->margins, (size_t)window->capacity);
    if (plan->screen.memory > 0)
        screen_place(&detector->screen, storage, window, &plan->screen, plan->lists[0].candidates);
    if (plan->repairs)
        repair_place(&detector->repair, storage, window);
    if (detector_rescues(detector))
        rescue_place(&detector->rescue, storage, window, &plan->view);
    for (size_t i = 0; i < plan->list_count; i++)
        list_viterbi_place(&detector->lists[i], storage, window, &plan->lists[i]);
    if (plan->full && plan->list_count > 0)
        neighbors_place(&detector->neighbors, storage, window, plan->lists[0].candidates);
}

static void place(pskh_detector *detector, arena *storage)
{
    window_place(&detector->window, storage);
    if (detector_uses_ep(detector))
        ep_search_place(&detector->ep, storage, &detector->window, detector->plan->settings.rounds,
                        detector->place_demapper != NULL);
    else
        place_searches(detector, storage);
    if (detector->place_demapper)
        detector->place_demapper(detector, storage);
}

static void point_into_block(void *handle)
{
    pskh_detector *detector = handle;
    place(detector, &(arena){.block = detector->storage.block});
}

/* Takes new buffers for `rx` antennas between two bursts, or fails and keeps the old ones. */
static pskh_status resize(pskh_detector *detector, uint32_t rx)
{
    sliding_window *window = &detector->window;
    const uint32_t old_rx = window->rx;
    arena storage = {0};
    window->rx = rx;
    place(detector, &storage);
    if (ALLOCATE(storage.block, storage.size) != PSKH_OK) {
        window->rx = old_rx;
        point_into_block(detector);
        return PSKH_ERROR_MEMORY;
    }
    deallocate(detector->storage.block);
    detector->storage = storage;
    point_into_block(detector);
    window_reset(window);
    if (window->channel != NO_CHANNEL)
        window->channel++; /* which outdates what the old buffers held for it */
    return PSKH_OK;
}

static void describe(pskh_detector *detector)
{
    static const char *const names[] = {"ml", "dfe", "va", "ddfse", "rsse", "iterative", "list", "ep"};
    const detector_settings *settings = &detector->plan->settings;
    const detector_kind kind = is_symbol_wise(detector) ? DETECTOR_ML : settings->kind;
    char *text = detector->description;
    const size_t capacity = sizeof detector->description;
    text_format(text, capacity, "%s", names[kind]);
    if (kind == DETECTOR_RSSE)
        for (uint32_t i = 0; i < settings->memory; i++)
            text_append(text, capacity, "%s%u", i == 0 ? " subsets=" : ",", settings->subsets[i]);
    else if (settings->memory > 0)
        text_append(text, capacity, " memory=%u", settings->memory);
    if (kind == DETECTOR_ITERATIVE)
        text_append(text, capacity, " neighbors=%u", settings->candidates - 1);
    if (kind == DETECTOR_LIST)
        text_append(text, capacity, " candidates=%u passes=%u", settings->candidates, settings->passes);
    if (settings->rounds > 0)
        text_append(text, capacity, kind == DETECTOR_EP ? " rounds=%u" : " llrs=ep", settings->rounds);
    if (detector->fixed_neighbors && detector->plan->list_count > 0)
        text_append(text, capacity, " fixed_neighbors=1");
}

pskh_status detector_open(pskh_detector *detector, size_t least_block)
{
    const detector_plan *plan = detector->plan;
    const bool soft = detector->place_demapper != NULL;
    const bool has_lists =
        plan->list_count > 0 || (soft && model_memory(plan->model) > 0 && !detector_uses_ep(detector));
    const size_t block = has_lists || (is_symbol_wise(detector) && !soft) ? LONG_BLOCK : SHORT_BLOCK;
    detector->window.model = plan->model;
    detector->window.block = size_max(block, least_block);
    detector->window.lookahead = has_lists || plan->settings.memory > 0 ? LOOKAHEAD : 0;
    describe(detector);
    own_part(detector, &detector->storage.block);
    settle_clones(detector, point_into_block);
    return resize(detector, plan->model->constellation->antennas);
}

pskh_status pskh_detector_clone(pskh_detector **copy, const pskh_detector *original)
{
    return clone_handle(copy, original);
}

void pskh_detector_destroy(pskh_detector *detector)
{
    deallocate(detector);
}

bool detector_fits(const pskh_detector *detector, const pskh_modulator *modulator)
{
    return signal_model_equals(detector->plan->model, modulator_model(modulator));
}

pskh_status pskh_detector_set_fixed_neighbors(pskh_detector *detector, int fixed)
{
    REQUIRE_POINTER(detector);
    if (detector->plan->settings.kind != DETECTOR_ITERATIVE)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "only the iterative detector has neighbors, and this one is \"%s\"",
                      detector->description);
    if (window_in_burst(&detector->window))
        return REFUSE(PSKH_ERROR_STATE, "the neighbors cannot change within a burst; flush or reset first");
    detector->fixed_neighbors = fixed != 0;
    describe(detector);
    return PSKH_OK;
}

static pskh_status check_rx(const pskh_detector *detector, uint32_t rx)
{
    TRY(check_integer("rx", rx, 1, PSKH_MAX_ANTENNAS));
    if (rx != detector->window.rx && window_in_burst(&detector->window))
        return REFUSE(PSKH_ERROR_STATE, "rx is %u, but the burst in progress has %u; flush or reset first",
                      rx, detector->window.rx);
    return PSKH_OK;
}

static bool is_in_range(const float *matrix, size_t size)
{
    const kernel_set *set = kernels();
    return set->signal->bounded(matrix, size, MAX_GAIN) &&
           (!set->signal->bounded(matrix, size, MIN_GAIN * 0.999F) || set->signal->bounded(matrix, size, 0));
}

static pskh_status refuse_matrix(const char *name, const float *matrix, size_t size)
{
    TRY(check_finite(name, matrix, size));
    float largest = 0;
    for (size_t i = 0; i < size; i++)
        largest = fmaxf(largest, fabsf(matrix[i]));
    return REFUSE(PSKH_ERROR_ARGUMENT, "the largest component of %s is %g; it must be 0, or 1e-12 to 1e12",
                  name, largest);
}

pskh_status detector_check_matrices(const pskh_detector *detector, const float *matrices, size_t count,
                                    uint32_t rx)
{
    if (!matrices && detector->window.channel == NO_CHANNEL)
        return REFUSE(PSKH_ERROR_STATE, "no channel matrix has been set; call set_channel first");
    if (!matrices)
        return PSKH_OK;
    TRY(check_rx(detector, rx));
    const size_t size = rx * model_dimensions(detector->window.model);
    /* Most matrices show by their first value that they are not too small. */
    const bool none_too_large = kernels()->signal->bounded(matrices, count * size, MAX_GAIN);
    for (size_t k = 0; k < count; k++)
        if (!(none_too_large && fabsf(matrices[k * size]) >= MIN_GAIN) &&
            !is_in_range(matrices + k * size, size)) {
            char name[32];
            text_format(name, sizeof name, "matrices[%zu]", k);
            return refuse_matrix(name, matrices + k * size, size);
        }
    return PSKH_OK;
}

pskh_status pskh_detector_set_channel(pskh_detector *detector, const float *matrix, uint32_t rx)
{
    REQUIRE_POINTER(detector);
    REQUIRE_POINTER(matrix);
    TRY(check_rx(detector, rx));
    const size_t size = rx * model_dimensions(detector->window.model);
    if (!is_in_range(matrix, size))
        return refuse_matrix("matrix", matrix, size);
    if (rx != detector->window.rx)
        TRY(resize(detector, rx));
    window_set_channel(&detector->window, matrix);
    return PSKH_OK;
}

pskh_status detector_report_finite(bool finite)
{
    if (finite)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_NOT_FINITE,
                  "observations holds values that are NaN, infinite or above 1e15; they counted as zero");
}

/* Writes the window's first `count` symbols, and gives the place behind them. */
static uint32_t *write_symbols(pskh_detector *detector, uint32_t *symbols, size_t count)
{
    const pskh_constellation *points = detector->plan->model->constellation;
    if (detector_uses_ep(detector)) {
        memcpy(symbols, ep_decide(&detector->ep, &detector->window, count), count * symbol_bytes(points));
    } else {
        detector_decide(detector);
        memcpy(symbols, window_decisions(&detector->window), count * sizeof *symbols);
        symbols_from_points(symbols, points, count);
    }
    return symbols + count * points->layer_count;
}

pskh_status pskh_detector_process_varying(pskh_detector *detector, const float *observations, size_t count,
                                          const float *matrices, uint32_t rx, uint32_t *symbols,
                                          size_t capacity, size_t *written)
{
    REQUIRE_POINTER(detector);
    REQUIRE_BUFFER(observations, count);
    TRY(detector_check_matrices(detector, matrices, count, rx));
    sliding_window *window = &detector->window;
    const size_t needed = is_symbol_wise(detector) ? count : window_decidable(window, count);
    REQUIRE_OUTPUT(symbols, capacity, written, needed);
    if (matrices && count > 0 && rx != window->rx)
        TRY(resize(detector, rx));

    *written = needed;
    bool finite = true;
    if (is_symbol_wise(detector)) {
        finite = symbol_wise_decide(&detector->symbol_wise, symbols, observations, matrices, count, window,
                                    &detector->points);
        symbols_from_points(symbols, window->model->constellation, count);
        return detector_report_finite(finite);
    }
    for (size_t done = 0; done < count;) {
        size_t alike = size_min(count - done, window_room(window));
        if (matrices)
            alike = window_take_channel(window, matrices + done * window_matrix_size(window), alike);
        finite &= window_fill(window, observations + done * window->observation_size, alike);
        done += alike;
        if (window_is_full(window)) {
            symbols = write_symbols(detector, symbols, window->block);
            window_slide(window);
        }
    }
    return detector_report_finite(finite);
}

pskh_status pskh_detector_process(pskh_detector *detector, const float *observations, size_t count,
                                  uint32_t *symbols, size_t capacity, size_t *written)
{
    return pskh_detector_process_varying(detector, observations, count, NULL, 0, symbols, capacity, written);
}

pskh_status pskh_detector_flush(pskh_detector *detector, uint32_t *symbols, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(detector);
    const size_t needed = window_symbols(&detector->window, 0);
    REQUIRE_OUTPUT(symbols, capacity, written, needed);
    if (needed > 0) {
        detector->window.final = true;
        write_symbols(detector, symbols, needed);
    }
    *written = needed;
    return pskh_detector_reset(detector);
}

pskh_status pskh_detector_reset(pskh_detector *detector)
{
    REQUIRE_POINTER(detector);
    window_reset(&detector->window);
    return PSKH_OK;
}

size_t pskh_detector_output_size(const pskh_detector *detector, size_t count)
{
    return detector ? window_symbols(&detector->window, count) : 0;
}

uint32_t pskh_detector_delay(const pskh_detector *detector)
{
    return detector && !is_symbol_wise(detector) ? window_delay(&detector->window) : 0;
}

uint64_t pskh_detector_branches_per_symbol(const pskh_detector *detector)
{
    return detector ? detector->plan->branches : 0;
}

const char *pskh_detector_description(const pskh_detector *detector)
{
    return detector ? detector->description : "";
}
