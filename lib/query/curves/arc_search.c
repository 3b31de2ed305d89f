#include "lib/query/curves/arc_search.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/query/curves/trimming.h"
#include "lib/query/index/patch_index.h"
#include "lib/query/solid/solids.h"

/* Results are gathered over fixed chunks of the work, so that their order doesn't depend on the threads. */
enum { CHUNKS = 256 };

typedef enum { BETWEEN, WITHIN, SOLIDS } search_scope;

typedef struct {
    pr_patch_id ids[2];
    bool is_done;
} candidate;

typedef struct {
    pr_patch_search search;
    search_scope scope;
    const pr_geometry *first, *second;
    pr_box ignored;
    const pr_body *bodies; /* for WITHIN */
    pr_patch_id id;        /* of the first geometry's patch that is being searched round */
    PR_ARRAY(candidate) candidates;
    bool out_of_memory;
} pair_search;

static bool wants_object(const pr_patch_search *search, uint32_t object)
{
    const pair_search *s = (const pair_search *)search;
    if (s->scope == SOLIDS)
        return object > s->id.object && pr_solid_of(s->first, object) == pr_solid_of(s->first, s->id.object);
    if (s->scope == WITHIN && object == s->id.object)
        return pr_body_is_closed(&s->bodies[object]) && s->bodies[object].closure->shell_count > 1;
    return s->scope == BETWEEN || object > s->id.object;
}

static void add_candidate(pr_patch_search *search, pr_patch_id id)
{
    pair_search *s = (pair_search *)search;
    if (s->scope == WITHIN && id.object == s->id.object) {
        const int32_t *shells = s->bodies[id.object].closure->shells;
        if (abs(shells[id.patch]) <= abs(shells[s->id.patch]))
            return;
    }
    if (pr_is_trimmed_away(&pr_object_patches(s->second, id.object)->trimmed, id.patch))
        return;
    s->out_of_memory |= !PR_PUSH(&s->candidates, (candidate){{s->id, id}, false});
}

static void list_candidates(pair_search *s, unsigned threads)
{
    pr_patch_index index;
    s->out_of_memory = !pr_patch_index_build(s->second, false, threads, &index);
    s->search = (pr_patch_search){.visit = add_candidate, .wants = wants_object};
    for (s->id.object = 0; !s->out_of_memory && s->id.object < s->first->objects.count; s->id.object++) {
        if (s->scope == SOLIDS && pr_solid_of(s->first, s->id.object) == PR_NO_SOLID)
            continue;
        for (s->id.patch = 0; s->id.patch < pr_geometry_patch_count(s->first, s->id.object); s->id.patch++) {
            pr_placed_patch placed;
            pr_place_patch(s->first, s->id, pr_vec(0, 0, 0), &placed);
            const pr_box box = pr_face_hull_box(&placed.net.face);
            s->search.box = pr_box_pad(box, 1e-12 * pr_box_diagonal(box) + pr_box_rounding(box));
            if (!pr_box_holds(s->ignored, box) && !pr_is_trimmed_away(pr_placed_trims(&placed), s->id.patch))
                pr_search_patches(&index, &s->search);
        }
    }
    pr_patch_index_free(&index);
}

bool pr_take_arcs(pr_arc_list *arcs, pr_arc_list *more)
{
    const bool taken = PR_APPEND(arcs, more->items, more->count);
    free(more->items);
    *more = (pr_arc_list){0};
    return taken;
}

/* Marks the candidates that `effort` is enough for as done. Unless it is the last try, the others add nothing. */
static bool cross_chunk(const pair_search *s, size_t chunk, size_t effort, bool is_last_try, pr_crossings *found)
{
    const size_t count = s->candidates.count;
    for (size_t i = count * chunk / CHUNKS; i < count * (chunk + 1) / CHUNKS; i++) {
        candidate *next = &s->candidates.items[i];
        pr_patch_pair pair;
        pr_place_pair(&(pr_geometry_pair){{s->first, s->second}}, next->ids, &pair);
        const size_t arc_count = found->arcs.count, contact_count = found->contacts.count;
        const pr_crossing_result result = pr_cross_patches(&pair, s->ignored, effort, found);
        if (result == PR_CROSSING_NO_MEMORY)
            return false;
        next->is_done = result == PR_CROSSING_DONE || is_last_try;
        if (!next->is_done) {
            found->arcs.count = arc_count;
            found->contacts.count = contact_count;
        }
        if (!pr_trim_arcs(&pair, arc_count, &found->arcs))
            return false;
    }
    return true;
}

/* Leaves only the candidates that need more effort. */
static bool cross_candidates(pair_search *s, size_t effort, bool is_last_try, unsigned threads, pr_crossings *found)
{
    pr_crossings chunks[CHUNKS] = {{.arcs = {0}}};
    bool done = true;
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) reduction(& : done)
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        done &= cross_chunk(s, chunk, effort, is_last_try, &chunks[chunk]);
    for (size_t chunk = 0; chunk < CHUNKS; chunk++) {
        done &= pr_take_arcs(&found->arcs, &chunks[chunk].arcs);
        done &= PR_APPEND(&found->contacts, chunks[chunk].contacts.items, chunks[chunk].contacts.count);
        free(chunks[chunk].contacts.items);
    }
    size_t left = 0;
    for (size_t i = 0; i < s->candidates.count; i++)
        if (!s->candidates.items[i].is_done)
            s->candidates.items[left++] = s->candidates.items[i];
    s->candidates.count = left;
    return done;
}

/* Most pairs need little effort. Those that cross at a fine angle, or touch along a curve, could take any amount, so
 * they share a fixed allowance. */
static bool find_arcs(pair_search *s, unsigned threads, pr_crossings *found)
{
    enum { FIRST_EFFORT = 1 << 6, LEAST_EFFORT = 1 << 8, MOST_EFFORT = 1 << 14, ALLOWANCE = 1 << 19 };
    list_candidates(s, threads);
    bool done = !s->out_of_memory;
    for (size_t effort = FIRST_EFFORT; done && s->candidates.count > 0; effort *= 4) {
        const bool is_last_try =
            effort >= MOST_EFFORT || (effort >= LEAST_EFFORT && 4 * effort * s->candidates.count > ALLOWANCE);
        done = cross_candidates(s, effort, is_last_try, threads, found);
    }
    free(s->candidates.items);
    return done;
}

bool pr_find_crossings(const pr_geometry *first, const pr_geometry *second, const pr_body *bodies, unsigned threads,
                       pr_crossings *found)
{
    pair_search s = {.scope = bodies ? WITHIN : BETWEEN,
                     .first = first,
                     .second = second,
                     .ignored = pr_box_empty(),
                     .bodies = bodies};
    return find_arcs(&s, threads, found);
}

bool pr_find_solid_crossings(const pr_geometry *geometry, pr_box ignored, unsigned threads, pr_crossings *found)
{
    pair_search s = {.scope = SOLIDS, .first = geometry, .second = geometry, .ignored = ignored};
    return !geometry->solids || find_arcs(&s, threads, found);
}

bool pr_find_solid_arcs(const pr_geometry *geometry, pr_box ignored, unsigned threads, pr_arc_list *arcs)
{
    pr_crossings found = {.arcs = *arcs};
    const bool done = pr_find_solid_crossings(geometry, ignored, threads, &found);
    free(found.contacts.items);
    *arcs = found.arcs;
    return done;
}
