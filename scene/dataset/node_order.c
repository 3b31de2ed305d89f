#include "scene/dataset/node_order.h"

#include <string.h>

typedef struct {
    int corner_count;
    int corners[8][3];
    const char *faces;
} shape_entry;

static const shape_entry shapes[] = {
    [PR_SHAPE_TRIANGLE] = {3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, "012"},
    [PR_SHAPE_QUAD] = {4, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, "0123"},
    [PR_SHAPE_TETRAHEDRON] = {4, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, "021 013 123 032"},
    [PR_SHAPE_HEXAHEDRON] = {8,
                             {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
                             "0321 4567 0154 1265 2376 3047"},
    [PR_SHAPE_WEDGE] = {6,
                        {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                        "021 345 0143 1254 2035"},
    [PR_SHAPE_PYRAMID] = {5, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}}, "0321 014 124 234 304"},
};

/* What follows the corners. Two digits stand for the nodes inside the edge from one corner to another; three or four,
 * for those inside a face; '*', for one inside the cell. The nodes past the end of a list are inside the cell. */
static const char *const node_orders[PR_ORDER_GRID][PR_SHAPE_UNDRAWN] = {
    [PR_ORDER_GMSH] =
        {
            [PR_SHAPE_TRIANGLE] = "01 12 20 012",
            [PR_SHAPE_QUAD] = "01 12 23 30 0123",
            [PR_SHAPE_TETRAHEDRON] = "01 12 20 30 32 31 021 013 032 312",
            [PR_SHAPE_HEXAHEDRON] = "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
            [PR_SHAPE_WEDGE] = "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
            [PR_SHAPE_PYRAMID] = "01 03 04 12 14 23 24 34 014 304 124 234 0321",
        },
    [PR_ORDER_VTK] =
        {
            [PR_SHAPE_TRIANGLE] = "01 12 20 012",
            [PR_SHAPE_QUAD] = "01 12 32 03 0123",
            [PR_SHAPE_TETRAHEDRON] = "01 12 20 03 13 23 013 231 032 021",
            [PR_SHAPE_HEXAHEDRON] = "01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567",
            [PR_SHAPE_WEDGE] = "01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035",
            [PR_SHAPE_PYRAMID] = "01 12 23 30 04 14 24 34",
        },
    /* The other orders give only what differs from VTK's. */
    [PR_ORDER_ABAQUS] = {[PR_SHAPE_HEXAHEDRON] = "01 12 23 30 45 56 67 74 04 15 26 37 * 0123 4567 0154 1265 2376 0374"},
    [PR_ORDER_EXODUS] =
        {
            [PR_SHAPE_HEXAHEDRON] = "01 12 23 30 04 15 26 37 45 56 67 74 * 0123 4567 0374 1265 0154 3267",
            [PR_SHAPE_WEDGE] = "01 12 20 03 14 25 34 45 53 0143 1254 2035",
            [PR_SHAPE_PYRAMID] = "01 12 23 30 04 14 24 34 0123",
        },
    [PR_ORDER_MED] = {[PR_SHAPE_HEXAHEDRON] = "01 12 23 30 45 56 67 74 04 15 26 37 0123 0154 1265 2376 3047 4567"},
    [PR_ORDER_VTK_PARTIAL] = {[PR_SHAPE_QUAD] = "01 23"},
};

/* The nodes so far, and the part of the lattice that is being listed: a cell, or a smaller one inside it. */
typedef struct {
    pr_lattice_point *points;
    int count, wanted;
    pr_shape shape;
    pr_node_order order;
    int degrees[3], inset;
} lattice_list;

static lattice_list start_list(const pr_element *element, pr_lattice_point *points)
{
    const pr_basis basis = pr_element_basis(element);
    return (lattice_list){points,
                          0,
                          element->node_count,
                          element->shape,
                          element->order,
                          {basis.degrees[0], basis.degrees[1], basis.degrees[2]},
                          0};
}

pr_lattice_point pr_plane_point(const pr_lattice_plane *plane, int i, int j)
{
    pr_lattice_point point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = plane->origin.at[axis] + i * plane->along_u.at[axis] + j * plane->along_v.at[axis];
    return point;
}

static pr_lattice_point corner_point(const lattice_list *nodes, int corner)
{
    pr_lattice_point point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = nodes->inset + shapes[nodes->shape].corners[corner][axis] * nodes->degrees[axis];
    return point;
}

/* Stores the step from one corner toward another, and returns how many it takes. */
static int find_step(const lattice_list *nodes, int from, int to, pr_lattice_point *step)
{
    int steps = 0;
    for (int axis = 0; axis < 3; axis++) {
        step->at[axis] = shapes[nodes->shape].corners[to][axis] - shapes[nodes->shape].corners[from][axis];
        steps = step->at[axis] != 0 ? nodes->degrees[axis] : steps;
    }
    return steps;
}

/* Takes the next word of a list of corners. */
static pr_lattice_plane take_plane(const char **list, const lattice_list *nodes)
{
    const char *word = *list;
    const size_t length = strcspn(word, " ");
    *list += length + (word[length] == ' ');
    if (length < 2)
        return (pr_lattice_plane){.corner_count = 1, .origin = {{1, 1, 1}}};
    pr_lattice_plane plane = {.corner_count = (int)length, .origin = corner_point(nodes, word[0] - '0')};
    plane.steps_u = find_step(nodes, word[0] - '0', word[1] - '0', &plane.along_u);
    plane.steps_v = find_step(nodes, word[0] - '0', word[length - 1] - '0', &plane.along_v);
    return plane;
}

static void add_node(lattice_list *nodes, pr_lattice_point point)
{
    if (nodes->count < nodes->wanted)
        nodes->points[nodes->count++] = point;
}

/* The nodes inside a face, ring by ring from the outside: each ring has its corners, then its edges in turn. */
static void add_rings(lattice_list *nodes, const pr_lattice_plane *face)
{
    static const int triangle[][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
    static const int quad[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    const int(*corners)[2] = face->corner_count == 3 ? triangle : quad;
    const int shrink = face->corner_count == 3 ? 3 : 2;
    for (int ring = 1, side = face->steps_u - shrink; side >= 0; ring++, side -= shrink) {
        for (int k = 0; k < (side == 0 ? 1 : face->corner_count); k++)
            add_node(nodes, pr_plane_point(face, ring + side * corners[k][0], ring + side * corners[k][1]));
        for (int k = 0; k < face->corner_count; k++)
            for (int step = 1; step < side; step++)
                add_node(nodes, pr_plane_point(face, ring + (side - step) * corners[k][0] + step * corners[k + 1][0],
                                               ring + (side - step) * corners[k][1] + step * corners[k + 1][1]));
    }
}

static void add_rows(lattice_list *nodes, const pr_lattice_plane *plane)
{
    const bool edge = plane->corner_count == 2;
    for (int j = 1; j < (edge ? 2 : plane->steps_v); j++)
        for (int i = 1; i < plane->steps_u - (plane->corner_count == 3 ? j : 0); i++)
            add_node(nodes, pr_plane_point(plane, i, edge ? 0 : j));
}

static void add_border(lattice_list *nodes)
{
    for (int i = 0; i < (nodes->degrees[0] == 0 ? 1 : shapes[nodes->shape].corner_count); i++)
        add_node(nodes, corner_point(nodes, i));
    const char *list = node_orders[nodes->order][nodes->shape];
    if (!list)
        list = node_orders[PR_ORDER_VTK][nodes->shape];
    while (*list) {
        const pr_lattice_plane plane = take_plane(&list, nodes);
        const bool in_rows = plane.corner_count == 4 || nodes->shape == PR_SHAPE_WEDGE;
        if (plane.corner_count == 1)
            add_node(nodes, plane.origin);
        else if (plane.corner_count == 2 || (in_rows && nodes->order != PR_ORDER_GMSH))
            add_rows(nodes, &plane);
        else
            add_rings(nodes, &plane);
    }
}

/* A cross-section of a hexahedron or a wedge. */
static pr_lattice_plane layer(const lattice_list *nodes, int k)
{
    return (pr_lattice_plane){nodes->shape == PR_SHAPE_WEDGE ? 3 : 4,
                              {{0, 0, k}},
                              {{1, 0, 0}},
                              {{0, 1, 0}},
                              nodes->degrees[0],
                              nodes->degrees[1]};
}

/* Gmsh has a column over each node inside a wedge's base: its two ends, then the rest. */
static void add_columns(lattice_list *nodes)
{
    pr_lattice_point base[PR_MAX_SLOTS];
    lattice_list feet = {base, .wanted = PR_MAX_SLOTS};
    const pr_lattice_plane plane = layer(nodes, 0);
    add_rings(&feet, &plane);
    for (int i = 0, top = nodes->degrees[2] - 1; i < feet.count; i++)
        for (int k = 1; k <= top; k++) {
            base[i].at[2] = k == 2 ? top : k - (k > 2);
            add_node(nodes, base[i]);
        }
}

static void add_interior(lattice_list *nodes)
{
    const bool gmsh = nodes->order == PR_ORDER_GMSH;
    if (nodes->shape == PR_SHAPE_WEDGE && gmsh) {
        add_columns(nodes);
    } else if (nodes->shape == PR_SHAPE_TETRAHEDRON || gmsh) { /* as a cell of its own, again and again */
        const int shrink[] = {[PR_SHAPE_TETRAHEDRON] = 4, [PR_SHAPE_HEXAHEDRON] = 2, [PR_SHAPE_PYRAMID] = 3};
        for (int degree = nodes->degrees[0]; (degree -= shrink[nodes->shape]) >= 0;) {
            nodes->degrees[0] = nodes->degrees[1] = nodes->degrees[2] = degree;
            nodes->inset++;
            add_border(nodes);
        }
    } else {
        for (int k = 1; k < nodes->degrees[2]; k++) {
            const pr_lattice_plane plane = layer(nodes, k);
            add_rows(nodes, &plane);
        }
    }
}

void pr_list_nodes(const pr_element *element, pr_lattice_point points[PR_MAX_CELL_NODES])
{
    lattice_list nodes = start_list(element, points);
    if (element->order == PR_ORDER_GRID) {
        pr_lattice_point point = {{0}};
        do
            add_node(&nodes, point);
        while (pr_lattice_next(pr_element_basis(element), &point));
        return;
    }
    add_border(&nodes);
    if (pr_shape_dimension(element->shape) == 3)
        add_interior(&nodes);
}

int pr_list_faces(const pr_element *element, pr_lattice_plane faces[PR_MAX_FACES])
{
    const lattice_list nodes = start_list(element, NULL);
    int count = 0;
    for (const char *list = shapes[element->shape].faces; *list;)
        faces[count++] = take_plane(&list, &nodes);
    return count;
}

int pr_shape_corner_count(pr_shape shape)
{
    return shapes[shape].corner_count;
}
