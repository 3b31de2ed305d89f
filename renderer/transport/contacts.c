#include "renderer/transport/contacts.h"

#include "lib/kernel/geometry/geometry.h"

typedef struct {
    const pr_cutaway *cutaway;
    pr_ray rays[PR_CONTACT_WINDOW];
    pr_contact *contacts[PR_CONTACT_WINDOW];
} contact_batch;

/* A seam is reported once for each of its patches, which face the same way. */
static bool is_same_surface(const pr_scene *scene, const pr_intersection *a, const pr_intersection *b)
{
    return a->object == b->object && pr_dot(a->normal, b->normal) > 0 &&
           pr_scene_patch_material(scene, a->object, a->patch) == pr_scene_patch_material(scene, b->object, b->patch);
}

static bool is_shown(const pr_cutaway *cutaway, const pr_ray *ray, pr_intersection *hit)
{
    return pr_cutaway_keeps(cutaway, hit->object, pr_add_scaled(ray->origin, ray->direction, hit->t)) &&
           (!cutaway->stops_ray || cutaway->stops_ray(cutaway->context, hit)) &&
           (!cutaway->geometry->keep_hit || cutaway->geometry->keep_hit(cutaway->geometry, hit));
}

/* Keeps no hit, and so sees them all, in any order. It lists them by their objects and patches. */
static bool note_surface(void *context, size_t ray_index, pr_intersection *hit)
{
    const contact_batch *batch = context;
    pr_contact *contact = batch->contacts[ray_index];
    pr_intersection *hits = contact->hits;
    if (contact->count == PR_MAX_TOUCHING || (hit->object == hits[0].object && hit->patch == hits[0].patch) ||
        !is_shown(batch->cutaway, &batch->rays[ray_index], hit))
        return false;
    for (unsigned i = 0; i < contact->count; i++)
        if (is_same_surface(batch->cutaway->scene, &hits[i], hit)) {
            hits[i] = i > 0 && hit->patch < hits[i].patch ? *hit : hits[i];
            return false;
        }
    unsigned place = contact->count++;
    for (; place > 1 && (hits[place - 1].object > hit->object ||
                         (hits[place - 1].object == hit->object && hits[place - 1].patch > hit->patch));
         place--)
        hits[place] = hits[place - 1];
    hits[place] = *hit;
    return false;
}

static void fill_window(pr_contact_finder *finder, size_t first)
{
    const pr_media *media = &finder->prepared->media;
    contact_batch batch;
    batch.cutaway = finder->prepared->cutaway;
    finder->first = first;
    finder->end = first + PR_CONTACT_WINDOW < finder->count ? first + PR_CONTACT_WINDOW : finder->count;
    size_t count = 0;
    for (size_t i = first; i < finder->end; i++) {
        const pr_ray *ray = &finder->rays[i];
        const pr_intersection *hit = &finder->hits[i];
        if (hit->object == PR_NO_OBJECT || !pr_is_glass_object(media, hit->object))
            continue;
        pr_contact *contact = &finder->window[i - first];
        contact->count = 1;
        contact->hits[0] = *hit;
        if (hit->kind != PR_ON_PATCH || !pr_may_touch_glass(media, pr_add_scaled(ray->origin, ray->direction, hit->t)))
            continue;
        const double margin = media->contact_gap / pr_max(fabs(pr_dot(hit->normal, ray->direction)), 1e-3);
        batch.contacts[count] = contact;
        batch.rays[count++] =
            (pr_ray){ray->origin, ray->direction, pr_max(hit->t - margin, ray->t_min), hit->t + margin};
    }
    pr_intersection misses[PR_CONTACT_WINDOW];
    if (count > 0)
        pr_trace_filtered(batch.cutaway->geometry, PR_NO_OBJECT, batch.rays, count, misses, note_surface, &batch);
}

void pr_start_contacts(pr_contact_finder *finder, const pr_prepared_scene *prepared, const pr_ray *rays,
                       const pr_intersection *hits, size_t count)
{
    finder->prepared = prepared;
    finder->rays = rays;
    finder->hits = hits;
    finder->count = count;
    finder->first = finder->end = 0;
}

const pr_contact *pr_contact_at(pr_contact_finder *finder, size_t index)
{
    if (index >= finder->end)
        fill_window(finder, index);
    return &finder->window[index - finder->first];
}
