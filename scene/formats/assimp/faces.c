/* Adding the faces of Assimp's meshes, in each place where a node puts them. */
#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "scene/formats/assimp/import.h"
#include "scene/formats/obj/polygons.h"

/* What each placed corner takes from the allowance, since a small file may place one mesh many times. */
enum { BYTES_PER_CORNER = 32 };

typedef struct {
    pr_transform transform; /* into the model */
    uint32_t groups;
} placement;

typedef struct {
    pr_import *import;
    pr_polygons polygons;
    PR_ARRAY(placement) placements;               /* of the nodes so far */
    PR_ARRAY(uint32_t) nodes;                     /* for each vertex of the mesh, once it is used */
    size_t face_count, corner_count, loose_count; /* so far; the last are points and lines */
    size_t material_group_count;                  /* which come first */
    bool has_clear_vertices;
} face_adder;

static pr_corner corner_of(face_adder *a, const pr_assimp_mesh *mesh, const pr_assimp_vertex *vertex,
                           const pr_transform *transform)
{
    const pr_import *import = a->import;
    const pr_vec3 normal = pr_vec(vertex->normal[0], vertex->normal[1], vertex->normal[2]);
    const pr_color color = {vertex->color[0], vertex->color[1], vertex->color[2]};
    pr_corner corner = {.texture = {vertex->texture[0], vertex->texture[1]}, .textured = mesh->has_texture};
    if (pr_max_norm(normal) > 0)
        corner.normal = pr_normalize(pr_transform_normal(transform, normal));
    if (!pr_is_finite(corner.normal))
        corner.normal = pr_vec(0, 0, 0);
    if (a->corner_count < import->corner_texture.count)
        corner.texture = import->corner_texture.items[a->corner_count];
    corner.textured =
        (corner.textured || import->corner_texture.count > 0) && isfinite(corner.texture.u + corner.texture.v);
    if (a->face_count < import->face_colors.count) {
        corner.colored = import->face_colors.items[a->face_count].r >= 0;
        corner.color = corner.colored ? pr_color_from_srgb(import->face_colors.items[a->face_count]) : color;
    } else if (mesh->has_colors) { /* Blender gives clear black to the vertices that have no colour */
        corner.colored = import->is_gltf || pr_color_max(color) > 0 || vertex->color[3] > 0;
        corner.color = import->is_gltf ? pr_color_within(color, 1) : pr_color_from_srgb(color);
        a->has_clear_vertices |= vertex->color[3] > 0 && vertex->color[3] < 0.99f;
    }
    return corner;
}

/* A mirror would turn the face inside out, so its corners are then taken in reverse. */
static pr_status add_face(face_adder *a, const pr_assimp_mesh *mesh, const placement *place, const uint32_t *corners,
                          size_t count)
{
    pr_dataset_builder *builder = a->import->builder;
    const bool is_mirrored = pr_transform_determinant(&place->transform) < 0;
    pr_polygon_start(&a->polygons);
    for (size_t i = 0; i < count; i++, a->corner_count++) {
        const uint32_t number = corners[is_mirrored ? count - 1 - i : i];
        if (number >= mesh->vertex_count)
            return PR_FAIL(builder->error, PR_BAD_INPUT, "the vertex %u is out of range: there are %u", number,
                           mesh->vertex_count);
        const pr_assimp_vertex *vertex = (const pr_assimp_vertex *)(mesh + 1) + number;
        const pr_vec3 position = pr_vec(vertex->position[0], vertex->position[1], vertex->position[2]);
        if (a->nodes.items[number] == PR_NO_INDEX)
            PR_TRY(pr_builder_weld_node(builder, pr_transform_point(&place->transform, position),
                                        &a->nodes.items[number]));
        const pr_corner corner = corner_of(a, mesh, vertex, &place->transform);
        PR_TRY(pr_polygon_add_corner(&a->polygons, a->nodes.items[number], &corner));
    }
    a->loose_count += count < 3;
    return count < 3
               ? PR_OK
               : pr_polygon_end(&a->polygons, (pr_cell){.number = (int64_t)a->face_count, .groups = place->groups});
}

static pr_status add_mesh(face_adder *a, const pr_assimp_record *record, placement place)
{
    const pr_import *import = a->import;
    pr_dataset_builder *builder = import->builder;
    const pr_assimp_mesh *mesh = pr_assimp_data(record);
    if (mesh->material < import->records[PR_ASSIMP_MATERIAL].count &&
        import->material_groups[mesh->material] != PR_NO_INDEX)
        PR_TRY(pr_builder_join(builder, &place.groups, import->material_groups[mesh->material]));
    if (!PR_RESERVE(&a->nodes, (size_t)mesh->vertex_count + 1))
        return PR_FAIL_MEMORY(builder->error);
    memset(a->nodes.items, 0xff, mesh->vertex_count * sizeof *a->nodes.items);
    const uint32_t *word = (const void *)((const pr_assimp_vertex *)(mesh + 1) + mesh->vertex_count);
    for (const uint32_t *end = (const uint32_t *)mesh + record->size / sizeof *word; word < end; word += 1 + *word) {
        if (*word >= (size_t)(end - word))
            return PR_FAIL_ANSWER(import);
        PR_TRY_AT(builder, add_face(a, mesh, &place, word + 1, *word), "face %zu", a->face_count);
        a->face_count++;
    }
    return PR_OK;
}

/* Assimp names the nodes that have no names. */
static bool has_own_name(const pr_assimp_node *node)
{
    return node->name[0] && node->name[0] != '<' && strcmp(node->name, "ROOT") != 0 &&
           strncmp(node->name, "nodes[", 6) != 0;
}

static pr_status place_node(face_adder *a, const pr_assimp_node *node)
{
    const placement parent = node->parent < a->placements.count ? a->placements.items[node->parent]
                                                                : (placement){pr_transform_identity(), 0};
    const float(*m)[4] = node->transform;
    const pr_transform own = {{{m[0][0], m[0][1], m[0][2]}, {m[1][0], m[1][1], m[1][2]}, {m[2][0], m[2][1], m[2][2]}},
                              {m[0][3], m[1][3], m[2][3]}};
    placement place = {pr_transform_then(&own, &parent.transform), parent.groups};
    pr_dataset_builder *builder = a->import->builder;
    uint32_t group;
    const bool is_materials =
        pr_groups_find(&builder->dataset->groups, node->name, &group, NULL) == PR_OK && group < a->material_group_count;
    char name[PR_ASSIMP_NAME_SIZE + sizeof " (node)"];
    snprintf(name, sizeof name, "%s%s", node->name, is_materials ? " (node)" : "");
    if (has_own_name(node))
        PR_TRY(pr_builder_join_named(builder, &place.groups, pr_span_of(name)));
    return PR_PUSH(&a->placements, place) ? PR_OK : PR_FAIL_MEMORY(a->import->builder->error);
}

/* It is done twice: first only to pay, so that too much is refused at once. */
static pr_status visit_meshes(face_adder *a, size_t index, bool only_pays)
{
    const pr_assimp_records *meshes = &a->import->records[PR_ASSIMP_MESH];
    const pr_assimp_record *record = a->import->records[PR_ASSIMP_NODE].items[index];
    const pr_assimp_node *node = pr_assimp_data(record);
    const uint32_t *numbers = (const void *)(node + 1);
    for (size_t i = 0; i < (record->size - sizeof *node) / sizeof *numbers; i++) {
        if (numbers[i] >= meshes->count)
            return PR_FAIL_ANSWER(a->import);
        const pr_assimp_record *given = meshes->items[numbers[i]];
        const size_t vertices = ((const pr_assimp_mesh *)pr_assimp_data(given))->vertex_count;
        const size_t words = (given->size - vertices * sizeof(pr_assimp_vertex)) / sizeof(uint32_t);
        PR_TRY(only_pays ? pr_builder_spend(a->import->builder, words + vertices / 8, BYTES_PER_CORNER)
                         : add_mesh(a, given, a->placements.items[index]));
    }
    return PR_OK;
}

static pr_status warn_of_losses(const face_adder *a)
{
    pr_dataset_builder *builder = a->import->builder;
    if (a->loose_count > 0)
        PR_TRY(PR_BUILDER_WARN(builder, "its %zu points and lines are not drawn", a->loose_count));
    if (a->has_clear_vertices)
        PR_TRY(PR_BUILDER_WARN(builder, "the alpha of its vertices' colours is left out"));
    const pr_box box = pr_box_round(builder->nodes.items, (int)builder->nodes.count);
    const double rounding = PR_FLOAT_PRECISION * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
    if (a->import->has_long_numbers && builder->nodes.count > 0 && rounding > 1e-5 * pr_box_diagonal(box))
        PR_TRY(PR_BUILDER_WARN(
            builder, "it is far from the origin and is read in single precision, so its points may move by %.2g",
            rounding));
    return PR_OK;
}

static pr_status add_faces(face_adder *a)
{
    const pr_import *import = a->import;
    const pr_assimp_records *nodes = &import->records[PR_ASSIMP_NODE];
    for (size_t i = 0; i < nodes->count; i++) {
        PR_TRY(place_node(a, pr_assimp_data(nodes->items[i])));
        PR_TRY(visit_meshes(a, i, true));
    }
    for (size_t i = 0; i < nodes->count; i++)
        PR_TRY(visit_meshes(a, i, false));
    if (import->face_count > 0 && a->face_count != import->face_count)
        return PR_FAIL(import->builder->error, PR_BAD_INPUT, "Assimp finds %zu of its %zu faces", a->face_count,
                       import->face_count);
    PR_TRY(warn_of_losses(a));
    pr_builder_note_precision(import->builder, PR_FLOAT_PRECISION);
    return pr_polygons_finish(&a->polygons, import->builder->options->smooth_degrees > 0);
}

pr_status pr_import_faces(pr_import *import)
{
    face_adder a = {.import = import,
                    .polygons.builder = import->builder,
                    .material_group_count = import->builder->dataset->groups.names.count};
    const pr_status status = add_faces(&a);
    pr_polygons_free(&a.polygons);
    free(a.placements.items);
    free(a.nodes.items);
    return status;
}
