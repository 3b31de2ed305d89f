/* From a film to a finished image. The film may be part-way through a render; tiles with no samples are clear. */
#pragma once

#include "renderer/core/film.h"
#include "renderer/transport/renderer.h"

/* Sets one tile of a picture of the film's size: exposed and tone mapped, but not denoised and with no colour bar. */
void pr_develop_tile(const pr_renderer *renderer, const pr_film *film, unsigned tile, pr_picture *picture);

/* Fills a picture of the film's size with what the PNG file shows. */
pr_status pr_develop_picture(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture,
                             pr_error *error);

/* Fills `pixels` with what the EXR file holds: linear red, green, blue and alpha, premultiplied, in rows from the top.
 * It is denoised if the settings say so, but has no exposure, tone curve or colour bar. */
pr_status pr_develop_linear(const pr_renderer *renderer, const pr_film *film, unsigned threads, float *pixels,
                            pr_error *error);

/* Fills a picture with what the PNG file shows, from what pr_develop_linear gave. */
void pr_show_linear(const pr_renderer *renderer, const float *pixels, unsigned threads, pr_picture *picture);

/* The same with no annotations. */
void pr_expose_linear(const pr_renderer *renderer, const float *pixels, unsigned threads, pr_picture *picture);
