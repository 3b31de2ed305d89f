/* The inside of a pr_world. */
#pragma once

#include <patchray/world.h>

#include "renderer/api/input.h"
#include "scene/world/view.h"

/* A view, and what the caller gave for it. */
struct pr_world {
    pr_view *view;
    const pr_world *base;    /* that it was varied from, or NULL */
    pr_world_input *input;   /* its own only if it has no base */
    pr_read_options reading; /* that its source was opened with, as the options left them */
    pr_strings strings;      /* that it has added to the settings */
    pr_strings warnings;     /* those that no base has */
};

/* As pr_world_vary, and with the beams. */
pr_status pr_world_for_picture(const pr_world *base, const pr_options *settings, pr_world **world, pr_error *error);

/* Whether it, or one that it was varied from, has this warning. `world` may be NULL. */
bool pr_world_has_warned(const pr_world *world, const char *warning);

/* Of its settings field and component. Free the array whether or not this succeeds. */
pr_status pr_world_quantities(const pr_world *world, pr_quantity **quantities, pr_error *error);

/* Takes a number of a public struct, in which 0 is the default, by the limits of its setting. */
pr_status pr_take_number(const char *name, double number, void *values, pr_error *error);
