/* A material less its colour. */
#pragma once

#include "scene/description/appearance.h"

enum { PR_ALBEDO_STEPS = 32 };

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
} pr_finish;

pr_finish pr_finish_of(const pr_material *material);

/* Whether it scatters into single directions alone, so that there is no use in sampling lights. */
static inline bool pr_finish_is_specular(const pr_finish *finish)
{
    return finish->kind == PR_GLASS || (finish->kind == PR_METAL && finish->facets.alpha == 0);
}
