#include "modulator/bank.h"

#include "core/arena.h"
#include "kernels/kernels.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

static size_t history_size(const filter_bank *bank)
{
    return (bank->length - 1) * bank->dimensions;
}

static size_t line_size(const filter_bank *bank)
{
    return history_size(bank) + BANK_BLOCK * bank->dimensions;
}

static float *line(const filter_bank *bank, size_t input)
{
    return bank->lines + input * line_size(bank);
}

static void lay_out(void *handle, arena *memory)
{
    filter_bank *bank = handle;
    PLACE(memory, bank->taps, bank->outputs * bank->inputs * bank->length);
    PLACE(memory, bank->lines, bank->inputs * line_size(bank));
    PLACE(memory, bank->scratch, size_min(bank->outputs, FILTER_OUTPUTS) * BANK_BLOCK * bank->dimensions);
}

pskh_status bank_create(filter_bank **bank, size_t inputs, size_t outputs, size_t length, size_t dimensions)
{
    filter_bank plan = {.inputs = inputs, .outputs = outputs, .length = length, .dimensions = dimensions};
    return arena_create(bank, &plan, sizeof plan, lay_out, "a filter");
}

void bank_reset(filter_bank *bank, size_t run_in)
{
    for (size_t input = 0; input < bank->inputs; input++)
        memset(line(bank, input), 0, history_size(bank) * sizeof(float));
    bank->filled = bank->pending = 0;
    bank->to_skip = run_in;
}

float *bank_taps(const filter_bank *bank, size_t output, size_t input)
{
    return bank->taps + (output * bank->inputs + input) * bank->length;
}

float *bank_input(const filter_bank *bank, size_t input)
{
    return line(bank, input) + history_size(bank) + bank->filled * bank->dimensions;
}

size_t bank_room(const filter_bank *bank)
{
    return size_min(BANK_BLOCK - bank->filled, bank->to_skip > 0 ? bank->to_skip : BANK_BLOCK);
}

/* Filters outputs from number `first` on into the scratch rows, and tells how many. */
static size_t filter_some_outputs(const filter_bank *bank, size_t first, size_t count)
{
    const size_t dimensions = bank->dimensions;
    const float *oldest = bank->lines + bank->filled * dimensions;
    if (first + FILTER_OUTPUTS <= bank->outputs) {
        const filter_matrix filters = {.taps = bank_taps(bank, first, 0),
                                       .inputs = bank->inputs,
                                       .length = bank->length,
                                       .stride = dimensions,
                                       .input_stride = line_size(bank),
                                       .output_stride = BANK_BLOCK * dimensions};
        kernels()->signal->filter_outputs(bank->scratch, oldest, count * dimensions, &filters);
        return FILTER_OUTPUTS;
    }
    for (size_t input = 0; input < bank->inputs; input++)
        kernels()->signal->filter(bank->scratch, oldest + input * line_size(bank), count * dimensions,
                                  bank_taps(bank, first, input), bank->length, dimensions, input > 0);
    return 1;
}

static void advance(filter_bank *bank, size_t count)
{
    bank->filled += count;
    if (bank->filled < BANK_BLOCK)
        return;
    for (size_t input = 0; input < bank->inputs; input++)
        memmove(line(bank, input), line(bank, input) + BANK_BLOCK * bank->dimensions,
                history_size(bank) * sizeof(float));
    bank->filled = 0;
}

float *bank_run(filter_bank *bank, size_t count, float *out)
{
    const size_t dimensions = bank->dimensions;
    if (bank->to_skip > 0) {
        bank->to_skip -= count;
        advance(bank, count);
        return out;
    }
    for (size_t output = 0; output < bank->outputs;) {
        const size_t filtered = filter_some_outputs(bank, output, count);
        for (size_t k = 0; k < filtered; k++, output++)
            rows_copy(out + output * dimensions, bank->outputs * dimensions,
                      bank->scratch + k * BANK_BLOCK * dimensions, dimensions, count, dimensions);
    }
    advance(bank, count);
    return out + count * bank->outputs * dimensions;
}

/* Gives an input its row from each of so many periods. */
static void load(const filter_bank *bank, size_t input, const float *rows, size_t periods, float largest)
{
    const size_t dimensions = bank->dimensions;
    float *values = bank_input(bank, input);
    if (rows)
        rows_copy(values, dimensions, rows, bank->inputs * dimensions, periods, dimensions);
    else
        memset(values, 0, periods * dimensions * sizeof *values);
    for (size_t i = 0; largest > 0 && i < periods * dimensions; i++)
        values[i] = isfinite(values[i]) ? fminf(fmaxf(values[i], -largest), largest) : 0;
}

/* Each step takes whole periods, or else what there is of one. */
float *bank_feed(filter_bank *bank, const float *rows, size_t count, float largest, float *out)
{
    for (size_t done = 0; done < count;) {
        const size_t inputs = size_min(count - done, bank->inputs - bank->pending);
        const size_t periods =
            inputs < bank->inputs ? 1 : size_min((count - done) / bank->inputs, bank_room(bank));
        for (size_t i = 0; i < inputs; i++)
            load(bank, bank->pending + i, rows ? rows + (done + i) * bank->dimensions : NULL, periods,
                 largest);
        done += periods * inputs;
        bank->pending = (bank->pending + inputs) % bank->inputs;
        if (bank->pending == 0)
            out = bank_run(bank, periods, out);
    }
    return out;
}
