/* Writing a scene's patches, in world coordinates and to the bit. Write errors are left for pr_output_commit. */
#pragma once

#include "lib/base/transform.h"
#include "scene/description/scene.h"
#include "scene/io/output.h"

typedef pr_status pr_exporter(const pr_scene *scene, pr_output *output, pr_error *error);

/* A scene file with an object for each object, and no materials, lights or camera. */
pr_exporter pr_export_json;

/* An unstructured grid of VTK's Bezier cells, with the fields at the scene's time step. */
pr_exporter pr_export_vtu;
