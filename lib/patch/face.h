/* Evaluating and cutting faces: Bezier triangles and quads of any degree. */
#pragma once

#include "lib/patch/conic.h"

enum { PR_MAX_FACE_POINTS = (PR_MAX_FACE_DEGREE + 1) * (PR_MAX_FACE_DEGREE + 1) };

/* A face with its own control points. It points into itself, so it can't be copied. */
typedef struct {
    pr_face face;
    pr_vec3 points[PR_MAX_FACE_POINTS];
    double weights[PR_MAX_FACE_POINTS];
} pr_face_net;

/* Calls function(face, ...), with constants for the kind and the degrees if the face is biquadratic, as most are. In a
 * caller that is PR_UNROLLED, code for any degree is then as quick as if it were written for that one. */
#define PR_WITH_DEGREES(function, face, ...)                                                                           \
    ((face)->degree_u != 2 || (face)->degree_v != 2 ? function(face, __VA_ARGS__)                                      \
     : (face)->kind == PR_TRIANGLE                  ? PR_WITH_WEIGHTS(function, PR_TRIANGLE, face, __VA_ARGS__)        \
                                                    : PR_WITH_WEIGHTS(function, PR_QUAD, face, __VA_ARGS__))
#define PR_WITH_WEIGHTS(function, kind, face, ...)                                                                     \
    ((face)->weights ? function(&(const pr_face){kind, 2, 2, (face)->points, (face)->weights}, __VA_ARGS__)            \
                     : function(&(const pr_face){kind, 2, 2, (face)->points, NULL}, __VA_ARGS__))
#define PR_UNROLLED __attribute__((flatten, noinline))

/* Leaves the control points and the weights to be set. */
static inline void pr_face_net_init(pr_face_net *net, pr_patch_kind kind, int degree_u, int degree_v, bool rational)
{
    net->face = (pr_face){kind, degree_u, degree_v, net->points, rational ? net->weights : NULL};
}

/* The number of control points whose first index is i. */
static inline int pr_face_row_length(const pr_face *face, int i)
{
    return face->degree_v + 1 - (face->kind == PR_TRIANGLE ? i : 0);
}

static inline int pr_face_index(const pr_face *face, int i, int j)
{
    return i * (face->degree_v + 1) - (face->kind == PR_TRIANGLE ? i * (i - 1) / 2 : 0) + j;
}

static inline int pr_face_point_count(const pr_face *face)
{
    return pr_face_index(face, face->degree_u + 1, 0);
}

static inline pr_control pr_face_control(const pr_face *face, int index)
{
    return (pr_control){face->points[index], face->weights ? face->weights[index] : 1};
}

static inline void pr_face_net_set(pr_face_net *net, int index, pr_control control)
{
    net->points[index] = control.point;
    net->weights[index] = control.weight;
}

static inline pr_box pr_face_hull_box(const pr_face *face)
{
    return pr_box_round(face->points, pr_face_point_count(face));
}

static inline int pr_face_edge_degree(const pr_face *face, int edge)
{
    return edge % 2 ? face->degree_v : face->degree_u;
}

static inline int pr_face_degree(const pr_face *face)
{
    return face->degree_u > face->degree_v ? face->degree_u : face->degree_v;
}

/* The index of the k-th control point along an edge (see pr_domain_corner). */
static inline int pr_face_edge_index(const pr_face *face, int edge, int k)
{
    const int m = face->degree_u, n = face->degree_v;
    const int quad[4][2] = {{k, 0}, {m, k}, {m - k, n}, {0, n - k}}, triangle[3][2] = {{k, 0}, {n - k, k}, {0, n - k}};
    const int *at = face->kind == PR_TRIANGLE ? triangle[edge] : quad[edge];
    return pr_face_index(face, at[0], at[1]);
}

/* Fails unless the face is within the limits that its type states. The error gives no place. */
pr_status pr_check_face(const pr_face *face, pr_error *error);

pr_jet pr_face_jet(const pr_face *face, pr_uv at);

/* Pu x Pv at unit length. Where that vanishes, as at a pole, this is its limit from inside the face. */
pr_vec3 pr_face_normal(const pr_face *face, pr_uv at);

/* Stores the face over `region`, in coordinates whose origin is at `origin`. The region may stick out of the domain a
 * little. A quad's must have along_u along +u, and along_v along +v. `part` must not hold `face`. */
void pr_face_restrict(const pr_face *face, const pr_region *region, pr_vec3 origin, pr_face_net *part);

void pr_face_copy(const pr_face *face, pr_face_net *copy);
void pr_face_transform(pr_face_net *net, const pr_transform *map);

/* As pr_patch_as_quad. `quad` must not hold `face`. */
void pr_face_as_quad(const pr_face *face, pr_face_net *quad);

void pr_patch_as_face(const pr_bezier *patch, pr_face_net *net);

static inline bool pr_face_is_patch(const pr_face *face)
{
    return face->degree_u <= 2 && face->degree_v <= 2;
}

/* For a face that is one. */
pr_bezier pr_face_as_patch(const pr_face *face);

/* A Bezier curve, with weights. */
typedef struct {
    int degree;
    pr_control controls[PR_MAX_FACE_DEGREE + 1];
} pr_face_curve;

pr_face_curve pr_face_edge(const pr_face *face, int edge);

/* For a control point that is not at an end. With the points, these settle a curve, whatever its direction and however
 * its weights are scaled along it. */
static inline double pr_curve_shape(const pr_face_curve *curve, int i)
{
    const pr_control *c = &curve->controls[i];
    return c->weight * c->weight / (c[-1].weight * c[1].weight);
}

void pr_face_curve_reverse(pr_face_curve *curve);

/* Keeps the curve and its parameter. Does nothing if its degree is as high already. */
void pr_face_curve_raise(pr_face_curve *curve, int degree);

pr_vec3 pr_face_curve_point(const pr_face_curve *curve, double t);
