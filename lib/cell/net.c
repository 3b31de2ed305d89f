#include "lib/cell/net.h"

#include "lib/patch/bernstein.h"

enum { MOST_PARTS = 60000 };

static pr_lattice_point step_along(const pr_net_edge *edge, pr_lattice_point point, int steps)
{
    if (edge->from >= 0)
        point.at[edge->from] -= steps;
    point.at[edge->to] += steps;
    return point;
}

static bool add_edge(pr_net_layout *layout, int from, int to)
{
    pr_net_edge *edge = &layout->edges[layout->edge_count++];
    *edge = (pr_net_edge){from,
                          to,
                          layout->basis.degrees[to],
                          0,
                          pr_allocate((size_t)layout->size, sizeof *edge->points),
                          pr_allocate((size_t)layout->size, sizeof *edge->lengths)};
    if (!edge->points || !edge->lengths)
        return false;
    pr_lattice_point start = {{0}};
    uint16_t *next = edge->points;
    do {
        if (start.at[to] > 0)
            continue;
        int length = 0;
        for (int index; (index = pr_lattice_index(layout->basis, step_along(edge, start, length))) >= 0; length++)
            *next++ = (uint16_t)index;
        edge->lengths[edge->line_count++] = (uint8_t)length;
    } while (pr_lattice_next(layout->basis, &start));
    return true;
}

/* The simplex, or a later axis, as a basis of its own. */
static pr_basis factor_of(pr_basis basis, int axis)
{
    const int axes = axis == 0 ? pr_simplex_axes(basis.shape) : 1;
    if (axes == 1)
        return (pr_basis){PR_SHAPE_QUAD, {basis.degrees[axis], 0, 0}, false};
    return pr_uniform_basis(axes == 2 ? PR_SHAPE_TRIANGLE : PR_SHAPE_TETRAHEDRON, basis.degrees[0]);
}

/* Multiplies a polynomial of degree - 1 by the linear one that has `values` at the ends of the axes, and then at the
 * origin. Both keep their control values in the lattice of `basis`, whose degree is at least as high. */
static void multiply_by_linear(pr_basis basis, int degree, const double values[4], double *controls)
{
    double old[PR_MAX_BASIS_SIZE];
    memcpy(old, controls, (size_t)pr_basis_size(basis) * sizeof *old);
    pr_lattice_point point = {{0}};
    int index = 0;
    do {
        const int rest = degree - point.at[0] - point.at[1] - point.at[2];
        double sum = rest > 0 ? rest * values[3] * old[index] : 0;
        for (int axis = 0; axis < 3 && rest >= 0; axis++) {
            pr_lattice_point lower = point;
            lower.at[axis]--;
            sum += point.at[axis] > 0 ? point.at[axis] * values[axis] * old[pr_lattice_index(basis, lower)] : 0;
        }
        controls[index++] = sum / degree;
    } while (pr_lattice_next(basis, &point));
}

/* Each Lagrange function is a product of the linear factors that basis_functions.h gives. Few of its control values are
 * other than 0. */
static bool make_conversion(pr_basis basis, pr_conversion *terms)
{
    const int n = basis.degrees[0], size = pr_basis_size(basis);
    pr_lattice_point node = {{0}};
    for (uint16_t number = 1; pr_lattice_next(basis, &node); number++) {
        const int parts[4] = {node.at[0], node.at[1], node.at[2], n - node.at[0] - node.at[1] - node.at[2]};
        double row[PR_MAX_BASIS_SIZE] = {1};
        for (int vertex = 0, degree = 0; vertex < 4; vertex++)
            for (int k = 0; k < parts[vertex]; k++) {
                double values[4];
                for (int other = 0; other < 4; other++)
                    values[other] = ((other == vertex) * n - k) / (k + 1.0);
                multiply_by_linear(basis, ++degree, values, row);
            }
        for (uint16_t i = 0; i < size; i++)
            if (row[i] != 0 && !PR_PUSH(terms, (pr_conversion_term){i, number, row[i]}))
                return false;
    }
    return true;
}

bool pr_net_layout_init(pr_net_layout *layout, pr_basis basis)
{
    *layout = (pr_net_layout){.basis = basis, .size = pr_basis_size(basis)};
    const int axes = pr_simplex_axes(basis.shape);
    bool done = true;
    for (int axis = 0; axis < pr_shape_dimension(basis.shape); axis++) {
        done = done && add_edge(layout, -1, axis);
        if (!basis.bezier && basis.degrees[axis] > 1 && (axis == 0 || axis >= axes))
            done = done && make_conversion(factor_of(basis, axis), &layout->conversions[axis]);
    }
    for (int to = 1; to < axes; to++)
        for (int from = 0; from < to; from++)
            done = done && add_edge(layout, from, to);
    return done;
}

void pr_net_layout_free(pr_net_layout *layout)
{
    for (int i = 0; i < layout->edge_count; i++) {
        free(layout->edges[i].points);
        free(layout->edges[i].lengths);
    }
    for (int axis = 0; axis < 3; axis++)
        free(layout->conversions[axis].items);
}

/* Converts `width` lines side by side, each of `count` coefficients that are `spacing` apart. */
static inline void convert_lines(const pr_conversion *terms, int count, double *lines, int spacing, int width)
{
    double rises[PR_MAX_BASIS_SIZE][3]; /* over the first, so that a constant stays exact */
    memset(rises, 0, (size_t)count * sizeof *rises);
    for (const pr_conversion_term *term = terms->items; term < terms->items + terms->count; term++)
        for (int k = 0; k < width; k++)
            rises[term->control][k] += (lines[term->node * spacing + k] - lines[k]) * term->weight;
    for (int i = count; i-- > 0;)
        for (int k = 0; k < width; k++)
            lines[i * spacing + k] = lines[k] + rises[i][k];
}

void pr_convert_to_controls(const pr_net_layout *layout, double *coefficients, int stride)
{
    const int total = layout->size * stride;
    for (int axis = 0, block = total; axis < 3; axis = axis == 0 ? pr_simplex_axes(layout->basis.shape) : axis + 1) {
        const int count = pr_basis_size(factor_of(layout->basis, axis)), spacing = block / count;
        const pr_conversion *terms = &layout->conversions[axis];
        for (int start = 0; terms->count > 0 && start < total; start += block) {
            int i = 0;
            for (; i + 3 <= spacing; i += 3)
                convert_lines(terms, count, &coefficients[start + i], spacing, 3);
            for (; i < spacing; i++)
                convert_lines(terms, count, &coefficients[start + i], spacing, 1);
        }
        block = spacing;
    }
}

pr_net pr_whole_net(const pr_net_layout *layout, const pr_cell_map *map, double *controls)
{
    memmove(controls, map->coefficients, (size_t)map->size * (size_t)map->stride * sizeof *controls);
    pr_convert_to_controls(layout, controls, map->stride);
    for (int i = 0; map->rational.of_nodes && i < map->size; i++)
        controls[(i + 1) * map->stride - 1] = map->rational.of_nodes[map->rational.nodes[i]];
    return (pr_net){layout,
                    map->stride,
                    map->origin,
                    controls,
                    .region = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
                    .rational = map->rational.of_nodes != NULL};
}

/* As pr_halve_line, for points that end with their weights. */
static void halve_rational_line(double *controls, int stride, const uint16_t *start, int step, int length)
{
    const int last = stride - 1;
    for (int round = 1; round < length; round++)
        for (int i = length - 1; i >= round; i--) {
            double *point = &controls[start[i * step] * stride];
            const double *before = &controls[start[(i - 1) * step] * stride];
            const double sum = point[last] + before[last], share = before[last] / sum;
            for (int k = 0; k < last; k++)
                point[k] += share * (before[k] - point[k]);
            point[last] = 0.5 * sum;
        }
}

void pr_halve_region(pr_cell_region *region, pr_shape shape, const pr_net_edge *edge, bool at_end)
{
    pr_vec3 *axes = region->axes;
    if (edge->from >= 0) {
        axes[at_end ? edge->from : edge->to] = pr_midpoint(axes[edge->from], axes[edge->to]);
        return;
    }
    axes[edge->to] = pr_scale(axes[edge->to], 0.5);
    if (!at_end)
        return;
    region->origin = pr_add(region->origin, axes[edge->to]);
    for (int other = 0; other < pr_simplex_axes(shape) && edge->to < pr_simplex_axes(shape); other++)
        axes[other] = other == edge->to ? axes[other] : pr_sub(axes[other], axes[edge->to]);
}

static void halve(pr_net *net, int half)
{
    const pr_net_edge *edge = &net->layout->edges[half / 2];
    const uint16_t *line = edge->points;
    const int step = half % 2 ? -1 : 1;
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++]) {
        const uint16_t *start = half % 2 ? line + edge->lengths[i] - 1 : line;
        if (net->rational)
            halve_rational_line(net->controls, net->stride, start, step, edge->lengths[i]);
        else if (net->stride == 4)
            pr_halve_line((pr_control_line){edge->lengths[i], 4, step, start}, net->controls, NULL);
        else
            pr_halve_line((pr_control_line){edge->lengths[i], net->stride, step, start}, net->controls, NULL);
    }
    pr_halve_region(&net->region, net->layout->basis.shape, edge, half % 2);
    net->depth++;
}

typedef struct {
    const pr_net *whole;
    size_t length; /* of a net, in numbers */
    pr_net_visitor *visit;
    void *context;
    int parts_left;
    uint8_t path[PR_MAX_NET_DEPTH];
    double room[PR_MAX_BASIS_SIZE * PR_MAX_NET_STRIDE];
} net_search;

static pr_net follow_path(net_search *s, int depth, double *controls)
{
    pr_net net = *s->whole;
    net.controls = memcpy(controls, net.controls, s->length * sizeof *controls);
    net.path = s->path;
    while (net.depth < depth)
        halve(&net, s->path[net.depth]);
    return net;
}

/* The first half works on a copy if there is room for one. If not, the part is worked out again for the second. */
static void descend(net_search *s, pr_net part)
{
    while (s->parts_left-- > 0) {
        const int half = s->visit(s->context, &part);
        s->parts_left = half == PR_END_SEARCH ? 0 : s->parts_left;
        if (half < 0 || part.depth == PR_MAX_NET_DEPTH)
            return;
        const bool fits = (size_t)(part.controls - s->room) + 2 * s->length <= PR_COUNT_OF(s->room);
        pr_net first = part;
        if (fits)
            first.controls = memcpy(part.controls + s->length, part.controls, s->length * sizeof *part.controls);
        s->path[part.depth] = (uint8_t)half;
        halve(&first, half);
        descend(s, first);
        if (!fits && s->parts_left > 0)
            part = follow_path(s, part.depth, part.controls);
        s->path[part.depth] = (uint8_t)(half ^ 1);
        halve(&part, half ^ 1);
    }
}

void pr_net_search(const pr_net *whole, const uint8_t *path, int depth, pr_net_visitor *visit, void *context)
{
    net_search s;
    s.whole = whole;
    s.length = (size_t)whole->layout->size * (size_t)whole->stride;
    s.visit = visit;
    s.context = context;
    s.parts_left = MOST_PARTS;
    for (int i = 0; i < depth; i++)
        s.path[i] = path[i];
    descend(&s, follow_path(&s, depth, s.room));
}
