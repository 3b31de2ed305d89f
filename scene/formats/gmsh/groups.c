/* Gmsh's physical groups, and the entities through which elements belong to them. */
#include "scene/formats/gmsh/gmsh.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { ANY_DIMENSION = 4 };

static uint64_t entity_key(int64_t dimension, int64_t tag)
{
    return (uint64_t)tag << 3 | ((uint64_t)dimension & 7);
}

static pr_groups *groups_of(const pr_msh *msh, int64_t dimension)
{
    return dimension < 2 ? &msh->builder->line_names : &msh->builder->dataset->groups;
}

static pr_status name_group(pr_msh *msh, int64_t dimension, int64_t tag, pr_span name, uint32_t *group)
{
    PR_TRY(pr_groups_add(groups_of(msh, dimension), name, group, msh->builder->error));
    return pr_index_map_put(&msh->groups, entity_key(dimension, tag), *group) ? PR_OK
                                                                              : PR_FAIL_MEMORY(msh->builder->error);
}

pr_status pr_msh_read_names(pr_msh *msh)
{
    pr_cursor *cursor = &msh->cursor;
    size_t count;
    PR_TRY(pr_cursor_count(cursor, "names", &count));
    for (size_t i = 0; i < count; i++) {
        int64_t dimension = ANY_DIMENSION, tag;
        PR_TRY(pr_cursor_integer(cursor, &tag));
        if (pr_cursor_more(cursor) && (pr_is_digit(*cursor->at) || *cursor->at == '-')) { /* 2.0 has no dimension */
            dimension = tag;
            PR_TRY(pr_cursor_integer(cursor, &tag));
        }
        const pr_span name = pr_msh_quoted(cursor);
        uint32_t group;
        if (dimension >= 0 && dimension <= ANY_DIMENSION && name.length > 0)
            PR_TRY(name_group(msh, dimension, llabs(tag), name, &group));
    }
    return PR_OK;
}

pr_status pr_msh_join_physical(pr_msh *msh, int64_t dimension, int64_t tag, uint32_t *list)
{
    static const char *const kinds[] = {"point", "curve", "surface", "volume"};
    if (tag == 0)
        return PR_OK;
    tag = llabs(tag); /* the sign gives a direction */
    uint32_t group = pr_index_map_get(&msh->groups, entity_key(dimension, tag));
    if (group == PR_NO_INDEX && dimension >= 2)
        group = pr_index_map_get(&msh->groups, entity_key(ANY_DIMENSION, tag));
    if (group == PR_NO_INDEX) {
        char name[32];
        snprintf(name, sizeof name, "%s %" PRId64, kinds[dimension], tag);
        PR_TRY(name_group(msh, dimension, tag, pr_span_of(name), &group));
    }
    return pr_cursor_locate(&msh->cursor, pr_groups_join(groups_of(msh, dimension), list, group,
                                                         &msh->builder->dataset->allowance, msh->builder->error));
}

uint32_t pr_msh_entity_groups(const pr_msh *msh, int64_t dimension, int64_t tag)
{
    const uint32_t list = pr_index_map_get(&msh->entities, entity_key(dimension, tag));
    return list == PR_NO_INDEX ? 0 : list;
}

static pr_status skip_list(pr_msh *msh, const char *things, size_t integers_each)
{
    size_t count;
    PR_TRY(pr_msh_count(msh, things, &count));
    return pr_msh_skip_integers(msh, 4, count * integers_each);
}

static pr_status read_entity(pr_msh *msh, int dimension, bool partitioned)
{
    int64_t tag, parent_dimension = dimension;
    PR_TRY(pr_msh_int(msh, &tag));
    if (partitioned) {
        PR_TRY(pr_msh_int(msh, &parent_dimension));
        PR_TRY(pr_msh_skip_integers(msh, 4, 1));
        PR_TRY(skip_list(msh, "partitions", 1));
    }
    PR_TRY(pr_msh_doubles(msh, NULL, dimension == 0 && msh->version == PR_MSH_41 ? 3 : 6));
    /* An entity of lower dimension than its parent is a seam between partitions, and no part of the model. */
    const bool seam = parent_dimension > dimension;
    uint32_t list = seam ? PR_MSH_UNDRAWN : 0;
    size_t count;
    PR_TRY(pr_msh_count(msh, "physical tags", &count));
    for (size_t i = 0; i < count; i++) {
        int64_t physical;
        PR_TRY(pr_msh_int(msh, &physical));
        PR_TRY(pr_msh_join_physical(msh, dimension, seam ? 0 : physical, &list));
    }
    if (dimension > 0)
        PR_TRY(skip_list(msh, "bounding entities", 1));
    return pr_index_map_put(&msh->entities, entity_key(dimension, tag), list) ? PR_OK
                                                                              : PR_FAIL_MEMORY(msh->builder->error);
}

/* A ghost entity holds copies of other partitions' elements, and has the dimension of the model. */
static pr_status read_ghosts(pr_msh *list, int dimension, pr_index_map *entities)
{
    size_t count;
    PR_TRY(pr_msh_count(list, "ghost entities", &count));
    for (size_t i = 0; i < count; i++) {
        int64_t tag;
        PR_TRY(pr_msh_int(list, &tag));
        PR_TRY(pr_msh_skip_integers(list, 4, 1));
        if (!pr_index_map_put(entities, entity_key(dimension, tag), PR_MSH_UNDRAWN))
            return PR_FAIL_MEMORY(list->builder->error);
    }
    return PR_OK;
}

pr_status pr_msh_read_entities(pr_msh *msh, bool partitioned)
{
    pr_msh ghosts = *msh;
    if (partitioned) {
        PR_TRY(pr_msh_skip_integers(msh, msh->count_size, 1));
        ghosts.cursor = msh->cursor;
        PR_TRY(skip_list(msh, "ghost entities", 2));
    }
    size_t counts[4];
    int highest = 0;
    for (int dimension = 0; dimension < 4; dimension++) {
        PR_TRY(pr_msh_count(msh, "entities", &counts[dimension]));
        highest = counts[dimension] > 0 ? dimension : highest;
    }
    for (int dimension = 0; dimension < 4; dimension++)
        for (size_t i = 0; i < counts[dimension]; i++)
            PR_TRY(read_entity(msh, dimension, partitioned));
    return partitioned ? read_ghosts(&ghosts, highest, &msh->entities) : PR_OK;
}
