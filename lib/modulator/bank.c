#include "modulator/bank.h"

#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/rows.h"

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

pskh_status bank_init(filter_bank *bank, size_t inputs, size_t outputs, size_t length, size_t dimensions)
{
    *bank = (filter_bank){.inputs = inputs, .outputs = outputs, .length = length, .dimensions = dimensions};
    TRY(ALLOCATE(bank->taps, outputs * inputs * length));
    TRY(ALLOCATE(bank->lines, inputs * line_size(bank)));
    return ALLOCATE(bank->scratch, size_min(outputs, FILTER_OUTPUTS) * BANK_BLOCK * dimensions);
}

pskh_status bank_copy(filter_bank *copy, const filter_bank *bank)
{
    TRY(bank_init(copy, bank->inputs, bank->outputs, bank->length, bank->dimensions));
    memcpy(copy->taps, bank->taps, bank->outputs * bank->inputs * bank->length * sizeof(float));
    memcpy(copy->lines, bank->lines, bank->inputs * line_size(bank) * sizeof(float));
    copy->filled = bank->filled;
    return PSKH_OK;
}

void bank_release(filter_bank *bank)
{
    deallocate(bank->taps);
    deallocate(bank->lines);
    deallocate(bank->scratch);
}

void bank_reset(filter_bank *bank)
{
    for (size_t input = 0; input < bank->inputs; input++)
        memset(line(bank, input), 0, history_size(bank) * sizeof(float));
    bank->filled = 0;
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
    return BANK_BLOCK - bank->filled;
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

void bank_run(filter_bank *bank, size_t count, float *out)
{
    const size_t dimensions = bank->dimensions;
    for (size_t output = 0; out && output < bank->outputs;) {
        const size_t filtered = filter_some_outputs(bank, output, count);
        for (size_t k = 0; k < filtered; k++, output++)
            rows_copy(out + output * dimensions, bank->outputs * dimensions,
                      bank->scratch + k * BANK_BLOCK * dimensions, dimensions, count, dimensions);
    }
    bank->filled += count;
    if (bank->filled < BANK_BLOCK)
        return;
    for (size_t input = 0; input < bank->inputs; input++)
        memmove(line(bank, input), line(bank, input) + BANK_BLOCK * dimensions,
                history_size(bank) * sizeof(float));
    bank->filled = 0;
}

void bank_run_silence(filter_bank *bank, size_t count, float *out)
{
    for (size_t done = 0; done < count;) {
        const size_t step = size_min(count - done, bank_room(bank));
        for (size_t input = 0; input < bank->inputs; input++)
            memset(bank_input(bank, input), 0, step * bank->dimensions * sizeof(float));
        bank_run(bank, step, out ? out + done * bank->outputs * bank->dimensions : NULL);
        done += step;
    }
}
