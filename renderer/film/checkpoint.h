/* Checkpoints: a film on disk, with a label that says which render it belongs to.
 * docs/architecture.md gives the format. */
#pragma once

#include <stdio.h>

#include "renderer/core/film.h"

enum { PR_MAKER_SIZE = 64, PR_OPTIONS_SIZE = 4096 };

/* Two renders with one identity have the same samples. */
typedef struct {
    uint64_t input_size; /* of all the files that the scene was read from, one after another */
    uint32_t input_crc;
    char options[PR_OPTIONS_SIZE]; /* those that shape the picture, in a fixed order */
} pr_render_identity;

typedef struct {
    pr_render_identity identity;
    char maker[PR_MAKER_SIZE]; /* the program's version and instruction set, which may change a sample's last bits */
    uint32_t frame;
} pr_checkpoint_label;

/* Fails unless the two are the same, and says how `found` differs. */
pr_status pr_check_identity(const pr_render_identity *found, const pr_render_identity *expected, pr_error *error);

/* Replaces the file whole or not at all, and returns once it is on the disk. */
pr_status pr_checkpoint_save(const char *path, const pr_checkpoint_label *label, const pr_film *film, pr_error *error);

/* Fills `label`, and a film that was made for the render `expected`. The film becomes adaptive, or not, as the
 * checkpoint's is. On failure it is left with no samples. Errors don't name the file. */
pr_status pr_checkpoint_read(FILE *stream, const pr_render_identity *expected, pr_checkpoint_label *label,
                             pr_film *film, pr_error *error);
