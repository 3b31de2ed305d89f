/* MED's groups. Each cell is in one family, which lists its groups. */
#include "scene/formats/med/med.h"

enum { GROUP_NAME_WIDTH = 80 };

/* The numbers of families of cells are negative. */
static uint64_t key_of(double number)
{
    return fabs(number) < 0x1p53 ? (uint64_t)(int64_t)-number : UINT64_MAX;
}

pr_status pr_med_list_families(pr_med *med, pr_med_families *families)
{
    PR_TRY(pr_store_list(&med->store, families->path.text, &families->names));
    for (uint32_t i = 0; i < families->names.count; i++) {
        double number = 0;
        PR_TRY(pr_store_number_attribute(
            &med->store, PR_STORE_PATH("%s/%s", families->path.text, families->names.items[i]), "NUM", &number));
        if (!pr_index_map_put(&families->places, key_of(number), i))
            return PR_FAIL_MEMORY(med->builder->error);
    }
    return PR_OK;
}

static pr_status read_groups(pr_med *med, const char *path, uint32_t *groups)
{
    pr_span names;
    PR_TRY(pr_store_text(&med->store, path, &names));
    for (size_t i = 0; i * GROUP_NAME_WIDTH < names.length; i++) {
        const pr_span name = pr_padded_name(names, i, GROUP_NAME_WIDTH);
        uint32_t group;
        if (name.length == 0)
            continue;
        PR_TRY(pr_builder_group(med->builder, name, &group));
        PR_TRY(pr_builder_join(med->builder, groups, group));
    }
    return PR_OK;
}

pr_status pr_med_find_groups(pr_med *med, pr_med_families *families, double number, uint32_t *groups)
{
    const uint64_t key = key_of(number);
    if ((*groups = pr_index_map_get(&families->groups, key)) != PR_NO_INDEX)
        return PR_OK;
    const uint32_t place = pr_index_map_get(&families->places, key);
    *groups = families->common_groups;
    if (place == PR_NO_INDEX)
        return PR_OK;
    PR_TRY(read_groups(med, PR_STORE_PATH("%s/%s/GRO/NOM", families->path.text, families->names.items[place]), groups));
    return pr_index_map_put(&families->groups, key, *groups) ? PR_OK : PR_FAIL_MEMORY(med->builder->error);
}

void pr_med_families_free(pr_med_families *families)
{
    pr_strings_free(&families->names);
    pr_index_map_free(&families->places);
    pr_index_map_free(&families->groups);
}
