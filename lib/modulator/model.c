#include "modulator/model.h"

#include "core/memory.h"

#include <string.h>

pskh_status signal_model_allocate_terms(signal_model *model, bool curved)
{
    const size_t count = model_term_count(model);
    model->taps = model->energies = NULL;
    model->arcs = NULL;
    TRY(ALLOCATE(model->energies, count));
    return curved ? ALLOCATE(model->arcs, count) : ALLOCATE(model->taps, count);
}

static bool values_equal(const float *a, const float *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

bool signal_model_equals(const signal_model *a, const signal_model *b)
{
    if (a->constellation->points != b->constellation->points || model_dimensions(a) != model_dimensions(b) ||
        a->first != b->first || a->last != b->last || a->lead != b->lead || a->tail != b->tail ||
        a->direct_gain != b->direct_gain || model_is_curved(a) != model_is_curved(b))
        return false;
    for (int32_t i = a->first; i <= a->last; i++) {
        const arc_term term_a = model_term(a, i);
        const arc_term term_b = model_term(b, i);
        if (!values_equal(term_a.along, term_b.along, ARC_COEFFICIENTS) ||
            !values_equal(term_a.across, term_b.across, ARC_COEFFICIENTS))
            return false;
    }
    return values_equal(a->constellation->rows, b->constellation->rows,
                        a->constellation->points * model_dimensions(a));
}

arc_term model_term(const signal_model *model, int32_t index)
{
    if (model_is_curved(model))
        return model->arcs[index - model->first];
    return (arc_term){.along = {model->taps[index - model->first]}};
}

double model_energy(const signal_model *model, int32_t first, int32_t last)
{
    double energy = 0;
    for (int32_t i = first > model->first ? first : model->first; i <= last && i <= model->last; i++)
        energy += model->energies[i - model->first];
    return energy;
}
