/* Settings that take the place of a scene's own, for the functions of world.h.
 * These functions are in libpatchray, but not in libpatchray-geometry. */
#ifndef PATCHRAY_SETTINGS_H
#define PATCHRAY_SETTINGS_H

#include "base.h"

typedef struct pr_options pr_options;

/* Makes an empty set. The caller frees it with pr_options_destroy. */
PR_API pr_status pr_options_create(pr_options **options, pr_error *error);

/* `name` is an option of `patchray render` without its dashes, as "max-depth", or the path of a scene's key, as
 * "camera.fov". `value` is its text, as "4"; a vector is "1,0,0", and a switch is "true" (or NULL) or "false".
 * The text is copied, and replaces any earlier value; but each "clip", "slice" or "define" adds one. An unknown name or
 * a wrong value leaves the set as it was. */
PR_API pr_status pr_options_set(pr_options *options, const char *name, const char *value, pr_error *error);

/* Fails if the set has a setting that a call takes no notice of. `call` is "probe", "trace", "report" or "render". */
PR_API pr_status pr_options_check_for(const pr_options *options, const char *call, pr_error *error);

/* `options` may be NULL. No world depends on a set after the call that was given it. */
PR_API void pr_options_destroy(pr_options *options);

#endif
