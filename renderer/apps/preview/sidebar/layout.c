#include "renderer/apps/preview/sidebar/layout.h"

#include <stdio.h>
#include <string.h>

#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/flow_choices.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/apps/preview/control/setting_text.h"
#include "renderer/apps/preview/sidebar/slider.h"
#include "renderer/figure/annotate/font.h"
#include "scene/description/step_name.h"

/* In heights of a capital. */
static const double MARGIN = 1, ROW_HEIGHT = 2, GAP = 0.4, SECTION_GAP = 0.6, PADDING = 0.7;
static const double LABEL_WIDTH = 4.2, NUMBER_WIDTH = 7.4;

/* Widgets flow in rows, as words do. */
typedef struct {
    const pr_viewer *viewer;
    pr_widgets *widgets;
    double size;
    int left, right, x, y;
} widget_flow;

static int pixels(const widget_flow *flow, double length)
{
    return (int)round(length * flow->size);
}

static void end_row(widget_flow *flow)
{
    flow->y += flow->x > flow->left ? pixels(flow, ROW_HEIGHT) + pixels(flow, GAP) : 0;
    flow->x = flow->left;
}

static void add(widget_flow *flow, pr_widget widget, int width)
{
    if (flow->x + width > flow->right)
        end_row(flow);
    widget.x = flow->x;
    widget.y = flow->y;
    widget.width = (int)pr_min(width, flow->right - flow->left);
    widget.height = pixels(flow, ROW_HEIGHT);
    flow->x += widget.width + pixels(flow, GAP);
    (void)PR_PUSH(flow->widgets, widget);
}

/* A name that is too long loses its middle, since names that are alike differ at their ends. */
static void set_text(pr_widget *widget, pr_span name, int longest)
{
    const char *end = name.text + name.length, *gap = end, *rest = end;
    if (name.length > (size_t)longest) {
        for (gap = name.text + longest / 2; gap > name.text && (*gap & 0xc0) == 0x80;)
            gap--;
        for (rest = end - longest / 2; rest < end && (*rest & 0xc0) == 0x80;)
            rest++;
    }
    const char *mark = gap < rest ? "…" : "";
    snprintf(widget->text, sizeof widget->text, "%.*s%s%.*s", (int)(gap - name.text), name.text, mark,
             (int)(end - rest), rest);
}

static void add_heading(widget_flow *flow, const char *text, const char *keys)
{
    pr_widget heading = {.kind = PR_WIDGET_HEADING, .keys = keys};
    end_row(flow);
    flow->y += flow->widgets->count > 0 ? pixels(flow, SECTION_GAP) : 0;
    set_text(&heading, pr_span_of(text), keys[0] ? 26 : 36);
    add(flow, heading, flow->right - flow->left);
}

static void add_named_button(widget_flow *flow, pr_span name, pr_button button, size_t index, bool is_on)
{
    pr_widget widget = {.kind = PR_WIDGET_BUTTON, .button = button, .index = index, .is_on = is_on};
    set_text(&widget, name, 40);
    add(flow, widget, (int)ceil(pr_text_width(widget.text, flow->size)) + 2 * pixels(flow, PADDING));
}

static void add_button(widget_flow *flow, const char *name, pr_button button, size_t index, bool is_on)
{
    add_named_button(flow, pr_span_of(name), button, index, is_on);
}

static void add_slider(widget_flow *flow, const char *name, pr_slider_kind kind)
{
    const pr_slider slider = pr_slider_of(flow->viewer, kind);
    pr_widget label = {.kind = PR_WIDGET_LABEL}, number = {.kind = PR_WIDGET_NUMBER, .index = kind};
    snprintf(label.text, sizeof label.text, "%s", name);
    snprintf(number.text, sizeof number.text, slider.whole ? "%.0f" : "%.5g", slider.value + 0.0);
    end_row(flow);
    add(flow, label, pixels(flow, LABEL_WIDTH));
    add(flow, (pr_widget){.kind = PR_WIDGET_TRACK, .index = kind, .place = pr_slider_place(&slider)},
        flow->right - flow->x - pixels(flow, GAP) - pixels(flow, NUMBER_WIDTH));
    add(flow, number, pixels(flow, NUMBER_WIDTH));
}

static void add_fields(widget_flow *flow)
{
    const pr_viewer *viewer = flow->viewer;
    const pr_strings *components = &viewer->components;
    const bool is_shown = viewer->settings.field.name != NULL;
    add_heading(flow, "Field", "V");
    add_button(flow, "none", PR_BUTTON_FIELD, viewer->field_names.count, !is_shown);
    for (size_t i = 0; i < viewer->field_names.count; i++)
        add_button(flow, viewer->field_names.items[i], PR_BUTTON_FIELD, i, is_shown && i == viewer->field);
    if (!is_shown || components->count == 0)
        return;
    add_heading(flow, "Component", "N");
    const size_t component = pr_viewer_component(viewer);
    for (size_t i = 0; i < components->count; i++)
        add_button(flow, components->items[i], PR_BUTTON_COMPONENT, i, i == component);
}

static void add_colors(widget_flow *flow)
{
    const pr_field_settings *field = &flow->viewer->settings.field;
    add_heading(flow, "Colours", "M");
    for (pr_colormap map = 0; map <= PR_GREYS; map++)
        add_named_button(flow, pr_choice_name(PR_COLORMAP_NAMES, map), PR_BUTTON_COLORMAP, map, map == field->colormap);
    add_slider(flow, "high", PR_SLIDER_HIGH);
    add_slider(flow, "low", PR_SLIDER_LOW);
    add_button(flow, "fit to the values", PR_BUTTON_FIT, 0, !field->has_range);
    add_button(flow, "logarithmic", PR_BUTTON_LOG, 0, field->log);
}

static void add_plane(widget_flow *flow)
{
    pr_plane plane;
    const bool is_on = pr_viewer_plane(flow->viewer, &plane);
    const double along[3] = {plane.normal.x, plane.normal.y, plane.normal.z};
    add_heading(flow, "Cutting plane", "K");
    add_button(flow, "cut", PR_BUTTON_KEY, 'k', is_on);
    for (size_t axis = 0; axis < 3; axis++)
        add_named_button(flow, (pr_span){&"xyz"[axis], 1}, PR_BUTTON_NORMAL, axis, fabs(along[axis]) == 1);
    add_button(flow, "facing me", PR_BUTTON_NORMAL, 3, false);
    if (!is_on)
        return;
    add_slider(flow, "at", PR_SLIDER_PLANE);
    add_button(flow, "other side", PR_BUTTON_FLIP, 0, false);
    add_button(flow, "slice only", PR_BUTTON_SLICE, 0, pr_viewer_plane_is_slice(flow->viewer));
}

static void add_isosurface(widget_flow *flow)
{
    const pr_iso_settings iso = pr_viewer_settings(flow->viewer).cutaway.iso;
    char text[4 * PR_WIDGET_TEXT_SIZE] = "of the field shown";
    if (iso.name)
        snprintf(text, sizeof text, "of %.400s%s%s", iso.name, iso.component[0] ? " " : "", iso.component);
    add_heading(flow, "Isosurface", "L");
    add_button(flow, text, PR_BUTTON_KEY, 'l', iso.name != NULL);
    if (iso.name)
        add_slider(flow, "level", PR_SLIDER_LEVEL);
}

static void add_warp(widget_flow *flow)
{
    const pr_viewer *viewer = flow->viewer;
    const pr_warp warp = pr_viewer_warp(flow->viewer);
    const pr_field *used = pr_scene_field(viewer->view->scene, warp.name);
    bool any = false;
    for (size_t i = 0; i < viewer->field_names.count; i++) {
        const pr_field *field = pr_scene_field(viewer->view->scene, viewer->field_names.items[i]);
        if (!pr_field_can_warp(field) && !(used && field == used)) /* a scalar may lift a flat model */
            continue;
        if (!any) {
            add_heading(flow, "Warp", "W  [  ]  U");
            add_button(flow, "none", PR_BUTTON_WARP, viewer->field_names.count, !used || warp.scale == 0);
        }
        any = true;
        add_button(flow, viewer->field_names.items[i], PR_BUTTON_WARP, i, field == used && warp.scale != 0);
    }
    if (!used)
        return;
    add_slider(flow, "scale", PR_SLIDER_WARP);
    add_button(flow, "swing", PR_BUTTON_SWING, 0, viewer->choices.swings);
    add_button(flow, "undeformed", PR_BUTTON_KEY, 'u', pr_viewer_settings(viewer).undeformed);
}

static void add_time(widget_flow *flow)
{
    char heading[PR_STEP_NAME_SIZE];
    pr_name_step(flow->viewer->view->scene, NULL, heading);
    add_heading(flow, heading, strlen(heading) > 22 ? "" : ",  .  Space");
    add_button(flow, "back", PR_BUTTON_KEY, ',', false);
    add_button(flow, "play", PR_BUTTON_PLAY, 0, flow->viewer->is_playing);
    add_button(flow, "forward", PR_BUTTON_KEY, '.', false);
    add_slider(flow, "step", PR_SLIDER_STEP);
}

static void add_vectors(widget_flow *flow)
{
    const pr_flow_settings chosen = pr_viewer_settings(flow->viewer).flow;
    if (!pr_shows_flow(&chosen) && !pr_viewer_flow_field(flow->viewer))
        return;
    add_heading(flow, "Vectors", "G  T");
    add_button(flow, "arrows", PR_BUTTON_KEY, 'g', chosen.arrows.name != NULL);
    add_button(flow, "streamlines", PR_BUTTON_KEY, 't', chosen.streamlines.name != NULL);
}

static void add_picture(widget_flow *flow)
{
    const pr_settings *settings = &flow->viewer->settings;
    add_heading(flow, "Picture", "E  A  P  H");
    add_button(flow, "edges", PR_BUTTON_KEY, 'e', settings->edges.shown);
    add_button(flow, "axes", PR_BUTTON_KEY, 'a', settings->image.axes);
    add_button(flow, "command", PR_BUTTON_KEY, 'p', false);
    add_button(flow, "keys", PR_BUTTON_KEY, 'h', false);
    end_row(flow);
}

int pr_lay_out_sidebar(const pr_viewer *viewer, double size, int scroll, pr_widgets *widgets)
{
    widget_flow flow = {.viewer = viewer, .widgets = widgets, .size = size};
    flow.x = flow.left = pixels(&flow, MARGIN);
    flow.right = pixels(&flow, PR_SIDEBAR_WIDTH) - flow.left;
    flow.y = pixels(&flow, SECTION_GAP) - scroll;
    widgets->count = 0;
    const bool has_fields = viewer->field_names.count > 0;
    if (has_fields)
        add_fields(&flow);
    if (viewer->settings.field.name)
        add_colors(&flow);
    add_plane(&flow);
    if (has_fields)
        add_isosurface(&flow);
    add_warp(&flow);
    if (viewer->view->scene->step_count > 1)
        add_time(&flow);
    add_vectors(&flow);
    add_picture(&flow);
    return flow.y + scroll + pixels(&flow, SECTION_GAP);
}
