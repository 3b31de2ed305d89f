/* The exposed part of a patch is bordered by its edges, its loops and the arcs in which other objects cross it. By
 * Green's theorem each of those adds a line integral, weighted by the jump in exposure across it, so they need no
 * joining. */
#include "lib/query/measure/measure.h"

#include <stdlib.h>

#include "lib/base/threads.h"
#include "lib/patch/domain.h"
#include "lib/query/curves/exposure.h"
#include "lib/query/curves/network.h"
#include "lib/query/curves/trimming.h"
#include "lib/query/solid/solids.h"

/* A gap in a border is long if it is over both this share of its patch's size, and this many of its solid's clearances.
 */
static const double long_gap_share = 0.01, long_gap_clearances = 4;

/* One patch of a solid, the arcs on it, and what it adds. */
typedef struct {
    pr_patch_id id;
    pr_arc_list borders;            /* with this patch as side 0 */
    PR_ARRAY(pr_patch_id) touching; /* the trimmed patches that coincide with it, or are tangent to it */
    pr_content content;
    bool is_sampled;
} solid_patch;

/* Where a stretch of the border of the part that has one exposure starts or stops. */
typedef struct {
    pr_uv at;
    int exposure; /* 0 once it is joined to another */
    bool is_start;
} border_end;

typedef struct {
    const pr_face *centred; /* on the solid, so that the volumes of all its patches have one origin */
    solid_patch *patch;
    PR_ARRAY(border_end) ends;
    double longest_gap; /* in space */
} patch_measurer;

/* Both exposures, each from -1 to 1, as one number. */
static int classify_flanks(const void *context, const pr_arc_path *path, const pr_arc_point *point)
{
    (void)context;
    const pr_flanks flanks = pr_arc_flanks(path, 0, NULL, point);
    return 3 * (flanks.left + 1) + flanks.right + 1;
}

static pr_uv along_arc(const void *path, double s, pr_uv *at)
{
    const pr_arc_point point = pr_arc_at(path, s);
    *at = point.at[0];
    return pr_arc_domain_velocity(path, &point);
}

static pr_uv along_line(const void *context, double s, pr_uv *at)
{
    const pr_uv *ends = context;
    *at = pr_uv_mix(ends[0], ends[1], s);
    return (pr_uv){ends[1].u - ends[0].u, ends[1].v - ends[0].v};
}

/* Adds a stretch of border, which has the part with this exposure on its left, or on its right if `sense` is -1. */
static void add_integral(const patch_measurer *m, pr_content integral, int exposure, int sense)
{
    m->patch->content.area += sense * abs(exposure) * integral.area;
    m->patch->content.volume += sense * exposure * integral.volume;
}

static bool add_border(void *context, const pr_arc_path *part, int kind)
{
    patch_measurer *m = context;
    const int exposures[2] = {kind / 3 - 1, kind % 3 - 1};
    if (exposures[0] == exposures[1])
        return true;
    const pr_content integral = pr_border_content(m->centred, along_arc, part);
    for (int side = 0; side < 2; side++) {
        add_integral(m, integral, exposures[side], side ? -1 : 1);
        for (int end = 0; end < 2 && exposures[side] != 0; end++)
            if (!PR_PUSH(&m->ends, (border_end){part->arc.ends[end].at[0], exposures[side], end == side}))
                return false;
    }
    return true;
}

static int compare_ends(const void *a, const void *b)
{
    const pr_uv x = ((const border_end *)a)->at, y = ((const border_end *)b)->at;
    return x.u != y.u ? (x.u > y.u) - (x.u < y.u) : (x.v > y.v) - (x.v < y.v);
}

static void join_ends(patch_measurer *m, border_end *a, border_end *b)
{
    const pr_vec3 middle = pr_face_jet(m->centred, pr_uv_mix(a->at, b->at, 0.5)).position;
    m->longest_gap = pr_max(2 * pr_distance(pr_face_jet(m->centred, a->at).position, middle), m->longest_gap);
    if (fabs(a->at.v - b->at.v) > 1e-14)
        add_integral(m, pr_border_content(m->centred, along_line, (pr_uv[]){a->at, b->at}), a->exposure,
                     a->is_start ? -1 : 1);
    a->exposure = b->exposure = 0;
}

/* A border has gaps where surfaces touch, and along collapsed edges. Each would put the sum out by its length, so they
 * are closed by straight lines in (u,v), the shortest first. That leaves an error of a gap's square at most. */
static void close_gaps(patch_measurer *m)
{
    border_end *ends = m->ends.items;
    if (m->ends.count > 0)
        qsort(ends, m->ends.count, sizeof *ends, compare_ends);
    for (int exponent = -41; exponent <= 1; exponent += 2) {
        const double gap = ldexp(1, exponent);
        for (size_t i = 0; i < m->ends.count; i++)
            for (size_t k = i + 1; ends[i].exposure != 0 && k < m->ends.count && ends[k].at.u - ends[i].at.u <= gap;
                 k++)
                if (ends[k].exposure == ends[i].exposure && ends[k].is_start != ends[i].is_start &&
                    fabs(ends[k].at.v - ends[i].at.v) <= gap)
                    join_ends(m, &ends[i], &ends[k]);
    }
}

/* The loops come first, so that they are kept where an edge runs beside them. */
static bool add_own_borders(const pr_placed_patch *placed, pr_arc_list *borders)
{
    bool done = pr_visit_loop_arcs(placed, pr_append_arc, borders);
    const size_t first_edge = borders->count;
    for (int edge = 0; edge < pr_edge_count(placed->net.face.kind) && done; edge++)
        done = pr_add_edge_arcs(placed, edge, borders);
    pr_patch_pair pair;
    pr_pair_with_itself(placed, &pair);
    return done && pr_trim_arcs(&pair, first_edge, borders);
}

typedef struct {
    pr_patch_pair pair;
    pr_arc_list *borders;
} loop_projector;

static int lies_on_patch(const void *context, const pr_arc_path *path, const pr_arc_point *point)
{
    (void)context;
    const pr_patch_pair *pair = path->pair;
    const pr_vec3 foot = pr_add(pr_pair_origin(pair), pr_face_jet(pr_pair_face(pair, 0), point->at[0]).position);
    return pr_distance(foot, point->position) <= pair->gap + 4 * pair->tolerance;
}

static bool keep_if_on_patch(void *borders, const pr_arc_path *part, int is_on_patch)
{
    return !is_on_patch || pr_append_arc(borders, &part->arc);
}

static bool project_loop_arc(void *context, const pr_arc *loop)
{
    loop_projector *p = context;
    const pr_arc_path path = {pr_project_loop_arc(&p->pair, loop), &p->pair};
    return pr_divide_arc(&path, &(pr_arc_divider){lies_on_patch, keep_if_on_patch, p->borders});
}

/* Where another face lies on this one and then leaves it smoothly, as into a fillet, nothing crosses; its loop is the
 * border. */
static bool add_projected_borders(const pr_geometry_pair *geometries, solid_patch *patch)
{
    loop_projector p;
    p.borders = &patch->borders;
    for (size_t i = 0; i < patch->touching.count; i++) {
        const size_t first = patch->borders.count;
        pr_place_pair(geometries, (pr_patch_id[]){patch->id, patch->touching.items[i]}, &p.pair);
        if (!pr_visit_loop_arcs(&p.pair.sides[1], project_loop_arc, &p) || !pr_trim_arcs(&p.pair, first, p.borders))
            return false;
    }
    return true;
}

static bool measure_patch(const pr_geometry *geometry, solid_patch *patch)
{
    const pr_solid_term *solid = &geometry->solids->terms[pr_solid_of(geometry, patch->id.object)];
    pr_placed_patch placed;
    pr_place_patch(geometry, patch->id, pr_box_centre(solid->box), &placed);
    patch_measurer m = {.centred = &placed.net.face, .patch = patch};
    if (patch->borders.count + patch->touching.count == 0 &&
        !pr_is_cut_by_trim(pr_placed_trims(&placed), placed.id.patch)) {
        const int exposure = pr_exposure(&placed, NULL, PR_GENERAL_UV);
        if (exposure != 0)
            add_integral(&m, pr_face_content(m.centred), exposure, 1);
        return true;
    }
    const pr_geometry_pair geometries = {{geometry, geometry}};
    bool done = add_own_borders(&placed, &patch->borders) && add_projected_borders(&geometries, patch) &&
                pr_split_at_nodes(&geometries, &patch->borders);
    uint32_t *nodes = done ? pr_drop_repeated_arcs(&geometries, solid->clearance, &patch->borders) : NULL;
    done = nodes != NULL;
    free(nodes);
    for (size_t i = 0; done && i < patch->borders.count; i++) {
        pr_patch_pair pair;
        const pr_arc_path path = pr_arc_follow(&geometries, &patch->borders.items[i], &pair);
        done = pr_divide_arc(&path, &(pr_arc_divider){classify_flanks, add_border, &m});
    }
    close_gaps(&m);
    /* Where CAD faces touch, or leave a strip that is narrower than the clearance, a long stretch of border may be
     * lost. No straight line stands in for that. */
    patch->is_sampled = done && (patch->touching.count > 0 || pr_placed_trims(&placed)->patches) &&
                        m.longest_gap > pr_max(long_gap_share * pr_box_diagonal(pr_face_hull_box(m.centred)),
                                               long_gap_clearances * solid->clearance);
    if (patch->is_sampled)
        patch->content = pr_scanned_content(&placed);
    free(m.ends.items);
    return done;
}

static pr_arc with_sides_swapped(pr_arc arc)
{
    pr_arc swapped = arc;
    for (int side = 0; side < 2; side++) {
        swapped.sides[side] = arc.sides[!side];
        for (int end = 0; end < 2; end++)
            swapped.ends[end].at[side] = arc.ends[end].at[!side];
    }
    return swapped;
}

/* `firsts` gives each object's first patch. */
static bool distribute_arcs(const pr_arc_list *arcs, const size_t *firsts, solid_patch *patches)
{
    bool done = true;
    for (size_t i = 0; done && i < 2 * arcs->count; i++) {
        const pr_arc arc = i % 2 ? with_sides_swapped(arcs->items[i / 2]) : arcs->items[i / 2];
        done = arc.edge != PR_NOT_AN_EDGE ||
               PR_PUSH(&patches[firsts[arc.sides[0].object] + arc.sides[0].patch].borders, arc);
    }
    return done;
}

static bool distribute_contacts(const pr_geometry *geometry, const pr_crossings *found, const size_t *firsts,
                                solid_patch *patches)
{
    bool done = true;
    for (size_t i = 0; done && i < 2 * found->contacts.count; i++) {
        const pr_contact *contact = &found->contacts.items[i / 2];
        const size_t side = i % 2;
        const pr_patch_id other = {contact->objects[!side], contact->patches[!side]};
        done = !pr_is_cut_by_trim(&pr_object_patches(geometry, other.object)->trimmed, other.patch) ||
               PR_PUSH(&patches[firsts[contact->objects[side]] + contact->patches[side]].touching, other);
    }
    return done;
}

bool pr_measure_solids(const pr_geometry *geometry, const pr_crossings *found, unsigned threads, pr_content *content,
                       bool *is_sampled)
{
    if (!geometry->solids)
        return true;
    size_t *firsts = pr_allocate(geometry->objects.count, sizeof *firsts);
    PR_ARRAY(solid_patch) patches = {0};
    bool done = firsts != NULL;
    for (uint32_t object = 0; done && object < geometry->objects.count; object++) {
        firsts[object] = patches.count;
        const uint32_t count =
            pr_solid_of(geometry, object) == PR_NO_SOLID ? 0 : pr_geometry_patch_count(geometry, object);
        for (uint32_t patch = 0; done && patch < count; patch++)
            done = PR_PUSH(&patches, (solid_patch){.id = {object, patch}});
    }
    done = done && (patches.count == 0 || (distribute_arcs(&found->arcs, firsts, patches.items) &&
                                           distribute_contacts(geometry, found, firsts, patches.items)));
    const size_t count = done ? patches.count : 0;
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) reduction(& : done)
    for (size_t i = 0; i < count; i++)
        done &= measure_patch(geometry, &patches.items[i]);
    for (size_t i = 0; i < patches.count; i++) {
        *content = pr_content_add(*content, patches.items[i].content, 1);
        *is_sampled |= patches.items[i].is_sampled;
        free(patches.items[i].borders.items);
        free(patches.items[i].touching.items);
    }
    free(patches.items);
    free(firsts);
    return done;
}
