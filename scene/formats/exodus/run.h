/* The files of one run. When its mesh changes, out.e goes on in out.e-s002, out.e-s003 and so on: these are its
 * stages. A parallel run has a piece of each stage from each process, such as out.e.4.0 to out.e.4.3. */
#pragma once

#include "scene/io/string_list.h"

typedef struct {
    size_t stem_length; /* of the path without the rest */
    uint32_t stage;     /* one more than the number after -s, or 0 if there is none */
    uint32_t pieces;    /* or 0 */
    uint32_t piece;     /* from 0; or PR_NO_PIECE */
} pr_run_name;

enum { PR_NO_PIECE = INT32_MAX };

pr_run_name pr_parse_run_name(const char *path);

typedef struct {
    size_t first, count; /* among the paths */
} pr_run_stage;

/* Zeroed, it is empty. */
typedef struct {
    pr_strings paths;
    PR_ARRAY(pr_run_stage) stages;
    pr_error flaw; /* why a later stage and those after it are left out, if any is */
} pr_run;

/* Finds the files that `path` stands for, which is none if it names no file and no pieces. A piece stands for itself,
 * and a later stage for its own pieces. So does the first stage if it is to be read `alone`. Free the run either way.
 */
pr_status pr_find_run(const char *path, bool alone, pr_run *run, pr_error *error);

/* Whether `path` is no file's name, but the one that some pieces share. */
bool pr_names_exodus_pieces(const char *path);

/* Makes an empty run one of a single file. */
pr_status pr_lone_run(const char *path, pr_run *run, pr_error *error);

void pr_run_free(pr_run *run);
