/* The formats that stb_image reads. */
#pragma once

#include "renderer/image/image.h"
#include "scene/io/file.h"

/* PNG, JPEG or Radiance HDR. The error doesn't name the file. */
pr_status pr_stb_decode(const pr_bytes *file, pr_image *image, pr_error *error);
