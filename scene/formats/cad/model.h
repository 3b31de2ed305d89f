/* A STEP, IGES or BREP file: bodies of trimmed faces, and where they are placed. A helper program reads it. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/formats/cad/records.h"
#include "scene/io/file.h"

typedef PR_ARRAY(const pr_cad_record *) pr_cad_records;

/* Zeroed, it is empty. */
typedef struct {
    pr_bytes answer;                   /* of the helper */
    pr_cad_records bodies, placements; /* in that */
    pr_strings files;                  /* the model's own, and then those of its parts */
    pr_strings warnings;               /* which give no place */
} pr_cad_model;

/* By the extension, or else by the file's start. `bytes` are the file's, or empty if it has not been read. */
pr_cad_format pr_cad_format_of(const char *path, const pr_bytes *bytes);

/* `bytes` are the file's, or empty if it has not been read. Errors name the file. Free the model even on failure. */
pr_status pr_cad_model_read(const char *path, const pr_bytes *bytes, const pr_dataset_options *options,
                            pr_cad_model *model, pr_error *error);

void pr_cad_model_free(pr_cad_model *model);

static inline const char *pr_cad_data(const pr_cad_record *record)
{
    return (const char *)(record + 1);
}

/* The one after `name`, or the first if that is NULL, among the names of a body or a placement. NULL after the last. */
const char *pr_cad_next_name(const pr_cad_record *record, const char *name);

/* Faces that have a colour of their own are in a group with a name such as "#ff8000". */
typedef struct {
    char text[8];
} pr_color_name;

pr_color_name pr_cad_color_name(int32_t color);

/* The record after this one, or NULL. */
const pr_cad_record *pr_cad_next_record(const pr_cad_model *model, const pr_cad_record *record);

static inline bool pr_cad_is_in_body(const pr_cad_record *record)
{
    return record && (record->kind == PR_CAD_FACE || record->kind == PR_CAD_CURVE || record->kind == PR_CAD_PATCH);
}
