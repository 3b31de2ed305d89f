#include "scene/skin/boundary.h"

#include "lib/base/threads.h"
#include "scene/dataset/match.h"

/* A face is matched as the item 8 cell + face, where a surface cell's face is this. */
enum { SURFACE = 7 };

/* A cell's mark has a bit for each face that is drawn, and this one if welding has made it a repeat. */
enum { COPY = 1 << PR_MAX_FACES };

typedef struct {
    pr_mesh *mesh;
    bool welded;
    uint8_t *marks;
    pr_index_map surface_cells, surface_groups; /* from a face's item */
    pr_status status;                           /* of a sink that failed */
    pr_error *error;
} boundary_search;

static void offer_cells(void *context, pr_matcher *matcher)
{
    pr_offer_cells(&((const boundary_search *)context)->mesh->shape, matcher);
}

/* The pieces of a parallel run may overlap by a layer of cells. */
static bool mark_copies(void *context, const pr_match_entry *run, size_t count)
{
    const boundary_search *s = context;
    bool found = false;
    for (size_t i = 0; i < count; i++)
        if (pr_cell_is_shown(s->mesh, run[i].item)) {
            s->marks[run[i].item] = found ? COPY : 0;
            found = true;
        }
    return true;
}

static void order_pair(uint32_t *a, uint32_t *b)
{
    const uint32_t low = *a < *b ? *a : *b, high = *a < *b ? *b : *a;
    *a = low;
    *b = high;
}

/* A face's distinct corners in rising order, so that a quad collapsed to a triangle matches that triangle. */
static pr_match_key face_key(const pr_face_map *face, const uint32_t *nodes)
{
    uint32_t a = nodes[face->corners[0]], b = nodes[face->corners[1]];
    uint32_t c = nodes[face->corners[2]], d = nodes[face->corners[3]];
    d = d == a || d == b || d == c ? PR_NO_INDEX : d;
    c = c == a || c == b ? PR_NO_INDEX : c;
    b = b == a ? PR_NO_INDEX : b;
    order_pair(&a, &b);
    order_pair(&c, &d);
    order_pair(&a, &c);
    order_pair(&b, &d);
    order_pair(&b, &c);
    return (pr_match_key){a, {b, c, d}};
}

static void offer_faces(void *context, pr_matcher *matcher)
{
    const boundary_search *s = context;
    const pr_cell_set *shape = &s->mesh->shape;
    matcher->threads = pr_thread_count(s->mesh->threads);
    for (uint32_t i = 0; i < shape->cells.count; i++) {
        const pr_cell_type *type = pr_type_of(shape, i);
        if (s->mesh->cell_states[i] & PR_CELL_REPEAT || s->marks[i] & COPY)
            continue;
        for (int face = 0; face < type->face_count; face++) {
            if (shape->cells.items[i].inner_edges & (face == 0 ? PR_INNER_BASE : PR_INNER_SIDES))
                continue;
            const pr_match_key key = face_key(&type->faces[face], pr_nodes_of(shape, i));
            if (type->face_count == 1)
                pr_match_offer(matcher, key, 8 * i + SURFACE);
            else if (key.rest[1] != PR_NO_INDEX) /* else it is collapsed to a line */
                pr_match_offer(matcher, key, 8 * i + (uint32_t)face);
        }
    }
}

static uint8_t state_of(const boundary_search *s, uint32_t item)
{
    return s->mesh->cell_states[item / 8];
}

/* Draws the one volume face of a run in place of the surface cells on it, unless one of those is hidden. */
static bool expose_face(boundary_search *s, uint32_t item, const pr_match_entry *run, size_t count)
{
    pr_dataset *dataset = &s->mesh->dataset;
    uint32_t first = PR_NO_INDEX, groups = 0;
    for (size_t i = 0; i < count; i++) {
        if (run[i].item % 8 != SURFACE)
            continue;
        if (state_of(s, run[i].item) & PR_CELL_HIDDEN)
            return true;
        first = first == PR_NO_INDEX ? run[i].item / 8 : first;
        if (s->status == PR_OK)
            s->status =
                pr_groups_join_all(&dataset->groups, &groups, dataset->cell_set.cells.items[run[i].item / 8].groups,
                                   &dataset->allowance, s->error);
    }
    s->marks[item / 8] |= (uint8_t)(1 << item % 8);
    return first == PR_NO_INDEX ||
           (pr_index_map_put(&s->surface_cells, item, first) && pr_index_map_put(&s->surface_groups, item, groups));
}

/* A hash of a face's nodes, whatever their order. Also counts them. */
static uint64_t hash_face(const pr_cell_set *shape, uint32_t item, size_t *count)
{
    uint32_t slots[PR_MAX_SLOTS];
    const pr_face_nodes face =
        pr_cell_face(&pr_type_of(shape, item / 8)->faces[item % 8], false, pr_nodes_of(shape, item / 8), slots);
    uint64_t hash = 0;
    *count = 0;
    for (size_t i = 0; i < pr_slot_count(face.basis); i++)
        if (slots[i] != PR_NO_INDEX) {
            hash += pr_mix_bits(slots[i]);
            ++*count;
        }
    return hash;
}

/* Whether two faces of one order meet only at their corners, as the sides of a short crack do. */
static bool have_gap(const pr_cell_set *shape, const uint32_t items[2])
{
    size_t counts[2];
    return hash_face(shape, items[0], &counts[0]) != hash_face(shape, items[1], &counts[1]) && counts[0] == counts[1];
}

static bool choose_faces(void *context, const pr_match_entry *run, size_t count)
{
    boundary_search *s = context;
    size_t volumes = 0, shown_volumes = 0;
    uint32_t shown[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const bool volume = run[i].item % 8 != SURFACE;
        volumes += volume;
        if (volume && !(state_of(s, run[i].item) & PR_CELL_HIDDEN))
            shown[shown_volumes++ > 0] = run[i].item;
    }
    if (shown_volumes == 1)
        return expose_face(s, shown[0], run, count);
    if (shown_volumes == 2 && s->welded && have_gap(&s->mesh->shape, shown))
        return expose_face(s, shown[0], run, count) && expose_face(s, shown[1], run, count);
    /* A surface cell on hidden cells goes with them. */
    for (size_t i = 0; i < count && volumes < count; i++) {
        const uint8_t state = state_of(s, run[i].item);
        const bool drawn = volumes == 0 || (shown_volumes > 0 && state & PR_CELL_WANTED);
        if (run[i].item % 8 == SURFACE && drawn && !(state & PR_CELL_HIDDEN))
            s->marks[run[i].item / 8] |= 1;
    }
    return true;
}

static pr_status mark_faces(boundary_search *s)
{
    const pr_cell_set *shape = &s->mesh->shape;
    if (s->mesh->dataset.faces_as_given) {
        for (uint32_t i = 0; i < shape->cells.count; i++)
            s->marks[i] = pr_cell_is_shown(s->mesh, i);
        return PR_OK;
    }
    if (s->welded)
        PR_TRY(pr_match(shape->nodes.count, offer_cells, mark_copies, s, s->error));
    PR_TRY(pr_match(shape->nodes.count, offer_faces, choose_faces, s, s->error));
    return s->status;
}

static pr_status list_faces(const boundary_search *s, pr_boundary *boundary)
{
    boundary->count = 0;
    for (uint32_t cell = 0; cell < s->mesh->shape.cells.count; cell++)
        for (uint8_t face = 0; face < PR_MAX_FACES && s->marks[cell] >> face; face++) {
            if (!(s->marks[cell] >> face & 1))
                continue;
            const uint32_t surface_cell = pr_index_map_get(&s->surface_cells, 8 * cell + face);
            const uint32_t groups = pr_index_map_get(&s->surface_groups, 8 * cell + face);
            if (!PR_PUSH(boundary, (pr_boundary_face){cell, surface_cell, groups, face, false, 0}))
                return PR_FAIL_MEMORY(s->error);
        }
    return PR_OK;
}

pr_status pr_boundary_find(pr_mesh *mesh, bool welded, pr_boundary *boundary, pr_error *error)
{
    boundary_search s = {mesh, welded, pr_allocate_zeroed(mesh->shape.cells.count, 1), .error = error};
    if (!s.marks)
        return PR_FAIL_MEMORY(error);
    pr_status status = mark_faces(&s);
    if (status == PR_OK)
        status = list_faces(&s, boundary);
    free(s.marks);
    pr_index_map_free(&s.surface_cells);
    pr_index_map_free(&s.surface_groups);
    return status;
}
