/* What becomes of each path at the end of its ray. This file is compiled for each instruction set.
 *
 * Paths are sorted into a batch for each finish and one for those that escape, and a batch is shaded when its lanes
 * are full. A path's result doesn't depend on the others in its batch. */
#include "renderer/transport/brushing.h"
#include "renderer/transport/lines.h"
#include "renderer/transport/shading/escape.h"
#include "renderer/transport/shading/glass.h"
#include "renderer/transport/shading/lamp_hits.h"
#include "renderer/transport/shading/plain_vertex.h"

enum { OPEN_BATCHES = 8, KNOWN_LOOKS = 8 };

typedef struct {
    escape_batch escapes;
    vertex_batch open[OPEN_BATCHES];
    object_look looks[KNOWN_LOOKS]; /* of the objects last hit, by their numbers' low bits */
    unsigned open_count;
    pr_wavefront *wave;
    pr_contact_finder contacts;
} path_sorter;

static void shade_vertices(pr_wavefront *wave, vertex_batch *batch)
{
    vertex_batch_orient(batch);
    const bool is_glass = batch->finish->kind == PR_GLASS,
               is_fast = wave->renderer->settings.image.mode == PR_MODE_FAST;
    vbsdf bsdf;
    bsdf_make(&bsdf, batch->finish, batch->facets, &batch->material, batch->out);
    if (is_glass && batch->is_specular) {
        shade_smooth_glass(wave, batch);
    } else if (is_glass) {
        shade_rough_glass(wave, batch, &bsdf);
    } else {
        if (!batch->is_specular)
            (is_fast ? add_sharp_light : add_sampled_light)(wave, batch, &bsdf);
        if (batch->is_specular || !is_fast)
            scatter(wave, batch, &bsdf);
    }
    batch->paths.count = 0;
}

/* With too many finishes, the fullest batch is shaded early and makes way. */
static vertex_batch *batch_for(path_sorter *sorter, const pr_path *path, const pr_finish *finish, bool is_specular)
{
    const bool is_blurred = finish->kind == PR_PLASTIC && path->density > 0 && path->density < WIDE_DENSITY;
    const pr_microfacets *facets = is_blurred ? &finish->blurred : &finish->facets;
    vertex_batch *batch = sorter->open;
    for (unsigned i = 0; i < sorter->open_count; i++) {
        if (sorter->open[i].facets == facets && sorter->open[i].is_specular == is_specular)
            return &sorter->open[i];
        batch = sorter->open[i].paths.count > batch->paths.count ? &sorter->open[i] : batch;
    }
    if (sorter->open_count < OPEN_BATCHES)
        batch = memset(&sorter->open[sorter->open_count++], 0, sizeof *batch);
    else
        shade_vertices(sorter->wave, batch);
    batch->finish = finish;
    batch->box = sorter->escapes.ground.box;
    batch->facets = facets;
    batch->is_specular = is_specular;
    return batch;
}

/* Lines are unlit, and lie over whatever the rest of the path finds. */
static void apply_ink(pr_wavefront *wave, pr_path *path, const pr_intersection *hit, const pr_vertex *vertex)
{
    const pr_line_covers covers = pr_find_line_covers(wave->renderer, hit, vertex);
    const float cover = (float)pr_max(covers.edge, covers.contour);
    const pr_color ink = pr_color_scale(wave->renderer->settings.edges.color, cover);
    pr_wave_add(wave, path->result, (pr_result){ink, 0});
    wave->guides[path->result].albedo = ink;
    path->throughput = pr_grey(1 - cover);
}

static void add_emission(pr_wavefront *wave, const pr_path *path, const pr_intersection *hit, const pr_vertex *vertex,
                         const pr_ray *ray)
{
    const pr_prepared_scene *prepared = wave->renderer->prepared;
    const pr_light_point point = pr_emitter_point(&prepared->lighting, prepared->scene, hit, &vertex->point);
    add_met_light(wave, path, vertex->color, &point, ray, hit->t);
}

/* NULL unless an implicit equation gave the hit. */
static const object_look *look_for(path_sorter *sorter, const pr_intersection *hit)
{
    if (hit->degree == 0)
        return NULL;
    object_look *look = &sorter->looks[hit->object % KNOWN_LOOKS];
    if (look->object != hit->object)
        *look = look_of(sorter->wave->renderer, hit->object);
    return look;
}

/* Absorbs the path's light along its ray, and finds what lies beyond the vertex if that is glass.
 *
 * Fast mode takes all glass to be smooth. Once a path has been diffused, rough or bumpy glass is taken to be very
 * rough, since no search follows small lights through it, and they would else be found only by rare bright samples. */
static pr_crossing meet_glass(path_sorter *sorter, pr_path *path, pr_intersection *hit, const pr_ray *ray,
                              pr_vertex *vertex)
{
    const float blurred_roughness = 0.5f;
    const pr_renderer *renderer = sorter->wave->renderer;
    path->throughput = pr_absorb(renderer->prepared, path->inside, hit->t, path->throughput);
    pr_crossing crossing = {0};
    if (!pr_cross_glass(renderer, &sorter->contacts, path->inside, hit, vertex, &crossing))
        return crossing;
    pr_avoid_traps(vertex, ray->direction, sorter->wave->depth);
    if (renderer->settings.image.mode == PR_MODE_FAST)
        vertex->roughness = 0;
    else if (path->is_diffused && !pr_crosses_smoothly(vertex, &crossing))
        vertex->roughness = fmaxf(vertex->roughness, blurred_roughness);
    return crossing;
}

static void add_vertex(path_sorter *sorter, pr_path *path, const pr_intersection *hit, const pr_ray *ray,
                       const pr_vertex *vertex, const pr_crossing *crossing)
{
    const pr_renderer *renderer = sorter->wave->renderer;
    const pr_finish *finish = vertex->finish;
    vertex_batch *batch = batch_for(sorter, path, finish, pr_is_specular(finish, vertex->roughness));
    const bool on_floor =
        hit->object == renderer->floor && vertex->tilt == 0 && !finish->has_bumps && finish->kind != PR_GLASS;
    const unsigned lane = vertex_batch_push(batch, path, ray, vertex, on_floor);
    if (finish->kind == PR_GLASS) {
        batch->beyond[lane] = crossing->beyond;
        vset(&batch->material.eta, lane, crossing->eta);
    } else if (finish->stretch != 1) {
        v3_set_vector(&batch->grooves, lane, pr_groove_direction(renderer->prepared, hit->object, vertex));
    }
    if (batch->paths.count == VLANES)
        shade_vertices(sorter->wave, batch);
}

static void sort_hit(path_sorter *sorter, pr_path *path, pr_intersection *hit, const pr_ray *ray)
{
    pr_wavefront *wave = sorter->wave;
    const pr_settings *settings = &wave->renderer->settings;
    wave->counts->hits++;
    wave->counts->implicit_hits += hit->degree > 0;
    pr_vertex vertex;
    const object_look *look = look_for(sorter, hit);
    if (look && look->is_plain) {
        plain_vertex_at(wave->renderer, look, ray, hit, &vertex);
    } else {
        pr_vertex_at(wave->renderer, ray, hit, &vertex);
    }
    const bool is_lit = settings->image.mode == PR_MODE_PATH || settings->image.mode == PR_MODE_FAST;
    pr_crossing crossing = {0};
    if (is_lit && pr_has_glass(&wave->renderer->prepared->media))
        crossing = meet_glass(sorter, path, hit, ray, &vertex);
    if (wave->depth == 0 && pr_has_lines(settings))
        apply_ink(wave, path, hit, &vertex);
    if (!pr_is_specular(vertex.finish, vertex.roughness))
        pr_wave_guide(wave, path, vertex.color, vertex.normal);
    else if (wave->depth == 0)
        wave->guides[path->result].normal = pr_guide_normal(vertex.normal);

    if (!is_lit) {
        const pr_color color = pr_diagram_color(settings->image.mode, hit, &vertex, ray);
        pr_wave_add(wave, path->result, (pr_result){pr_color_multiply(path->throughput, color), 0});
    } else if (vertex.finish->kind == PR_EMITTER) {
        add_emission(wave, path, hit, &vertex, ray);
    } else if (wave->depth < settings->image.max_depth) {
        add_vertex(sorter, path, hit, ray, &vertex, &crossing);
    }
}

static inline void sort_escape(path_sorter *sorter, pr_path *path, const pr_ray *ray, double to_ground)
{
    escape_batch_push(&sorter->escapes, path, ray, to_ground);
    if (sorter->escapes.paths.count == VLANES)
        shade_escapes(sorter->wave, &sorter->escapes);
}

void PR_FOR_THIS_ISA(pr_wave_shade)(pr_wavefront *wave)
{
    path_sorter sorter;
    sorter.wave = wave;
    sorter.escapes = (escape_batch){0};
    sorter.open_count = 0;
    sorter.escapes.ground.box = shadow_box_of(wave->renderer);
    for (int i = 0; i < KNOWN_LOOKS; i++)
        sorter.looks[i].object = PR_NO_OBJECT;
    pr_path_queue *queue = wave->current;
    pr_start_contacts(&sorter.contacts, wave->renderer->prepared, queue->rays, wave->hits, queue->count);
    const bool may_meet_lamps = lamps_may_be_met(wave->renderer);
    for (size_t i = 0; i < queue->count; i++) {
        const double to_ground = ground_distance(wave->renderer, &queue->rays[i]);
        if (may_meet_lamps && add_met_lamps(wave, &queue->paths[i], &queue->rays[i], wave->hits[i].t))
            continue;
        if (wave->hits[i].object != PR_NO_OBJECT && !(to_ground < wave->hits[i].t))
            sort_hit(&sorter, &queue->paths[i], &wave->hits[i], &queue->rays[i]);
        else
            sort_escape(&sorter, &queue->paths[i], &queue->rays[i], to_ground);
    }
    for (size_t i = PR_MAX_PATHS - queue->escape_count; i < PR_MAX_PATHS; i++) {
        if (may_meet_lamps)
            add_met_lamps(wave, &queue->paths[i], &queue->rays[i], INFINITY);
        sort_escape(&sorter, &queue->paths[i], &queue->rays[i], INFINITY); /* a floor rules out a ground */
    }
    if (sorter.escapes.paths.count > 0)
        shade_escapes(wave, &sorter.escapes);
    for (unsigned i = 0; i < sorter.open_count; i++)
        if (sorter.open[i].paths.count > 0)
            shade_vertices(wave, &sorter.open[i]);
}
