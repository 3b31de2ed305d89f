/* Reading, measuring and comparing meshes in tests. Each function fails the test if it can't do its work. */
#pragma once

#include "scene/io/file.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"
#include "tests/support/whole_mesh.h"

#include <stdlib.h>
#include <string.h>

#define MODELS SOURCE_DIR "/tests/formats/models/"
#define RESULTS SOURCE_DIR "/tests/formats/results/"

/* Calls `visit` for each file that a pattern such as MODELS "obj/?*" matches. There must be one. */
void for_each_file(const char *pattern, void (*visit)(const char *path));

pr_bytes file_bytes(const char *path);

/* `options` may be NULL. */
pr_mesh *read_mesh(const char *path, const pr_mesh_options *options);
pr_mesh *parse_mesh(const char *name, const char *text, const pr_mesh_options *options);

/* Replaces each `from` in a text, which must have one. */
void replace(pr_bytes *text, const char *from, const char *to);

/* The mesh of a text file after such a change. */
pr_mesh *read_changed(const char *path, const char *from, const char *to);

/* Checks for an error that holds `saying`: from a text, from a file after a change, or from a file as it is. */
void assert_refused(const char *name, const char *text, const char *saying);
void assert_change_refused(const char *path, const char *from, const char *to, const char *saying);
void assert_file_refused(const char *path, const char *saying);

void assert_holds(const char *text, const char *part);

double mesh_area(const pr_mesh *mesh);
double mesh_volume(const pr_mesh *mesh);

/* The edges that no other runs back along, with the same control points to the bit. */
size_t open_edges(const pr_mesh *mesh);

size_t patches_in_group(const pr_mesh *mesh, const char *name);

const pr_field *find_field(const pr_mesh *mesh, const char *name);
double field_value(const pr_mesh *mesh, const char *name, size_t component, size_t patch, pr_uv at);

/* The same patches in the same order, and as many groups and fields. */
void assert_same_mesh(const pr_mesh *a, const pr_mesh *b, double tolerance);
