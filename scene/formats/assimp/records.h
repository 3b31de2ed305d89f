/* What passes to the helper program that runs Assimp, and back. The helper opens no file of its own: it is given one
 * that holds the model and each buffer that the model names, and then a list of those parts. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { PR_ASSIMP_NAME_SIZE = 1024 }; /* as in Assimp */

typedef struct {
    char name[PR_ASSIMP_NAME_SIZE];
    uint64_t offset, size;
} pr_assimp_part;

/* The first part is the model, and its name tells the format. */
typedef struct {
    size_t part_count;
} pr_assimp_request;

/* The answer's records come in this order. */
typedef enum {
    PR_ASSIMP_WARNING,  /* text */
    PR_ASSIMP_IMAGE,    /* the bytes of an image inside the model */
    PR_ASSIMP_MATERIAL, /* a pr_assimp_material */
    PR_ASSIMP_MESH,     /* a pr_assimp_mesh; its vertices; and for each face, its corners' count and their numbers */
    PR_ASSIMP_NODE,     /* a pr_assimp_node, and the numbers of its meshes. It comes after its parent */
    PR_ASSIMP_KINDS
} pr_assimp_kind;

/* It is followed by `size` bytes, and then padding. */
typedef struct {
    uint64_t kind, size;
} pr_assimp_record;

static inline size_t pr_assimp_padded(size_t size)
{
    return (size + 7) / 8 * 8;
}

enum { PR_ASSIMP_COLOR, PR_ASSIMP_ROUGHNESS, PR_ASSIMP_NORMALS, PR_ASSIMP_GLOW, PR_ASSIMP_TEXTURES };

typedef struct {
    char name[PR_ASSIMP_NAME_SIZE]; /* a path, or "*N" for the answer's image N; empty if there is no such texture */
    float scale[2], offset[2], turn;
    uint32_t tilings[2];  /* each a pr_tiling */
    uint32_t coordinates; /* which of a mesh's sets it goes by */
} pr_assimp_texture;

/* As glTF has it. */
typedef struct {
    char name[PR_ASSIMP_NAME_SIZE];
    float color[4], glow[4], attenuation_color[4];
    float metalness, roughness, transmission, ior, attenuation_distance, normal_scale, cutoff;
    uint32_t alpha; /* a pr_alpha_use */
    pr_assimp_texture textures[PR_ASSIMP_TEXTURES];
} pr_assimp_material;

typedef struct {
    uint32_t material, vertex_count;
    uint32_t has_texture, has_colors;
} pr_assimp_mesh;

typedef struct {
    float position[3], normal[3], texture[2], color[4];
} pr_assimp_vertex;

typedef struct {
    char name[256];
    float transform[3][4]; /* into its parent */
    uint32_t parent;       /* the first node has none */
} pr_assimp_node;
