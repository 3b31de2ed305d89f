/* The table of settings: a scene's key, a command's option and the C API give one value. */
#include <patchray/world.h>

#include <stdlib.h>

#include "renderer/apps/cli/arguments/command.h"
#include "scene/description/json/reader.h"
#include "scene/description/settings/overrides.h"
#include "scene/description/settings/types.h"
#include "tests/scene/scenes.h"
#include "tests/support/check.h"

#define LEVER SOURCE_DIR "/assets/models/lever.msh"

extern const pr_command pr_command_info, pr_command_render, pr_command_trace;

/* A value that is no setting's default, as text and as JSON, and the bytes of its member that hold it. */
typedef struct {
    const pr_value_type *type;
    const char *text, *json;
    size_t size;
    bool starts_with_text; /* a pointer, whose own bytes don't count */
} sample;

/* A new type needs a line here. */
static const sample samples[] = {
    {&pr_switch_type, "true", "true", sizeof(bool), false},
    {&pr_negation_type, "true", NULL, sizeof(bool), false},
    {&pr_whole_type, "7", "7", sizeof(unsigned), false},
    {&pr_number_type, "0.25", "0.25", sizeof(double), false},
    {&pr_positive_type, "0.25", "0.25", sizeof(double), false},
    {&pr_choice_type, NULL, NULL, sizeof(unsigned), false},
    {&pr_ground_type, "off", "false", sizeof(unsigned), false},
    {&pr_text_type, "stress", "\"stress\"", sizeof(char *), true},
    {&pr_vector_type, "1,-2,3", "[1, -2, 3]", sizeof(pr_vec3), false},
    {&pr_direction_type, "1,-2,3", "[1, -2, 3]", sizeof(pr_vec3), false},
    {&pr_color_type, "10ff80", "\"#10ff80\"", sizeof(pr_color), false},
    {&pr_range_type, "-1:2.5", "[-1, 2.5]", 2 * sizeof(double), false},
    {&pr_levels_type, "2.5,-1", "[2.5, -1]", offsetof(pr_level_list, items[2]), false},
    {&pr_frame_type, "cylindrical:y", "\"cylindrical:y\"", offsetof(pr_frame, kind) + sizeof(unsigned), false},
    {&pr_names_type, "u=a,b", "\"u=a,b\"", sizeof(char *), true},
    {&pr_definitions_type, "e=2*x", "[\"e=2*x\"]", offsetof(pr_definition_list, count) + sizeof(unsigned), true},
    {&pr_size_type, "3x5", NULL, 2 * sizeof(unsigned), false},
    {&pr_sight_type, "1,2,3:4,5,7", NULL, offsetof(pr_camera, up), false},
    {&pr_assignment_type, "image.width=7", NULL, sizeof(unsigned), false},
    {&pr_component_type, "2", "2", sizeof "2", false},
    {&pr_planes_type, "1,2,3:0,0,-2", "[{\"point\": [1, 2, 3], \"normal\": [0, 0, -2]}]",
     offsetof(pr_plane_list, items[0].through_centre) + 1, false},
    {&pr_seeds_type, "1,2,3:4,5,6:7", "[\"1,2,3:4,5,6:7\"]", offsetof(pr_seed_list, items[0].count) + 1, false},
    {&pr_iso_type, "T=1,2.5", "{\"name\": \"T\", \"levels\": [1, 2.5]}", offsetof(pr_iso_settings, levels[2]), true},
    {&pr_threshold_type, "T=1:", "\"T=1:\"", sizeof(pr_threshold), true},
    {&pr_warp_type, "flow:3", "{\"name\": \"flow\", \"scale\": 3}", offsetof(pr_warp, automatic) + 1, true},
};

static sample sample_of(const pr_setting *setting)
{
    static char quoted[64];
    size_t i = 0;
    while (i + 1 < PR_COUNT_OF(samples) && samples[i].type != setting->type)
        i++;
    sample found = samples[i];
    assert_ptr_equal(found.type, setting->type);
    if (setting->type == &pr_switch_type && setting->option.initial)
        found.text = found.json = "false";
    if (setting->type == &pr_choice_type) {
        found.text = strrchr(setting->option.value, '|') + 1;
        snprintf(quoted, sizeof quoted, "\"%s\"", found.text);
        found.json = quoted;
    }
    return found;
}

typedef struct {
    pr_settings settings;
    pr_read_options reading;
    pr_strings strings;
} all_values;

static bool have_same(const pr_setting *setting, const all_values *a, const all_values *b)
{
    const size_t start = setting->scope == PR_OF_SCENE ? offsetof(all_values, settings) : offsetof(all_values, reading);
    const char *x = (const char *)a + start, *y = (const char *)b + start;
    if (setting->mark > 0 && x[setting->mark] != y[setting->mark])
        return false;
    x += setting->option.offset, y += setting->option.offset;
    const sample kind = sample_of(setting);
    const char *texts[2] = {NULL, NULL};
    const size_t skipped = kind.starts_with_text ? sizeof *texts : 0;
    memcpy(&texts[0], x, skipped);
    memcpy(&texts[1], y, skipped);
    return strcmp(texts[0] ? texts[0] : "", texts[1] ? texts[1] : "") == 0 &&
           memcmp(x + skipped, y + skipped, kind.size - skipped) == 0;
}

/* From names and values, which end with NULL. */
static pr_options *options_of(const char *const *words)
{
    pr_options *options;
    pr_error error;
    assert_ok(pr_options_create(&options, &error), &error);
    for (; *words; words += 2)
        assert_ok(pr_options_set(options, words[0], words[1], &error), &error);
    return options;
}
#define OPTIONS(...) options_of((const char *const[]){__VA_ARGS__, NULL})

/* Takes over `options`. */
static all_values values_of(pr_options *options)
{
    all_values values = {.settings = pr_default_settings()};
    values.settings.field.name = values.settings.flow.arrows.name = values.settings.flow.streamlines.name = "heat";
    pr_error error;
    assert_ok(pr_override_reading(options, &values.reading, &values.strings, &error), &error);
    assert_ok(pr_override_settings(options, &values.settings, &values.strings, &error), &error);
    pr_options_destroy(options);
    return values;
}

static all_values by_flag(const pr_setting *setting, const char *text)
{
    const pr_command *command = setting->group == PR_TRACE_OPTIONS    ? &pr_command_trace
                                : setting->group == PR_REPORT_OPTIONS ? &pr_command_info
                                                                      : &pr_command_render;
    pr_call call = {.command = command, .settings = calloc(1, command->settings_size)};
    pr_error error;
    assert_ok(pr_options_create(&call.overrides, &error), &error);
    char *const words[] = {(char *)"a.msh", (char *)setting->option.name, (char *)text};
    assert_ok(pr_call_parse(&call, setting->option.value ? 3 : 2, words, &error), &error);
    free(call.settings);
    return values_of(call.overrides);
}

static all_values by_key(const pr_setting *setting, const char *json)
{
    const char *key = setting->key, *dot = strchr(key, '.');
    const bool has_name = pr_setting_key_in(setting, "field") || pr_setting_key_in(setting, "arrows") ||
                          pr_setting_key_in(setting, "streamlines");
    const char *name = has_name && !strstr(key, ".name") ? "\"name\": \"heat\", " : "";
    char text[256];
    if (dot)
        snprintf(text, sizeof text, "{\"%.*s\": {%s\"%s\": %s}}", (int)(dot - key), key, name, dot + 1, json);
    else
        snprintf(text, sizeof text, "{\"%s\": %s}", key, json);
    pr_scene scene = {.settings = pr_default_settings()};
    pr_scene_reader reader = {.scene = &scene};
    pr_read_options reading = {0};
    pr_json_document document;
    pr_error error;
    pr_json root = pr_json_open(&document, "s.json", (pr_bytes){.data = text, .size = strlen(text)}, &error);
    if (setting->scope == PR_OF_SCENE)
        pr_read_settings(&reader, &root);
    else
        pr_read_keys(&reader, &root, NULL, setting->scope, &reading);
    pr_json_finish(&root, NULL);
    assert_ok(pr_json_close(&document), &error);
    return (all_values){scene.settings, reading, scene.strings};
}

static void assert_same(const pr_setting *setting, const all_values *expected, all_values found, const char *way)
{
    if (!have_same(setting, expected, &found))
        fail_msg("%s differs by %s", pr_setting_name(setting), way);
    pr_strings_free(&found.strings);
}

TEST(every_way_gives_the_same_value)
{
    const all_values defaults = values_of(NULL);
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        const sample value = sample_of(setting);
        assert_ptr_equal(pr_find_setting(pr_setting_name(setting)), setting);
        all_values expected = values_of(OPTIONS(pr_setting_name(setting), value.text));
        assert_false(have_same(setting, &expected, &defaults));
        if (setting->option.name)
            assert_same(setting, &expected, by_flag(setting, value.text), "its option");
        if (setting->key) {
            assert_same(setting, &expected, by_key(setting, value.json), "its key");
            assert_same(setting, &expected, values_of(OPTIONS(setting->key, value.text)), "its key's path");
        }
        if (setting->option.initial)
            assert_same(setting, &defaults, values_of(OPTIONS(pr_setting_name(setting), setting->option.initial)),
                        "its default");
        pr_strings_free(&expected.strings);
    }
}

TEST(wrong_names_and_values_are_refused_and_change_nothing)
{
    static const char *const cases[][3] = {
        {"max_depth", "4", "did you mean 'max-depth'"},
        {"fov", "4", "did you mean 'camera.fov'"},
        {"set", "camera.fov", "expected a key and a value"},
        {"set", "camera.fov=wide", "camera.fov: expected a number"},
        {"set", "warp=U", "no key of a scene's picture"},
        {"set", "set=edges=true", "no key of a scene's picture"},
        {"max-depth", "-1", "max-depth: expected a whole"},
        {"max-depth", NULL, "needs a value"},
        {"denoise", "yes", "false|true"},
        {"camera.up", "0,0,0", "can't be zero"},
        {"camera.position", "1,2", "three numbers"},
        {"camera.position", "1,2,nan", "three numbers"},
        {"tolerance", "0", "above 0 up to 1"},
        {"tolerance", "1.5", "above 0 up to 1"},
        {NULL, "1", "a name"},
    };
    pr_options *options = OPTIONS("max-depth", "3", "max-depth", "4", "denoise", NULL);
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_error error;
        assert_int_equal(pr_options_set(options, cases[i][0], cases[i][1], &error), PR_BAD_CALL);
        if (!strstr(error.message, cases[i][2]))
            fail_msg("wanted %s, and got %s", cases[i][2], error.message);
    }
    all_values values = values_of(options);
    assert_int_equal(values.settings.image.max_depth, 4);
    assert_true(values.settings.image.denoise);
    pr_strings_free(&values.strings);
}

TEST(an_override_drops_what_it_makes_wrong_whatever_the_order)
{
    static const char text[] = "{\"objects\": [], \"step\": 2, \"camera\": {\"position\": [1, 2, 3], \"fov\": 50},"
                               "\"field\": {\"name\": \"a\", \"component\": 1, \"range\": [0, 1], \"label\": \"A\"}}";
    pr_options *options = OPTIONS("label", "B", "field", "b", "camera.aperture", "2", "view", "top", "step", "5");
    pr_scene *scene;
    pr_error error;
    assert_ok(load_scene((pr_source_input){.name = "s", .text = pr_span_of(text)},
                         &(pr_read_options){.overrides = options}, &scene, &error),
              &error);
    pr_options_destroy(options);
    const pr_settings *settings = &scene->settings;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a failed assertion does not return */
    assert_string_equal(settings->field.label, "B");
    assert_string_equal(settings->field.component, "");
    assert_false(settings->field.has_range || settings->camera.has_position);
    assert_true(settings->camera.fov == 50 && settings->camera.aperture == 2 && scene->settings.step == 5);
    release_scene(scene);
}

enum { SIDE = 8, FLOATS = 4 * SIDE * SIDE };

/* Takes over both sets. */
static pr_status render(pr_options *loading, pr_options *drawing, float pixels[FLOATS], pr_error *error)
{
    const pr_load_options load = {.size = sizeof load, .settings = loading};
    const pr_image_options image = {sizeof image, SIDE, SIDE, .samples = 1, .threads = 1, .settings = drawing};
    pr_world *world;
    pr_status status = pr_world_load(LEVER, &load, &world, error);
    pr_options_destroy(loading);
    if (status == PR_OK)
        status = pr_world_render(world, &image, pixels, error);
    pr_options_destroy(drawing);
    pr_world_destroy(world);
    return status;
}

TEST(a_world_takes_settings_as_it_loads_or_renders)
{
    float plain[FLOATS], early[FLOATS], late[FLOATS];
    pr_error error;
    assert_ok(render(NULL, NULL, plain, &error), &error);
    assert_ok(render(OPTIONS("field", "stress", "view", "top"), NULL, early, &error), &error);
    assert_ok(render(NULL, OPTIONS("field", "stress", "view", "top", "size", "99x99"), late, &error), &error);
    assert_memory_equal(early, late, sizeof late);
    assert_memory_not_equal(plain, late, sizeof late);
    assert_ok(render(OPTIONS("warp", "displacement:auto"), NULL, early, &error), &error);
    assert_memory_not_equal(plain, early, sizeof early);
    assert_ok(render(NULL, OPTIONS("warp", "displacement:auto"), late, &error), &error);
    assert_memory_equal(early, late, sizeof late);

    assert_int_equal(render(NULL, OPTIONS("view", "top", "camera.position", "1,2,3"), late, NULL), PR_BAD_CALL);
    assert_int_equal(render(OPTIONS("image.width", "32768", "image.height", "32768"), NULL, late, NULL), PR_BAD_CALL);
}

TEST(a_tolerance_in_the_load_options_refines_the_patches_that_a_program_can_read)
{
    const pr_vec3 points[] = {{0, 0, 0}, {0, 1, 0}, {1, 0, 1}, {1, 1, 1}, {2, 0, -1}, {2, 1, -1}, {3, 0, 0}, {3, 1, 0}};
    const pr_load_options options = {.size = sizeof options, .tolerance = 1e-8};
    pr_world *world;
    assert_int_equal(pr_world_from_faces(&(pr_face){PR_QUAD, 3, 1, points, NULL}, 1, &options, &world, NULL), PR_OK);
    const pr_patch first = pr_geometry_patch(pr_world_geometry(world), 0, 0);
    const pr_vec3 fitted = pr_patch_point(&first, 0.2, 0.5);
    const double u = fitted.x / 3;
    pr_world_destroy(world);
    assert_near(fitted.z, 3 * u * (1 - u) * (1 - 2 * u), 4e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_gives_the_same_value),
        cmocka_unit_test(wrong_names_and_values_are_refused_and_change_nothing),
        cmocka_unit_test(an_override_drops_what_it_makes_wrong_whatever_the_order),
        cmocka_unit_test(a_world_takes_settings_as_it_loads_or_renders),
        cmocka_unit_test(a_tolerance_in_the_load_options_refines_the_patches_that_a_program_can_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
