/* A field's report: its extremes, integrals, flux and sums. */
#pragma once

#include <patchray/report.h>

#include <jansson.h>

#include "scene/description/scene.h"

/* For the field, the component, the group and the slices of `settings`, whose other values are the scene's. */
pr_status pr_report_field(const pr_scene *scene, const pr_settings *settings, pr_field_report *report,
                          pr_strings *warnings, pr_error *error);

/* NULL if memory ran out. */
json_t *pr_report_json(const pr_field_report *report);
