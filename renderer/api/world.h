/* The inside of a pr_world. */
#ifndef PR_API_WORLD_H
#define PR_API_WORLD_H

#include <patchray/world.h>

#include "renderer/api/reading.h"

struct pr_world {
    const pr_world *base;  /* that it was varied from, or NULL */
    pr_world_input *input; /* NULL if it has a base */
    pr_reading *reading;   /* its own, or else its base's */
    pr_settings settings;
    pr_cutaway *cutaway;
    pr_strings strings; /* that it has added to the settings */
    pr_strings warnings;
};

/* Takes a number of a public struct, in which 0 is the default, by the limits of its setting. */
pr_status pr_take_number(const char *name, double number, void *values, pr_error *error);

#endif
