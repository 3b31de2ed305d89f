#include "scene/skin/swept_shape.h"

#include "lib/patch/domain.h"

static void replace_cell(pr_mesh *mesh, uint32_t cell, size_t first_part, int parts)
{
    uint8_t *states = mesh->cell_states;
    const bool is_gone =
        states[cell] & PR_CELL_HIDDEN || (states[cell] & PR_CELL_REPEAT && !(states[cell] & PR_CELL_PROBED));
    for (int i = 0; i < parts && is_gone; i++)
        states[first_part + (size_t)i] |= PR_CELL_HIDDEN;
    states[cell] |= is_gone ? 0 : PR_CELL_REPEAT | PR_CELL_PROBED;
}

void pr_mark_swept_cells(pr_mesh *mesh)
{
    const pr_sweeps *sweeps = mesh->dataset.sweeps;
    for (size_t i = 0; i < sweeps->shells.count; i++)
        replace_cell(mesh, sweeps->shells.items[i].cell, sweeps->of_file.cells + i, 1);
    for (size_t i = 0; i < sweeps->beams.count; i++) {
        const pr_beam *beam = &sweeps->beams.items[i];
        const pr_profile *profile = &sweeps->profiles.items[beam->profile];
        if (beam->host != PR_NO_INDEX)
            replace_cell(mesh, beam->host, beam->first_part, profile->drawn_parts);
        else if (profile->part_count > profile->drawn_parts)
            mesh->cell_states[beam->first_part + (uint32_t)profile->drawn_parts] |= PR_CELL_REPEAT | PR_CELL_PROBED;
    }
}

/* A warp with shape functions of its own has resampled the cell, and has no values on a beam. */
void pr_load_part(const pr_swept_shape *swept, const pr_cell_set *set, uint32_t cell, pr_vec3 *points)
{
    const pr_cell_set *given = &swept->mesh->dataset.cell_set;
    set = pr_type_of(set, cell)->element.order == pr_type_of(given, cell)->element.order ? set : given;
    pr_node_map_apply(&pr_type_of(given, cell)->shape_functions, pr_nodes_of(set, cell), &set->nodes.items->x, 3, 3,
                      &points->x, 3);
}

bool pr_add_part(pr_swept_shape *swept, const pr_vec3 *points, const double *weights)
{
    const pr_cell_set *given = &swept->mesh->dataset.cell_set;
    pr_cell_set *parts = &swept->parts;
    const uint32_t index = (uint32_t)(swept->sweeps->of_file.cells + parts->cells.count);
    const pr_node_map *map = &pr_type_of(given, index)->shape_functions;
    const size_t first = parts->connectivity.count, end = first + (size_t)map->size;
    pr_cell cell = given->cells.items[index];
    cell.first = (uint32_t)first;
    cell.rational = false;
    if (!PR_RESERVE(&parts->connectivity, end) || !PR_RESERVE(&parts->weights, end) ||
        !PR_RESERVE(&parts->nodes, parts->nodes.count + (size_t)map->size))
        return false;
    for (int i = 0; i < map->size; i++) {
        const size_t node = (size_t)map->nodes[i];
        const bool is_absent = pr_nodes_of(given, index)[node] == PR_NO_INDEX;
        parts->connectivity.items[first + node] = is_absent ? PR_NO_INDEX : (uint32_t)parts->nodes.count;
        parts->weights.items[first + node] = weights ? weights[i] : 1;
        cell.rational |= weights && weights[i] != weights[0];
        if (!is_absent)
            parts->nodes.items[parts->nodes.count++] = points[i];
    }
    parts->connectivity.count = parts->weights.count = end;
    return PR_PUSH(&parts->cells, cell);
}

/* A bit, as in a profile's part, for each side of it that a point of a beam's part lies on. */
static unsigned sides_at(pr_vec3 xi)
{
    return (unsigned)((xi.x == 0) | (xi.x == 1) << 1 | (xi.y == 0) << 2 | (xi.y == 1) << 3);
}

bool pr_add_beam_faces(pr_swept_shape *swept, const pr_beam *beam, int part, const bool is_joined[2])
{
    const uint32_t cell = beam->first_part + (uint32_t)part;
    const pr_cell_type *type = pr_type_of(&swept->mesh->dataset.cell_set, cell);
    const pr_profile *profile = &swept->sweeps->profiles.items[beam->profile];
    const unsigned inner = profile->parts[part].inner_sides;
    const bool is_smooth = profile->kind == PR_ELLIPSE_PROFILE || profile->kind == PR_PIPE_PROFILE;
    for (uint8_t face = 0; face < type->face_count && pr_cell_is_shown(swept->mesh, cell); face++) {
        const pr_vec3 centre = pr_face_position(type, face, false, (pr_uv){0.5, 0.5});
        if (centre.z == 0.5 ? sides_at(centre) & inner : is_joined[centre.z == 1])
            continue;
        pr_boundary_face shown = {cell, PR_NO_INDEX, .face = face};
        for (int edge = 0; edge < 4; edge++) {
            const pr_vec3 middle = pr_face_position(type, face, false, pr_edge_uv(PR_QUAD, edge, 0.5));
            if (middle.z == 0.5 ? is_smooth : sides_at(middle) & inner)
                shown.inner_edges |= (uint8_t)(1 << edge);
        }
        if (!PR_PUSH(&swept->faces, shown))
            return false;
    }
    return true;
}

/* Names one of the three cross-sections of a hosted beam, by a node of its host. */
static uint64_t station_key(const pr_swept_shape *swept, const pr_beam *beam, int station)
{
    static const int host_nodes[3] = {0, 8, 1};
    return (uint64_t)beam->profile << 32 | pr_nodes_of(&swept->mesh->dataset.cell_set, beam->host)[host_nodes[station]];
}

typedef struct {
    pr_index_map uses;   /* of each end, by beams that are shown */
    pr_index_map places; /* of the points so far, so that neighbours agree on them to the bit */
    pr_node_array points;
} hosted_points;

static bool add_hosted_part(pr_swept_shape *swept, hosted_points *known, const pr_beam *beam, int index)
{
    const pr_profile_part *part = &swept->sweeps->profiles.items[beam->profile].parts[index];
    pr_vec3 points[27];
    double weights[27];
    pr_load_part(swept, &swept->mesh->shape, beam->first_part + (uint32_t)index, points);
    for (int i = 0; i < 27; i++) {
        const pr_uv at = part->points[i / 9][i / 3 % 3];
        const uint64_t key = pr_mix_bits(station_key(swept, beam, i % 3)) + pr_position_hash(pr_vec(at.u, at.v, 0));
        const uint32_t place = pr_index_map_get(&known->places, key);
        if (place < known->points.count)
            points[i] = known->points.items[place];
        else if (!pr_index_map_put(&known->places, key, (uint32_t)known->points.count) ||
                 !PR_PUSH(&known->points, points[i]))
            return false;
        weights[i] = part->weights[i / 9][i / 3 % 3];
    }
    const bool is_joined[2] = {pr_index_map_get(&known->uses, station_key(swept, beam, 0)) == 2,
                               pr_index_map_get(&known->uses, station_key(swept, beam, 2)) == 2};
    return pr_add_part(swept, points, weights) && pr_add_beam_faces(swept, beam, index, is_joined);
}

bool pr_sweep_hosted_beams(pr_swept_shape *swept)
{
    const pr_beam *beams = swept->sweeps->beams.items;
    const size_t count = swept->sweeps->beams.count - swept->sweeps->line_beams;
    hosted_points known = {0};
    bool done = true;
    for (size_t i = 0; i < 2 * count && done; i++) {
        const uint64_t key = station_key(swept, &beams[i / 2], i % 2 ? 2 : 0);
        if (pr_cell_is_shown(swept->mesh, beams[i / 2].first_part))
            done = pr_index_map_put(&known.uses, key, pr_index_map_get(&known.uses, key) == PR_NO_INDEX ? 1 : 2);
    }
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < pr_beam_part_count(swept->sweeps, &beams[i]) && done; k++)
            done = add_hosted_part(swept, &known, &beams[i], k);
    pr_index_map_free(&known.uses);
    pr_index_map_free(&known.places);
    free(known.points.items);
    return done;
}

bool pr_sweep_shape(pr_mesh *mesh, pr_swept_shape *swept)
{
    *swept = (pr_swept_shape){.mesh = mesh, .sweeps = mesh->dataset.sweeps};
    if (!pr_has_parts(&mesh->dataset))
        return true;
    const bool done = pr_thicken_shells(swept) && pr_sweep_hosted_beams(swept) && pr_sweep_lines(swept);
    if (mesh->shape.cells.items == mesh->dataset.cell_set.cells.items)
        mesh->shape = pr_with_counts(mesh->shape, swept->sweeps->of_file);
    mesh->shape.cells.count = swept->sweeps->of_file.cells;
    return done;
}

/* Copies the shape's cells, which may be borrowed, and leaves room for the parts. */
static bool copy_shape(const pr_cell_set *shape, const pr_cell_set *parts, pr_cell_set *whole)
{
    const size_t nodes = shape->nodes.count + parts->nodes.count;
    const size_t uses = shape->connectivity.count + parts->connectivity.count;
    bool done = nodes <= PR_MAX_NODES && uses < PR_NO_INDEX && PR_RESERVE(&whole->nodes, nodes) &&
                PR_RESERVE(&whole->connectivity, uses) &&
                PR_APPEND(&whole->nodes, shape->nodes.items, shape->nodes.count) &&
                PR_APPEND(&whole->connectivity, shape->connectivity.items, shape->connectivity.count) &&
                PR_APPEND(&whole->weights, shape->weights.items, shape->weights.count) &&
                PR_APPEND(&whole->cells, shape->cells.items, shape->cells.count) &&
                PR_RESERVE(&whole->types, shape->types.count);
    for (size_t i = 0; i < shape->types.count && done; i++)
        done = pr_cell_type_init(&whole->types.items[whole->types.count++], &shape->types.items[i].element);
    return done;
}

static bool append_parts(const pr_swept_shape *swept, pr_cell_set *whole)
{
    const pr_cell_set *parts = &swept->parts;
    const uint32_t first_node = (uint32_t)whole->nodes.count, first_use = (uint32_t)whole->connectivity.count;
    bool done = PR_APPEND(&whole->nodes, parts->nodes.items, parts->nodes.count), is_rational = false;
    for (size_t i = 0; i < parts->connectivity.count; i++) {
        const uint32_t node = parts->connectivity.items[i];
        whole->connectivity.items[whole->connectivity.count++] = node == PR_NO_INDEX ? node : first_node + node;
    }
    for (size_t i = 0; i < parts->cells.count && done; i++) {
        pr_cell cell = parts->cells.items[i];
        cell.first += first_use;
        is_rational |= cell.rational;
        done = pr_find_cell_type(&whole->types, &swept->mesh->dataset.cell_set.types.items[cell.type].element,
                                 &cell.type) &&
               PR_PUSH(&whole->cells, cell);
    }
    if (!done || !is_rational)
        return done;
    if (!PR_RESERVE(&whole->weights, whole->connectivity.count))
        return false;
    whole->weights.count = first_use;
    return PR_APPEND(&whole->weights, parts->weights.items, parts->weights.count);
}

bool pr_add_swept_shape(const pr_swept_shape *swept, pr_boundary *boundary)
{
    pr_mesh *mesh = swept->mesh;
    if (swept->parts.cells.count == 0)
        return true;
    pr_cell_set whole = {.coincidence = mesh->shape.coincidence};
    const bool done = copy_shape(&mesh->shape, &swept->parts, &whole) && append_parts(swept, &whole);
    pr_cell_set_free(&mesh->shape, &mesh->dataset.cell_set);
    mesh->shape = whole;
    return done && PR_APPEND(boundary, swept->faces.items, swept->faces.count);
}

void pr_swept_shape_free(pr_swept_shape *swept)
{
    pr_cell_set_free(&swept->parts, NULL);
    free(swept->faces.items);
}
