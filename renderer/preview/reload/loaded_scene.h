/* A loaded scene: one reading of the input, ready to render. It never changes, and lasts while any thread holds it. */
#ifndef PR_RELOAD_LOADED_SCENE_H
#define PR_RELOAD_LOADED_SCENE_H

#include <stdatomic.h>

#include "renderer/prepared_scene.h"
#include "scene/io/file.h"

/* Where a scene is loaded from. */
typedef struct {
    const char *path;
    unsigned threads;

    /* Reads and builds the scene, on any thread. The caller frees what it is given, whether or not this succeeds. */
    pr_status (*load)(const void *context, pr_file_listener listener, pr_scene **scene, pr_geometry **geometry,
                      pr_error *error);
    const void *context;
} pr_scene_source;

typedef struct {
    atomic_uint holders;
    pr_scene *scene;
    pr_geometry *geometry;
    pr_prepared_scene *prepared;
    pr_field_settings own_field; /* the scene's, with its range found */
    pr_strings field_names;      /* one for each field of any mesh */
} pr_loaded_scene;

/* The caller holds the new scene. `listener` hears of each file before it is read, even if the load then fails.
 */
pr_status pr_loaded_scene_load(const pr_scene_source *source, pr_file_listener listener, pr_loaded_scene **loaded,
                               pr_error *error);

pr_loaded_scene *pr_loaded_scene_hold(pr_loaded_scene *loaded);

/* `loaded` may be NULL. */
void pr_loaded_scene_release(pr_loaded_scene *loaded);

/* The place of a field in `field_names`, or their count if `name` is NULL or unknown. */
size_t pr_loaded_scene_find_field(const pr_loaded_scene *loaded, const char *name);

/* The field of that name in the first mesh that has it, or NULL. */
const pr_field *pr_loaded_scene_field(const pr_loaded_scene *loaded, const char *name);

#endif
