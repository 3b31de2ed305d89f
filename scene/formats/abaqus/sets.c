/* Turning a deck's node sets and surfaces into named sets. */
#include "scene/dataset/builder/sets.h"
#include "scene/formats/abaqus/abaqus.h"

#include <stdio.h>

static pr_side_order side_order = {
    [PR_SHAPE_TETRAHEDRON] = "012 031 132 230",
    [PR_SHAPE_HEXAHEDRON] = "0123 4765 0451 1562 2673 3740",
    [PR_SHAPE_WEDGE] = "012 354 0341 1452 2530",
    [PR_SHAPE_PYRAMID] = "0123 041 142 243 340",
};

typedef struct {
    pr_inp_deck *deck;
    uint32_t instance;
    pr_inp_set_kind kind;
    const pr_inp_set *given;
    pr_named_set *set;
    pr_index_map side_uses; /* how many cells have a side, by its key; made when it is first needed */
} set_maker;

static uint16_t count_sides(const pr_cell_type *type)
{
    return (uint16_t)(type->face_count > 1 ? type->face_count : pr_shape_corner_count(type->element.shape));
}

/* A hash of the corners of a face, or of a surface cell's edge, whatever their order. */
static uint64_t side_key(const pr_dataset_builder *builder, const pr_cell *cell, int side)
{
    const pr_cell_type *type = pr_builder_cell_type(builder, cell);
    const uint32_t *nodes = pr_builder_cell_nodes(builder, cell);
    if (type->face_count == 1)
        return pr_mix_bits(nodes[side] + 1) + pr_mix_bits(nodes[(side + 1) % count_sides(type)] + 1);
    uint64_t key = 0;
    for (int k = 0; k < pr_edge_count(type->faces[side].basis.kind); k++)
        key += pr_mix_bits(nodes[type->faces[side].corners[k]] + 1);
    return key;
}

static pr_status count_side_uses(set_maker *m)
{
    const pr_dataset_builder *builder = m->deck->builder;
    for (const pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++)
        for (int side = 0; side < count_sides(pr_builder_cell_type(builder, cell)); side++) {
            const uint64_t key = side_key(builder, cell, side);
            if (!pr_index_map_put(&m->side_uses, key, pr_index_map_get(&m->side_uses, key) == PR_NO_INDEX ? 1 : 2))
                return PR_FAIL_MEMORY(builder->error);
        }
    return PR_OK;
}

static pr_status add_free_sides(set_maker *m, uint32_t cell)
{
    pr_dataset_builder *builder = m->deck->builder;
    const pr_cell_type *type = pr_builder_cell_type(builder, &builder->cells.items[cell]);
    if (m->side_uses.count == 0)
        PR_TRY(count_side_uses(m));
    for (uint16_t side = 0; side < count_sides(type); side++)
        if (pr_index_map_get(&m->side_uses, side_key(builder, &builder->cells.items[cell], side)) == 1)
            PR_TRY(pr_set_add_side(builder, m->set,
                                   (pr_set_side){cell, type->face_count > 1 ? PR_FRONT_FACE : PR_CELL_EDGE, side}));
    return PR_OK;
}

/* CalculiX counts a shell's sides as those of the solid that it becomes: the back, the front, and then the edges. */
static pr_status add_side(void *context, uint32_t instance, size_t place, const pr_inp_range *range)
{
    set_maker *m = context;
    pr_dataset_builder *builder = m->deck->builder;
    const uint32_t cell = (uint32_t)(m->deck->instances.items[instance].first_cell + place);
    const bool is_shell = pr_inp_part_of(m->deck, instance)->elements.items[place].is_shell;
    const bool is_surface = pr_builder_cell_type(builder, &builder->cells.items[cell])->face_count == 1;
    const pr_inp_side side = range->side;
    if (side.letter == '\0' && !is_shell)
        return add_free_sides(m, cell);
    if (side.letter == 'e' && is_surface)
        return pr_set_add_numbered_side(builder, m->set, cell, side.number, side_order);
    if (side.letter == 's' && (!is_shell || side.number > 2))
        return pr_set_add_numbered_side(builder, m->set, cell, side.number - (is_shell ? 2u : 0), side_order);
    if (!is_surface)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "element %lld has no such side",
                       (long long)builder->cells.items[cell].number);
    const bool is_back = side.letter == 'n' || (side.letter == 's' && side.number == 1);
    return pr_set_add_side(builder, m->set, (pr_set_side){cell, is_back ? PR_BACK_FACE : PR_FRONT_FACE, 0});
}

static pr_status add_node(void *context, uint32_t instance, size_t place, const pr_inp_range *range)
{
    const set_maker *m = context;
    (void)range;
    return pr_set_add_node(m->deck->builder, m->set, (uint32_t)(m->deck->instances.items[instance].first_node + place));
}

static pr_status fill_set(void *context, pr_named_set *set)
{
    set_maker *m = context;
    if (m->given->fault)
        return PR_FAIL(m->deck->builder->error, PR_BAD_INPUT, "%s", m->given->fault);
    m->set = set;
    const bool of_nodes = m->kind == PR_INP_NODES;
    return pr_inp_visit_set(m->deck, m->instance, m->given, of_nodes ? PR_AMONG_NODES : PR_AMONG_ELEMENTS,
                            of_nodes ? add_node : add_side, m);
}

/* As a group is, a set of a part is SET in all its instances, and INSTANCE.SET in one. */
static pr_status make_set(set_maker *m, const char *name)
{
    pr_dataset_builder *builder = m->deck->builder;
    const char *instance = m->deck->instance_names.names.items[m->instance];
    const pr_span bare = pr_span_unquote(pr_span_of(name)), owner = pr_span_unquote(pr_span_of(instance));
    PR_TRY(pr_builder_spend(builder, 4, sizeof(pr_named_set) + bare.length + owner.length));
    uint32_t known;
    const bool is_known = pr_groups_find(&builder->sets.names, name, &known, NULL) == PR_OK;
    PR_TRY(pr_builder_fill_set(builder, is_known ? pr_span_of(builder->sets.names.names.items[known]) : bare, fill_set,
                               m));
    char qualified[256];
    snprintf(qualified, sizeof qualified, "%.*s.%.*s", (int)owner.length, owner.text, (int)bare.length, bare.text);
    return owner.length > 0 ? pr_builder_fill_set(builder, pr_span_of(qualified), fill_set, m) : PR_OK;
}

static pr_status make_sets(set_maker *m)
{
    for (m->instance = 0; m->instance < m->deck->instances.count; m->instance++)
        for (m->kind = PR_INP_NODES; m->kind <= PR_INP_SIDES; m->kind++) {
            const pr_inp_sets *sets = &pr_inp_part_of(m->deck, m->instance)->sets[m->kind];
            for (size_t i = 0; i < sets->items.count; i++) {
                m->given = &sets->items.items[i];
                PR_TRY(m->given->internal ? PR_OK : make_set(m, sets->names.names.items[i]));
            }
        }
    return PR_OK;
}

pr_status pr_inp_make_named_sets(pr_inp_deck *deck)
{
    set_maker m = {.deck = deck};
    const pr_status status = make_sets(&m);
    pr_index_map_free(&m.side_uses);
    return status;
}
