/* The mouse and the keys, on a real model but with no window. */
#include <string.h>

#include "renderer/apps/preview/control/controls.h"
#include "renderer/apps/preview/control/setting_text.h"
#include "renderer/apps/preview/window/captions.h"
#include "scene/description/settings/types.h"
#include "tests/preview/fixtures.h"

typedef struct {
    pr_viewer viewer;
    pr_controls controls;
    pr_error notice;
} user;

static user start(const char *path)
{
    user made = {0};
    assert_ok(pr_viewer_create(subject_of(path), 400, 300, &made.viewer, &made.notice), &made.notice);
    return made;
}

static pr_action send(user *at, pr_input input)
{
    const pr_action request = pr_controls_apply(&at->controls, &input, &at->viewer, &at->notice);
    assert_int_equal(pr_viewer_update(&at->viewer, NULL), PR_OK);
    return request;
}

static pr_action key(user *at, int code)
{
    return send(at, (pr_input){.kind = PR_INPUT_KEY, .key = code});
}

static pr_action drag(user *at, double dx)
{
    send(at, (pr_input){.kind = PR_INPUT_PRESS, .x = 200, .y = 150, .primary = true});
    send(at, (pr_input){.kind = PR_INPUT_MOTION, .x = 200 + dx, .y = 150});
    return send(at, (pr_input){.kind = PR_INPUT_RELEASE, .x = 200 + dx, .y = 150, .primary = true});
}

TEST(a_click_may_slip_a_little_and_a_drag_is_no_click)
{
    user at = start(BALL);
    const uint64_t version = at.viewer.version;
    assert_int_equal(drag(&at, 1), PR_ACTION_PICK);
    send(&at, (pr_input){.kind = PR_INPUT_MOTION, .x = 10, .y = 10});
    assert_int_equal(at.viewer.version, version);
    assert_int_equal(drag(&at, 10), PR_ACTION_NONE);
    assert_int_equal(at.viewer.version, version + 1);
    pr_viewer_free(&at.viewer);
}

TEST(a_held_key_steps_again_but_does_not_switch_or_save_again)
{
    user at = start(BALL);
    const uint64_t version = at.viewer.version;
    for (const char *code = "se"; *code; code++)
        assert_int_equal(send(&at, (pr_input){.kind = PR_INPUT_KEY, .key = *code, .repeat = true}), PR_ACTION_NONE);
    assert_int_equal(at.viewer.version, version);
    key(&at, 'x');
    for (int step = 0; step < 6; step++)
        send(&at, (pr_input){.kind = PR_INPUT_KEY, .key = PR_KEY_LEFT, .repeat = true});
    assert_vec_near(at.viewer.renderer->lens.forward, pr_vec(0, -1, 0), 1e-14);
    pr_viewer_free(&at.viewer);
}

TEST(a_zoom_beside_the_model_takes_the_depth_of_its_outline)
{
    user at = start(BALL);
    send(&at, (pr_input){.kind = PR_INPUT_WHEEL, .x = 200, .y = 150, .notches = -4});
    at.viewer.navigator.camera.look_at =
        pr_add_scaled(at.viewer.navigator.camera.position, at.viewer.renderer->lens.forward, 1e-3);
    assert_int_equal(pr_pick_at(at.viewer.renderer, 100, 150).hit.object, PR_NO_OBJECT);
    const double centre = pr_distance(at.viewer.renderer->lens.position, pr_box_centre(at.viewer.navigator.box));
    assert_near(pr_viewer_depth_near(&at.viewer, 100, 150) / centre, 1, 0.15);
    pr_viewer_free(&at.viewer);
}

TEST(the_model_is_framed_for_each_size_until_the_user_moves)
{
    user at = start(LEVER);
    const double wide = pr_pivot_depth(&at.viewer.navigator);
    pr_viewer_resize(&at.viewer, 100, 300);
    assert_true(pr_pivot_depth(&at.viewer.navigator) > 2 * wide);
    drag(&at, 10);
    const pr_vec3 position = at.viewer.navigator.camera.position;
    pr_viewer_resize(&at.viewer, 400, 300);
    assert_vec_near(at.viewer.navigator.camera.position, position, 0);
    pr_viewer_free(&at.viewer);
}

TEST(a_chosen_field_outlasts_a_reload_unless_it_is_gone)
{
    user at = start(LEVER);
    key(&at, 'v');
    key(&at, 'n');
    key(&at, 'n');
    assert_ok(pr_viewer_change_view(&at.viewer, subject_of(LEVER), &(pr_model_choices){0}, &at.notice), &at.notice);
    assert_string_equal(at.viewer.renderer->field.scale.title, "displacement y");
    assert_ok(pr_viewer_change_view(&at.viewer, subject_of(BALL), &(pr_model_choices){0}, &at.notice), &at.notice);
    assert_null(at.viewer.renderer->settings.field.name);
    assert_int_equal(key(&at, 'v'), PR_ACTION_NOTICE);
    assert_int_equal(key(&at, 'n'), PR_ACTION_NOTICE);
    pr_viewer_free(&at.viewer);
}

TEST(the_scenes_own_field_comes_round_with_its_label_and_range)
{
    user at = start(SOURCE_DIR "/assets/scenes/stress.json");
    const pr_field_view own = at.viewer.renderer->field;
    for (size_t i = 0; i <= at.viewer.field_names.count; i++) {
        assert_int_equal(strcmp(at.viewer.renderer->field.scale.title, own.scale.title) == 0, i == 0);
        assert_int_equal(at.viewer.renderer->field.scale.high == own.scale.high, i == 0);
        key(&at, 'v');
    }
    assert_string_equal(at.viewer.renderer->field.scale.title, own.scale.title);
    assert_near(at.viewer.renderer->field.scale.high, own.scale.high, 0);
    pr_viewer_free(&at.viewer);
}

TEST(a_name_stays_text_in_a_caption)
{
    user at = start(BALL);
    at.viewer.view->state->scene.objects.items[0].name = "a\033[2J\n\tb";
    const pr_pick pick = pr_pick_at(at.viewer.renderer, 200, 150);
    char text[PR_CAPTION_SIZE];
    pr_caption_pick(at.viewer.renderer, &pick, text);
    assert_non_null(strstr(text, "object\t0 (a?[2J??b)\n"));
    pr_viewer_free(&at.viewer);
}

TEST(a_trimmed_face_is_named_in_a_caption)
{
    user at = start(SOURCE_DIR "/tests/formats/models/obj/washer.obj");
    const pr_pick pick = pr_pick_at(at.viewer.renderer, 200, 150);
    char text[PR_CAPTION_SIZE];
    pr_caption_pick(at.viewer.renderer, &pick, text);
    assert_non_null(strstr(text, "\nface\t0\ngroups\twasher\nu v\t"));
    pr_viewer_free(&at.viewer);
}

/* A kind of value with no text would be left out of the printed command. */
TEST(every_setting_has_text_for_the_command)
{
    pr_settings settings = pr_default_settings();
    settings.field.name = settings.field.label = settings.warp.name = settings.cutaway.iso.name = "T";
    settings.field.component[0] = 'x';
    settings.quantities = (pr_quantity_settings){{{"e=x"}, 1}, "T=a,b", {.kind = PR_FRAME_WORLD}};
    settings.report_group = "G";
    settings.field.levels.count = 1;
    settings.cutaway.clips.count = settings.cutaway.slices.count = 1;
    settings.flow.streamlines.seeds.count = 1;
    settings.threshold.name = "T";
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        if (setting->scope != PR_OF_SCENE || setting == pr_find_setting("set"))
            continue;
        if (setting->mark > 0)
            *(bool *)((char *)&settings + setting->mark) = true;
        if (setting->type == &pr_text_type)
            *(const char **)((char *)&settings + setting->option.offset) = "T";
        char *text = pr_setting_text(setting, &settings);
        if (!text[0])
            fail_msg("%s has no text", pr_setting_name(setting));
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_click_may_slip_a_little_and_a_drag_is_no_click),
        cmocka_unit_test(a_held_key_steps_again_but_does_not_switch_or_save_again),
        cmocka_unit_test(a_zoom_beside_the_model_takes_the_depth_of_its_outline),
        cmocka_unit_test(the_model_is_framed_for_each_size_until_the_user_moves),
        cmocka_unit_test(a_chosen_field_outlasts_a_reload_unless_it_is_gone),
        cmocka_unit_test(the_scenes_own_field_comes_round_with_its_label_and_range),
        cmocka_unit_test(a_name_stays_text_in_a_caption),
        cmocka_unit_test(a_trimmed_face_is_named_in_a_caption),
        cmocka_unit_test(every_setting_has_text_for_the_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
