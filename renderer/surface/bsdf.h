/* How materials scatter light. Directions have unit length, point away from the surface, and are in its local axes,
 * with z the shading normal on the viewer's side. */
#ifndef PR_RENDERER_SURFACE_BSDF_H
#define PR_RENDERER_SURFACE_BSDF_H

#include "renderer/transport/directions.h"
#include "scene/appearance.h"

enum { PR_ALBEDO_STEPS = 32 };

/* A material less its colour. */
typedef struct {
    pr_material_kind kind;
    double alpha; /* the width of the GGX distribution; 0 is perfectly smooth */
    double ior;
    /* The share of light that the microfacets reflect, at even steps of the root of the cosine: for plastic those of
     * the coat, and for metal perfect mirrors. */
    float albedo[PR_ALBEDO_STEPS + 1];
    float mean_albedo; /* for light from all directions */
} pr_finish;

pr_finish pr_finish_of(const pr_material *material);

/* A finish and a colour, seen from one direction. */
typedef struct {
    const pr_finish *finish;
    pr_color color;
    pr_vec3 out;
    double eta;          /* for glass: the index beyond the surface over that on the viewer's side */
    float gloss;         /* the microfacets' albedo toward `out` */
    double gloss_chance; /* of sampling them and not the diffuse base */
} pr_bsdf;

/* `out.z` must be above 0. */
pr_bsdf pr_bsdf_make(const pr_finish *finish, pr_color color, pr_vec3 out, double eta);

/* Whether it scatters into single directions alone, so that there is no use in sampling lights. */
static inline bool pr_finish_is_specular(const pr_finish *finish)
{
    return finish->kind == PR_GLASS || (finish->kind == PR_METAL && finish->alpha == 0);
}

typedef struct {
    pr_color value; /* the BSDF times the cosine at `in` */
    double density; /* with which pr_bsdf_sample gives `in`, for each unit of solid angle */
} pr_response;

/* Leaves out what is scattered into single directions. */
pr_response pr_bsdf_evaluate(const pr_bsdf *bsdf, pr_vec3 in);

typedef struct {
    pr_vec3 in;
    pr_color weight; /* value over density; black if the light is absorbed */
    double density;  /* 0 for a single direction */
} pr_scattering;

pr_scattering pr_bsdf_sample(const pr_bsdf *bsdf, pr_uv at);

/* Roughly what an opaque finish reflects of light that varies slowly: so much of that round the normal, and so much of
 * that round the mirror direction. */
void pr_bsdf_albedos(const pr_bsdf *bsdf, pr_color *diffuse, pr_color *glossy);

#endif
