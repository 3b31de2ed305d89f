/* Bending flat triangles to follow the normals at their corners. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Gives middle nodes to the edges that should bend, in a builder whose cells are all 6-node triangles without any.
 * Where the options ask for smoothing, flat faces first get normals of our own. Those that stay flat lose theirs.
 * Unless it `bends`, the normals only shade. */
pr_status pr_curve_triangles(pr_dataset_builder *builder, bool bends);
