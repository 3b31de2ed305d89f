/* Three arrows that show which way x, y and z point. */
#pragma once

#include "renderer/camera/lens.h"
#include "renderer/image/picture.h"
#include "scene/description/scene.h"

/* The side of the square that they stay in, in heights of a capital. */
#define PR_AXES_SIDE 8.0

/* About the point (x, y), with letters `size` high. The axes of a mesh file are its own, however --up has turned it,
 * and those of a scene file are the world's. */
void pr_draw_axes(pr_picture *picture, double x, double y, double size, const pr_scene *scene, const pr_lens *lens,
                  pr_pixel ink);
