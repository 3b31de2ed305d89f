#include "scene/dataset/groups.h"

#include <stdio.h>

enum { MOST_LISTED = 12 };

void pr_groups_free(pr_groups *groups)
{
    pr_strings_free(&groups->names);
    free(groups->links.items);
    pr_index_map_free(&groups->name_places[0]);
    pr_index_map_free(&groups->name_places[1]);
    pr_index_map_free(&groups->link_places);
}

typedef struct {
    pr_span rest;
    bool loosely, quoted;
} name_reader;

/* The next character that counts, or a NUL. */
static char next_letter(name_reader *name)
{
    while (name->rest.length > 0) {
        const char c = *name->rest.text++;
        name->rest.length--;
        name->quoted ^= c == '"';
        if (!name->loosely || (c != '"' && (name->quoted || !pr_is_space(c))))
            return (char)(name->loosely ? pr_to_lower(c) : c);
    }
    return '\0';
}

static bool is_same_name(name_reader a, const char *other)
{
    name_reader b = {pr_span_of(other), a.loosely, false};
    for (char c; (c = next_letter(&a)) == next_letter(&b);)
        if (c == '\0')
            return true;
    return false;
}

uint32_t pr_look_up_name(const pr_strings *names, const pr_index_map *places, pr_span name, bool loosely, uint64_t *key)
{
    const name_reader start = {name, loosely, false};
    name_reader letters = start;
    uint32_t place;
    *key = 0;
    for (char c; (c = next_letter(&letters));)
        *key = pr_mix_bits(*key + (unsigned char)c);
    PR_INDEX_MAP_FIND(places, *key, place, is_same_name(start, names->items[place]));
    return place;
}

static uint32_t look_up(const pr_groups *groups, const char *name, bool loosely, uint64_t *key)
{
    return pr_look_up_name(&groups->names, &groups->name_places[loosely], pr_span_of(name), loosely, key);
}

pr_status pr_groups_add(pr_groups *groups, pr_span name, uint32_t *group, pr_error *error)
{
    pr_strings *names = &groups->names;
    PR_TRY(pr_strings_add(names, name, error));
    uint64_t key;
    *group = look_up(groups, names->items[names->count - 1], false, &key);
    if (*group != PR_NO_INDEX) {
        free(names->items[--names->count]);
        return PR_OK;
    }
    *group = (uint32_t)names->count - 1;
    for (int loosely = 0; loosely < 2; loosely++)
        if (look_up(groups, names->items[*group], loosely, &key) == PR_NO_INDEX &&
            !pr_index_map_put(&groups->name_places[loosely], key, *group))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

pr_status pr_groups_find(const pr_groups *groups, const char *name, uint32_t *group, pr_error *error)
{
    const pr_strings *names = &groups->names;
    uint64_t key;
    for (int loosely = 0; loosely < 2; loosely++)
        if ((*group = look_up(groups, name, loosely, &key)) != PR_NO_INDEX)
            return PR_OK;
    if (names->count == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "no group is called '%s'; the mesh has no groups", name);
    char list[MOST_LISTED * 64 + 1] = "";
    for (size_t i = 0, length = 0; i < names->count && i < MOST_LISTED; i++)
        length += (size_t)snprintf(list + length, sizeof list - length, "%s'%.60s'", i ? ", " : "", names->items[i]);
    return PR_FAIL(error, PR_BAD_INPUT, "no group is called '%s'; the groups are %s%s", name, list,
                   names->count > MOST_LISTED ? ", ..." : "");
}

pr_status pr_groups_join(pr_groups *groups, uint32_t *list, uint32_t group, pr_allowance *allowance, pr_error *error)
{
    if (*list != 0 && groups->links.items[*list].group == group)
        return PR_OK;
    const uint64_t key = (uint64_t)*list << 32 | group;
    uint32_t link = pr_index_map_get(&groups->link_places, key);
    if (link == PR_NO_INDEX) {
        PR_TRY(pr_spend(allowance, 1, 4 * sizeof(pr_index_entry) + sizeof(pr_group_link), error));
        /* Link 0 is the end of every list. */
        if (groups->links.count == 0 && !PR_PUSH(&groups->links, (pr_group_link){0, 0}))
            return PR_FAIL_MEMORY(error);
        link = (uint32_t)groups->links.count;
        if (!PR_PUSH(&groups->links, (pr_group_link){group, *list}) ||
            !pr_index_map_put(&groups->link_places, key, link))
            return PR_FAIL_MEMORY(error);
    }
    *list = link;
    return PR_OK;
}

pr_status pr_groups_copy(const pr_groups *groups, pr_groups *copy, pr_error *error)
{
    for (uint32_t i = 0, group; i < groups->names.count; i++)
        PR_TRY(pr_groups_add(copy, pr_span_of(groups->names.items[i]), &group, error));
    for (size_t i = 1; i < groups->links.count; i++) {
        pr_group_link link = groups->links.items[i];
        PR_TRY(pr_groups_join(copy, &link.next, link.group, &(pr_allowance){SIZE_MAX}, error));
    }
    return PR_OK;
}

bool pr_same_groups(const pr_groups *a, const pr_groups *b)
{
    bool same = a->names.count == b->names.count && a->links.count == b->links.count;
    for (size_t i = 0; same && i < a->names.count; i++)
        same = strcmp(a->names.items[i], b->names.items[i]) == 0;
    return same &&
           (a->links.count == 0 || memcmp(a->links.items, b->links.items, a->links.count * sizeof(pr_group_link)) == 0);
}

pr_status pr_groups_join_all(pr_groups *groups, uint32_t *list, uint32_t other, pr_allowance *allowance,
                             pr_error *error)
{
    if (*list == 0 || *list == other) {
        *list = other;
        return PR_OK;
    }
    for (uint32_t link = other; link != 0; link = groups->links.items[link].next) {
        PR_TRY(pr_spend(allowance, 1, 1, error));
        PR_TRY(pr_groups_join(groups, list, groups->links.items[link].group, allowance, error));
    }
    return PR_OK;
}

pr_status pr_groups_select(const pr_groups *groups, const char *const *names, size_t count, bool strict, bool **lists,
                           pr_error *error)
{
    const size_t link_count = groups->links.count + 1;
    *lists = pr_allocate_zeroed(link_count + groups->names.count, sizeof **lists);
    if (!*lists)
        return PR_FAIL_MEMORY(error);
    bool *named = *lists + link_count;
    for (size_t i = 0; i < count; i++) {
        uint32_t group;
        if (pr_groups_find(groups, names[i], &group, strict ? error : NULL) == PR_OK)
            named[group] = true;
        else if (strict)
            return PR_BAD_INPUT;
    }
    for (size_t k = 1; k < groups->links.count; k++)
        (*lists)[k] = named[groups->links.items[k].group] || (*lists)[groups->links.items[k].next];
    return PR_OK;
}
