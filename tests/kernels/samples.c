#include "samples.h"

#include "core/memory.h"

static void *buffers[4096];
static size_t buffer_count;

void *zeros(size_t count, size_t size)
{
    assert_true(buffer_count < COUNT_OF(buffers));
    void *buffer = allocate(count, size);
    assert_that(buffer, "out of memory");
    buffers[buffer_count++] = buffer;
    return buffer;
}

float *samples(size_t count)
{
    random_stream stream = random_open(1, RANDOM_ANALYSIS, buffer_count);
    float *values = zeros(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(2 * random_uniform(&stream) - 1);
    return values;
}

void release_samples(void)
{
    while (buffer_count > 0)
        deallocate(buffers[--buffer_count]);
}

double plane_distance(const float *row, const float *planes, size_t stride, size_t point, size_t dimensions)
{
    double square = 0;
    for (size_t d = 0; d < dimensions; d++)
        square += pow((double)row[d] - planes[d * stride + point], 2);
    return square;
}

float *sphere_planes(size_t stride, size_t dimensions)
{
    static const float origin[MAX_DIMENSIONS];
    float *planes = samples(stride * dimensions);
    for (size_t point = 0; point < stride; point++) {
        const double length = sqrt(plane_distance(origin, planes, stride, point, dimensions));
        for (size_t d = 0; d < dimensions; d++)
            planes[d * stride + point] /= (float)length;
    }
    return planes;
}

void assert_all_near(const float *values, const float *expected, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] != expected[i])
            assert_near(values[i], expected[i], tolerance * (1 + fabs((double)expected[i])));
}
