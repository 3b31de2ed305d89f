/* A domain: the part of one object that arrows and streamlines are drawn in, and a vector field there. Positions and
 * vectors are in the world. */
#pragma once

#include "scene/description/scene.h"
#include "scene/skin/volume.h"

typedef enum {
    PR_DOMAIN_VOLUME,
    PR_DOMAIN_PLANE, /* a section, or a flat model */
    PR_DOMAIN_SURFACE,
} pr_domain_kind;

/* Says whether the cuts leave a point of an object. */
typedef struct {
    bool (*keeps)(const void *context, uint32_t object, pr_vec3 point);
    const void *context;
} pr_point_filter;

typedef struct {
    pr_domain_kind kind;
    const pr_geometry *geometry;
    uint32_t object;
    const pr_mesh *mesh;
    const pr_volume *volume; /* NULL for a surface */
    pr_transform transform, inverse;
    pr_plane plane;
    bool is_cap; /* so that it is seen only from where the plane's normal points */
    pr_box box;  /* holds it */
    pr_point_filter filter;

    pr_quantity components[3]; /* along the file's axes; one that the vector lacks has no field */
    pr_vec3 lift;              /* the way that a scalar has lifted the model, or zero */
} pr_flow_domain;

typedef PR_ARRAY(pr_flow_domain) pr_flow_domains;

static inline int pr_domain_dimension(const pr_flow_domain *domain)
{
    return domain->kind == PR_DOMAIN_VOLUME ? 3 : 2;
}

static inline bool pr_domain_keeps(const pr_flow_domain *domain, pr_vec3 point)
{
    return domain->filter.keeps(domain->filter.context, domain->object, point);
}

typedef struct {
    pr_cell_point point;
    int side; /* of a volume cell on a surface, as pr_cell_sides numbers them; or -1 */
} pr_flow_location;

/* Finds a point, whether or not the cuts leave it. It is first moved into a plane, or along `normal` onto a surface,
 * which must be within `radius` and face much the same way. Onto a lifted model it is lifted. */
bool pr_flow_locate(const pr_flow_domain *domain, pr_vec3 point, pr_vec3 normal, double radius,
                    pr_flow_location *location);

/* The same for a point of one of the object's patches. */
bool pr_flow_locate_on_patch(const pr_flow_domain *domain, uint32_t patch, pr_uv at, pr_flow_location *location);

/* A cell, loaded so that it is quick to sample. */
typedef struct {
    const pr_flow_domain *domain;
    uint32_t number;
    int side;
    pr_cell_map map;
    bool holds_vector; /* after each point of the map */
    double coefficients[6 * PR_MAX_BASIS_SIZE];
} pr_flow_cell;

void pr_flow_cell_load(const pr_flow_domain *domain, const pr_flow_location *location, pr_flow_cell *cell);

typedef struct {
    pr_vec3 position;
    pr_vec3 vector;                    /* as long as it is in the file */
    pr_vec3 tangent;                   /* the part of it that runs along the domain */
    pr_vec3 normal;                    /* of unit length, and out of a solid; zero in a volume */
    pr_vec3 tangents[3], gradients[3]; /* dX/dxi, and its inverse */
} pr_flow_sample;

/* A little way outside the cell, its polynomials go on. False where it has no value, or collapses. */
bool pr_flow_sample_at(const pr_flow_cell *cell, pr_vec3 xi, pr_flow_sample *sample);
