/* The decompositions and products, against the equations that define them. */
#include "core/linear_algebra.h"

#include "check.h"
#include "core/hermitian.h"
#include "core/memory.h"
#include "core/random.h"
#include "groups.h"

static float pairs[2 * MAX_SIDE * MAX_SIDE];
static double complex gram[MAX_SIDE * MAX_SIDE];
static double complex vectors[MAX_SIDE * MAX_SIDE];

/* A Gaussian matrix, and the Gram matrix of its columns, which is singular if they outnumber the rows. */
static void draw(uint32_t rows, uint32_t columns)
{
    random_stream stream = random_open(rows, RANDOM_ANALYSIS, columns);
    for (size_t i = 0; i < 2 * rows * columns; i++)
        pairs[i] = (float)random_normal(&stream);
    memset(gram, 0, sizeof gram);
    add_outer_products(gram, pairs, rows, columns);
}

static void check_eigenvectors(const double *values, uint32_t side)
{
    for (size_t k = 0; k < side; k++) {
        const double complex *vector = vectors + k * side;
        double complex image[MAX_SIDE];
        transform(image, gram, vector, side);
        for (size_t i = 0; i < side; i++) {
            assert_near(cabs(image[i] - values[k] * vector[i]), 0, 1e-11);
            assert_near(cabs(inner_product(vectors + i * side, vector, side)), i == k, 1e-13);
        }
        assert_near(cimag(vector[side - 1]), 0, 1e-15);
        assert_true(k == 0 || values[k] >= values[k - 1]);
    }
}

TEST(singular_values_are_the_roots_of_the_eigenvalues_of_the_gram_matrix)
{
    const uint32_t sides[] = {1, 2, 3, 7, MAX_SIDE};
    for (size_t shape = 0; shape < COUNT_OF(sides) * COUNT_OF(sides); shape++) {
        const uint32_t rows = sides[shape / COUNT_OF(sides)];
        const uint32_t columns = sides[shape % COUNT_OF(sides)];
        double eigenvalues[MAX_SIDE];
        double singular_values[MAX_SIDE];
        draw(rows, columns);
        memcpy(vectors, gram, sizeof gram);
        assert_ok(diagonalize(vectors, eigenvalues, columns));
        check_eigenvectors(eigenvalues, columns);
        load_vector(vectors, pairs, (size_t)rows * columns);
        assert_ok(find_singular_values(singular_values, vectors, rows, columns));
        for (size_t k = 0; k < size_min(rows, columns); k++)
            assert_near(singular_values[k], sqrt(eigenvalues[columns - 1 - k]), 1e-10);
    }
}

TEST(a_matrix_of_equal_entries_has_one_singular_value_at_any_scale)
{
    const float entries[] = {0, 1e-44F, 1, 3e38F};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        for (size_t j = 0; j < COUNT_OF(pairs); j++)
            pairs[j] = entries[i];
        double values[MAX_SIDE];
        const double largest = entries[i] * M_SQRT2 * MAX_SIDE;
        load_vector(vectors, pairs, COUNT_OF(vectors));
        assert_ok(find_singular_values(values, vectors, MAX_SIDE, MAX_SIDE));
        for (size_t k = 0; k < MAX_SIDE; k++)
            assert_near(values[k], k == 0 ? largest : 0, 1e-13 * largest);
    }
}

TEST(a_positive_definite_system_is_solved_and_no_other)
{
    double complex lower[] = {4, NAN, NAN, 2 * I, 5, NAN, -2, 1, 6};
    double complex solution[] = {-2 + 4 * I, -7 + 2 * I, 14};
    assert_true(solve_hermitian(solution, lower, 3));
    assert_near(cabs(solution[0] - 1), 0, 1e-14);
    assert_near(cabs(solution[1] + 2), 0, 1e-14);
    assert_near(cabs(solution[2] - 3), 0, 1e-14);
    assert_false(solve_hermitian(solution, (double complex[]){1, 0, 2, 1}, 2));
    assert_false(solve_hermitian(solution, (double complex[]){NAN}, 1));
}

static double entry_of(matrix_view matrix, size_t i, size_t j)
{
    return matrix.values[matrix.is_transposed ? j * matrix.stride + i : i * matrix.stride + j];
}

static matrix_view random_matrix(size_t rows, size_t columns, bool is_transposed, random_stream *random)
{
    matrix_view matrix = {NULL, rows, columns, (is_transposed ? rows : columns) + 3, is_transposed};
    const size_t size = matrix.stride * (is_transposed ? columns : rows);
    assert_ok(ALLOCATE(matrix.values, size));
    for (size_t i = 0; i < size; i++)
        matrix.values[i] = (float)random_below(random, 17) - 8;
    return matrix;
}

/* Small integers make the sums exact. The larger sizes are cut into pieces. */
TEST(products_equal_their_definition)
{
    static const size_t sizes[][3] = {{1, 1, 1}, {5, 7, 3}, {64, 64, 64}, {33, 150, 128}, {17, 17, 1024}};
    random_stream random = random_open(1, RANDOM_ANALYSIS, 0);
    for (size_t n = 0; n < 4 * COUNT_OF(sizes); n++) {
        const size_t rows = sizes[n / 4][0], columns = sizes[n / 4][1], depth = sizes[n / 4][2];
        const matrix_view a = random_matrix(rows, depth, n & 1, &random),
                          b = random_matrix(depth, columns, n & 2, &random);
        const matrix_view product = random_matrix(rows, columns, false, &random);
        matrix_view difference = product, before = product;
        difference.values = duplicate(product.values, rows * product.stride, sizeof(float));
        before.values = duplicate(product.values, rows * product.stride, sizeof(float));
        multiply_matrices(product, a, b);
        subtract_product(difference, a, b);
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < product.stride; j++) {
                double sum = 0;
                for (size_t k = 0; k < depth && j < columns; k++)
                    sum += entry_of(a, i, k) * entry_of(b, k, j);
                assert_near(entry_of(product, i, j), j < columns ? sum : entry_of(before, i, j), 0);
                assert_near(entry_of(difference, i, j), entry_of(before, i, j) - sum, 0);
            }
        deallocate(a.values);
        deallocate(b.values);
        deallocate(product.values);
        deallocate(difference.values);
        deallocate(before.values);
    }
}

int test_linear_algebra(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(singular_values_are_the_roots_of_the_eigenvalues_of_the_gram_matrix),
        cmocka_unit_test(a_matrix_of_equal_entries_has_one_singular_value_at_any_scale),
        cmocka_unit_test(a_positive_definite_system_is_solved_and_no_other),
        cmocka_unit_test(products_equal_their_definition),
    };
    return cmocka_run_group_tests_name("linear algebra", tests, NULL, NULL);
}
