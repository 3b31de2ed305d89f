#include "renderer/apps/preview/sidebar/sidebar.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/apps/preview/control/plane_handle.h"
#include "renderer/apps/preview/sidebar/layout.h"
#include "scene/io/number.h"

/* In heights of a capital, for a notch of the wheel. */
static const double SCROLL_STEP = 6;

void pr_sidebar_free(pr_sidebar *sidebar)
{
    free(sidebar->widgets.items);
    free(sidebar->drawn.items);
    pr_picture_free(&sidebar->picture);
}

int pr_sidebar_width(const pr_sidebar *sidebar)
{
    return sidebar->is_open ? (int)round(PR_SIDEBAR_WIDTH * sidebar->size) : 0;
}

static bool is_held(const pr_sidebar *sidebar, const pr_widget *widget)
{
    return sidebar->gesture != PR_SIDEBAR_IDLE && widget->kind == sidebar->held.kind &&
           widget->index == sidebar->held.index;
}

/* Returns the full height. */
static int lay_out(pr_sidebar *sidebar, const pr_viewer *viewer)
{
    const int height = pr_lay_out_sidebar(viewer, sidebar->size, sidebar->scroll, &sidebar->widgets);
    const int scroll = (int)pr_max(pr_min(sidebar->scroll, height - (int)viewer->navigator.height), 0);
    for (size_t i = 0; i < sidebar->widgets.count; i++) {
        pr_widget *widget = &sidebar->widgets.items[i];
        widget->y += sidebar->scroll - scroll;
        widget->is_pointed_at = sidebar->gesture == PR_SIDEBAR_DRAGGING
                                    ? is_held(sidebar, widget)
                                    : widget->kind > PR_WIDGET_LABEL && pr_widget_holds(widget, sidebar->x, sidebar->y);
        if (sidebar->gesture == PR_SIDEBAR_TYPING && is_held(sidebar, widget)) {
            snprintf(widget->text, sizeof widget->text, "%s|", sidebar->typed);
            widget->is_on = true;
        }
    }
    sidebar->scroll = scroll;
    return height;
}

/* A plane across an axis first cuts away the side that the camera is on. */
static void turn_plane(pr_viewer *viewer, size_t axis)
{
    const pr_vec3 back = pr_scale(viewer->renderer->lens.forward, -1), along = pr_vec(axis == 0, axis == 1, axis == 2);
    pr_viewer_turn_plane(viewer, axis == 3 ? back : pr_scale(along, pr_dot(along, back) < 0 ? -1 : 1));
}

/* A model that the user has not moved makes room for the colour bar. */
static pr_status show_field(pr_viewer *viewer, size_t field, pr_error *error)
{
    const bool had_none = !viewer->settings.field.name;
    PR_TRY(pr_viewer_show_field(viewer, field, error));
    if (had_none && viewer->camera_is_scenes)
        pr_viewer_go_home(viewer);
    return PR_OK;
}

static pr_status push(const pr_widget *widget, pr_input *input, pr_viewer *viewer, pr_error *error)
{
    switch (widget->button) {
    case PR_BUTTON_KEY:
        *input = (pr_input){.kind = PR_INPUT_KEY, .key = (int)widget->index};
        break;
    case PR_BUTTON_FIELD:
        return show_field(viewer, widget->index, error);
    case PR_BUTTON_COMPONENT:
        return pr_viewer_show_component(viewer, widget->index, error);
    case PR_BUTTON_COLORMAP:
        pr_viewer_set_colormap(viewer, (pr_colormap)widget->index);
        break;
    case PR_BUTTON_FIT:
        if (widget->is_on)
            pr_viewer_hold_range(viewer);
        else
            pr_viewer_fit_range(viewer);
        break;
    case PR_BUTTON_LOG:
        return pr_viewer_switch_log(viewer, error);
    case PR_BUTTON_NORMAL:
        turn_plane(viewer, widget->index);
        break;
    case PR_BUTTON_FLIP:
        pr_viewer_flip_plane(viewer);
        break;
    case PR_BUTTON_SLICE:
        pr_viewer_switch_slice(viewer);
        break;
    case PR_BUTTON_WARP:
        return pr_viewer_warp_by(
            viewer, widget->index < viewer->field_names.count ? viewer->field_names.items[widget->index] : NULL, error);
    case PR_BUTTON_SWING:
        return pr_viewer_switch_swinging(viewer, error);
    case PR_BUTTON_PLAY:
        return pr_viewer_switch_playing(viewer, error);
    }
    return PR_OK;
}

/* One end of the range stops at the other, which needs no telling. */
static pr_status drag(pr_sidebar *sidebar, pr_viewer *viewer, pr_error *error)
{
    const pr_slider_kind kind = (pr_slider_kind)sidebar->held.index;
    const double value = pr_slider_value_at(&sidebar->slider, pr_track_place(&sidebar->held, sidebar->x));
    if (value == sidebar->slider.value)
        return PR_OK;
    sidebar->slider.value = value;
    const pr_status status = pr_slider_set(viewer, kind, value, error);
    return kind == PR_SLIDER_LOW || kind == PR_SLIDER_HIGH ? PR_OK : status;
}

static pr_status press(pr_sidebar *sidebar, pr_input *input, pr_viewer *viewer, pr_error *error)
{
    lay_out(sidebar, viewer);
    for (size_t i = 0; i < sidebar->widgets.count; i++) {
        const pr_widget *widget = &sidebar->widgets.items[i];
        if (!widget->is_pointed_at)
            continue;
        if (widget->kind == PR_WIDGET_BUTTON)
            return push(widget, input, viewer, error);
        sidebar->held = *widget;
        sidebar->typed[0] = '\0';
        sidebar->slider = pr_slider_of(viewer, (pr_slider_kind)widget->index);
        sidebar->gesture = widget->kind == PR_WIDGET_TRACK ? PR_SIDEBAR_DRAGGING : PR_SIDEBAR_TYPING;
        return widget->kind == PR_WIDGET_TRACK ? drag(sidebar, viewer, error) : PR_OK;
    }
    return PR_OK;
}

static pr_status finish_typing(pr_sidebar *sidebar, pr_viewer *viewer, pr_error *error)
{
    sidebar->gesture = PR_SIDEBAR_IDLE;
    if (!sidebar->typed[0])
        return PR_OK;
    double value;
    const char *end = pr_parse_double(sidebar->typed, &value);
    if (!end || *end || !isfinite(value))
        return PR_FAIL(error, PR_BAD_CALL, "'%s' is not a number", sidebar->typed);
    return pr_slider_set(viewer, (pr_slider_kind)sidebar->held.index, value, error);
}

static pr_status type(pr_sidebar *sidebar, int key, pr_viewer *viewer, pr_error *error)
{
    const size_t length = strlen(sidebar->typed);
    if (key == PR_KEY_ENTER || key == PR_KEY_TAB)
        return finish_typing(sidebar, viewer, error);
    if (key == PR_KEY_ESCAPE)
        sidebar->gesture = PR_SIDEBAR_IDLE;
    else if (key == PR_KEY_BACKSPACE && length > 0)
        sidebar->typed[length - 1] = '\0';
    else if (key > 0 && key < PR_KEY_LEFT && strchr("0123456789.,e+-", key))
        snprintf(sidebar->typed + length, sizeof sidebar->typed - length, "%c", key == ',' ? '.' : key);
    return PR_OK;
}

pr_status pr_sidebar_apply(pr_sidebar *sidebar, pr_input *input, pr_viewer *viewer, pr_error *error)
{
    const pr_input given = *input;
    if (given.kind == PR_INPUT_NONE)
        return PR_OK;
    sidebar->x = given.kind == PR_INPUT_LEAVE ? -1 : given.x + pr_sidebar_width(sidebar);
    sidebar->y = given.y;
    const bool is_inside = sidebar->is_open && given.x < 0;
    const bool is_typed = sidebar->gesture == PR_SIDEBAR_TYPING && given.kind == PR_INPUT_KEY && !given.control;
    if (is_typed || (is_inside && (given.kind == PR_INPUT_PRESS || given.kind == PR_INPUT_WHEEL)))
        input->kind = PR_INPUT_NONE;
    if (is_typed)
        return type(sidebar, given.key, viewer, error);
    if (sidebar->gesture == PR_SIDEBAR_TYPING && given.kind == PR_INPUT_PRESS) {
        PR_TRY(finish_typing(sidebar, viewer, error));
        PR_TRY(pr_viewer_update(viewer, error));
    }
    if (sidebar->gesture == PR_SIDEBAR_DRAGGING && given.kind == PR_INPUT_MOTION)
        return drag(sidebar, viewer, error);
    if (sidebar->gesture == PR_SIDEBAR_DRAGGING && (given.kind == PR_INPUT_RELEASE || given.kind == PR_INPUT_KEY))
        sidebar->gesture = PR_SIDEBAR_IDLE;
    if (is_inside && given.kind == PR_INPUT_WHEEL)
        sidebar->scroll -= (int)round(given.notches * SCROLL_STEP * sidebar->size);
    return is_inside && given.kind == PR_INPUT_PRESS && given.primary ? press(sidebar, input, viewer, error) : PR_OK;
}

static bool have_same_places(const pr_widgets *a, const pr_widgets *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        const pr_widget *first = &a->items[i], *second = &b->items[i];
        same = first->kind == second->kind && first->x == second->x && first->y == second->y &&
               first->width == second->width;
    }
    return same;
}

bool pr_sidebar_paint(pr_sidebar *sidebar, const pr_viewer *viewer)
{
    pr_picture *picture = &sidebar->picture;
    const unsigned width = (unsigned)pr_sidebar_width(sidebar), height = viewer->navigator.height;
    const bool was_shown = picture->pixels != NULL;
    const bool fits = was_shown && picture->width == width && picture->height == height;
    if (!fits) {
        pr_picture_free(picture);
        if (width == 0 || pr_picture_create(width, height, picture, NULL) != PR_OK)
            return was_shown;
    }
    const int full_height = lay_out(sidebar, viewer);
    const pr_widgets now = sidebar->widgets, before = sidebar->drawn;
    const bool is_new = !fits || full_height != sidebar->drawn_height || !have_same_places(&now, &before);
    if (is_new)
        pr_draw_sidebar_background(sidebar->scroll, full_height, sidebar->size, picture);
    bool changed = is_new;
    for (size_t i = 0; i < now.count; i++)
        if (is_new || !pr_widgets_look_alike(&now.items[i], &before.items[i])) {
            pr_widget_draw(&now.items[i], sidebar->size, picture);
            changed = true;
        }
    sidebar->drawn = now;
    sidebar->widgets = before;
    sidebar->drawn_height = full_height;
    return changed;
}
