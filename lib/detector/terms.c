#include "detector/terms.h"

#include <math.h>

int32_t strongest_term(const signal_model *model)
{
    return model_energy(model, -1, -1) >= model_energy(model, 0, 0) && model->first < 0 ? -1 : 0;
}

/* The trellis is centred on the strongest term, and leans to the past, which can be fed back. Without memory,
 * it can use only the pair whose newer symbol is the strongest one. */
static int32_t newest_curved_term(const signal_model *model, uint32_t memory)
{
    const int32_t peak = strongest_term(model);
    if (memory == 0)
        return 0;
    const int32_t centred = peak - (int32_t)(memory - 1) / 2;
    const int32_t latest = model->last + 1 - (int32_t)memory;
    const int32_t newest = centred < latest ? centred : latest;
    return newest > model->first ? newest : model->first;
}

double required_ratio(const pskh_constellation *points)
{
    const double dimensions = 2.0 * points->antennas - (points->on_sphere ? 1 : 0);
    return 8 * pow(points->points, 2 / dimensions);
}

/* With the energy S inside the trellis, and I in the precursors that disturb it, a required ratio Γ leaves
 * room for the noise S/Γ − I. This finds the place with the most room. So a weak precursor is left out, and a
 * strong one is the place to start, as it is for a response of minimum phase. */
static int32_t newest_linear_term(const signal_model *model, uint32_t memory, outer_terms outer)
{
    const double ratio = outer == PAST_FED_BACK ? required_ratio(model->constellation) : 0;
    const int32_t latest = model->last > (int32_t)memory ? 0 : model->last - (int32_t)memory;
    int32_t best = latest;
    double most_room = -INFINITY;
    /* Before −lead, the first step would have no observation. */
    for (int32_t newest = -(int32_t)model->lead; newest <= latest; newest++) {
        const double room = model_energy(model, newest, newest + (int32_t)memory) -
                            ratio * model_energy(model, model->first, newest - 1);
        best = room > most_room ? newest : best;
        most_room = fmax(room, most_room);
    }
    return best;
}

int32_t newest_term_for(const signal_model *model, uint32_t memory, outer_terms outer)
{
    return model_is_curved(model) ? newest_curved_term(model, memory)
                                  : newest_linear_term(model, memory, outer);
}

/* A symbol must meet its strongest terms before its subset hides it. Term −1 is shared by two symbols, so
 * where it is the strongest, the first symbol in a subset still counts towards the trellis that is centred on
 * it. Further ones only keep more survivors. */
int32_t newest_term_with_subsets(const signal_model *model, uint32_t memory, uint32_t whole)
{
    if (!model_is_curved(model))
        return newest_linear_term(model, whole, PAST_FED_BACK);
    if (strongest_term(model) == -1)
        return newest_curved_term(model, memory < whole + 1 ? memory : whole + 1);
    const int32_t newest = newest_curved_term(model, memory);
    return newest < -(int32_t)whole ? -(int32_t)whole : newest;
}

uint32_t linear_memory_needed(const signal_model *model)
{
    const double nearly_all = 0.99 * model_energy(model, model->first, model->last);
    uint32_t memory = 1;
    for (; memory < model_memory(model); memory++) {
        const int32_t newest = newest_linear_term(model, memory, BOTH_ALIKE);
        if (model_energy(model, newest, newest + (int32_t)memory) >= nearly_all)
            break;
    }
    return memory;
}
