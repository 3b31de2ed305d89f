/* What `info` says of a scene. */
#pragma once

#include <patchray/measure.h>
#include <patchray/report.h>

#include "scene/world/state.h"

typedef struct {
    const pr_scene *scene;
    pr_measures measures;
    size_t triangles, quads;
    size_t faces;     /* of models with trims, for each placement */
    double tolerance; /* the largest of those models' own, in the world */
    bool fitted;
    double fit_error; /* in the world */
    pr_groups groups; /* the names of all the meshes', each once */
    pr_groups sets;   /* likewise */
    pr_strings warnings;
    char *json; /* all of it, with one key a line */
} pr_summary;

/* The first call reads all the state's fields and measures it. The summary lasts as long as the state. */
pr_status pr_state_summary(pr_state *state, const pr_summary **summary, pr_error *error);

/* Gives its JSON, to free either way, with a field's report and that one's warnings. Both may be NULL. */
pr_status pr_summary_json(const pr_summary *summary, const pr_field_report *report, const pr_strings *warnings,
                          char **text, pr_error *error);

const char *pr_location_name(pr_field_location location);

/* Of a scalar, or else of the magnitude, over the file's own nodes or cells. NaN if it has no values. */
void pr_field_range(const pr_dataset *dataset, const pr_field *field, double range[2]);
