/* What the planes leave extends furthest at a point of the surface, or where three of them meet. */
#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "scene/description/extent.h"
#include "scene/interior/cutaway.h"

typedef struct {
    const pr_cutaway *cutaway;
    bool only_slices;
    double fineness; /* a part this small counts whole */
    const pr_vec3 *directions;
    int count;
    double *supports;
} support_search;

static void span_along(const pr_bezier *patch, pr_vec3 origin, pr_vec3 direction, double *low, double *high)
{
    *low = INFINITY;
    *high = -INFINITY;
    for (int i = 0; i < pr_point_count(patch); i++) {
        const double height = pr_dot(direction, pr_sub(patch->points[i], origin));
        *low = pr_min(*low, height);
        *high = pr_max(*high, height);
    }
}

/* False if all of the patch is cut away. Also says whether any of it may be. */
static bool is_partly_left(const support_search *s, const pr_bezier *patch, bool *is_cut)
{
    const pr_plane_list *clips = &s->cutaway->clips, *slices = &s->cutaway->slices;
    double low, high;
    bool meets_slice = !s->only_slices;
    for (unsigned i = 0; i < slices->count && !meets_slice; i++) {
        span_along(patch, slices->items[i].point, slices->items[i].normal, &low, &high);
        meets_slice = low <= 1e-6 * s->fineness && high >= -1e-6 * s->fineness;
    }
    *is_cut = s->only_slices;
    for (unsigned i = 0; i < clips->count && meets_slice; i++) {
        span_along(patch, clips->items[i].point, clips->items[i].normal, &low, &high);
        if (low > 0)
            return false;
        *is_cut |= high > 0;
    }
    return meets_slice;
}

static void include_patch(const support_search *s, const pr_bezier *patch, int depth)
{
    bool is_cut, goes_further = false;
    if (!is_partly_left(s, patch, &is_cut))
        return;
    double low, highs[PR_MAX_SUPPORTS];
    for (int i = 0; i < s->count; i++) {
        span_along(patch, pr_vec(0, 0, 0), s->directions[i], &low, &highs[i]);
        goes_further |= highs[i] > s->supports[i];
    }
    if (goes_further && (!is_cut || depth == 8 || pr_box_diagonal(pr_patch_hull_box(patch)) < s->fineness)) {
        for (int i = 0; i < s->count; i++)
            s->supports[i] = pr_max(s->supports[i], highs[i]);
        return;
    }
    for (int quarter = 0; quarter < 4 && goes_further; quarter++) {
        const pr_region region = pr_region_quarter(patch->kind, &PR_WHOLE_REGION, quarter);
        const pr_bezier part = pr_patch_restrict(patch, &region);
        include_patch(s, &part, depth + 1);
    }
}

static void include_corner(const support_search *s, const pr_plane *a, const pr_plane *b, const pr_plane *c)
{
    const pr_vec3 normals[3] = {a->normal, b->normal, c->normal};
    pr_vec3 duals[3];
    if (!pr_invert_tangents(normals, duals))
        return;
    const pr_vec3 corner = pr_gradient_of(
        duals, pr_vec(pr_dot(a->normal, a->point), pr_dot(b->normal, b->point), pr_dot(c->normal, c->point)));
    bool is_left = pr_box_holds(s->cutaway->box, (pr_box){corner, corner});
    for (unsigned i = 0; i < s->cutaway->clips.count; i++)
        is_left &= pr_plane_height(&s->cutaway->clips.items[i], corner) < s->fineness;
    for (int i = 0; is_left && i < s->count; i++)
        s->supports[i] = pr_max(s->supports[i], pr_dot(s->directions[i], corner));
}

static void include_corners(const support_search *s)
{
    const pr_plane_list *clips = &s->cutaway->clips, *thirds = s->only_slices ? &s->cutaway->slices : clips;
    for (unsigned i = 0; i < clips->count; i++)
        for (unsigned j = 0; j < i; j++)
            for (unsigned k = 0; k < thirds->count; k++)
                include_corner(s, &clips->items[i], &clips->items[j], &thirds->items[k]);
}

static bool shows_only_slices(const pr_cutaway *cutaway)
{
    return cutaway->slices.count > 0 && !cutaway->interior->isosurfaces;
}

/* The supports are -INFINITY if nothing is left. The search may stop once the first is `enough`. */
static void search(const pr_cutaway *cutaway, const pr_vec3 *directions, int count, double enough, double *supports)
{
    const pr_scene *scene = cutaway->scene;
    const bool only_slices = shows_only_slices(cutaway);
    for (int i = 0; i < count; i++)
        supports[i] = -INFINITY;
    support_search s = {cutaway, only_slices, 0.002 * pr_box_diagonal(cutaway->box), directions, count, supports};
    include_corners(&s);
    for (uint32_t object = 0; object + scene->cuts.count < scene->objects.count; object++) {
        const pr_mesh *mesh = pr_scene_mesh(scene, object);
        s.only_slices = only_slices && cutaway->replaced[object];
        for (size_t i = 0; i < mesh->patch_count && supports[0] < enough; i++) {
            const pr_bezier patch = pr_world_patch(scene, object, i);
            include_patch(&s, &patch, 0);
        }
    }
}

static void model_support(const pr_cutaway *cutaway, bool with_skin, const pr_vec3 *directions, int count,
                          double *supports)
{
    pr_scene_support(cutaway->scene, directions, count, supports);
    if (with_skin || (cutaway->clips.count == 0 && !shows_only_slices(cutaway)))
        return;
    double found[PR_MAX_SUPPORTS];
    search(cutaway, directions, count, INFINITY, found);
    for (int i = 0; i < count; i++) /* if nothing is left, the whole stands in */
        supports[i] = isfinite(found[i]) ? pr_min(supports[i], found[i]) : supports[i];
}

void pr_cutaway_support(const pr_cutaway *cutaway, bool with_skin, const pr_vec3 *directions, int count,
                        double *supports)
{
    model_support(cutaway, with_skin, directions, count, supports);
    if (cutaway->flow)
        pr_glyphs_support(&cutaway->flow->glyphs, directions, count, supports);
}

pr_box pr_cutaway_box(const pr_cutaway *cutaway, bool with_skin)
{
    static const pr_vec3 axes[] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    if (cutaway->clips.count + cutaway->slices.count == 0)
        return cutaway->box;
    double support[6];
    model_support(cutaway, with_skin, axes, 6, support);
    return pr_box_overlap(cutaway->box,
                          (pr_box){{-support[0], -support[1], -support[2]}, {support[3], support[4], support[5]}});
}

/* Along the zero vector, every point has the support 0. */
bool pr_cutaway_is_empty(const pr_cutaway *cutaway)
{
    double support;
    search(cutaway, &(pr_vec3){0}, 1, 0, &support);
    return support < 0;
}
