/* Area and volume as integrals over a patch. */
#ifndef PR_PATCH_INTEGRATE_H
#define PR_PATCH_INTEGRATE_H

#include "lib/patch/patch.h"

/* With N = Pu x Pv: the integral of |N|, and that of P . N / 3, which is the volume of the cone from the origin. */
typedef struct {
    double area, volume;
} pr_content;

static inline pr_content pr_content_add(pr_content a, pr_content b, double weight)
{
    return (pr_content){a.area + weight * b.area, a.volume + weight * b.volume};
}

/* Gauss-Legendre quadrature on [0,1], exact to degree 11. */
enum { PR_GAUSS_ORDER = 6 };
extern const double pr_gauss_nodes[PR_GAUSS_ORDER], pr_gauss_weights[PR_GAUSS_ORDER];

/* The area is refined until it changes by less than 1e-10 of itself. Without weights, the volume is exact. */
pr_content pr_patch_content(const pr_bezier *patch);

/* The volume alone, which is much quicker. */
double pr_patch_volume(const pr_bezier *patch);

/* How many times as many panels a fixed rule needs, on account of the patch's weights. */
int pr_panel_factor(const pr_bezier *patch);

/* The integrals along the line from (0,v) to (u,v). By Green's theorem, the content of any part of the domain is the
 * integral of this times dv round the part's border. */
pr_content pr_patch_line_content(const pr_bezier *patch, pr_uv end);

#endif
