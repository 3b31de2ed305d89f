/* A model on its way through Assimp.
 *
 * Assimp makes what it can of half a file and says nothing, and its errors have no place. So each format's file is
 * checked first, which also picks up the little that Assimp drops or misreads. */
#pragma once

#include <jansson.h>

#include "scene/formats/assimp/records.h"
#include "scene/formats/obj/file_material.h"

typedef PR_ARRAY(const pr_assimp_record *) pr_assimp_records;

typedef struct {
    pr_dataset_builder *builder;
    PR_ARRAY(char) input; /* for the helper: the bytes of the parts */
    PR_ARRAY(pr_assimp_part) parts;

    /* From the checks. */
    bool is_gltf;
    size_t face_count;              /* that Assimp must find, or 0 if that is not known */
    bool has_long_numbers;          /* with more digits than Assimp keeps */
    PR_ARRAY(pr_color) face_colors; /* in sRGB, or PR_NO_CORNER_COLOR, for every face; or empty */
    PR_ARRAY(pr_uv) corner_texture; /* for every corner of every face; or empty */
    json_t *gltf;

    /* From the helper. */
    pr_bytes answer;
    pr_assimp_records records[PR_ASSIMP_KINDS];
    uint32_t *material_groups; /* for each material, or PR_NO_INDEX if it is only Assimp's default */
} pr_import;

/* Each checks the builder's bytes, which have not been decoded, and adds the parts. Errors name the file. */
pr_status pr_check_stl(pr_import *import);
pr_status pr_check_ply(pr_import *import);
pr_status pr_check_gltf(pr_import *import);

pr_status pr_import_add_part(pr_import *import, const char *name, const char *data, size_t size);

/* Adds more bytes to the latest part. */
pr_status pr_import_extend_part(pr_import *import, const char *data, size_t size);

/* These turn the records into the builder's materials, and then its cells. Errors give no place. */
pr_status pr_import_materials(pr_import *import);
pr_status pr_import_faces(pr_import *import);

/* A relative URI as a path, to free. NULL if memory ran out. */
char *pr_uri_decode(const char *uri);

static inline const void *pr_assimp_data(const pr_assimp_record *record)
{
    return record + 1;
}

#define PR_FAIL_ANSWER(import)                                                                                         \
    PR_FAIL((import)->builder->error, PR_BAD_INPUT,                                                                    \
            "the helper program's answer is faulty; most likely the file is damaged")
