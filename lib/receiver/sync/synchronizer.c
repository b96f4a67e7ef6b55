/* The synchroniser's handle, and its stream. */
#include "core/samples.h"
#include "core/sized.h"
#include "modulator/modulator.h"
#include "receiver/sync/hits.h"
#include "receiver/sync/state.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_BURST_SIZE = offsetof(pskh_burst, clock_ppm) + sizeof(double),
    SPREAD_GUARD =
        3, /* periods: the hit's own error, the symbol that samples_of_burst() adds, and one to spare */
    RESTART_GUARD = 2, /* symbols by which the search resumes early, since two hits can each be off by one */
};

static const double mirrored_merit = 0.8;

static void lay_out(void *handle, arena *memory)
{
    pskh_synchronizer *self = handle;
    const size_t rows = self->before + self->after;
    PLACE(memory, self->steady, rows * self->width);
    PLACE(memory, self->corrected, rows * self->width);
    PLACE(memory, self->turns, 2 * TURNED_AT_ONCE);
}

/* The paths that a clone has acquired lie in the original's fit. */
static void forget_acquired(void *clone)
{
    ((pskh_synchronizer *)clone)->is_acquired = false;
}

static pskh_synchronizer plan(const modulation_scheme *scheme, uint32_t rx, size_t payload,
                              const sync_settings *settings, const preamble_search *search)
{
    pskh_synchronizer self = {.settings = *settings,
                              .period = scheme->samples_per_symbol,
                              .peak = scheme_delay(scheme),
                              .spread = (size_t)ceil(settings->max_delay) + SPREAD_GUARD,
                              .length = sync_burst_length(settings, payload),
                              .width = 2 * (size_t)rx};
    self.before = (self.spread + HISTORY) * self.period + interpolation_reach(scheme->samples_per_symbol);
    self.after = size_max(samples_after_hit(&self, self.length), search->samples);
    self.queue.capacity = self.before + self.after + 2 * search->samples;
    return self;
}

pskh_status synchronizer_create(pskh_synchronizer **synchronizer, const pskh_modulator *modulator,
                                uint32_t rx, size_t payload, const sync_settings *settings)
{
    TRY(check_integer("rx", rx, 1, PSKH_MAX_ANTENNAS));
    TRY(check_integer("symbols", payload, 1, MAX_BURST_PAYLOAD));
    SCOPED uint32_t *layout = NULL;
    SCOPED preamble_search *search = NULL;
    SCOPED pskh_synchronizer *self = NULL;
    TRY(sync_layout_create(&layout, settings, modulator, payload));
    TRY(search_create(&search, modulator, rx, settings, layout));
    pskh_synchronizer planned = plan(modulator_scheme(modulator), rx, payload, settings, search);
    TRY(arena_create(&self, &planned, sizeof planned, lay_out, "the synchroniser"));
    settle_clones(self, forget_acquired);
    HAND_OVER(*PART(self, layout), layout);
    HAND_OVER(*PART(self, search), search);
    TRY(pskh_modulator_clone(PART(self, modulator), modulator));
    TRY(tracker_create(PART(self, tracker), modulator, rx, settings, self->length));
    fit_settings preamble = sync_fit_settings(settings, modulator, rx, settings->preamble);
    preamble.symbols = self->layout;
    preamble.with_dc = true;
    TRY(path_fit_create(PART(self, fit), modulator, &preamble));
    TRY(refit_create(PART(self, refit), modulator, rx, settings, self->length));
    TRY(resampler_create(PART(self, interpolator), (uint32_t)self->period));
    TRY(excision_create(PART(self, excision), modulator, rx, settings->max_delay,
                        self->before + self->after));
    TRY(covariance_create(PART(self, covariance), rx, settings->preamble * self->search->vectors));
    TRY(synchronizer_set_bands(self, 1));
    HAND_OVER(*synchronizer, self);
    return PSKH_OK;
}

static void tune(pskh_synchronizer *self)
{
    search_tune(self->search, &self->settings, self->queue.width / self->width);
}

pskh_status synchronizer_set_bands(pskh_synchronizer *synchronizer, size_t bands)
{
    SCOPED float *rows = NULL;
    TRY(ALLOCATE(rows, synchronizer->queue.capacity * bands * synchronizer->width));
    if (!synchronizer->queue.rows)
        own_part(synchronizer, &synchronizer->queue.rows);
    HAND_OVER(synchronizer->queue.rows, rows);
    synchronizer->queue.width = bands * synchronizer->width;
    tune(synchronizer);
    return pskh_synchronizer_reset(synchronizer);
}

pskh_status pskh_synchronizer_create(pskh_synchronizer **synchronizer, const pskh_modulator *modulator,
                                     uint32_t rx, uint32_t symbols, uint32_t preamble, uint32_t pilot_spacing,
                                     double max_delay)
{
    REQUIRE_POINTER(synchronizer);
    *synchronizer = NULL;
    sync_settings settings;
    TRY(sync_settings_init(&settings, modulator, preamble, pilot_spacing, max_delay));
    return synchronizer_create(synchronizer, modulator, rx, symbols, &settings);
}

pskh_status pskh_synchronizer_clone(pskh_synchronizer **copy, const pskh_synchronizer *original)
{
    return clone_handle(copy, original);
}

/* Silence goes ahead of the stream, so that a burst at its very start has all the search's shifts. */
pskh_status pskh_synchronizer_reset(pskh_synchronizer *synchronizer)
{
    REQUIRE_POINTER(synchronizer);
    sample_queue *queue = &synchronizer->queue;
    queue->count = (synchronizer->search->test.lags + 1) * synchronizer->period;
    queue->first = synchronizer->block = synchronizer->looked = -(int64_t)queue->count;
    memset(queue->rows, 0, queue->count * queue->width * sizeof(float));
    synchronizer->has_hit = synchronizer->ending = false;
    return PSKH_OK;
}

void pskh_synchronizer_destroy(pskh_synchronizer *synchronizer)
{
    deallocate(synchronizer);
}

pskh_status pskh_synchronizer_set_range(pskh_synchronizer *synchronizer, double max_carrier,
                                        double max_clock_ppm)
{
    REQUIRE_POINTER(synchronizer);
    TRY(check_real("max_carrier", max_carrier, 0, MAX_CARRIER));
    TRY(check_real("max_clock_ppm", max_clock_ppm, 0, MAX_CLOCK_PPM));
    synchronizer->settings.max_carrier = max_carrier + 0.0; /* −0 becomes 0 */
    synchronizer->settings.max_clock_ppm = max_clock_ppm + 0.0;
    tune(synchronizer);
    return PSKH_OK;
}

pskh_status pskh_synchronizer_set_false_alarm_rate(pskh_synchronizer *synchronizer, double rate)
{
    REQUIRE_POINTER(synchronizer);
    TRY(check_real("the false-alarm rate", rate, 1e-30, 1e-3));
    synchronizer->settings.false_alarm_rate = rate;
    tune(synchronizer);
    return PSKH_OK;
}

uint32_t pskh_synchronizer_burst_length(const pskh_synchronizer *synchronizer)
{
    return synchronizer ? (uint32_t)synchronizer->length : 0;
}

pskh_status pskh_synchronizer_layout(const pskh_synchronizer *synchronizer, uint32_t *layout, size_t capacity)
{
    REQUIRE_POINTER(synchronizer);
    REQUIRE_POINTER(layout);
    TRY(check_capacity(capacity, synchronizer->length, "symbols"));
    memcpy(layout, synchronizer->layout,
           sizeof *layout * synchronizer->length *
               pskh_modulator_layers(synchronizer_modulator(synchronizer)));
    return PSKH_OK;
}

/* A radio's imbalance of I and Q puts a weak image of a burst into the other band, so the best hit counts.
 * Bands that lie close together both have the burst itself, and then the one that needs no mirror is
 * likelier. */
static double merit_of(const search_hit *hit)
{
    return hit->significance * (hit->is_mirrored ? mirrored_merit : 1);
}

static void search_bands(pskh_synchronizer *self, bool is_early)
{
    const size_t bands = self->queue.width / self->width;
    const int64_t back = self->block - (int64_t)(self->search->test.lags * self->period);
    const int64_t first = back > self->queue.first ? back : self->queue.first;
    const size_t count = size_min((size_t)(queue_end(&self->queue) - first),
                                  (size_t)(self->block - first) + self->search->samples);
    for (size_t band = 0; band < bands; band++) {
        const sample_view samples =
            bands == 1 ? queue_view(&self->queue) : copy_band(self, self->steady, band, first, count);
        search_hit hit;
        if (search_block(self->search, &samples, self->block, is_early, &hit) &&
            (!self->has_hit || merit_of(&hit) > merit_of(&self->hit))) {
            self->hit = hit;
            self->band = band;
            self->has_hit = true;
        }
    }
    self->is_acquired = false;
    self->latest = 0;
}

static void search_next_block(pskh_synchronizer *self)
{
    search_bands(self, false);
    if (!self->has_hit)
        self->block += (int64_t)search_hop(self->search);
}

static int64_t wanted_end(const pskh_synchronizer *self, size_t length)
{
    return self->has_hit ? self->hit.start + (int64_t)samples_to_gather(self, length)
                         : self->block + (int64_t)self->search->samples;
}

bool synchronizer_advance(pskh_synchronizer *synchronizer, const float *samples, size_t count,
                          size_t *consumed, size_t length)
{
    sample_queue *queue = &synchronizer->queue;
    for (;; search_next_block(synchronizer)) {
        const int64_t end = wanted_end(synchronizer, length);
        if (*consumed < count)
            *consumed += queue_append(queue, samples + *consumed * queue->width, count - *consumed,
                                      synchronizer->block - (int64_t)synchronizer->before, end);
        if (queue_end(queue) < end || synchronizer->has_hit)
            return queue_end(queue) >= end;
    }
}

size_t synchronizer_missing(const pskh_synchronizer *synchronizer, size_t length)
{
    return (size_t)(wanted_end(synchronizer, length) - queue_end(&synchronizer->queue));
}

bool synchronizer_has_burst(const pskh_synchronizer *synchronizer)
{
    return synchronizer->has_hit;
}

/* A burst that the last look could not see is not whole until so many more samples have come. */
bool synchronizer_look_early(pskh_synchronizer *synchronizer, size_t length, size_t lag)
{
    pskh_synchronizer *self = synchronizer;
    const int64_t end = queue_end(&self->queue), unseen = self->looked - (int64_t)search_reach(self->search);
    const int64_t earliest = unseen > self->block ? unseen : self->block;
    if (self->has_hit || end <= self->looked || end <= self->block ||
        end + (int64_t)lag < earliest + (int64_t)(length * self->period))
        return false;
    self->looked = end;
    search_bands(self, true);
    return self->has_hit;
}

bool synchronizer_drain(pskh_synchronizer *synchronizer)
{
    while (!synchronizer->has_hit && synchronizer->block < queue_end(&synchronizer->queue))
        search_next_block(synchronizer);
    return synchronizer->has_hit;
}

/* The next burst could start with its first symbol right behind the last of those. */
void synchronizer_pass(pskh_synchronizer *synchronizer, size_t length)
{
    const size_t skipped =
        length - length * MAX_CLOCK_PPM / 1000000 - synchronizer->search->test.lags - RESTART_GUARD;
    synchronizer->block = synchronizer->hit.start + (int64_t)(skipped * synchronizer->period);
    synchronizer->looked = synchronizer->block;
    synchronizer->has_hit = false;
}

static void give_burst(pskh_synchronizer *self, bool is_found, pskh_burst *burst)
{
    pskh_burst found = {0};
    if (is_found) {
        synchronizer_recover(
            self,
            &(burst_layout){self->layout, self->length, pskh_modulator_layers(synchronizer_modulator(self))},
            true, &found);
        synchronizer_pass(self, self->length);
    }
    sized_write(burst, &found, sizeof found);
}

pskh_status pskh_synchronizer_process(pskh_synchronizer *synchronizer, const float *samples, size_t count,
                                      size_t *consumed, pskh_burst *burst)
{
    REQUIRE_POINTER(synchronizer);
    REQUIRE_POINTER(consumed);
    TRY(check_samples(samples, count, count));
    TRY(sized_check("burst", burst, FIRST_BURST_SIZE));
    if (synchronizer->ending)
        return REFUSE(PSKH_ERROR_STATE,
                      "synchronizer is being flushed; go on until it gives no burst, or reset it");
    *consumed = 0;
    give_burst(synchronizer,
               synchronizer_advance(synchronizer, samples, count, consumed, synchronizer->length), burst);
    return report_unusable(samples, *consumed, synchronizer->queue.width);
}

pskh_status pskh_synchronizer_flush(pskh_synchronizer *synchronizer, pskh_burst *burst)
{
    REQUIRE_POINTER(synchronizer);
    TRY(sized_check("burst", burst, FIRST_BURST_SIZE));
    synchronizer->ending = synchronizer_drain(synchronizer);
    give_burst(synchronizer, synchronizer->ending, burst);
    return synchronizer->ending ? PSKH_OK : pskh_synchronizer_reset(synchronizer);
}

const sync_settings *synchronizer_settings(const pskh_synchronizer *synchronizer)
{
    return &synchronizer->settings;
}

const pskh_modulator *synchronizer_modulator(const pskh_synchronizer *synchronizer)
{
    return synchronizer->modulator;
}

const uint32_t *synchronizer_layout(const pskh_synchronizer *synchronizer)
{
    return synchronizer->layout;
}

const fitted_channel *synchronizer_channel(const pskh_synchronizer *synchronizer)
{
    return &synchronizer->channel;
}

bool synchronizer_is_swapped(const pskh_synchronizer *synchronizer)
{
    return synchronizer->hit.is_mirrored != (synchronizer->band == 1);
}

const noise_covariance *synchronizer_covariance(const pskh_synchronizer *synchronizer)
{
    return synchronizer->covariance;
}
