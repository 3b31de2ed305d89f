/* A world: a scene file or mesh file, loaded and ready to be traced and rendered from any number of threads.
 * These functions are in libpatchray, but not in libpatchray-geometry. */
#ifndef PATCHRAY_WORLD_H
#define PATCHRAY_WORLD_H

#include "geometry.h"
#include "settings.h"

typedef struct pr_world pr_world;

/* Zero means the default in every field but `size`. */
typedef struct {
    size_t size;           /* sizeof this struct; new fields go at the end */
    double tolerance;      /* of patches fitted to surfaces of higher degree, as a share of the model's size */
    double smooth_degrees; /* OBJ faces are rounded across edges that turn by less than this */
    const pr_commit_options *commit; /* its threads read the files too */
    const pr_options *settings;      /* in place of the scene's own, and of the two numbers above */
} pr_load_options;

/* Reads any file that the program does. `options` may be NULL. The caller frees the world with pr_world_destroy. */
PR_API pr_status pr_world_load(const char *path, const pr_load_options *options, pr_world **world, pr_error *error);

/* `world` may be NULL. */
PR_API void pr_world_destroy(pr_world *world);

/* The committed geometry, which lasts as long as the world. Objects and patches count from 0 in file order. */
PR_API const pr_geometry *pr_world_geometry(const pr_world *world);

/* What was doubtful in the files, one line at a time from 0; NULL after the last. */
PR_API const char *pr_world_warning(const pr_world *world, size_t index);

/* Zero leaves a field to the scene. */
typedef struct {
    size_t size;            /* sizeof this struct; new fields go at the end */
    unsigned width, height; /* give both or neither */
    unsigned samples;       /* for each pixel */
    unsigned threads;       /* 0 uses every core; the image does not depend on it */
    /* For this picture alone; the fields above come before them. Those that act as a file is read are refused. */
    const pr_options *settings;
} pr_image_options;

/* Stores linear red, green, blue and alpha, premultiplied, for each pixel in rows from the top.
 * `options` must give the width and the height, and `pixels` must have room for 4 x width x height floats. */
PR_API pr_status pr_world_render(const pr_world *world, const pr_image_options *options, float *pixels,
                                 pr_error *error);

/* Writes the .png or .exr file that `patchray render` would, whole or not at all. `options` may be NULL. */
PR_API pr_status pr_world_render_file(const pr_world *world, const pr_image_options *options, const char *path,
                                      pr_error *error);

#endif
