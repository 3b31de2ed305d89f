/* A texture's colour over the whole of a pixel. With one sample a pixel, fine detail would otherwise sparkle. */
#pragma once

#include "renderer/camera/lens.h"
#include "renderer/image/texture.h"

/* As pr_hit_color, averaged over the pixel in which the lens sees `at`. `point` is that place in the scene. */
pr_color pr_filtered_color(const pr_lens *lens, const pr_material *material, const pr_material_images *images,
                           pr_mesh_point at, const pr_surface_point *point);
