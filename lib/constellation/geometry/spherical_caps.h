/* Caps of the unit sphere in D ≥ 2 real dimensions. The cap within the colatitude θ of a pole covers the
 * fraction F(n) = ∫₀^θ sinⁿ / ∫₀^π sinⁿ of the sphere's area, with n = D − 2. */
#ifndef PSKH_CONSTELLATION_GEOMETRY_SPHERICAL_CAPS_H
#define PSKH_CONSTELLATION_GEOMETRY_SPHERICAL_CAPS_H

#include <stdint.h>

/* That fraction, and its inverse. */
double cap_area_fraction(uint32_t dimensions, double colatitude);
double cap_colatitude(uint32_t dimensions, double fraction);

#endif
