#include "constellation/features.h"

#include "core/matrix.h"

enum {
    MOST_FEATURES = 1 << 20 /* of all points together */
};

static void find_features(float *features, const float *point, size_t antennas)
{
    for (size_t d = 0; d < 2 * antennas; d++)
        *features++ = point[d];
    for (size_t s = 0; s < antennas; s++)
        for (size_t t = s; t < antennas; t++) {
            const double complex product = load_pair(point, s) * conj(load_pair(point, t));
            *features++ = (float)(s == t ? creal(product) : 2 * creal(product));
            if (s != t)
                *features++ = (float)(2 * cimag(product));
        }
}

pskh_status point_features_fill(point_features *features, const pskh_constellation *points)
{
    const size_t count = feature_count(points->antennas);
    *features = (point_features){.bits = points->bits, .antennas = points->antennas};
    if (points->antennas > MAX_FORM_ANTENNAS || points->stride * count > MOST_FEATURES)
        return PSKH_OK;
    TRY(ALLOCATE(features->values, points->stride * count));
    for (size_t point = 0; point < points->points; point++) {
        const float *row = points->rows + point * 2 * points->antennas;
        find_features(features->values + points->labels[point] * count, row, points->antennas);
        double energy = 0;
        for (size_t t = 0; t < points->antennas; t++)
            energy += power_of(load_pair(row, t));
        features->peak_energy = energy > features->peak_energy ? (float)energy : features->peak_energy;
    }
    return PSKH_OK;
}
