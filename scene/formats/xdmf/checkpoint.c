/* The functions that FEniCS's write_checkpoint stores. The first array lists each cell's entries in the second, one
 * component after the other. Within a component they are in the order of FIAT's Lagrange elements. */
#include "scene/formats/xdmf/xdmf.h"

static bool is_simplex(pr_shape shape)
{
    return shape == PR_SHAPE_TRIANGLE || shape == PR_SHAPE_TETRAHEDRON;
}

/* False unless the element is a Lagrange element on a cell that is drawn. */
static bool find_element(const pr_xdmf_node *attribute, pr_basis *basis)
{
    static const char *const families[] = {"CG", "DG", "Q", "DQ", "Lagrange", "Discontinuous Lagrange"};
    static const char *const cells[] = {[PR_SHAPE_TRIANGLE] = "triangle",
                                        [PR_SHAPE_QUAD] = "quadrilateral",
                                        [PR_SHAPE_TETRAHEDRON] = "tetrahedron",
                                        [PR_SHAPE_HEXAHEDRON] = "hexahedron"};
    const size_t degree = pr_xdmf_whole_attribute(attribute, "ElementDegree");
    for (size_t i = 0; i < PR_COUNT_OF(families) && degree <= 10; i++)
        for (size_t shape = 0; shape < PR_COUNT_OF(cells); shape++)
            if (cells[shape] && pr_xml_is(pr_xdmf_attribute(attribute, "ElementCell"), cells[shape]) &&
                pr_xml_is(pr_xdmf_attribute(attribute, "ElementFamily"), families[i])) {
                *basis = pr_uniform_basis((pr_shape)shape, (int)degree);
                return true;
            }
    return false;
}

static size_t count_nodes(pr_basis basis)
{
    return basis.degrees[0] == 0 ? 1 : (size_t)pr_basis_size(basis);
}

bool pr_xdmf_describe_checkpoint(const pr_xdmf_grid *grid, const pr_xdmf_node *attribute, pr_field_location *location,
                                 size_t *components)
{
    const pr_xdmf_node *entries = pr_xdmf_child(attribute, "DataItem", 0);
    const size_t cells = pr_xdmf_stated_rows(grid, PR_FIELD_CELL);
    pr_basis basis;
    if (!entries || cells == 0 || !find_element(attribute, &basis))
        return false;
    const pr_array_shape shape = pr_xdmf_dimensions(entries);
    *location = basis.degrees[0] == 0 ? PR_FIELD_CELL : PR_FIELD_ELEMENT_NODE;
    *components = pr_xdmf_count(&shape) / cells / count_nodes(basis);
    /* In a mixed element the parts may differ, and the attribute names only one. */
    return *components > 0 && *components * cells * count_nodes(basis) == pr_xdmf_count(&shape);
}

/* Corners come first, then edges, faces and the inside. Each is named by a bit for each of its corners, and its points
 * are in rows toward its second corner. */
static void list_simplex_nodes(pr_basis basis, pr_lattice_point *points)
{
    static const int entities[] = {1, 2, 4, 8, 12, 10, 6, 9, 5, 3, 14, 13, 11, 7, 15};
    const int n = basis.degrees[0];
    for (size_t entity = 0; entity < PR_COUNT_OF(entities); entity++)
        for (int k = 0; k <= basis.degrees[2]; k++)
            for (int j = 0; j + k <= n; j++)
                for (int i = 0; i + j + k <= n; i++)
                    if (((i + j + k < n) | (i > 0) << 1 | (j > 0) << 2 | (k > 0) << 3) == entities[entity])
                        *points++ = (pr_lattice_point){{i, j, k}};
}

/* Along each axis the two ends come first. */
static void list_tensor_nodes(pr_basis basis, pr_lattice_point *points)
{
    const int n = basis.degrees[0];
    for (int node = 0; node < pr_basis_size(basis); node++)
        for (int axis = 0, rest = node; axis < 3; axis++, rest /= n + 1) {
            const int digit = rest % (n + 1);
            points[node].at[axis] = digit < 2 ? digit * n : digit - 1;
        }
}

static pr_status give_scheme(pr_dataset_builder *builder, pr_basis basis, pr_field *field)
{
    const size_t count = count_nodes(basis);
    if (field->scheme)
        return (size_t)field->scheme->by_shape[basis.shape].node_count == count
                   ? PR_OK
                   : PR_FAIL(builder->error, PR_UNSUPPORTED, "its grids have different elements");
    pr_lattice_point points[PR_MAX_BASIS_SIZE];
    (is_simplex(basis.shape) ? list_simplex_nodes : list_tensor_nodes)(basis, points);
    if (!(field->scheme = pr_allocate_zeroed(1, sizeof *field->scheme)) ||
        !pr_node_map_at(basis, points, (int)count, &field->scheme->by_shape[basis.shape]))
        return PR_FAIL_MEMORY(builder->error);
    size_t rows = count; /* cells of other shapes keep their own functions */
    for (const pr_cell_type *type = builder->types.items; type < builder->types.items + builder->types.count; type++)
        if (type->element.shape != basis.shape && (size_t)type->shape_functions.node_count > rows)
            rows = (size_t)type->shape_functions.node_count;
    field->scheme->rows_per_cell = rows;
    return PR_OK;
}

static pr_status place_values(pr_xdmf *xdmf, pr_basis basis, const pr_xdmf_body *body, pr_field *field)
{
    pr_dataset_builder *builder = xdmf->builder;
    const pr_numbers *entries = &xdmf->numbers, *values = &xdmf->spare;
    const size_t nodes = count_nodes(basis), width = field->components, cells = body->rows[PR_FIELD_CELL];
    if (cells == 0 || body->cell_count != cells || entries->count != cells * width * nodes ||
        pr_builder_cell_type(builder, &builder->cells.items[body->first_cell])->element.shape != basis.shape)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "its element doesn't fit the grid's cells");
    if (field->location == PR_FIELD_ELEMENT_NODE)
        PR_TRY(give_scheme(builder, basis, field));
    const size_t rows_per_cell = field->scheme ? field->scheme->rows_per_cell : 1;
    PR_TRY(pr_builder_values(builder, field, xdmf->mesh.rows * rows_per_cell));
    for (size_t i = 0, entry; i < entries->count; i++) {
        if (!pr_as_index(entries->items[i], values->count, &entry))
            return PR_FAIL(builder->error, PR_BAD_INPUT, "it uses value %.15g, but there are %zu", entries->items[i],
                           values->count);
        const size_t cell = body->first_rows[PR_FIELD_CELL] + i / (nodes * width);
        field->values[(cell * rows_per_cell + i % nodes) * width + i / nodes % width] = values->items[entry];
    }
    return PR_OK;
}

pr_status pr_xdmf_read_checkpoint(pr_xdmf *xdmf, pr_xdmf_node *attribute, const pr_xdmf_body *body, pr_field *field)
{
    pr_basis basis = {0};
    find_element(attribute, &basis);
    PR_TRY(pr_xdmf_read_item(&xdmf->items, attribute, 0, &xdmf->numbers));
    PR_TRY(pr_xdmf_read_item(&xdmf->items, attribute, 1, &xdmf->spare));
    return pr_xdmf_locate(&xdmf->tree, attribute, place_values(xdmf, basis, body, field));
}
