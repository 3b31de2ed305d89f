#include "renderer/figure/sample.h"

#include <float.h>

#include "lib/kernel/geometry/geometry.h"
#include "renderer/transport/glyph_color.h"

/* Toward the light: to the camera's right, above it, and behind it. */
static const pr_vec3 LIGHT = {-0.3, 0.5, 0.8124};

/* The change in a colour's cube root at full shading, for each unit of n . LIGHT. */
static const double FULL_CHANGE = 0.25;

/* A surface with no field has no bar to agree with, so it can bear this much more. */
static const double PLAIN_GAIN = 4.5;

/* CIELAB is linear in the cube roots of a colour. So to add the same amount to each colour's root, and not the same
 * share, makes the same error in all of them, and shows the shape in dark ones as well as in light. A surface that
 * faces the camera keeps its colour. */
static pr_color shade(const pr_renderer *renderer, const pr_vertex *vertex, bool is_plain)
{
    const double lit = pr_dot(vertex->normal, pr_to_world(&renderer->studio, LIGHT));
    const double shading = renderer->settings.image.shading;
    const double change =
        FULL_CHANGE * (is_plain ? pr_min(PLAIN_GAIN * shading, 1 + shading) : shading) * (lit - LIGHT.z);
    const pr_color color = pr_color_limit(vertex->color, 1);
    const float root = 0.25f + 0.75f * sqrtf(pr_color_max(color)); /* near enough to the cube root */
    const float gain = (float)pr_max(1 + change / root, 0);
    return pr_color_limit(pr_color_scale(color, gain * gain * gain), 1);
}

static float contour_darkness(const pr_renderer *renderer, double value)
{
    const pr_value_scale *scale = &renderer->field.scale;
    return pr_darkness(
        pr_value_scale_color_at(scale, pr_nearest_contour(scale, pr_value_scale_fraction(scale, value))));
}

/* A solid glyph is so slim that it needs full shading to look round. */
static void see_glyph(const pr_figure_sample_queue *queue, const pr_ray *ray, const pr_intersection *hit,
                      pr_figure_sample *sample)
{
    const bool is_line = pr_is_inked(queue->renderer, hit) && hit->kind == PR_ON_STREAMLINE;
    sample->glyph = is_line ? PR_LINE_GLYPH : PR_SOLID_GLYPH;
    sample->normal = pr_scale(hit->normal, -copysign(1, pr_dot(hit->normal, ray->direction)));
    if (queue->seeks_breaks)
        return;
    pr_vertex vertex;
    pr_vertex_at(queue->renderer, ray, hit, &vertex);
    sample->color = is_line ? vertex.color : shade(queue->renderer, &vertex, true);
}

static void see_shown(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit, bool wants_lines,
                      pr_figure_sample *sample)
{
    pr_vertex vertex;
    pr_vertex_at(renderer, ray, hit, &vertex);
    sample->normal = vertex.normal;
    sample->color = shade(renderer, &vertex, !vertex.shows_field);
    sample->darkness = pr_darkness(vertex.color);
    if (wants_lines && (pr_has_lines(&renderer->settings) || pr_shows_edges(renderer, hit)))
        sample->lines = pr_find_line_covers(renderer, hit, &vertex);
    if (sample->lines.contour > 0)
        sample->contour_darkness = contour_darkness(renderer, vertex.value);
}

static bool is_unwarped(const pr_prepared_scene *prepared, uint32_t object)
{
    return pr_scene_mesh(prepared->scene, object)->patches ==
           pr_scene_mesh(prepared->undeformed_scene, object)->patches;
}

static void fill_sample(const pr_figure_sample_queue *queue, size_t i)
{
    const pr_renderer *renderer = queue->renderer;
    const pr_intersection *hit = &queue->hits[i];
    const pr_ray *ray = &queue->rays[i];
    pr_figure_sample *sample = queue->samples[i];
    queue->counts->hits++;
    queue->counts->implicit_hits += hit->degree > 0;
    *sample = (pr_figure_sample){.position = pr_add_scaled(ray->origin, ray->direction, hit->t),
                                 .distance = hit->t,
                                 .part = hit->object << 3 | hit->kind};
    const double depth = pr_dot(pr_sub(sample->position, renderer->lens.position), renderer->lens.forward);
    sample->pixel = pr_pixel_width(&renderer->lens, pr_max(depth, DBL_MIN));
    if (pr_is_on_glyph(hit)) {
        see_glyph(queue, ray, hit, sample);
    } else if (queue->layer == PR_LAYER_SHOWN) {
        see_shown(renderer, ray, hit, queue->wants_lines[i], sample);
    } else {
        sample->normal = pr_scale(hit->normal, -copysign(1, pr_dot(hit->normal, ray->direction)));
        sample->is_unlined = queue->layer == PR_LAYER_UNDEFORMED
                                 ? is_unwarped(renderer->prepared, hit->object)
                                 : pr_cutaway_keeps(renderer->prepared->cutaway, hit->object, sample->position);
    }
}

/* Makes each ray run back toward the camera, from beyond the model. */
static void reverse_rays(pr_figure_sample_queue *queue)
{
    const pr_box box = queue->renderer->prepared->cutaway->box;
    for (pr_ray *ray = queue->rays; ray < queue->rays + queue->count; ray++) {
        const double length = pr_distance(ray->origin, pr_box_centre(box)) + pr_box_diagonal(box);
        *ray = (pr_ray){pr_add_scaled(ray->origin, ray->direction, length), pr_scale(ray->direction, -1), 0, length};
    }
}

void pr_figure_sample_flush(pr_figure_sample_queue *queue)
{
    const pr_renderer *renderer = queue->renderer;
    if (queue->layer == PR_LAYER_FAR_SKIN)
        reverse_rays(queue);
    if (queue->layer == PR_LAYER_SHOWN)
        pr_cutaway_trace(renderer->prepared->cutaway, queue->rays, queue->count, queue->hits);
    else if (queue->layer == PR_LAYER_UNDEFORMED)
        pr_intersect_batch(renderer->prepared->undeformed_geometry, queue->rays, queue->count, queue->hits, 1);
    else
        pr_intersect_batch(renderer->prepared->geometry, queue->rays, queue->count, queue->hits, 1);
    const pr_figure_sample page = {
        .distance = INFINITY, .color = renderer->backdrop, .darkness = pr_darkness(renderer->backdrop)};
    for (size_t i = 0; i < queue->count; i++)
        if (queue->hits[i].object == PR_NO_OBJECT)
            *queue->samples[i] = page;
        else
            fill_sample(queue, i);
    queue->counts->rays += queue->count;
    queue->count = 0;
}

void pr_figure_sample_request(pr_figure_sample_queue *queue, double x, double y, bool wants_lines,
                              pr_figure_sample *sample)
{
    queue->rays[queue->count] = pr_lens_ray(&queue->renderer->lens, x, y);
    queue->samples[queue->count] = sample;
    queue->wants_lines[queue->count] = wants_lines;
    if (++queue->count == PR_FIGURE_SAMPLE_BATCH)
        pr_figure_sample_flush(queue);
}
