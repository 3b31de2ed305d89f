/* Any text gives a scene whose numbers are in range, or an error that names the file. */
#include "scene/world/state.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char name[] = "input.json";
    pr_state *state;
    pr_error error = {0};
    const pr_source_input input = {
        .name = name, .text = {size ? (const char *)data : "", size}, .opens_no_files = true};
    const pr_status status = pr_state_load(&input, NULL, &state, &error);
    const pr_scene *scene = state ? &state->scene : NULL;
    REQUIRE(status == PR_OK ? scene != NULL : !scene && strncmp(error.message, name, sizeof name - 1) == 0);
    for (uint32_t object = 0; scene && object < scene->objects.count; object++)
        for (uint32_t patch = 0; patch < pr_scene_mesh(scene, object)->patch_count; patch++)
            REQUIRE(pr_scene_patch_material(scene, object, patch) < scene->materials.count);
    pr_state_release(state);
    return 0;
}
