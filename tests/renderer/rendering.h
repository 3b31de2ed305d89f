/* Rendering a scene for a test. Any failure, or any sample that isn't finite, fails the test. */
#pragma once

#include "lib/base/error.h"
#include "renderer/film/tile_loop.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

typedef struct {
    pr_view *view;
    pr_scene *scene; /* a test may change its settings between renders */
    const pr_geometry *geometry;
    const pr_prepared_scene *prepared;
    pr_strategy strategy;

    /* Of the latest render. */
    pr_renderer *renderer;
    pr_film film;
    unsigned width, height;
    float *pixels; /* red, green, blue and alpha */
} rendering;

/* Reads a scene from text in which ' stands for ". It may name files by their full paths. */
PR_PRINTF(1) rendering rendering_of(const char *format, ...);

rendering rendering_of_file(const char *path, pr_isa isa);

/* Takes over the caller's hold on a state, which it may have altered. */
rendering rendering_of_state(pr_state *state);

/* Makes the renderer and an empty film. */
void rendering_prepare(rendering *picture);

/* Prepares, renders and develops. */
void rendering_render(rendering *picture);

void rendering_free(rendering *picture);

/* The mean of red, green and blue. */
double rendering_level(const rendering *picture, unsigned x, unsigned y);
double rendering_mean(const rendering *picture);

/* The largest difference between the means of two pictures' blocks of `side` pixels. */
double rendering_block_gap(const rendering *a, const rendering *b, unsigned side);

/* The square from -1 to 1 in the plane z = 0. */
#define SQUARE "'patches': [[[-1,-1,0],[-1,0,0],[-1,1,0], [0,-1,0],[0,0,0],[0,1,0], [1,-1,0],[1,0,0],[1,1,0]]]"

/* A ball of radius 1, of eight triangles that are wound both ways and meet in creases. */
#define OCTANT(x, y, z)                                                                                                \
    "[[" x "1,0,0],[0," y "1,0],[0,0," z "1],[" x "0.9," y "0.9,0],[" x "0.9,0," z "0.9],[0," y "0.9," z "0.9]]"
#define HALF_BALL(z) OCTANT("", "", z) "," OCTANT("-", "", z) "," OCTANT("", "-", z) "," OCTANT("-", "-", z)
#define BALL "'patches': [" HALF_BALL("") "," HALF_BALL("-") "]"

#define MODEL(name) "'file': '" SOURCE_DIR "/assets/models/" name "'"
