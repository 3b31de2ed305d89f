/* A quad that meets two triangles on its own four corners, as a wedge meets tetrahedra. Unless the quad is flat the two
 * sides differ in shape, so only their nodes tell that they are one inner face. The halves of a quad may also meet
 * halves of other quads. Faces go only in whole sets that cover each other, or the skin would be left open. */
#include "lib/base/disjoint_sets.h"
#include "scene/dataset/match.h"
#include "scene/skin/boundary.h"

/* The item 4 face + k is the triangle of a face's corners but the k-th. A triangular face has only this one. */
enum { WHOLE_TRIANGLE = 3 };

typedef struct {
    const pr_cell_set *cells;
    pr_boundary *boundary;
    uint32_t *partners; /* of each item: the one that lies back to back with it, or PR_NO_INDEX */
    uint32_t *parents;  /* faces that lie on each other form a set */
    bool *exposed;      /* for the root of each set */
} split_search;

/* Stores a face's distinct corners in their order round it, and counts them. */
static int list_corners(const split_search *s, uint32_t index, uint32_t corners[4])
{
    const pr_boundary_face *face = &s->boundary->items[index];
    const int *places = pr_type_of(s->cells, face->cell)->faces[face->face].corners;
    const uint32_t *nodes = pr_nodes_of(s->cells, face->cell);
    int count = 0;
    for (int k = 0; k < 4 && pr_is_volume_cell(s->cells, face->cell); k++)
        if (nodes[places[k]] != nodes[places[(k + 1) % 4]])
            corners[count++] = nodes[places[k]];
    return count;
}

static bool is_triangle(const split_search *s, uint32_t face)
{
    uint32_t corners[4];
    return list_corners(s, face, corners) == 3;
}

/* Sorts an item's nodes, and returns whether they then run anticlockwise as seen from outside their cell. */
static bool sort_nodes(const split_search *s, uint32_t item, uint32_t nodes[3])
{
    uint32_t corners[4] = {0};
    list_corners(s, item / 4, corners);
    for (uint32_t k = 0; k < 3; k++)
        nodes[k] = corners[(item + 1 + k) % 4];
    bool outward = !s->boundary->items[item / 4].flipped;
    for (int step = 0; step < 3; step++)
        if (nodes[step % 2] > nodes[step % 2 + 1]) {
            pr_swap_nodes(&nodes[step % 2], &nodes[step % 2 + 1]);
            outward = !outward;
        }
    return outward;
}

static void offer_triangles(void *context, pr_matcher *matcher)
{
    const split_search *s = context;
    for (uint32_t face = 0; face < s->boundary->count; face++) {
        uint32_t nodes[4];
        const int count = list_corners(s, face, nodes);
        for (uint32_t k = count == 4 ? 0 : WHOLE_TRIANGLE; k < 4 && count >= 3; k++) {
            sort_nodes(s, 4 * face + k, nodes);
            pr_match_offer(matcher, (pr_match_key){nodes[0], {nodes[1], nodes[2]}}, 4 * face + k);
        }
    }
}

/* Two triangles with the same corners are on the boundary only as the sides of a crack, and stay. */
static bool pair_triangles(void *context, const pr_match_entry *run, size_t count)
{
    const split_search *s = context;
    const uint32_t a = run[0].item, b = run[count - 1].item;
    uint32_t nodes[3];
    if (count == 2 && sort_nodes(s, a, nodes) != sort_nodes(s, b, nodes) &&
        !(is_triangle(s, a / 4) && is_triangle(s, b / 4))) {
        s->partners[a] = b;
        s->partners[b] = a;
    }
    return true;
}

/* Whether an item has a partner, and is a triangular face or a half of a quad whose other half has one too. A quad with
 * partners both ways is the side of a crack. */
static bool is_paired(const split_search *s, uint32_t item)
{
    const uint32_t *partners = s->partners;
    return partners[item] != PR_NO_INDEX &&
           (is_triangle(s, item / 4) || (partners[item ^ 2] != PR_NO_INDEX &&
                                         (partners[item ^ 1] == PR_NO_INDEX || partners[item ^ 3] == PR_NO_INDEX)));
}

static bool is_covered(const split_search *s, uint32_t face)
{
    int covered = 0;
    for (uint32_t item = 4 * face; item < 4 * face + 4; item++)
        covered += is_paired(s, item) && is_paired(s, s->partners[item]);
    return covered == (is_triangle(s, face) ? 1 : 2);
}

static pr_status find_and_drop(split_search *s, pr_error *error)
{
    const uint32_t count = (uint32_t)s->boundary->count;
    memset(s->partners, 0xff, 4 * (size_t)count * sizeof *s->partners);
    PR_TRY(pr_match(s->cells->nodes.count, offer_triangles, pair_triangles, s, error));
    pr_sets_reset(s->parents, count);
    for (uint32_t item = 0; item < 4 * count; item++)
        if (is_paired(s, item))
            pr_sets_join(s->parents, item / 4, s->partners[item] / 4);
    for (uint32_t face = 0; face < count; face++)
        s->exposed[pr_sets_root(s->parents, face)] |= !is_covered(s, face);
    s->boundary->count = 0;
    for (uint32_t face = 0; face < count; face++)
        if (s->exposed[pr_sets_root(s->parents, face)])
            s->boundary->items[s->boundary->count++] = s->boundary->items[face];
    return PR_OK;
}

pr_status pr_drop_split_faces(const pr_cell_set *cells, pr_boundary *boundary, pr_error *error)
{
    split_search s = {.cells = cells, .boundary = boundary};
    size_t triangles = 0;
    for (uint32_t face = 0; face < boundary->count; face++)
        triangles += is_triangle(&s, face);
    if (triangles == 0 || triangles == boundary->count)
        return PR_OK;
    s.partners = pr_allocate(boundary->count, 4 * sizeof *s.partners);
    s.parents = pr_allocate(boundary->count, sizeof *s.parents);
    s.exposed = pr_allocate_zeroed(boundary->count, sizeof *s.exposed);
    const pr_status status = s.partners && s.parents && s.exposed ? find_and_drop(&s, error) : PR_FAIL_MEMORY(error);
    free(s.partners);
    free(s.parents);
    free(s.exposed);
    return status;
}
