/* About the hit, the map from the surface's parameters to the picture is nearly affine, so it takes a curve's control
 * points with it. That finds a curve's nearest point. The map fails toward a silhouette, so the distance is then
 * measured to the surface's true point there. */
#include "renderer/transport/trim_lines.h"

#include "lib/base/box.h"
#include "lib/tree/visit.h"
#include "scene/skin/trims.h"

enum { MAX_HALVINGS = 30 };

static const double flatness = 0.02; /* in pixels */

typedef struct {
    const pr_renderer *renderer;
    const pr_intersection *hit;
    const pr_pixel_rates *rates;
    const pr_trim_list *list;
    pr_chart chart;
    pr_vec3 position, centre; /* of the hit: in space, and in the parameters */
    pr_vec3 along_a, along_b; /* in the picture */
    double side;              /* of the surface that is seen there */
    double least;
} edge_search;

static double cosine_seen(const pr_lens *lens, const pr_surface_point *point)
{
    return pr_dot(pr_normalize(pr_cross(point->du, point->dv)), pr_lens_sight(lens, point->position));
}

/* Past the hit's patch, the surface is taken to go straight on. A point that is round the back is hidden. */
static double true_distance(const edge_search *s, pr_vec3 parameters)
{
    const pr_chart_axis *axes = s->chart.axes;
    const pr_uv at = {pr_clamp(pr_axis_position(&axes[0], parameters.x), 0, 1),
                      pr_clamp(pr_axis_position(&axes[1], parameters.y), 0, 1)};
    const pr_uv reached = pr_chart_parameters(&s->chart, at);
    const pr_surface_point point =
        pr_geometry_point(s->renderer->prepared->geometry, s->hit->object, s->hit->patch, at.u, at.v);
    if (s->side * cosine_seen(&s->renderer->lens, &point) < -0.02)
        return INFINITY;
    pr_vec3 offset = pr_sub(point.position, s->position);
    offset = pr_add_scaled(offset, point.du, (parameters.x - reached.u) / pr_axis_slope(&axes[0], at.u));
    offset = pr_add_scaled(offset, point.dv, (parameters.y - reached.v) / pr_axis_slope(&axes[1], at.v));
    return pr_length(pr_in_pixels(s->rates, offset));
}

static pr_vec3 picture_of(const edge_search *s, pr_vec3 parameters)
{
    const pr_vec3 step = pr_sub(parameters, s->centre);
    return pr_add_scaled(pr_scale(s->along_a, step.x), s->along_b, step.y);
}

static void search_curve(edge_search *s, const pr_control *controls, int degree, int halvings)
{
    const pr_vec3 start = picture_of(s, controls[0].point);
    const pr_vec3 chord = pr_sub(picture_of(s, controls[degree].point), start);
    const double squared = pr_max(pr_dot(chord, chord), 1e-30);
    pr_box box = pr_box_include((pr_box){start, start}, pr_add(start, chord));
    double bulge = 0;
    for (int i = 1; i < degree; i++) {
        const pr_vec3 point = picture_of(s, controls[i].point), offset = pr_sub(point, start);
        box = pr_box_include(box, point);
        bulge = pr_max(bulge, pr_distance(offset, pr_scale(chord, pr_clamp(pr_dot(offset, chord) / squared, 0, 1))));
    }
    if (!(pr_max(pr_max(box.min.x, -box.max.x), pr_max(box.min.y, -box.max.y)) < s->least))
        return;
    if (bulge > flatness && halvings < MAX_HALVINGS) {
        pr_control first[PR_MAX_FACE_DEGREE + 1], second[PR_MAX_FACE_DEGREE + 1];
        pr_halve_curve(controls, degree, first, second);
        search_curve(s, first, degree, halvings + 1);
        search_curve(s, second, degree, halvings + 1);
        return;
    }
    const double share = pr_clamp(-pr_dot(start, chord) / squared, 0, 1);
    if (pr_length(pr_add_scaled(start, chord, share)) >= s->least)
        return;
    const pr_vec3 nearest = pr_add_scaled(controls[0].point, pr_sub(controls[degree].point, controls[0].point), share);
    s->least = pr_min(true_distance(s, nearest), s->least);
}

static bool visit_curve(void *context, uint32_t item)
{
    edge_search *s = context;
    const pr_trim_curve *curve = &s->list->curves.items[s->list->trims.items[s->chart.trim].first_curve + item];
    if (curve->is_edge)
        search_curve(s, &s->list->controls.items[curve->first], curve->degree, 0);
    return false;
}

double pr_trim_edge_distance(const pr_renderer *renderer, const pr_intersection *hit, const pr_surface_point *point,
                             const pr_pixel_rates *rates, double radius)
{
    const pr_mesh *mesh = pr_scene_mesh(renderer->prepared->scene, hit->object);
    edge_search s = {renderer, hit, rates, &mesh->dataset.trims, pr_mesh_chart(mesh, hit->patch), .least = radius};
    const pr_uv centre = pr_chart_parameters(&s.chart, (pr_uv){hit->u, hit->v});
    s.position = point->position;
    s.centre = pr_vec(centre.u, centre.v, 0);
    s.along_a = pr_scale(pr_in_pixels(rates, point->du), 1 / pr_axis_slope(&s.chart.axes[0], hit->u));
    s.along_b = pr_scale(pr_in_pixels(rates, point->dv), 1 / pr_axis_slope(&s.chart.axes[1], hit->v));
    s.side = copysign(1, cosine_seen(&renderer->lens, point));
    /* The box round the ellipse that the map takes to a disc of that radius. */
    const double scale = radius / fabs(pr_cross(s.along_a, s.along_b).z);
    const pr_vec3 half = {scale * pr_length(s.along_b), scale * pr_length(s.along_a), 0};
    pr_tree_visit_box(&s.list->trims.items[s.chart.trim].tree, (pr_box){pr_sub(s.centre, half), pr_add(s.centre, half)},
                      visit_curve, &s);
    return s.least < radius ? s.least : INFINITY;
}
