/* Moving about in a patch's domain. */
#pragma once

#include "lib/patch/face.h"

/* A point inside either kind of domain that has nothing special about it. */
#define PR_GENERAL_UV ((pr_uv){0.3183, 0.3679})

static inline pr_uv pr_uv_mix(pr_uv a, pr_uv b, double s)
{
    return (pr_uv){a.u + s * (b.u - a.u), a.v + s * (b.v - a.v)};
}

/* The point a share `t` of the way along an edge. */
static inline pr_uv pr_edge_uv(pr_patch_kind kind, int edge, double t)
{
    return pr_uv_mix(pr_domain_corner(kind, edge), pr_domain_corner(kind, (edge + 1) % pr_edge_count(kind)), t);
}

/* The derivative along an edge, at a point of it. */
static inline pr_vec3 pr_edge_tangent(const pr_face *face, int edge, pr_uv at)
{
    const pr_jet jet = pr_face_jet(face, at);
    const pr_uv from = pr_edge_uv(face->kind, edge, 0), to = pr_edge_uv(face->kind, edge, 1);
    return pr_add_scaled(pr_scale(jet.du, to.u - from.u), jet.dv, to.v - from.v);
}

/* The change in (u,v) that moves the point by the part of `move` that lies in the tangent plane. At a pole, where one
 * tangent is zero, only the other parameter changes. */
static inline pr_uv pr_jet_step(const pr_jet *jet, pr_vec3 move)
{
    const pr_vec3 normal = pr_normalize(pr_cross(jet->du, jet->dv));
    const pr_vec3 across_v = pr_cross(jet->dv, normal), across_u = pr_cross(normal, jet->du);
    const double area = pr_dot(across_v, jet->du), uu = pr_dot(jet->du, jet->du), vv = pr_dot(jet->dv, jet->dv);
    if (area > 1e-12 * (uu + vv))
        return (pr_uv){pr_dot(move, across_v) / area, pr_dot(move, across_u) / area};
    return uu + vv > 0 ? (pr_uv){pr_dot(move, jet->du) / (uu + vv), pr_dot(move, jet->dv) / (uu + vv)} : (pr_uv){0, 0};
}
