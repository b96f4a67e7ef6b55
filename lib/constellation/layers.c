/* Constellations side by side. Each has power in proportion to its antennas, and the first has the most
 * significant bits. */
#include "constellation/layers.h"

#include "constellation/factors.h"
#include "constellation/symbols.h"
#include "core/hash.h"

#include <math.h>

/* Of a coordinate. Layers that a file names must give its points again, but for rounding. */
static const double layer_tolerance = 1e-6;

/* An allocation has few parts, so each layer's reference is a link of a chain. */
typedef struct kept_layer {
    pskh_constellation *table;
    struct kept_layer *next;
} kept_layer;

static pskh_status append_layer(pskh_constellation *self, const pskh_constellation *table)
{
    kept_layer *link = NULL;
    TRY(ALLOCATE(link, 1));
    *PART(link, table) = constellation_share(table);
    *PART(link, next) = self->kept;
    *PART(self, kept) = link;
    self->layers[self->layer_count++] = (constellation_layer){table, self->antennas, self->bits, 0};
    self->antennas += table->antennas;
    self->bits += table->bits;
    return PSKH_OK;
}

/* All but the table and the factors. The fingerprint is part of the file format, and must never change. */
static pskh_status stack(pskh_constellation **stacked, const layer_run *runs, size_t count)
{
    uint64_t antennas = 0;
    for (size_t i = 0; i < count; i++)
        antennas += (uint64_t)runs[i].count * runs[i].table->antennas;
    if (antennas > PSKH_MAX_ANTENNAS)
        return REFUSE(PSKH_ERROR_LIMIT, "the constellation would have %llu antennas; at most %d are allowed",
                      (unsigned long long)antennas, PSKH_MAX_ANTENNAS);
    TRY(ALLOCATE(*stacked, 1));
    pskh_constellation *self = *stacked;
    TRY(ALLOCATE_PART(self, layers, antennas));
    for (size_t i = 0; i < count; i++)
        for (uint32_t copy = 0; copy < runs[i].count; copy++)
            TRY(append_layer(self, runs[i].table));
    self->on_sphere = true;
    self->fingerprint = hash_number(HASH_START, self->layer_count, 4);
    for (constellation_layer *layer = self->layers; layer < self->layers + self->layer_count; layer++) {
        layer->scale = sqrt((double)layer->table->antennas / self->antennas);
        self->on_sphere &= layer->table->on_sphere;
        self->fingerprint = hash_number(self->fingerprint, layer->table->fingerprint, 8);
    }
    return PSKH_OK;
}

static pskh_status multiply_out(pskh_constellation *self)
{
    SCOPED double *coordinates = NULL;
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(coordinates, 2 * (size_t)self->antennas << self->bits));
    TRY(ALLOCATE(labels, (size_t)1 << self->bits));
    double *next = coordinates;
    for (uint32_t point = 0; point < 1U << self->bits; point++) {
        uint32_t symbol[MAX_LABEL_BITS] = {point};
        symbols_from_points(symbol, self, 1);
        for (uint32_t l = 0; l < self->layer_count; l++) {
            const pskh_constellation *table = self->layers[l].table;
            for (size_t d = 0; d < 2 * (size_t)table->antennas; d++)
                *next++ = sqrt(table->antennas) * table->coordinates[2 * symbol[l] * table->antennas + d];
            labels[point] = labels[point] << table->bits | table->labels[symbol[l]];
        }
    }
    return constellation_set_table(self, coordinates, labels);
}

size_t layer_runs(layer_run *runs, const pskh_constellation *constellation)
{
    size_t count = 0;
    for (uint32_t l = 0; l < constellation->layer_count; l++) {
        const pskh_constellation *table = constellation->layers[l].table;
        if (count == 0 || runs[count - 1].table->fingerprint != table->fingerprint)
            runs[count++] = (layer_run){0, table->antennas, table->points, table};
        runs[count - 1].count++;
    }
    return count;
}

pskh_status check_runs(const layer_run *runs, size_t count, uint32_t antennas, uint32_t *bits)
{
    uint32_t found = 0;
    *bits = 0;
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    for (const layer_run *run = runs; run < runs + count; run++) {
        TRY(check_integer("layers", run->count, 1, PSKH_MAX_ANTENNAS));
        TRY(constellation_check_size(run->antennas, run->points));
        found += run->count * run->antennas;
        *bits += run->count * bits_of(run->points);
    }
    if (found != antennas)
        return REFUSE(PSKH_ERROR_ARGUMENT, "the layers have %u antennas in all, and not %u", found, antennas);
    return PSKH_OK;
}

pskh_status constellation_from_runs(pskh_constellation **constellation, const layer_run *runs, size_t count)
{
    if (count == 1 && runs->count == 1)
        return pskh_constellation_clone(constellation, runs->table);
    SCOPED pskh_constellation *self = NULL;
    TRY(stack(&self, runs, count));
    if (self->bits <= MAX_LABEL_BITS)
        TRY(multiply_out(self));
    TRY(constellation_set_factors(self));
    make_shared(self);
    HAND_OVER(*constellation, self);
    return PSKH_OK;
}

/* The points at which all other layers have their first. `below` are the bits of the later ones. */
static pskh_status cut_layer(pskh_constellation **layer, const pskh_constellation *whole, layer_run shape,
                             uint32_t first_antenna, uint32_t below)
{
    const size_t width = 2 * (size_t)shape.antennas;
    SCOPED double *coordinates = NULL;
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(coordinates, shape.points * width));
    TRY(ALLOCATE(labels, shape.points));
    for (size_t i = 0; i < shape.points; i++) {
        labels[i] = whole->labels[i << below] >> below & (shape.points - 1);
        for (size_t d = 0; d < width; d++)
            coordinates[i * width + d] =
                whole->coordinates[2 * ((i << below) * whole->antennas + first_antenna) + d];
    }
    return pskh_constellation_create(layer, shape.antennas, shape.points, coordinates, labels);
}

static bool is_table_of_layers(const pskh_constellation *self)
{
    for (uint32_t point = 0; point < self->points; point++) {
        uint32_t symbol[MAX_LABEL_BITS] = {point}, label = 0;
        const double *coordinate = self->coordinates + 2 * (size_t)point * self->antennas;
        symbols_from_points(symbol, self, 1);
        for (uint32_t l = 0; l < self->layer_count; l++) {
            const pskh_constellation *table = self->layers[l].table;
            const double *own = table->coordinates + 2 * symbol[l] * table->antennas;
            label = label << table->bits | table->labels[symbol[l]];
            for (size_t d = 0; d < 2 * (size_t)table->antennas; d++)
                if (fabs(*coordinate++ - self->layers[l].scale * own[d]) > layer_tolerance)
                    return false;
        }
        if (label != self->labels[point])
            return false;
    }
    return true;
}

/* The table stays bit for bit, and so does the fingerprint. */
pskh_status constellation_cut_layers(pskh_constellation **table, const layer_run *runs, size_t count)
{
    const pskh_constellation *whole = *table;
    SCOPED workspace memory = {0};
    layer_run layers[MAX_LABEL_BITS];
    size_t made = 0;
    for (uint32_t i = 0, antenna = 0, below = whole->bits; i < count; i++)
        for (uint32_t copy = 0; copy < runs[i].count; copy++, antenna += runs[i].antennas) {
            pskh_constellation *layer = NULL;
            below -= bits_of(runs[i].points);
            TRY(cut_layer(&layer, whole, runs[i], antenna, below));
            TRY(workspace_keep(&memory, layer));
            layers[made++] = (layer_run){.count = 1, .table = layer};
        }
    if (made == 1)
        return PSKH_OK;
    SCOPED pskh_constellation *self = NULL;
    TRY(stack(&self, layers, made));
    TRY(constellation_set_table(self, whole->coordinates, whole->labels));
    if (!is_table_of_layers(self))
        return REFUSE(PSKH_ERROR_ARGUMENT, "the points and labels are no product of these layers");
    TRY(constellation_set_factors(self));
    make_shared(self);
    HAND_OVER(*table, self);
    return PSKH_OK;
}

pskh_status pskh_constellation_create_layered(pskh_constellation **constellation,
                                              const pskh_constellation *layer, uint32_t count)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(layer);
    TRY(check_integer("the count of layers", count, 1, PSKH_MAX_ANTENNAS));
    if (count == 1)
        return pskh_constellation_clone(constellation, layer);
    if (count * layer->antennas > PSKH_MAX_ANTENNAS)
        return REFUSE(PSKH_ERROR_LIMIT, "%u layers would have %u antennas; at most %d are allowed", count,
                      count * layer->antennas, PSKH_MAX_ANTENNAS);
    layer_run runs[PSKH_MAX_ANTENNAS];
    size_t filled = 0;
    for (uint32_t copy = 0; copy < count; copy++)
        filled += layer_runs(runs + filled, layer);
    return constellation_from_runs(constellation, runs, filled);
}

pskh_status pskh_constellation_create_product(pskh_constellation **constellation,
                                              const pskh_constellation *first,
                                              const pskh_constellation *second)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(first);
    REQUIRE_POINTER(second);
    layer_run runs[2 * PSKH_MAX_ANTENNAS];
    const size_t count = layer_runs(runs, first);
    SCOPED pskh_constellation *both = NULL;
    TRY(constellation_from_runs(&both, runs, count + layer_runs(runs + count, second)));
    if (both->layer_count > 2 || both->points == 0)
        return pskh_constellation_clone(constellation, both);
    return pskh_constellation_create(constellation, both->antennas, both->points, both->coordinates,
                                     both->labels);
}

uint32_t pskh_constellation_layers(const pskh_constellation *constellation)
{
    return constellation ? constellation->layer_count : 0;
}

pskh_status pskh_constellation_layer(pskh_constellation **layer, const pskh_constellation *constellation,
                                     uint32_t index)
{
    REQUIRE_POINTER(layer);
    *layer = NULL;
    REQUIRE_POINTER(constellation);
    TRY(check_integer("index", index, 0, constellation->layer_count - 1));
    return pskh_constellation_clone(layer, constellation->layers[index].table);
}
