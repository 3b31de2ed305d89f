/* The edges of the example part, or of the closed CAD files given. PATCHRAY_ROUNDS=N aims N times as many rays. */
#include <patchray/world.h>

#include "tests/query/trimmed_bodies.h"
#include "tests/support/random.h"

static void no_ray_leaks_at_an_edge(void **path)
{
    pr_world *world;
    pr_error error;
    assert_ok(pr_world_load(*path, NULL, &world, &error), &error);
    assert_int_equal(count_edge_leaks(pr_world_geometry(world), random_count(20000)), 0);
    pr_world_destroy(world);
}

int main(int argc, char **argv)
{
    int failures = 0;
    for (int i = argc > 1; i < argc; i++) {
        char example[] = SOURCE_DIR "/assets/models/housing.step", *path = i > 0 ? argv[i] : example;
        const struct CMUnitTest tests[] = {{path, no_ray_leaks_at_an_edge, NULL, NULL, path}};
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failures;
}
