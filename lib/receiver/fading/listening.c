#include "receiver/fading/listening.h"

#include <math.h>
#include <stdlib.h>

enum {
    TAIL = 10 /* symbols beyond the neighbours */
};

/* What is left in doubt of a heard symbol lies where its observation is noisy. Its belief leans towards that
 * noise, and towards the H that it was formed with. So the doubt counts so many times, and more if there are
 * pilots to rely on instead. Both were tuned on two antennas, near the threshold of a code. */
static const double heard_doubt = 2;
static const double heard_doubt_with_pilots = 20;

static const double largest_product = 1e200; /* one more factor cannot make it overflow */

/* The share of the interference that comes from so many symbols away, beyond the neighbours: the tail of the
 * model, and that of a pulse which is met between its zeros. */
static float tail_share(const soft_symbols *symbols, int64_t distance, int64_t beyond)
{
    const int64_t reach = (int64_t)symbols->reach;
    const float gain = llabs(distance) <= reach ? symbols->gains[reach + distance] : 0;
    const float square = (float)((beyond + 4) * (beyond + 4));
    return gain * gain / fmaxf(1 - (float)symbols->main_share, 1e-6F) + 0.3F / (square * square);
}

void find_doubts(observation_run *run)
{
    const soft_symbols *symbols = run->symbols;
    const int64_t near = run->neighbours, length = symbols->length;
    float tails[2][TAIL];
    for (int64_t i = 0; i < TAIL; i++) {
        tails[0][i] = tail_share(symbols, -near - 1 - i, i + 1);
        tails[1][i] = tail_share(symbols, near + 1 + i, i + 1);
    }
    for (int64_t k = run->first; k < run->first + (int64_t)run->count; k++) {
        float sums[2] = {0}, far = 0;
        for (int64_t i = k > near ? k - near : 0; i <= k + near && i < length; i++)
            sums[symbols->heard[i]] += symbols->variances[i];
        for (int64_t i = 0; i < TAIL; i++) {
            const int64_t before = k - near - 1 - i, behind = k + near + 1 + i;
            far += before >= 0 && before < length ? tails[0][i] * symbols->variances[before] : 0;
            far += behind >= 0 && behind < length ? tails[1][i] * symbols->variances[behind] : 0;
        }
        const bool is_sent = k >= 0 && k < length, is_heard = is_sent && symbols->heard[k];
        run->doubts[k - run->first] =
            (observation_doubt){is_heard, is_sent && !is_heard ? symbols->variances[k] : 0,
                                sums[0] / (float)(2 * near + 1) + far, sums[1] / (float)(2 * near + 1)};
    }
}

void run_filter(gain_estimate *filter, const fading_model *model, const observation_run *run, const float *y,
                bool backwards, filter_score *score)
{
    const size_t vectors = signal_model_vectors(run->symbols->model);
    const double own = model->power * run->symbols->main_share / (double)vectors;
    const double others = fmax(run->power / (double)vectors - own, 0);
    const gain_step one_symbol = gain_step_for(model, 1);
    double product = 1;
    size_t waiting = 0; /* symbols since the last that had something to say */
    for (size_t i = 0; i <= run->count; i++, waiting++) {
        const size_t k = backwards ? run->count - 1 - i : i;
        if (i < run->count && run->doubts[k].own >= 1)
            continue;
        if (waiting == 1)
            gain_predict(filter, model, &one_symbol);
        else if (waiting > 1)
            gain_move_on(filter, model, waiting);
        waiting = 0;
        if (i == run->count)
            break;
        const observation_doubt *doubt = run->doubts + k;
        const double spread = (own + others) * doubt->heard, blur = run->n0 + gain_error(filter, model, 0);
        const double left = spread * blur / (spread + blur) * (doubt->is_heard ? 1 : others / (own + others));
        const double interference = own * doubt->own + others * doubt->unheard;
        const double noise =
            run->n0 + interference + (run->has_pilots ? heard_doubt_with_pilots : heard_doubt) * left;
        const float *x = expected_at(run->symbols, run->first + (int64_t)k);
        for (size_t v = 0; v < vectors; v++) {
            const innovation seen = gain_update(filter, model, x + 2 * v * model->tx,
                                                y + 2 * (k * vectors + v) * model->rx, noise);
            const double inverse = 1 / seen.variance, weight = run->n0 * inverse * run->n0 * inverse;
            product *= seen.variance / noise;
            score->steps++;
            score->misfit += seen.energy * inverse;
            score->silence += seen.received / noise;
            score->noise += weight * (seen.energy - (seen.variance - noise) - interference + left);
            score->weight += weight;
        }
        if (product > largest_product) {
            score->spread += log(product);
            product = 1;
        }
    }
    score->spread += log(product);
}
