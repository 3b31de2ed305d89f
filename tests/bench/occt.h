/* The peer for CAD files: OpenCASCADE's mesher and its exact intersector. */
#pragma once

#include <patchray/trace.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct occt_model occt_model;

/* The arrays last until the mesh is forgotten. */
typedef struct {
    const float *vertices;     /* three numbers each */
    const uint32_t *triangles; /* three vertices each */
    size_t vertex_count, triangle_count;
} occt_mesh;

/* Reads a STEP file. NULL if it can't. */
occt_model *occt_read(const char *path);
void occt_free(occt_model *model);

/* Does what patchray's helper program does once it has parsed a file, and returns the number of faces. */
size_t occt_write_records(const occt_model *model);

occt_mesh occt_make_mesh(occt_model *model, double chord_error);
void occt_forget_mesh(occt_model *model);

void occt_prepare_intersector(occt_model *model);
bool occt_hits(occt_model *model, const pr_ray *ray);

#ifdef __cplusplus
}
#endif
