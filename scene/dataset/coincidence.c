#include "scene/dataset/coincidence.h"

#include "lib/cell/invert.h"
#include "lib/tree/visit.h"

enum { SAMPLES = 8 }; /* of each mesh, to see if it lies in another */

/* Two meshes of a curved body don't quite cover each other. */
static const double nearly_all = 0.9;

static pr_vec3 corner_of(const pr_cell_set *set, uint32_t cell, int corner)
{
    return set->nodes.items[pr_nodes_of(set, cell)[corner]];
}

static int corner_count(const pr_cell_set *set, uint32_t cell)
{
    return pr_shape_corner_count(pr_type_of(set, cell)->element.shape);
}

double pr_coincidence_tolerance(const pr_cell_set *set, uint32_t cell)
{
    double least = INFINITY;
    for (int i = 1; i < corner_count(set, cell); i++)
        for (int k = 0; k < i; k++) {
            const double gap = pr_max_norm(pr_sub(corner_of(set, cell, i), corner_of(set, cell, k)));
            least = gap > 0 ? pr_min(gap, least) : least;
        }
    return pr_min(0.02 * least, set->coincidence->copy_distance);
}

bool pr_match_corners(const pr_cell_set *set, uint32_t cell, uint32_t twin, double tolerance, int matches[8])
{
    const int count = corner_count(set, cell);
    unsigned taken = 0;
    if (pr_type_of(set, cell)->element.shape != pr_type_of(set, twin)->element.shape)
        return false;
    for (int i = 0; i < count; taken |= 1u << matches[i++])
        for (matches[i] = 0;
             taken >> matches[i] & 1 ||
             pr_max_norm(pr_sub(corner_of(set, cell, i), corner_of(set, twin, matches[i]))) > tolerance;)
            if (++matches[i] == count)
                return false;
    return true;
}

pr_box pr_loose_cell_box(const pr_cell_set *set, uint32_t cell)
{
    const pr_element *element = &pr_type_of(set, cell)->element;
    pr_box box = pr_box_empty();
    for (const uint32_t *node = pr_nodes_of(set, cell); node < pr_nodes_of(set, cell) + element->node_count; node++)
        if (*node != PR_NO_INDEX)
            box = pr_box_include(box, set->nodes.items[*node]);
    const double bulge = element->node_count > corner_count(set, cell) ? 0.1 * pr_box_diagonal(box) : 0;
    return pr_box_pad(box, bulge + set->coincidence->copy_distance);
}

/* Finding the coincidence. */

/* A cell that is sought in the other meshes. */
typedef struct {
    uint32_t cell;
    pr_vec3 centre;
    pr_box box; /* of that, and of the mean of the corners, which a twin shares however it curves */
    double measure, tolerance;
} sought_cell;

static sought_cell describe(const pr_cell_set *set, uint32_t cell)
{
    static const double factorials[] = {1, 1, 2, 6};
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(set, cell, coefficients, 3);
    const pr_cell_jet jet = pr_map_jet(&map, pr_shape_centre(map.basis.shape));
    const pr_vec3 centre = pr_add(map.origin, jet.offset), area = pr_cross(jet.tangents[0], jet.tangents[1]);
    const double jacobian = pr_is_volume_cell(set, cell) ? fabs(pr_dot(area, jet.tangents[2])) : pr_length(area);
    pr_vec3 mean = {0, 0, 0};
    for (int i = 0; i < corner_count(set, cell); i++)
        mean = pr_add_scaled(mean, corner_of(set, cell, i), 1.0 / corner_count(set, cell));
    return (sought_cell){cell, centre, pr_box_include((pr_box){mean, mean}, centre),
                         jacobian / factorials[pr_simplex_axes(map.basis.shape)], pr_coincidence_tolerance(set, cell)};
}

static bool may_hold(const pr_cell_set *set, uint32_t other, uint32_t cell)
{
    return set->coincidence->mesh_of[other] != set->coincidence->mesh_of[cell] &&
           pr_is_volume_cell(set, other) == pr_is_volume_cell(set, cell);
}

static bool is_twin(const pr_cell_set *set, uint32_t other, const sought_cell *sought)
{
    int matches[8];
    return pr_match_corners(set, sought->cell, other, sought->tolerance, matches);
}

static bool holds_centre(const pr_cell_set *set, uint32_t other, const sought_cell *sought)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(set, other, coefficients, 3);
    pr_preimage found;
    return pr_invert_from(&map, sought->centre, pr_shape_centre(map.basis.shape), &found) &&
           found.outside <= sought->tolerance;
}

typedef struct {
    const pr_cell_set *set;
    const sought_cell *samples;
    uint32_t cell;
} sample_search;

static bool holds_sample(void *context, uint32_t sample)
{
    const sample_search *s = context;
    const sought_cell *sought = &s->samples[sample];
    return may_hold(s->set, s->cell, sought->cell) &&
           (is_twin(s->set, s->cell, sought) || holds_centre(s->set, s->cell, sought));
}

/* Most models' meshes are only parts that lie side by side, which this tells in one pass. False if memory ran out. */
static bool find_any_overlap(const pr_cell_set *set, bool *found)
{
    const pr_coincidence *coincidence = set->coincidence;
    sought_cell *samples = pr_allocate(coincidence->meshes.count, SAMPLES * sizeof *samples);
    pr_box *boxes = pr_allocate(coincidence->meshes.count, SAMPLES * sizeof *boxes);
    uint32_t count = 0;
    for (size_t i = 0; samples && boxes && i < coincidence->meshes.count; i++) {
        const size_t first = coincidence->meshes.items[i].first_cell,
                     cells = coincidence->meshes.items[i].end_cell - first;
        for (size_t k = 0, taken = cells < SAMPLES ? cells : SAMPLES; k < taken; k++, count++) {
            samples[count] = describe(set, (uint32_t)(first + (cells - 1) * k / (taken - (taken > 1))));
            boxes[count] = samples[count].box;
        }
    }
    pr_tree tree;
    const bool done = samples && boxes && pr_tree_build(boxes, count, 2, 1, &tree);
    for (uint32_t cell = 0; done && cell < set->cells.count && !*found; cell++)
        *found =
            pr_tree_visit_box(&tree, pr_loose_cell_box(set, cell), holds_sample, &(sample_search){set, samples, cell});
    if (done)
        pr_tree_free(&tree);
    free(samples);
    free(boxes);
    return done;
}

typedef struct {
    const pr_cell_set *set;
    pr_box *boxes; /* of the cells */
    sought_cell sought;
    PR_ARRAY(uint32_t) near; /* the cells that may hold it */
    uint32_t *last_found;    /* for each mesh, the last cell that was found in it */
    size_t *overlap_with;    /* for each mesh, the latest overlap whose host it is */
} overlap_search;

/* True if memory ran out. */
static bool list_near(void *context, uint32_t other)
{
    overlap_search *s = context;
    return may_hold(s->set, other, s->sought.cell) && pr_boxes_overlap(&s->boxes[other], &s->sought.box) &&
           !PR_PUSH(&s->near, other);
}

/* Joins the cell to the ring of an earlier twin, and adds its measure to the overlaps with other meshes that hold it.
 */
static bool place_cell(overlap_search *s, const pr_coincident_mesh *mesh, bool counts)
{
    pr_coincidence *coincidence = s->set->coincidence;
    const uint32_t cell = s->sought.cell;
    s->near.count = 0;
    if (pr_tree_visit_box(&coincidence->tree, s->sought.box, list_near, s))
        return false;
    for (size_t i = 0; i < s->near.count; i++) {
        const uint32_t other = s->near.items[i];
        if (!is_twin(s->set, other, &s->sought))
            continue;
        s->last_found[coincidence->mesh_of[other]] = cell;
        if (other < cell && coincidence->next_twin[cell] == cell)
            pr_swap_nodes(&coincidence->next_twin[cell], &coincidence->next_twin[other]);
    }
    for (size_t i = 0; i < s->near.count && counts; i++) {
        const uint32_t host = coincidence->mesh_of[s->near.items[i]];
        if (s->last_found[host] == cell || !holds_centre(s->set, s->near.items[i], &s->sought))
            continue;
        s->last_found[host] = cell;
        if (s->overlap_with[host] <= mesh->first_overlap) {
            if (!PR_PUSH(&coincidence->overlaps, (pr_overlap){host, 0}))
                return false;
            s->overlap_with[host] = coincidence->overlaps.count;
        }
        coincidence->overlaps.items[s->overlap_with[host] - 1].share += s->sought.measure;
    }
    return true;
}

static pr_status place_mesh(overlap_search *s, pr_coincident_mesh *mesh, pr_allowance *allowance, pr_error *error)
{
    pr_coincidence *coincidence = s->set->coincidence;
    mesh->first_overlap = coincidence->overlaps.count;
    for (uint32_t cell = mesh->first_cell; cell < mesh->end_cell; cell++) {
        const bool counts = pr_is_volume_cell(s->set, cell) == (mesh->dimension == 3);
        s->sought = describe(s->set, cell);
        mesh->measure += counts ? s->sought.measure : 0;
        if (!place_cell(s, mesh, counts))
            return PR_FAIL_MEMORY(error);
        PR_TRY(pr_spend(allowance, s->near.count / 4, 1, error)); /* this work can grow faster than the file does */
    }
    mesh->end_overlap = coincidence->overlaps.count;
    return PR_OK;
}

/* A small mesh may hold the centre of a large cell, so no overlap counts for more than its host. */
static void find_shares(const pr_coincidence *coincidence, pr_coincident_mesh *mesh)
{
    double shares = 0;
    for (size_t i = mesh->first_overlap; i < mesh->end_overlap; i++) {
        pr_overlap *overlap = &coincidence->overlaps.items[i];
        overlap->share = pr_min(overlap->share, coincidence->meshes.items[overlap->host].measure) / mesh->measure;
        shares += overlap->share;
    }
    mesh->doubled = shares >= nearly_all;
}

static pr_status place_meshes(pr_dataset *dataset, pr_error *error)
{
    const pr_cell_set *set = &dataset->cell_set;
    pr_coincidence *coincidence = set->coincidence;
    const size_t count = coincidence->meshes.count;
    overlap_search s = {.set = set,
                        .boxes = pr_allocate(set->cells.count, sizeof *s.boxes),
                        .last_found = pr_allocate(count, sizeof *s.last_found),
                        .overlap_with = pr_allocate_zeroed(count, sizeof *s.overlap_with)};
    coincidence->next_twin = pr_allocate(set->cells.count, sizeof *coincidence->next_twin);
    bool done = s.boxes && s.last_found && s.overlap_with && coincidence->next_twin;
    for (uint32_t cell = 0; done && cell < set->cells.count; cell++) {
        s.boxes[cell] = pr_loose_cell_box(set, cell);
        s.last_found[coincidence->mesh_of[cell]] = PR_NO_INDEX;
        coincidence->next_twin[cell] = cell;
    }
    done = done && pr_tree_build(s.boxes, (uint32_t)set->cells.count, 4, 1, &coincidence->tree);
    pr_status status = done ? PR_OK : PR_FAIL_MEMORY(error);
    for (size_t i = 0; done && i < count && status == PR_OK; i++)
        status = place_mesh(&s, &coincidence->meshes.items[i], &dataset->allowance, error);
    for (size_t i = 0; i < count && status == PR_OK; i++)
        find_shares(coincidence, &coincidence->meshes.items[i]);
    free(s.boxes);
    free(s.near.items);
    free(s.last_found);
    free(s.overlap_with);
    return status;
}

static bool list_meshes(const pr_cell_set *set, pr_coincidence *coincidence)
{
    if (!(coincidence->mesh_of = pr_allocate(set->cells.count, sizeof *coincidence->mesh_of)))
        return false;
    size_t next = 0;
    for (uint32_t cell = 0; cell < set->cells.count; cell++) {
        const bool starts = next < set->mesh_starts.count && set->mesh_starts.items[next] == cell;
        if ((starts || cell == 0) && !PR_PUSH(&coincidence->meshes, (pr_coincident_mesh){.first_cell = cell}))
            return false;
        next += starts;
        const pr_element *element = &pr_type_of(set, cell)->element;
        pr_coincident_mesh *mesh = &coincidence->meshes.items[coincidence->meshes.count - 1];
        coincidence->mesh_of[cell] = (uint32_t)coincidence->meshes.count - 1;
        mesh->end_cell = cell + 1;
        mesh->degree = element->degree > mesh->degree ? element->degree : mesh->degree;
        mesh->dimension = mesh->dimension == 3 ? 3 : pr_shape_dimension(element->shape);
    }
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < set->nodes.count; i++)
        box = pr_box_include(box, set->nodes.items[i]);
    coincidence->copy_distance = 2e-5 * pr_box_diagonal(box); /* as six digits of text may part two copies of a node */
    return true;
}

/* How much of a mesh lies in doubled ones that have a priority, which those that are not drawn lack. */
static double covered_share(const pr_coincidence *coincidence, const pr_coincident_mesh *mesh,
                            const uint8_t *priorities)
{
    double share = 0;
    for (size_t i = mesh->first_overlap; i < mesh->end_overlap; i++) {
        const pr_overlap overlap = coincidence->overlaps.items[i];
        share += coincidence->meshes.items[overlap.host].doubled && (!priorities || priorities[overlap.host])
                     ? overlap.share
                     : 0;
    }
    return share;
}

pr_status pr_find_coincidence(pr_dataset *dataset, pr_error *error)
{
    pr_cell_set *set = &dataset->cell_set;
    bool found = false;
    if (set->mesh_starts.count == 0)
        return PR_OK;
    if (!(set->coincidence = pr_allocate_zeroed(1, sizeof *set->coincidence)) || !list_meshes(set, set->coincidence) ||
        !find_any_overlap(set, &found))
        return PR_FAIL_MEMORY(error);
    if (!found) {
        pr_coincidence_free(set->coincidence);
        set->coincidence = NULL;
        return PR_OK;
    }
    PR_TRY(place_meshes(dataset, error));
    for (size_t i = 0; i < set->coincidence->meshes.count; i++)
        if (covered_share(set->coincidence, &set->coincidence->meshes.items[i], NULL) >= nearly_all)
            return pr_dataset_warn(
                dataset, error,
                "meshes of different cells fill the same space; one of them is drawn, and each field "
                "answers from the mesh that has it");
    return PR_OK;
}

void pr_coincidence_free(pr_coincidence *coincidence)
{
    if (!coincidence)
        return;
    free(coincidence->meshes.items);
    free(coincidence->overlaps.items);
    free(coincidence->mesh_of);
    free(coincidence->next_twin);
    pr_tree_free(&coincidence->tree);
    free(coincidence);
}

/* Choosing what is drawn. */

typedef struct {
    uint8_t priority;
    int degree;
    uint32_t size, mesh;
} mesh_rank;

static int worst_first(const void *left, const void *right)
{
    const mesh_rank *a = left, *b = right;
    if (a->priority != b->priority)
        return a->priority - b->priority;
    if (a->degree != b->degree)
        return a->degree - b->degree;
    return a->size != b->size ? (a->size > b->size) - (a->size < b->size) : (a->mesh < b->mesh) - (a->mesh > b->mesh);
}

/* A mesh that is wholly hidden has no priority. One that is partly hidden has the most, or hiding would do nothing. */
static mesh_rank rank_mesh(const pr_coincidence *coincidence, uint32_t index, const pr_field *warp, uint8_t hidden,
                           const uint8_t *states)
{
    const pr_coincident_mesh *mesh = &coincidence->meshes.items[index];
    const uint32_t size = mesh->end_cell - mesh->first_cell;
    uint32_t hidden_count = 0;
    for (uint32_t cell = mesh->first_cell; cell < mesh->end_cell; cell++)
        hidden_count += (states[cell] & hidden) != 0;
    const bool exact = !warp || warp->origins.count == 0 || warp->origins.items[index] != PR_RESAMPLED;
    const int priority = 1 + exact + 2 * (hidden_count > 0 && mesh->doubled);
    return (mesh_rank){(uint8_t)(hidden_count == size ? 0 : priority), mesh->degree, size, index};
}

/* The twin with the most nodes can hold the fields of the others. */
static void choose_twin(const pr_cell_set *set, const mesh_rank *ranks, uint32_t cell, uint8_t hidden, uint8_t covered,
                        uint8_t *states)
{
    const pr_coincidence *coincidence = set->coincidence;
    const mesh_rank *own = &ranks[coincidence->mesh_of[cell]];
    for (uint32_t twin = coincidence->next_twin[cell]; twin != cell && !(states[cell] & covered);
         twin = coincidence->next_twin[twin]) {
        const mesh_rank *other = &ranks[coincidence->mesh_of[twin]];
        const int more_nodes = pr_type_of(set, twin)->element.node_count - pr_type_of(set, cell)->element.node_count;
        if (other->priority == 0 || states[twin] & covered)
            continue;
        if (other->priority == own->priority && more_nodes != 0 ? more_nodes > 0 : worst_first(other, own) > 0) {
            states[twin] |= own->priority > 0 ? states[cell] & hidden : 0;
            states[cell] |= covered;
        }
    }
}

bool pr_choose_meshes(const pr_cell_set *set, const pr_field *warp, uint8_t hidden, uint8_t covered, uint8_t *states)
{
    const pr_coincidence *coincidence = set->coincidence;
    if (!coincidence)
        return true;
    const size_t count = coincidence->meshes.count;
    mesh_rank *ranks = pr_allocate(count, 2 * sizeof *ranks);
    uint8_t *priorities = pr_allocate(count, sizeof *priorities);
    const bool done = ranks && priorities;
    for (uint32_t i = 0; done && i < count; i++) {
        ranks[i] = ranks[count + i] = rank_mesh(coincidence, i, warp, hidden, states);
        priorities[i] = ranks[i].priority;
    }
    if (done)
        qsort(ranks + count, count, sizeof *ranks, worst_first);
    for (size_t i = count; done && i < 2 * count; i++) {
        const pr_coincident_mesh *mesh = &coincidence->meshes.items[ranks[i].mesh];
        if (covered_share(coincidence, mesh, priorities) < nearly_all)
            continue;
        priorities[ranks[i].mesh] = 0;
        for (uint32_t cell = mesh->first_cell; cell < mesh->end_cell; cell++)
            states[cell] |= covered;
    }
    for (uint32_t cell = 0; done && cell < set->cells.count; cell++)
        choose_twin(set, ranks, cell, hidden, covered, states);
    free(ranks);
    free(priorities);
    return done;
}
