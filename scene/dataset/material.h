/* Materials and their textures, as a scene or a model's own file describes them. */
#pragma once

#include <patchray/base.h>

#include "scene/io/color.h"

/* An image that a scene or a model names. It is read only if the scene is rendered. */
typedef struct {
    const char *path;  /* NULL if there is none */
    const char *place; /* where it is named, for messages */
    char *data;        /* the bytes of an image inside a model's file, which `path` then only names; or NULL */
    size_t size;
} pr_image_file;

typedef enum { PR_TEXTURE_CONSTANT, PR_TEXTURE_CHECKER, PR_TEXTURE_IMAGE } pr_texture_kind;
#define PR_TEXTURE_NAMES "checker|image" /* from PR_TEXTURE_CHECKER */

/* How a point of a mesh gets its texture coordinates. From PR_MAP_PLANAR on, it is by its place in the mesh. */
typedef enum {
    PR_MAP_UV,   /* the file's own, those of a trimmed face, or else each element's */
    PR_MAP_WRAP, /* the same, but once over a whole shape or spline surface */
    PR_MAP_PLANAR,
    PR_MAP_CYLINDRICAL,
    PR_MAP_SPHERICAL,
    PR_MAP_SPACE, /* all three coordinates, for a checker of cubes */
} pr_mapping;
#define PR_MAPPING_NAMES "uv|wrap|planar|cylindrical|spherical"

/* What an image shows past its edges. */
typedef enum { PR_TILE_REPEAT, PR_TILE_CLAMP, PR_TILE_MIRROR, PR_TILE_CLEAR } pr_tiling;

/* What becomes of a surface where its image is clear. */
typedef enum {
    PR_ALPHA_CUTS,
    PR_ALPHA_MASKS, /* it is cut away wholly below the material's `cutoff`, and not at all above */
    PR_ALPHA_SHOWS_BACKGROUND,
    PR_ALPHA_IGNORED,
} pr_alpha_use;

typedef struct {
    pr_texture_kind kind;
    /* A constant is the first. An image is multiplied by the first, and has the second for its background. */
    pr_color colors[2];
    pr_image_file image;
    pr_mapping mapping;
    pr_vec3 axis;          /* of a planar, cylindrical or spherical mapping; at unit length */
    pr_vec3 scale, offset; /* the texture is looked up at scale * coordinates + offset */
    pr_tiling tilings[2];
    pr_alpha_use alpha;
} pr_texture;

typedef enum { PR_DIFFUSE, PR_METAL, PR_GLASS, PR_PLASTIC, PR_EMITTER } pr_material_kind;
#define PR_MATERIAL_NAMES "diffuse|metal|glass|plastic|emitter"

typedef enum {
    PR_BUMP_HEIGHTS,
    PR_BUMP_NORMALS, /* red leans toward u and green toward v, by `bump_height` times as much */
    PR_BUMP_EITHER,  /* normals if the image looks like them, or else heights whose unit is a few of its pixels */
} pr_bump_kind;

typedef enum { PR_VERTEX_COLORS_IGNORED, PR_VERTEX_COLORS_REPLACE, PR_VERTEX_COLORS_MULTIPLY } pr_vertex_color_use;

typedef struct {
    const char *name;
    pr_material_kind kind;
    pr_bump_kind bump_kind;
    pr_texture color;
    double roughness;         /* its square is the width of the GGX distribution */
    pr_texture roughness_map; /* whose grey level takes its place, unless this is constant */
    double ior;               /* of glass, and of plastic's coat */
    double intensity;         /* an emitter's radiance is this times its colour */
    double absorption_depth;  /* of glass that leaves `color` of white light; 0 if its surface tints instead */
    double anisotropy;        /* of brushed metal, from 0 to 1 */
    pr_vec3 brush_axis;       /* that its grooves run round, in the object's coordinates; at unit length */
    pr_texture bump;          /* an image, or else there are no bumps */
    double bump_height;       /* of white above black, in the scene's units */

    /* Only a model's own file gives these. */
    bool is_from_file; /* so a scene's choice for any group of a face comes before it */
    pr_vertex_color_use vertex_colors;
    float transparency; /* the share of rays that pass as if nothing were there */
    float cutoff;
    float metalness; /* where this times the blue of `roughness_map` is over 1/2, the next material takes over */
} pr_material;

pr_material pr_default_material(pr_material_kind kind);

/* A texture of that kind with its default settings, and no file yet. */
pr_texture pr_default_texture(pr_texture_kind kind);

static inline bool pr_roughness_varies(const pr_material *material)
{
    return material->roughness_map.kind != PR_TEXTURE_CONSTANT;
}

static inline bool pr_has_bumps(const pr_material *material)
{
    return material->bump.kind != PR_TEXTURE_CONSTANT;
}

/* Whether it looks the same at every point where it is seen. */
static inline bool pr_is_uniform(const pr_material *material)
{
    return material->color.kind == PR_TEXTURE_CONSTANT && !pr_roughness_varies(material) && !pr_has_bumps(material) &&
           material->vertex_colors == PR_VERTEX_COLORS_IGNORED;
}

/* Whether its look depends on the mesh's own coordinates. */
static inline bool pr_goes_by_position(const pr_material *material)
{
    return material->color.mapping >= PR_MAP_PLANAR || material->roughness_map.mapping >= PR_MAP_PLANAR ||
           material->bump.mapping >= PR_MAP_PLANAR || material->anisotropy > 0;
}
