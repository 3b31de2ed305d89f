/* Trims: the loops that cut a surface down to a face of a CAD model, in that surface's own parameters (a,b). */
#ifndef PR_TRIM_LOOPS_H
#define PR_TRIM_LOOPS_H

#include "lib/base/array.h"
#include "lib/patch/face.h"
#include "lib/tree/tree.h"

/* A curve is no edge of the model if it is a seam, a pole, or the bridge over a gap. An edge is repeated if it is known
 * that another face has it too, as a plain edge. */
typedef enum { PR_NO_EDGE, PR_EDGE, PR_REPEATED_EDGE } pr_edge_role;

/* A Bezier curve of a loop. The face lies to its left, and it ends where the loop's next one starts, to the bit. */
typedef struct {
    uint32_t first; /* of its control points, which have a and b for x and y, and 0 for z */
    uint8_t degree;
    bool is_edge, is_repeated;
    pr_uv margin; /* the face runs on past it by this much in a and in b, so as to overlap its neighbour */
} pr_trim_curve;

typedef struct {
    uint32_t first_curve, curve_count;
    int32_t shell; /* if the list has shells: its own, from 1, and negated if it faces against that */
    pr_tree tree;  /* over the curves and their margins, once the trims are indexed */
} pr_trim;

/* The trims of one mesh. Zeroed, there are none. */
typedef struct {
    PR_ARRAY(pr_trim) trims;
    PR_ARRAY(pr_trim_curve) curves;
    PR_ARRAY(pr_control) controls;
    size_t loop_start;    /* the first curve of the loop being added */
    double tolerance;     /* in space: how far apart the faces may be at an edge, which the margins cover */
    bool is_closed;       /* the faces bound a solid */
    uint32_t shell_count; /* 0 if the file has turned every face so that Pu x Pv points out of that */
} pr_trim_list;

/* These three are false if memory ran out. A trim is its loops, each of which is its curves in turn. A gap between two
 * curves is bridged by a line, and a loop is turned so that the face is on its left. A curve's weights must pass
 * pr_check_weights. */
bool pr_begin_trim(pr_trim_list *list);
bool pr_add_trim_curve(pr_trim_list *list, const pr_face_curve *curve, pr_uv margin, pr_edge_role role);
bool pr_end_trim_loop(pr_trim_list *list, bool is_hole);

/* Copies the list, and builds the trees. False if memory ran out. Free the copy either way. */
bool pr_index_trims(const pr_trim_list *list, pr_trim_list *indexed);

void pr_trim_list_free(pr_trim_list *list);

pr_face_curve pr_trim_curve_at(const pr_trim_list *list, size_t curve);

/* The box round control points, widened by a margin. */
pr_box pr_trim_box(const pr_control *controls, int degree, pr_uv margin);

/* Stores the two halves of a curve, each with room for degree + 1 control points. */
void pr_halve_curve(const pr_control *controls, int degree, pr_control *first, pr_control *second);

/* A point on the border counts as part of the face: it is within the margin of a curve, on either side. */
typedef enum { PR_OUTSIDE_TRIM, PR_INSIDE_TRIM, PR_ON_TRIM } pr_trim_side;

/* These are for a list that is indexed. No margin is taken as more than `most_margin`. */
pr_trim_side pr_side_of_narrowed_trim(const pr_trim_list *list, uint32_t trim, pr_uv point, pr_uv most_margin);

static inline pr_trim_side pr_side_of_trim(const pr_trim_list *list, uint32_t trim, pr_uv point)
{
    return pr_side_of_narrowed_trim(list, trim, point, (pr_uv){INFINITY, INFINITY});
}

/* The points that a segment covers as it is moved by up to `stray` either way. */
typedef struct {
    pr_vec3 from, to, stray;
} pr_strip;

/* False if the loops and their margins are clear of the strip. */
bool pr_loops_may_touch(const pr_trim_list *list, uint32_t trim, pr_strip strip, pr_uv most_margin);

#endif
