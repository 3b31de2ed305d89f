/* The reader of scene files: what it makes of a good one, and what it says of a bad one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/transform.h"
#include "scene/description/extent.h"
#include "tests/scene/scenes.h"
#include "tests/support/check.h"

#define TRIANGLE "'patches': [[[1,0,0],[0,1,0],[0,0,1],[0.65,0.65,0],[0.65,0,0.65],[0,0.65,0.65]]]"

/* In `text`, ' stands for ". */
static pr_status parse(const char *text, size_t size, const pr_read_options *options, pr_scene **scene, pr_error *error)
{
    char json[2048];
    assert_in_range(size, 0, sizeof json);
    memcpy(json, text, size);
    for (char *quote = memchr(json, '\'', size); quote; quote = memchr(json, '\'', size))
        *quote = '"';
    return load_scene((pr_source_input){.name = "s.json", .text = {json, size}, .opens_no_files = true}, options, scene,
                      error);
}

static pr_scene *scene_of(const char *text, const pr_read_options *options)
{
    pr_scene *scene;
    pr_error error;
    assert_ok(parse(text, strlen(text), options, &scene, &error), &error);
    return scene;
}

static const char example[] =
    "// A comment, with 'quotes' and \xc3\xa9\n"
    "{'version': 1, 'image': {'width': 1280, 'height': 720, 'samples': 64, 'max_depth': 8},\n"
    " 'camera': {'position': [4, -6, 3], 'look_at': [0, 0, 0], 'up': [0, 0, 2], 'fov': 35}, /* another */\n"
    " 'background': '#bcbcbc', 'lights': [{'type': 'distant', 'direction': [0, 3, -4], 'intensity': 3},],\n"
    " 'materials': {'a//b': {'type': 'diffuse', 'color': [0.8, 0.7, 0.6]}, 'crown': {'type': 'glass', 'ior': 1.52}},\n"
    " 'objects': [{" TRIANGLE ", 'material': 'a//b', 'transform': [{'scale': 2}, {'translate': [0, 0, 1]}]}],}";

TEST(a_full_scene_is_read)
{
    pr_scene *scene = scene_of(example, NULL);
    assert_int_equal(scene->settings.image.width, 1280);
    assert_int_equal(scene->settings.image.max_depth, 8);
    assert_vec_near(scene->settings.camera.up, pr_vec(0, 0, 1), 0);
    assert_near(scene->background.color.g, 0.5029, 1e-4);
    assert_vec_near(scene->lights.items[0].direction, pr_vec(0, 0.6, -0.8), 1e-15);
    assert_near(scene->lights.items[0].strength.b, 3, 0);
    const pr_object *object = &scene->objects.items[0];
    assert_string_equal(scene->materials.items[object->material].name, "a//b");
    assert_near(scene->materials.items[2].ior, 1.52, 0);
    assert_vec_near(pr_transform_point(&object->transform, pr_vec(1, 1, 1)), pr_vec(2, 2, 3), 0);
    assert_vec_near(pr_scene_mesh(scene, 0)->patches[0].points[3], pr_vec(0.65, 0.65, 0), 0);
    release_scene(scene);
}

TEST(the_studio_is_for_scenes_with_no_light_of_their_own)
{
    static const struct {
        const char *text;
        pr_background_kind kind;
    } cases[] = {
        {"{'objects': [], 'lights': []}", PR_BACKGROUND_STUDIO},
        {"{'objects': [], 'materials': {'unused': {'type': 'emitter'}}}", PR_BACKGROUND_STUDIO},
        {"{'objects': [], 'background': [0,0,0]}", PR_BACKGROUND_COLOR},
        {"{'objects': [], 'lights': [{'type': 'point', 'position': [0,0,0]}]}", PR_BACKGROUND_COLOR},
        {"{'objects': [{" TRIANGLE ", 'material': 'm'}], 'materials': {'m': {'type': 'emitter'}}}",
         PR_BACKGROUND_COLOR},
    };
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_scene *scene = scene_of(cases[i].text, NULL);
        assert_int_equal(scene->background.kind, cases[i].kind);
        release_scene(scene);
    }
}

TEST(an_objects_own_up_comes_before_the_option_and_its_transform)
{
    pr_scene *scene =
        scene_of("{'objects': [{" TRIANGLE "}, {" TRIANGLE ", 'up': 'x', 'transform': [{'scale': [1,1,5]}]}]}",
                 &(pr_read_options){.up = PR_UP_Y});
    assert_vec_near(pr_transform_point(&scene->objects.items[0].transform, pr_vec(1, 2, 3)), pr_vec(1, -3, 2), 0);
    assert_vec_near(pr_transform_point(&scene->objects.items[1].transform, pr_vec(1, 0, 0)), pr_vec(0, 0, 5), 0);
    release_scene(scene);
}

TEST(the_box_is_the_surfaces_and_not_the_control_points)
{
    pr_scene *scene = scene_of(
        "{'objects': [{'patches': [[[0,0,0],[0,1,0],[0,2,0], [1,0,1],[1,1,9],[1,2,0], [2,0,0],[2,1,0],[2,2,0]]],"
        "'transform': [{'scale': -1}, {'translate': [0,0,100]}]}]}",
        NULL);
    /* The height at u = 1/2 is (1 + 16 v - 17 v^2) / 2. */
    const pr_box box = pr_scene_box(scene);
    assert_vec_near(box.min, pr_vec(-2, -2, 100 - (1 + 64.0 / 17) / 2), 1e-4);
    assert_vec_near(box.max, pr_vec(0, 0, 100), 1e-12);
    release_scene(scene);
}

TEST(a_mistake_is_named_with_its_place)
{
    static const char *const cases[][3] = {
        {"", "s.json", "empty"},
        {"{'objects': [\n  {]}", "s.json:2:4", "bad JSON"},
        {"{'objects': []} /* open", "s.json:1:17", "never closed"},
        {"{'objects': [], 'objects': []}", "s.json:1:", "duplicate"},
        {"[]", "s.json:1:1", "expected an object"},
        {"{}", "s.json:1:1", "\"objects\" is missing"},
        {"{'version': 2, 'objects': []}", "version", "reads version 1"},
        {"{'objects': [],\n 'camera': {'postion': [0,0,0]}}", "s.json:2:13: camera.postion",
         "did you mean \"position\""},
        {"{'objects': [{'patches': [[[0,0,0]]]}]}", "objects[0].patches[0]", "not 1"},
        {"{'objects': [{'patches': [[[0,0,NaN]]]}]}", "s.json:1:35", "NaN"},
        {"{'objects': [{'patches': [[[0,0,1e999]]]}]}", "s.json:1:", "overflow"},
        {"{'objects': [{'patches': [[[0,0],1,1,1,1,1]]}]}", "objects[0].patches[0][0]", "3 numbers"},
        {"{'objects': [{}]}", "objects[0]", "\"patches\""},
        {"{'objects': [{'file': 'a.msh'}]}", "objects[0].file", "can't name files"},
        {"{'materials': {'clay': {'type': 'diffuse'}}, 'objects': [{'material': 'caly'}]}", "objects[0].material",
         "did you mean \"clay\""},
        {"{'materials': {'m': {'type': 'glas'}}, 'objects': []}", "materials.m.type", "did you mean \"glass\""},
        {"{'materials': {'m': {'type': 'diffuse', 'color': [255,0,0]}}, 'objects': []}", "materials.m.color[0]",
         "not 255"},
        {"{'lights': [{'type': 'distant', 'direction': [0,0,0]}], 'objects': []}", "lights[0].direction",
         "can't be zero"},
        {"{'camera': {'position': [1,1,1], 'look_at': [1,1,1]}, 'objects': []}", "camera.look_at", "direction is zero"},
        {"{'camera': {'position': [0,0,1], 'look_at': [0,0,0], 'up': [0,0,1]}, 'objects': []}", "camera.up",
         "line of sight"},
        {"{'image': {'width': 0}, 'objects': []}", "image.width", "not 0"},
        {"{'image': {'width': 1e9}, 'objects': []}", "image.width", "32768"},
        {"{'image': {'width': 30000, 'height': 30000}, 'objects': []}", "image", "outside the limits"},
        {"{'image': {'samples': 1.5}, 'objects': []}", "image.samples", "whole number"},
        {"{'objects': [{" TRIANGLE ", 'transform': [{'scale': 0}]}]}", "objects[0].transform[0]", "flattens"},
        {"{'warp': 'U', 'objects': [{" TRIANGLE "}]}", "warp", "there are no fields"},
    };
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_scene *scene;
        pr_error error;
        assert_int_equal(parse(cases[i][0], strlen(cases[i][0]), NULL, &scene, &error), PR_BAD_INPUT);
        assert_null(scene);
        if (!strstr(error.message, cases[i][1]) || !strstr(error.message, cases[i][2]))
            fail_msg("%s\ngave: %s", cases[i][0], error.message);
    }
}

TEST(every_truncation_is_refused)
{
    for (size_t size = 0; size < strlen(example); size++) {
        pr_scene *scene;
        pr_error error;
        assert_int_equal(parse(example, size, NULL, &scene, &error), PR_BAD_INPUT);
        assert_memory_equal(error.message, "s.json", 6);
    }
}

TEST(a_file_as_windows_saves_it_reads_the_same)
{
    static const char text[] = "{\r\n\t'objects': [], // none\r\n\t'image': {'width': 7}\r\n}\r\n";
    char wide[2 * sizeof text] = "\xff\xfe", marked[3 + sizeof text];
    for (size_t i = 0; text[i]; i++)
        wide[2 + 2 * i] = text[i];
    snprintf(marked, sizeof marked, "\xef\xbb\xbf%s", text);
    pr_scene *scenes[2] = {scene_of(marked, NULL)};
    assert_ok(parse(wide, sizeof wide, NULL, &scenes[1], NULL), NULL);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(scenes[i]->settings.image.width, 7);
        release_scene(scenes[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_scene_is_read),
        cmocka_unit_test(the_studio_is_for_scenes_with_no_light_of_their_own),
        cmocka_unit_test(an_objects_own_up_comes_before_the_option_and_its_transform),
        cmocka_unit_test(the_box_is_the_surfaces_and_not_the_control_points),
        cmocka_unit_test(a_mistake_is_named_with_its_place),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(a_file_as_windows_saves_it_reads_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
