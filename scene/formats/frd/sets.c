/* The sets of nodes, which only the job's deck has. CalculiX keeps the nodes' numbers, but leaves out those of no
 * element, and replaces those of the beams and shells that it writes as solids. */
#include "lib/os/file.h"
#include "scene/formats/abaqus/abaqus.h"
#include "scene/formats/frd/frd.h"

typedef struct {
    const pr_frd *frd;
    const pr_dataset *results;
    pr_dataset_builder deck;
    pr_inp_labels labels;
    bool *is_used; /* whether each of the deck's nodes is in an element */
} set_match;

static void mark_used_nodes(const set_match *m)
{
    const pr_dataset_builder *deck = &m->deck;
    for (size_t i = 0; i < deck->connectivity.count; i++)
        if (deck->connectivity.items[i] < m->labels.count)
            m->is_used[deck->connectivity.items[i]] = true;
    for (size_t i = 0; i < deck->line_nodes.count; i++)
        if (deck->line_nodes.items[i].node < m->labels.count)
            m->is_used[deck->line_nodes.items[i].node] = true;
}

/* The deck may have been changed since it was run. */
static bool has_moved(const set_match *m, uint32_t given, uint32_t node)
{
    const pr_vec3 at = m->results->cell_set.nodes.items[node];
    return pr_distance(at, m->deck.nodes.items[given]) > 1e-4 * pr_max_norm(at) + 1e-12;
}

static pr_status fill_set(const set_match *m, const pr_named_set *given, pr_named_set *set, pr_error *fault)
{
    if (given->fault || given->sides.count > 0)
        return PR_FAIL(fault, PR_BAD_INPUT, "%s",
                       given->fault ? given->fault : "only sets of nodes are taken from a deck");
    for (size_t i = 0; i < given->nodes.count; i++) {
        const uint32_t own = given->nodes.items[i];
        const long long label = m->labels.items[own];
        const uint32_t node = pr_index_map_get(&m->frd->nodes, (uint64_t)label);
        if (node == PR_NO_INDEX && !m->is_used[own])
            continue;
        if (node == PR_NO_INDEX)
            return PR_FAIL(fault, PR_BAD_INPUT,
                           "the results lack its node %lld; beams and shells keep theirs only with OUTPUT=2D", label);
        if (has_moved(m, own, node))
            return PR_FAIL(fault, PR_BAD_INPUT, "its node %lld lies elsewhere in the deck", label);
        if (!PR_PUSH(&set->nodes, node))
            return PR_FAIL_MEMORY(fault);
    }
    return set->nodes.count > 0 ? PR_OK : PR_FAIL(fault, PR_BAD_INPUT, "the results have none of its nodes");
}

static pr_status take_sets(set_match *m, const char *path, pr_named_sets *sets)
{
    pr_dataset_builder *deck = &m->deck;
    uint32_t file;
    PR_TRY(pr_builder_read_file(deck, path, &deck->bytes, &file));
    PR_TRY(pr_inp_read_deck(deck, true, &m->labels));
    if (!(m->is_used = pr_allocate_zeroed(m->labels.count, sizeof *m->is_used)))
        return PR_FAIL_MEMORY(deck->error);
    mark_used_nodes(m);
    for (size_t i = 0; i < deck->sets.items.count; i++) {
        pr_named_set *set;
        pr_error fault = {0};
        PR_TRY(pr_named_sets_add(sets, pr_span_of(deck->sets.names.names.items[i]), &set, deck->error));
        const pr_status status = fill_set(m, &deck->sets.items.items[i], set, &fault);
        if (status == PR_NO_MEMORY || (status != PR_OK && !set->fault && !(set->fault = strdup(fault.message))))
            return PR_FAIL_MEMORY(deck->error);
    }
    return pr_named_sets_finish(sets, &m->results->cell_set) ? PR_OK : PR_FAIL_MEMORY(deck->error);
}

pr_status pr_frd_read_sets(void *reader, const pr_dataset *dataset, pr_named_sets *sets)
{
    const pr_frd *frd = reader;
    const pr_dataset_builder *results = frd->builder;
    if (!pr_frd_may_have_deck(frd))
        return PR_OK;
    pr_dataset unused = {.name = pr_frd_deck_path(frd)};
    if (!unused.name)
        return PR_FAIL_MEMORY(results->error);
    set_match m = {
        frd, dataset,
        .deck = {unused.name, results->options, results->error, .opens_files = true, .allowance = results->allowance}};
    pr_builder_start(&m.deck, &unused);
    const pr_status status =
        pr_file_status_of(unused.name).kind == PR_REGULAR_FILE ? take_sets(&m, unused.name, sets) : PR_OK;
    free(m.labels.items);
    free(m.is_used);
    pr_builder_free(&m.deck);
    pr_dataset_free(&unused);
    return status;
}
