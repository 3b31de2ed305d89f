/* A path from the camera, between two of its vertices. */
#pragma once

#include "renderer/material/media.h"
#include "renderer/transport/tile.h"

enum {
    PR_WAVE_SIZE = PR_TILE_PIXELS, /* camera rays */
    PR_MAX_BRANCHES = 8,           /* that glass may split each into */
    PR_MAX_PATHS = PR_WAVE_SIZE * PR_MAX_BRANCHES,
};

/* How a path has come from the camera, which decides whether it may see the backdrop. */
typedef enum {
    PR_SIGHT_DIRECT, /* straight, or last through glass */
    PR_SIGHT_MIRRORED,
    PR_SIGHT_SCATTERED, /* by something rough, at any depth */
} pr_sight;

/* What it has met since the last surface that sampled the lights. */
typedef enum {
    PR_CHAIN_NONE,      /* there was no such surface, or it has been mirrored since */
    PR_CHAIN_STARTED,   /* nothing */
    PR_CHAIN_REFRACTED, /* only smooth glass, as a search for caustics would have */
} pr_chain;

typedef struct {
    pr_color throughput;
    float density;         /* with which a material chose the ray; 0 if there was no other choice */
    uint32_t seed, sample; /* its pixel's, and its number among that pixel's samples */
    pr_media_list inside;
    uint16_t result;        /* its camera ray's place, plus PR_WAVE_SIZE times its branch's number */
    uint8_t spare_branches; /* the numbers after its own that it may give to new branches */
    uint8_t sight;          /* a pr_sight */
    bool seeks_guide;       /* it has met only mirrors and smooth glass */

    /* These are kept only in scenes with glass. */
    uint8_t chain; /* a pr_chain */
    bool has_met_opaque;
    bool is_diffused; /* something opaque has scattered it widely */
} pr_path;
