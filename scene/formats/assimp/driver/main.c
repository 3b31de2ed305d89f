/* The helper program that reads STL, PLY and glTF files. */
#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <stdio.h>

#include "lib/base/error.h"
#include "scene/formats/assimp/driver/material.h"
#include "scene/formats/assimp/driver/parts.h"
#include "scene/helper/serve.h"

typedef struct {
    pr_answer *answer;
    size_t record; /* where the latest one starts */
    size_t warning_count;
    uint32_t node_count;
    bool is_whole; /* memory has not run out */
} writer;

/* Adds to the latest record. */
static void put(writer *w, const void *data, size_t size)
{
    w->is_whole = w->is_whole && PR_APPEND(w->answer, (const char *)data, size);
}

static void start_record(writer *w, pr_assimp_kind kind, const void *data, size_t size)
{
    w->record = w->answer->count;
    put(w, &(pr_assimp_record){kind, 0}, sizeof(pr_assimp_record));
    put(w, data, size);
}

static void end_record(writer *w)
{
    static const char zeros[8];
    const size_t size = w->answer->count - w->record - sizeof(pr_assimp_record);
    if (w->is_whole)
        ((pr_assimp_record *)(void *)(w->answer->items + w->record))->size = size;
    put(w, zeros, pr_assimp_padded(size) - size);
}

static void put_record(writer *w, pr_assimp_kind kind, const void *data, size_t size)
{
    start_record(w, kind, data, size);
    end_record(w);
}

/* Assimp logs what it drops, in lines such as "Warn,  T0: Some faces had out-of-range indices." */
static void hear_log(const char *line, char *context)
{
    enum { MOST_WARNINGS = 10 };
    writer *w = (void *)context;
    const char *text = strstr(line, ": ");
    if (text && (strncmp(line, "Warn", 4) == 0 || strncmp(line, "Error", 5) == 0) && w->warning_count++ < MOST_WARNINGS)
        put_record(w, PR_ASSIMP_WARNING, text + 2, strcspn(text + 2, "\n"));
}

static pr_assimp_vertex vertex_of(const struct aiMesh *mesh, const struct aiVector3D *coordinates, size_t index)
{
    const struct aiVector3D none = {0, 0, 0}, p = mesh->mVertices[index],
                            n = mesh->mNormals ? mesh->mNormals[index] : none,
                            t = coordinates ? coordinates[index] : none;
    const struct aiColor4D c = mesh->mColors[0] ? mesh->mColors[0][index] : (struct aiColor4D){1, 1, 1, 1};
    return (pr_assimp_vertex){{p.x, p.y, p.z}, {n.x, n.y, n.z}, {t.x, t.y}, {c.r, c.g, c.b, c.a}};
}

/* It gets the coordinates that its material's first texture goes by. */
static void put_mesh(writer *w, const struct aiScene *scene, const struct aiMesh *mesh)
{
    pr_assimp_material material = {0};
    if (mesh->mMaterialIndex < scene->mNumMaterials)
        pr_describe_material(scene->mMaterials[mesh->mMaterialIndex], &material);
    unsigned set = 0;
    for (int i = PR_ASSIMP_TEXTURES; i-- > 0;)
        set = material.textures[i].name[0] ? material.textures[i].coordinates : set;
    const struct aiVector3D *coordinates = set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? mesh->mTextureCoords[set] : NULL;
    const pr_assimp_mesh head = {mesh->mMaterialIndex, mesh->mVertices ? mesh->mNumVertices : 0, coordinates != NULL,
                                 mesh->mColors[0] != NULL};
    start_record(w, PR_ASSIMP_MESH, &head, sizeof head);
    for (size_t i = 0; i < head.vertex_count; i++) {
        const pr_assimp_vertex vertex = vertex_of(mesh, coordinates, i);
        put(w, &vertex, sizeof vertex);
    }
    for (size_t i = 0; mesh->mFaces && i < mesh->mNumFaces; i++) {
        put(w, &mesh->mFaces[i].mNumIndices, sizeof(uint32_t));
        put(w, mesh->mFaces[i].mIndices, mesh->mFaces[i].mNumIndices * sizeof(uint32_t));
    }
    end_record(w);
}

static void put_node(writer *w, const struct aiNode *given, uint32_t parent)
{
    const struct aiMatrix4x4 *m = &given->mTransformation;
    pr_assimp_node node = {
        .transform = {{m->a1, m->a2, m->a3, m->a4}, {m->b1, m->b2, m->b3, m->b4}, {m->c1, m->c2, m->c3, m->c4}},
        .parent = parent};
    snprintf(node.name, sizeof node.name, "%.*s", (int)sizeof node.name - 1, given->mName.data);
    start_record(w, PR_ASSIMP_NODE, &node, sizeof node);
    put(w, given->mMeshes, given->mNumMeshes * sizeof(uint32_t));
    end_record(w);
    const uint32_t own = w->node_count++;
    for (size_t i = 0; i < given->mNumChildren; i++)
        put_node(w, given->mChildren[i], own);
}

/* An image that has no height is in the bytes of its own format. */
static void put_scene(writer *w, const struct aiScene *scene)
{
    for (size_t i = 0; i < scene->mNumTextures; i++)
        put_record(w, PR_ASSIMP_IMAGE, scene->mTextures[i]->pcData,
                   scene->mTextures[i]->mHeight ? 0 : scene->mTextures[i]->mWidth);
    for (size_t i = 0; i < scene->mNumMaterials; i++) {
        pr_assimp_material material;
        pr_describe_material(scene->mMaterials[i], &material);
        put_record(w, PR_ASSIMP_MATERIAL, &material, sizeof material);
    }
    for (size_t i = 0; i < scene->mNumMeshes; i++)
        put_mesh(w, scene, scene->mMeshes[i]);
    if (scene->mRootNode)
        put_node(w, scene->mRootNode, 0);
}

static pr_status convert(pr_parts *parts, pr_answer *answer, pr_error *error)
{
    writer w = {.answer = answer, .is_whole = true};
    struct aiFileIO files = pr_parts_as_files(parts);
    const struct aiLogStream log = {hear_log, (char *)&w};
    aiAttachLogStream(&log);
    const struct aiScene *scene = aiImportFileEx(parts->items[0].name, 0, &files);
    aiDetachLogStream(&log);
    if (!scene && !strstr(aiGetErrorString(), "bad_alloc"))
        return PR_FAIL(error, PR_BAD_INPUT, "Assimp can't read it: %s", aiGetErrorString());
    if (scene)
        put_scene(&w, scene);
    aiReleaseImport(scene);
    if (scene && w.is_whole)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT,
                   "the data would expand past the limit for a file of this size; --max-expansion MIB raises it");
}

static pr_status serve(const char *new_file, const void *request, pr_answer *answer, pr_error *error)
{
    pr_parts parts = {0};
    const pr_status status =
        new_file && pr_parts_read(new_file, ((const pr_assimp_request *)request)->part_count, &parts)
            ? convert(&parts, answer, error)
            : PR_FAIL(error, PR_IO_ERROR, "the helper program can't read its input");
    pr_parts_free(&parts);
    return status;
}

int main(void)
{
    pr_helper_serve(serve);
    _Exit(0); /* a library's tidying up could only go wrong */
}
