#include "constellation/symmetry.h"

#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    MAX_ORDER = 48,
    MAX_ANTENNAS = MAX_DIMENSIONS / 2
};

/* Turns each antenna by a multiple of 1/order of a circle, or mirrors it. */
typedef struct rotation {
    uint32_t order;
    uint32_t turns[MAX_ANTENNAS];
    bool mirrors[MAX_ANTENNAS];
} rotation;

/* Draws actions without putting them back. Codes in many dimensions use all about equally often. */
static void deal_actions(rotation *drawn, uint32_t antennas, random_stream *random)
{
    uint32_t deck[MAX_ORDER], left = 0;
    for (uint32_t a = 0; a < antennas; a++) {
        if (left == 0)
            for (uint32_t turns = drawn->order % 2 * random_below(random, 2); 2 * turns < drawn->order; turns++)
                deck[left++] = turns;
        const uint32_t card = random_below(random, left);
        drawn->turns[a] = deck[card];
        drawn->mirrors[a] = deck[card] == 0 && drawn->order % 2 == 0;
        deck[card] = deck[--left];
    }
}

static rotation draw_rotation(uint32_t antennas, uint32_t max_order, random_stream *random)
{
    /* Small orders are drawn more often: each has few actions, and many codes have one of them. */
    rotation drawn = {.order = (uint32_t)(2 * pow(fmin(max_order + 1, MAX_ORDER) / 2, random_uniform(random)))};
    deal_actions(&drawn, antennas, random);
    for (uint32_t changes = random_below(random, 3); changes > 0; changes--) {
        const uint32_t a = random_below(random, antennas);
        drawn.turns[a] = random_below(random, drawn.order);
        drawn.mirrors[a] = false;
    }
    return drawn;
}

static void rotate(double *point, uint32_t antennas, const rotation *by)
{
    for (size_t a = 0; a < antennas; a++) {
        const double angle = 2 * M_PI * by->turns[a] / by->order, real = point[2 * a], imaginary = point[2 * a + 1];
        point[2 * a] = real * cos(angle) - imaginary * sin(angle);
        point[2 * a + 1] = by->mirrors[a] ? -imaginary : real * sin(angle) + imaginary * cos(angle);
    }
}

/* Keeps only the coordinates that `length` rotations restore, so that the orbit is no longer than that. */
static void shorten_orbit(double *point, uint32_t antennas, const rotation *by, uint32_t length)
{
    for (size_t a = 0; a < antennas; a++) {
        if (by->turns[a] * length % by->order != 0)
            point[2 * a] = point[2 * a + 1] = 0;
        if (by->mirrors[a] && length % 2 != 0)
            point[2 * a + 1] = 0;
    }
}

static bool crowds_earlier(const cloud *points, uint32_t index)
{
    for (uint32_t p = 0; p < index; p++)
        if (squared_distance(cloud_point(points, p), cloud_point(points, index), points->dimensions) < 1e-6)
            return true;
    return false;
}

/* Gives the number of points added: none, if there is no such orbit or no room for it. */
static uint32_t add_orbit(const cloud *points, uint32_t first, const rotation *by, uint32_t length,
                          random_stream *random)
{
    if (by->order % length != 0 || first + length > points->count)
        return 0;
    const uint32_t antennas = points->dimensions / 2;
    const cloud start = {cloud_point(points, first), 1, points->dimensions};
    cloud_scatter(&start, random);
    shorten_orbit(start.coordinates, antennas, by, length);
    if (make_unit(start.coordinates, start.dimensions) == 0 || crowds_earlier(points, first))
        return 0;
    for (uint32_t i = 1; i < length; i++) {
        double *next = cloud_point(points, first + i);
        memcpy(next, next - start.dimensions, sizeof *next * start.dimensions);
        rotate(next, antennas, by);
        if (squared_distance(next, start.coordinates, start.dimensions) < 1e-6)
            return i;
    }
    return length;
}

void scatter_orbits(cloud *points, uint32_t at_least, random_stream *random)
{
    const rotation by = draw_rotation(points->dimensions / 2, at_least / 2, random);
    uint32_t count = 0;
    for (uint32_t tries = random_below(random, 2) * random_below(random, by.order + 4);
         tries > 0 && count < at_least; tries--)
        count += add_orbit(points, count, &by, 1 + random_below(random, by.order / 2), random);
    while (count < at_least)
        count += add_orbit(points, count, &by, by.order, random);
    points->count = count;
}
