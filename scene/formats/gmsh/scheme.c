/* $InterpolationScheme: a field's own shape functions, as text even in a binary file. For each shape, two matrices give
 *
 *     N_i(u,v,w) = sum over j of F[i][j] u^P[j][0] v^P[j][1] w^P[j][2]
 *
 * Two more may follow, for the geometry, which the mesh's own nodes give here. */
#include "scene/formats/gmsh/gmsh.h"

typedef struct {
    size_t rows, columns;
    double *entries;
} scheme_matrix;

/* The caller frees the entries, even on failure. */
static pr_status read_matrix(pr_cursor *cursor, scheme_matrix *matrix)
{
    size_t count;
    PR_TRY(pr_cursor_count(cursor, "rows", &matrix->rows));
    PR_TRY(pr_cursor_count(cursor, "columns", &matrix->columns));
    if (matrix->rows > PR_MAX_BASIS_SIZE || matrix->columns > PR_MAX_BASIS_SIZE)
        return PR_CURSOR_FAIL(cursor, PR_UNSUPPORTED, "a scheme's matrix is past the limit of %d a side",
                              PR_MAX_BASIS_SIZE);
    PR_TRY(pr_cursor_check_count(cursor, (int64_t)(matrix->rows * matrix->columns), "entries", &count));
    matrix->entries = pr_allocate(count, sizeof *matrix->entries);
    return matrix->entries ? pr_cursor_finites(cursor, count, matrix->entries) : PR_FAIL_MEMORY(cursor->error);
}

static double power_of(const scheme_matrix *powers, size_t term, int axis)
{
    return (size_t)axis < powers->columns && axis < 3 ? powers->entries[term * powers->columns + (size_t)axis] : 0;
}

/* The degree of the complete basis that holds the terms; 0 if there is none within the limits. */
static int degree_of(pr_shape shape, const scheme_matrix *powers)
{
    double degree = 1;
    for (size_t term = 0; term < powers->rows; term++) {
        const pr_vec3 p = {power_of(powers, term, 0), power_of(powers, term, 1), power_of(powers, term, 2)};
        if (!pr_equal(p, pr_abs(pr_vec(floor(p.x), floor(p.y), floor(p.z)))))
            return 0;
        degree = pr_max(degree, pr_max(pr_simplex_sum(shape, p), pr_max_norm(p)));
    }
    const bool fits =
        degree <= PR_MAX_CELL_DEGREE && pr_basis_size(pr_uniform_basis(shape, (int)degree)) <= PR_MAX_BASIS_SIZE;
    return fits ? (int)degree : 0;
}

/* Gmsh's coordinates run from -1 to 1, except in a triangle or a tetrahedron. */
static void sample_functions(const scheme_matrix *factors, const scheme_matrix *powers, pr_node_map *map)
{
    const int axes = pr_simplex_axes(map->basis.shape);
    pr_lattice_point point = {{0}};
    double *weights = map->matrix;
    do {
        for (size_t term = 0; term < powers->rows; term++) {
            double product = 1;
            for (int axis = 0; axis < pr_shape_dimension(map->basis.shape); axis++) {
                const double t = pr_component(pr_lattice_position(map->basis, point), axis);
                product *= pow(axes > 1 && axis < axes ? t : 2 * t - 1, power_of(powers, term, axis));
            }
            for (size_t i = 0; i < factors->rows; i++)
                weights[i] += factors->entries[i * factors->columns + term] * product;
        }
        weights += factors->rows;
    } while (pr_lattice_next(map->basis, &point));
}

/* A pyramid's functions are no such polynomials. Gmsh means its own nodal ones, of the order that has so many. */
static pr_status use_nodal_pyramid(pr_dataset_builder *builder, size_t count, pr_node_map *map)
{
    for (int degree = 1; degree <= 9; degree++) {
        const pr_element element = pr_complete_element(PR_SHAPE_PYRAMID, degree);
        if ((size_t)element.node_count != count)
            continue;
        pr_cell_type type;
        const bool made = pr_cell_type_init(&type, &element);
        *map = type.shape_functions;
        free(type.node_positions);
        return made ? PR_OK : PR_FAIL_MEMORY(builder->error);
    }
    return PR_OK;
}

static pr_status use_matrices(pr_dataset_builder *builder, pr_shape shape, const scheme_matrix matrices[2],
                              pr_node_map *map)
{
    const int degree = degree_of(shape, &matrices[1]);
    if (matrices[0].rows == 0 || matrices[0].columns != matrices[1].rows)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the sizes of a scheme's two matrices don't agree");
    if (degree == 0)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "a scheme's exponents are not whole, or its order is too high");
    const pr_basis basis = pr_uniform_basis(shape, degree);
    PR_TRY(pr_builder_spend(builder, (size_t)pr_basis_size(basis) * matrices[0].rows,
                            sizeof(double) + matrices[0].columns / 16));
    if (shape == PR_SHAPE_PYRAMID)
        return use_nodal_pyramid(builder, matrices[0].rows, map);
    if (!pr_node_map_of_matrix(basis, (int)matrices[0].rows, map))
        return PR_FAIL_MEMORY(builder->error);
    sample_functions(&matrices[0], &matrices[1], map);
    return PR_OK;
}

static bool has_shape(const pr_dataset_builder *builder, pr_shape shape)
{
    for (size_t i = 0; i < builder->types.count; i++)
        if (builder->types.items[i].element.shape == shape)
            return true;
    return false;
}

static pr_status read_shape(pr_dataset_builder *builder, pr_cursor *cursor, pr_field_scheme *scheme)
{
    enum { FIRST_SHAPE = 3 };
    static const pr_shape shapes[] = {PR_SHAPE_TRIANGLE, PR_SHAPE_QUAD,  PR_SHAPE_TETRAHEDRON,
                                      PR_SHAPE_PYRAMID,  PR_SHAPE_WEDGE, PR_SHAPE_HEXAHEDRON};
    int64_t number;
    size_t count;
    PR_TRY(pr_cursor_integer(cursor, &number));
    PR_TRY(pr_cursor_count(cursor, "matrices", &count));
    if (count != 2 && count != 4)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "a scheme has 2 or 4 matrices for a shape, not %zu", count);
    scheme_matrix matrices[4] = {{0}};
    pr_status status = PR_OK;
    for (size_t i = 0; i < count && status == PR_OK; i++)
        status = read_matrix(cursor, &matrices[i]);
    const bool known = number >= FIRST_SHAPE && number < FIRST_SHAPE + (int64_t)PR_COUNT_OF(shapes);
    const pr_shape shape = known ? shapes[number - FIRST_SHAPE] : PR_SHAPE_UNDRAWN;
    if (status == PR_OK && known && has_shape(builder, shape) && scheme->by_shape[shape].size == 0)
        status = pr_cursor_locate(cursor, use_matrices(builder, shape, matrices, &scheme->by_shape[shape]));
    for (size_t i = 0; i < count; i++)
        free(matrices[i].entries);
    return status;
}

static pr_status read_scheme(pr_dataset_builder *builder, pr_cursor cursor, pr_field_scheme *scheme)
{
    size_t count;
    PR_TRY(pr_cursor_count(&cursor, "shapes", &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(read_shape(builder, &cursor, scheme));
    for (size_t i = 0; i < builder->types.count; i++) {
        const pr_element *element = &builder->types.items[i].element;
        const pr_node_map *given = &scheme->by_shape[element->shape];
        const size_t rows = (size_t)(given->size > 0 ? given->node_count : element->node_count);
        scheme->rows_per_cell = rows > scheme->rows_per_cell ? rows : scheme->rows_per_cell;
    }
    return PR_OK;
}

/* Each view that Gmsh appends to a file has a scheme of one name, so the last before the field is meant. */
pr_status pr_msh_apply_scheme(pr_msh *msh, const char *name, const pr_msh_part *user, pr_field *field)
{
    const size_t before = (size_t)(user - msh->parts.items);
    for (size_t i = 0; i < msh->parts.count; i++) {
        const pr_msh_part *part = &msh->parts.items[i < before ? before - 1 - i : i];
        if (part->kind != PR_MSH_SCHEME)
            continue;
        PR_TRY(pr_msh_load(msh, part, SIZE_MAX));
        pr_cursor_more(&msh->cursor);
        const pr_span own = pr_msh_quoted(&msh->cursor);
        if (own.length != strlen(name) || memcmp(own.text, name, own.length) != 0)
            continue;
        field->scheme = pr_allocate_zeroed(1, sizeof *field->scheme);
        return field->scheme ? read_scheme(msh->builder, msh->cursor, field->scheme)
                             : PR_FAIL_MEMORY(msh->builder->error);
    }
    return PR_BUILDER_WARN(msh->builder,
                           "field '%.60s' names an $InterpolationScheme that the file lacks; it is read as "
                           "values at the nodes",
                           field->name);
}
