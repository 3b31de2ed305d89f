/* Telling apart the formats that are stores, by the arrays that they have. */
#include "scene/formats/read_store.h"
#include "scene/formats/exodus/read.h"
#include "scene/formats/med/read.h"
#include "scene/formats/vtkhdf/read.h"

static pr_status find_reader(pr_store *store, pr_status (**read)(pr_dataset_builder *, pr_store *))
{
    pr_strings members = {0};
    pr_array_shape exodus = {0}, old_exodus = {0};
    const pr_status status = pr_store_list(store, "/", &members);
    const bool is_med = pr_strings_have(&members, "INFOS_GENERALES") || pr_strings_have(&members, "ENS_MAA");
    *read = pr_strings_have(&members, "VTKHDF") ? pr_read_vtkhdf : is_med ? pr_read_med : NULL;
    pr_strings_free(&members);
    if (status != PR_OK || *read)
        return status;
    PR_TRY(pr_store_find(store, "coordx", &exodus));
    PR_TRY(pr_store_find(store, "coord", &old_exodus));
    if (!exodus.found && !old_exodus.found)
        return PR_FAIL(
            store->builder->error, PR_UNSUPPORTED,
            "its arrays are not those of VTKHDF, MED or Exodus II; if it belongs to an .xdmf file, open that");
    *read = pr_read_exodus;
    return PR_OK;
}

pr_status pr_read_store(pr_dataset_builder *builder, const pr_byte_reader *input)
{
    pr_store store = {0};
    pr_status (*read)(pr_dataset_builder *, pr_store *) = NULL;
    pr_status status = pr_store_open(builder, input, &store);
    if (status == PR_OK)
        status = find_reader(&store, &read);
    status = status == PR_OK ? read(builder, &store) : pr_builder_name_file(builder, status);
    pr_store_close(&store);
    return status;
}
