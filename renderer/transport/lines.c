#include "renderer/transport/lines.h"

#include "lib/kernel/geometry/geometry.h"
#include "lib/patch/conic.h"
#include "lib/patch/domain.h"
#include "renderer/transport/trim_lines.h"
#include "scene/skin/trims.h"

/* How near to the origin the curve comes, by Gauss-Newton steps from the parameter `*nearest`, which moves there. */
static double curve_distance(const pr_conic *curve, double *nearest)
{
    double least = INFINITY, s = *nearest;
    for (int step = 0; step < 4; step++) {
        const pr_vec3 point = pr_conic_point(curve, s), tangent = pr_conic_velocity(curve, s);
        *nearest = pr_dot(point, point) < least ? s : *nearest;
        least = pr_min(pr_dot(point, point), least);
        s = pr_clamp(s - pr_dot(point, tangent) / pr_dot(tangent, tangent), 0, 1);
    }
    return sqrt(least);
}

/* The cosine between a patch's normal and the line of sight. */
static double cosine_seen(const pr_lens *lens, const pr_bezier *patch, pr_uv at)
{
    return pr_dot(pr_bezier_normal(patch, at.u, at.v), pr_lens_sight(lens, pr_bezier_point(patch, at.u, at.v)));
}

/* Whether the patch turns past its silhouette between the hit and another point, which it then hides. A point within
 * a degree of the silhouette counts as on it. */
static bool is_round_the_back(const pr_lens *lens, const pr_bezier *patch, const pr_intersection *hit, pr_uv at)
{
    return copysign(1, cosine_seen(lens, patch, (pr_uv){hit->u, hit->v})) * cosine_seen(lens, patch, at) < -0.02;
}

/* Whether all three control points are beyond `radius` on one side of the line between the ends, moved to the origin.
 */
static bool is_far(const pr_vec3 controls[3], double radius)
{
    const pr_vec3 chord = pr_sub(controls[2], controls[0]);
    const double ends = pr_cross(chord, controls[0]).z, middle = pr_cross(chord, controls[1]).z;
    return ends * middle > 0 && pr_min(ends * ends, middle * middle) > radius * radius * pr_dot(chord, chord);
}

/* Measured to the picture of each edge's curve. A distance in (u,v) over its gradient would be cheaper, but that falls
 * to zero along every silhouette. */
static double edge_distance(const pr_renderer *renderer, const pr_intersection *hit, pr_vec3 position,
                            const pr_pixel_rates *rates, double radius)
{
    const pr_mesh *mesh = pr_scene_mesh(renderer->prepared->scene, hit->object);
    const unsigned drawn = mesh->origins[hit->patch].edges;
    const pr_bezier patch = pr_geometry_bezier(renderer->prepared->geometry, hit->object, hit->patch);
    /* From a stand-in's own point, its edges are where the true ones are from the hit. */
    if (pr_true_face(&mesh->true_faces, hit->patch))
        position = pr_bezier_point(&patch, hit->u, hit->v);
    const int edges = pr_edge_count(patch.kind);
    double least = INFINITY;
    for (int edge = 0; edge < edges; edge++) {
        pr_conic curve = pr_edge_conic(&patch, edge);
        pr_vec3 controls[3];
        for (int i = 0; i < 3; i++)
            controls[i] = curve.controls[i].point = pr_in_pixels(rates, pr_sub(curve.controls[i].point, position));
        if (!(drawn >> edge & 1) || is_far(controls, radius))
            continue;
        const pr_uv from = pr_domain_corner(patch.kind, edge), to = pr_domain_corner(patch.kind, (edge + 1) % edges);
        const double du = to.u - from.u, dv = to.v - from.v;
        double along = pr_clamp(((hit->u - from.u) * du + (hit->v - from.v) * dv) / (du * du + dv * dv), 0, 1);
        const double distance = curve_distance(&curve, &along);
        if (distance < pr_min(least, radius) &&
            !is_round_the_back(&renderer->lens, &patch, hit, pr_uv_mix(from, to, along)))
            least = distance;
    }
    return least;
}

/* How far a function that has this value, and these derivatives along the surface, is from zero. With a and b the
 * pictures of Pu and Pv, its gradient in the picture has the length |fu b - fv a| / |a x b|. */
static double zero_distance(double value, double du, double dv, const pr_surface_point *point,
                            const pr_pixel_rates *rates)
{
    const pr_vec3 a = pr_in_pixels(rates, point->du), b = pr_in_pixels(rates, point->dv);
    return fabs(value * pr_cross(a, b).z) / pr_length(pr_sub(pr_scale(b, du), pr_scale(a, dv)));
}

/* To where a face of the cell crosses a section or a level set. A face that runs along it draws no line. */
static double outline_distance(const pr_renderer *renderer, const pr_vertex *vertex, const pr_pixel_rates *rates)
{
    const pr_scene *scene = renderer->prepared->scene;
    const pr_cell_point at = vertex->location.in_cell;
    if (at.cell == PR_NO_INDEX)
        return INFINITY;
    pr_vec3 gradients[3];
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    pr_cell_gradients(scene, vertex->location.object, at, gradients);
    const pr_cell_set *set = &pr_scene_mesh(scene, vertex->location.object)->shape;
    const pr_shape shape = pr_type_of(set, at.cell)->element.shape;
    double least = INFINITY;
    for (int i = 0, count = pr_cell_sides(shape, at.xi, gradients, sides) - (shape == PR_SHAPE_PYRAMID); i < count;
         i++) {
        const pr_vec3 gradient = sides[i].gradient;
        const bool is_base = i == pr_shape_corner_count(shape) - 1; /* if the cell is a polyhedron's cone */
        if (!(set->cells.items[at.cell].inner_edges & (is_base ? PR_INNER_BASE : PR_INNER_SIDES)) &&
            pr_length(pr_cross(gradient, vertex->facing)) > 1e-3 * pr_length(gradient))
            least = pr_min(zero_distance(sides[i].margin, pr_dot(gradient, vertex->point.du),
                                         pr_dot(gradient, vertex->point.dv), &vertex->point, rates),
                           least);
    }
    return least;
}

/* To where a surface or a plane with this normal, and this far ahead along it, crosses the one that was hit. */
static double crossing_distance(const pr_vertex *vertex, pr_vec3 normal, double height, const pr_pixel_rates *rates)
{
    const pr_surface_point *point = &vertex->point;
    if (!(pr_length(pr_cross(normal, vertex->facing)) > 1e-3 * pr_length(normal)))
        return INFINITY;
    return zero_distance(height, pr_dot(normal, point->du), pr_dot(normal, point->dv), point, rates);
}

static bool keep_trimmed(void *scene, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    return pr_mesh_is_trimmed(pr_scene_mesh(scene, hit->object));
}

/* From a section of a CAD model to its border, which no loop marks. Four rays in the plane, along the picture's axes,
 * meet any border that passes within `radius`. */
static double border_distance(const pr_renderer *renderer, const pr_vertex *vertex, const pr_pixel_rates *rates,
                              double radius)
{
    const pr_vec3 across = pr_cross(rates->up, vertex->facing), along = pr_cross(rates->right, vertex->facing);
    const double scale = sqrt(2) * radius / pr_dot(rates->right, across);
    pr_ray rays[4];
    pr_intersection hits[4];
    for (int i = 0; i < 4; i++)
        rays[i] = (pr_ray){vertex->point.position, pr_scale(i < 2 ? across : along, i % 2 ? scale : -scale), 0, 1};
    pr_trace_filtered(renderer->prepared->geometry, PR_NO_OBJECT, rays, 4, hits, keep_trimmed,
                      (void *)renderer->prepared->scene);
    double least = INFINITY;
    for (int i = 0; i < 4; i++)
        if (hits[i].object != PR_NO_OBJECT) {
            const double height = hits[i].t * pr_dot(hits[i].normal, rays[i].direction);
            least = pr_min(crossing_distance(vertex, hits[i].normal, height, rates), least);
        }
    return least;
}

static double plane_distance(const pr_vertex *vertex, const pr_plane *plane, const pr_pixel_rates *rates)
{
    return crossing_distance(vertex, plane->normal, pr_plane_height(plane, vertex->point.position), rates);
}

/* From a trimmed face to its own edges, and to the planes that clip it. */
static double face_edge_distance(const pr_renderer *renderer, const pr_intersection *hit, const pr_vertex *vertex,
                                 const pr_pixel_rates *rates, double radius)
{
    const pr_scene *scene = renderer->prepared->scene;
    const pr_plane_list *clips = &renderer->prepared->cutaway->clips;
    double least = pr_trim_edge_distance(renderer, hit, &vertex->point, rates, radius);
    for (unsigned i = 0; i < clips->count; i++)
        least = pr_min(plane_distance(vertex, &clips->items[i], rates), least);
    for (size_t i = 0; i < scene->cuts.count; i++)
        if (hit->object >= scene->cuts.items[i].first_object && hit->object < scene->cuts.items[i].end_object)
            least = pr_min(plane_distance(vertex, &scene->cuts.items[i].plane, rates), least);
    return least;
}

/* To the nearest level. */
static double contour_distance(const pr_renderer *renderer, const pr_intersection *hit, const pr_vertex *vertex,
                               const pr_pixel_rates *rates)
{
    const pr_field_view *view = &renderer->field;
    const pr_surface_point *point = &vertex->point;
    pr_vec3 gradient;
    const double value = pr_location_value(view->scene, view->quantities, hit, &vertex->location, &gradient);
    /* As places on the colour bar, so that nothing depends on the size of the values. */
    const double place = pr_value_scale_fraction(&view->scale, value),
                 du = pr_value_scale_change(&view->scale, value, pr_dot(gradient, point->du)),
                 dv = pr_value_scale_change(&view->scale, value, pr_dot(gradient, point->dv));
    /* On the field's own level set it doesn't change. */
    if (!((fabs(du) + fabs(dv)) * (view->scale.contours + 1) > 1e-9) ||
        pr_length(pr_cross(pr_normalize(gradient), hit->normal)) < 1e-5)
        return INFINITY;
    return zero_distance(place - pr_nearest_contour(&view->scale, place), du, dv, point, rates);
}

static float band_cover(double distance, double half_band, double half_width)
{
    const double overlap = pr_min(distance + half_band, half_width) - pr_max(distance - half_band, -half_width);
    return (float)pr_clamp(overlap / (2 * half_band), 0, 1);
}

static bool is_on_trimmed_face(const pr_renderer *renderer, const pr_intersection *hit)
{
    return hit->kind == PR_ON_PATCH &&
           pr_patch_is_trimmed(pr_scene_mesh(renderer->prepared->scene, hit->object), hit->patch);
}

/* A point of a scene's own cut that is in no cell belongs to the cap, and not to an object that is cut. */
static bool is_cad_section(const pr_scene *scene, uint32_t object)
{
    const size_t first_cap = scene->objects.count - scene->cuts.count;
    const pr_clip_plane *cut = object >= first_cap ? &scene->cuts.items[object - first_cap] : NULL;
    return pr_mesh_is_trimmed(pr_scene_mesh(scene, cut ? cut->first_object : object));
}

static double distance_to_edge(const pr_renderer *renderer, const pr_intersection *hit, const pr_vertex *vertex,
                               const pr_pixel_rates *rates, double radius)
{
    if (!vertex->location.is_inside)
        return is_on_trimmed_face(renderer, hit) ? face_edge_distance(renderer, hit, vertex, rates, radius)
                                                 : edge_distance(renderer, hit, vertex->point.position, rates, radius);
    return is_cad_section(renderer->prepared->scene, vertex->location.object)
               ? border_distance(renderer, vertex, rates, radius)
               : outline_distance(renderer, vertex, rates);
}

bool pr_shows_edges(const pr_renderer *renderer, const pr_intersection *hit)
{
    const pr_settings *settings = &renderer->settings;
    return settings->edges.shown || (settings->image.mode == PR_MODE_FIGURE && is_on_trimmed_face(renderer, hit));
}

pr_line_covers pr_find_line_covers(const pr_renderer *renderer, const pr_intersection *hit, const pr_vertex *vertex)
{
    const pr_settings *settings = &renderer->settings;
    /* A sample stands for a band this wide. One alone can't smooth a line, so its band is a whole pixel. */
    const double half_band = settings->image.samples == 1 ? 0.5 : 0.25, half_width = 0.5 * settings->edges.width;
    const pr_pixel_rates rates = pr_lens_rates(&renderer->lens, vertex->point.position);
    pr_line_covers covers = {0};
    if (pr_is_on_glyph(hit))
        return covers;
    if (pr_shows_edges(renderer, hit)) {
        const double half_casing = half_width + (settings->image.mode == PR_MODE_FIGURE ? 1 : 0);
        const double distance = distance_to_edge(renderer, hit, vertex, &rates, half_casing + half_band);
        covers.edge = band_cover(distance, half_band, half_width);
        covers.edge_casing = band_cover(distance, half_band, half_casing);
    }
    if (vertex->shows_field && settings->field.contours > 0)
        covers.contour = band_cover(contour_distance(renderer, hit, vertex, &rates), half_band,
                                    (settings->image.mode == PR_MODE_FIGURE ? 1.5 : 1) * half_width);
    return covers;
}
