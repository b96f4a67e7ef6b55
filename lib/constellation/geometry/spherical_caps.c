#include "constellation/geometry/spherical_caps.h"

#include <math.h>

/* By parts, F(n) = F(n − 2) − sinⁿ⁻¹θ·cos θ / (n·∫₀^π sinⁿ), from F(0) = θ/π or F(1) = (1 − cos θ)/2. */
double cap_area_fraction(uint32_t dimensions, double colatitude)
{
    const double sine = sin(colatitude), cosine = cos(colatitude);
    const uint32_t odd = dimensions % 2;
    double fraction = odd ? (1 - cosine) / 2 : colatitude / M_PI;
    double term = odd ? sine * sine * cosine / 4 : sine * cosine / M_PI;
    for (uint32_t n = 2 + odd; n + 2 <= dimensions; n += 2) {
        fraction -= term;
        term *= sine * sine * n / (n + 1);
    }
    return fraction;
}

/* By bisection. */
double cap_colatitude(uint32_t dimensions, double fraction)
{
    double colatitude = M_PI_2;
    for (int halvings = 1; halvings < 54; halvings++)
        colatitude +=
            copysign(ldexp(M_PI_2, -halvings), fraction - cap_area_fraction(dimensions, colatitude));
    return colatitude;
}
