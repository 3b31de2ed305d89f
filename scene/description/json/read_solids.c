/* The entries of "objects", which may be solids made of further entries, and the key "clip". */
#include "lib/base/transform.h"
#include "scene/description/json/reader.h"
#include "scene/description/settings/types.h"

/* An entry that is clipped is two levels of a solid. */
enum { MAX_NESTING = PR_SOLID_MAX_DEPTH / 2 - 1 };

static void add_node(pr_scene *scene, const pr_json *node, pr_solid_kind kind, size_t value)
{
    pr_json_allocated(node, PR_PUSH(&scene->solids, (pr_solid_node){kind, (uint32_t)value}));
}

/* Adds the scene's objects from `first` on to the solid being written, as one operand. */
static void add_objects(pr_scene *scene, const pr_json *node, uint32_t first)
{
    if (scene->objects.count - first > 1)
        add_node(scene, node, PR_SOLID_UNION, scene->objects.count - first);
    for (size_t i = first; i < scene->objects.count; i++) {
        add_node(scene, node, PR_SOLID_OBJECT, i);
        scene->objects.items[i].in_solid = true;
    }
}

/* Adds planes, which are given in the coordinates that `placement` takes to the world, to the solid being written. */
static void read_planes(pr_scene_reader *reader, const pr_json *planes, const pr_transform *placement,
                        pr_clip_plane cut)
{
    pr_scene *scene = reader->scene;
    const uint32_t default_material = cut.material;
    for (size_t i = 0; i < pr_json_length(planes); i++) {
        pr_json plane = pr_json_item(planes, i);
        pr_plane given;
        if (!pr_json_plane(&plane, &given))
            return;
        cut.material = default_material;
        if (json_is_object(plane.value)) {
            cut.material = pr_read_material(reader, pr_json_member(&plane, "material"), default_material);
            if (!pr_json_finish(&plane, "normal"))
                return;
        }
        cut.plane = (pr_plane){
            pr_transform_point(placement, given.point),
            pr_scale(pr_transform_normal(placement, given.normal), copysign(1, pr_transform_determinant(placement))),
            given.through_centre};
        cut.node = (uint32_t)scene->solids.count;
        add_node(scene, &plane, PR_SOLID_OBJECT, 0);
        pr_json_allocated(&plane, PR_PUSH(&scene->cuts, cut));
    }
}

static void read_entry(pr_scene_reader *reader, pr_json node, const pr_inherited *parent, const pr_json *scene_planes,
                       int depth);

static void read_operands(pr_scene_reader *reader, pr_json *node, const pr_json *operands, pr_solid_kind kind,
                          const pr_inherited *parent, int depth)
{
    const char *name;
    pr_json_text(pr_json_member(node, "name"), &name);
    const pr_transform placement = pr_read_transform(pr_json_member(node, "transform"));
    const pr_inherited inherited = {pr_transform_then(&placement, &parent->transform),
                                    pr_read_material(reader, pr_json_member(node, "material"), parent->material)};
    pr_json_finish(node, NULL);
    const size_t count = pr_json_length(operands);
    if (count == 0)
        pr_json_fail(operands, "a solid needs at least one object");
    if (depth == MAX_NESTING)
        pr_json_fail(operands, "solids are nested more than %d deep", MAX_NESTING);
    add_node(reader->scene, operands, kind, count);
    for (size_t i = 0; i < count && pr_json_ok(operands); i++)
        read_entry(reader, pr_json_item(operands, i), &inherited, &(pr_json){.document = node->document}, depth + 1);
}

/* False if the entry is a plain object. */
static bool read_solid(pr_scene_reader *reader, pr_json *node, const pr_inherited *parent, int depth)
{
    static const char *const keys[] = {
        [PR_SOLID_UNION] = "union", [PR_SOLID_INTERSECTION] = "intersection", [PR_SOLID_DIFFERENCE] = "difference"};
    pr_solid_kind found = PR_SOLID_OBJECT;
    pr_json operands = {0};
    for (pr_solid_kind kind = PR_SOLID_UNION; kind <= PR_SOLID_DIFFERENCE; kind++) {
        const pr_json member = pr_json_member(node, keys[kind]);
        if (!member.value)
            continue;
        if (found != PR_SOLID_OBJECT)
            pr_json_fail(node, "a solid has exactly one of \"union\", \"intersection\" and \"difference\"");
        found = kind;
        operands = member;
    }
    if (found != PR_SOLID_OBJECT)
        read_operands(reader, node, &operands, found, parent, depth);
    return found != PR_SOLID_OBJECT;
}

static void read_entry(pr_scene_reader *reader, pr_json node, const pr_inherited *parent, const pr_json *scene_planes,
                       int depth)
{
    pr_scene *scene = reader->scene;
    if (!pr_json_object(&node))
        return;
    const pr_json planes = pr_json_member(&node, "clip");
    const size_t plane_count = pr_json_length(&planes) + pr_json_length(scene_planes);
    const uint32_t first_object = (uint32_t)scene->objects.count;
    if (plane_count > 0)
        add_node(scene, &node, PR_SOLID_CLIP, 1 + plane_count);
    const bool is_solid = read_solid(reader, &node, parent, depth);
    if (!is_solid)
        pr_read_object(reader, &node, parent);
    if (!pr_json_ok(&node))
        return;
    if (!is_solid && (plane_count > 0 || depth > 0))
        add_objects(scene, &node, first_object);
    const pr_clip_plane cut = {.first_object = first_object,
                               .end_object = (uint32_t)scene->objects.count,
                               .material = scene->objects.items[first_object].material};
    read_planes(reader, &planes, &parent->transform, cut);
    read_planes(reader, scene_planes, &parent->transform, cut);
}

void pr_read_objects(pr_scene_reader *reader, const pr_json *objects, const pr_json *planes)
{
    const pr_inherited world = {pr_transform_identity(), 0};
    for (size_t i = 0; i < pr_json_length(objects); i++)
        read_entry(reader, pr_json_item(objects, i), &world, planes, 0);
}
