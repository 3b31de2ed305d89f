/* Checking a glTF or GLB file, finding its buffers, and warning of what is in it that can't be shown. */
#include "scene/formats/assimp/import.h"
#include "scene/io/binary.h"
#include "scene/io/json_values.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

enum { HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

/* Those that change nothing in a picture count too. */
static const char honoured_extensions[] = "KHR_draco_mesh_compression KHR_texture_transform KHR_materials_transmission "
                                          "KHR_materials_ior KHR_materials_volume "
                                          "KHR_materials_emissive_strength KHR_xmp_json_ld KHR_xmp";

char *pr_uri_decode(const char *uri)
{
    char *path = strdup(uri), *end = path;
    for (const char *c = uri; path && *c; c++) {
        const bool is_escape = *c == '%' && strspn(c + 1, "0123456789abcdefABCDEF") >= 2;
        *end++ = (char)(is_escape ? strtol((const char[]){c[1], c[2], '\0'}, NULL, 16) : *c);
        c += is_escape ? 2 : 0;
    }
    if (path)
        *end = '\0';
    return path;
}

static pr_status add_buffer(pr_import *import, const char *uri, double length)
{
    pr_dataset_builder *builder = import->builder;
    char *decoded = pr_uri_decode(uri), *path = decoded ? pr_path_named_in(builder->name, pr_span_of(decoded)) : NULL;
    pr_bytes bytes = {0};
    uint32_t file;
    pr_status status = path ? pr_builder_read_file(builder, path, &bytes, &file) : PR_FAIL_MEMORY(builder->error);
    if (status == PR_OK && (double)bytes.size < length)
        status = PR_FAIL(builder->error, PR_BAD_INPUT, "%s is cut short: it has %zu of its %.0f bytes", path,
                         bytes.size, length);
    if (status == PR_OK)
        status = pr_import_add_part(import, uri, bytes.data, bytes.size);
    free(bytes.data);
    free(decoded);
    free(path);
    return status;
}

static void add_buffers(pr_import *import, pr_json buffers)
{
    for (size_t i = 0; i < pr_json_length(&buffers); i++) {
        pr_json buffer = pr_json_item(&buffers, i);
        const pr_json place = pr_json_member(&buffer, "uri");
        const char *uri;
        if (pr_json_text(place, &uri) && strncmp(uri, "data:", 5) != 0)
            pr_json_check(&place,
                          add_buffer(import, uri, json_number_value(json_object_get(buffer.value, "byteLength"))));
    }
}

/* Without a required extension of a material or a texture, the shape is still right. */
static void check_required_extensions(pr_json required)
{
    for (size_t i = 0; i < pr_json_length(&required); i++) {
        const pr_json item = pr_json_item(&required, i);
        const char *name;
        if (pr_json_text(item, &name) && !pr_span_is_among(pr_span_of(name), honoured_extensions) &&
            !strstr(name, "_materials_") && !strstr(name, "_texture_") && !strstr(name, "_lights_"))
            pr_json_fail(&item, "the extension %.60s is not supported; export the model without it", name);
    }
}

static bool has_morphs(const json_t *meshes)
{
    for (size_t i = 0; i < json_array_size(meshes); i++)
        if (json_object_get(json_array_get(json_object_get(json_array_get(meshes, i), "primitives"), 0), "targets"))
            return true;
    return false;
}

static pr_status warn_of_losses(pr_import *import)
{
    const json_t *root = import->gltf, *used = json_object_get(root, "extensionsUsed");
    for (size_t i = 0; i < json_array_size(used); i++) {
        const char *name = json_string_value(json_array_get(used, i));
        if (name && !pr_span_is_among(pr_span_of(name), honoured_extensions))
            PR_TRY(PR_BUILDER_WARN(import->builder, "the extension %.60s is not supported, so what it adds is left out",
                                   name));
    }
    if (json_array_size(json_object_get(root, "animations")) + json_array_size(json_object_get(root, "skins")) > 0 ||
        has_morphs(json_object_get(root, "meshes")))
        PR_TRY(
            PR_BUILDER_WARN(import->builder, "its animations, skins and morph targets are left out, so it is at rest"));
    if (json_array_size(json_object_get(root, "cameras")) > 0)
        PR_TRY(PR_BUILDER_WARN(import->builder, "its cameras are left out"));
    if (json_array_size(json_object_get(root, "scenes")) > 1)
        PR_TRY(PR_BUILDER_WARN(import->builder, "it has several scenes, and only the default one is shown"));
    return PR_OK;
}

static pr_status check_json(pr_import *import, pr_bytes text)
{
    pr_json_document document;
    pr_json root = pr_json_open(&document, import->builder->name, text, import->builder->error);
    pr_json asset = pr_json_member(&root, "asset");
    const pr_json stated = pr_json_member(&asset, "version");
    const char *version = json_string_value(stated.value);
    if (pr_json_object(&root) && !(version && version[0] == '2'))
        pr_json_fail(stated.value ? &stated : &root,
                     "this is not version 2 of glTF, which is the one that can be read");
    check_required_extensions(pr_json_member(&root, "extensionsRequired"));
    add_buffers(import, pr_json_member(&root, "buffers"));
    import->gltf = json_incref(root.value);
    return pr_json_close(&document);
}

/* A GLB file is its name, its version and its size, and then chunks, each of which starts with its size and its kind.
 */
static pr_status find_json_chunk(const pr_dataset_builder *builder, pr_span *json)
{
    const pr_bytes *bytes = &builder->bytes;
    const size_t start = HEADER_SIZE + CHUNK_HEADER_SIZE;
    if (bytes->size >= start && pr_load_unsigned(bytes->data + 4, 4, false) != 2)
        return PR_FAIL(builder->error, PR_UNSUPPORTED,
                       "this is not version 2 of GLB, which is the one that can be read");
    if (bytes->size < start || pr_load_unsigned(bytes->data + 8, 4, false) > bytes->size ||
        pr_load_unsigned(bytes->data + HEADER_SIZE, 4, false) > bytes->size - start)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the file is cut short");
    *json = (pr_span){bytes->data + start, pr_load_unsigned(bytes->data + HEADER_SIZE, 4, false)};
    while (json->length > 0 && json->text[json->length - 1] == '\0') /* some pad it so, and not with blanks */
        json->length--;
    return PR_OK;
}

pr_status pr_check_gltf(pr_import *import)
{
    pr_dataset_builder *builder = import->builder;
    pr_bytes *bytes = &builder->bytes, text;
    const bool is_binary = strncmp(bytes->data, "glTF", 4) == 0;
    if (!is_binary)
        PR_TRY(pr_text_decode(bytes, builder->name, builder->error));
    pr_span json = {bytes->data, bytes->size};
    if (is_binary)
        PR_TRY(pr_builder_name_file(builder, find_json_chunk(builder, &json)));
    PR_TRY(pr_import_add_part(import, is_binary ? "model.glb" : "model.gltf", bytes->data, bytes->size));
    PR_TRY(pr_bytes_copy(json.text, json.length, &text, builder->error));
    const pr_status status = check_json(import, text);
    free(text.data);
    PR_TRY(status);
    pr_file_appearance *appearance = pr_appearance_of(builder->dataset);
    if (!appearance)
        return PR_FAIL_MEMORY(builder->error);
    appearance->is_y_up = import->is_gltf = true;
    return warn_of_losses(import);
}
