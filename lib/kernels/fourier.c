#include "kernels/fourier.h"

#include <math.h>

void fourier_lay_out(fourier_plan *plan, size_t size, arena *memory)
{
    plan->size = size;
    PLACE(memory, plan->twiddles, 3 * size);
    PLACE(memory, plan->scratch, 2 * (FOURIER_GAP + size));
}

void fourier_prepare(const fourier_plan *plan)
{
    const size_t quarter = plan->size / 4;
    float *table = plan->twiddles;
    for (size_t run = 1; run <= 4; run *= 4)
        for (size_t k = 1; k < 4; k++, table += 2 * quarter)
            for (size_t i = 0; i < quarter; i++) {
                const double angle = -2 * M_PI * (double)(k * (i - i % run)) / (double)plan->size;
                table[i] = (float)cos(angle);
                table[quarter + i] = (float)sin(angle);
            }
}
