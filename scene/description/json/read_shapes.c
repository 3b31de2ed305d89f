/* The keys that give an object's patches in the scene file itself: "patches", and the shapes. */
#include "lib/base/transform.h"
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

static pr_control read_point(pr_json node)
{
    double xyz[3], weight;
    read_control(node, 3, xyz, &weight);
    return (pr_control){pr_vec(xyz[0], xyz[1], xyz[2]), weight};
}

/* One list of control points: a quadratic triangle's in their own order, or a quad's, row after row. */
static void read_list(const pr_json *node, pr_face_net *net)
{
    const size_t count = pr_json_length(node);
    if (count != PR_TRIANGLE && count != PR_QUAD && count != 16) {
        pr_json_fail(
            node,
            "a patch has 6 control points (a triangle), 9 or 16 (a quad), not %zu; give any other as a list of rows",
            count);
        return;
    }
    pr_face_net_init(net, PR_QUAD, count == 16 ? 3 : 2, count == 16 ? 3 : 2, true);
    for (size_t i = 0; i < count; i++)
        pr_face_net_set(net, (int)i, read_point(pr_json_item(node, i)));
    if (pr_json_ok(node))
        pr_json_check(node, pr_check_weights(net->weights, (int)count, node->document->error));
    if (count == PR_TRIANGLE) {
        pr_bezier triangle = {.kind = PR_TRIANGLE};
        memcpy(triangle.points, net->points, PR_TRIANGLE * sizeof *net->points);
        pr_set_weights(&triangle, net->weights);
        pr_patch_as_face(&triangle, net);
    }
}

/* A triangle is known by its last row, which has one point. */
static void read_rows(const pr_json *node, pr_face_net *net)
{
    const size_t rows = pr_json_length(node), columns = json_array_size(json_array_get(node->value, 0));
    const bool triangle = json_array_size(json_array_get(node->value, rows - 1)) == 1;
    if (rows < 2 || columns < 2 || rows > PR_MAX_FACE_DEGREE + 1 || columns > PR_MAX_FACE_DEGREE + 1) {
        pr_json_fail(node, "a patch's degrees must be from 1 to %d, not %zu and %zu", PR_MAX_FACE_DEGREE, rows - 1,
                     columns - 1);
        return;
    }
    pr_face_net_init(net, triangle ? PR_TRIANGLE : PR_QUAD, (int)rows - 1, (int)(triangle ? rows : columns) - 1, true);
    for (int i = 0; i < (int)rows; i++) {
        const pr_json row = pr_json_item(node, (size_t)i);
        const int length = pr_face_row_length(&net->face, i);
        if (pr_json_length(&row) != (size_t)length)
            pr_json_fail(&row, "this row of a %s needs %d control points", triangle ? "triangle" : "quad", length);
        for (int j = 0; j < length && pr_json_ok(node); j++)
            pr_face_net_set(net, pr_face_index(&net->face, i, j), read_point(pr_json_item(&row, (size_t)j)));
    }
    if (pr_json_ok(node))
        pr_json_check(node, pr_check_face(&net->face, node->document->error));
}

static bool read_patch(pr_json node, pr_face_list *faces)
{
    pr_face_net net;
    net.face = (pr_face){0};
    (json_is_array(json_array_get(json_array_get(node.value, 0), 0)) ? read_rows : read_list)(&node, &net);
    return !net.face.points || !pr_json_ok(&node) || pr_face_list_add(faces, &net.face);
}

/* A scene's first shapes are made in place, with the file's own coordinates to the bit. Later ones are placed. */
enum { MESHES_IN_PLACE = 64 };

typedef struct {
    pr_shape_faces faces;
    bool may_place;
    bool is_standard;      /* the faces are of a standard shape, which `placement` takes to this one */
    double proportions[2]; /* that tell it from other standard shapes of its kind */
    pr_transform placement;
} shape;

static const pr_vec3 origin = {0, 0, 0}, up = {0, 0, 1};

/* Places a standard shape, unless it must be made in place or would be stretched so far as to lose digits. It is scaled
 * by `sizes`, and then its z axis is turned to `axis`, as shapes.c would turn it. */
static bool place(shape *made, pr_vec3 sizes, pr_vec3 axis, pr_vec3 centre)
{
    const double least = pr_min(sizes.x, pr_min(sizes.y, sizes.z)), greatest = pr_max_norm(sizes);
    if (!made->may_place || !(least > 1e-30 && greatest < 1e30 && greatest < 1e4 * least))
        return false;
    pr_vec3 tangent, bitangent;
    pr_complete_basis(axis, &tangent, &bitangent);
    const pr_vec3 x = pr_scale(bitangent, sizes.x), y = pr_scale(tangent, -sizes.y), z = pr_scale(axis, sizes.z);
    made->placement = (pr_transform){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, centre};
    return made->is_standard = true;
}

/* Each of these returns false if memory ran out. */

static bool read_patches(pr_json *node, shape *made)
{
    const size_t count = pr_json_length(node);
    bool done = true;
    for (size_t i = 0; done && i < count && pr_json_ok(node); i++)
        done = read_patch(pr_json_item(node, i), &made->faces.list);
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

static bool read_sphere(pr_json *node, shape *made)
{
    const pr_vec3 centre = read_vector(node, "center", origin);
    const double radius = read_radius(node, "radius", 1);
    pr_json_finish(node, "radius");
    if (place(made, pr_vec(radius, radius, radius), up, centre))
        return pr_add_sphere(&made->faces, origin, 1);
    return pr_add_sphere(&made->faces, centre, radius);
}

static bool read_tapered(pr_json *node, shape *made)
{
    const bool is_cone = strcmp(node->key, "cone") == 0;
    const pr_vec3 from = read_vector(node, "from", origin), to = read_vector(node, "to", up);
    const double radius = read_radius(node, "radius", 1);
    double top_radius = is_cone ? 0 : radius;
    if (is_cone)
        pr_json_number(pr_json_member(node, "top_radius"), 0, PR_MAX_COORDINATE, &top_radius);
    pr_json_finish(node, "to");
    pr_json_finish(node, "radius");
    if (pr_equal(from, to))
        pr_json_fail(node, "\"from\" and \"to\" are the same point");
    /* A cone keeps its angles, by which its creases are judged. */
    const double height = pr_distance(from, to), unit = is_cone ? radius : height;
    made->proportions[0] = height / unit, made->proportions[1] = top_radius / radius;
    if (place(made, pr_vec(radius, radius, unit), pr_normalize(pr_sub(to, from)), from))
        return pr_add_cone(&made->faces, origin, pr_vec(0, 0, made->proportions[0]), 1, made->proportions[1]);
    return pr_add_cone(&made->faces, from, to, radius, top_radius);
}

static bool read_torus(pr_json *node, shape *made)
{
    pr_lathe_axis axis = {read_vector(node, "center", origin), up};
    pr_json_direction(pr_json_member(node, "axis"), &axis.direction);
    const double radius = read_radius(node, "radius", 1), tube_radius = read_radius(node, "tube_radius", 1);
    pr_json_finish(node, "radius");
    pr_json_finish(node, "tube_radius");
    if (tube_radius > radius)
        pr_json_fail(node, "\"tube_radius\" is more than \"radius\", so the torus would pass through itself");
    made->proportions[0] = tube_radius / radius;
    if (place(made, pr_vec(radius, radius, radius), axis.direction, axis.origin))
        return pr_add_torus(&made->faces, (pr_lathe_axis){origin, up}, 1, made->proportions[0]);
    return pr_add_torus(&made->faces, axis, radius, tube_radius);
}

static bool read_box(pr_json *node, shape *made)
{
    const pr_vec3 low = read_vector(node, "min", origin), high = read_vector(node, "max", origin);
    pr_json_finish(node, "min");
    pr_json_finish(node, "max");
    if (!(low.x < high.x && low.y < high.y && low.z < high.z))
        pr_json_fail(node, "\"min\" must be below \"max\" on every axis");
    return pr_add_box(&made->faces,
                      place(made, pr_sub(high, low), up, low) ? (pr_box){origin, {1, 1, 1}} : (pr_box){low, high});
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

static bool read_lathe(pr_json *node, shape *made)
{
    const pr_json given = pr_json_member(node, "profile");
    unsigned degree = 2;
    pr_json_whole(pr_json_member(node, "degree"), 1, PR_MAX_FACE_DEGREE, &degree);
    pr_json_finish(node, "profile");
    const size_t count = pr_json_length(&given);
    if (pr_json_ok(node) && (count <= degree || (count - 1) % degree != 0))
        pr_json_fail(&given, "a chain of arcs of degree %u has %u, %u, %u or more points%s, not %zu", degree,
                     degree + 1, 2 * degree + 1, 3 * degree + 1, degree == 2 ? ", an odd number" : "", count);
    pr_profile_point *profile = pr_allocate(count, sizeof *profile);
    for (size_t i = 0; profile && i < count; i++)
        profile[i] = read_profile_point(pr_json_item(&given, i));
    const bool done = profile && (!pr_json_ok(node) ||
                                  pr_add_lathe(&made->faces, (pr_lathe_axis){origin, up}, profile, count, (int)degree));
    free(profile);
    if (done && pr_json_ok(node) && made->faces.list.faces.count == 0)
        pr_json_fail(&given, "the profile never leaves the axis");
    return done;
}

static const struct {
    const char *key;
    bool (*read)(pr_json *node, shape *made);
} shapes[] = {{"patches", read_patches}, {"sphere", read_sphere}, {"cylinder", read_tapered}, {"cone", read_tapered},
              {"torus", read_torus},     {"box", read_box},       {"lathe", read_lathe}};

int pr_count_shapes(pr_json *object)
{
    int count = 0;
    for (size_t i = 0; i < PR_COUNT_OF(shapes); i++)
        count += pr_json_member(object, shapes[i].key).value != NULL;
    return count;
}

/* Text, to free, that is the same for two shapes just if they can share a mesh. NULL if memory ran out. */
static char *shape_identity(const pr_json *node, const shape *made, double tolerance)
{
    json_t *parts = made->is_standard ? json_pack("[sff]", node->key, made->proportions[0], made->proportions[1])
                                      : json_pack("[sfO]", node->key, tolerance, node->value);
    char *identity = parts ? json_dumps(parts, JSON_COMPACT) : NULL;
    json_decref(parts);
    return identity;
}

void pr_read_shape(pr_scene_reader *reader, pr_json *keys, const pr_read_options *options, pr_object *object)
{
    size_t index = 0;
    while (!json_object_get(keys->value, shapes[index].key))
        index++;
    pr_json node = pr_json_member(keys, shapes[index].key);
    const pr_scene *scene = reader->scene;
    shape made = {.may_place = scene->meshes.count >= MESHES_IN_PLACE &&
                               !pr_goes_by_position(&scene->materials.items[object->material])};
    if (shapes[index].read == read_patches || pr_json_object(&node))
        pr_json_allocated(&node, shapes[index].read(&node, &made));
    const pr_mesh_options fitting = pr_mesh_options_from(scene, options);
    if (pr_json_ok(&node))
        pr_find_mesh(reader, &node, shape_identity(&node, &made, fitting.tolerance), NULL, &made.faces, &fitting,
                     object);
    if (made.is_standard)
        object->transform = pr_transform_then(&made.placement, &object->transform);
    pr_shape_faces_free(&made.faces);
}
