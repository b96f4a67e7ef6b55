/* Creating, sharing and destroying a constellation, and its getters. */
#include "constellation/constellation.h"

#include "constellation/factors.h"
#include "core/hash.h"
#include "kernels/kernels.h"

#include <string.h>

pskh_status constellation_begin(pskh_constellation **constellation)
{
    REQUIRE_POINTER(constellation);
    *constellation = NULL;
    return PSKH_OK;
}

pskh_status constellation_check_size(uint32_t antennas, uint32_t points)
{
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    if (points < 2 || points > PSKH_MAX_POINTS || !is_power_of_two(points))
        return REFUSE(PSKH_ERROR_ARGUMENT, "points is %u; it must be a power of two from 2 to %d%s", points,
                      PSKH_MAX_POINTS, points > PSKH_MAX_POINTS ? "; more come from layers" : "");
    return PSKH_OK;
}

static pskh_status set_labels(pskh_constellation *self, const uint32_t *labels)
{
    TRY(ALLOCATE_PART(self, labels, self->points));
    TRY(ALLOCATE_PART(self, symbol_of_label, self->points));
    for (uint32_t symbol = 0; symbol < self->points; symbol++) {
        const uint32_t label = labels ? labels[symbol] : symbol;
        if (label >= self->points)
            return REFUSE(PSKH_ERROR_ARGUMENT, "labels[%u] is %u; it must be from 0 to %u", symbol, label,
                          self->points - 1);
        const uint32_t holder = self->symbol_of_label[label];
        if (holder < symbol && self->labels[holder] == label)
            return REFUSE(PSKH_ERROR_ARGUMENT,
                          "labels[%u] and labels[%u] are both %u; each label must occur once", holder, symbol,
                          label);
        self->labels[symbol] = label;
        self->symbol_of_label[label] = symbol;
    }
    return PSKH_OK;
}

static pskh_status set_points(pskh_constellation *self, const double *coordinates)
{
    const size_t dimensions = 2 * self->antennas;
    TRY(ALLOCATE_PART(self, coordinates, self->points * dimensions));
    memcpy(self->coordinates, coordinates, self->points * dimensions * sizeof *coordinates);
    const point_array points = constellation_points(self);
    TRY(normalize_points(&points, &self->on_sphere));
    TRY(check_points_distinct(&points));

    TRY(ALLOCATE_PART(self, rows, self->points * dimensions));
    TRY(ALLOCATE_PART(self, planes, self->stride * dimensions));
    for (size_t i = 0; i < self->points * dimensions; i++) {
        self->rows[i] = (float)self->coordinates[i];
        self->planes[i % dimensions * self->stride + i / dimensions] = self->rows[i];
    }
    return PSKH_OK;
}

/* A hash of the size, the coordinates and the labels. It is part of the file format, and must never change.
 */
static uint64_t fingerprint_of(const pskh_constellation *self)
{
    uint64_t hash = hash_number(hash_number(HASH_START, self->antennas, 4), self->points, 4);
    for (size_t i = 0; i < (size_t)self->points * 2 * self->antennas; i++) {
        uint64_t bits = 0; /* for −0 too */
        if (self->coordinates[i] != 0)
            memcpy(&bits, &self->coordinates[i], sizeof bits);
        hash = hash_number(hash, bits, 8);
    }
    for (uint32_t symbol = 0; symbol < self->points; symbol++)
        hash = hash_number(hash, self->labels[symbol], 4);
    return hash;
}

pskh_status constellation_set_table(pskh_constellation *self, const double *coordinates,
                                    const uint32_t *labels)
{
    self->points = 1U << self->bits;
    self->stride = round_up(self->points, KERNEL_LANES);
    TRY(set_points(self, coordinates));
    TRY(set_labels(self, labels));
    self->fingerprint = fingerprint_of(self);
    return PSKH_OK;
}

pskh_status require_table(const pskh_constellation *constellation, const char *what, const char *instead)
{
    REQUIRE_POINTER(constellation);
    if (constellation->points > 0)
        return PSKH_OK;
    return REFUSE(
        PSKH_ERROR_LIMIT,
        "the constellation has 2^%u points, and %s needs a table of all, which holds at most %d; %s",
        constellation->bits, what, PSKH_MAX_POINTS, instead);
}

pskh_status pskh_constellation_create(pskh_constellation **constellation, uint32_t antennas, uint32_t points,
                                      const double *coordinates, const uint32_t *labels)
{
    TRY(constellation_begin(constellation));
    TRY(constellation_check_size(antennas, points));
    REQUIRE_POINTER(coordinates);

    SCOPED pskh_constellation *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->antennas = antennas;
    self->bits = bits_of(points);
    self->layer_count = 1;
    TRY(ALLOCATE_PART(self, layers, 1));
    *self->layers = (constellation_layer){.table = self, .scale = 1};
    TRY(constellation_set_table(self, coordinates, labels));
    TRY(constellation_set_factors(self));
    make_shared(self);
    HAND_OVER(*constellation, self);
    return PSKH_OK;
}

void constellation_mean(const pskh_constellation *constellation, double *mean)
{
    for (uint32_t l = 0; l < constellation->layer_count; l++) {
        const point_array own = constellation_points(constellation->layers[l].table);
        for (size_t d = 0; d < own.dimensions; d++) {
            double sum = 0;
            for (uint32_t p = 0; p < own.count; p++)
                sum += point_at(&own, p)[d] / own.count;
            *mean++ = constellation->layers[l].scale * sum;
        }
    }
}

pskh_constellation *constellation_share(const pskh_constellation *constellation)
{
    pskh_constellation *shared = NULL;
    clone_memory(&shared, constellation); /* which cannot fail for what is shared */
    return shared;
}

pskh_status pskh_constellation_clone(pskh_constellation **copy, const pskh_constellation *original)
{
    return clone_handle(copy, original);
}

void pskh_constellation_destroy(pskh_constellation *constellation)
{
    deallocate(constellation);
}

uint32_t pskh_constellation_antennas(const pskh_constellation *constellation)
{
    return constellation ? constellation->antennas : 0;
}

uint32_t pskh_constellation_points(const pskh_constellation *constellation)
{
    return constellation ? constellation->points : 0;
}

uint32_t pskh_constellation_bits(const pskh_constellation *constellation)
{
    return constellation ? constellation->bits : 0;
}

int pskh_constellation_on_sphere(const pskh_constellation *constellation)
{
    return constellation && constellation->on_sphere;
}

uint64_t pskh_constellation_fingerprint(const pskh_constellation *constellation)
{
    return constellation ? constellation->fingerprint : 0;
}

pskh_status pskh_constellation_coordinates(const pskh_constellation *constellation, double *coordinates,
                                           size_t capacity)
{
    TRY(require_table(constellation, "a list of the points", "take those of a layer"));
    REQUIRE_POINTER(coordinates);
    TRY(check_capacity(capacity, constellation->points, "points"));
    memcpy(coordinates, constellation->coordinates,
           sizeof *coordinates * constellation->points * 2 * constellation->antennas);
    return PSKH_OK;
}

pskh_status pskh_constellation_labels(const pskh_constellation *constellation, uint32_t *labels,
                                      size_t capacity)
{
    TRY(require_table(constellation, "a list of the labels", "take those of a layer"));
    REQUIRE_POINTER(labels);
    TRY(check_capacity(capacity, constellation->points, "labels"));
    memcpy(labels, constellation->labels, sizeof *labels * constellation->points);
    return PSKH_OK;
}
