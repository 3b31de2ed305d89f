/* What `info` says of a scene. */
#ifndef PR_WORLD_SUMMARY_H
#define PR_WORLD_SUMMARY_H

#include <patchray/measure.h>

#include "scene/description/scene.h"

typedef struct {
    const pr_scene *scene;
    pr_measures measures;
    size_t triangles, quads;
    bool fitted;
    double fit_error; /* in the world */
} pr_summary;

pr_status pr_summarize(const pr_scene *scene, const pr_geometry *geometry, unsigned threads, pr_summary *summary,
                       pr_error *error);

/* Gives the text, with one key a line, to free. */
pr_status pr_summary_json(const pr_summary *summary, char **text, pr_error *error);

const char *pr_location_name(pr_field_location location);

/* Of a scalar, or else of the magnitude, over the file's own nodes or cells. NaN if it has no values. */
void pr_field_range(const pr_field *field, double range[2]);

#endif
