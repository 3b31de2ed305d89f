/* Stand-ins: the patches that name the parts of a face of higher degree, and that are near those parts. A point
 * (patch, u, v) of a stand-in means the face's own point there. */
#pragma once

#include "lib/base/array.h"
#include "lib/patch/face.h"

/* Zeroed, it is empty. */
typedef struct {
    PR_ARRAY(pr_face) faces;  /* which point into `numbers`. None has weights that are all equal */
    PR_ARRAY(double) numbers; /* each face's points, then its weights. Four more may be read past the last */
} pr_face_list;

/* Adds a copy. False if memory ran out. */
bool pr_face_list_add(pr_face_list *list, const pr_face *face);

void pr_face_list_free(pr_face_list *list);

#define PR_NO_FACE UINT32_MAX

/* The face's parameters are origin + scale (u,v). The scale is negative for a triangle that is turned half round. */
typedef struct {
    uint32_t face; /* PR_NO_FACE for a patch that is exact */
    pr_uv origin, scale;
} pr_stand_in;

/* The faces behind a list of patches. Zeroed, there are none. */
typedef struct {
    pr_face_list list;
    pr_stand_in *stand_ins; /* one for each patch, or NULL. Those of one face are consecutive, and cover it */
} pr_true_faces;

/* False if memory ran out. Free the copy either way. */
bool pr_true_faces_copy(const pr_true_faces *faces, size_t patch_count, pr_true_faces *copy);

void pr_true_faces_free(pr_true_faces *faces);

/* The face that a patch stands in for, or NULL if it is exact. */
static inline const pr_face *pr_true_face(const pr_true_faces *faces, size_t patch)
{
    return faces->stand_ins && faces->stand_ins[patch].face != PR_NO_FACE
               ? &faces->list.faces.items[faces->stand_ins[patch].face]
               : NULL;
}

/* Whether a patch is exact, or is its face's first. These patches list each face once. */
static inline bool pr_starts_face(const pr_true_faces *faces, size_t patch)
{
    return patch == 0 || !pr_true_face(faces, patch) ||
           faces->stand_ins[patch].face != faces->stand_ins[patch - 1].face;
}

static inline pr_region pr_stand_in_region(const pr_stand_in *stand_in)
{
    return (pr_region){stand_in->origin, {stand_in->scale.u, 0}, {0, stand_in->scale.v}};
}

static inline pr_uv pr_stand_in_map(const pr_stand_in *stand_in, pr_uv at)
{
    return (pr_uv){stand_in->origin.u + stand_in->scale.u * at.u, stand_in->origin.v + stand_in->scale.v * at.v};
}

/* The true point of a patch that is a stand-in, and its derivatives by that patch's u and v. */
pr_jet pr_stand_in_jet(const pr_true_faces *faces, size_t patch, pr_uv at);

/* One part of a face that is cut into a grid. A triangle has two at most places: one like itself and one `turned`. */
typedef struct {
    uint32_t along_u, along_v; /* the numbers of cuts, which are equal for a triangle */
    uint32_t i, j;
    bool turned;
} pr_face_tile;

#define PR_WHOLE_FACE ((pr_face_tile){.along_u = 1, .along_v = 1})

pr_stand_in pr_tile_stand_in(uint32_t face, pr_face_tile tile);

/* The patch that meets a face at the corners, edge middles and centre of a tile. Faces that have the same edge, and cut
 * it alike, get the same control points there to the bit. */
pr_bezier pr_fit_tile(const pr_face *face, pr_face_tile tile);
