/* A face's slots are the lattice points between its corners. Joining them with the points of the nodes gives the faces
 * of any cell of any degree. */
#include "scene/dataset/element.h"

#include "scene/dataset/bubbles.h"
#include "scene/dataset/node_order.h"

pr_basis pr_element_basis(const pr_element *element)
{
    pr_basis basis = pr_uniform_basis(element->shape, element->degree);
    basis.degrees[1] = element->degree_v > 0 ? (uint8_t)element->degree_v : basis.degrees[1];
    basis.degrees[2] = element->degree_w > 0 ? (uint8_t)element->degree_w : basis.degrees[2];
    basis.bezier = element->bezier;
    return basis;
}

pr_element pr_complete_element(pr_shape shape, int degree)
{
    const int pyramidal = (degree + 1) * (degree + 2) * (2 * degree + 3) / 6;
    const int count = shape == PR_SHAPE_PYRAMID ? pyramidal : pr_basis_size(pr_uniform_basis(shape, degree));
    return (pr_element){.shape = shape, .degree = degree, .node_count = count, .order = PR_ORDER_GMSH};
}

static int16_t find_node(const pr_element *element, const pr_lattice_point *points, pr_lattice_point point)
{
    for (int i = 0; i < element->node_count; i++)
        if (memcmp(&points[i], &point, sizeof point) == 0)
            return (int16_t)i;
    return -1;
}

/* A face of degree 1 or 2 each way is stored as a quadratic one, with gaps. */
static void map_face(const pr_element *element, const pr_lattice_point *points, const pr_lattice_plane *plane,
                     pr_face_map *face)
{
    const bool triangle = plane->corner_count == 3, quadratic = plane->steps_u <= 2 && plane->steps_v <= 2;
    const int gap_u = quadratic ? 2 / plane->steps_u : 1, gap_v = quadratic ? 2 / plane->steps_v : 1;
    face->basis = (pr_face_basis){triangle ? PR_TRIANGLE : PR_QUAD, (uint8_t)(gap_u * plane->steps_u),
                                  (uint8_t)(gap_v * plane->steps_v), element->bezier};
    face->bubble = -1;
    memset(face->nodes, -1, sizeof face->nodes);
    for (int i = 0; i <= plane->steps_u; i++)
        for (int j = 0; j <= plane->steps_v - (triangle ? i : 0); j++)
            face->nodes[i * gap_u * (face->basis.degree_v + 1) + j * gap_v] =
                find_node(element, points, pr_plane_point(plane, i, j));
    for (int k = 0; k < 4; k++)
        face->corners[k] = face->nodes[pr_corner_slot(face->basis, k < plane->corner_count ? k : 2)];
    const int *u = plane->along_u.at, *v = plane->along_v.at;
    face->origin = pr_lattice_position(pr_element_basis(element), plane->origin);
    face->along_u = pr_vec(u[0], u[1], u[2]);
    face->along_v = pr_vec(v[0], v[1], v[2]);
}

static bool is_rational_pyramid(const pr_element *element)
{
    return element->shape == PR_SHAPE_PYRAMID && element->degree > 1 &&
           element->node_count + 1 >= pr_complete_element(PR_SHAPE_PYRAMID, element->degree).node_count;
}

/* VTK's pyramid of 13 nodes is Felippa's. It differs from the rational one only at the centre of the cube. */
static bool map_pyramid(const pr_element *element, const pr_lattice_point *points, pr_node_map *map)
{
    static const double centre[13] = {-0.25, -0.25, -0.25, -0.25, 0, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25};
    if (!pr_node_map_of_pyramid(element->degree, points, element->node_count, map))
        return false;
    if (element->order == PR_ORDER_VTK && element->node_count == 13)
        memcpy(&map->matrix[13 * pr_lattice_index(map->basis, (pr_lattice_point){{1, 1, 1}})], centre, sizeof centre);
    return true;
}

static bool init_plain_type(pr_cell_type *type, const pr_element *element, const pr_lattice_point *points)
{
    const pr_basis basis = pr_element_basis(element);
    pr_lattice_plane planes[PR_MAX_FACES];
    *type = (pr_cell_type){.element = *element, .face_count = pr_list_faces(element, planes)};
    for (int i = 0; i < type->face_count; i++)
        map_face(element, points, &planes[i], &type->faces[i]);
    type->node_positions = pr_allocate((size_t)element->node_count, sizeof *type->node_positions);
    if (!type->node_positions)
        return false;
    for (int i = 0; i < element->node_count; i++) {
        const pr_vec3 position = pr_lattice_position(basis, points[i]);
        type->node_positions[i] = element->shape == PR_SHAPE_PYRAMID ? pr_pyramid_to_cube(position) : position;
    }
    if (is_rational_pyramid(element))
        return map_pyramid(element, points, &type->shape_functions);
    return pr_node_map_at(basis, points, element->node_count, &type->shape_functions);
}

bool pr_cell_type_init(pr_cell_type *type, const pr_element *element)
{
    pr_lattice_point points[PR_MAX_CELL_NODES];
    if (pr_has_bubbles(element)) {
        uint32_t places[PR_MAX_BUBBLE_CELL_NODES];
        const pr_element plain = pr_without_bubbles(element, places, points);
        return init_plain_type(type, &plain, points) && pr_add_bubbles(element, places, type);
    }
    pr_list_nodes(element, points);
    return init_plain_type(type, element, points);
}

void pr_cell_type_free(pr_cell_type *type)
{
    pr_node_map_free(&type->shape_functions);
    free(type->node_positions);
}

pr_face_nodes pr_cell_face(const pr_face_map *map, bool flipped, const uint32_t *cell_nodes,
                           uint32_t slots[PR_MAX_SLOTS])
{
    const pr_face_basis own = map->basis;
    const size_t rows = own.degree_u + 1u, columns = own.degree_v + 1u;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            const int node = map->nodes[i * columns + j];
            slots[flipped ? j * rows + i : i * columns + j] = node < 0 ? PR_NO_INDEX : cell_nodes[node];
        }
    return (pr_face_nodes){flipped ? (pr_face_basis){own.kind, own.degree_v, own.degree_u, own.bezier} : own, slots,
                           NULL};
}
