/* What a material's textures say at a point of a mesh. */
#pragma once

#include <patchray/trace.h>

#include "renderer/image/texture_images.h"
#include "renderer/image/texture_mapping.h"

/* The colour of a material or, for an emitter, its radiance, where a ray has hit it. */
pr_color pr_hit_color(const pr_material *material, const pr_material_images *images, pr_mesh_point at);

/* The same at any point of the surface, and so dimmed where that is cut out. */
pr_color pr_material_color(const pr_material *material, const pr_material_images *images, pr_mesh_point at);

/* Whether any part of it lets rays pass as if it weren't there; and the share of them that it stops at a point. */
bool pr_has_cutouts(const pr_material *material, const pr_material_images *images);
float pr_material_opacity(const pr_material *material, const pr_material_images *images, pr_mesh_point at);

float pr_material_roughness(const pr_material *material, const pr_material_images *images, pr_mesh_point at);

/* Whether the next material takes over here; see pr_material.metalness. */
bool pr_turns_to_metal(const pr_material *material, const pr_material_images *images, pr_mesh_point at);

/* The unit `normal`, as the material's bumps turn it. They rise on its side. `point` is `at` in the scene. */
pr_vec3 pr_bumped_normal(const pr_material *material, const pr_material_images *images, pr_mesh_point at,
                         const pr_surface_point *point, pr_vec3 normal);
