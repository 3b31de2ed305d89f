/* A material less its colour. */
#pragma once

#include "scene/description/appearance.h"

enum { PR_ALBEDO_STEPS = 32 };

/* Facets that are spread less widely than this are one smooth surface. */
#define PR_LEAST_ALPHA 1e-3f

/* The rough surface of a metal, or of a plastic's coat. */
typedef struct {
    float alpha; /* the width of the GGX distribution; 0 is perfectly smooth */
    /* The share of light that the facets reflect, at even steps of the root of the cosine. A metal's count as perfect
     * mirrors. */
    float albedo[PR_ALBEDO_STEPS + 1];
    float mean_albedo; /* for light from all directions */
} pr_microfacets;

typedef struct {
    pr_material_kind kind;
    float ior;
    pr_microfacets facets;
    /* A plastic's, for a path that has just been scattered widely. The glint of a sharp coat adds next to no light
     * there, but all of it in rare bright samples (Kaplanyan and Dachsbacher, "Path space regularization", 2013). */
    pr_microfacets blurred;

    bool roughness_varies; /* so that the facets' alpha is only the least */
    bool has_bumps;
    float stretch; /* brushing makes the facets' width this times alpha along x, and alpha over this along y */

    /* NULL unless the roughness varies or the metal is brushed. Then the albedos come from here: a row for each step of
     * the roughness, and a column for each step of the cosine between x and the light's bearing. Both run from 0 to 1.
     */
    pr_microfacets *table;
    unsigned rows, columns;

    bool absorbs;
    double absorption[3]; /* of glass: red, green and blue fall as exp(-absorption * depth) */
} pr_finish;

/* It has no table yet. */
pr_finish pr_finish_of(const pr_material *material);

/* Adds the table, if it needs one. False if memory ran out. */
bool pr_finish_tabulate(pr_finish *finish);
void pr_finish_free(pr_finish *finish);

/* Whether, at a point of that roughness, it scatters into single directions alone, so that there is no use in sampling
 * lights. */
static inline bool pr_is_specular(const pr_finish *finish, float roughness)
{
    return finish->kind == PR_GLASS ? roughness * roughness < PR_LEAST_ALPHA
                                    : finish->kind == PR_METAL && finish->facets.alpha == 0;
}
