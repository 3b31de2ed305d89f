/* A bubble b adds (u_b - u(x_b)) phi_b to the function u so far, where phi_b is 1 at its node x_b. That of a face is 0
 * on the other faces, and that of the cell on all of them; so the faces come first. */
#include "scene/dataset/bubbles.h"

#include "scene/dataset/node_order.h"

enum { MOST_NODES = PR_MAX_BUBBLE_CELL_NODES, MOST_PLAIN_POINTS = 27 };

/* After the first nodes, which are in the format's usual order, each word is the centre of the face with those corners,
 * or '*' of the cell. The centre of a quadratic quad is an ordinary node. */
typedef struct {
    pr_shape shape;
    int node_count, first_nodes;
    const char *exodus, *vtk; /* the second only if it differs */
} bubble_layout;

static const bubble_layout layouts[] = {
    {PR_SHAPE_TRIANGLE, 4, 3, "012", NULL},
    {PR_SHAPE_TRIANGLE, 7, 6, "012", NULL},
    {PR_SHAPE_QUAD, 5, 4, "0123", NULL},
    {PR_SHAPE_TETRAHEDRON, 5, 4, "*", NULL},
    {PR_SHAPE_TETRAHEDRON, 8, 4, "013 123 012 023", NULL},
    {PR_SHAPE_TETRAHEDRON, 11, 10, "*", NULL},
    {PR_SHAPE_TETRAHEDRON, 14, 10, "012 123 023 013", NULL},
    {PR_SHAPE_TETRAHEDRON, 15, 10, "* 012 123 023 013", "012 013 123 023 *"},
    {PR_SHAPE_HEXAHEDRON, 9, 8, "*", NULL},
    {PR_SHAPE_WEDGE, 16, 15, "*", NULL},
    {PR_SHAPE_WEDGE, 20, 15, "012 345 1245 0235 0134", NULL},
    {PR_SHAPE_WEDGE, 21, 15, "* 012 345 1245 0235 0134", "012 345 0134 1245 0235 *"},
    {PR_SHAPE_PYRAMID, 18, 13, "0123 014 124 234 034", NULL},
    {PR_SHAPE_PYRAMID, 19, 13, "0123 014 124 234 034 *", NULL},
};

static const bubble_layout *find_layout(pr_shape shape, size_t node_count)
{
    for (size_t i = 0; i < PR_COUNT_OF(layouts); i++)
        if (layouts[i].shape == shape && (size_t)layouts[i].node_count == node_count)
            return &layouts[i];
    return NULL;
}

static int degree_of(const bubble_layout *layout)
{
    return layout->first_nodes > pr_shape_corner_count(layout->shape) ? 2 : 1;
}

bool pr_find_bubble_element(pr_shape shape, size_t node_count, pr_node_order order, pr_element *element)
{
    const bubble_layout *layout = find_layout(shape, node_count);
    if (layout)
        *element =
            (pr_element){.shape = shape, .degree = degree_of(layout), .node_count = layout->node_count, .order = order};
    return layout != NULL;
}

bool pr_has_bubbles(const pr_element *element)
{
    const bubble_layout *layout = find_layout(element->shape, (size_t)element->node_count);
    return layout && element->degree == degree_of(layout) && element->degree_v == 0;
}

pr_element pr_border_element(const pr_element *element)
{
    pr_element border = *element;
    border.node_count = find_layout(element->shape, (size_t)element->node_count)->first_nodes;
    return border;
}

void pr_settle_bubbles(const pr_cell_type *type, const pr_cell_type *border, const pr_vec3 *positions, uint32_t *nodes)
{
    const pr_node_map *map = &border->shape_functions;
    double net[3 * MOST_PLAIN_POINTS];
    pr_node_map_apply(map, nodes, (const double *)positions, 3, 3, net, 3);
    for (int i = map->node_count; i + 1 < type->element.node_count; i++) {
        pr_scalar_jet weights[MOST_PLAIN_POINTS];
        const int count = pr_basis_weights(map->basis, type->node_positions[i], weights);
        const pr_vec3 expected = {pr_weighted_sum(weights, count, net, 3).value,
                                  pr_weighted_sum(weights, count, net + 1, 3).value,
                                  pr_weighted_sum(weights, count, net + 2, 3).value};
        for (int other = i + 1; other < type->element.node_count; other++)
            if (4 * pr_distance(positions[nodes[other]], expected) < pr_distance(positions[nodes[i]], expected))
                pr_swap_nodes(&nodes[i], &nodes[other]);
    }
}

/* The corners of the face whose centre is `node`, which follows the first nodes, as bits; none for the cell's. */
static unsigned corners_round(const pr_element *element, int node)
{
    const bubble_layout *layout = find_layout(element->shape, (size_t)element->node_count);
    const char *word = element->order == PR_ORDER_VTK && layout->vtk ? layout->vtk : layout->exodus;
    for (int i = layout->first_nodes; i < node; i++)
        word += strcspn(word, " ") + 1;
    unsigned corners = 0;
    for (; *word >= '0'; word++)
        corners |= 1u << (*word - '0');
    return corners;
}

static pr_vec3 mean_of_corners(const pr_lattice_point *points, unsigned corners)
{
    pr_vec3 sum = {0};
    for (int i = 0; corners >> i; i++)
        if (corners >> i & 1)
            sum = pr_add(sum, pr_vec(points[i].at[0], points[i].at[1], points[i].at[2]));
    return pr_scale(sum, 1.0 / __builtin_popcount(corners));
}

pr_element pr_without_bubbles(const pr_element *element, uint32_t places[PR_MAX_BUBBLE_CELL_NODES],
                              pr_lattice_point *points)
{
    pr_element plain = pr_border_element(element);
    pr_list_nodes(&plain, points);
    for (int i = 0; i < plain.node_count; i++)
        places[i] = (uint32_t)i;
    for (int i = plain.node_count; i < element->node_count && element->degree == 2; i++)
        if (__builtin_popcount(corners_round(element, i)) == 4) {
            const pr_vec3 centre = mean_of_corners(points, corners_round(element, i));
            places[plain.node_count] = (uint32_t)i;
            points[plain.node_count++] = (pr_lattice_point){{(int)centre.x, (int)centre.y, (int)centre.z}};
        }
    return plain;
}

/* The shape functions so far. */
typedef struct {
    pr_basis plain_basis;
    int node_count, bubble_count;
    double plain[MOST_PLAIN_POINTS][MOST_NODES]; /* at each lattice point, each node's weight */
    pr_vec3 centres[MOST_NODES];
    double amplitudes[MOST_NODES][MOST_NODES]; /* of each bubble, as each node's weight */
} enrichment;

/* The product of the coordinates that are 0 on the sides that `centre` is not on. A wedge is quadratic from end to end,
 * and on a pyramid's side this is a triangle's bubble. */
static double bubble_value(pr_shape shape, pr_vec3 centre, pr_vec3 xi)
{
    const double margin = 0.01;
    double product = pr_simplex_sum(shape, centre) < 1 - margin ? 1 - pr_simplex_sum(shape, xi) : 1;
    for (int axis = 0; axis < 3; axis++) {
        const double c = pr_component(centre, axis), t = pr_component(xi, axis);
        product *= (c > margin ? t : 1) * (axis >= pr_simplex_axes(shape) && c < 1 - margin ? 1 - t : 1);
    }
    if (shape == PR_SHAPE_WEDGE && centre.z != 0.5)
        return product * (1 - 2 * xi.z);
    return shape == PR_SHAPE_PYRAMID ? product * (1 - xi.z) : product;
}

static void weigh_nodes(const enrichment *e, pr_vec3 xi, double *weights)
{
    const pr_shape shape = e->plain_basis.shape;
    pr_scalar_jet functions[MOST_PLAIN_POINTS];
    const int count = pr_basis_weights(e->plain_basis, xi, functions);
    for (int node = 0; node < e->node_count; node++) {
        double sum = pr_weighted_sum(functions, count, &e->plain[0][node], MOST_NODES).value;
        for (int i = 0; i < e->bubble_count; i++)
            sum += e->amplitudes[i][node] * bubble_value(shape, e->centres[i], xi) /
                   bubble_value(shape, e->centres[i], e->centres[i]);
        weights[node] = fabs(sum) > 1e-13 ? sum : 0; /* a node that has no say must not spread its NaN */
    }
}

static void add_bubble(enrichment *e, int node, pr_vec3 centre)
{
    double weights[MOST_NODES] = {0};
    weigh_nodes(e, centre, weights);
    for (int i = 0; i < e->node_count; i++)
        e->amplitudes[e->bubble_count][i] = (i == node) - weights[i];
    e->centres[e->bubble_count++] = centre;
}

static void add_face_bubble(enrichment *e, int node, unsigned corners, pr_cell_type *type, pr_vec3 *position)
{
    for (int i = 0; i < type->face_count; i++) {
        pr_face_map *face = &type->faces[i];
        const double middle = face->basis.kind == PR_TRIANGLE ? 1.0 / 3 : 0.5;
        if (!(corners >> face->corners[0] & corners >> face->corners[1] & corners >> face->corners[2] & 1))
            continue;
        face->bubble = (int16_t)node;
        *position = pr_face_position(type, i, false, (pr_uv){middle, middle});
        add_bubble(e, node, *position);
    }
}

/* A basis that holds the plain functions and the bubbles. */
static pr_basis enriched_basis(const pr_element *element, bool has_inner_bubble)
{
    const pr_shape shape = element->shape;
    pr_basis basis = pr_uniform_basis(shape, shape == PR_SHAPE_QUAD || shape == PR_SHAPE_HEXAHEDRON ? 2 : 3);
    if (shape == PR_SHAPE_WEDGE)
        basis.degrees[2] = 2;
    return shape == PR_SHAPE_TETRAHEDRON && has_inner_bubble ? pr_uniform_basis(shape, 4) : basis;
}

/* Gives the plain nodes their places among all. */
static void renumber(enrichment *e, const uint32_t *places, pr_cell_type *type, pr_vec3 *positions)
{
    double identity[MOST_NODES][MOST_NODES] = {{0}};
    for (int i = 0; i < type->element.node_count; i++) {
        identity[i][places[i]] = 1;
        positions[places[i]] = type->node_positions[i];
    }
    pr_node_map_apply(&type->shape_functions, NULL, (double *)identity, MOST_NODES, MOST_NODES, (double *)e->plain,
                      MOST_NODES);
    for (pr_face_map *face = type->faces; face < type->faces + type->face_count; face++)
        for (size_t i = 0; i < pr_slot_count(face->basis); i++)
            face->nodes[i] = (int16_t)(face->nodes[i] < 0 ? -1 : (int)places[face->nodes[i]]);
}

bool pr_add_bubbles(const pr_element *element, const uint32_t *places, pr_cell_type *type)
{
    enrichment e = {.plain_basis = type->shape_functions.basis, .node_count = element->node_count};
    pr_vec3 *positions = pr_allocate((size_t)element->node_count, sizeof *positions);
    if (!positions)
        return false;
    renumber(&e, places, type, positions);
    pr_cell_type_free(type);
    type->node_positions = positions;
    type->element = *element;
    int inner = -1;
    for (int i = pr_border_element(element).node_count; i < element->node_count; i++) {
        const unsigned corners = corners_round(element, i);
        if (corners == 0)
            inner = i;
        else if (__builtin_popcount(corners) == 3 || element->degree == 1)
            add_face_bubble(&e, i, corners, type, &positions[i]);
    }
    if (inner >= 0) {
        positions[inner] =
            element->shape == PR_SHAPE_PYRAMID ? pr_vec(0.5, 0.5, 0.25) : pr_shape_centre(element->shape);
        add_bubble(&e, inner, positions[inner]);
    }
    const pr_basis basis = enriched_basis(element, inner >= 0);
    if (!pr_node_map_of_matrix(basis, element->node_count, &type->shape_functions))
        return false;
    pr_lattice_point point = {{0}};
    for (int i = 0; i < type->shape_functions.size; i++, pr_lattice_next(basis, &point))
        weigh_nodes(&e, pr_lattice_position(basis, point), &type->shape_functions.matrix[i * element->node_count]);
    return true;
}
