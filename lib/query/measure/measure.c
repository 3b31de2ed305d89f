#include <patchray/measure.h>

#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/stretch.h"
#include "lib/base/threads.h"
#include "lib/patch/integrate.h"
#include "lib/query/curves/arc_search.h"
#include "lib/query/measure/measure.h"
#include "lib/query/solid/bodies.h"
#include "lib/query/solid/solids.h"
#include "lib/trim/spans.h"

/* Partial sums are over fixed chunks of the patches, so that the thread count can't change the rounding. */
enum { CHUNKS = 64 };

typedef struct {
    const pr_geometry *geometry;
    const pr_body *bodies;
    unsigned threads;
    pr_content *mesh_contents; /* in each mesh's own coordinates; the area is 0 until it is known */
} measurer;

/* Of a patch or, if it has no trims, of the whole face that it starts. */
static pr_content patch_content(const pr_patch_set *mesh, size_t patch, pr_vec3 origin, const pr_transform *map)
{
    pr_face_net placed;
    if (mesh->trimmed.patches) {
        pr_patch_set_surface(mesh, patch, origin, &placed);
        pr_face_transform(&placed, map);
        return pr_trimmed_content(&mesh->trimmed, (uint32_t)patch, &placed.face);
    }
    if (!pr_starts_face(&mesh->faces, patch))
        return (pr_content){0};
    pr_place_face(mesh, patch, origin, map, &placed);
    return pr_face_content(&placed.face);
}

/* Of an object's mesh under the linear part of `map`, about the mesh's centre. */
static pr_content mapped_content(const measurer *m, uint32_t object, pr_transform map)
{
    const pr_patch_set *mesh = pr_object_patches(m->geometry, object);
    const pr_closure *closure = m->bodies[object].closure;
    map.translation = pr_vec(0, 0, 0);
    pr_content chunks[CHUNKS] = {{0}}, sum = {0};
#pragma omp parallel for num_threads(pr_thread_count(m->threads)) schedule(dynamic) if (mesh->count >= CHUNKS)
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        for (size_t i = mesh->count * chunk / CHUNKS; i < mesh->count * (chunk + 1) / CHUNKS; i++) {
            pr_content content = patch_content(mesh, i, pr_box_centre(closure->hull), &map);
            content.volume *= closure->state == PR_CLOSED && closure->shells[i] < 0 ? -1 : 1;
            chunks[chunk] = pr_content_add(chunks[chunk], content, 1);
        }
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        sum = pr_content_add(sum, chunks[chunk], 1);
    return (pr_content){sum.area, fabs(sum.volume)};
}

static pr_content object_content(const measurer *m, uint32_t object)
{
    const pr_transform *placement = &m->geometry->objects.items[object].transform;
    const double scale = pr_uniform_scale(placement);
    if (scale == 0)
        return mapped_content(m, object, *placement);
    pr_content *known = &m->mesh_contents[m->geometry->objects.items[object].mesh];
    if (known->area == 0)
        *known = mapped_content(m, object, pr_transform_identity());
    return (pr_content){known->area * scale * scale, known->volume * scale * scale * scale};
}

static bool measure_all(const measurer *m, pr_measures *measures)
{
    pr_content content = {0};
    for (uint32_t i = 0; i < m->geometry->objects.count; i++)
        if (pr_solid_of(m->geometry, i) == PR_NO_SOLID)
            content = pr_content_add(content, object_content(m, i), 1);
    pr_crossings found = {.arcs = {0}};
    pr_box bounds;
    bool sampled = false;
    const bool done = pr_find_solid_crossings(m->geometry, pr_box_empty(), m->threads, &found) &&
                      pr_surface_bounds(m->geometry, &found.arcs, m->threads, &bounds) &&
                      pr_measure_solids(m->geometry, &found, m->threads, &content, &sampled);
    free(found.arcs.items);
    free(found.contacts.items);
    if (!done)
        return false;
    const uint32_t open = pr_first_open_object(m->geometry, m->bodies);
    *measures = (pr_measures){
        .bounds = bounds, .area = content.area, .volume = content.volume, .closed = true, .sampled = sampled};
    if (open != PR_NO_OBJECT) {
        measures->closed = false;
        measures->volume = NAN;
        measures->open_object = open;
        measures->open_patch = m->bodies[open].closure->fault_patch;
        measures->open_point = pr_body_fault_point(m->geometry, m->bodies, open);
    }
    return true;
}

pr_status pr_measure(const pr_geometry *geometry, unsigned threads, pr_measures *measures, pr_error *error)
{
    pr_body *bodies;
    PR_TRY(pr_bodies_create(geometry, &bodies, error));
    const measurer m = {geometry, bodies, threads, pr_allocate_zeroed(geometry->meshes.count, sizeof(pr_content))};
    const bool done = m.mesh_contents && measure_all(&m, measures);
    free(m.mesh_contents);
    free(bodies);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_measure_bounds(const pr_geometry *geometry, unsigned threads, pr_box *bounds, pr_error *error)
{
    return pr_surface_bounds(geometry, NULL, threads, bounds) ? PR_OK : PR_FAIL_MEMORY(error);
}
