/* MED's groups. Each cell is in one family, which lists its groups. */
#include "scene/formats/med/med.h"

enum { GROUP_NAME_WIDTH = 80 };

static pr_status read_family(pr_med *med, const char *path, uint32_t groups, pr_index_map *families)
{
    double number = 0;
    pr_span names;
    PR_TRY(pr_store_number_attribute(med->store, path, "NUM", &number));
    PR_TRY(pr_store_text(med->store, PR_STORE_PATH("%s/GRO/NOM", path), &names));
    for (size_t i = 0; i * GROUP_NAME_WIDTH < names.length; i++) {
        const pr_span name = pr_padded_name(names, i, GROUP_NAME_WIDTH);
        uint32_t group;
        if (name.length == 0)
            continue;
        PR_TRY(pr_draft_group(med->draft, name, &group));
        PR_TRY(pr_draft_join(med->draft, &groups, group));
    }
    return pr_index_map_put(families, pr_med_family_key(number), groups) ? PR_OK : PR_FAIL_MEMORY(med->draft->error);
}

pr_status pr_med_read_families(pr_med *med, const char *path, uint32_t groups, pr_index_map *families)
{
    pr_strings names = {0};
    pr_status status = pr_store_list(med->store, path, &names);
    for (size_t i = 0; i < names.count && status == PR_OK; i++)
        status = read_family(med, PR_STORE_PATH("%s/%s", path, names.items[i]), groups, families);
    pr_strings_free(&names);
    return status;
}
