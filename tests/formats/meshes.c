#include "tests/formats/meshes.h"
#include "tests/support/patches.h"

#include <glob.h>
#include <stdio.h>

void for_each_file(const char *pattern, void (*visit)(const char *path))
{
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
        visit(found.gl_pathv[i]);
    globfree(&found);
}

pr_bytes file_bytes(const char *path)
{
    pr_bytes bytes;
    pr_error error;
    assert_ok(pr_file_read(path, SIZE_MAX, &bytes, &error), &error);
    return bytes;
}

pr_mesh *read_mesh(const char *path, const pr_mesh_options *options)
{
    pr_mesh *mesh;
    pr_error error;
    assert_ok(pr_mesh_read(path, options, &mesh, &error), &error);
    return mesh;
}

pr_mesh *parse_mesh(const char *name, const char *text, const pr_mesh_options *options)
{
    pr_mesh *mesh;
    pr_error error;
    assert_ok(pr_mesh_parse(name, text, strlen(text), options, &mesh, &error), &error);
    return mesh;
}

void assert_holds(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%.300s' does not hold '%s'", text, part);
}

void replace(pr_bytes *text, const char *from, const char *to)
{
    pr_bytes changed;
    FILE *stream = open_memstream(&changed.data, &changed.size);
    const char *rest = text->data;
    assert_holds(rest, from);
    for (const char *found; (found = strstr(rest, from)); rest = found + strlen(from))
        fprintf(stream, "%.*s%s", (int)(found - rest), rest, to);
    fputs(rest, stream);
    assert_int_equal(fclose(stream), 0);
    free(text->data);
    *text = changed;
}

pr_mesh *read_changed(const char *path, const char *from, const char *to)
{
    pr_bytes text = file_bytes(path);
    replace(&text, from, to);
    pr_mesh *mesh = parse_mesh(path, text.data, NULL);
    free(text.data);
    return mesh;
}

void assert_refused(const char *name, const char *text, const char *saying)
{
    pr_mesh *mesh;
    pr_error error = {.message = "no error"};
    const pr_status status = pr_mesh_parse(name, text, strlen(text), NULL, &mesh, &error);
    assert_holds(error.message, saying);
    assert_holds(error.message, name);
    assert_true(status == PR_BAD_INPUT || status == PR_UNSUPPORTED);
    assert_null(mesh);
}

void assert_change_refused(const char *path, const char *from, const char *to, const char *saying)
{
    pr_bytes text = file_bytes(path);
    replace(&text, from, to);
    assert_refused(path, text.data, saying);
    free(text.data);
}

void assert_file_refused(const char *path, const char *saying)
{
    pr_mesh *mesh;
    pr_error error = {.message = "no error"};
    assert_int_not_equal(pr_mesh_read(path, NULL, &mesh, &error), PR_OK);
    assert_holds(error.message, saying);
}

/* Five Gauss points each way: exact for the volume. */
static void measure(const pr_mesh *mesh, double *area, double *volume)
{
    static const double points[5] = {0.046910077030668, 0.2307653449471585, 0.5, 0.7692346550528415, 0.953089922969332};
    static const double weights[5] = {0.11846344252809454, 0.23931433524968324, 64.0 / 225, 0.23931433524968324,
                                      0.11846344252809454};
    *area = *volume = 0;
    for (const pr_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count; patch++)
        for (int k = 0; k < 25; k++) {
            const double u = points[k / 5], width = patch->kind == PR_TRIANGLE ? 1 - u : 1;
            const pr_jet jet = plain_jet(patch, u, width * points[k % 5]);
            const pr_vec3 normal = pr_scale(pr_cross(jet.du, jet.dv), weights[k / 5] * weights[k % 5] * width);
            *area += pr_length(normal);
            *volume += pr_dot(jet.position, normal) / 3;
        }
}

double mesh_area(const pr_mesh *mesh)
{
    double area, volume;
    measure(mesh, &area, &volume);
    return area;
}

double mesh_volume(const pr_mesh *mesh)
{
    double area, volume;
    measure(mesh, &area, &volume);
    return volume;
}

static bool has_edge(const pr_patch *patch, pr_vec3 start, pr_vec3 middle, pr_vec3 end)
{
    for (int edge = 0; edge < pr_edge_count(patch->kind); edge++) {
        const int *points = pr_edge_points(patch->kind, edge);
        if (pr_equal(patch->points[points[1]], middle) && pr_equal(patch->points[points[0]], start) &&
            pr_equal(patch->points[points[2]], end))
            return true;
    }
    return false;
}

size_t open_edges(const pr_mesh *mesh)
{
    size_t count = 0;
    for (const pr_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count; patch++)
        for (int edge = 0; edge < pr_edge_count(patch->kind); edge++) {
            const int *points = pr_edge_points(patch->kind, edge);
            bool met = false;
            for (size_t i = 0; i < mesh->patch_count && !met; i++)
                met = has_edge(&mesh->patches[i], patch->points[points[2]], patch->points[points[1]],
                               patch->points[points[0]]);
            count += !met;
        }
    return count;
}

static bool is_in_group(const pr_mesh *mesh, size_t patch, uint32_t group)
{
    for (uint32_t link = mesh->origins[patch].groups; link != 0; link = mesh->dataset.groups.links.items[link].next)
        if (mesh->dataset.groups.links.items[link].group == group)
            return true;
    return false;
}

size_t patches_in_group(const pr_mesh *mesh, const char *name)
{
    uint32_t group;
    pr_error error;
    size_t count = 0;
    assert_ok(pr_groups_find(&mesh->dataset.groups, name, &group, &error), &error);
    for (size_t i = 0; i < mesh->patch_count; i++)
        count += is_in_group(mesh, i, group);
    return count;
}

const pr_field *find_field(const pr_mesh *mesh, const char *name)
{
    size_t i = 0;
    while (i < mesh->dataset.fields.count && strcmp(mesh->dataset.fields.items[i].name, name) != 0)
        i++;
    assert_true(i < mesh->dataset.fields.count);
    return &mesh->dataset.fields.items[i];
}

double field_value(const pr_mesh *mesh, const char *name, size_t component, size_t patch, pr_uv at)
{
    const pr_quantity quantity = pr_stored_component(find_field(mesh, name), component);
    pr_cell_point point;
    return pr_mesh_value(mesh, &quantity, patch, at, &point).value;
}

void assert_same_mesh(const pr_mesh *a, const pr_mesh *b, double tolerance)
{
    assert_int_equal(a->patch_count, b->patch_count);
    assert_int_equal(a->dataset.groups.names.count, b->dataset.groups.names.count);
    assert_int_equal(a->dataset.fields.count, b->dataset.fields.count);
    for (size_t i = 0; i < a->patch_count; i++) {
        assert_int_equal(a->patches[i].kind, b->patches[i].kind);
        for (int k = 0; k < pr_point_count(&a->patches[i]); k++)
            assert_vec_near(a->patches[i].points[k], b->patches[i].points[k], tolerance);
    }
}
