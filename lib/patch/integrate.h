/* Area and volume as integrals over a face. */
#pragma once

#include "lib/patch/face.h"

/* With N = Pu x Pv: the integral of |N|, and that of P . N / 3, which is the volume of the cone from the origin. */
typedef struct {
    double area, volume;
} pr_content;

static inline pr_content pr_content_add(pr_content a, pr_content b, double weight)
{
    return (pr_content){a.area + weight * b.area, a.volume + weight * b.volume};
}

/* The area is refined until it changes by less than 1e-10 of itself. */
pr_content pr_face_content(const pr_face *face);

/* The volume alone, which is much quicker at a low degree. */
double pr_face_volume(const pr_face *face);

static inline pr_content pr_patch_content(const pr_bezier *patch)
{
    pr_face_net net;
    pr_patch_as_face(patch, &net);
    return pr_face_content(&net.face);
}

static inline double pr_patch_volume(const pr_bezier *patch)
{
    pr_face_net net;
    pr_patch_as_face(patch, &net);
    return pr_face_volume(&net.face);
}

/* Stores the point at s, from 0 to 1, of a path in a face's domain, and returns its derivative by s. */
typedef pr_uv pr_domain_path(const void *context, double s, pr_uv *at);

/* By Green's theorem, the content of a part of the domain is the sum of this over the paths round it, anticlockwise. It
 * is the integral by v, along the path, of the integral by u from 0 to the path. */
pr_content pr_border_content(const pr_face *face, pr_domain_path *path, const void *context);
