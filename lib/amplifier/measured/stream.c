/* With the gains G_m of the curve's taps, an antenna's output is
 *
 *     y[n] = Σ_m G_m(r[n − m])·x[n − m].
 *
 * Within a cell G = g + f·Δ, at the fraction f of its width. So a cell (g, Δ) times (1, f)·Re x and times
 * (1, f)·Im x gives all eight products of one tap in two vector operations. */
#include "amplifier/measured/stream.h"

#include "core/matrix.h"
#include "core/memory.h"

#include <string.h>

enum {
    BLOCK = 64,
    FRACTION_BITS = 23 - CELL_BITS
};

/* One sample of one antenna. */
typedef struct weighted_input {
    gain_cell real, imaginary;
    size_t first_cell;
} weighted_input;

struct measured_stream {
    const measured_curve *curve;
    size_t antennas, shared;
    double scale;             /* from a power to its share of the highest measured one */
    weighted_input history[]; /* [antenna][taps − 1], the oldest first */
};

static size_t history_bytes(const measured_curve *curve, size_t antennas)
{
    return antennas * (curve->taps - 1) * sizeof(weighted_input);
}

pskh_status measured_create(measured_stream **stream, const measured_curve *curve, size_t antennas,
                            size_t shared, double scale)
{
    measured_stream *self = *stream = allocate(1, sizeof *self + history_bytes(curve, antennas));
    if (!self)
        return PSKH_ERROR_MEMORY;
    *self = (measured_stream){NULL, antennas, shared, scale / (curve->top * curve->top)};
    return clone_memory(PART(self, curve), curve);
}

void measured_reset(measured_stream *self)
{
    memset(self->history, 0, history_bytes(self->curve, self->antennas));
}

static double load_of(const measured_stream *self, const float *values)
{
    double power = 0;
    for (size_t a = 0; a < self->shared; a++)
        power += power_of(__builtin_complex((double)values[2 * a], (double)values[2 * a + 1]));
    return power * self->scale;
}

double measured_load(const measured_stream *self, const float *samples, size_t count)
{
    double highest = 0;
    for (size_t i = 0; i < count * self->antennas; i += self->shared) {
        const double load = load_of(self, samples + 2 * i);
        highest = load > highest ? load : highest;
    }
    return highest;
}

/* The cell, with the fraction behind the binary point. */
static uint32_t place_of(double load)
{
    const uint32_t lowest = (127U - CELL_OCTAVES) << 23;
    const float limited = (float)(load < 1 ? load : 1);
    uint32_t bits = 0;
    memcpy(&bits, &limited, sizeof bits);
    return bits > lowest ? bits - lowest : 0;
}

static void amplify_antenna(measured_stream *self, float *out, const float *samples, const uint32_t *places,
                            size_t count, size_t antenna)
{
    const size_t taps = self->curve->taps, memory = taps - 1, stride = 2 * self->antennas;
    const gain_cell *cells = self->curve->cells;
    weighted_input inputs[MAX_TAPS + BLOCK], *history = self->history + antenna * memory;
    memcpy(inputs, history, memory * sizeof *inputs);
    for (size_t k = 0, at = 2 * antenna; k < count; k++, at += stride) {
        const float fraction = (float)(int)(places[k] % (1U << FRACTION_BITS)) / (1U << FRACTION_BITS);
        const gain_cell weights = {1, 1, fraction, fraction};
        inputs[memory + k] = (weighted_input){weights * samples[at], weights * samples[at + 1],
                                              (places[k] >> FRACTION_BITS) * taps};
    }
    for (size_t k = 0, at = 2 * antenna; k < count; k++, at += stride) {
        gain_cell by_real = {0}, by_imaginary = {0};
        const weighted_input *input = inputs + memory + k;
        for (size_t tap = 0; tap < taps; tap++) {
            const gain_cell cell = cells[(input - tap)->first_cell + tap];
            by_real += cell * (input - tap)->real;
            by_imaginary += cell * (input - tap)->imaginary;
        }
        out[at] = by_real[0] + by_real[2] - (by_imaginary[1] + by_imaginary[3]);
        out[at + 1] = by_real[1] + by_real[3] + (by_imaginary[0] + by_imaginary[2]);
    }
    memcpy(history, inputs + count, memory * sizeof *inputs);
}

void measured_amplify(measured_stream *self, float *out, const float *samples, size_t count)
{
    const size_t stride = 2 * self->antennas;
    for (size_t done = 0; done < count; done += BLOCK, samples += BLOCK * stride, out += BLOCK * stride) {
        const size_t part = size_min(count - done, BLOCK);
        for (size_t first = 0; first < self->antennas; first += self->shared) {
            uint32_t places[BLOCK];
            for (size_t k = 0; k < part; k++)
                places[k] = place_of(load_of(self, samples + k * stride + 2 * first));
            for (size_t a = first; a < first + self->shared; a++)
                amplify_antenna(self, out, samples, places, part, a);
        }
        if (part < BLOCK)
            break;
    }
}
