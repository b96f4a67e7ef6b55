/* Symmetric starts. Most record codes are symmetric, and descent keeps a symmetry for as long as it helps.
 *
 * The group is a product of cyclic groups of the orders n₁, n₂, …. Its elements g and its characters χ are
 * both tuples with one entry modulo each nᵢ. Such a group splits space into planes and axes, and acts on each
 * through one character: g turns a plane by the angle 2π·Σ χᵢ·gᵢ/nᵢ. If χ = −χ, that angle is 0 or π, and χ
 * takes only an axis. So a random action is a random character for each plane or axis.
 *
 * For example, the cyclic group of order 5 with the characters 1 and 2 turns one plane by 72° and another by
 * 144°. The orbit of (1, 0, 1, 0)/√2 is then the regular simplex in four dimensions. */
#include "constellation/design/methods.h"

#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    MAX_ORDER = 64,
    MAX_FACTORS = 6
};

/* Elements and characters are both numbers below `order`, with one digit for each factor. */
typedef struct group {
    uint32_t order;
    uint32_t factors[MAX_FACTORS];
    uint32_t factor_count;
    uint32_t characters[MAX_DIMENSIONS]; /* of the axis or plane that starts at this coordinate */
} group;

/* The angle by which an element turns the plane of a character, in units of 2π/order. */
static uint32_t angle_of(const group *self, uint32_t character, uint32_t element)
{
    uint32_t steps = 0;
    for (const uint32_t *factor = self->factors; factor < self->factors + self->factor_count; factor++) {
        steps += character % *factor * (element % *factor) * (self->order / *factor);
        character /= *factor;
        element /= *factor;
    }
    return steps % self->order;
}

/* −χ, which turns a plane the other way round. */
static uint32_t conjugate(const group *self, uint32_t character)
{
    uint32_t result = 0, unit = 1;
    for (const uint32_t *factor = self->factors; factor < self->factors + self->factor_count; factor++) {
        result += (*factor - character / unit % *factor) % *factor * unit;
        unit *= *factor;
    }
    return result;
}

static uint32_t dimensions_of(const group *self, uint32_t character)
{
    return conjugate(self, character) == character ? 1 : 2;
}

/* Half the groups are cyclic. Small orders are drawn more often: many codes have such a symmetry. */
static group draw_group(uint32_t max_order, random_stream *random)
{
    const bool cyclic = random_below(random, 2);
    const uint32_t base = 2 + random_below(random, 2) * random_below(random, 4);
    const uint32_t limit = (uint32_t)(2 * pow((max_order + 1) / 2.0, sqrt(random_uniform(random))));
    group drawn = {.order = 1};
    while (!cyclic && drawn.order * base * 2 <= limit) {
        drawn.factors[drawn.factor_count++] = base;
        drawn.order *= base;
        if (drawn.order * base * base > limit || random_below(random, 6) == 0)
            break;
    }
    drawn.factors[drawn.factor_count++] = limit / drawn.order;
    drawn.order *= limit / drawn.order;
    return drawn;
}

/* One of each pair of conjugate characters, from the trivial one on. Returns their number. */
static uint32_t list_characters(uint32_t *pool, const group *self)
{
    uint32_t count = 0;
    pool[count++] = 0;
    for (uint32_t character = 1; character < self->order; character++)
        if (character <= conjugate(self, character))
            pool[count++] = character;
    return count;
}

/* Codes in many dimensions use the characters about equally often, so most draws are without replacement. */
static void draw_characters(group *self, uint32_t dimensions, random_stream *random)
{
    const bool with_replacement = random_below(random, 3) == 0;
    uint32_t pool[MAX_ORDER] = {0}, left = 0;
    for (uint32_t d = 0; d < dimensions; d += dimensions_of(self, self->characters[d])) {
        if (left == 0)
            left = list_characters(pool, self);
        const uint32_t drawn = random_below(random, left);
        self->characters[d] = pool[drawn];
        if (d + dimensions_of(self, pool[drawn]) > dimensions) {
            const uint32_t flip = self->order / 2;
            self->characters[d] = dimensions_of(self, flip) == 1 && random_below(random, 2) ? flip : 0;
        }
        if (!with_replacement)
            pool[drawn] = pool[--left];
    }
}

static void apply_element(double *image, const double *point, uint32_t dimensions, const group *self,
                          uint32_t element)
{
    for (uint32_t d = 0; d < dimensions; d += dimensions_of(self, self->characters[d])) {
        const double angle = 2 * M_PI * angle_of(self, self->characters[d], element) / self->order;
        image[d] = point[d] * cos(angle);
        if (dimensions_of(self, self->characters[d]) == 2) {
            image[d] -= point[d + 1] * sin(angle);
            image[d + 1] = point[d] * sin(angle) + point[d + 1] * cos(angle);
        }
    }
}

/* Projects a point onto the subspace that an element leaves fixed, which makes its orbit shorter. */
static void fix_under(double *point, uint32_t dimensions, const group *self, uint32_t element)
{
    for (uint32_t d = 0; d < dimensions; d += dimensions_of(self, self->characters[d]))
        if (angle_of(self, self->characters[d], element) != 0)
            memset(point + d, 0, sizeof *point * dimensions_of(self, self->characters[d]));
}

static bool is_new(const point_array *points, uint32_t first, const double *point)
{
    for (uint32_t p = first; p < points->count; p++)
        if (squared_distance(point_at(points, p), point, points->dimensions) < 1e-12)
            return false;
    return true;
}

static void add_orbit(point_array *points, const group *self, uint32_t fixing_elements, random_stream *random)
{
    double start[MAX_DIMENSIONS] = {0};
    draw_on_sphere(&(point_array){start, 1, points->dimensions}, random);
    for (uint32_t i = 0; i < fixing_elements; i++)
        fix_under(start, points->dimensions, self, random_below(random, self->order));
    if (make_unit(start, points->dimensions) == 0 || (fixing_elements > 0 && !is_new(points, 0, start)))
        return;
    for (uint32_t element = 0, first = points->count; element < self->order; element++) {
        double *image = point_at(points, points->count);
        apply_element(image, start, points->dimensions, self, element);
        points->count += is_new(points, first, image);
    }
}

void draw_orbits(point_array *points, uint32_t at_least, random_stream *random)
{
    group drawn = draw_group((uint32_t)fmin(at_least / 2.0, MAX_ORDER), random);
    draw_characters(&drawn, points->dimensions, random);
    points->count = 0;
    const uint32_t short_orbits = random_below(random, 2) ? 1 + random_below(random, 2 * drawn.order) : 0;
    for (uint32_t i = 0; i < short_orbits && 2 * points->count < at_least; i++)
        add_orbit(points, &drawn, 1 + random_below(random, drawn.factor_count), random);
    while (points->count < at_least)
        add_orbit(points, &drawn, 0, random);
}
