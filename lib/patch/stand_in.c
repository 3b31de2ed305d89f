#include "lib/patch/stand_in.h"

#include <stdlib.h>

enum { SPARE_NUMBERS = 4 };

static size_t number_count(const pr_face *face)
{
    return (size_t)pr_face_point_count(face) * (face->weights ? 4 : 3);
}

/* Points the faces from `first` on at their numbers, which start at `numbers`. */
static void point_faces(pr_face_list *list, size_t first, const double *numbers)
{
    for (pr_face *face = &list->faces.items[first]; face < list->faces.items + list->faces.count; face++) {
        face->points = (const pr_vec3 *)numbers;
        face->weights = face->weights ? numbers + 3 * pr_face_point_count(face) : NULL;
        numbers += number_count(face);
    }
}

static bool has_equal_weights(const pr_face *face)
{
    for (int i = 1; face->weights && i < pr_face_point_count(face); i++)
        if (face->weights[i] != face->weights[0])
            return false;
    return true;
}

bool pr_face_list_add(pr_face_list *list, const pr_face *face)
{
    pr_face copy = *face;
    copy.weights = has_equal_weights(face) ? NULL : face->weights;
    const size_t points = (size_t)pr_face_point_count(face), start = list->numbers.count;
    const size_t end = start + number_count(&copy), capacity = list->numbers.capacity;
    if (!PR_RESERVE(&list->faces, list->faces.count + 1) || !PR_RESERVE(&list->numbers, end + SPARE_NUMBERS))
        return false;
    double *numbers = list->numbers.items;
    memcpy(&numbers[start], face->points, points * sizeof *face->points);
    if (copy.weights)
        memcpy(&numbers[start + 3 * points], face->weights, points * sizeof *numbers);
    memset(&numbers[end], 0, SPARE_NUMBERS * sizeof *numbers);
    list->numbers.count = end;
    list->faces.items[list->faces.count++] = copy;
    const bool moved = list->numbers.capacity != capacity;
    point_faces(list, moved ? 0 : list->faces.count - 1, moved ? numbers : &numbers[start]);
    return true;
}

void pr_face_list_free(pr_face_list *list)
{
    free(list->faces.items);
    free(list->numbers.items);
    *list = (pr_face_list){0};
}

bool pr_true_faces_copy(const pr_true_faces *faces, size_t patch_count, pr_true_faces *copy)
{
    *copy = (pr_true_faces){0};
    if (faces->list.faces.count == 0)
        return true;
    copy->stand_ins = pr_allocate(patch_count, sizeof *copy->stand_ins);
    if (!copy->stand_ins || !PR_APPEND(&copy->list.faces, faces->list.faces.items, faces->list.faces.count) ||
        !PR_APPEND(&copy->list.numbers, faces->list.numbers.items, faces->list.numbers.count + SPARE_NUMBERS))
        return false;
    copy->list.numbers.count -= SPARE_NUMBERS;
    point_faces(&copy->list, 0, copy->list.numbers.items);
    memcpy(copy->stand_ins, faces->stand_ins, patch_count * sizeof *copy->stand_ins);
    return true;
}

void pr_true_faces_free(pr_true_faces *faces)
{
    pr_face_list_free(&faces->list);
    free(faces->stand_ins);
    faces->stand_ins = NULL;
}

pr_jet pr_stand_in_jet(const pr_true_faces *faces, size_t patch, pr_uv at)
{
    const pr_stand_in *stand_in = &faces->stand_ins[patch];
    const pr_jet jet = pr_face_jet(pr_true_face(faces, patch), pr_stand_in_map(stand_in, at));
    return (pr_jet){jet.position, pr_scale(jet.du, stand_in->scale.u), pr_scale(jet.dv, stand_in->scale.v)};
}

pr_stand_in pr_tile_stand_in(uint32_t face, pr_face_tile tile)
{
    const double sign = tile.turned ? -1 : 1;
    return (pr_stand_in){face,
                         {(double)(tile.i + tile.turned) / tile.along_u, (double)(tile.j + tile.turned) / tile.along_v},
                         {sign / tile.along_u, sign / tile.along_v}};
}

/* Whether a curve comes after its reverse, in the order of their coordinates. */
static bool is_backward(const pr_face_curve *curve)
{
    for (int i = 0, j = curve->degree; i < j; i++, j--)
        for (int axis = 0; axis < 3; axis++) {
            const double gap = pr_component(pr_sub(curve->controls[i].point, curve->controls[j].point), axis);
            if (gap != 0)
                return gap > 0;
        }
    return false;
}

/* The point that is `step` of `steps` along an edge, worked out in the same direction from either side. */
static pr_vec3 edge_sample(const pr_face *face, int edge, uint32_t step, uint32_t steps)
{
    pr_face_curve curve = pr_face_edge(face, edge);
    if (step % steps == 0)
        return curve.controls[step == 0 ? 0 : curve.degree].point;
    if (is_backward(&curve)) {
        pr_face_curve_reverse(&curve);
        step = steps - step;
    }
    return pr_face_curve_point(&curve, (double)step / steps);
}

/* The point at (i / m, j / n). */
static pr_vec3 sample(const pr_face *face, uint32_t i, uint32_t m, uint32_t j, uint32_t n)
{
    const bool triangle = face->kind == PR_TRIANGLE;
    if (j == 0)
        return edge_sample(face, 0, i, m);
    if (i == 0)
        return edge_sample(face, pr_edge_count(face->kind) - 1, n - j, n);
    if (triangle ? i + j == m : i == m)
        return edge_sample(face, 1, j, n);
    return j == n ? edge_sample(face, 2, m - i, m) : pr_face_jet(face, (pr_uv){(double)i / m, (double)j / n}).position;
}

/* B(1/2) = (a + 2b + c) / 4 = m gives b = 2m - (a + c) / 2. The ends are summed first, so their order has no say. */
static void interpolate(pr_face_net *net, int start, int middle, int end)
{
    net->points[middle] = pr_sub(pr_scale(net->points[middle], 2), pr_midpoint(net->points[start], net->points[end]));
}

pr_bezier pr_fit_tile(const pr_face *face, pr_face_tile tile)
{
    pr_face_net net;
    pr_face_net_init(&net, face->kind, 2, 2, false);
    for (uint32_t s = 0, index = 0; s <= 2; s++)
        for (uint32_t t = 0; t <= (face->kind == PR_TRIANGLE ? 2 - s : 2); t++)
            net.points[index++] = sample(face, 2 * tile.i + (tile.turned ? 2 - s : s), 2 * tile.along_u,
                                         2 * tile.j + (tile.turned ? 2 - t : t), 2 * tile.along_v);
    if (face->kind == PR_QUAD)
        interpolate(&net, 1, 4, 7); /* before those two become control points */
    for (int edge = 0; edge < pr_edge_count(face->kind); edge++)
        interpolate(&net, pr_face_edge_index(&net.face, edge, 0), pr_face_edge_index(&net.face, edge, 1),
                    pr_face_edge_index(&net.face, edge, 2));
    if (face->kind == PR_QUAD)
        interpolate(&net, 3, 4, 5);
    return pr_face_as_patch(&net.face);
}
