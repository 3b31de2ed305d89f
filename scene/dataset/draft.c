#include "scene/dataset/draft.h"

#include "scene/io/path.h"
#include "scene/io/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_WARNINGS = 100 };

static const size_t largest_file = (size_t)1 << (sizeof(size_t) > 4 ? 36 : 30), largest_stream = (size_t)1 << 30;

void pr_draft_free(pr_draft *draft)
{
    free(draft->nodes.items);
    free(draft->cells.items);
    free(draft->connectivity.items);
    free(draft->types.items);
    free(draft->texture.items);
    free(draft->normals.items);
    pr_index_map_free(&draft->group_names);
    pr_index_map_free(&draft->group_links);
    pr_index_map_free(&draft->positions);
    pr_index_map_free(&draft->file_identities);
}

pr_status pr_draft_afford(const pr_draft *draft, size_t count, size_t item_size)
{
    if (item_size > 0 && count > draft->allowance / item_size)
        return PR_FAIL(draft->error, PR_BAD_INPUT,
                       "the data would expand past the limit of %d MiB plus %d times the size of the file",
                       PR_ALLOWANCE_BYTES >> 20, PR_ALLOWANCE_PER_FILE_BYTE);
    return PR_OK;
}

pr_status pr_draft_spend(pr_draft *draft, size_t count, size_t item_size)
{
    PR_TRY(pr_draft_afford(draft, count, item_size));
    draft->allowance -= count * item_size;
    return PR_OK;
}

pr_status pr_draft_note_file(pr_draft *draft, const char *path, size_t size, uint32_t *file)
{
    struct stat about;
    const bool exists = !pr_path_is_standard(path) && stat(path, &about) == 0;
    const uint64_t identity = exists ? pr_mix_bits(about.st_dev) ^ about.st_ino : 0;
    *file = pr_index_map_get(&draft->file_identities, identity);
    if (*file != PR_NO_INDEX)
        return pr_draft_spend(draft, size, 1);
    *file = (uint32_t)draft->mesh->files.count;
    if (!pr_index_map_put(&draft->file_identities, identity, *file))
        return PR_FAIL_MEMORY(draft->error);
    draft->allowance += PR_ALLOWANCE_PER_FILE_BYTE * size;
    return pr_keep_text(&draft->mesh->files, pr_input_name(path)) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

pr_status pr_draft_read_file(pr_draft *draft, const char *path, pr_bytes *bytes, uint32_t *file)
{
    *bytes = (pr_bytes){0};
    if (!draft->opens_files)
        return PR_FAIL(draft->error, PR_UNSUPPORTED, "%s: a model in memory can't include files", path);
    pr_tell_file(draft->options->listener, path);
    struct stat about = {0};
    const bool exists = !pr_path_is_standard(path) && stat(path, &about) == 0;
    const bool regular = exists && S_ISREG(about.st_mode), included = draft->mesh->files.count > 0;
    if (exists && !regular && (included || S_ISCHR(about.st_mode) || S_ISBLK(about.st_mode)))
        return PR_FAIL(draft->error, PR_BAD_INPUT, "%s: not a regular file", path);
    PR_TRY(pr_file_read(path, regular ? largest_file : largest_stream, bytes, draft->error));
    const pr_status status = pr_draft_note_file(draft, path, bytes->size, file);
    if (status != PR_OK) {
        free(bytes->data);
        *bytes = (pr_bytes){0};
    }
    return status;
}

pr_status pr_draft_warn(pr_draft *draft, const char *format, ...)
{
    pr_strings *warnings = &draft->mesh->warnings;
    if (warnings->count > MOST_WARNINGS)
        return PR_OK;
    pr_error warning = {.message = "further warnings are left out"};
    va_list arguments;
    va_start(arguments, format);
    if (warnings->count < MOST_WARNINGS)
        pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    pr_error_prefix(&warning, "%s", draft->name);
    return pr_strings_add(warnings, pr_span_of(warning.message), draft->error);
}

pr_status pr_draft_add_node(pr_draft *draft, pr_vec3 position)
{
    /* Well short of where a product of three coordinates overflows. */
    const double largest = 1e100;
    if (!pr_is_finite(position))
        return PR_FAIL(draft->error, PR_BAD_INPUT, "a coordinate is NaN or infinite");
    if (pr_max_norm(position) > largest)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "a coordinate is past the limit of 1e100");
    if (draft->nodes.count == PR_MAX_NODES)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "more than the limit of %d nodes", PR_MAX_NODES);
    return PR_PUSH(&draft->nodes, position) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

static uint64_t position_hash(pr_vec3 position)
{
    const double coordinates[3] = {position.x + 0.0, position.y + 0.0, position.z + 0.0}; /* -0 + 0 is 0 */
    uint64_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    return pr_mix_bits(bits[0] ^ pr_mix_bits(bits[1] ^ pr_mix_bits(bits[2])));
}

pr_status pr_draft_weld_node(pr_draft *draft, pr_vec3 position, uint32_t *node)
{
    uint64_t key = position_hash(position);
    for (; (*node = pr_index_map_get(&draft->positions, key)) != PR_NO_INDEX; key++)
        if (pr_equal(draft->nodes.items[*node], position))
            return PR_OK;
    *node = (uint32_t)draft->nodes.count;
    PR_TRY(pr_draft_add_node(draft, position));
    return pr_index_map_put(&draft->positions, key, *node) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

static bool same_element(const pr_element *a, const pr_element *b)
{
    return a->shape == b->shape && a->degree == b->degree && a->node_count == b->node_count && a->order == b->order &&
           a->bezier == b->bezier && a->degree_v == b->degree_v;
}

pr_status pr_draft_type(pr_draft *draft, const pr_element *element, uint16_t *type)
{
    for (*type = 0; *type < draft->types.count; ++*type)
        if (same_element(&draft->types.items[*type].element, element))
            return PR_OK;
    if (!PR_RESERVE(&draft->types, draft->types.count + 1))
        return PR_FAIL_MEMORY(draft->error);
    pr_cell_type_init(&draft->types.items[draft->types.count++], element);
    return PR_OK;
}

pr_status pr_draft_add_cell(pr_draft *draft, pr_cell cell, const uint32_t *nodes)
{
    const size_t count = (size_t)pr_draft_cell_type(draft, &cell)->element.node_count;
    const size_t first = draft->connectivity.count;
    if (draft->cells.count == PR_MAX_CELLS || first + count >= PR_NO_INDEX)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "more than the limit of %d cells, or of 2^32 uses of nodes",
                       PR_MAX_CELLS);
    cell.first = (uint32_t)first;
    if (!PR_RESERVE(&draft->connectivity, first + count) || !PR_PUSH(&draft->cells, cell))
        return PR_FAIL_MEMORY(draft->error);
    memcpy(draft->connectivity.items + first, nodes, count * sizeof *nodes);
    draft->connectivity.count += count;
    return PR_OK;
}

uint64_t pr_name_hash(pr_span name)
{
    uint64_t hash = name.length;
    for (size_t i = 0; i < name.length; i++)
        hash = pr_mix_bits(hash + (unsigned char)pr_to_lower(name.text[i]));
    return hash;
}

pr_status pr_draft_group(pr_draft *draft, pr_span name, uint32_t *group)
{
    pr_strings *groups = &draft->mesh->groups;
    PR_TRY(pr_strings_add(groups, name, draft->error));
    char *added = groups->items[groups->count - 1];
    uint64_t key = pr_name_hash(pr_span_of(added));
    for (; (*group = pr_index_map_get(&draft->group_names, key)) != PR_NO_INDEX; key++)
        if (strcmp(groups->items[*group], added) == 0) {
            free(groups->items[--groups->count]);
            return PR_OK;
        }
    *group = (uint32_t)groups->count - 1;
    return pr_index_map_put(&draft->group_names, key, *group) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

pr_status pr_draft_join(pr_draft *draft, uint32_t *list, uint32_t group)
{
    pr_mesh *mesh = draft->mesh;
    if (*list != 0 && mesh->group_links.items[*list].group == group)
        return PR_OK;
    const uint64_t key = (uint64_t)*list << 32 | group;
    uint32_t link = pr_index_map_get(&draft->group_links, key);
    if (link == PR_NO_INDEX) {
        PR_TRY(pr_draft_spend(draft, 1, 4 * sizeof(pr_index_entry) + sizeof(pr_group_link)));
        /* Link 0 is the end of every list. */
        if (mesh->group_links.count == 0 && !PR_PUSH(&mesh->group_links, (pr_group_link){0, 0}))
            return PR_FAIL_MEMORY(draft->error);
        link = (uint32_t)mesh->group_links.count;
        if (!PR_PUSH(&mesh->group_links, (pr_group_link){group, *list}) ||
            !pr_index_map_put(&draft->group_links, key, link))
            return PR_FAIL_MEMORY(draft->error);
    }
    *list = link;
    return PR_OK;
}

pr_status pr_draft_join_all(pr_draft *draft, uint32_t *list, uint32_t other)
{
    if (*list == 0 || *list == other) {
        *list = other;
        return PR_OK;
    }
    for (uint32_t link = other; link != 0; link = draft->mesh->group_links.items[link].next) {
        PR_TRY(pr_draft_spend(draft, 1, 1));
        PR_TRY(pr_draft_join(draft, list, draft->mesh->group_links.items[link].group));
    }
    return PR_OK;
}

pr_status pr_check_field_size(pr_span name, size_t components, size_t others, pr_error *error)
{
    if (components < 1 || components > PR_MAX_COMPONENTS)
        return PR_FAIL(error, PR_BAD_INPUT, "field '%.*s' has %zu components, not from 1 to %d", PR_QUOTE(name),
                       components, PR_MAX_COMPONENTS);
    if (others >= PR_MAX_FIELDS)
        return PR_FAIL(error, PR_BAD_INPUT, "more than the limit of %d fields", PR_MAX_FIELDS);
    return PR_OK;
}

pr_status pr_draft_field(pr_draft *draft, pr_span name, pr_field_location location, size_t components, pr_field **field)
{
    pr_mesh *mesh = draft->mesh;
    char *copy = pr_text_copy(name.text, name.length);
    if (!copy)
        return PR_FAIL_MEMORY(draft->error);
    for (size_t i = 0; i < mesh->fields.count; i++) {
        *field = &mesh->fields.items[i];
        if ((*field)->location == location && (*field)->components == components && strcmp((*field)->name, copy) == 0) {
            free(copy);
            return PR_OK;
        }
    }
    if (!PR_PUSH(&mesh->fields, (pr_field){.name = copy, .location = location, .components = components})) {
        free(copy);
        return PR_FAIL_MEMORY(draft->error);
    }
    *field = &mesh->fields.items[mesh->fields.count - 1];
    return pr_check_field_size(name, components, mesh->fields.count - 1, draft->error);
}

pr_status pr_draft_add_step(pr_draft *draft, pr_field *field, double time, size_t rows)
{
    PR_TRY(pr_draft_spend(draft, rows, field->components * sizeof(double)));
    double *values = pr_allocate(rows * field->components, sizeof *values);
    if (!values || !PR_PUSH(&field->steps, (pr_field_step){time, values})) {
        free(values);
        return PR_FAIL_MEMORY(draft->error);
    }
    for (size_t i = 0; i < rows * field->components; i++)
        values[i] = NAN;
    return PR_OK;
}
