/* The time steps of a scene: those of all its files together. Files pair by their times or, if those don't tell some
 * file's steps apart, by their numbers. */
#pragma once

#include "scene/description/scene.h"

typedef struct {
    PR_ARRAY(double) times; /* of each step; none if no file has a time */
    size_t *starts;         /* for each mesh, where its steps start in `steps` */
    size_t *steps;          /* for each step of a file that has several, the scene's step that it is */
} pr_timeline;

/* Fills a zeroed timeline, and gives the scene its `times` and their count. Free it whether or not this succeeds. */
pr_status pr_timeline_create(pr_scene *scene, pr_timeline *timeline, pr_error *error);
void pr_timeline_free(pr_timeline *timeline);

/* The time of a step, which may be PR_LAST_STEP; 0 if there is none. */
double pr_timeline_time(const pr_timeline *timeline, unsigned step);

/* What the file of one of the scene's meshes shows at a step. */
pr_file_step pr_timeline_file_step(const pr_timeline *timeline, const pr_scene *scene, size_t mesh, unsigned step);
