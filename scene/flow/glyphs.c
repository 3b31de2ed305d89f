#include "scene/flow/glyphs.h"

#include "lib/kernel/geometry/geometry.h"
#include "lib/patch/sweep.h"
#include "scene/description/shapes/shapes.h"

/* The first three are placed. Each of them is 1 wide, and all but the ball run from 0 to 1 along z. */
enum { ARROW_MESH, HEAD_MESH, BALL_MESH, TUBE_MESH };

static bool make_mesh(int mesh, pr_shape_faces *faces)
{
    static const pr_profile_point arrow[] = {{0, 0, 1}, {0.16, 0, 1}, {0.16, 0.62, 1}, {0.5, 0.62, 1}, {0, 1, 1}};
    const pr_vec3 origin = {0, 0, 0}, up = {0, 0, 1};
    if (mesh == ARROW_MESH)
        return pr_add_lathe(faces, (pr_lathe_axis){origin, up}, arrow, PR_COUNT_OF(arrow), 1);
    return mesh == HEAD_MESH ? pr_add_cone(faces, origin, up, 0.5, 0) : pr_add_sphere(faces, origin, 0.5);
}

static pr_status add_mesh(pr_glyphs *glyphs, const pr_face_list *list, pr_error *error)
{
    return pr_geometry_add_faces(glyphs->geometry, list->faces.items, list->faces.count, NULL, error);
}

pr_status pr_glyphs_start(pr_glyphs *glyphs, pr_error *error)
{
    pr_status status = pr_geometry_create(&glyphs->geometry, error);
    for (int mesh = 0; mesh < TUBE_MESH && status == PR_OK; mesh++) {
        pr_shape_faces faces = {0};
        status = make_mesh(mesh, &faces) ? add_mesh(glyphs, &faces.list, error) : PR_FAIL_MEMORY(error);
        pr_shape_faces_free(&faces);
    }
    return status;
}

static pr_status place(pr_glyphs *glyphs, uint32_t mesh, pr_glyph glyph, pr_vec3 origin, pr_vec3 z, double width,
                       pr_error *error)
{
    pr_vec3 x, y;
    pr_complete_basis(pr_normalize(z), &x, &y);
    x = pr_scale(x, width);
    y = pr_scale(y, width);
    const pr_transform map = {{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, origin};
    PR_TRY(pr_geometry_add_object(glyphs->geometry, mesh, &map, NULL, error));
    return PR_PUSH(&glyphs->placed, glyph) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_glyphs_add_arrow(pr_glyphs *glyphs, const pr_flow_site *site, pr_vec3 tail, pr_vec3 span, double width,
                              pr_error *error)
{
    if (!PR_PUSH(&glyphs->extent, tail) || !PR_PUSH(&glyphs->extent, pr_add(tail, span)))
        return PR_FAIL_MEMORY(error);
    const pr_glyph glyph = {PR_ON_ARROW, site->domain->object, site->location.point};
    return place(glyphs, ARROW_MESH, glyph, tail, span, width, error);
}

/* Whether the parabola through a stretch's ends and its middle bends little, and keeps within `tolerance` of it. */
static bool is_one_piece(const pr_streamline *line, double from, double to, double tolerance)
{
    pr_streamline_point p[5];
    for (int i = 0; i < 5; i++)
        p[i] = pr_streamline_at(line, from + 0.25 * i * (to - from));
    for (int end = 0; end <= 4; end += 4) {
        const pr_vec3 near = pr_sub(p[end].position, p[2].position), far = pr_sub(p[4 - end].position, p[2].position);
        const pr_vec3 quarter = pr_add_scaled(pr_add_scaled(p[2].position, near, 0.375), far, -0.125);
        if (pr_distance(quarter, p[1 + end / 2].position) > tolerance ||
            pr_dot(p[end].direction, p[2].direction) < 0.95)
            return false;
    }
    return true;
}

static pr_section_frame frame_at(const pr_streamline *line, double distance, const pr_section_frame *previous)
{
    const pr_streamline_point at = pr_streamline_at(line, distance);
    return pr_carry_frame(previous, at.position, at.direction);
}

/* The parabola through its ends and its middle is within 1.1% of it, and makes patches that are built twice as fast. */
static pr_conic rough_quarter_circle(int quarter)
{
    pr_conic arc = pr_quarter_circle(quarter);
    arc.controls[1] = (pr_control){pr_scale(arc.controls[1].point, sqrt(2) - 0.5), 1};
    return arc;
}

static bool add_piece(pr_glyphs *glyphs, pr_tube_piece piece, const pr_section_frame frames[3])
{
    bool done = PR_PUSH(&glyphs->pieces, piece) && PR_PUSH(&glyphs->extent, frames[0].centre) &&
                PR_PUSH(&glyphs->extent, frames[2].centre);
    for (int quarter = 0; quarter < 4 && done; quarter++) {
        const pr_conic arc = rough_quarter_circle(quarter);
        const pr_bezier patch = pr_sweep_arc(frames, &arc);
        pr_face_net net;
        pr_patch_as_face(&patch, &net);
        done = pr_face_list_add(&glyphs->tubes, &net.face);
    }
    return done;
}

static bool add_tube(pr_glyphs *glyphs, const pr_streamline *line, double width)
{
    const double end = line->points.items[line->points.count - 1].distance;
    const double longest = pr_max(20 * width, pr_streamline_length(line) / 1000); /* whose box is still tight */
    double from = line->points.items[0].distance, length = longest;
    pr_section_frame frames[3] = {[2] = {.x = {0.5 * width, 0, 0}, .y = {0, 0.5 * width, 0}}};
    frames[2] = frame_at(line, from, &frames[2]);
    while (from < end) {
        length = pr_min(pr_min(1.5 * length, longest), end - from);
        while (length > width && !is_one_piece(line, from, from + length, 0.1 * width))
            length *= 0.7;
        const double to = end - (from + length) < 0.1 * width ? end : from + length;
        frames[0] = frames[2];
        frames[1] = frame_at(line, 0.5 * (from + to), &frames[0]);
        frames[2] = frame_at(line, to, &frames[1]);
        if (!add_piece(glyphs, (pr_tube_piece){line, from, to}, frames))
            return false;
        from = to;
    }
    return true;
}

static pr_status place_on_line(pr_glyphs *glyphs, uint32_t mesh, const pr_streamline *line, double distance,
                               double length, double width, pr_error *error)
{
    const pr_streamline_point at = pr_streamline_at(line, distance);
    const pr_vec3 span = pr_scale(at.direction, length);
    if (pr_max_norm(span) == 0)
        return PR_OK;
    return place(glyphs, mesh, (pr_glyph){PR_ON_STREAMLINE, line->domain->object, at.in_cell},
                 pr_add_scaled(at.position, span, mesh == HEAD_MESH ? -0.4 : 0), span, width, error);
}

pr_status pr_glyphs_add_streamline(pr_glyphs *glyphs, const pr_streamline *line, double width, double head_spacing,
                                   pr_error *error)
{
    if (!add_tube(glyphs, line, width))
        return PR_FAIL_MEMORY(error);
    const double start = line->points.items[0].distance, length = pr_streamline_length(line);
    for (int end = 0; end < 2; end++)
        PR_TRY(place_on_line(glyphs, BALL_MESH, line, start + end * length, width, width, error));
    const double head_width = (line->domain->kind == PR_DOMAIN_VOLUME ? 2.4 : 4.5) * width;
    const int heads = length > 6 * head_width ? (int)pr_clamp(round(length / head_spacing), 1, 100) : 0;
    for (int i = 0; i < heads; i++)
        PR_TRY(place_on_line(glyphs, HEAD_MESH, line, start + (i + 0.5) * length / heads, 1.7 * head_width, head_width,
                             error));
    return PR_OK;
}

pr_status pr_glyphs_commit(pr_glyphs *glyphs, const pr_commit_options *options, pr_error *error)
{
    if (glyphs->pieces.count > 0) {
        PR_TRY(add_mesh(glyphs, &glyphs->tubes, error));
        PR_TRY(pr_geometry_add_object(glyphs->geometry, TUBE_MESH, NULL, NULL, error));
    }
    pr_face_list_free(&glyphs->tubes);
    glyphs->tubes = (pr_face_list){0};
    return pr_geometry_commit(glyphs->geometry, options, error);
}

void pr_glyphs_free(pr_glyphs *glyphs)
{
    pr_geometry_destroy(glyphs->geometry);
    pr_face_list_free(&glyphs->tubes);
    free(glyphs->placed.items);
    free(glyphs->pieces.items);
    free(glyphs->extent.items);
}

static pr_glyph glyph_at(const pr_glyphs *glyphs, const pr_intersection *hit)
{
    if (hit->object < glyphs->placed.count)
        return glyphs->placed.items[hit->object];
    const pr_tube_piece *piece = &glyphs->pieces.items[hit->patch / 4];
    const pr_streamline_point at = pr_streamline_at(piece->line, piece->from + hit->u * (piece->to - piece->from));
    return (pr_glyph){PR_ON_STREAMLINE, piece->line->domain->object, at.in_cell};
}

static void find_blockers(const pr_glyphs *glyphs, const pr_ray *rays, size_t count, pr_intersection *hits)
{
    bool occluded[PR_POINT_BATCH];
    pr_occluded_batch(glyphs->geometry, rays, count, occluded, 1);
    for (size_t i = 0; i < count; i++)
        hits[i].object = occluded[i] ? 0 : hits[i].object;
}

void pr_glyphs_trace(const pr_glyphs *glyphs, const pr_ray *rays, size_t count, bool any, pr_intersection *hits)
{
    if (count == 0)
        return;
    if (any) {
        find_blockers(glyphs, rays, count, hits);
        return;
    }
    pr_ray shortened[PR_POINT_BATCH];
    pr_intersection found[PR_POINT_BATCH];
    for (size_t i = 0; i < count; i++)
        shortened[i] = (pr_ray){rays[i].origin, rays[i].direction, rays[i].t_min, pr_min(hits[i].t, rays[i].t_max)};
    pr_intersect_batch(glyphs->geometry, shortened, count, found, 1);
    for (size_t i = 0; i < count; i++)
        if (found[i].object != PR_NO_OBJECT) {
            const pr_glyph glyph = glyph_at(glyphs, &found[i]);
            const pr_vec3 xi = glyph.point.xi;
            hits[i] = (pr_intersection){
                found[i].t, xi.x, xi.y, xi.z, found[i].normal, glyph.object, glyph.point.cell, .kind = glyph.kind};
        }
}

void pr_glyphs_support(const pr_glyphs *glyphs, const pr_vec3 *directions, int count, double *supports)
{
    for (size_t k = 0; k < glyphs->extent.count; k++)
        for (int i = 0; i < count; i++)
            supports[i] = pr_max(supports[i], pr_dot(directions[i], glyphs->extent.items[k]));
}
