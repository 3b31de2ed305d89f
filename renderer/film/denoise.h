/* Removing noise, guided by the normals and albedos in a film. */
#ifndef PR_FILM_DENOISE_H
#define PR_FILM_DENOISE_H

#include "renderer/film/film.h"

/* From a film of PR_GUIDED_CHANNELS, makes a plain one of one sample. Free that whether or not this succeeds. */
pr_status pr_denoise(const pr_film *noisy, unsigned threads, pr_film *clean, pr_error *error);

#endif
