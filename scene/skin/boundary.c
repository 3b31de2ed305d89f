#include "scene/skin/boundary.h"

#include "scene/skin/match.h"

#include <stdlib.h>
#include <string.h>

/* A cell's state has a bit for each face that is drawn, and these. */
enum { HIDDEN = 1 << PR_MAX_FACES, REPEAT = 2 << PR_MAX_FACES };

/* A face is matched as the item 8 cell + face, where a surface cell's face is this. */
enum { SURFACE = 7 };

typedef struct {
    pr_draft *draft;
    uint8_t *states;
    pr_index_map skins; /* from a face's item */
    pr_status status;   /* of a sink that failed */
} boundary_search;

static void offer_cells(void *context, pr_matcher *matcher)
{
    const pr_draft *draft = ((const boundary_search *)context)->draft;
    for (uint32_t i = 0; i < draft->cells.count; i++) {
        const pr_element *element = &pr_draft_cell_type(draft, &draft->cells.items[i])->element;
        const uint32_t *nodes = pr_draft_cell_nodes(draft, &draft->cells.items[i]);
        uint32_t lowest = PR_NO_INDEX;
        uint64_t hash = 0; /* a sum, so that the order of the nodes has no say */
        for (int k = 0; k < element->node_count; k++) {
            lowest = nodes[k] < lowest ? nodes[k] : lowest;
            hash += matcher->entries ? pr_mix_bits(nodes[k]) : 0;
        }
        if (!element->bezier) /* the same control points in another order make another patch */
            pr_match_offer(matcher, (pr_match_key){lowest, {(uint32_t)hash, (uint32_t)(hash >> 32), element->shape}},
                           i);
    }
}

static void fill_gaps(double *values, size_t to, size_t from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (isnan(values[to + i]))
            values[to + i] = values[from + i];
}

/* A file may give a repeated cell's values under any one of its numbers. */
static void merge_values(const pr_draft *draft, const pr_cell *kept, const pr_cell *repeat)
{
    const size_t count = (size_t)pr_draft_cell_type(draft, kept)->element.node_count;
    const bool same_order =
        kept->type == repeat->type &&
        memcmp(pr_draft_cell_nodes(draft, kept), pr_draft_cell_nodes(draft, repeat), count * sizeof(uint32_t)) == 0;
    for (size_t i = 0; i < draft->mesh->fields.count; i++) {
        const pr_field *field = &draft->mesh->fields.items[i];
        const size_t width = field->components;
        for (size_t step = 0; step < field->steps.count; step++) {
            double *values = field->steps.items[step].values;
            if (field->location == PR_FIELD_CELL)
                fill_gaps(values, kept->row * width, repeat->row * width, width);
            else if (field->location == PR_FIELD_ELEMENT_NODE && same_order)
                fill_gaps(values, kept->first * width, repeat->first * width, count * width);
        }
    }
}

/* Gmsh 2.2 writes an element once for each of its physical groups. */
static bool merge_repeats(void *context, const pr_match_entry *run, size_t count)
{
    boundary_search *s = context;
    pr_cell *cells = s->draft->cells.items;
    for (size_t i = 1; i < count && s->status == PR_OK; i++) {
        s->states[run[i].item] = REPEAT;
        merge_values(s->draft, &cells[run[0].item], &cells[run[i].item]);
        s->status = pr_draft_join_all(s->draft, &cells[run[0].item].groups, cells[run[i].item].groups);
    }
    return true;
}

static pr_status mark_hidden(boundary_search *s)
{
    const pr_draft *draft = s->draft;
    const pr_mesh *mesh = draft->mesh;
    if (draft->options->hidden_count == 0)
        return PR_OK;
    bool *hidden_lists = pr_allocate_zeroed(mesh->group_links.count + 1, sizeof *hidden_lists);
    if (!hidden_lists)
        return PR_FAIL_MEMORY(draft->error);
    pr_status status = PR_OK;
    for (size_t i = 0; i < draft->options->hidden_count && status == PR_OK; i++) {
        uint32_t group;
        status = pr_mesh_find_group(mesh, draft->options->hidden[i], &group, draft->error);
        /* A link comes after the one that it points to. */
        for (size_t k = 1; k < mesh->group_links.count && status == PR_OK; k++)
            hidden_lists[k] |=
                mesh->group_links.items[k].group == group || hidden_lists[mesh->group_links.items[k].next];
    }
    for (size_t i = 0; i < draft->cells.count; i++)
        if (hidden_lists[draft->cells.items[i].groups])
            s->states[i] |= HIDDEN;
    free(hidden_lists);
    return status;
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
    for (uint32_t i = 0; i < s->draft->cells.count; i++) {
        const pr_cell *cell = &s->draft->cells.items[i];
        const pr_cell_type *type = pr_draft_cell_type(s->draft, cell);
        for (int face = 0; face < type->face_count && !(s->states[i] & REPEAT); face++) {
            const pr_match_key key = face_key(&type->faces[face], pr_draft_cell_nodes(s->draft, cell));
            if (type->face_count == 1)
                pr_match_offer(matcher, key, 8 * i + SURFACE);
            else if (key.rest[1] != PR_NO_INDEX) /* else it is collapsed to a line */
                pr_match_offer(matcher, key, 8 * i + (uint32_t)face);
        }
    }
}

/* Draws the one volume face of a run in place of the surface cells on it, unless one of those is hidden. */
static bool expose_face(boundary_search *s, uint32_t item, const pr_match_entry *run, size_t count)
{
    pr_cell *cells = s->draft->cells.items;
    uint32_t skin = PR_NO_INDEX;
    for (size_t i = 0; i < count && s->status == PR_OK; i++) {
        const uint32_t cell = run[i].item / 8;
        if (run[i].item % 8 != SURFACE)
            continue;
        if (s->states[cell] & HIDDEN)
            return true;
        if (skin == PR_NO_INDEX)
            skin = cell;
        else
            s->status = pr_draft_join_all(s->draft, &cells[skin].groups, cells[cell].groups);
    }
    s->states[item / 8] |= (uint8_t)(1 << item % 8);
    return skin == PR_NO_INDEX || pr_index_map_put(&s->skins, item, skin);
}

static bool choose_faces(void *context, const pr_match_entry *run, size_t count)
{
    boundary_search *s = context;
    const bool hides = s->draft->options->hidden_count > 0;
    size_t volumes = 0, shown_volumes = 0;
    uint32_t shown = 0;
    for (size_t i = 0; i < count; i++) {
        const bool volume = run[i].item % 8 != SURFACE;
        volumes += volume;
        if (volume && !(hides && s->states[run[i].item / 8] & HIDDEN)) {
            shown_volumes++;
            shown = run[i].item;
        }
    }
    if (shown_volumes == 1)
        return expose_face(s, shown, run, count);
    /* The skin of hidden cells goes with them. */
    for (size_t i = 0; i < count && (volumes == 0 || shown_volumes > 0); i++)
        if (run[i].item % 8 == SURFACE && !(s->states[run[i].item / 8] & HIDDEN))
            s->states[run[i].item / 8] |= 1;
    return true;
}

static pr_status mark_faces(boundary_search *s)
{
    const pr_draft *draft = s->draft;
    if (draft->faces_as_given) {
        PR_TRY(mark_hidden(s));
        for (size_t i = 0; i < draft->cells.count; i++)
            s->states[i] = s->states[i] & HIDDEN ? 0 : 1;
        return PR_OK;
    }
    PR_TRY(pr_match(draft->nodes.count, offer_cells, merge_repeats, s, draft->error));
    PR_TRY(s->status);
    PR_TRY(mark_hidden(s));
    PR_TRY(pr_match(draft->nodes.count, offer_faces, choose_faces, s, draft->error));
    return s->status;
}

static pr_status list_faces(const boundary_search *s, pr_boundary *boundary)
{
    for (uint32_t cell = 0; cell < s->draft->cells.count; cell++)
        for (uint8_t face = 0; face < PR_MAX_FACES && s->states[cell] >> face; face++) {
            if (!(s->states[cell] >> face & 1))
                continue;
            const uint32_t skin = pr_index_map_get(&s->skins, 8 * cell + face);
            if (!PR_PUSH(boundary, (pr_boundary_face){cell, skin, face, false}))
                return PR_FAIL_MEMORY(s->draft->error);
        }
    return PR_OK;
}

pr_status pr_boundary_find(pr_draft *draft, pr_boundary *boundary)
{
    boundary_search s = {.draft = draft, .states = pr_allocate_zeroed(draft->cells.count, 1)};
    if (!s.states)
        return PR_FAIL_MEMORY(draft->error);
    pr_status status = mark_faces(&s);
    if (status == PR_OK)
        status = list_faces(&s, boundary);
    free(s.states);
    pr_index_map_free(&s.skins);
    return status;
}
