/* MED's groups. Each cell is in one family, which lists its groups. */
#include "scene/dataset/builder/lines.h"
#include "scene/formats/med/med.h"

enum { GROUP_NAME_WIDTH = 80 };

static uint64_t key_of(double number)
{
    return fabs(number) < 0x1p53 ? (uint64_t)(int64_t)-number : UINT64_MAX;
}

static pr_status add_family(pr_med *med, pr_med_families *families, const char *name, double number)
{
    const bool added = pr_index_map_put(&families->places, key_of(number), (uint32_t)families->names.count) &&
                       pr_keep_text(&families->names, name);
    return added ? PR_OK : PR_FAIL_MEMORY(med->builder->error);
}

/* The library files a family under NOEUD if its number is positive, even if it is of cells. */
pr_status pr_med_list_families(pr_med *med, pr_med_families *families)
{
    static const char *const kinds[] = {"NOEUD", "ELEME"};
    PR_TRY(add_family(med, families, "FAMILLE_ZERO", 0));
    for (size_t k = 0; k < PR_COUNT_OF(kinds); k++) {
        const pr_store_path path = pr_format_store_path("%s/%s", families->path.text, kinds[k]);
        PR_TRY(pr_store_list(&med->store, path.text, &med->members));
        PR_TRY(pr_store_attribute(&med->store, path.text, "NUM", true, &med->numbers));
        for (size_t i = 0; i < med->members.count && i < med->numbers.count; i++)
            PR_TRY(add_family(med, families, PR_STORE_PATH("%s/%s", kinds[k], med->members.items[i]),
                              med->numbers.items[i]));
    }
    return PR_OK;
}

static pr_status read_groups(pr_med *med, const char *path, bool of_line, uint32_t *groups)
{
    pr_span names;
    PR_TRY(pr_store_text(&med->store, path, &names));
    for (size_t i = 0; i * GROUP_NAME_WIDTH < names.length; i++) {
        const pr_span name = pr_padded_name(names, i, GROUP_NAME_WIDTH);
        if (name.length > 0)
            PR_TRY(of_line ? pr_builder_name_line(med->builder, groups, name)
                           : pr_builder_join_named(med->builder, groups, name));
    }
    return PR_OK;
}

pr_status pr_med_find_groups(pr_med *med, pr_med_families *families, double number, bool of_line, uint32_t *groups)
{
    const uint64_t key = key_of(number);
    if ((*groups = pr_index_map_get(&families->groups[of_line], key)) != PR_NO_INDEX)
        return PR_OK;
    const uint32_t place = pr_index_map_get(&families->places, key);
    *groups = of_line ? families->common_names : families->common_groups;
    if (place == PR_NO_INDEX)
        return PR_OK;
    PR_TRY(read_groups(med, PR_STORE_PATH("%s/%s/GRO/NOM", families->path.text, families->names.items[place]), of_line,
                       groups));
    return pr_index_map_put(&families->groups[of_line], key, *groups) ? PR_OK : PR_FAIL_MEMORY(med->builder->error);
}

void pr_med_families_free(pr_med_families *families)
{
    pr_strings_free(&families->names);
    pr_index_map_free(&families->places);
    pr_index_map_free(&families->groups[0]);
    pr_index_map_free(&families->groups[1]);
}
