/* Finding the cell at a point of a scene, and the value there. */
#pragma once

#include "lib/tree/tree.h"
#include "scene/description/scene.h"
#include "scene/skin/volume.h"

/* An object's cells, as they are placed in the world. */
typedef struct {
    const pr_volume *volume; /* NULL if it has none */
    pr_transform inverse;
} pr_placed_volume;

/* Zeroed, it can be freed. */
typedef struct {
    const pr_scene *scene;
    pr_placed_volume *objects;
    pr_tree tree;    /* over the objects */
    bool has_spikes; /* see pr_is_spike */
} pr_prober;

/* The objects whose cells are to be searched. */
typedef enum { PR_NO_CELLS, PR_VOLUME_CELLS, PR_CELLS_WITH_FIELDS } pr_cell_choice;

/* Free the prober whether or not this succeeds. */
pr_status pr_prober_create(const pr_scene *scene, pr_cell_choice choice, pr_prober *prober, pr_error *error);
void pr_prober_free(pr_prober *prober);

/* Adds a warning if the prober has any spikes. */
pr_status pr_warn_of_spikes(const pr_prober *prober, pr_strings *warnings, pr_error *error);

/* The gradients in the world of the reference coordinates, at a point of an object's cell. */
void pr_cell_gradients(const pr_scene *scene, uint32_t object, pr_cell_point point, pr_vec3 gradients[3]);

/* Points to probe, and room for the answers. */
typedef struct {
    const pr_vec3 *points;
    size_t count;
    double *values;     /* NAN where the file gives none, and -NAN outside every object that has the quantity */
    pr_vec3 *gradients; /* or NULL */
} pr_probe_batch;

/* Each of the `width` columns has a quantity for each mesh, all of one field, and gives each point a value. Whatever a
 * scene cuts away is probed too. */
void pr_probe_columns(const pr_prober *prober, const pr_quantity *const *columns, size_t width,
                      const pr_probe_batch *batch, unsigned threads);

static inline void pr_probe_points(const pr_prober *prober, const pr_quantity *quantities, const pr_probe_batch *batch,
                                   unsigned threads)
{
    pr_probe_columns(prober, &quantities, 1, batch, threads);
}

/* The axis along which all the objects that have the quantity lie at one level, which it stores; or else -1. */
int pr_flat_axis(const pr_scene *scene, const pr_quantity *quantities, double *level);
