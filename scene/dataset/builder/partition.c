/* Binary space partitioning. A convex region is split by the plane of a triangle that reaches into it. Once none does,
 * it is inside if it is behind the last such triangle. */
#include "scene/dataset/builder/partition.h"

/* The points that are behind `origin`, against the unit normal. */
typedef struct {
    pr_vec3 origin, normal;
} half_space;

typedef struct {
    pr_dataset_builder *builder;
    const pr_triangle *triangles;
    size_t count;
    double size;
    pr_part_sink *sink;
    void *context;

    half_space *region; /* the intersection of these */
    size_t depth;
    pr_vec3 *polygon, *clipped; /* each has room for `most_corners` */
    size_t most_corners;
    PR_ARRAY(pr_triangle) part;
} partitioner;

/* Sutherland and Hodgman's clipping of the polygon. Returns how many corners it has left. */
static size_t clip(partitioner *p, size_t count, half_space side, double inset)
{
    size_t kept = 0;
    for (size_t i = 0; i < count && kept + 2 <= p->most_corners; i++) {
        const pr_vec3 a = p->polygon[i], b = p->polygon[(i + 1) % count];
        const double from = pr_dot(side.normal, pr_sub(a, side.origin)) + inset;
        const double to = pr_dot(side.normal, pr_sub(b, side.origin)) + inset;
        if (from <= 0)
            p->clipped[kept++] = a;
        if ((from < 0 && to > 0) || (from > 0 && to < 0))
            p->clipped[kept++] = pr_add_scaled(a, pr_sub(b, a), from / (from - to));
    }
    memcpy(p->polygon, p->clipped, kept * sizeof *p->polygon);
    return kept;
}

static half_space behind(const pr_triangle *triangle)
{
    const pr_vec3 *at = triangle->corners;
    return (half_space){at[0], pr_cross(pr_sub(at[1], at[0]), pr_sub(at[2], at[0]))};
}

static bool reaches_in(partitioner *p, const pr_triangle *triangle)
{
    size_t count = pr_length(behind(triangle).normal) > 1e-10 * p->size * p->size ? 3 : 0;
    memcpy(p->polygon, triangle->corners, sizeof triangle->corners);
    for (size_t i = 0; i < p->depth && count > 0; i++)
        count = clip(p, count, p->region[i], 1e-7 * p->size);
    return count > 0;
}

/* A face of the region is what the other planes leave of a large square. */
static bool add_face(partitioner *p, size_t plane)
{
    const half_space side = p->region[plane];
    pr_vec3 u, v;
    pr_complete_basis(side.normal, &u, &v);
    const pr_vec3 toward[4] = {u, pr_cross(side.normal, u), pr_scale(u, -1), pr_cross(u, side.normal)};
    size_t count = 4;
    for (size_t i = 0; i < count; i++)
        p->polygon[i] = pr_add_scaled(side.origin, toward[i], 2 * p->size);
    for (size_t i = 0; i < p->depth; i++)
        count = i == plane ? count : clip(p, count, p->region[i], 0);
    for (size_t i = 2; i < count; i++) {
        const pr_triangle triangle = {{p->polygon[0], p->polygon[i - 1], p->polygon[i]}};
        if (pr_length(behind(&triangle).normal) > 1e-12 * p->size * p->size && !PR_PUSH(&p->part, triangle))
            return false;
    }
    return true;
}

static pr_status report_region(partitioner *p)
{
    p->part.count = 0;
    PR_TRY(pr_builder_spend(p->builder, p->depth, p->depth));
    for (size_t plane = 0; plane < p->depth; plane++)
        if (!add_face(p, plane))
            return PR_FAIL_MEMORY(p->builder->error);
    return p->part.count > 0 ? p->sink(p->context, p->part.items, p->part.count) : PR_OK;
}

/* No triangle before `first` reaches into the region. */
static pr_status split(partitioner *p, size_t first, bool inside)
{
    size_t found = first;
    while (found < p->count && !reaches_in(p, &p->triangles[found]))
        found++;
    PR_TRY(pr_builder_spend(p->builder, found - first, 1 + p->depth / 16));
    if (found == p->count)
        return inside ? report_region(p) : PR_OK;
    half_space *side = &p->region[p->depth++];
    *side = behind(&p->triangles[found]);
    side->normal = pr_normalize(side->normal);
    PR_TRY(split(p, found + 1, true));
    side->normal = pr_scale(side->normal, -1);
    PR_TRY(split(p, found + 1, false));
    p->depth--;
    return PR_OK;
}

pr_status pr_partition(pr_dataset_builder *builder, const pr_triangle *triangles, size_t count, double size,
                       pr_part_sink *sink, void *context)
{
    partitioner p = {builder, triangles, count, size, sink, context, .most_corners = count + 8};
    p.region = pr_allocate(count, sizeof *p.region);
    p.polygon = pr_allocate(p.most_corners, sizeof *p.polygon);
    p.clipped = pr_allocate(p.most_corners, sizeof *p.clipped);
    const pr_status status = p.region && p.polygon && p.clipped ? split(&p, 0, false) : PR_FAIL_MEMORY(builder->error);
    free(p.region);
    free(p.polygon);
    free(p.clipped);
    free(p.part.items);
    return status;
}
