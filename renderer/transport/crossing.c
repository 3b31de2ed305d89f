#include "renderer/transport/crossing.h"

/* Rounding decides which of them is hit first, so that must not decide which is shaded. */
static bool takes_over(const pr_vertex *other, const pr_vertex *vertex)
{
    if (other->finish->kind != PR_GLASS)
        return true;
    return other->roughness != vertex->roughness ? other->roughness > vertex->roughness
                                                 : other->material < vertex->material;
}

/* What one surface does to a ray that crosses it. */
typedef struct {
    uint16_t medium;
    uint32_t material;
    pr_color tint;
} glass_surface;

static glass_surface surface_at(const pr_media *media, const pr_intersection *hit, const pr_vertex *vertex)
{
    return (glass_surface){pr_medium_of(media, hit->object, vertex->material), vertex->material,
                           vertex->finish->absorbs ? pr_grey(1) : vertex->color};
}

static bool is_listed(const glass_surface *surfaces, const pr_contact *found, unsigned last)
{
    for (unsigned i = 0; i < last; i++)
        if (surfaces[i].medium == surfaces[last].medium && pr_dot(found->hits[i].normal, found->hits[last].normal) > 0)
            return true;
    return false;
}

/* A surface with its own glass on both sides isn't there. */
static void cross_surfaces(const pr_prepared_scene *prepared, const pr_contact *found, const glass_surface *surfaces,
                           pr_media_list inside, pr_vertex *vertex, pr_crossing *crossing)
{
    crossing->beyond = inside;
    for (unsigned i = 0; i < found->count; i++)
        if (!is_listed(surfaces, found, i))
            crossing->beyond = pr_cross_medium(crossing->beyond, surfaces[i].medium);
    const uint32_t near = pr_material_within(&prepared->media, inside),
                   far = pr_material_within(&prepared->media, crossing->beyond);
    vertex->color = pr_grey(1);
    for (unsigned i = 0; i < found->count; i++)
        if ((near != far || near != surfaces[i].material) && !is_listed(surfaces, found, i))
            vertex->color = pr_color_multiply(vertex->color, surfaces[i].tint);
    crossing->eta = pr_index_within(prepared, crossing->beyond) / pr_index_within(prepared, inside);
    if (crossing->eta == 1)
        vertex->roughness = 0;
}

bool pr_cross_glass(const pr_renderer *renderer, pr_contact_finder *finder, pr_media_list inside, pr_intersection *hit,
                    pr_vertex *vertex, pr_crossing *crossing)
{
    const pr_media *media = &renderer->prepared->media;
    if (pr_may_touch_glass(media, vertex->point.position))
        vertex->point.error = pr_max(vertex->point.error, media->contact_gap);
    if (vertex->finish->kind != PR_GLASS)
        return false;
    const size_t index = (size_t)(hit - finder->hits);
    const pr_contact *found = pr_contact_at(finder, index);
    glass_surface surfaces[PR_MAX_TOUCHING];
    surfaces[0] = surface_at(media, hit, vertex);
    for (unsigned i = 1; i < found->count; i++) {
        pr_vertex other;
        pr_vertex_at(renderer, &finder->rays[index], &found->hits[i], &other);
        surfaces[i] = surface_at(media, &found->hits[i], &other);
        if (takes_over(&other, vertex)) {
            other.point.position = vertex->point.position;
            other.point.error = pr_max(other.point.error, vertex->point.error);
            *vertex = other;
            *hit = found->hits[i];
        }
        if (other.finish->kind != PR_GLASS)
            return false;
    }
    cross_surfaces(renderer->prepared, found, surfaces, inside, vertex, crossing);
    return true;
}
