/* The equaliser's handle: its settings, and a stream of samples cut into windows. */
#include <pskh/equalizer.h>

#include "channel/channel.h"
#include "core/samples.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "modulator/stream.h"
#include "receiver/equalizer/window.h"
#include "receiver/sample_queue.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STEPS = 1 << 16,
};

/* No stream is that long, and sums of a few such numbers still fit. */
static const int64_t endless = INT64_C(1) << 56;

struct pskh_equalizer {
    pskh_modulator *modulator;
    uint32_t rx;
    double max_delay; /* the window's */
    equalizer_window *window;
    sample_queue queue;

    float *matrices; /* NULL until a channel is set */
    double delays[MAX_PATHS];
    uint32_t paths;
    size_t steps;
    uint32_t hold; /* 0 with one step */
    double n0;
    size_t loaded_step; /* the one that the window has, or SIZE_MAX */

    uint64_t symbols;
    float *priors;
    size_t prior_count;
    int64_t next;  /* the next observation, counted from that of symbol 0 */
    int64_t taken; /* samples */
};

static const signal_model *model_of(const pskh_equalizer *self)
{
    return modulator_model(self->modulator);
}

static size_t step_values(const pskh_equalizer *self, size_t paths)
{
    return paths * self->rx * model_dimensions(model_of(self));
}

/* A failure changes nothing. */
static pskh_status fit_window(pskh_equalizer *self, double max_delay)
{
    if (self->window && self->max_delay == max_delay)
        return PSKH_OK;
    SCOPED equalizer_window *window = NULL;
    SCOPED float *rows = NULL;
    TRY(equalizer_window_create(&window, self->modulator, self->rx, max_delay, SIZE_MAX, false));
    TRY(ALLOCATE(rows, 2 * window_samples(window) * self->queue.width));
    self->queue.capacity = 2 * window_samples(window);
    self->max_delay = max_delay;
    HAND_OVER(*PART(self, window), window);
    HAND_OVER(*PART(self, queue.rows), rows);
    return PSKH_OK;
}

pskh_status pskh_equalizer_create(pskh_equalizer **equalizer, const pskh_modulator *modulator, uint32_t rx)
{
    REQUIRE_POINTER(equalizer);
    *equalizer = NULL;
    TRY(window_check(modulator, rx, 0));
    SCOPED pskh_equalizer *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->rx = rx;
    self->queue.width = 2 * (size_t)rx;
    TRY(pskh_modulator_clone(PART(self, modulator), modulator));
    TRY(fit_window(self, window_delay_class(0)));
    HAND_OVER(*equalizer, self);
    return pskh_equalizer_reset(*equalizer);
}

pskh_status pskh_equalizer_clone(pskh_equalizer **copy, const pskh_equalizer *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_equalizer_reset(pskh_equalizer *equalizer)
{
    REQUIRE_POINTER(equalizer);
    equalizer->next = -(int64_t)model_of(equalizer)->lead;
    equalizer->taken = equalizer->queue.first = 0;
    equalizer->queue.count = 0;
    return PSKH_OK;
}

void pskh_equalizer_destroy(pskh_equalizer *equalizer)
{
    deallocate(equalizer);
}

static pskh_status check_between_bursts(const pskh_equalizer *equalizer)
{
    REQUIRE_POINTER(equalizer);
    if (equalizer->taken > 0)
        return REFUSE(PSKH_ERROR_STATE, "equalizer is within a burst; flush or reset it first");
    return PSKH_OK;
}

pskh_status pskh_equalizer_set_channel(pskh_equalizer *equalizer, const float *matrices, const double *delays,
                                       uint32_t paths, size_t steps, uint32_t hold, double n0)
{
    TRY(check_between_bursts(equalizer));
    TRY(check_integer("paths", paths, 1, MAX_PATHS));
    TRY(check_integer("steps", steps, 1, MAX_STEPS));
    TRY(check_integer("hold", hold, steps > 1, UINT32_MAX));
    TRY(check_real("n0", n0, 0, 1e30));
    const size_t values = steps * step_values(equalizer, paths);
    double longest = 0;
    TRY(check_path_matrices(matrices, values));
    TRY(check_path_delays(delays, paths, &longest));
    SCOPED float *copy = NULL;
    TRY(ALLOCATE(copy, values));
    memcpy(copy, matrices, values * sizeof *copy);
    TRY(fit_window(equalizer, window_delay_class(longest)));
    HAND_OVER(*PART(equalizer, matrices), copy);
    memcpy(equalizer->delays, delays, paths * sizeof *delays);
    equalizer->paths = paths;
    equalizer->steps = steps;
    equalizer->hold = steps > 1 ? hold : 0;
    equalizer->n0 = n0;
    equalizer->loaded_step = SIZE_MAX;
    return PSKH_OK;
}

pskh_status pskh_equalizer_set_symbols(pskh_equalizer *equalizer, uint64_t symbols)
{
    TRY(check_between_bursts(equalizer));
    TRY(check_integer("symbols", symbols, 0, (uint64_t)1e15));
    equalizer->symbols = symbols;
    return PSKH_OK;
}

pskh_status pskh_equalizer_set_priors(pskh_equalizer *equalizer, const float *priors, size_t prior_count)
{
    TRY(check_between_bursts(equalizer));
    TRY(check_integer("prior_count", prior_count, 0, 1000000000));
    REQUIRE_BUFFER(priors, prior_count);
    const size_t values = prior_count * model_of(equalizer)->constellation->bits;
    for (size_t i = 0; i < values; i++)
        if (isnan(priors[i]))
            return REFUSE(PSKH_ERROR_ARGUMENT,
                          "priors[%zu] is NaN; use 0 for a bit of which nothing is known", i);
    SCOPED float *copy = values > 0 ? duplicate(priors, values, sizeof *priors) : NULL;
    if (values > 0 && !copy)
        return PSKH_ERROR_MEMORY;
    HAND_OVER(*PART(equalizer, priors), copy);
    equalizer->prior_count = prior_count;
    return PSKH_OK;
}

/* The symbols of a burst that ends after so many samples. */
static int64_t symbols_in(const pskh_equalizer *self, int64_t samples)
{
    const modulation_scheme *scheme = modulator_scheme(self->modulator);
    if (self->symbols > 0 && samples > 0)
        return (int64_t)self->symbols;
    const int64_t periods = (samples + scheme->samples_per_symbol - 1) / scheme->samples_per_symbol;
    return periods - 2 * (int64_t)scheme_delay(scheme);
}

/* The observation behind the last of such a burst. */
static int64_t end_of(const pskh_equalizer *self, int64_t symbols)
{
    return symbols > 0 ? symbols + model_of(self)->tail : self->next;
}

static int64_t symbols_so_far(const pskh_equalizer *self)
{
    return self->symbols > 0 ? (int64_t)self->symbols : endless;
}

static int64_t last_sample_for(const pskh_equalizer *self, int64_t first)
{
    return window_first_sample(self->window, first) + (int64_t)window_samples(self->window);
}

static size_t step_of(const pskh_equalizer *self, int64_t first)
{
    return self->hold > 0 && first > 0 ? size_min((size_t)first / self->hold, self->steps - 1) : 0;
}

static size_t next_count(const pskh_equalizer *self, int64_t first, int64_t end)
{
    return window_next_count(self->window, first, end,
                             step_of(self, first) + 1 < self->steps ? self->hold : 0);
}

/* Runs the windows whose samples are all there, or with `last` all that remain. */
static void run_windows(pskh_equalizer *self, bool last, float *observations, float *matrices,
                        size_t *written)
{
    const int64_t symbols = last ? symbols_in(self, self->taken) : symbols_so_far(self);
    const size_t width = model_dimensions(model_of(self)), values = width * width / 2;
    const received_burst burst = {.samples = queue_view(&self->queue),
                                  .symbols = symbols,
                                  .priors = self->priors,
                                  .prior_count = self->prior_count};
    while (self->next < end_of(self, symbols) && (last || last_sample_for(self, self->next) <= self->taken)) {
        const size_t step = step_of(self, self->next);
        const path_set paths = {self->matrices + step * step_values(self, self->paths), self->delays,
                                self->paths};
        if (step != self->loaded_step)
            window_set_paths(self->window, &paths, self->n0, 0);
        self->loaded_step = step;
        const size_t count = next_count(self, self->next, end_of(self, symbols));
        float *matrix = matrices + *written * values;
        const bool varies =
            window_equalize(self->window, &burst, self->next, count,
                            observations + *written * signal_model_vectors(model_of(self)) * width, matrix);
        for (size_t k = 1; !varies && k < count; k++)
            memcpy(matrix + k * values, matrix, values * sizeof *matrix);
        self->next += (int64_t)count;
        *written += count;
    }
}

/* The observations that so many more samples complete, or a number above `most`. */
static size_t ready_after(const pskh_equalizer *self, size_t count, size_t most)
{
    const int64_t end = end_of(self, symbols_so_far(self));
    int64_t next = self->next;
    while (next < end && last_sample_for(self, next) <= self->taken + (int64_t)count &&
           (size_t)(next - self->next) <= most)
        next += (int64_t)next_count(self, next, end);
    return (size_t)(next - self->next);
}

pskh_status pskh_equalizer_process(pskh_equalizer *equalizer, const float *samples, size_t count,
                                   float *observations, float *matrices, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(equalizer);
    TRY(check_samples(samples, count, count));
    if (!equalizer->matrices)
        return REFUSE(PSKH_ERROR_STATE, "equalizer has no channel; set one first");
    const size_t needed = ready_after(equalizer, count, capacity);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    REQUIRE_BUFFER(matrices, needed);
    sample_queue *queue = &equalizer->queue;
    const int64_t total = equalizer->taken + (int64_t)count;
    *written = 0;
    for (size_t done = 0; done < count && equalizer->next < end_of(equalizer, symbols_so_far(equalizer));) {
        done += queue_append(queue, samples + done * queue->width, count - done,
                             window_first_sample(equalizer->window, equalizer->next),
                             last_sample_for(equalizer, equalizer->next));
        equalizer->taken = queue_end(queue);
        run_windows(equalizer, false, observations, matrices, written);
    }
    equalizer->taken = total;
    return report_unusable(samples, count, queue->width);
}

pskh_status pskh_equalizer_flush(pskh_equalizer *equalizer, float *observations, float *matrices,
                                 size_t capacity, size_t *written)
{
    REQUIRE_POINTER(equalizer);
    const size_t needed = pskh_equalizer_output_size(equalizer, 0);
    REQUIRE_OUTPUT(observations, capacity, written, needed);
    REQUIRE_BUFFER(matrices, needed);
    *written = 0;
    run_windows(equalizer, true, observations, matrices, written);
    return pskh_equalizer_reset(equalizer);
}

size_t pskh_equalizer_output_size(const pskh_equalizer *equalizer, size_t count)
{
    if (!equalizer || count > (size_t)endless)
        return equalizer ? SIZE_MAX : 0;
    return (size_t)(end_of(equalizer, symbols_in(equalizer, equalizer->taken + (int64_t)count)) -
                    equalizer->next);
}
