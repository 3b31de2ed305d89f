/* Named groups of cells: physical groups, element sets, blocks and the like.
 *
 * The groups that a cell is in are a list, which is the number of its first link. The empty list is 0. */
#pragma once

#include "lib/base/index_map.h"
#include "scene/dataset/allowance.h"
#include "scene/io/string_list.h"

/* It comes after the link that it points to. */
typedef struct {
    uint32_t group; /* an index into the names */
    uint32_t next;
} pr_group_link;

/* Zeroed, it is empty. */
typedef struct {
    pr_strings names;
    PR_ARRAY(pr_group_link) links;
    pr_index_map name_places[2]; /* by the exact name, and whatever its letter case and blanks */
    pr_index_map link_places;
} pr_groups;

/* The place of a name in a list, or PR_NO_INDEX. Also gives the key under which it is in `places`, or belongs. With
 * `loosely`, letter case doesn't count, nor do quotes, nor blanks outside them. */
uint32_t pr_look_up_name(const pr_strings *names, const pr_index_map *places, pr_span name, bool loosely,
                         uint64_t *key);

void pr_groups_free(pr_groups *groups);

/* Into zeroed groups, which get the same numbers. Free them even on failure. */
pr_status pr_groups_copy(const pr_groups *groups, pr_groups *copy, pr_error *error);

bool pr_same_groups(const pr_groups *a, const pr_groups *b);

/* Finds or adds a group. */
pr_status pr_groups_add(pr_groups *groups, pr_span name, uint32_t *group, pr_error *error);

/* Finds a group by its name, in any letter case and with any blanks if no name matches exactly. The error lists the
 * groups. */
pr_status pr_groups_find(const pr_groups *groups, const char *name, uint32_t *group, pr_error *error);

/* Puts `group` at the head of a list. Equal lists share their links. */
pr_status pr_groups_join(pr_groups *groups, uint32_t *list, uint32_t group, pr_allowance *allowance, pr_error *error);

/* Puts every group of the list `other` at the head of `list`. */
pr_status pr_groups_join_all(pr_groups *groups, uint32_t *list, uint32_t other, pr_allowance *allowance,
                             pr_error *error);

/* Gives an array, to free, that says of each list whether it has any of the named groups. Free it even on failure.
 * An unknown name is an error only if `strict`. */
pr_status pr_groups_select(const pr_groups *groups, const char *const *names, size_t count, bool strict, bool **lists,
                           pr_error *error);
