/* A batch sends one label, of which the receiver lacks a random set U of bits: one bit that is drawn
 * uniformly, and each other one with the probability 1 − ρ. Such a U is |U| times as likely as a given bit
 * would have it, so the loss of kernels/bit_loss.h counts with the weight bits/|U|.
 *
 * The ascent is stochastic, with momentum, and with steps that shrink to 0. Early on, its noise lets points
 * pass each other, which changes their labels too. */
#include "constellation/for_code/bitwise_rate.h"

#include "constellation/constellation.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    BATCHES_PER_STEP = 32,
    LABEL_STRIDE = 40503, /* odd, and with mixed bits: a few batches in turn send labels from all over */
};

static const double momentum = 0.8;

struct rate_sampler {
    coded_channel channel;
    design_run *run;
    uint32_t bits;
    bit_loss_batch batch;
    uint64_t ascents; /* so far; each has samples of its own */

    float *points;
    float *entries; /* of H: [rx][tx][part][KERNEL_LANES] */
    float *real_channel;
    float *noise;
    uint32_t *labels;
    float *lane_gradient;
    double *gradient;
    double *velocity;
};

pskh_status sampler_create(rate_sampler **sampler, workspace *memory, const point_array *points,
                           coded_channel channel, design_run *run)
{
    TRY(TAKE(memory, *sampler, 1));
    rate_sampler *made = *sampler;
    *made = (rate_sampler){channel, run, .bits = bits_of(points->count)};
    const uint32_t rx_dimensions =
        channel.noise.rayleigh_rx ? 2 * channel.noise.rayleigh_rx : points->dimensions;
    const size_t matrix_values = (size_t)rx_dimensions * points->dimensions * KERNEL_LANES;
    TRY(TAKE(memory, made->points, coordinate_count(points)));
    TRY(TAKE(memory, made->entries, matrix_values / 2));
    TRY(TAKE(memory, made->real_channel, matrix_values));
    TRY(TAKE(memory, made->noise, rx_dimensions * KERNEL_LANES));
    TRY(TAKE(memory, made->labels, points->count));
    TRY(TAKE(memory, made->lane_gradient, coordinate_count(points) * KERNEL_LANES));
    TRY(TAKE(memory, made->gradient, coordinate_count(points)));
    TRY(TAKE(memory, made->velocity, coordinate_count(points)));
    made->batch = (bit_loss_batch){.points = made->points,
                                   .channel = made->real_channel,
                                   .noise = made->noise,
                                   .labels = made->labels,
                                   .tx_dimensions = points->dimensions,
                                   .rx_dimensions = rx_dimensions};
    TRY(TAKE(memory, made->batch.scratch,
             bit_loss_scratch_rows(points->count, points->dimensions) * KERNEL_LANES));
    for (size_t d = 0; channel.noise.rayleigh_rx == 0 && d < points->dimensions; d++)
        for (size_t lane = 0; lane < KERNEL_LANES; lane++)
            made->real_channel[(d * points->dimensions + d) * KERNEL_LANES + lane] =
                (float)(1 / sqrt(channel.noise.n0));
    return PSKH_OK;
}

static double batch_seconds(const rate_sampler *sampler)
{
    const double dimensions = sampler->batch.tx_dimensions;
    const double candidates = 2 * pow(2 - sampler->channel.feedback, sampler->bits - 1);
    return 5e-10 * (candidates * (dimensions + 4) * (dimensions + 4) +
                    2 * sampler->batch.rx_dimensions * (dimensions + 4) * dimensions + 400);
}

/* The entry a + jb acts on real and imaginary part as the matrix (a, −b; b, a). */
static void draw_channel(const rate_sampler *sampler, const random_stream *stream)
{
    const size_t row = (size_t)sampler->batch.tx_dimensions * KERNEL_LANES;
    const size_t rx = sampler->channel.noise.rayleigh_rx;
    kernels()->random->gaussian(sampler->entries, NULL, rx * row,
                                (float)sqrt(0.5 / sampler->channel.noise.n0), stream,
                                MAX_DIMENSIONS * KERNEL_LANES);
    for (size_t r = 0; r < rx; r++)
        for (size_t first = 0; first < row; first += 2 * KERNEL_LANES) {
            const float *real = sampler->entries + r * row + first, *imaginary = real + KERNEL_LANES;
            float *upper = sampler->real_channel + 2 * r * row + first, *lower = upper + row;
            for (size_t lane = 0; lane < KERNEL_LANES; lane++) {
                upper[lane] = lower[KERNEL_LANES + lane] = real[lane];
                lower[lane] = imaginary[lane];
                upper[KERNEL_LANES + lane] = -imaginary[lane];
            }
        }
}

static void draw_candidates(rate_sampler *sampler, uint32_t sent, random_stream *stream)
{
    const uint32_t surely_unknown = random_below(stream, sampler->bits);
    size_t count = 1;
    sampler->labels[0] = sent;
    for (uint32_t bit = 0; bit < sampler->bits; bit++) {
        if (bit != surely_unknown && random_word(stream) < sampler->channel.feedback * 0x1p32)
            continue;
        for (size_t c = 0; c < count; c++)
            sampler->labels[count + c] = sampler->labels[c] ^ 1U << bit;
        count *= 2;
    }
    sampler->batch.unknown_bits = bits_of((uint32_t)count);
}

/* Gives the mean loss, in bits per symbol. Its samples depend only on the seed and on its number. */
static double run_batch(rate_sampler *sampler, uint64_t number, float *gradient)
{
    const random_stream values = random_open(sampler->run->settings.seed, RANDOM_NOISE, number);
    random_stream choices = random_open(sampler->run->settings.seed, RANDOM_LABELS, number);
    draw_candidates(sampler, (uint32_t)(number * LABEL_STRIDE % (1U << sampler->bits)), &choices);
    draw_channel(sampler, &values);
    kernels()->random->gaussian(sampler->noise, NULL, sampler->batch.rx_dimensions * KERNEL_LANES,
                                (float)M_SQRT1_2, &values, 0);
    const float weight = (float)sampler->bits / (float)sampler->batch.unknown_bits;
    return weight * kernels()->bit_loss->loss(&sampler->batch, gradient, weight) / (KERNEL_LANES * M_LN2);
}

static void load_points(const rate_sampler *sampler, const point_array *points)
{
    for (size_t i = 0; i < coordinate_count(points); i++)
        sampler->points[i] = (float)points->coordinates[i];
}

pskh_status estimate_bitwise_rate(rate_sampler *sampler, const point_array *points, double seconds,
                                  double *rate)
{
    size_t batches = size_max((size_t)(seconds / batch_seconds(sampler)), BATCHES_PER_STEP);
    if (batches > points->count) /* so that all labels weigh the same */
        batches -= batches % points->count;
    double loss = 0;
    load_points(sampler, points);
    for (size_t number = 0; number < batches; number++) {
        loss += run_batch(sampler, number, NULL);
        TRY(run_spend(sampler->run, batch_seconds(sampler)));
    }
    *rate = sampler->bits - loss / (double)batches;
    return PSKH_OK;
}

/* Sums the lanes, and takes away what would change the energy of each part. Gives the mean square for a
 * point. */
static double collect_gradient(const rate_sampler *sampler, const point_array *points, uint32_t part_size)
{
    const size_t size = coordinate_count(points);
    for (size_t i = 0; i < size; i++) {
        float sum = 0;
        for (size_t lane = 0; lane < KERNEL_LANES; lane++)
            sum += sampler->lane_gradient[i * KERNEL_LANES + lane];
        sampler->gradient[i] = sum;
    }
    memset(sampler->lane_gradient, 0, size * KERNEL_LANES * sizeof *sampler->lane_gradient);
    for (size_t first = 0; first < size; first += part_size) {
        const double *part = points->coordinates + first;
        const double radial =
            dot_product(sampler->gradient + first, part, part_size) * points->dimensions / part_size;
        for (size_t i = 0; i < part_size; i++)
            sampler->gradient[first + i] -= radial * part[i];
    }
    return dot_product(sampler->gradient, sampler->gradient, (uint32_t)size) / points->count;
}

static void restore_energy(const point_array *points, uint32_t part_size)
{
    for (double *part = points->coordinates; part < point_at(points, points->count); part += part_size) {
        const double scale = sqrt(part_size / (points->dimensions * dot_product(part, part, part_size)));
        for (size_t i = 0; i < part_size; i++)
            part[i] *= scale;
    }
}

pskh_status ascend_bitwise_rate(rate_sampler *sampler, const point_array *points, bool on_sphere,
                                double stride, double seconds)
{
    const size_t size = coordinate_count(points);
    const uint32_t part_size = on_sphere ? points->dimensions : (uint32_t)size; /* whose energy is fixed */
    const double step_seconds = BATCHES_PER_STEP * batch_seconds(sampler) + 2e-8 * (double)size;
    const size_t steps = (size_t)(seconds / step_seconds);
    uint64_t number = ++sampler->ascents << 40;
    double mean_square = 0;
    memset(sampler->velocity, 0, size * sizeof *sampler->velocity);
    restore_energy(points, part_size);
    for (size_t step = 0; step < steps; step++) {
        load_points(sampler, points);
        for (size_t batch = 0; batch < BATCHES_PER_STEP; batch++) {
            run_batch(sampler, number++, sampler->lane_gradient);
            TRY(run_spend(sampler->run, step_seconds / BATCHES_PER_STEP));
        }
        mean_square +=
            (collect_gradient(sampler, points, part_size) - mean_square) / fmin((double)step + 1, 20);
        const double left = 1 - (double)step / (double)steps;
        const double gain = mean_square > 0 ? stride * left * left / sqrt(mean_square) : 0;
        for (size_t i = 0; i < size; i++) {
            sampler->velocity[i] =
                momentum * sampler->velocity[i] - (1 - momentum) * gain * sampler->gradient[i];
            points->coordinates[i] += sampler->velocity[i];
        }
        restore_energy(points, part_size);
    }
    return PSKH_OK;
}
