/* A table falls apart between two dimensions if no bit of the label changes both sides. */
#include "constellation/factors.h"

#include "kernels/kernels.h"

/* The bits of the label that change a dimension. */
static uint32_t bits_of_dimension(const pskh_constellation *table, size_t dimension, float *by_label)
{
    for (uint32_t point = 0; point < table->points; point++)
        by_label[table->labels[point]] = table->planes[dimension * table->stride + point];
    uint32_t mask = 0;
    for (uint32_t bit = 1; bit < table->points; bit *= 2)
        for (uint32_t label = bit; label < table->points && !(mask & bit); label = (label + 1) | bit)
            mask |= by_label[label] != by_label[label - bit] ? bit : 0;
    return mask;
}

static uint32_t joined(const uint32_t *masks, size_t first, size_t end)
{
    uint32_t mask = 0;
    while (first < end)
        mask |= masks[first++];
    return mask;
}

static void add_factor(pskh_constellation *self, uint32_t first, uint32_t end, uint32_t mask)
{
    point_factor *factor = self->factors + self->factor_count++;
    *factor = (point_factor){.first_dimension = first, .dimensions = end - first};
    for (uint32_t place = 0; place < self->bits; place++)
        if (mask >> (self->bits - 1 - place) & 1)
            factor->places[factor->bits++] = (uint16_t)place;
}

static pskh_status split_table(pskh_constellation *self)
{
    const uint32_t dimensions = 2 * self->antennas;
    uint32_t masks[MAX_DIMENSIONS] = {0};
    SCOPED float *by_label = NULL;
    TRY(ALLOCATE(by_label, self->points));
    for (uint32_t d = 0; d < dimensions; d++)
        masks[d] = bits_of_dimension(self, d, by_label);
    masks[0] |= (self->points - 1) & ~joined(masks, 0, dimensions); /* which change nothing but a double */
    for (uint32_t first = 0, end = 2; end <= dimensions; end += 2) {
        if (joined(masks, first, end) & joined(masks, end, dimensions))
            continue;
        if (end == first + 2 && !(masks[first] & masks[first + 1])) {
            add_factor(self, first, first + 1, masks[first]);
            first++;
        }
        add_factor(self, first, end, joined(masks, first, end));
        first = end;
    }
    return PSKH_OK;
}

static void gather_from_layers(pskh_constellation *self)
{
    for (const constellation_layer *layer = self->layers; layer < self->layers + self->layer_count; layer++)
        for (uint32_t i = 0; i < layer->table->factor_count; i++) {
            point_factor *factor = self->factors + self->factor_count++;
            *factor = layer->table->factors[i];
            factor->first_dimension += 2 * layer->first_antenna;
            for (uint32_t bit = 0; bit < factor->bits; bit++)
                factor->places[bit] = (uint16_t)(factor->places[bit] + layer->first_bit);
        }
}

/* Gives the place behind the values that it wrote. */
static float *write_values(float *out, const point_factor *own, const constellation_layer *layer)
{
    const pskh_constellation *table = layer->table;
    for (uint32_t point = 0; point < factor_points(own); point++) {
        const size_t symbol = table->symbol_of_label[factor_label(own, point, table->bits)];
        const float *row = table->rows + 2 * symbol * table->antennas + own->first_dimension;
        for (uint32_t d = 0; d < own->dimensions; d++)
            *out++ = (float)layer->scale * row[d];
    }
    return out;
}

pskh_status constellation_set_factors(pskh_constellation *self)
{
    TRY(ALLOCATE_PART(self, factors, 2 * (size_t)self->antennas));
    if (self->layer_count == 1)
        TRY(split_table(self));
    else
        gather_from_layers(self);
    size_t values = 0;
    for (uint32_t i = 0; i < self->factor_count; i++)
        values += factor_points(self->factors + i) * self->factors[i].dimensions;
    TRY(ALLOCATE_PART(self, factor_values, values));

    point_factor *factor = self->factors;
    float *next = self->factor_values;
    for (const constellation_layer *layer = self->layers; layer < self->layers + self->layer_count; layer++)
        for (uint32_t i = 0; i < layer->table->factor_count; i++) {
            factor++->values = next;
            next = write_values(next, layer->table->factors + i, layer);
        }
    return PSKH_OK;
}
