/* Removing noise, guided by the albedos and normals in a film.
 *
 * Each denoiser takes a guided film, and fills `pixels` with premultiplied red, green, blue and alpha, in rows from the
 * top. */
#pragma once

#include <patchray/geometry.h>

#include "renderer/core/film.h"
#include "renderer/transport/renderer.h"

typedef struct {
    pr_isa isa; /* which the processor must have; PR_ISA_BEST takes the geometry's */
    unsigned threads;

    /* Unless NULL, it is asked often, by any thread. False gives PR_STOPPED, and must then stay false. */
    bool (*may_go_on)(const void *context);
    const void *context;
} pr_denoise_job;

/* For a film that `renderer` made. The filter's bytes depend on neither the threads nor the instruction set. */
pr_status pr_denoise_builtin(const pr_renderer *renderer, const pr_film *film, const pr_denoise_job *job, float *pixels,
                             pr_error *error);

/* With Open Image Denoise, on the processor. */
pr_status pr_denoise_oidn(const pr_film *film, unsigned threads, float *pixels, pr_error *error);

/* Fails, and says how to get the library, if it can't be loaded. */
pr_status pr_check_oidn(pr_error *error);
