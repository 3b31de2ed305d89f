/* A world: a model with its settings, ready to be traced, probed and rendered from any number of threads.
 * These functions are in libpatchray, but not in libpatchray-geometry. */
#ifndef PATCHRAY_WORLD_H
#define PATCHRAY_WORLD_H

#include "cells.h"
#include "report.h"
#include "settings.h"
#include "trace.h"

typedef struct pr_world pr_world;

/* Zero means the default in every field but `size`. */
typedef struct {
    size_t size;                     /* sizeof this struct; new fields go at the end */
    double tolerance;                /* of the patches that stand in for surfaces past degree 2; no ray needs it */
    double smooth_degrees;           /* OBJ faces are rounded across edges that turn by less than this */
    const pr_commit_options *commit; /* its threads read the files too */
    const pr_options *settings;      /* in place of the scene's own, and of the two numbers above */

    /* Called now and then, on the caller's thread, while this world or one that is varied from it reads its input.
     * False ends that call with PR_STOPPED. Both must stay valid for as long as the world. */
    bool (*may_go_on)(void *context);
    void *context;
} pr_load_options;

/* Reads any file that the program does. `options` may be NULL. The caller frees the world with pr_world_destroy. */
PR_API pr_status pr_world_load(const char *path, const pr_load_options *options, pr_world **world, pr_error *error);

/* The same from memory, of which they keep a copy. `json` is the text of a scene file; the files that it names are
 * found from the working folder. Patches with weights are given as faces. */
PR_API pr_status pr_world_from_cells(const pr_cell_arrays *cells, const pr_load_options *options, pr_world **world,
                                     pr_error *error);
PR_API pr_status pr_world_from_patches(const pr_patch *patches, size_t count, const pr_load_options *options,
                                       pr_world **world, pr_error *error);
PR_API pr_status pr_world_from_faces(const pr_face *faces, size_t count, const pr_load_options *options,
                                     pr_world **world, pr_error *error);
PR_API pr_status pr_world_from_json(const char *json, const pr_load_options *options, pr_world **world,
                                    pr_error *error);

/* Makes a world that is `base` with further settings: another field, plane, isosurface, step or camera. It shares all
 * that it can with `base`, which is unchanged and must outlive it. It reads only the fields that it names and `base`
 * lacks. These read the whole input again: up, crease, smooth and tolerance. The caller frees it with pr_world_destroy.
 */
PR_API pr_status pr_world_vary(const pr_world *base, const pr_options *settings, pr_world **world, pr_error *error);

/* `world` may be NULL. */
PR_API void pr_world_destroy(pr_world *world);

/* The committed geometry, which lasts as long as the world. Objects and patches count from 0 in file order.
 * It is warped, but knows nothing of the settings clip, slice and iso. */
PR_API const pr_geometry *pr_world_geometry(const pr_world *world);

/* What was doubtful in the input or the settings, one line at a time from 0; NULL after the last. A varied world has
 * only those that its base lacks. */
PR_API const char *pr_world_warning(const pr_world *world, size_t index);

/* Gives what `patchray info --json` prints. The text lasts as long as the world. */
PR_API pr_status pr_world_info(const pr_world *world, const char **json, pr_error *error);

/* In these three, `threads` is 1 to stay on the calling thread, or 0 for every core, and a value is that of the
 * settings field and component. */

/* Finds the first hit, for t > 0 or past the setting tmin, with what the settings clip, slice and iso leave. On a
 * section or an isosurface the patch is UINT32_MAX, and u and v are 0. With the setting faces, those three are the
 * input's own face and its parameters. Unless `values` is NULL, it gets the value at each hit, or else NaN. */
PR_API pr_status pr_world_trace(const pr_world *world, const pr_vec3 *origins, const pr_vec3 *directions, size_t count,
                                pr_hit *hits, double *values, unsigned threads, pr_error *error);

/* The same for every crossing. `hits` and `values` have room for `capacity` for each ray, and get its nearest in order,
 * and then misses. If a ray's last is no miss, it may have more. */
PR_API pr_status pr_world_trace_all(const pr_world *world, const pr_vec3 *origins, const pr_vec3 *directions,
                                    size_t count, size_t capacity, pr_hit *hits, double *values, unsigned threads,
                                    pr_error *error);

/* Stores the value at each point, whatever is cut away, and its gradient unless `gradients` is NULL. They are NaN
 * outside the cells, and where the input gives no value. */
PR_API pr_status pr_world_probe(const pr_world *world, const pr_vec3 *points, size_t count, double *values,
                                pr_vec3 *gradients, unsigned threads, pr_error *error);

/* Stores how many components the setting field has. Each is the setting component by its number, from 0. */
PR_API pr_status pr_world_components(const pr_world *world, size_t *count, pr_error *error);

typedef struct {
    size_t size;                /* sizeof this struct; new fields go at the end */
    const pr_options *settings; /* for this report alone: those of `patchray info`, but for how files are read */

    /* Called on the caller's thread, with each warning that the report has beyond the world's own. */
    void (*warn)(void *context, const char *message);
    void *context;
} pr_report_options;

/* Finds what `patchray info --field` does, on the threads that the world was loaded with. `options` may be NULL. */
PR_API pr_status pr_world_report(const pr_world *world, const pr_report_options *options, pr_field_report *report,
                                 pr_error *error);

/* Gives the nodes and the cells of all the objects in turn, placed in the world but not warped. The one cell field has
 * the elements' numbers. A polygon or a polyhedron comes in parts. A cell that no type of VTK's can hold, or that has
 * weights, has only its corners, and is in the one group. The caller frees them with pr_cell_arrays_destroy. */
PR_API pr_status pr_world_cells(const pr_world *world, pr_cell_arrays **cells, pr_error *error);

/* `cells` may be NULL. */
PR_API void pr_cell_arrays_destroy(pr_cell_arrays *cells);

/* Stores the value at each of those nodes, whose number is `count`: the mean over its cells if they differ, and NaN if
 * there is none. */
PR_API pr_status pr_world_node_values(const pr_world *world, size_t count, double *values, pr_error *error);

/* Zero leaves a field to the scene. */
typedef struct {
    size_t size;            /* sizeof this struct; new fields go at the end */
    unsigned width, height; /* give both or neither */
    unsigned samples;       /* for each pixel */
    unsigned threads;       /* 0 uses every core; the image does not depend on it */

    const pr_options *settings; /* for this picture alone, as by pr_world_vary; the fields above come before them */

    /* Called several times a second, by one of the rendering threads at a time. False ends it with PR_STOPPED. */
    bool (*progress)(void *context, double fraction_done);
    /* Called on the caller's thread, with each warning that the picture has beyond the world's own. */
    void (*warn)(void *context, const char *message);
    void *context;
} pr_image_options;

/* Stores linear red, green, blue and alpha, premultiplied, for each pixel in rows from the top.
 * `options` must give the width and the height, and `pixels` must have room for 4 x width x height floats. */
PR_API pr_status pr_world_render(const pr_world *world, const pr_image_options *options, float *pixels,
                                 pr_error *error);

/* Writes the .png or .exr file that `patchray render` would, whole or not at all. `options` may be NULL. */
PR_API pr_status pr_world_render_file(const pr_world *world, const pr_image_options *options, const char *path,
                                      pr_error *error);

/* A finished picture, which depends on no world. Only pr_rendering_create makes one. */
typedef struct {
    size_t size; /* sizeof this struct; new fields go at the end */
    unsigned width, height;
    const uint8_t *pixels; /* what the PNG file shows, colour bar and all: sRGB, in rows from the top */
    size_t channels;       /* 3, or 4 if it is transparent; alpha is not premultiplied */
    const void *png;       /* that file */
    size_t png_size;
} pr_rendering;

/* `options` may be NULL. The caller frees the rendering with pr_rendering_destroy. */
PR_API pr_status pr_rendering_create(const pr_world *world, const pr_image_options *options, pr_rendering **rendering,
                                     pr_error *error);

/* Writes the file that pr_world_render_file would. */
PR_API pr_status pr_rendering_save(const pr_rendering *rendering, const char *path, pr_error *error);

/* `rendering` may be NULL. */
PR_API void pr_rendering_destroy(pr_rendering *rendering);

#endif
