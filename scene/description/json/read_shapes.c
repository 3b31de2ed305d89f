/* The keys that give an object's patches in the scene file itself: "patches", and the shapes. */
#include "scene/description/assemble.h"
#include "scene/description/json/reader.h"
#include "scene/description/shapes/shapes.h"

#include <stdlib.h>

/* `size` coordinates, and perhaps a weight. */
static void read_control(pr_json node, size_t size, double *coordinates, double *weight)
{
    double numbers[4] = {0};
    const bool weighted = json_array_size(node.value) == size + 1;
    pr_json_numbers(node, size + weighted, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, numbers);
    memcpy(coordinates, numbers, size * sizeof *numbers);
    *weight = weighted ? numbers[size] : 1;
    if (!(*weight > 0)) {
        const pr_json place = pr_json_item(&node, size);
        pr_json_fail(&place, "a weight must be positive, not %g", *weight);
    }
}

static void check_weights(const pr_json *node, const double *weights, size_t count)
{
    if (pr_json_ok(node))
        pr_json_check(node, pr_check_weights(weights, (int)count, node->document->error));
}

static bool read_patch(pr_json node, pr_bezier_list *patches)
{
    const size_t count = pr_json_length(&node);
    if (count != PR_TRIANGLE && count != PR_QUAD) {
        pr_json_fail(&node, "a patch has 6 control points (a triangle) or 9 (a quad), not %zu", count);
        return true;
    }
    pr_bezier patch = {.kind = (pr_patch_kind)count};
    double xyz[3], weights[9];
    for (size_t i = 0; i < count; i++) {
        read_control(pr_json_item(&node, i), 3, xyz, &weights[i]);
        patch.points[i] = pr_vec(xyz[0], xyz[1], xyz[2]);
    }
    check_weights(&node, weights, count);
    pr_set_weights(&patch, weights);
    return PR_PUSH(patches, patch);
}

/* Each of these returns false if memory ran out. */

static bool read_patches(pr_json *node, pr_bezier_list *patches)
{
    const size_t count = pr_json_length(node);
    bool done = PR_RESERVE(patches, count);
    for (size_t i = 0; done && i < count && pr_json_ok(node); i++)
        done = read_patch(pr_json_item(node, i), patches);
    return done;
}

static pr_vec3 read_vector(pr_json *node, const char *key, pr_vec3 fallback)
{
    pr_json_vector(pr_json_member(node, key), &fallback);
    return fallback;
}

static double read_radius(pr_json *node, const char *key, double fallback)
{
    pr_json_positive(pr_json_member(node, key), PR_MAX_COORDINATE, &fallback);
    return fallback;
}

static const pr_vec3 origin = {0, 0, 0}, up = {0, 0, 1};

static bool read_sphere(pr_json *node, pr_bezier_list *patches)
{
    const pr_vec3 centre = read_vector(node, "center", origin);
    const double radius = read_radius(node, "radius", 1);
    pr_json_finish(node, "radius");
    return pr_add_sphere(patches, centre, radius);
}

static bool read_tapered(pr_json *node, bool is_cone, pr_bezier_list *patches)
{
    const pr_vec3 from = read_vector(node, "from", origin), to = read_vector(node, "to", up);
    const double radius = read_radius(node, "radius", 1);
    double top_radius = is_cone ? 0 : radius;
    if (is_cone)
        pr_json_number(pr_json_member(node, "top_radius"), 0, PR_MAX_COORDINATE, &top_radius);
    pr_json_finish(node, "to");
    pr_json_finish(node, "radius");
    if (pr_equal(from, to))
        pr_json_fail(node, "\"from\" and \"to\" are the same point");
    return pr_add_cone(patches, from, to, radius, top_radius);
}

static bool read_cylinder(pr_json *node, pr_bezier_list *patches)
{
    return read_tapered(node, false, patches);
}

static bool read_cone(pr_json *node, pr_bezier_list *patches)
{
    return read_tapered(node, true, patches);
}

static bool read_torus(pr_json *node, pr_bezier_list *patches)
{
    pr_lathe_axis axis = {read_vector(node, "center", origin), up};
    pr_json_direction(pr_json_member(node, "axis"), &axis.direction);
    const double radius = read_radius(node, "radius", 1), tube_radius = read_radius(node, "tube_radius", 1);
    pr_json_finish(node, "radius");
    pr_json_finish(node, "tube_radius");
    if (tube_radius > radius)
        pr_json_fail(node, "\"tube_radius\" is more than \"radius\", so the torus would pass through itself");
    return pr_add_torus(patches, axis, radius, tube_radius);
}

static bool read_box(pr_json *node, pr_bezier_list *patches)
{
    const pr_vec3 low = read_vector(node, "min", origin), high = read_vector(node, "max", origin);
    pr_json_finish(node, "min");
    pr_json_finish(node, "max");
    if (!(low.x < high.x && low.y < high.y && low.z < high.z))
        pr_json_fail(node, "\"min\" must be below \"max\" on every axis");
    return pr_add_box(patches, (pr_box){low, high});
}

static pr_profile_point read_profile_point(pr_json node)
{
    double place[2], weight;
    read_control(node, 2, place, &weight);
    if (place[0] < 0)
        pr_json_fail(&node, "a radius can't be negative");
    if (weight < 1e-3 || weight > 1e3)
        pr_json_fail(&node, "a weight in a profile must be from 1e-3 to 1e3");
    return (pr_profile_point){place[0], place[1], weight};
}

static bool read_lathe(pr_json *node, pr_bezier_list *patches)
{
    const pr_json given = pr_json_member(node, "profile");
    pr_json_finish(node, "profile");
    const size_t count = pr_json_length(&given);
    if (pr_json_ok(node) && (count < 3 || count % 2 == 0))
        pr_json_fail(&given, "a chain of quadratic arcs has 3, 5, 7 or more points, an odd number, not %zu", count);
    pr_profile_point *profile = pr_allocate(count, sizeof *profile);
    for (size_t i = 0; profile && i < count; i++)
        profile[i] = read_profile_point(pr_json_item(&given, i));
    const bool done =
        profile && (!pr_json_ok(node) || pr_add_lathe(patches, (pr_lathe_axis){origin, up}, profile, count));
    free(profile);
    if (done && pr_json_ok(node) && patches->count == 0)
        pr_json_fail(&given, "the profile never leaves the axis");
    return done;
}

static const struct {
    const char *key;
    bool (*read)(pr_json *node, pr_bezier_list *patches);
} shapes[] = {{"patches", read_patches}, {"sphere", read_sphere}, {"cylinder", read_cylinder}, {"cone", read_cone},
              {"torus", read_torus},     {"box", read_box},       {"lathe", read_lathe}};

int pr_count_shapes(pr_json *object)
{
    int count = 0;
    for (size_t i = 0; i < PR_COUNT_OF(shapes); i++)
        count += pr_json_member(object, shapes[i].key).value != NULL;
    return count;
}

void pr_read_shape(pr_scene *scene, pr_json *object, uint32_t *number)
{
    size_t index = 0;
    while (!json_object_get(object->value, shapes[index].key))
        index++;
    pr_json node = pr_json_member(object, shapes[index].key);
    pr_bezier_list patches = {0};
    if (shapes[index].read == read_patches || pr_json_object(&node))
        pr_json_allocated(&node, shapes[index].read(&node, &patches));
    pr_error *error = node.document->error;
    pr_mesh *mesh;
    if (pr_json_ok(&node) && pr_json_check(&node, pr_mesh_from_beziers(patches.items, patches.count, &mesh, error)))
        pr_json_check(&node, pr_scene_add_mesh(scene, mesh, number, error));
    free(patches.items);
}
