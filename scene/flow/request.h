/* What is asked of arrows and streamlines, and the domains that follow from that. */
#pragma once

#include "scene/flow/domain.h"

typedef struct {
    const pr_scene *scene;
    const pr_geometry *geometry;
    pr_flow_settings settings;
    pr_plane_list clips, slices; /* each with its point */
    bool has_isosurfaces;
    pr_point_filter filter;
    double shown_size, whole_size; /* the diagonals of what the planes leave, and of all the model */
    double pixels;                 /* about how many the picture gives to such a diagonal */
} pr_flow_request;

/* For two of one scene. Colours don't count. */
bool pr_same_flow_request(const pr_flow_request *a, const pr_flow_request *b);

/* A vector field in each of a scene's meshes. */
typedef struct {
    const char *name;
    pr_quantity *lengths;
    pr_quantity *axes[3]; /* NULL, or with no field, for a component that it lacks */
    double greatest;      /* of its lengths at the nodes */
} pr_flow_field;

/* Fails unless the field is a vector. Free it either way. */
pr_status pr_flow_field_find(const pr_scene *scene, const char *name, pr_flow_field *field, pr_error *error);
void pr_flow_field_free(pr_flow_field *field);

/* Beams and the thickness of shells make no solid. */
static inline bool pr_is_solid(const pr_mesh *mesh)
{
    const pr_cell_set cells = pr_file_cells(&mesh->dataset);
    return pr_has_volume_cells(&cells);
}

/* Adds those of each object that has the field. One that is no solid has its surface, whatever the `place`. */
pr_status pr_list_domains(const pr_flow_request *request, const pr_flow_field *field, pr_flow_place place,
                          pr_flow_domains *domains, pr_error *error);
