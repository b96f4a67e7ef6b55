#include "check.h"
#include "core/arena.h"
#include "core/random.h"
#include "core/sized.h"
#include "core/system/system.h"
#include "groups.h"

#include <stdbool.h>

TEST(messages_name_the_argument_its_value_and_the_rule)
{
    assert_ok(check_integer("memory", 6, 1, 6));
    assert_refused(check_integer("memory", 7, 1, 6), PSKH_ERROR_ARGUMENT, "memory is 7; it must be 1 to 6");
    assert_refused(check_real("rolloff", NAN, 0, 1), PSKH_ERROR_ARGUMENT, "rolloff is nan");
    assert_refused(check_capacity(3, 4, "symbols"), PSKH_ERROR_BUFFER, "needs 4 symbols");
    assert_refused(check_finite("matrix", (const float[]){0, INFINITY}, 2), PSKH_ERROR_ARGUMENT, "matrix[1]");
}

static void fail_elsewhere(void *was_empty)
{
    *(bool *)was_empty = pskh_last_error()[0] == '\0';
    set_message("theirs");
}

TEST(each_thread_has_its_own_message)
{
    set_message("ours");
    bool was_empty = false;
    system_thread thread = {.run = fail_elsewhere, .context = &was_empty};
    assert_true(thread_start(&thread));
    thread_join(&thread);
    assert_true(was_empty);
    assert_string_equal(pskh_last_error(), "ours");
}

TEST(sizes_that_overflow_are_refused)
{
    assert_true(size_product(SIZE_MAX / 2, 3) == SIZE_MAX && size_sum(SIZE_MAX - 1, 2) == SIZE_MAX);
    void *memory = allocate(SIZE_MAX / 4 + 2, 4);
    const bool was_refused = !memory;
    deallocate(memory);
    assert_true(was_refused);
}

typedef struct family {
    size_t count;
    int *placed, *shared, *absent;
    struct family *child;
} family;

static void place_family(void *handle, arena *memory)
{
    family *self = handle;
    PLACE(memory, self->placed, self->count);
}

TEST(a_clone_copies_its_parts_and_the_last_owner_releases_a_shared_one)
{
    family plan = {.count = 100}, *original = NULL, *copy = NULL;
    assert_ok(arena_create(&original, &plan, sizeof plan, place_family, "a family"));
    assert_ok(arena_create(PART(original, child), &plan, sizeof plan, place_family, "a child"));
    assert_ok(ALLOCATE_PART(original->child, shared, 1));
    own_part(original, &original->absent);
    *original->child->shared = 1;
    make_shared(original->child->shared);
    original->placed[99] = 5;
    original->child->placed[99] = 6;

    assert_ok(clone_handle(&copy, original));
    original->placed[99] = original->child->placed[99] = 0;
    assert_true(copy->placed[99] == 5 && copy->child->placed[99] == 6 && !copy->absent);
    assert_ptr_equal(copy->child->shared, original->child->shared);
    deallocate(original);
    assert_int_equal(*copy->child->shared, 1); /* the sanitizers see it go too early, or never */
    {
        SCOPED family *last = NULL;
        HAND_OVER(last, copy);
    }

    plan.count = (size_t)1 << 28;
    assert_refused(arena_create(&copy, &plan, sizeof plan, place_family, "a family"), PSKH_ERROR_LIMIT,
                   "a family would need 1024 MiB");
}

TEST(structs_may_be_older_or_newer_than_ours)
{
    struct {
        size_t size;
        uint64_t fields[2];
    } ours = {sizeof ours, {1, 2}};
    struct {
        size_t size;
        uint64_t fields[3];
    } theirs = {sizeof(size_t) + sizeof(uint64_t), {7, 8, 9}};

    sized_write(&theirs, &ours, sizeof ours);
    assert_true(theirs.size == sizeof(size_t) + sizeof(uint64_t) && theirs.fields[0] == 1 &&
                theirs.fields[1] == 8);
    theirs.size = sizeof theirs;
    sized_write(&theirs, &ours, sizeof ours);
    assert_true(theirs.fields[1] == 2 && theirs.fields[2] == 9);
    theirs.size = sizeof(size_t) + sizeof(uint64_t);
    sized_read(&ours, sizeof ours, &theirs);
    assert_true(ours.fields[0] == 1 && ours.fields[1] == 0);
    assert_refused(sized_check("rates", &theirs, sizeof ours), PSKH_ERROR_ARGUMENT, "rates->size");
}

TEST(the_generator_is_philox)
{
    /* The known answer of Philox4x32-10 for a key and a counter of zero, from Random123. */
    const uint32_t expected[] = {0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8};
    random_stream stream = {0};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_int_equal(random_word(&stream), expected[i]);
}

TEST(seed_purpose_and_index_each_give_another_stream)
{
    random_stream streams[] = {random_open(1, RANDOM_NOISE, 0), random_open(1ULL << 32 | 1, RANDOM_NOISE, 0),
                               random_open(1, RANDOM_FADING, 0), random_open(1, RANDOM_NOISE, 1ULL << 32)};
    const uint32_t first = random_word(&streams[0]);
    for (size_t i = 1; i < COUNT_OF(streams); i++)
        assert_int_not_equal(random_word(&streams[i]), first);
}

TEST(draws_have_their_distributions)
{
    const double draws = 30000;
    random_stream stream = random_open(1, RANDOM_ANALYSIS, 0);
    double in_first_third = 0;
    double squares = 0;
    for (size_t i = 0; i < (size_t)draws; i++) {
        in_first_third += random_below(&stream, 3U << 30) % 3 == 0; /* a plain product would give a half */
        squares += pow(random_normal(&stream), 2);
    }
    assert_near(in_first_third / draws, 1.0 / 3, 4 * sqrt(2.0 / 9 / draws));
    assert_near(squares / draws, 1, 4 * sqrt(2 / draws));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_name_the_argument_its_value_and_the_rule),
        cmocka_unit_test(each_thread_has_its_own_message),
        cmocka_unit_test(sizes_that_overflow_are_refused),
        cmocka_unit_test(a_clone_copies_its_parts_and_the_last_owner_releases_a_shared_one),
        cmocka_unit_test(structs_may_be_older_or_newer_than_ours),
        cmocka_unit_test(the_generator_is_philox),
        cmocka_unit_test(seed_purpose_and_index_each_give_another_stream),
        cmocka_unit_test(draws_have_their_distributions),
    };
    return cmocka_run_group_tests_name("core", tests, NULL, NULL) + test_system() + test_linear_algebra() !=
           0;
}
