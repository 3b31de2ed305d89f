/* What the parts of the Abaqus reader share. A deck's parts are read whole, and only then placed in the builder. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Names as the deck first spells them, numbered in the order that they were added. Letter case means nothing in a name,
 * and nor do blanks, unless they are in quotes. */
typedef struct {
    pr_strings names;
    pr_index_map numbers;
} pr_inp_names;

/* An element that is drawn. */
typedef struct {
    int64_t number;
    size_t first;        /* of its node numbers */
    uint32_t file, line; /* for messages */
    uint16_t type;
    bool may_be_solid; /* F3D4 is a quad to Abaqus, and a tetrahedron to CalculiX */
    bool is_shell;     /* or a membrane or the like, whose sides are its two faces too */
} pr_inp_element;

/* An element that has no surface. */
typedef struct {
    int64_t number;
    int64_t nodes[3];
    int64_t pointer;    /* a further node, toward which its first direction points; or 0 */
    pr_vec3 normal;     /* its second direction, or zero */
    uint8_t node_count; /* 0 if it is neither a line nor a point */
    bool is_structural;
} pr_inp_line;

typedef struct {
    const char *set;
    char shape[24]; /* of a beam, such as "RECT"; empty for a shell */
    double sizes[PR_MAX_PROFILE_SIZES];
    pr_uv offset;
    pr_vec3 direction;
    bool is_composite;
    const char *lacks; /* what can't be shown of it; or NULL */
    char *fault;       /* why none of it can; or NULL */
} pr_inp_section;

/* S3 is {'s', 3}, E1 is {'e', 1}, SPOS is {'p'} and SNEG is {'n'}. Zeroed, it stands for all sides that are free. */
typedef struct {
    char letter;
    uint8_t number;
} pr_inp_side;

/* The elements or nodes first, first + step, ... up to last. */
typedef struct {
    int64_t first, last, step;
    uint32_t instance; /* whose elements they are, or PR_NO_INDEX for those of the set's own part */
    pr_inp_side side;  /* in a surface */
    bool of_lines;     /* it is known to have nothing else */
} pr_inp_range;

typedef struct {
    PR_ARRAY(pr_inp_range) ranges;
    bool internal; /* Abaqus/CAE made it for its own use */
    char *fault;   /* why it can't be used; or NULL */
} pr_inp_set;

/* Each has names of its own. */
typedef enum { PR_INP_ELEMENTS, PR_INP_NODES, PR_INP_SIDES, PR_INP_SET_KINDS } pr_inp_set_kind;

typedef struct {
    PR_ARRAY(pr_inp_set) items;
    pr_inp_names names;
} pr_inp_sets;

typedef struct {
    PR_ARRAY(pr_vec3) nodes;
    PR_ARRAY(int64_t) node_labels; /* the number of each of those */
    PR_ARRAY(pr_inp_element) elements;
    PR_ARRAY(int64_t) node_numbers; /* of each element in turn; 0 for a middle node that is left out */
    PR_ARRAY(pr_inp_line) lines;
    pr_index_map node_places, element_places, line_places;
    PR_ARRAY(pr_inp_section) sections;
    pr_strings section_sets; /* which those point to */
    pr_inp_sets sets[PR_INP_SET_KINDS];
} pr_inp_part;

typedef struct {
    uint32_t part;
    pr_transform placement;
    size_t first_node, first_cell, first_line; /* in the builder, once it is placed */
} pr_inp_instance;

typedef struct {
    pr_dataset_builder *builder;
    PR_ARRAY(pr_inp_part) parts; /* the first holds what is outside any part */
    PR_ARRAY(pr_inp_instance) instances;
    pr_inp_names part_names, instance_names;
    pr_inp_names group_names;
    bool is_of_calculix; /* for sure */
} pr_inp_deck;

static inline const char *pr_inp_file_name(const pr_inp_deck *deck, uint32_t file)
{
    return file == 0 ? deck->builder->name : deck->builder->dataset->files.items[file];
}

static inline const pr_inp_part *pr_inp_part_of(const pr_inp_deck *deck, uint32_t instance)
{
    return &deck->parts.items[deck->instances.items[instance].part];
}

/* The name's number, or PR_NO_INDEX. */
uint32_t pr_inp_find_name(const pr_inp_names *names, pr_span name);

/* Adds a name. If it was there already, it now finds the new number. */
pr_status pr_inp_add_name(pr_inp_names *names, pr_span name, pr_error *error);

/* The lists of a part, in which the members of its sets are sought. */
typedef enum { PR_AMONG_ELEMENTS, PR_AMONG_LINES, PR_AMONG_NODES } pr_inp_list;

/* The dataset's groups, or the names of lines. */
static inline pr_groups *pr_inp_groups(const pr_inp_deck *deck, pr_inp_list among)
{
    return among == PR_AMONG_LINES ? &deck->builder->line_names : &deck->builder->dataset->groups;
}

/* Finds or adds the one of those that has that name, which is without its quotes. */
pr_status pr_inp_group(pr_inp_deck *deck, pr_inp_list among, pr_span name, uint32_t *group);

pr_status pr_inp_add_part(pr_inp_deck *deck, pr_span name, uint32_t *part);
pr_status pr_inp_add_instance(pr_inp_deck *deck, pr_span name, uint32_t part);

/* Finds or adds a set. */
pr_status pr_inp_set_of(pr_inp_deck *deck, pr_inp_sets *sets, pr_span name, uint32_t *set);
pr_status pr_inp_add_range(pr_inp_deck *deck, pr_inp_set *set, pr_inp_range range);

/* Takes a member of a set, by its place in a list of an instance's part. */
typedef pr_status pr_inp_member_visitor(void *context, uint32_t instance, size_t place, const pr_inp_range *range);

/* Visits those members of one of an instance's sets that are in one of its lists. */
pr_status pr_inp_visit_set(pr_inp_deck *deck, uint32_t instance, const pr_inp_set *set, pr_inp_list among,
                           pr_inp_member_visitor *visit, void *context);

static inline uint64_t pr_inp_range_length(const pr_inp_range *range)
{
    return (uint64_t)((range->last - range->first) / range->step) + 1;
}

void pr_inp_deck_free(pr_inp_deck *deck);

/* The element that a type such as C3D20R names, and the fewest nodes that one may list. False if it is unknown. */
bool pr_inp_element_type(pr_span name, pr_element *element, int *least_nodes);

bool pr_inp_is_shell_type(pr_span name);

/* How many nodes a beam's type has; 0 for any other. */
int pr_inp_beam_node_count(pr_span name);

/* For an instance whose nodes have been placed. */
pr_status pr_inp_place_lines(pr_inp_deck *deck, uint32_t instance, uint32_t names);

/* For a deck that has been placed. */
pr_status pr_inp_apply_sections(pr_inp_deck *deck);
pr_status pr_inp_make_named_sets(pr_inp_deck *deck);

/* Adds the deck's instances, or its parts if it has none, to the builder. Errors give their place. */
pr_status pr_inp_assemble(pr_inp_deck *deck);

typedef PR_ARRAY(int64_t) pr_inp_labels;

/* Reads the builder's `bytes`. Unless `labels` is NULL, it gets the deck's number for each of the builder's nodes. */
pr_status pr_inp_read_deck(pr_dataset_builder *builder, bool is_of_calculix, pr_inp_labels *labels);
