/* A mesh: the patches that a model file holds, with their groups and fields. Every reader gives one. */
#ifndef PR_SCENE_MESH_H
#define PR_SCENE_MESH_H

#include "lib/base/array.h"
#include "lib/patch/patch.h"
#include "scene/io/file.h"
#include "scene/io/string_list.h"

typedef struct {
    double tolerance; /* of fitted patches, as a share of the diagonal of the model's box; 0 picks 1e-4 */
    /* OBJ faces without normals are rounded across the edges that turn by less than this; 0 leaves them flat. */
    double smooth_degrees;
    /* Groups to leave out. Hiding volume cells uncovers the faces behind them. An unknown name is an error. */
    const char *const *hidden;
    size_t hidden_count;
    unsigned threads; /* 0 uses every core */
    pr_file_listener listener;
} pr_mesh_options;

/* Where a patch came from. */
typedef struct {
    int64_t element; /* the number that the file gives its element, or the position from 0 where it gives none */
    uint32_t groups; /* its first link in pr_mesh.group_links, or 0 */
    uint8_t edges;   /* bit e is set if edge e (see pr_edge_points) is an element's edge, not a cut made in one */
} pr_patch_source;

/* One link of a list of groups. A boundary face lists the groups of its surface element before those of its cell. */
typedef struct {
    uint32_t group; /* an index into pr_mesh.groups */
    uint32_t next;  /* 0 ends the list */
} pr_group_link;

typedef enum {
    PR_FIELD_POINT,        /* a value at each node */
    PR_FIELD_CELL,         /* a value for each element */
    PR_FIELD_ELEMENT_NODE, /* a value at each node of each element, so it may jump between elements */
} pr_field_location;

typedef struct {
    double time;
    double *values; /* read them with pr_mesh_field_controls */
} pr_field_step;

/* A point field and a cell field may have the same name. */
typedef struct {
    char *name;
    pr_field_location location;
    size_t components;
    pr_strings component_names;    /* one for each component, or none */
    PR_ARRAY(pr_field_step) steps; /* at least one, in the file's order */
} pr_field;

/* Names are UTF-8. A zeroed mesh is empty. */
typedef struct {
    pr_patch *patches;
    pr_patch_source *sources; /* one for each patch */
    pr_region *texture;       /* for each patch, the map from (u,v) to texture coordinates; NULL if the identity */
    pr_vec3 *normals;         /* three for each patch, if all are triangles: read them with pr_mesh_normal. Or NULL */
    size_t patch_count;

    pr_strings groups; /* physical groups, element sets, OBJ groups */
    PR_ARRAY(pr_group_link) group_links;
    PR_ARRAY(pr_field) fields;

    const char *format; /* such as "Gmsh" */
    bool fitted;        /* the file holds surfaces of degree 3 or more, which the patches approximate */
    double fit_error;   /* how far the patches are from those surfaces at most, in the file's units */

    pr_strings warnings; /* each one line that starts with the file's name */
    pr_strings files;    /* every file that was read, the first one first */

    struct pr_surface *surface; /* private: the nodes behind the fields */
} pr_mesh;

/* Reads the file in the format that its extension, or else its content, shows. `options` may be NULL. */
pr_status pr_mesh_read(const char *path, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error);

/* As pr_mesh_read, for a file whose bytes have been read already. It frees and zeroes them, even on failure. */
pr_status pr_mesh_take(const char *path, pr_bytes *bytes, const pr_mesh_options *options, pr_mesh **mesh,
                       pr_error *error);

/* As pr_mesh_read, for a file called `name` that is in memory. It opens no files, and so refuses includes. */
pr_status pr_mesh_parse(const char *name, const void *data, size_t size, const pr_mesh_options *options, pr_mesh **mesh,
                        pr_error *error);

/* Whether `path` ends in the extension of a mesh format. */
bool pr_mesh_has_extension(const char *path);

/* A mesh that holds a copy of `patches` and nothing else. */
pr_status pr_mesh_from_patches(const pr_patch *patches, size_t count, pr_mesh **mesh, pr_error *error);

/* `mesh` may be NULL. */
void pr_mesh_free(pr_mesh *mesh);

/* Finds a group by its name, in any letter case if no name matches exactly. The error lists the groups. */
pr_status pr_mesh_find_group(const pr_mesh *mesh, const char *name, uint32_t *group, pr_error *error);

/* The Bezier control values on a patch of one component of one of the mesh's fields, to weigh with pr_patch_weights.
 * Those of a point field agree to the bit along shared edges, so adding them to control points opens no cracks.
 * They are NaN where the file gives no value. */
void pr_mesh_field_controls(const pr_mesh *mesh, const pr_field *field, size_t step, size_t component, size_t patch,
                            double controls[9]);

/* The unit normal to shade with at (u,v): blended from an OBJ file's own, or else the patch's. It is on the side of the
 * patch's either way. */
pr_vec3 pr_mesh_normal(const pr_mesh *mesh, size_t patch, double u, double v);

/* The texture coordinates at (u,v): an OBJ file's own, or else the parameters of the element that the patch is in. */
static inline pr_uv pr_mesh_texture(const pr_mesh *mesh, size_t patch, double u, double v)
{
    return mesh->texture ? pr_region_map(&mesh->texture[patch], u, v) : (pr_uv){u, v};
}

#endif
