/* Faces are cut into facets, alike from either side, so that neighbours match. If some point sees them all from within,
 * the cones from there fill the polyhedron. If none does, its convex parts fill it. Those don't match the neighbours,
 * so each facet then gets a cone of next to no height, which carries it. */
#include "scene/dataset/builder/polyhedron.h"

#include "lib/base/disjoint_sets.h"
#include "scene/dataset/builder/partition.h"
#include "scene/dataset/builder/polygon.h"

/* A triangle, or a convex quad. */
typedef struct {
    uint32_t nodes[4];
    int count;
    uint8_t inner_edges; /* as in pr_cell */
} facet;

typedef struct {
    pr_dataset_builder *builder;
    pr_cell cell;
    double size;
    PR_ARRAY(uint32_t) corners; /* each once */
    PR_ARRAY(uint32_t) ring;    /* the face that is being cut */
    pr_polygon_parts parts;
    PR_ARRAY(facet) facets;
} polyhedron;

static pr_vec3 position(const polyhedron *p, uint32_t node)
{
    return p->builder->nodes.items[node];
}

static pr_vec3 mean_position(const polyhedron *p, const uint32_t *nodes, size_t count)
{
    pr_vec3 sum = {0, 0, 0};
    for (size_t i = 1; i < count; i++)
        sum = pr_add(sum, pr_sub(position(p, nodes[i]), position(p, nodes[0])));
    return pr_add_scaled(position(p, nodes[0]), sum, 1 / (double)count);
}

/* Twice the area, along the normal. */
static pr_vec3 triangle_normal(pr_vec3 a, pr_vec3 b, pr_vec3 c)
{
    return pr_cross(pr_sub(b, a), pr_sub(c, a));
}

/* Nodes that are added. */

static pr_status add_blend(polyhedron *p, uint32_t source, double weight)
{
    const pr_node_blend blend = {(uint32_t)p->builder->nodes.count, source, weight};
    PR_TRY(pr_builder_spend(p->builder, 1, sizeof blend));
    return PR_PUSH(&p->builder->blends, blend) ? PR_OK : PR_FAIL_MEMORY(p->builder->error);
}

/* A node whose values are the mean of those at `nodes`. */
static pr_status add_mean_node(polyhedron *p, pr_vec3 at, const uint32_t *nodes, size_t count, uint32_t *node)
{
    *node = (uint32_t)p->builder->nodes.count;
    for (size_t i = 0; i < count; i++)
        PR_TRY(add_blend(p, nodes[i], 1 / (double)count));
    return pr_builder_add_node(p->builder, at);
}

static double nearness(const polyhedron *p, pr_vec3 offset)
{
    return 1 / (pr_dot(offset, offset) / (p->size * p->size) + 1e-12);
}

/* A node whose values are those of the linear function that fits the corners best, the near ones above all. With the
 * offsets d_i of the corners, their nearness w_i, c = sum w_i d_i / sum w_i and M = sum w_i (d_i - c) (d_i - c)^T,
 * corner i weighs w_i (1 / sum w_i - (d_i - c)^T M^-1 c). */
static pr_status add_inner_node(polyhedron *p, pr_vec3 at, uint32_t *node)
{
    const uint32_t *corners = p->corners.items;
    pr_vec3 centre = {0, 0, 0}, moments[3] = {{0}}, inverse[3];
    double total = 0;
    for (size_t i = 0; i < p->corners.count; i++) {
        const pr_vec3 offset = pr_sub(position(p, corners[i]), at);
        total += nearness(p, offset);
        centre = pr_add_scaled(centre, offset, nearness(p, offset));
    }
    centre = pr_scale(centre, 1 / total);
    for (size_t i = 0; i < p->corners.count; i++) {
        const pr_vec3 offset = pr_sub(position(p, corners[i]), at), arm = pr_sub(offset, centre);
        for (int k = 0; k < 3; k++)
            moments[k] = pr_add_scaled(moments[k], arm, nearness(p, offset) * pr_component(arm, k));
    }
    pr_invert_tangents(moments, inverse);
    const pr_vec3 lever = pr_reference_step(inverse, centre);
    *node = (uint32_t)p->builder->nodes.count;
    for (size_t i = 0; i < p->corners.count; i++) {
        const pr_vec3 offset = pr_sub(position(p, corners[i]), at);
        PR_TRY(add_blend(p, corners[i], nearness(p, offset) * (1 / total - pr_dot(pr_sub(offset, centre), lever))));
    }
    return pr_builder_add_node(p->builder, at);
}

/* Whether the blends from `first` on are those of the ring's centre. */
static bool is_centre_of_ring(const polyhedron *p, size_t first)
{
    const pr_node_blend *blends = &p->builder->blends.items[first];
    bool same = blends->weight == 1 / (double)p->ring.count;
    for (size_t i = 0; same && i < p->ring.count; i++)
        same = blends[i].source == p->ring.items[i];
    return same;
}

/* The polyhedra on the two sides of a face share the node at its centre. */
static pr_status find_face_centre(polyhedron *p, pr_vec3 centre, uint32_t *node)
{
    pr_dataset_builder *builder = p->builder;
    uint64_t key = pr_mix_bits((uint64_t)p->ring.items[0] << 32 | p->ring.items[1]) + p->ring.items[2];
    for (uint32_t first; (first = pr_index_map_get(&builder->face_centres, key)) != PR_NO_INDEX; key++)
        if (is_centre_of_ring(p, first)) {
            *node = builder->blends.items[first].node;
            return PR_OK;
        }
    if (!pr_index_map_put(&builder->face_centres, key, (uint32_t)builder->blends.count))
        return PR_FAIL_MEMORY(builder->error);
    return add_mean_node(p, centre, p->ring.items, p->ring.count, node);
}

/* From faces to facets. */

static bool precedes(const polyhedron *p, uint32_t first, uint32_t second)
{
    const pr_vec3 a = position(p, first), b = position(p, second);
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

/* Lists a face from its least corner toward the lesser neighbour, as any other piece of the mesh would. Flips
 * `reversed` if that is against its own order. */
static bool load_ring(polyhedron *p, const uint32_t *nodes, size_t count, bool *reversed)
{
    size_t least = 0;
    for (size_t i = 1; i < count; i++)
        least = precedes(p, nodes[i], nodes[least]) ? i : least;
    const bool backward = precedes(p, nodes[(least + count - 1) % count], nodes[(least + 1) % count]);
    *reversed ^= backward;
    p->ring.count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t node = nodes[(backward ? least + count - i : least + i) % count];
        const bool repeats = i > 0 && (node == p->ring.items[p->ring.count - 1] || node == nodes[least]);
        if (!repeats && !PR_PUSH(&p->ring, node))
            return false;
    }
    return true;
}

/* Whether each edge of the ring turns its way, clearly, about `centre` or, if that is NULL, the corner before. */
static bool turns_one_way(const polyhedron *p, const pr_vec3 *centre)
{
    const uint32_t *ring = p->ring.items;
    const size_t count = p->ring.count;
    pr_vec3 normal = {0, 0, 0};
    for (size_t i = 2; i < count; i++)
        normal = pr_add(normal, triangle_normal(position(p, ring[0]), position(p, ring[i - 1]), position(p, ring[i])));
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 pivot = centre ? *centre : position(p, ring[(i + count - 1) % count]);
        const pr_vec3 a = pr_sub(position(p, ring[i]), pivot), b = pr_sub(position(p, ring[(i + 1) % count]), pivot);
        if (!(pr_dot(pr_normalize(normal), pr_cross(a, b)) > (centre ? 1e-9 : 1e-3) * pr_length(a) * pr_length(b)))
            return false;
    }
    return true;
}

static pr_status add_facet(polyhedron *p, facet added, bool reversed)
{
    if (reversed) {
        pr_swap_nodes(&added.nodes[1], &added.nodes[added.count - 1]);
        added.inner_edges = (uint8_t)((added.inner_edges & 2) | added.inner_edges >> 2 | (added.inner_edges & 1) << 2);
    }
    return PR_PUSH(&p->facets, added) ? PR_OK : PR_FAIL_MEMORY(p->builder->error);
}

/* A convex quad stays whole, since a hexahedron may share it. */
static pr_status add_face(polyhedron *p, const uint32_t *nodes, size_t given, bool reversed)
{
    if (!load_ring(p, nodes, given, &reversed))
        return PR_FAIL_MEMORY(p->builder->error);
    const uint32_t *ring = p->ring.items;
    const size_t count = p->ring.count;
    if (count < 3)
        return PR_OK;
    if (count == 3 || (count == 4 && turns_one_way(p, NULL)))
        return add_facet(p, (facet){{ring[0], ring[1], ring[2], ring[count - 1]}, (int)count, 0}, reversed);
    const pr_vec3 centre = mean_position(p, ring, count);
    if (turns_one_way(p, &centre)) {
        uint32_t node;
        PR_TRY(find_face_centre(p, centre, &node));
        for (size_t i = 0; i < count; i++)
            PR_TRY(add_facet(p, (facet){{node, ring[i], ring[(i + 1) % count]}, 3, 5}, reversed));
        return PR_OK;
    }
    PR_TRY(pr_polygon_split(p->builder, ring, count, &p->parts));
    for (const pr_polygon_part *part = p->parts.items; part < p->parts.items + p->parts.count; part++) {
        const uint16_t *at = part->corners;
        PR_TRY(add_facet(p, (facet){{ring[at[0]], ring[at[1]], ring[at[2]]}, 3, part->inner_edges}, reversed));
    }
    return PR_OK;
}

/* The winding of faces. */

/* An edge of a face, whose ends are in rising order; or a corner, as both ends. */
typedef struct {
    uint64_t ends;
    uint32_t face;
    bool rises;
} edge_use;

static int by_ends(const void *left, const void *right)
{
    const edge_use *a = left, *b = right;
    return (a->ends > b->ends) - (a->ends < b->ends);
}

/* Lists the corners, and joins the sides of two faces wherever no others meet at their edge. */
static bool join_faces(polyhedron *p, const uint32_t *faces, size_t length, uint32_t *sides)
{
    edge_use *uses = pr_allocate(length, 2 * sizeof *uses);
    size_t count = 0;
    bool done = uses != NULL;
    for (uint32_t at = 0, face = 0; done && at < length; at += faces[at] + 1, face++)
        for (uint32_t i = 0; i < faces[at]; i++) {
            const uint64_t a = faces[at + 1 + i], b = faces[at + 1 + (i + 1) % faces[at]];
            uses[count++] = (edge_use){a < b ? a << 32 | b : b << 32 | a, face, a < b};
            uses[count++] = (edge_use){a << 32 | a, face, false};
        }
    if (done)
        qsort(uses, count, sizeof *uses, by_ends);
    for (size_t start = 0, end = 0; done && start < count; start = end) {
        const edge_use *first = &uses[start];
        while (end < count && uses[end].ends == first->ends)
            end++;
        if (first->ends >> 32 == (uint32_t)first->ends)
            done = PR_PUSH(&p->corners, (uint32_t)first->ends);
        else if (end - start == 2)
            pr_sets_join_sides(sides, first->face, first[1].face, first->rises == first[1].rises);
    }
    free(uses);
    return done;
}

/* Half the solid angle of a triangle at the origin, by Van Oosterom and Strackee. */
static double half_solid_angle(pr_vec3 a, pr_vec3 b, pr_vec3 c)
{
    a = pr_normalize(a), b = pr_normalize(b), c = pr_normalize(c);
    return atan2(pr_dot(a, pr_cross(b, c)), 1 + pr_dot(a, b) + pr_dot(b, c) + pr_dot(c, a));
}

/* Whether the faces that are joined to face `shell`, on which `point` lies, face inward when they are wound as it is.
 * Their volume tells, unless they bound a cavity, round which the other faces wind. */
static bool faces_inward(const polyhedron *p, const uint32_t *faces, size_t length, uint32_t *sides, uint32_t shell,
                         pr_vec3 point)
{
    double volume = 0, angle = 0;
    for (uint32_t at = 0, face = 0; at < length; at += faces[at] + 1, face++) {
        const uint32_t *nodes = &faces[at + 1], root = pr_sets_root(sides, 2 * face);
        for (uint32_t i = 2; i < faces[at]; i++) {
            const pr_vec3 a = pr_sub(position(p, nodes[0]), point),
                          b = pr_sub(position(p, nodes[i - 1 + root % 2]), point);
            const pr_vec3 c = pr_sub(position(p, nodes[i - root % 2]), point);
            if (root / 2 == shell)
                volume += pr_dot(a, pr_cross(b, c));
            else
                angle += half_solid_angle(a, b, c);
        }
    }
    return (volume < 0) != (lround(angle / (2 * M_PI)) % 2 != 0);
}

/* Leaves the facets anticlockwise from outside. `sides` has room for `length` numbers, which is four for each face. */
static pr_status add_faces(polyhedron *p, const uint32_t *faces, size_t length, uint32_t *sides)
{
    uint32_t *inward = sides + length / 2;
    pr_sets_reset(sides, length / 2);
    if (!join_faces(p, faces, length, sides))
        return PR_FAIL_MEMORY(p->builder->error);
    for (uint32_t at = 0, face = 0; at < length; at += faces[at] + 1, face++) {
        const uint32_t *nodes = &faces[at + 1], root = pr_sets_root(sides, 2 * face);
        if (root / 2 == face) {
            PR_TRY(pr_builder_spend(p->builder, length, 1));
            inward[face] = faces_inward(p, faces, length, sides, face, mean_position(p, nodes, faces[at]));
        }
        PR_TRY(add_face(p, nodes, faces[at], root % 2 != inward[root / 2]));
    }
    return PR_OK;
}

/* From facets to cells. */

static pr_vec3 corner_normal(const polyhedron *p, const facet *f, int corner)
{
    return pr_normalize(triangle_normal(position(p, f->nodes[corner]), position(p, f->nodes[(corner + 1) % f->count]),
                                        position(p, f->nodes[(corner + f->count - 1) % f->count])));
}

/* Moves a point until it is behind each facet, by Agmon's relaxation. False if it doesn't get there. */
static bool find_apex(const polyhedron *p, pr_vec3 *apex)
{
    for (int round = 0; round < 48; round++) {
        const double margin = 0.05 * p->size * pow(0.8, round);
        bool moved = false;
        for (const facet *f = p->facets.items; f < p->facets.items + p->facets.count; f++)
            for (int corner = 0; corner < (f->count == 4 ? 4 : 1); corner++) {
                const pr_vec3 normal = corner_normal(p, f, corner);
                const double depth = pr_dot(normal, pr_sub(position(p, f->nodes[corner]), *apex));
                if (depth > 1e-7 * p->size || pr_max_norm(normal) == 0)
                    continue;
                *apex = pr_add_scaled(*apex, normal, depth - margin);
                moved = true;
            }
        if (!moved)
            return true;
    }
    return false;
}

/* The facet becomes the cone's first face, with its edges in the same order. */
static pr_status add_cone(polyhedron *p, facet base, uint32_t apex)
{
    uint32_t nodes[5];
    for (int i = 0; i < base.count; i++)
        nodes[i] = base.nodes[(base.count - i) % base.count];
    nodes[base.count] = apex;
    p->cell.inner_edges = base.inner_edges | PR_INNER_SIDES;
    return pr_builder_add_first_order_cell(p->builder, base.count == 4 ? PR_SHAPE_PYRAMID : PR_SHAPE_TETRAHEDRON,
                                           p->cell, nodes);
}

static pr_status add_convex_part(void *context, const pr_triangle *triangles, size_t count)
{
    polyhedron *p = context;
    pr_vec3 centre = {0, 0, 0};
    for (size_t i = 0; i < 3 * count; i++)
        centre = pr_add_scaled(centre, triangles[i / 3].corners[i % 3], 1 / (3 * (double)count));
    uint32_t apex;
    PR_TRY(add_inner_node(p, centre, &apex));
    for (size_t i = 0; i < count; i++) {
        facet base = {.count = 3, .inner_edges = PR_INNER_BASE};
        for (int k = 0; k < 3; k++) {
            base.nodes[k] = apex;
            while (base.nodes[k] < p->builder->nodes.count &&
                   !pr_equal(position(p, base.nodes[k]), triangles[i].corners[k]))
                base.nodes[k]++;
            if (base.nodes[k] == p->builder->nodes.count)
                PR_TRY(add_inner_node(p, triangles[i].corners[k], &base.nodes[k]));
        }
        PR_TRY(add_cone(p, base, apex));
    }
    return PR_OK;
}

static pr_status fill_by_parts(polyhedron *p, pr_triangle *triangles)
{
    size_t count = 0;
    for (const facet *f = p->facets.items; f < p->facets.items + p->facets.count; f++) {
        const pr_vec3 centre = mean_position(p, f->nodes, (size_t)f->count);
        uint32_t apex;
        PR_TRY(add_mean_node(p, pr_add_scaled(centre, corner_normal(p, f, 0), -1e-9 * p->size), f->nodes,
                             (size_t)f->count, &apex));
        PR_TRY(add_cone(p, *f, apex));
        for (int i = 0; i < (f->count == 4 ? 4 : 1); i++) /* a quad's cone fills the gap to its fan, if it is warped */
            triangles[count++] = (pr_triangle){{position(p, f->nodes[i]), position(p, f->nodes[(i + 1) % 4]),
                                                f->count == 4 ? centre : position(p, f->nodes[2])}};
    }
    return pr_partition(p->builder, triangles, count, p->size, add_convex_part, p);
}

static pr_status fill(polyhedron *p)
{
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < p->corners.count; i++)
        box = pr_box_include(box, position(p, p->corners.items[i]));
    p->size = pr_box_diagonal(box);
    if (p->corners.count < 4 || p->facets.count == 0 || !(p->size > 0))
        return PR_OK;
    pr_vec3 centre = mean_position(p, p->corners.items, p->corners.count);
    if (!find_apex(p, &centre)) {
        pr_triangle *triangles = pr_allocate(p->facets.count, 4 * sizeof *triangles);
        const pr_status status = triangles ? fill_by_parts(p, triangles) : PR_FAIL_MEMORY(p->builder->error);
        free(triangles);
        return status;
    }
    uint32_t apex;
    PR_TRY(add_inner_node(p, centre, &apex));
    for (size_t i = 0; i < p->facets.count; i++)
        PR_TRY(add_cone(p, p->facets.items[i], apex));
    return PR_OK;
}

static pr_status check_faces(const uint32_t *faces, size_t length, pr_error *error)
{
    size_t count = 0;
    for (size_t at = 0; at < length; at += faces[at] + (size_t)1, count++)
        if (faces[at] < 3 || faces[at] >= length - at)
            return PR_FAIL(error, PR_BAD_INPUT, "a face of the polyhedron has fewer than 3 corners");
    if (count < 4)
        return PR_FAIL(error, PR_BAD_INPUT, "the polyhedron has %zu faces, and needs 4 at least", count);
    if (length - count > 2 * (size_t)PR_MAX_POLYHEDRON_EDGES)
        return PR_FAIL(error, PR_BAD_INPUT, "the polyhedron has more than the limit of %d edges",
                       PR_MAX_POLYHEDRON_EDGES);
    return PR_OK;
}

pr_status pr_builder_add_polyhedron(pr_dataset_builder *builder, pr_cell cell, const uint32_t *faces, size_t length)
{
    PR_TRY(check_faces(faces, length, builder->error));
    polyhedron p = {.builder = builder, .cell = cell};
    uint32_t *sides = pr_allocate(length, sizeof *sides);
    pr_status status = sides ? add_faces(&p, faces, length, sides) : PR_FAIL_MEMORY(builder->error);
    if (status == PR_OK)
        status = fill(&p);
    free(sides);
    free(p.corners.items);
    free(p.ring.items);
    free(p.parts.items);
    free(p.facets.items);
    return status;
}
