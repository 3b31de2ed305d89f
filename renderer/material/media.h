/* A scene's media: the volumes that its glass fills.
 *
 * A closed object or solid has a medium for each of its glasses. Open objects of one glass share a medium, since they
 * can bound one only together. */
#pragma once

#include <patchray/trace.h>

#include "lib/base/box.h"
#include "scene/description/scene.h"

enum { PR_MAX_NESTING = 4, PR_MAX_GLASS_BOXES = 32 };

/* The numbers of the media that a ray is in, from 1, in the order that it entered them; and then zeros. */
typedef struct {
    uint16_t numbers[PR_MAX_NESTING];
} pr_media_list;

typedef struct {
    uint32_t material;
    pr_box box;
    double volume; /* of the box */
    bool is_curved;
} pr_medium;

typedef struct {
    pr_box box;
    bool is_curved; /* some glass in it has more than a few flat faces */
} pr_glass_box;

typedef struct {
    uint32_t material;
    uint16_t medium; /* its number */
} pr_medium_surface;

typedef struct {
    PR_ARRAY(pr_medium) all;
    PR_ARRAY(pr_medium_surface) surfaces; /* for each glass of each object */
    size_t *first_surfaces;               /* for each object, and then their count */

    pr_box box;                             /* round all the glass */
    pr_glass_box boxes[PR_MAX_GLASS_BOXES]; /* round each medium that may be smooth, or round several */
    unsigned box_count;

    pr_box contact_box; /* round all places where glass may touch something else */
    double contact_gap; /* surfaces that are nearer than this touch */

    bool has_sheet; /* some medium's surface is one plane, and so encloses nothing */
} pr_media;

/* Free them whether or not this succeeds. */
pr_status pr_media_create(const pr_scene *scene, const pr_geometry *geometry, pr_media *media, pr_error *error);
void pr_media_free(pr_media *media);

static inline bool pr_has_glass(const pr_media *media)
{
    return media->all.count > 0;
}

static inline bool pr_is_in_air(pr_media_list inside)
{
    return inside.numbers[0] == 0;
}

static inline bool pr_is_glass_object(const pr_media *media, uint32_t object)
{
    return media->first_surfaces[object] < media->first_surfaces[object + 1];
}

/* The number of the medium that an object bounds with one of its materials; 0 if that is no glass. */
static inline uint16_t pr_medium_of(const pr_media *media, uint32_t object, uint32_t material)
{
    for (size_t i = media->first_surfaces[object]; i < media->first_surfaces[object + 1]; i++)
        if (media->surfaces.items[i].material == material)
            return media->surfaces.items[i].medium;
    return 0;
}

/* A ray leaves a medium that is on its list, and enters any other. So the way that patches are wound doesn't matter. */
pr_media_list pr_cross_medium(pr_media_list inside, uint16_t medium);

/* The material at a place that is in all of these media, or PR_NO_MATERIAL in the air. Where they overlap, the one with
 * the smallest box has priority (Schmidt and Budge, "Simple nested dielectrics in ray traced images", 2002). */
static inline uint32_t pr_material_within(const pr_media *media, pr_media_list inside)
{
    const pr_medium *least = NULL;
    for (int i = 0; i < PR_MAX_NESTING && inside.numbers[i] > 0; i++) {
        const pr_medium *medium = &media->all.items[inside.numbers[i] - 1];
        least = !least || medium->volume <= least->volume ? medium : least;
    }
    return least ? least->material : PR_NO_MATERIAL;
}

/* Whether any of a ray lies in a box. */
bool pr_ray_meets_box(const pr_ray *ray, pr_box box);
