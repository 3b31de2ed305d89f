#include "scene/formats/assimp/import.h"

#include <stdio.h>

#include "scene/formats/assimp/formats.h"
#include "scene/helper/helper.h"
#include "scene/io/path.h"

extern const pr_helper_program pr_assimp_program;

pr_status pr_import_extend_part(pr_import *import, const char *data, size_t size)
{
    import->parts.items[import->parts.count - 1].size += size;
    return PR_APPEND(&import->input, data, size) ? PR_OK : PR_FAIL_MEMORY(import->builder->error);
}

pr_status pr_import_add_part(pr_import *import, const char *name, const char *data, size_t size)
{
    pr_assimp_part part = {.offset = import->input.count};
    snprintf(part.name, sizeof part.name, "%s", name);
    return PR_PUSH(&import->parts, part) ? pr_import_extend_part(import, data, size)
                                         : PR_FAIL_MEMORY(import->builder->error);
}

static pr_status ask_helper(pr_import *import)
{
    const pr_dataset_builder *builder = import->builder;
    const size_t list_size = import->parts.count * sizeof *import->parts.items;
    if (!PR_APPEND(&import->input, (const char *)import->parts.items, list_size))
        return PR_FAIL_MEMORY(builder->error);
    const pr_byte_reader file = {.data = import->input.items, .size = import->input.count};
    const pr_helper_terms terms = {2 * builder->dataset->allowance.bytes, builder->options->may_go_on,
                                   builder->options->context, builder->error, 1};
    pr_helper helper = {0};
    pr_answer given = {0};
    pr_helper_open(&helper, &pr_assimp_program, &file);
    const pr_status status =
        pr_helper_ask(&helper, &terms, &(pr_assimp_request){import->parts.count}, sizeof(pr_assimp_request), &given);
    pr_helper_close(&helper);
    import->answer = (pr_bytes){given.items, given.count};
    return status;
}

/* A helper that has met a damaged file may have damaged its own memory, so its answer is checked too. */
static bool is_sound(const pr_assimp_record *record)
{
    if (record->kind == PR_ASSIMP_MATERIAL) {
        const pr_assimp_material *material = pr_assimp_data(record);
        bool is_ended = record->size == sizeof *material && material->name[PR_ASSIMP_NAME_SIZE - 1] == '\0';
        for (int i = 0; is_ended && i < PR_ASSIMP_TEXTURES; i++)
            is_ended = material->textures[i].name[PR_ASSIMP_NAME_SIZE - 1] == '\0';
        return is_ended;
    }
    if (record->kind == PR_ASSIMP_MESH) {
        const pr_assimp_mesh *mesh = pr_assimp_data(record);
        return record->size >= sizeof *mesh &&
               mesh->vertex_count <= (record->size - sizeof *mesh) / sizeof(pr_assimp_vertex);
    }
    if (record->kind == PR_ASSIMP_NODE) {
        const pr_assimp_node *node = pr_assimp_data(record);
        return record->size >= sizeof *node && node->name[sizeof node->name - 1] == '\0';
    }
    return record->kind < PR_ASSIMP_KINDS;
}

static pr_status list_records(pr_import *import)
{
    for (size_t at = 0; at < import->answer.size;) {
        const pr_assimp_record *record = (const void *)(import->answer.data + at);
        const size_t left = import->answer.size - at;
        if (left < sizeof *record || record->size > left - sizeof *record || !is_sound(record))
            return PR_FAIL_ANSWER(import);
        if (!PR_PUSH(&import->records[record->kind], record)) /* NOLINT(bugprone-sizeof-expression): pointers */
            return PR_FAIL_MEMORY(import->builder->error);
        if (record->kind == PR_ASSIMP_WARNING)
            PR_TRY(PR_BUILDER_WARN(import->builder, "Assimp says: %.*s", record->size < 300 ? (int)record->size : 300,
                                   (const char *)pr_assimp_data(record)));
        at += sizeof *record + pr_assimp_padded(record->size);
    }
    return PR_OK;
}

static pr_status convert(pr_import *import)
{
    PR_TRY(ask_helper(import));
    PR_TRY(list_records(import));
    PR_TRY(pr_import_materials(import));
    return pr_import_faces(import);
}

static pr_status read_checked(pr_dataset_builder *builder, pr_status (*check)(pr_import *import))
{
    pr_import import = {.builder = builder};
    pr_status status = check(&import);
    if (status == PR_OK)
        status = pr_builder_name_file(builder, convert(&import));
    free(import.input.items);
    free(import.parts.items);
    free(import.face_colors.items);
    free(import.corner_texture.items);
    json_decref(import.gltf);
    free(import.answer.data);
    for (int kind = 0; kind < PR_ASSIMP_KINDS; kind++)
        free(import.records[kind].items);
    free(import.material_groups);
    return status;
}

static pr_status read_stl(pr_dataset_builder *builder)
{
    return read_checked(builder, pr_check_stl);
}

static pr_status read_ply(pr_dataset_builder *builder)
{
    return read_checked(builder, pr_check_ply);
}

static pr_status read_gltf(pr_dataset_builder *builder)
{
    return read_checked(builder, pr_check_gltf);
}

bool pr_has_assimp_extension(const char *path)
{
    return pr_span_is_among(pr_span_of(pr_path_extension(path)), ".stl .ply .gltf .glb");
}

const pr_format *pr_assimp_format_of(const char *name, const pr_bytes *bytes)
{
    static const pr_format stl = {"STL", .open = read_stl}, ply = {"PLY", .open = read_ply},
                           gltf = {"glTF", .open = read_gltf};
    const pr_span all = {bytes->data, bytes->size};
    if (pr_is_binary_stl(bytes) || (pr_span_starts(all, "solid") && strstr(bytes->data, "facet normal")))
        return &stl;
    if (pr_span_starts(all, "ply\n") || pr_span_starts(all, "ply\r"))
        return &ply;
    if (strncmp(bytes->data, "glTF", 4) == 0)
        return &gltf;
    if (!pr_has_assimp_extension(name))
        return NULL;
    return pr_path_has_extension(name, ".stl") ? &stl : pr_path_has_extension(name, ".ply") ? &ply : &gltf;
}
