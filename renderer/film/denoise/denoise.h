/* Removing noise, guided by the albedos and normals in a film.
 *
 * Each denoiser takes a guided film, and fills `pixels` with premultiplied red, green, blue and alpha, in rows from the
 * top. */
#pragma once

#include <patchray/geometry.h>

#include "renderer/core/film.h"

/* The bytes depend on neither the threads nor the instruction set, which the processor must have. */
pr_status pr_denoise_builtin(const pr_film *film, pr_isa isa, unsigned threads, float *pixels, pr_error *error);

/* With Open Image Denoise, on the processor. */
pr_status pr_denoise_oidn(const pr_film *film, unsigned threads, float *pixels, pr_error *error);

/* Fails, and says how to get the library, if it can't be loaded. */
pr_status pr_check_oidn(pr_error *error);
