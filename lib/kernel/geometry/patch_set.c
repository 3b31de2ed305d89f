#include "lib/kernel/geometry/patch_set.h"

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/kernel/pieces/cut.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_PATCHES = PR_MOST_CUT_AT_ONCE };

/* Enough for a patch that stays in one piece. Room that is not used is never touched, and so takes no memory. */
enum { TRIANGLE_UNITS = 12, QUAD_UNITS = 45 };

bool pr_patch_set_create(const pr_patch *patches, const double *weights, const pr_true_faces *faces, uint32_t count,
                         pr_patch_set *set)
{
    *set = (pr_patch_set){.kinds = pr_allocate(count, 1), .count = count};
    if (!set->kinds || !pr_true_faces_copy(faces, count, &set->faces))
        return false;
    bool has_quads = false, has_weights = false;
    for (uint32_t i = 0; i < count; i++) {
        const bool rational = weights && pr_bezier_in(patches, weights, i).rational;
        set->kinds[i] = (uint8_t)(patches[i].kind + (rational ? PR_RATIONAL : 0));
        has_quads |= patches[i].kind == PR_QUAD, has_weights |= rational;
    }
    set->weights = has_weights ? pr_allocate(count, PR_QUAD * sizeof *weights) : NULL;
    if ((has_weights && !set->weights) ||
        !pr_share_points(patches, count, has_quads ? PR_QUAD : PR_TRIANGLE, &set->points))
        return false;
    for (size_t i = 0; has_weights && i < count; i++)
        for (size_t k = 0; k < PR_QUAD; k++)
            set->weights[PR_QUAD * i + k] =
                set->kinds[i] >= PR_RATIONAL && k < patches[i].kind ? weights[PR_QUAD * i + k] : 1;
    pr_box hull = pr_box_empty();
    for (size_t i = 0; i < set->points.count; i++)
        hull = pr_box_include(hull, set->points.points[i]);
    for (size_t i = 0; i < faces->list.faces.count; i++)
        hull = pr_box_union(hull, pr_face_hull_box(&faces->list.faces.items[i]));
    set->hull = hull;
    return true;
}

void pr_patch_set_free(pr_patch_set *set)
{
    pr_shared_points_free(&set->points);
    free(set->kinds);
    free(set->weights);
    pr_true_faces_free(&set->faces);
    pr_trimmed_patches_free(&set->trimmed);
}

const pr_face *pr_patch_set_face(const pr_patch_set *set, size_t patch, pr_face_net *room)
{
    const pr_face *face = pr_true_face(&set->faces, patch);
    if (face)
        return face;
    const pr_bezier item = pr_patch_set_item(set, patch);
    pr_patch_as_face(&item, room);
    return &room->face;
}

void pr_patch_set_surface(const pr_patch_set *set, size_t patch, pr_vec3 origin, pr_face_net *surface)
{
    const pr_face *face = pr_true_face(&set->faces, patch);
    if (face) {
        const pr_region region = pr_stand_in_region(&set->faces.stand_ins[patch]);
        pr_face_restrict(face, &region, origin, surface);
        return;
    }
    const pr_bezier item = pr_patch_set_item(set, patch), moved = pr_patch_relative(&item, origin);
    pr_patch_as_face(&moved, surface);
}

pr_patch *pr_patch_set_items(const pr_patch_set *set)
{
    pr_patch *patches = pr_allocate(set->count, sizeof *patches);
    for (uint32_t i = 0; patches && i < set->count; i++) {
        const pr_bezier item = pr_patch_set_item(set, i);
        patches[i] = pr_without_weights(&item);
    }
    return patches;
}

size_t pr_patch_set_bytes(const pr_patch_set *set)
{
    const pr_face_list *faces = &set->faces.list;
    const size_t of_patch = sizeof *set->kinds + set->points.patch_bytes +
                            (set->weights ? PR_QUAD * sizeof(double) : 0) +
                            (set->faces.stand_ins ? sizeof(pr_stand_in) : 0);
    return set->count * of_patch + set->points.count * sizeof(pr_vec3) + faces->faces.count * sizeof(pr_face) +
           faces->numbers.count * sizeof(double) + pr_trimmed_patches_bytes(&set->trimmed) + set->piece_bytes +
           set->bvh.bytes;
}

static void free_list(pr_piece_list *list)
{
    free(list->units.items);
    free(list->links.items);
    free(list->boxes.items);
    free(list->prisms.items);
}

#define ALLOCATE(array, total)                                                                                         \
    ((array)->items = pr_allocate_aligned((array)->capacity = (total), sizeof *(array)->items))

/* Makes the room that these patches usually need. Free the list whether or not this succeeds. */
static bool allocate_list(pr_piece_list *list, const uint8_t *kinds, size_t count)
{
    size_t units = 0;
    for (size_t i = 0; i < count; i++)
        units += kinds[i] == PR_TRIANGLE ? TRIANGLE_UNITS : QUAD_UNITS;
    return ALLOCATE(&list->units, units) && ALLOCATE(&list->links, 2 * count) && ALLOCATE(&list->boxes, 2 * count) &&
           ALLOCATE(&list->prisms, 2 * count);
}

typedef struct {
    pr_piece_list pieces;
    bool finished, failed;
} chunk;

static chunk cut_chunk(const pr_patch_set *set, uint32_t first, const pr_cut_options *options, pr_isa isa)
{
    const uint32_t count = set->count - first < CHUNK_PATCHES ? set->count - first : CHUNK_PATCHES;
    chunk part = {.finished = true};
    part.failed = !allocate_list(&part.pieces, set->kinds + first, count) ||
                  !PR_FOR_ISA(pr_cut_pieces, isa)(first, count, options, &part.pieces);
    return part;
}

static pr_status append_pieces(pr_piece_list *all, pr_piece_list *part)
{
    if (all->units.count + part->units.count > PR_MAX_TARGET)
        return PR_BAD_INPUT;
    for (size_t i = 0; i < part->links.count; i++)
        part->links.items[i] += pr_link_to(0, all->units.count);
    const bool appended = PR_APPEND(&all->units, part->units.items, part->units.count) &&
                          PR_APPEND(&all->links, part->links.items, part->links.count) &&
                          PR_APPEND(&all->boxes, part->boxes.items, part->boxes.count) &&
                          PR_APPEND(&all->prisms, part->prisms.items, part->prisms.count);
    return appended ? PR_OK : PR_NO_MEMORY;
}

/* Threads cut chunks in any order, and whichever closes a gap appends those that were waiting behind it. So the result
 * is in order, no thread waits its turn, and a chunk's memory is used again while it is in the cache. */
static pr_status cut_patches(const pr_patch_set *set, const pr_cut_options *options, const pr_commit_options *commit,
                             pr_piece_list *all)
{
    const uint32_t count = (set->count + CHUNK_PATCHES - 1) / CHUNK_PATCHES;
    chunk *chunks = pr_allocate_zeroed(count, sizeof *chunks);
    if (!chunks)
        return PR_NO_MEMORY;
    uint32_t next = 0;
    pr_status status = PR_OK;
#pragma omp parallel for num_threads(pr_thread_count(commit->threads)) schedule(dynamic) if (count > 1)
    for (uint32_t i = 0; i < count; i++) {
        const chunk part = cut_chunk(set, i * CHUNK_PATCHES, options, commit->isa);
#pragma omp critical(pr_cut_patches)
        for (chunks[i] = part; next < count && chunks[next].finished; next++) {
            if (status == PR_OK)
                status = chunks[next].failed ? PR_NO_MEMORY : append_pieces(all, &chunks[next].pieces);
            free_list(&chunks[next].pieces);
        }
    }
    free(chunks);
    return status;
}

/* Takes the records from `all`, and gives back the room that they did not need. */
static bool take_records(pr_patch_set *set, pr_piece_list *all)
{
    set->piece_bytes = all->units.count * PR_PIECE_UNIT + PR_READ_PAST_PIECE;
    set->pieces = realloc(all->units.items, set->piece_bytes);
    all->units.items = set->pieces ? NULL : all->units.items;
    return set->pieces;
}

pr_status pr_patch_set_build(pr_patch_set *set, const pr_commit_options *commit, pr_error *error)
{
    const pr_vec3 origin = set->count > 0 ? pr_box_centre(set->hull) : pr_vec(0, 0, 0);
    const pr_box hull = {pr_sub(set->hull.min, origin), pr_sub(set->hull.max, origin)};
    const pr_cut_options options = {origin,
                                    set->count > 0 ? pr_bvh_scale(hull) : 1,
                                    commit->solver == PR_SOLVER_IMPLICIT,
                                    &set->points,
                                    set->kinds,
                                    set->weights,
                                    &set->faces,
                                    &set->trimmed};
    pr_piece_list all = {0};
    const bool allocated = allocate_list(&all, set->kinds, set->count);
    pr_status status = allocated ? cut_patches(set, &options, commit, &all) : PR_NO_MEMORY;
    const pr_bvh_items items = {origin,           options.scale,   all.boxes.items,
                                all.prisms.items, all.links.items, (uint32_t)all.links.count};
    if (status == PR_OK && !(take_records(set, &all) && pr_bvh_build(&items, commit->isa, commit->threads, &set->bvh)))
        status = PR_NO_MEMORY;
    free_list(&all);
    if (status == PR_OK)
        return PR_OK;
    pr_patch_set_unbuild(set);
    if (status == PR_NO_MEMORY)
        return PR_FAIL_MEMORY(error);
    return PR_FAIL(error, status, "%u patches need more than the 8 GiB that one mesh may hold", set->count);
}

void pr_patch_set_unbuild(pr_patch_set *set)
{
    free(set->pieces);
    free(set->bvh.block);
    set->pieces = NULL;
    set->piece_bytes = 0;
    set->bvh = (pr_bvh){0};
}
