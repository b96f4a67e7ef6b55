#include "stage.h"

#include "allocator.h"
#include "check.h"

sequence new_sequence(size_t count, size_t size)
{
    /* Not a byte to spare, so that AddressSanitizer sees any access behind the end. */
    const sequence made = {malloc(count ? count * size : 1), count, size};
    assert_that(made.bytes, "no memory for %zu elements", count);
    return made;
}

sequence random_symbols(const whole_link *link, size_t count, uint64_t *seed)
{
    const sequence symbols = new_sequence(count, sizeof(uint32_t));
    for (size_t i = 0; i < count; i++)
        ((uint32_t *)symbols.bytes)[i] = draw(seed, link->plan.points);
    return symbols;
}

const char *stage_name(stage which)
{
    return (const char *[]){
        "symbol model", "modulator", "channel", "demodulator", "detector", "demapper"}[which];
}

size_t stage_element_size(const whole_link *link, stage which)
{
    const size_t vectors = pskh_modulator_vectors_per_observation(link->modulator);
    const size_t tx = 2 * link->plan.tx, rx = 2 * link->plan.rx;
    return sizeof(float) * (size_t[]){vectors * tx, tx, rx, vectors * rx, 1, link->bits}[which];
}

size_t stage_output_size(const whole_link *link, stage which, size_t count)
{
    return (size_t[]){pskh_symbol_model_output_size(link->symbol_model, count),
                      pskh_modulator_output_size(link->modulator, count),
                      count,
                      pskh_demodulator_output_size(link->demodulator, count),
                      pskh_detector_output_size(link->detector, count),
                      pskh_demapper_output_size(link->demapper, count)}[which];
}

static pskh_status process(whole_link *link, stage which, const void *input, size_t count, void *output,
                           size_t capacity, size_t *written)
{
    switch (which) {
    case SYMBOL_MODEL:
        return pskh_symbol_model_process(link->symbol_model, input, count, output, capacity, written);
    case MODULATOR:
        return pskh_modulator_process(link->modulator, input, count, output, capacity, written);
    case CHANNEL:
        return pskh_channel_process(link->channel, input, count, output, capacity, written);
    case DEMODULATOR:
        return pskh_demodulator_process(link->demodulator, input, count, output, capacity, written);
    case DETECTOR:
        return pskh_detector_process(link->detector, input, count, output, capacity, written);
    default:
        return pskh_demapper_process(link->demapper, input, count, NULL, 0, output, capacity, written);
    }
}

static pskh_status flush(whole_link *link, stage which, void *output, size_t capacity, size_t *written)
{
    switch (which) {
    case SYMBOL_MODEL:
        return pskh_symbol_model_flush(link->symbol_model, output, capacity, written);
    case MODULATOR:
        return pskh_modulator_flush(link->modulator, output, capacity, written);
    case CHANNEL:
        *written = 0;
        return pskh_channel_reset(link->channel);
    case DEMODULATOR:
        return pskh_demodulator_flush(link->demodulator, output, capacity, written);
    case DETECTOR:
        return pskh_detector_flush(link->detector, output, capacity, written);
    default:
        return pskh_demapper_flush(link->demapper, output, capacity, written);
    }
}

pskh_status stage_process(whole_link *link, stage which, const void *input, size_t count, void *output,
                          size_t capacity, size_t *written)
{
    const size_t before = allocations();
    const pskh_status status = process(link, which, input, count, output, capacity, written);
    assert_that(allocations() == before, "the %s allocates in process", stage_name(which));
    return status;
}

pskh_status stage_flush(whole_link *link, stage which, void *output, size_t capacity, size_t *written)
{
    const size_t before = allocations();
    const pskh_status status = flush(link, which, output, capacity, written);
    assert_that(allocations() == before, "the %s allocates in flush", stage_name(which));
    return status;
}

#define WITH_HANDLE(action)                                                                                  \
    do {                                                                                                     \
        if (which == SYMBOL_MODEL)                                                                           \
            action(symbol_model);                                                                            \
        else if (which == MODULATOR)                                                                         \
            action(modulator);                                                                               \
        else if (which == CHANNEL)                                                                           \
            action(channel);                                                                                 \
        else if (which == DEMODULATOR)                                                                       \
            action(demodulator);                                                                             \
        else if (which == DETECTOR)                                                                          \
            action(detector);                                                                                \
        else                                                                                                 \
            action(demapper);                                                                                \
    } while (0)

#define RESET(name) assert_ok(pskh_##name##_reset(link->name))

#define REPLACE(name)                                                                                        \
    do {                                                                                                     \
        pskh_##name *original = link->name;                                                                  \
        assert_ok(pskh_##name##_clone(&link->name, original));                                               \
        pskh_##name##_destroy(original);                                                                     \
    } while (0)

void stage_reset(whole_link *link, stage which)
{
    WITH_HANDLE(RESET);
}

void stage_replace(whole_link *link, stage which)
{
    WITH_HANDLE(REPLACE);
}

sequence stage_run(whole_link *link, stage which, sequence input, pskh_status expected)
{
    const sequence output =
        new_sequence(stage_output_size(link, which, input.count), stage_element_size(link, which));
    size_t written = 0, flushed = 0;
    const pskh_status status =
        stage_process(link, which, input.bytes, input.count, output.bytes, output.count, &written);
    assert_that(status == expected, "the %s gave %d: %s", stage_name(which), status, pskh_last_error());
    assert_ok(
        stage_flush(link, which, output.bytes + written * output.size, output.count - written, &flushed));
    assert_int_equal(written + flushed, output.count);
    return output;
}
