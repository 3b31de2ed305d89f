#include "renderer/apps/preview/control/controls.h"

#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/flow_choices.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/transport/pick.h"

const char pr_controls_help[] = "Tab\tButtons and sliders\n"
                                "Drag, arrows\tOrbit\n"
                                "Right or middle drag\tPan; Shift-arrows too\n"
                                "Wheel, + -\tZoom\n"
                                "Click\tShow what is there\n"
                                "Double-click\tSet the pivot\n"
                                "F\tFrame the model\n"
                                "X Y Z\tLook from an axis; Shift: opposite\n"
                                "I\tIsometric view\n"
                                "O\tOrthographic or perspective\n"
                                "Home\tThe scene's camera\n"
                                "1 2 3\tPath, fast, normals\n"
                                "4 5 6 7\tuv, patch id, degree, figure\n"
                                "E, A\tEdges, axes\n"
                                "V, N, M\tNext field, component, colour map\n"
                                "K\tCut with a plane; Shift: other side\n"
                                "Drag its knobs\tSlide the plane, turn it\n"
                                "L\tIsosurface of the field\n"
                                "G, T\tArrows, streamlines\n"
                                "W, [ ]\tWarp; less, more\n"
                                "U\tThe undeformed outline\n"
                                ", . Space\tStep back, forward; play\n"
                                "Shift-Space\tSwing the warp; of modes, play them\n"
                                "S\tSave a PNG\n"
                                "C, P\tPrint the camera, the render command\n"
                                "R\tReload\n"
                                "H\tThese keys\n"
                                "Q, Escape\tQuit";

/* Four notches of the wheel double the size. */
static const double NOTCHES_TO_DOUBLE = 4;

/* As shares of the picture's height: how far a click may slip, and what an arrow drags by, which turns 15 degrees. */
static const double SLIP = 0.004, ARROW_STEP = 1.0 / 12;

static void zoom(pr_viewer *viewer, double x, double y, double notches)
{
    const double depth = pr_viewer_depth_near(viewer, x, y);
    if (notches != 0)
        pr_zoom(pr_viewer_move(viewer), x, y, depth, exp2(notches / NOTCHES_TO_DOUBLE));
}

static void press(pr_controls *controls, const pr_input *input, const pr_viewer *viewer)
{
    *controls = (pr_controls){.gesture = input->primary ? PR_CLICKING : PR_PANNING,
                              .twice = input->twice,
                              .x = input->x,
                              .y = input->y,
                              .depth = pr_viewer_depth_near(viewer, input->x, input->y),
                              .knob = input->primary ? pr_knob_at(viewer, input->x, input->y) : PR_NO_KNOB};
    pr_viewer_plane(viewer, &controls->plane);
}

static void follow(pr_controls *controls, const pr_input *input, pr_viewer *viewer)
{
    const double dx = input->x - controls->x, dy = input->y - controls->y;
    if (controls->gesture == PR_CLICKING && hypot(dx, dy) > pr_max(SLIP * viewer->navigator.height, 2))
        controls->gesture = controls->knob == PR_NO_KNOB ? PR_ORBITING : PR_HOLDING_KNOB;
    if (controls->gesture == PR_HOLDING_KNOB) {
        pr_drag_knob(viewer, controls->knob, &controls->plane, dx, dy);
        return;
    }
    if (controls->gesture == PR_IDLE || controls->gesture == PR_CLICKING || (dx == 0 && dy == 0))
        return;
    if (controls->gesture == PR_ORBITING)
        pr_orbit(pr_viewer_move(viewer), dx, dy);
    else
        pr_pan(pr_viewer_move(viewer), dx, dy, controls->depth);
    controls->x = input->x;
    controls->y = input->y;
}

static pr_action release(pr_controls *controls, const pr_input *input, pr_viewer *viewer)
{
    follow(controls, input, viewer);
    const bool clicked = controls->gesture == PR_CLICKING;
    controls->gesture = PR_IDLE;
    if (!clicked || !controls->twice)
        return clicked ? PR_ACTION_PICK : PR_ACTION_NONE;
    const pr_pick pick = pr_pick_at(viewer->renderer, input->x, input->y);
    if (pick.hit.object != PR_NO_OBJECT)
        pr_set_pivot(pr_viewer_move(viewer), pick.position);
    return PR_ACTION_NONE;
}

/* The keys that act again while they are held. */
static void apply_step(const pr_input *input, pr_viewer *viewer)
{
    const pr_navigator *navigator = &viewer->navigator;
    const int key = input->key;
    const double step = ARROW_STEP * navigator->height;
    const double dx = step * ((key == PR_KEY_RIGHT) - (key == PR_KEY_LEFT));
    const double dy = step * ((key == PR_KEY_DOWN) - (key == PR_KEY_UP));
    if (key == '+' || key == '-')
        zoom(viewer, 0.5 * navigator->width, 0.5 * navigator->height, key == '+' ? 1 : -1);
    else if ((dx != 0 || dy != 0) && input->shift)
        pr_pan(pr_viewer_move(viewer), dx, dy, pr_pivot_depth(navigator));
    else if (dx != 0 || dy != 0)
        pr_orbit(pr_viewer_move(viewer), dx, dy);
}

static void apply_switch(const pr_input *input, pr_viewer *viewer)
{
    const int key = input->key;
    const double sign = input->shift ? 1 : -1;
    if (key >= '1' && key <= '1' + PR_MODE_FIGURE)
        pr_viewer_set_mode(viewer, (pr_mode)(key - '1'));
    else if (key == 'e')
        pr_viewer_switch_edges(viewer);
    else if (key == 'a')
        pr_viewer_switch_axes(viewer);
    else if (key == 'k' && input->shift)
        pr_viewer_flip_plane(viewer);
    else if (key == 'k')
        pr_viewer_switch_planes(viewer);
    else if (key == 'f')
        pr_viewer_frame(viewer, viewer->renderer->lens.forward);
    else if (key >= 'x' && key <= 'z')
        pr_viewer_frame(viewer, pr_vec(key == 'x' ? sign : 0, key == 'y' ? sign : 0, key == 'z' ? sign : 0));
    else if (key == 'i')
        pr_viewer_frame(viewer, pr_normalize(pr_vec(-1, 1, -1)));
    else if (key == 'o')
        pr_switch_projection(pr_viewer_move(viewer));
    else if (key == PR_KEY_HOME)
        pr_viewer_go_home(viewer);
}

/* Space pauses whatever plays. With Shift it starts the other of time and the cycle. */
static pr_status play(pr_viewer *viewer, bool shift, pr_error *notice)
{
    const bool swings = viewer->choices.swings || (!viewer->is_playing && pr_viewer_prefers_swinging(viewer) != shift);
    return swings ? pr_viewer_switch_swinging(viewer, notice) : pr_viewer_switch_playing(viewer, notice);
}

/* The keys that a model may have no use for. A held key steps time only as fast as the steps are read. */
static pr_status apply_choice(const pr_input *input, pr_viewer *viewer, pr_error *notice)
{
    const int key = input->key;
    if ((key == ',' || key == '.') && !(input->repeat && pr_viewer_is_waiting(viewer))) {
        viewer->is_playing = false;
        return pr_viewer_next_step(viewer, key == ',', notice);
    }
    switch (input->repeat ? 0 : key) {
    case 'v':
        return pr_viewer_next_field(viewer, input->shift, notice);
    case 'n':
        return pr_viewer_next_component(viewer, input->shift, notice);
    case 'm':
        return pr_viewer_next_colormap(viewer, input->shift, notice);
    case 'l':
        return pr_viewer_switch_iso(viewer, notice);
    case 'g':
        return pr_viewer_switch_arrows(viewer, notice);
    case 't':
        return pr_viewer_switch_streamlines(viewer, notice);
    case 'w':
        return pr_viewer_switch_warp(viewer, notice);
    case '[':
    case ']':
        return pr_viewer_scale_warp(viewer, key == ']' ? 2 : 0.5, notice);
    case ' ':
        return play(viewer, input->shift, notice);
    case 'u':
        return pr_viewer_switch_undeformed(viewer, notice);
    default:
        return PR_OK;
    }
}

static pr_action apply_key(const pr_input *input, pr_viewer *viewer, pr_error *notice)
{
    apply_step(input, viewer);
    if (apply_choice(input, viewer, notice) != PR_OK)
        return PR_ACTION_NOTICE;
    if (input->repeat)
        return PR_ACTION_NONE;
    apply_switch(input, viewer);
    const int key = input->key;
    return key == 'q' || key == PR_KEY_ESCAPE || (key == 'c' && input->control) ? PR_ACTION_QUIT : PR_ACTION_KEY;
}

pr_action pr_controls_apply(pr_controls *controls, const pr_input *input, pr_viewer *viewer, pr_error *notice)
{
    switch (input->kind) {
    case PR_INPUT_PRESS:
        press(controls, input, viewer);
        break;
    case PR_INPUT_MOTION:
        follow(controls, input, viewer);
        break;
    case PR_INPUT_RELEASE:
        return release(controls, input, viewer);
    case PR_INPUT_WHEEL:
        zoom(viewer, input->x, input->y, input->notches);
        break;
    case PR_INPUT_KEY:
        return apply_key(input, viewer, notice);
    case PR_INPUT_CLOSE:
        return PR_ACTION_QUIT;
    default:
        break;
    }
    return PR_ACTION_NONE;
}
