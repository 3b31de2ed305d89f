#include "scene/dataset/profile.h"

#include "lib/patch/sweep.h"

static pr_uv middle(pr_uv a, pr_uv b)
{
    return (pr_uv){0.5 * (a.u + b.u), 0.5 * (a.v + b.v)};
}

static pr_profile_part *add_part(pr_profile *profile, int degree_u, int degree_v)
{
    pr_profile_part *part = &profile->parts[profile->part_count++];
    part->degrees[0] = degree_u;
    part->degrees[1] = degree_v;
    return part;
}

/* Its corners turn anticlockwise. One with no area is left out, as are the missing flange of a T and the like. */
static void add_quad(pr_profile *profile, pr_uv a, pr_uv b, pr_uv c, pr_uv d)
{
    if (!((c.u - a.u) * (d.v - b.v) > (c.v - a.v) * (d.u - b.u)))
        return;
    pr_profile_part *part = add_part(profile, 1, 1);
    const pr_uv near[3] = {a, middle(a, b), b}, far[3] = {d, middle(d, c), c};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            part->points[i][j] = j == 0 ? near[i] : j == 2 ? far[i] : middle(near[i], far[i]);
            part->weights[i][j] = 1;
        }
}

static void add_rectangle(pr_profile *profile, double left, double right, double bottom, double top)
{
    add_quad(profile, (pr_uv){left, bottom}, (pr_uv){right, bottom}, (pr_uv){right, top}, (pr_uv){left, top});
}

/* Each of its sides is a quarter of the rim. */
static void add_ellipse(pr_profile *profile, double half_u, double half_v)
{
    static const pr_uv net[3][3] = {{{0, -1}, {-1, -1}, {-1, 0}}, {{1, -1}, {0, 0}, {-1, 1}}, {{1, 0}, {1, 1}, {0, 1}}};
    const pr_conic arc = pr_quarter_circle(0);
    pr_profile_part *part = add_part(profile, 2, 2);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            part->points[i][j] = (pr_uv){half_u * net[i][j].u, half_v * net[i][j].v};
            part->weights[i][j] = arc.controls[i].weight * arc.controls[j].weight;
        }
}

static void add_ring(pr_profile *profile, double inner, double outer)
{
    const double radii[3] = {inner, 0.5 * (inner + outer), outer};
    for (int quarter = 0; quarter < 4; quarter++) {
        const pr_conic arc = pr_quarter_circle(quarter);
        pr_profile_part *part = add_part(profile, 1, 2);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                part->points[i][j] = (pr_uv){radii[i] * arc.controls[j].point.x, radii[i] * arc.controls[j].point.y};
                part->weights[i][j] = arc.controls[j].weight;
            }
    }
}

static bool add_pipe(pr_profile *profile, double radius, double wall)
{
    if (wall < radius)
        add_ring(profile, radius - wall, radius);
    else
        add_ellipse(profile, radius, radius);
    return wall > 0;
}

static bool add_box(pr_profile *profile, const double *s)
{
    const double u = s[0] / 2, v = s[1] / 2;
    const pr_uv outer[4] = {{u, -v}, {u, v}, {-u, v}, {-u, -v}};
    const pr_uv inner[4] = {{u - s[2], s[5] - v}, {u - s[2], v - s[3]}, {s[4] - u, v - s[3]}, {s[4] - u, s[5] - v}};
    for (int k = 0; k < 4; k++)
        add_quad(profile, inner[k], outer[k], outer[(k + 1) % 4], inner[(k + 1) % 4]);
    profile->mirrors[0] = s[2] == s[4];
    profile->mirrors[1] = s[3] == s[5];
    return s[2] + s[4] < s[0] && s[3] + s[5] < s[1];
}

static bool add_hexagon(pr_profile *profile, double outer, double wall)
{
    const double h = sqrt(0.75), inner = outer - wall / h;
    const pr_uv corners[7] = {{1, 0}, {0.5, h}, {-0.5, h}, {-1, 0}, {-0.5, -h}, {0.5, -h}, {1, 0}};
    for (const pr_uv *a = corners, *b = a + 1; a < corners + 6; a++, b++)
        add_quad(profile, (pr_uv){inner * a->u, inner * a->v}, (pr_uv){outer * a->u, outer * a->v},
                 (pr_uv){outer * b->u, outer * b->v}, (pr_uv){inner * b->u, inner * b->v});
    return inner > 0;
}

static bool add_i_profile(pr_profile *profile, const double *s)
{
    const double web = s[6] / 2, bottom = -s[0], top = s[1] - s[0];
    const double heights[4] = {bottom, bottom + s[4], top - s[5], top};
    for (int layer = 0; layer < 3; layer++) {
        const double half = layer == 1 ? web : s[2 + layer / 2] / 2;
        add_rectangle(profile, -half, -web, heights[layer], heights[layer + 1]);
        add_rectangle(profile, -web, web, heights[layer], heights[layer + 1]);
        add_rectangle(profile, web, half, heights[layer], heights[layer + 1]);
    }
    profile->mirrors[1] = s[2] == s[3] && s[4] == s[5] && top == s[0];
    return s[4] + s[5] < s[1];
}

static bool add_l_profile(pr_profile *profile, const double *s)
{
    const pr_uv heel = {0, 0}, throat = {s[3], s[2]};
    add_quad(profile, heel, (pr_uv){s[0], 0}, (pr_uv){s[0], s[2]}, throat);
    add_quad(profile, heel, throat, (pr_uv){s[3], s[1]}, (pr_uv){0, s[1]});
    profile->mirrors[0] = profile->mirrors[1] = false;
    return s[2] < s[1] && s[3] < s[0];
}

static bool add_parts(pr_profile *profile, const double *s)
{
    profile->mirrors[0] = true;
    profile->mirrors[1] = profile->kind != PR_TRAPEZOID_PROFILE;
    switch (profile->kind) {
    case PR_RECTANGLE_PROFILE:
        add_rectangle(profile, -s[0] / 2, s[0] / 2, -s[1] / 2, s[1] / 2);
        return true;
    case PR_ELLIPSE_PROFILE:
        add_ellipse(profile, s[0] / 2, s[1] / 2);
        return true;
    case PR_PIPE_PROFILE:
        return add_pipe(profile, s[0], s[1]);
    case PR_BOX_PROFILE:
        return add_box(profile, s);
    case PR_HEXAGON_PROFILE:
        return add_hexagon(profile, s[0], s[1]);
    case PR_I_PROFILE:
        return add_i_profile(profile, s);
    case PR_L_PROFILE:
        return add_l_profile(profile, s);
    default:
        add_quad(profile, (pr_uv){-s[0] / 2, -s[3]}, (pr_uv){s[0] / 2, -s[3]}, (pr_uv){s[2] / 2, s[1] - s[3]},
                 (pr_uv){-s[2] / 2, s[1] - s[3]});
        return true;
    }
}

/* The middle control point of a side tells it from any other. */
static pr_uv side_point(const pr_profile_part *part, int side)
{
    return side < 2 ? part->points[2 * side][1] : part->points[1][2 * (side - 2)];
}

static void find_inner_sides(pr_profile *profile)
{
    for (int i = 0; i < 4 * profile->part_count; i++)
        for (int k = 0; k < 4 * profile->part_count; k++) {
            const pr_uv a = side_point(&profile->parts[i / 4], i % 4), b = side_point(&profile->parts[k / 4], k % 4);
            if (i / 4 != k / 4 && a.u == b.u && a.v == b.v)
                profile->parts[i / 4].inner_sides |= 1u << i % 4;
        }
}

static void place(pr_profile *profile, pr_uv offset)
{
    pr_box box = pr_box_empty();
    for (int i = 0; i < 9 * profile->part_count; i++) {
        const pr_uv point = profile->parts[i / 9].points[i % 9 / 3][i % 3];
        box = pr_box_include(box, pr_vec(point.u, point.v, 0));
    }
    profile->size = (pr_uv){box.max.x - box.min.x, box.max.y - box.min.y};
    const pr_uv shift = {offset.u * profile->size.u, offset.v * profile->size.v};
    profile->centre = (pr_uv){pr_box_centre(box).x - shift.u, pr_box_centre(box).y - shift.v};
    for (int i = 0; i < 9 * profile->part_count; i++) {
        pr_uv *point = &profile->parts[i / 9].points[i % 9 / 3][i % 3];
        *point = (pr_uv){point->u - shift.u, point->v - shift.v};
        profile->radius = pr_max(profile->radius, hypot(point->u, point->v));
    }
    profile->mirrors[0] &= offset.u == 0;
    profile->mirrors[1] &= offset.v == 0;
}

bool pr_make_profile(pr_profile_kind kind, const double sizes[PR_MAX_PROFILE_SIZES], pr_uv offset, pr_profile *profile)
{
    memset(profile, 0, sizeof *profile);
    profile->kind = kind;
    bool is_sound = fabs(offset.u) + fabs(offset.v) < 1e6;
    for (int i = 0; i < PR_MAX_PROFILE_SIZES; i++) {
        const bool is_origin = (kind == PR_I_PROFILE && i == 0) || (kind == PR_TRAPEZOID_PROFILE && i == 3);
        is_sound &= fabs(sizes[i]) < 1e90 && (sizes[i] >= 0 || is_origin);
    }
    if (!is_sound || !add_parts(profile, sizes) || profile->part_count == 0)
        return false;
    find_inner_sides(profile);
    place(profile, offset);
    const bool is_centred = offset.u == 0 && offset.v == 0;
    profile->is_round = is_centred && (kind == PR_PIPE_PROFILE || (kind == PR_ELLIPSE_PROFILE && sizes[0] == sizes[1]));
    profile->drawn_parts = profile->part_count;
    const double half = 0.02 * pr_min(profile->size.u, profile->size.v);
    if (!is_centred || kind > PR_ELLIPSE_PROFILE)
        add_rectangle(profile, -half, half, -half, half);
    return half > 0;
}

pr_uv pr_point_of_part(const pr_profile_part *part, pr_uv at, double *weight)
{
    pr_conic column;
    for (int i = 0; i < 3; i++) {
        pr_control row[3];
        for (int j = 0; j < 3; j++)
            row[j] = (pr_control){pr_vec(part->points[i][j].u, part->points[i][j].v, 0), part->weights[i][j]};
        column.controls[i] =
            pr_control_mix(pr_control_mix(row[0], row[1], at.v), pr_control_mix(row[1], row[2], at.v), at.v);
    }
    const pr_control *c = column.controls;
    const pr_control found = pr_control_mix(pr_control_mix(c[0], c[1], at.u), pr_control_mix(c[1], c[2], at.u), at.u);
    *weight = found.weight;
    return (pr_uv){found.point.x, found.point.y};
}
