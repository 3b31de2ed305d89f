#include "renderer/figure/spot.h"

#include "renderer/surface/lines.h"

/* Toward the light: to the camera's right, above it, and behind it. */
static const pr_vec3 LIGHT = {-0.3, 0.5, 0.8124};

/* The change in a colour's cube root at full shading, for each unit of n . LIGHT. */
static const double FULL_CHANGE = 0.25;

/* A surface with no field has no bar to agree with, so it can bear this much more. */
static const double PLAIN_GAIN = 4.5;

/* CIELAB is linear in the cube roots of a colour. So to add the same amount to each colour's root, and not the same
 * share, makes the same error in all of them, and shows the shape in dark ones as well as in light. A surface that
 * faces the camera keeps its colour. */
static pr_color shade(const pr_renderer *renderer, const pr_vertex *vertex)
{
    const double lit = pr_dot(vertex->normal, pr_to_world(&renderer->studio, LIGHT));
    const double shading = renderer->settings.image.shading;
    const double change =
        FULL_CHANGE * (vertex->shows_field ? shading : pr_min(PLAIN_GAIN * shading, 1 + shading)) * (lit - LIGHT.z);
    const pr_color color = pr_color_limit(vertex->color, 1);
    const float root = 0.25f + 0.75f * sqrtf(pr_color_max(color)); /* near enough to the cube root */
    const float gain = (float)pr_max(1 + change / root, 0);
    return pr_color_limit(pr_color_scale(color, gain * gain * gain), 1);
}

static void fill_spot(const pr_spot_queue *queue, size_t i)
{
    const pr_renderer *renderer = queue->renderer;
    const pr_hit *hit = &queue->hits[i];
    pr_spot *spot = queue->spots[i];
    if (hit->object == PR_NO_OBJECT) {
        *spot = (pr_spot){.color = renderer->backdrop, .darkness = pr_darkness(renderer->backdrop)};
        return;
    }
    queue->counts->hits++;
    queue->counts->implicit_hits += hit->degree > 0;
    pr_vertex vertex;
    pr_vertex_at(renderer, &queue->rays[i], hit, &vertex);
    const double depth = hit->t * pr_dot(queue->rays[i].direction, renderer->lens.forward);
    *spot = (pr_spot){.position = vertex.point.position,
                      .normal = vertex.normal,
                      .pixel = pr_pixel_width(&renderer->lens, depth),
                      .object = hit->object,
                      .color = shade(renderer, &vertex),
                      .darkness = pr_darkness(vertex.color)};
    if (queue->wants_lines[i] && pr_has_lines(&renderer->settings))
        spot->edge = pr_line_cover(renderer, hit, &vertex);
}

void pr_spot_flush(pr_spot_queue *queue)
{
    pr_prepared_scene_trace(queue->renderer->prepared, queue->rays, queue->count, queue->hits);
    for (size_t i = 0; i < queue->count; i++)
        fill_spot(queue, i);
    queue->counts->rays += queue->count;
    queue->count = 0;
}

void pr_spot_request(pr_spot_queue *queue, double x, double y, bool wants_lines, pr_spot *spot)
{
    queue->rays[queue->count] = pr_lens_ray(&queue->renderer->lens, x, y);
    queue->spots[queue->count] = spot;
    queue->wants_lines[queue->count] = wants_lines;
    if (++queue->count == PR_SPOT_BATCH)
        pr_spot_flush(queue);
}
