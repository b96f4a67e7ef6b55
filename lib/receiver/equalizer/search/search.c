#include "receiver/equalizer/search/search.h"

#include "modulator/modulator.h"

#include <math.h>
#include <string.h>

enum {
    RUN_IN = 8,       /* symbols before the first that is wanted, so that it may doubt the last window's */
    LOOKAHEAD = 12,   /* symbols behind the last, beyond the order */
    SPARE_ORDER = 16, /* for the pulse, and for delays between the symbols */
    MOST_ATTEMPTS = 6,
};

/* By which a lost search raises N0 for its next attempt. It may have met a short error of the model, which
 * the mean hides, or may measure far too much. */
static const double least_raise = 2.5, largest_raise = 8, negligible_raise = 1.2;

/* What a model leaves out can lie on either side of the paths. Most of it counts as the transmitter's, since
 * errors of the phase and of the gain act there. */
static const double share_of_distortion = 0.7;

/* In nats, by which the information must still exceed the entropy. With less, a search is lost anyway. */
static const double least_room = 0.7;

window_search search_plan(window_shape shape, const pskh_modulator *modulator, double max_delay)
{
    const pskh_constellation *constellation = modulator_model(modulator)->constellation;
    const signal_components components = components_plan(modulator_scheme(modulator), constellation);
    const size_t side = (size_t)components.count * shape.tx;
    const size_t order =
        size_min((size_t)ceil(2 * max_delay) + SPARE_ORDER, shape.margin - 2 * (size_t)RUN_IN);
    return (window_search){
        .components = components,
        .predictor = {.shape = shape, .side = side, .most_order = order},
        .beam = {.shape = shape, .side = side, .most_order = order, .constellation = constellation},
        .restated.shape = shape};
}

void search_lay_out(window_search *self, const matched_filter *matched, arena *memory)
{
    components_lay_out(&self->components, matched, memory);
    predictor_lay_out(&self->predictor, memory);
    beam_lay_out(&self->beam, memory);
    restate_lay_out(&self->restated, self->beam.constellation, memory);
    PLACE(memory, self->decided, matched->shape.length);
}

void search_prepare(window_search *self, const pskh_modulator *modulator, const matched_filter *matched,
                    const expected_signal *expected)
{
    components_prepare(&self->components, modulator_scheme(modulator), matched, expected);
}

static bool is_lost(const lattice_step *step)
{
    return step->lost > 0.5F;
}

/* The noise that the best sequence leaves, over that which was assumed; 1 if chance can explain the
 * difference. */
static double excess_noise(const window_search *self, const whitened_window *window, size_t end)
{
    const size_t first = self->searched.first;
    double misfit = 0;
    bool lost = false;
    for (size_t place = first; place < end; place++) {
        lost |= is_lost(&self->beam.steps[place]);
        misfit += self->beam.steps[place].misfit / (double)(end - first);
    }
    const double side = (double)window->side, chance = 4 * sqrt(side / (double)(end - first));
    const double excess = misfit > side + chance ? (misfit - window->bias) / (side - window->bias) : 1;
    return fmax(excess, lost ? least_raise : 1);
}

static window_channel with_more_noise(window_channel channel, double factor)
{
    const double added = (factor - 1) * (channel.n0 + channel.distortion);
    channel.n0 += (1 - share_of_distortion) * added;
    channel.distortion += share_of_distortion * added;
    return channel;
}

static bool find_sequences(window_search *self, const matched_filter *matched, const symbol_beliefs *beliefs,
                           window_channel channel, bool continues, size_t count)
{
    const window_shape *shape = &matched->shape;
    const window_span sent = beliefs->sent;
    self->raised = fmax(self->raised / least_raise, 1);
    for (int attempt = 1;; attempt++) {
        const whitened_window window = predictor_whiten(&self->predictor, &self->components, matched, beliefs,
                                                        with_more_noise(channel, self->raised));
        const size_t from = size_max(
            continues ? shape->margin - RUN_IN : size_max(window.order + 1, taper_length(shape)), sent.first);
        const size_t to = size_min(size_min(shape->margin + count + LOOKAHEAD, sent.end + 1) + window.order,
                                   shape->length - taper_length(shape));
        self->searched = (window_span){from, size_min(to, sent.end)};
        if (from >= self->searched.end || isnan(window.information))
            return false;
        beam_run(&self->beam, &window, &self->components, beliefs, (window_span){from, to}, beliefs->labels);
        const double excess =
            excess_noise(self, &window, size_max(size_min(shape->margin + count, to), from + 1));
        const double room = window.information - beliefs->constellation->bits * M_LN2 - least_room;
        const double raise =
            fmin(fmin(excess, largest_raise), exp(room / ((double)window.side - window.bias)));
        if (!(raise > negligible_raise) || attempt == MOST_ATTEMPTS)
            return true;
        self->raised *= raise;
    }
}

bool search_run(window_search *self, const matched_filter *matched, const symbol_beliefs *beliefs,
                const window_channel *channel, int64_t first, size_t count)
{
    const window_shape *shape = &matched->shape;
    const bool continues = first > 0 && first == self->next;
    if (continues)
        memcpy(beliefs->labels, self->decided + self->count, shape->margin * sizeof *self->decided);
    else
        self->raised = 1;
    const bool found = channel && find_sequences(self, matched, beliefs, *channel, continues, count);
    memcpy(self->decided, beliefs->labels, (shape->margin + count) * sizeof *self->decided);
    self->count = count;
    self->next = first + (int64_t)count;
    return found;
}

void search_restate(const window_search *self, const expected_signal *expected, const symbol_beliefs *beliefs,
                    size_t count, float *observations, float *matrices)
{
    const window_shape *shape = &expected->shape;
    const size_t width = 2 * (size_t)shape->tx;
    restate_symbols(&self->restated, self->beam.steps, beliefs, self->searched, expected->overlap);
    expected_update(expected, beliefs, true);
    from_spectra(expected->spectrum, shape->tx, shape, &expected->vector_fourier);
    for (size_t k = 0; k < count; k++) {
        const size_t place = shape->margin + k;
        if (!is_lost(
                &self->beam.steps[size_min(size_max(place, self->searched.first), self->searched.end - 1)]))
            restate_observation(&self->restated, expected, self->searched, place,
                                observations + k * shape->vectors * width, matrices + k * shape->tx * width);
    }
}
