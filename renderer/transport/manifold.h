/* Finding a way from a surface, through smooth glass, to a given point of a light (Hanika, Droske and Fascione,
 * "Manifold next event estimation", 2015).
 *
 * A walk shoots a ray from the surface, and follows it as it is refracted or totally reflected. It carries the ray's
 * derivatives by its first direction (Igehy, "Tracing ray differentials", 1999), with which Newton's method corrects
 * that direction until the ray meets the light. The same derivatives say how far the glass has focused the light. Each
 * shot is traced afresh, so a walk may pass from patch to patch, and the last shot is the test for shadow. */
#pragma once

#include "renderer/light/light_point.h"
#include "renderer/transport/crossing.h"

enum { PR_MAX_WALKS = 512 };

/* A point that light is wanted for. */
typedef struct {
    pr_vec3 position, facing;
    double error;
    pr_media_list sides[2]; /* on the side that it faces, and beyond */
    bool transmits;         /* so that light may come from beyond */
    bool is_diffused;       /* as the path that has reached it */
    unsigned depth;
} pr_receiver;

/* The derivatives of a ray by one angle of the first direction. */
typedef struct {
    pr_vec3 origin, direction;
} pr_ray_slope;

typedef struct {
    double longest_step; /* in radians */
    unsigned halvings;   /* of steps that went wrong, in all */
    bool gives_way;      /* it ends where another walk to the same light has come nearer */
} pr_walk_limits;

typedef struct {
    const pr_receiver *receiver;
    const pr_light_point *light;
    pr_walk_limits limits;

    pr_vec3 direction; /* of the latest shot, from the receiver */
    pr_vec3 base;      /* of the last shot that was accepted */
    pr_vec3 step;      /* from there */
    double base_miss;  /* of that shot, in radians */
    unsigned shots, halvings;
    bool has_failed;

    /* How far the latest shot has come. */
    pr_ray ray;
    pr_ray_slope slopes[2];
    pr_media_list inside;
    pr_color transmittance;
    unsigned crossings, reflections;

    /* If it has arrived, `direction` is nearer to the true one than the length of `step`. */
    bool has_arrived;
    double spread; /* as for pr_light_along */
} pr_walk;

typedef struct {
    size_t walk_count, ray_count;
    pr_walk walks[PR_MAX_WALKS];

    /* Room for those that are under way. */
    uint16_t open[PR_MAX_WALKS];
    pr_ray rays[PR_MAX_WALKS];
    pr_intersection hits[PR_MAX_WALKS];
} pr_manifold;

/* There must be room. The receiver and the light are borrowed. */
void pr_add_walk(pr_manifold *manifold, const pr_receiver *receiver, const pr_light_point *light, pr_vec3 direction,
                 pr_walk_limits limits);

/* Takes every walk to its end, which depends only on the others to its light. */
void pr_run_walks(const pr_renderer *renderer, pr_manifold *manifold);
