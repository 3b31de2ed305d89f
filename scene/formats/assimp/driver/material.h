/* One of Assimp's materials, as a record. */
#pragma once

#include <assimp/material.h>

#include "scene/formats/assimp/records.h"

void pr_describe_material(const struct aiMaterial *given, pr_assimp_material *material);
