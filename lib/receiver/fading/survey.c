/* The Doppler shift, the offset and the noise of a burst, by the likelihood of its strongest modes' y. */
#include "core/interpolation.h"
#include "receiver/fading/state.h"

enum {
    MOST_STEPS = 4,
    MOST_SURVEYED = 4, /* modes, on known symbols alone */
    SURVEYED = 512 /* observations; in fewer, one mode can happen to move far more slowly than the others */
};

/* Shifts are tried in these ratios, and offsets in steps of this share of the shift. */
static const double coarse_ratio = 2.5;
static const double fine_ratio = 1.5;
static const double offset_step = 0.25;

/* By so much the log-likelihood must beat a still channel's. Decisions lean towards the filter that formed
 * them, so they must show more than known symbols. */
static const double known_evidence = 10;
static const double heard_evidence = 30;

/* A still channel's pilots stay below this evidence. Where the noise has this share of the power, a motion
 * that hides from them does little harm. */
static const double no_evidence = 1;
static const double masking_noise = 0.05;

/* Wrong decisions are best predicted by the fastest filter. So they may raise the shift that known symbols
 * have shown by this factor at most. */
static const double most_rise = 3;

static const double least_cycles = 0.02; /* within a burst: a slower filter is no better */
static const double ruled_out = 3;       /* a shift whose log-likelihood is lower by this */
static const double most_fall = 0.1; /* of the noise, in one step: it is the difference of two estimates */

/* Adds the log-likelihoods of some models for one mode. A block with more noise than expected counts with its
 * own, or a faster model would win just by expecting more. The first model leaves each block's noise. */
static void weigh_models(const fading_tracker *self, heard_burst burst, size_t mode, fading_model *models,
                         size_t count, double *likelihoods)
{
    observation_run run;
    for (size_t i = 0; i < count; i++) {
        models[i].power = self->powers[mode];
        start_forwards(self, filter_at(self, i), models + i, mode);
    }
    for (int64_t first = self->start; first < self->end; first += NOISE_BLOCK) {
        load_run(self, burst, &run, first, first + NOISE_BLOCK, mode + 1);
        for (size_t i = count; i-- > 0;) {
            filter_score *score = self->blocks + (first - self->start) / NOISE_BLOCK;
            *score = (filter_score){0};
            run_filter(filter_at(self, i), models + i, &run, matched_at(self, &run, mode), false, score);
            const double scale = noise_scale(score);
            likelihoods[i] -=
                self->model.rx * (score->misfit / scale + (double)score->steps * log(scale) + score->spread);
        }
    }
}

/* Gives the best model's number. The strongest mode comes last, so the blocks have its noise. */
static size_t compare_models(const fading_tracker *self, heard_burst burst, fading_model *models,
                             size_t count, double *likelihoods)
{
    const size_t modes = self->has_passed ? 1 + SURVEYED / (size_t)(self->end - self->start) : MOST_SURVEYED;
    memset(likelihoods, 0, count * sizeof *likelihoods);
    for (size_t mode = size_min(modes, self->basis.fitted); mode-- > 0;)
        weigh_models(self, burst, mode, models, count, likelihoods);
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = likelihoods[i] > likelihoods[best] ? i : best;
    return best;
}

static size_t block_count(const fading_tracker *self)
{
    return (size_t)(self->end - self->start - 1) / NOISE_BLOCK + 1;
}

/* Whether a block has more noise than n0, beyond chance. There the tracker may have lost the channel. */
static bool stands_out(const fading_tracker *self, const filter_score *block, double n0)
{
    const double allowed_excess = 0.5, allowed_deviations = 4;
    return block->noise > n0 * ((1 + allowed_excess) * block->weight +
                                allowed_deviations * sqrt(block->weight / self->model.rx));
}

/* The mean over the blocks that do not stand out from it. */
static double common_noise(const fading_tracker *self)
{
    double n0 = INFINITY;
    for (int round = 0; round < 4; round++) {
        double noise = 0, weight = 0;
        for (const filter_score *block = self->blocks; block < self->blocks + block_count(self); block++)
            if (block->weight > 0 && !stands_out(self, block, n0)) {
                noise += block->noise;
                weight += block->weight;
            }
        if (weight == 0)
            return fmin(n0, self->n0);
        n0 = fmax(noise / weight, fmax(most_fall * self->n0, LEAST_SHARE * self->model.power));
    }
    return n0;
}

/* Takes the likeliest, and gives the fastest that is not ruled out. */
static double try_all_shifts(fading_tracker *self, heard_burst burst)
{
    fading_model models[MOST_MODELS];
    double likelihoods[MOST_MODELS];
    for (size_t i = 0; i < MOST_MODELS; i++) {
        models[i] = model_of(self, 0);
        models[i].shift = LARGEST_SHIFT / pow(coarse_ratio, (double)i + 0.5);
    }
    const size_t best = compare_models(self, burst, models, MOST_MODELS, likelihoods);
    size_t fastest = best;
    while (fastest > 0 && likelihoods[fastest - 1] > likelihoods[best] - ruled_out)
        fastest--;
    self->model.shift = models[best].shift;
    return models[fastest].shift;
}

/* Climbs towards the likeliest shift and offset, by a parabola through the neighbours of each. */
static bool climb(fading_tracker *self, heard_burst burst)
{
    enum {
        PRESENT,
        SLOWER,
        FASTER,
        LOWER,
        HIGHER,
        STILL,
        MODELS
    };
    const double least_shift = least_cycles / (double)(self->end - self->start);
    for (int left = MOST_STEPS;;) {
        fading_model models[MODELS];
        for (size_t i = 0; i < MODELS; i++)
            models[i] = model_of(self, 0);
        models[SLOWER].shift /= fine_ratio;
        models[FASTER].shift *= fine_ratio;
        models[LOWER].offset -= offset_step * self->model.shift;
        models[HIGHER].offset += offset_step * self->model.shift;
        models[STILL].shift = models[STILL].offset = 0;
        double likelihoods[MODELS];
        const size_t best = compare_models(self, burst, models, MODELS, likelihoods);
        const double up = parabola_top(likelihoods[SLOWER], likelihoods[PRESENT], likelihoods[FASTER], 2);
        const double across = parabola_top(likelihoods[LOWER], likelihoods[PRESENT], likelihoods[HIGHER], 2);
        const double before = self->n0;
        self->model.offset += across * offset_step * self->model.shift;
        self->model.shift = fmin(fmax(self->model.shift * pow(fine_ratio, up), least_shift), self->fastest);
        self->n0 = common_noise(self);
        self->evidence = likelihoods[best] - likelihoods[STILL];
        const bool moves = self->evidence > (self->has_passed ? heard_evidence : known_evidence);
        const bool has_settled = !moves || (fabs(up) < 1 && fabs(across) < 1);
        if (--left == 0 || (has_settled && self->n0 < fine_ratio * before && fine_ratio * self->n0 > before))
            return moves;
    }
}

bool fading_survey(fading_tracker *self, heard_burst burst)
{
    if (self->has_surveyed || self->carries)
        return climb(self, burst);
    self->has_surveyed = true;
    const double fastest = try_all_shifts(self, burst);
    if (climb(self, burst)) {
        if (self->has_pilots)
            self->fastest =
                fmin(most_rise * fmax(self->model.shift + fabs(self->model.offset), fastest), LARGEST_SHIFT);
        return true;
    }
    /* Pilots alone can say little. A filter that is too slow would then take the motion for noise for good.
     */
    self->model.shift = fmax(fmin(fastest, 1 / (double)(self->end - self->start)), self->model.shift);
    self->model.offset = 0;
    return false;
}

bool fading_is_negligible(const fading_tracker *self)
{
    return self->evidence < no_evidence && self->n0 > masking_noise * self->model.power;
}

double fading_noise(const fading_tracker *self, int64_t first, size_t count)
{
    double n0 = self->n0;
    const size_t last = ((size_t)(first - self->start) + count - 1) / NOISE_BLOCK;
    for (size_t i = (size_t)(first - self->start) / NOISE_BLOCK; i <= last; i++)
        if (stands_out(self, self->blocks + i, self->n0))
            n0 = fmax(n0, self->blocks[i].noise / self->blocks[i].weight);
    return n0 / self->live;
}
