/* Each node of a cell is a point of an integer lattice. A format's node order says which point each node is; a face's
 * slots are the lattice points between its corners. Joining the two gives the faces of any cell of any degree. */
#include "scene/dataset/element.h"

#include <string.h>

typedef struct {
    int x, y, z;
} lattice_point;

typedef struct {
    int corner_count;
    lattice_point corners[8];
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
 * for those inside a face; '*', for one inside the cell. Nodes past the end of a list are inside the cell. */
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
            [PR_SHAPE_QUAD] = "01 12 23 30 0123",
            [PR_SHAPE_TETRAHEDRON] = "01 12 20 03 13 23 013 231 032 021",
            [PR_SHAPE_HEXAHEDRON] = "01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567",
            [PR_SHAPE_WEDGE] = "01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035",
            [PR_SHAPE_PYRAMID] = "01 12 23 30 04 14 24 34",
        },
    /* The other orders give only what differs from VTK's. */
    [PR_ORDER_ABAQUS] = {[PR_SHAPE_HEXAHEDRON] = "01 12 23 30 45 56 67 74 04 15 26 37 * 0123 4567 0154 1265 2376 0374"},
    [PR_ORDER_VTK_PARTIAL] = {[PR_SHAPE_QUAD] = "01 23"},
};

/* The lattice points of a cell's nodes, in the format's order. */
typedef struct {
    lattice_point points[PR_MAX_CELL_NODES];
    int count;
} node_list;

/* An edge or a face: the points origin + i along_u + j along_v. */
typedef struct {
    int corner_count;
    lattice_point origin, along_u, along_v;
} lattice_plane;

static lattice_point plane_point(const lattice_plane *plane, int i, int j)
{
    return (lattice_point){plane->origin.x + i * plane->along_u.x + j * plane->along_v.x,
                           plane->origin.y + i * plane->along_u.y + j * plane->along_v.y,
                           plane->origin.z + i * plane->along_u.z + j * plane->along_v.z};
}

static lattice_point difference(lattice_point a, lattice_point b)
{
    return (lattice_point){a.x - b.x, a.y - b.y, a.z - b.z};
}

static lattice_point scaled(lattice_point a, int factor)
{
    return (lattice_point){a.x * factor, a.y * factor, a.z * factor};
}

/* Takes the next word of a list of corners. */
static lattice_plane take_plane(const char **list, const shape_entry *shape, int degree)
{
    const char *word = *list;
    const size_t length = strcspn(word, " ");
    *list += length + (word[length] == ' ');
    if (length < 2)
        return (lattice_plane){1, {-1, -1, -1}, {0, 0, 0}, {0, 0, 0}};
    const lattice_point first = shape->corners[word[0] - '0'];
    return (lattice_plane){(int)length, scaled(first, degree), difference(shape->corners[word[1] - '0'], first),
                           difference(shape->corners[word[length - 1] - '0'], first)};
}

static void add_node(node_list *nodes, lattice_point point)
{
    if (nodes->count < PR_MAX_CELL_NODES)
        nodes->points[nodes->count++] = point;
}

/* The nodes inside a face, ring by ring from the outside: each ring has its corners, then its edges in turn. */
static void add_rings(node_list *nodes, const lattice_plane *face, int degree)
{
    static const int triangle[][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
    static const int quad[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    const int(*corners)[2] = face->corner_count == 3 ? triangle : quad;
    const int shrink = face->corner_count == 3 ? 3 : 2;
    for (int ring = 1, side = degree - shrink; side >= 0; ring++, side -= shrink) {
        for (int k = 0; k < (side == 0 ? 1 : face->corner_count); k++)
            add_node(nodes, plane_point(face, ring + side * corners[k][0], ring + side * corners[k][1]));
        for (int k = 0; k < face->corner_count; k++)
            for (int step = 1; step < side; step++)
                add_node(nodes, plane_point(face, ring + (side - step) * corners[k][0] + step * corners[k + 1][0],
                                            ring + (side - step) * corners[k][1] + step * corners[k + 1][1]));
    }
}

static void add_rows(node_list *nodes, const lattice_plane *plane, int degree, int rows)
{
    for (int j = 1; j <= rows; j++)
        for (int i = 1; i < (plane->corner_count == 3 ? degree - j : degree); i++)
            add_node(nodes, plane_point(plane, i, plane->corner_count == 2 ? 0 : j));
}

static void list_nodes(const pr_element *element, int degree, node_list *nodes)
{
    const shape_entry *shape = &shapes[element->shape];
    for (int i = 0; i < shape->corner_count; i++)
        add_node(nodes, scaled(shape->corners[i], degree));
    const char *list = node_orders[element->order][element->shape];
    if (!list)
        list = node_orders[PR_ORDER_VTK][element->shape];
    while (*list) {
        const lattice_plane plane = take_plane(&list, shape, degree);
        if (plane.corner_count == 1)
            add_node(nodes, plane.origin);
        else if (plane.corner_count == 2)
            add_rows(nodes, &plane, degree, 1);
        else if (element->order != PR_ORDER_GMSH && (plane.corner_count == 4 || element->shape == PR_SHAPE_WEDGE))
            add_rows(nodes, &plane, degree, degree - 1);
        else
            add_rings(nodes, &plane, degree);
    }
    if (nodes->count > element->node_count)
        nodes->count = element->node_count;
}

static int16_t find_node(const node_list *nodes, lattice_point point)
{
    for (int i = 0; i < nodes->count; i++)
        if (nodes->points[i].x == point.x && nodes->points[i].y == point.y && nodes->points[i].z == point.z)
            return (int16_t)i;
    return -1;
}

static void map_faces(pr_cell_type *type)
{
    const pr_element *element = &type->element;
    const int degree = element->degree < 2 ? 2 : element->degree;
    node_list nodes = {0};
    list_nodes(element, degree, &nodes);
    for (const char *list = shapes[element->shape].faces; *list;) {
        const lattice_plane plane = take_plane(&list, &shapes[element->shape], degree);
        const bool triangle = plane.corner_count == 3;
        pr_face_map *face = &type->faces[type->face_count++];
        face->basis = (pr_basis){triangle ? PR_TRIANGLE : PR_QUAD, (uint8_t)degree, (uint8_t)degree, element->bezier};
        for (int i = 0; i <= degree; i++)
            for (int j = 0; j <= (triangle ? degree - i : degree); j++)
                face->nodes[i * (degree + 1) + j] = find_node(&nodes, plane_point(&plane, i, j));
    }
}

static void map_grid(pr_cell_type *type)
{
    const int degree_u = type->element.degree, degree_v = type->element.degree_v;
    const bool quadratic = degree_u <= 2 && degree_v <= 2;
    const int step_u = quadratic ? 2 / degree_u : 1, step_v = quadratic ? 2 / degree_v : 1;
    pr_face_map *face = &type->faces[type->face_count++];
    face->basis = (pr_basis){PR_QUAD, (uint8_t)(step_u * degree_u), (uint8_t)(step_v * degree_v), type->element.bezier};
    for (int i = 0; i <= degree_u; i++)
        for (int j = 0; j <= degree_v; j++)
            face->nodes[i * step_u * (face->basis.degree_v + 1) + j * step_v] = (int16_t)(i * (degree_v + 1) + j);
}

void pr_cell_type_init(pr_cell_type *type, const pr_element *element)
{
    *type = (pr_cell_type){.element = *element};
    for (int i = 0; i < PR_MAX_FACES; i++)
        memset(type->faces[i].nodes, -1, sizeof type->faces[i].nodes);
    if (element->order == PR_ORDER_GRID)
        map_grid(type);
    else
        map_faces(type);
    for (pr_face_map *face = type->faces; face < type->faces + type->face_count; face++)
        for (int k = 0; k < 4; k++)
            face->corners[k] = face->nodes[pr_corner_slot(face->basis, k < pr_edge_count(face->basis.kind) ? k : 2)];
}

int pr_shape_corner_count(pr_shape shape)
{
    return shapes[shape].corner_count;
}

pr_face pr_cell_face(const pr_face_map *map, const uint32_t *cell_nodes, uint32_t slots[PR_MAX_SLOTS])
{
    for (size_t i = 0; i < pr_slot_count(map->basis); i++)
        slots[i] = map->nodes[i] < 0 ? PR_NO_INDEX : cell_nodes[map->nodes[i]];
    return (pr_face){map->basis, slots};
}
