#include "scene/formats/assimp/driver/material.h"

#include <assimp/GltfMaterial.h>
#include <stdio.h>

#include "scene/dataset/material.h"

static float number_or(float fallback, const struct aiMaterial *given, const char *key, unsigned type, unsigned index)
{
    ai_real value;
    return aiGetMaterialFloatArray(given, key, type, index, &value, NULL) == aiReturn_SUCCESS ? (float)value : fallback;
}

static void take_color(float color[4], float fallback, const struct aiMaterial *given, const char *key, unsigned type,
                       unsigned index)
{
    struct aiColor4D value;
    if (aiGetMaterialColor(given, key, type, index, &value) != aiReturn_SUCCESS)
        value = (struct aiColor4D){fallback, fallback, fallback, 1};
    color[0] = value.r, color[1] = value.g, color[2] = value.b, color[3] = value.a;
}

static void describe_texture(const struct aiMaterial *given, enum aiTextureType type, pr_assimp_texture *texture)
{
    struct aiString path;
    enum aiTextureMapMode modes[3] = {aiTextureMapMode_Wrap, aiTextureMapMode_Wrap, aiTextureMapMode_Wrap};
    if (aiGetMaterialTexture(given, type, 0, &path, NULL, &texture->coordinates, NULL, NULL, modes, NULL) !=
        aiReturn_SUCCESS)
        return;
    snprintf(texture->name, sizeof texture->name, "%s", path.data);
    struct aiUVTransform transform;
    unsigned size = sizeof transform / sizeof(ai_real);
    if (aiGetMaterialFloatArray(given, AI_MATKEY_UVTRANSFORM(type, 0), (ai_real *)&transform, &size) !=
        aiReturn_SUCCESS)
        transform = (struct aiUVTransform){.mScaling = {1, 1}};
    texture->scale[0] = transform.mScaling.x, texture->scale[1] = transform.mScaling.y;
    texture->offset[0] = transform.mTranslation.x, texture->offset[1] = transform.mTranslation.y;
    texture->turn = transform.mRotation;
    for (int i = 0; i < 2; i++)
        texture->tilings[i] = modes[i] == aiTextureMapMode_Clamp    ? PR_TILE_CLAMP
                              : modes[i] == aiTextureMapMode_Mirror ? PR_TILE_MIRROR
                                                                    : PR_TILE_REPEAT;
}

static pr_alpha_use alpha_use(const struct aiMaterial *given)
{
    struct aiString mode;
    if (aiGetMaterialString(given, AI_MATKEY_GLTF_ALPHAMODE, &mode) != aiReturn_SUCCESS)
        return PR_ALPHA_CUTS;
    return strcmp(mode.data, "BLEND") == 0  ? PR_ALPHA_CUTS
           : strcmp(mode.data, "MASK") == 0 ? PR_ALPHA_MASKS
                                            : PR_ALPHA_IGNORED;
}

void pr_describe_material(const struct aiMaterial *given, pr_assimp_material *material)
{
    memset(material, 0, sizeof *material);
    struct aiString name;
    if (aiGetMaterialString(given, AI_MATKEY_NAME, &name) == aiReturn_SUCCESS)
        snprintf(material->name, sizeof material->name, "%s", name.data);
    take_color(material->color, 1, given, AI_MATKEY_COLOR_DIFFUSE);
    take_color(material->glow, 0, given, AI_MATKEY_COLOR_EMISSIVE);
    take_color(material->attenuation_color, 1, given, AI_MATKEY_VOLUME_ATTENUATION_COLOR);
    const float gloss = number_or(-1, given, AI_MATKEY_GLOSSINESS_FACTOR); /* of glTF's older kind of material */
    material->metalness = gloss >= 0 ? 0 : number_or(0, given, AI_MATKEY_METALLIC_FACTOR);
    material->roughness = gloss >= 0 ? 1 - gloss : number_or(1, given, AI_MATKEY_ROUGHNESS_FACTOR);
    material->transmission = number_or(0, given, AI_MATKEY_TRANSMISSION_FACTOR);
    material->ior = number_or(1.5f, given, AI_MATKEY_REFRACTI);
    material->attenuation_distance = number_or(0, given, AI_MATKEY_VOLUME_ATTENUATION_DISTANCE);
    material->normal_scale = number_or(1, given, AI_MATKEY_GLTF_TEXTURE_SCALE(aiTextureType_NORMALS, 0));
    material->cutoff = number_or(0.5f, given, AI_MATKEY_GLTF_ALPHACUTOFF);
    material->alpha = alpha_use(given);
    describe_texture(given, aiTextureType_DIFFUSE, &material->textures[PR_ASSIMP_COLOR]);
    describe_texture(given, aiTextureType_DIFFUSE_ROUGHNESS, &material->textures[PR_ASSIMP_ROUGHNESS]);
    describe_texture(given, aiTextureType_NORMALS, &material->textures[PR_ASSIMP_NORMALS]);
    describe_texture(given, aiTextureType_EMISSIVE, &material->textures[PR_ASSIMP_GLOW]);
}
