#include "analysis/average.h"

#include "core/error.h"
#include "core/sized.h"

#include <math.h>

/* The update of Chan, Golub and LeVeque (COMPSTAT 1982), which does not subtract two large sums of squares.
 */
void average_add(average *running, const double *values, size_t count)
{
    double mean = 0, squares = 0;
    for (size_t i = 0; i < count; i++)
        mean += values[i];
    mean /= (double)count;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    const double before = (double)running->count, deviation = mean - running->mean;
    running->count += count;
    const double share = (double)count / (double)running->count;
    running->mean += deviation * share;
    running->squares += squares + deviation * deviation * before * share;
}

pskh_status check_rate(const pskh_information_rate *rate)
{
    return sized_check("rate", rate, offsetof(pskh_information_rate, standard_error) + sizeof(double));
}

void average_write(const average *running, pskh_information_rate *rate)
{
    const double count = (double)running->count;
    const pskh_information_rate result = {
        .bits = running->mean,
        .standard_error = count > 1 ? sqrt(running->squares / (count * (count - 1))) : 0,
    };
    sized_write(rate, &result, sizeof result);
}

pskh_status check_noise(double n0)
{
    return check_real("n0", n0, 1e-30, 1e30);
}
