#include "scene/formats/vtk/polyhedra.h"

#include "scene/dataset/builder/polyhedron.h"
#include "scene/formats/vtk/types.h"

static pr_status refuse_faces(const pr_vtk_polyhedron *r)
{
    return PR_FAIL(r->builder->error, PR_BAD_INPUT, "the polyhedron's faces are missing, or lie outside their arrays");
}

static pr_status add_number(const pr_vtk_polyhedron *r, size_t number)
{
    PR_TRY(pr_builder_spend(r->builder, 1, sizeof(uint32_t)));
    return PR_PUSH(r->faces, (uint32_t)number) ? PR_OK : PR_FAIL_MEMORY(r->builder->error);
}

static pr_status add_point(const pr_vtk_polyhedron *r, const pr_vtk_array *points, size_t place)
{
    size_t point;
    PR_TRY(pr_vtk_find_point(r->piece, points, place, &point, r->builder->error));
    return add_number(r, r->first_node + point);
}

static pr_status add_face(const pr_vtk_polyhedron *r, const pr_vtk_array *points, size_t start, size_t end)
{
    PR_TRY(add_number(r, end - start));
    for (size_t i = start; i < end; i++)
        PR_TRY(add_point(r, points, i));
    return PR_OK;
}

static pr_status read_prism(const pr_vtk_polyhedron *r, const pr_vtk_array *points, size_t start, size_t sides)
{
    if (r->end - start != 2 * sides)
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "a prism of VTK type %zu has %zu nodes, not %zu", r->type,
                       2 * sides, r->end - start);
    PR_TRY(add_face(r, points, start, start + sides));
    PR_TRY(add_face(r, points, start + sides, start + 2 * sides));
    for (size_t i = 0; i < sides; i++) {
        const size_t corners[] = {i, (i + 1) % sides, (i + 1) % sides + sides, i + sides};
        PR_TRY(add_number(r, 4));
        for (size_t k = 0; k < 4; k++)
            PR_TRY(add_point(r, points, start + corners[k]));
    }
    return PR_OK;
}

static pr_status read_stream(const pr_vtk_polyhedron *r, const pr_vtk_array *stream, size_t at, size_t end)
{
    size_t faces, corners;
    if (at >= end || !pr_vtk_index(stream, at++, end, &faces))
        return refuse_faces(r);
    for (; faces > 0; faces--, at += corners + 1) {
        if (at >= end || !pr_vtk_index(stream, at, end - at, &corners))
            return refuse_faces(r);
        PR_TRY(add_face(r, stream, at + 1, at + 1 + corners));
    }
    return PR_OK;
}

/* The offsets of a list may start with a 0 or not. In those of streams, a cell that has none has -1. */
static bool find_range(const pr_vtk_cells *list, size_t index, size_t *start, size_t *end)
{
    const pr_vtk_array *ends = &list->offsets;
    const size_t total = list->connectivity.count;
    index += list->count > 0 ? ends->count == list->count + 1 : ends->count > 0 && pr_vtk_value(ends, 0) == 0;
    if (index >= ends->count || !pr_vtk_index(ends, index, total + 1, end))
        return false;
    while (index > 0 && pr_vtk_value(ends, index - 1) < 0)
        index--;
    *start = 0;
    return index == 0 || pr_vtk_index(ends, index - 1, *end + 1, start);
}

static pr_status read_faces(const pr_vtk_polyhedron *r)
{
    const pr_vtk_cells *lists = r->piece->lists, *faces = &lists[PR_VTK_FACES];
    const bool numbered = lists[PR_VTK_CELL_FACES].offsets.count > 0;
    pr_vtk_cells own = lists[numbered ? PR_VTK_CELL_FACES : PR_VTK_FACE_STREAMS];
    size_t start, end;
    if (r->type != PR_VTK_POLYHEDRON)
        return read_prism(r, &lists[PR_VTK_CELLS].connectivity, r->start, r->type == PR_VTK_PENTAGONAL_PRISM ? 5 : 6);
    if (!r->piece->storage && own.offsets.count == 0)
        return read_stream(r, &lists[PR_VTK_CELLS].connectivity, r->start, r->end);
    own.count = lists[PR_VTK_CELLS].count;
    if (!find_range(&own, r->index, &start, &end))
        return refuse_faces(r);
    if (!numbered)
        return read_stream(r, &own.connectivity, start, end);
    for (size_t i = start, face, first, last; i < end; i++) {
        if (!pr_vtk_index(&own.connectivity, i, faces->offsets.count, &face) || !find_range(faces, face, &first, &last))
            return refuse_faces(r);
        PR_TRY(add_face(r, &faces->connectivity, first, last));
    }
    return PR_OK;
}

pr_status pr_vtk_add_polyhedron(const pr_vtk_polyhedron *polyhedron, pr_cell cell)
{
    polyhedron->faces->count = 0;
    PR_TRY(read_faces(polyhedron));
    return pr_builder_add_polyhedron(polyhedron->builder, cell, polyhedron->faces->items, polyhedron->faces->count);
}
