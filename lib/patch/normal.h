/* The normal of a patch or a face, at a pole too. */
#pragma once

#include "lib/patch/patch.h"

typedef pr_jet pr_jet_function(const void *surface, pr_uv at);

/* Pu x Pv at unit length, for a surface of this size. Where that vanishes, this is its limit from inside. */
static inline pr_vec3 pr_limit_normal(pr_jet_function *jet_of, const void *surface, pr_patch_kind kind, double size,
                                      pr_uv at)
{
    /* Rounding leaves about 1e-16 in a cross product of tangents measured in patch sizes. */
    const double trusted_area = 1e-11;
    static const double steps_inward[] = {0, 1e-9, 1e-7, 1e-5, 1e-3, 1e-1, 1};
    const pr_uv centre = pr_domain_centre(kind);
    pr_vec3 best = {0, 0, 0};
    for (size_t i = 0; i < sizeof steps_inward / sizeof *steps_inward && size > 0; i++) {
        const double step = steps_inward[i];
        const pr_jet jet = jet_of(surface, (pr_uv){at.u + step * (centre.u - at.u), at.v + step * (centre.v - at.v)});
        const pr_vec3 normal = pr_cross(pr_scale(jet.du, 1 / size), pr_scale(jet.dv, 1 / size));
        if (pr_max_norm(normal) > trusted_area)
            return pr_normalize(normal);
        if (pr_max_norm(normal) > pr_max_norm(best))
            best = normal;
    }
    return pr_max_norm(best) > 0 ? pr_normalize(best) : pr_vec(0, 0, 1);
}
