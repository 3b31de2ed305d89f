/* Shells with their thickness. As in CalculiX, those that meet smoothly at a node share a normal there, and those that
 * meet at a fold each end square. */
#include "scene/skin/face_shape.h"
#include "scene/skin/swept_shape.h"

enum { MOST_NODES = 9, MOST_NORMALS_AT_NODE = 32 };

static const double SMOOTH_COSINE = 0.94; /* of 20 degrees */

typedef struct {
    pr_vec3 first, sum;
    const pr_thick_shell *shell; /* the first that has it */
    uint32_t next;               /* at the same node */
} node_normal;

typedef struct {
    pr_swept_shape *swept;
    PR_ARRAY(node_normal) normals;
    pr_index_map latest;              /* the normal at each node */
    uint32_t (*of_shell)[MOST_NODES]; /* the normal at each of a shell's nodes */
    pr_index_map edge_uses;           /* by the normals at its ends */
} thickener;

static bool find_normal(thickener *t, const pr_thick_shell *shell, uint32_t node, pr_vec3 normal, uint32_t *found)
{
    const uint32_t latest = pr_index_map_get(&t->latest, node);
    *found = latest;
    for (int tried = 0; *found < t->normals.count && tried < MOST_NORMALS_AT_NODE; tried++) {
        node_normal *known = &t->normals.items[*found];
        if (known->shell->thickness == shell->thickness && known->shell->offset == shell->offset &&
            pr_dot(known->first, normal) > SMOOTH_COSINE) {
            known->sum = pr_add(known->sum, normal);
            return true;
        }
        *found = known->next;
    }
    *found = (uint32_t)t->normals.count;
    return PR_PUSH(&t->normals, (node_normal){normal, normal, shell, latest}) &&
           pr_index_map_put(&t->latest, node, *found);
}

static uint64_t edge_key(const thickener *t, size_t shell, int start, int end)
{
    const uint32_t a = t->of_shell[shell][start], b = t->of_shell[shell][end];
    return a < b ? (uint64_t)b << 32 | a : (uint64_t)a << 32 | b;
}

static bool note_shell(thickener *t, size_t index)
{
    const pr_mesh *mesh = t->swept->mesh;
    const pr_thick_shell *shell = &t->swept->sweeps->shells.items[index];
    const uint32_t *nodes = pr_nodes_of(&mesh->shape, shell->cell);
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, &mesh->shape, shell->cell);
    const int corners = pr_shape_corner_count(shape.type->element.shape);
    const pr_vec3 middle = pr_map_jet(&shape.map, pr_shape_centre(shape.type->element.shape)).tangents[2];
    bool done = true;
    for (int i = 0; i < shape.type->element.node_count && done; i++) {
        const pr_vec3 normal = pr_map_jet(&shape.map, shape.type->node_positions[i]).tangents[2];
        done = nodes[i] == PR_NO_INDEX || /* a collapsed corner has no normal of its own */
               find_normal(t, shell, nodes[i], pr_normalize(pr_dot(normal, middle) > 0 ? normal : middle),
                           &t->of_shell[index][i]);
    }
    for (int i = 0; i < corners && done && pr_cell_is_shown(mesh, (uint32_t)(t->swept->sweeps->of_file.cells + index));
         i++) {
        const uint64_t key = edge_key(t, index, i, (i + 1) % corners);
        done = pr_index_map_put(&t->edge_uses, key, pr_index_map_get(&t->edge_uses, key) == PR_NO_INDEX ? 1 : 2);
    }
    return done;
}

/* A part's first corners are the shell's, and the others lie over them. */
static bool add_faces(const thickener *t, size_t index, uint32_t cell)
{
    const pr_cell_type *type = pr_type_of(&t->swept->mesh->dataset.cell_set, cell);
    const int corners = pr_shape_corner_count(type->element.shape) / 2;
    for (uint8_t face = 0; face < type->face_count && pr_cell_is_shown(t->swept->mesh, cell); face++) {
        const pr_face_map *map = &type->faces[face];
        const bool is_rim = map->along_u.z != 0 || map->along_v.z != 0;
        const uint64_t key = edge_key(t, index, map->corners[0] % corners, map->corners[2] % corners);
        if (is_rim && (pr_index_map_get(&t->edge_uses, key) == 2 || key >> 32 == (uint32_t)key))
            continue;
        if (!PR_PUSH(&t->swept->faces, (pr_boundary_face){cell, PR_NO_INDEX, .face = face}))
            return false;
    }
    return true;
}

static bool add_shell(const thickener *t, size_t index)
{
    const pr_cell_set *shape = &t->swept->mesh->shape;
    const pr_thick_shell *shell = &t->swept->sweeps->shells.items[index];
    const pr_node_map *map = &pr_type_of(shape, shell->cell)->shape_functions;
    pr_vec3 points[MOST_NODES][2] = {{{0}}};
    for (int i = 0; i < map->size; i++) {
        const uint32_t node = map->nodes[i] < 0 ? PR_NO_INDEX : pr_nodes_of(shape, shell->cell)[map->nodes[i]];
        for (int side = 0; side < 2 && node != PR_NO_INDEX; side++)
            points[i][side] = pr_add_scaled(shape->nodes.items[node],
                                            pr_normalize(t->normals.items[t->of_shell[index][map->nodes[i]]].sum),
                                            (side - 0.5 - shell->offset) * shell->thickness);
    }
    return pr_add_part(t->swept, points[0], NULL) &&
           add_faces(t, index, (uint32_t)(t->swept->sweeps->of_file.cells + index));
}

bool pr_thicken_shells(pr_swept_shape *swept)
{
    const size_t count = swept->sweeps->shells.count;
    thickener t = {swept, .of_shell = pr_allocate_zeroed(count, sizeof *t.of_shell)};
    bool done = t.of_shell != NULL;
    for (size_t i = 0; i < count && done; i++)
        done = note_shell(&t, i);
    for (size_t i = 0; i < count && done; i++)
        done = add_shell(&t, i);
    free(t.normals.items);
    free(t.of_shell);
    pr_index_map_free(&t.latest);
    pr_index_map_free(&t.edge_uses);
    return done;
}
