/* The built-in denoiser's last stage, for a lens with an aperture. */
#pragma once

#include "renderer/film/denoise/planes.h"
#include "renderer/transport/renderer.h"

/* Smooths the current estimate where it is out of focus, and overwrites the other planes. */
void pr_smooth_defocus(const pr_renderer *renderer, pr_denoise_planes *planes, unsigned threads);
