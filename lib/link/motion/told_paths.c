#include "link/motion/told_paths.h"

#include "channel/channel.h"
#include "core/matrix.h"
#include "receiver/fading/soft_symbols.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_STRETCH = 4, /* each takes a whole window of the equaliser, so shorter steps go together */
    VARIATION_POINTS = 8,
};

static const double negligible_share = 0.03; /* of the noise */
static const double unnoticed_share = 0.01;  /* up to which longer steps go together too, for 0.04 dB */

struct told_paths {
    const link_settings *link;
    receiver_plan plan;
    size_t floats; /* of a matrix */
    size_t slots;
    int64_t *steps; /* [slot]: the one that it holds */
    float *told;    /* [slot][path] */
    float *scratch; /* [2] */

    const channel_teller *teller;
    path_set paths; /* for the last stretch */
    double delays[MAX_PATHS];
    int64_t middle; /* of that */
};

pskh_status told_paths_create(told_paths **created, const link_settings *link, const receiver_plan *plan)
{
    TRY(ALLOCATE(*created, 1));
    told_paths *self = *created;
    TRY(clone_memory(PART(self, link), link));
    self->plan = *plan;
    self->floats = 2 * (size_t)plan->rx * link->constellation->antennas;
    self->slots = (STRETCH_ROOM + 4 * (size_t)ceil(plan->max_delay)) / plan->hold + 4;
    TRY(ALLOCATE_PART(self, steps, self->slots));
    TRY(ALLOCATE_PART(self, told, self->slots * plan->paths * self->floats));
    TRY(ALLOCATE_PART(self, paths.matrices, plan->paths * self->floats));
    return ALLOCATE_PART(self, scratch, 2 * self->floats);
}

static const float *step_matrices(told_paths *self, int64_t step)
{
    const int64_t slots = (int64_t)self->slots;
    const size_t slot = (size_t)((step % slots + slots) % slots);
    float *matrices = self->told + slot * self->plan.paths * self->floats;
    if (self->steps[slot] != step) {
        told_channel told = {0};
        self->teller->tell(self->teller->context, step * self->plan.hold, &told);
        apply_gains(matrices, &told.paths, self->link, self->plan.rx);
        self->steps[slot] = step;
    }
    return matrices;
}

const path_set *told_paths_start(told_paths *self, const channel_teller *teller)
{
    told_channel told = {0};
    teller->tell(teller->context, 0, &told);
    self->teller = teller;
    self->paths.count = told.paths.count;
    self->paths.delays = memcpy(self->delays, told.paths.delays, told.paths.count * sizeof(double));
    self->middle = INT64_MIN;
    for (size_t slot = 0; slot < self->slots; slot++)
        self->steps[slot] = INT64_MIN;
    return &self->paths;
}

void told_gains(told_paths *self, size_t path, int64_t symbol, float *matrix)
{
    /* A step begins with its first symbol's period, half a period ahead of the pulse's peak. */
    const bool glides = self->plan.glides || self->plan.hold == 1;
    const double place = ((double)symbol + self->delays[path] + (glides ? 0 : 0.5)) / self->plan.hold;
    const int64_t step = (int64_t)floor(place);
    const float share = glides ? (float)(place - (double)step) : 0;
    const float *before = step_matrices(self, step) + path * self->floats;
    const float *after = share > 0 ? step_matrices(self, step + 1) + path * self->floats : before;
    for (size_t i = 0; i < self->floats; i++)
        matrix[i] = before[i] + share * (after[i] - before[i]);
}

/* The mean square of an entry's difference between two symbols, summed over the paths. */
static double change(told_paths *self, int64_t from, int64_t to)
{
    float *first = self->scratch, *second = first + self->floats, sum = 0;
    for (size_t path = 0; path < self->paths.count; path++) {
        told_gains(self, path, from, first);
        told_gains(self, path, to, second);
        for (size_t i = 0; i < self->floats; i++)
            sum += (second[i] - first[i]) * (second[i] - first[i]);
    }
    return 2 * sum / (double)self->floats;
}

/* Within a stretch, a Doppler shift changes the gains at a steady speed. */
static double change_within(told_paths *self, int64_t from, int64_t to, double speed)
{
    return self->plan.glides ? speed * (double)((to - from) * (to - from)) : change(self, from, to);
}

void told_paths_next(told_paths *self, int64_t first, size_t *count, channel_state *state, double *variation)
{
    const int64_t hold = self->plan.hold;
    const double n0 = self->teller->n0;
    /* Long steps of independent paths have one steep edge, which the variation counts. */
    const double speed = self->plan.glides || hold == 1 ? change(self, first, first + 1) : 0;
    int64_t start = (first > 0 ? first / hold : 0) * hold, end = start + hold;
    if (hold < USUAL_STRETCH) {
        start = first;
        end = first + 1;
        while (end < first + USUAL_STRETCH &&
               change_within(self, first, end, speed) < 8 * negligible_share * n0)
            end++;
    }
    /* Over a stretch, a steady change has the mean square speed·length²/12. */
    const double lasting = self->plan.glides ? sqrt(12 * unnoticed_share * n0 / (speed + 1e-300)) : 0;
    if (lasting > (double)size_max(self->plan.hold, USUAL_STRETCH)) {
        start = first;
        end = first + (int64_t)fmin(lasting, (double)*count);
    }
    *count = size_min(*count, (size_t)(end - first));
    const int64_t middle = (start + end - 1) / 2;
    for (size_t path = 0; middle != self->middle && path < self->paths.count; path++)
        told_gains(self, path, middle, self->paths.matrices + path * self->floats);
    *state = (channel_state){self->paths, .n0 = n0, .error = speed,
                             .distortion = told_distortion(self->link, &self->paths, self->teller),
                             .is_new = true};
    self->middle = middle;

    /* The equaliser takes the neighbours' gains for those of the middle too. */
    const int64_t reach = 2, span = (int64_t)*count + 2 * reach;
    const int64_t points = span < VARIATION_POINTS ? span : VARIATION_POINTS;
    *variation = 0;
    for (int64_t i = 0; i < points; i++)
        *variation += change_within(self, middle, first - reach + (2 * i + 1) * span / (2 * points), speed) /
                      (double)points;
}
