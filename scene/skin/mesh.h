/* A mesh: a dataset, and the patches of its skin. The skin holds no values: each patch knows the cell that it is on. */
#pragma once

#include "lib/patch/stand_in.h"
#include "scene/dataset/builder/builder.h"
#include "scene/dataset/evaluate.h"
#include "scene/skin/fit.h"

/* Zero means the default in every field. */
typedef struct {
    pr_dataset_options reading;
    double tolerance; /* of fitted patches, as a share of the diagonal of the model's box; 0 picks 1e-4 */
    pr_fit_use fit_use;

    /* Groups to leave out. Hiding volume cells uncovers the faces behind them. An unknown name is an error. */
    const char *const *hidden;
    size_t hidden_count;

    /* Groups whose surface cells are drawn even where they lie between two volume cells. Here it is no error. */
    const char *const *wanted;
    size_t wanted_count;
} pr_mesh_options;

/* Where a patch came from. */
typedef struct {
    int64_t element;         /* its cell's number */
    uint32_t face_number;    /* among the file's own faces, from 0 */
    uint32_t groups;         /* those of its surface cell come before those of its volume cell */
    uint32_t cell;           /* PR_NO_INDEX if the mesh has no cells */
    uint32_t surface_cell;   /* that the file stores on this face of a volume cell, or PR_NO_INDEX */
    uint8_t surface_corners; /* two bits for each corner of the face: which of that cell's it is */
    uint8_t face;            /* of the cell's type */
    bool flipped;            /* the face's u and v are swapped, since the cell is wound the other way */
    uint8_t edges; /* bit e is set if edge e (see pr_edge_points) is an element's edge, not a cut made in one */
} pr_patch_origin;

typedef struct {
    uint32_t cell;
    uint32_t surface_cell; /* that the file stores on this face of a volume cell, or PR_NO_INDEX */
    uint32_t groups;       /* of all such cells */
    uint8_t face;          /* of the cell's type */
    bool flipped;          /* the cell is wound the other way, so its face must be turned over */
    uint8_t inner_edges;   /* a bit for each that is no element's edge, beyond those of the cell */
} pr_boundary_face;

typedef PR_ARRAY(pr_boundary_face) pr_boundary;

/* What has become of a cell. */
enum {
    PR_CELL_HIDDEN = 1,
    PR_CELL_REPEAT = 2,
    PR_CELL_WANTED = 4,
    PR_CELL_PROBED = 32, /* a repeat that probes still find: see swept_shape.h */
};

/* It is counted, and never changes once it is made. */
typedef struct pr_mesh pr_mesh;
struct pr_mesh {
    _Atomic unsigned holders;
    pr_dataset dataset;                 /* with the lists of groups and the warnings that its skin adds */
    size_t file_warnings;               /* the first of those, which are not its skin's */
    pr_mesh *lender;                    /* of the rest of its dataset, or NULL */
    bool holds_lender;                  /* unless this is its `with_beams` */
    pr_mesh *unwarped;                  /* the lender, if it is warped or thinned */
    pr_mesh *skin_owner;                /* itself, or another step with the same cells: held, and lends it its skin */
    _Atomic(struct pr_volume *) volume; /* only the skin's owner has one; see volume.h */
    _Atomic(pr_mesh *) with_beams; /* likewise: the owner of the skin that has the beams too, once that is wanted */

    /* All from here on is the skin. */
    pr_cell_set shape;    /* the dataset's cells as they are shown: warped, and joined where they touch. It borrows
                             whichever arrays that leaves alone */
    uint8_t *cell_states; /* for each cell */
    double tolerance;
    pr_fit_use fit_use;
    unsigned threads;
    pr_strings hidden, wanted; /* as in the options */
    pr_boundary faces;         /* as the numbers of the dataset's nodes give them; empty if it is warped */
    size_t first_warning;      /* of the skin, among its owner's */

    pr_patch *patches;        /* their control points: evaluate them through pr_mesh_patch */
    double *weights;          /* nine for each patch; NULL if none is rational */
    pr_patch_origin *origins; /* one for each patch */
    pr_region *texture;       /* for each patch, the map from its face's (u,v) to texture coordinates; or NULL */
    pr_vec3 *normals;         /* three for each patch, zero for a quad: read them with pr_mesh_normal. Or NULL */
    size_t patch_count;
    pr_box hull;              /* of a model or a shape before any warp, to which textures are fitted */
    pr_true_faces true_faces; /* of degree 3 or more, for which patches stand in */
    double fit_error;         /* how far the patches are from those faces at most, in the file's units */
    double gap_area; /* that the patches have beyond the file's faces, from closing gaps between copies of nodes */
};

/* Opens a file as pr_dataset_open does. Its fields are left to be read when they are wanted. */
pr_status pr_mesh_open(const char *path, pr_bytes *bytes, const pr_mesh_options *options, pr_mesh **mesh,
                       pr_error *error);

/* The file of a mesh that is not warped, at another step. If the cells are the same there, so is the skin. */
pr_status pr_mesh_read_step(const pr_mesh *other, const pr_dataset_options *options, pr_mesh **mesh, pr_error *error);

/* The mesh with each point moved by `scale` times a field of 2 or 3 components, which has been read. Errors give no
 * place. */
pr_status pr_mesh_warp(pr_mesh *unwarped, const pr_field *field, double scale, pr_mesh **mesh, pr_error *error);

/* The mesh without the cells that have a mark, which may be all of them. The cells behind those show their faces. */
pr_status pr_mesh_hide(pr_mesh *whole, const bool *marks, pr_mesh **mesh, pr_error *error);

/* The mesh with the beams that its dataset leaves out, if any. It is not warped. */
pr_status pr_mesh_show_beams(pr_mesh *plain, pr_mesh **mesh, pr_error *error);

/* Takes the dataset and zeroes it, even on failure. */
pr_status pr_mesh_from_dataset(pr_dataset *dataset, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error);

/* A mesh that holds a copy of `patches` and nothing else. */
pr_status pr_mesh_from_patches(const pr_patch *patches, size_t count, pr_mesh **mesh, pr_error *error);

/* The same for faces of any degree, which have been checked. Of the options, only those of fitting count. */
pr_status pr_mesh_from_faces(const pr_face_list *list, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error);

/* Stores one of the `patch_count` patches. False if memory ran out. */
bool pr_mesh_set_patch(pr_mesh *mesh, size_t index, const pr_bezier *patch);

/* The same for a face of any degree, which must come after those stored so far. See pr_mesh_fit. */
bool pr_mesh_set_face(pr_mesh *mesh, size_t index, const pr_face *face);

static inline pr_bezier pr_mesh_patch(const pr_mesh *mesh, size_t index)
{
    return pr_bezier_in(mesh->patches, mesh->weights, index);
}

/* The box round the control points, which holds the surface. */
pr_box pr_mesh_hull(const pr_mesh *mesh);

pr_mesh *pr_mesh_hold(pr_mesh *mesh);

/* Ends one hold, and frees the mesh after the last. `mesh` may be NULL. */
void pr_mesh_free(pr_mesh *mesh);

static inline bool pr_cell_is_shown(const pr_mesh *mesh, uint32_t cell)
{
    return !(mesh->cell_states[cell] & (PR_CELL_HIDDEN | PR_CELL_REPEAT));
}

/* A quantity at a point of a patch. A surface cell that lies there shows its own value, if it has one. Also gives the
 * point of the cell that the value and its slope belong to. */
pr_scalar_jet pr_mesh_value(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, pr_uv at,
                            pr_cell_point *point);

/* Visits the quantity at each node of the cells that are shown, at least once. */
void pr_visit_shown_values(const pr_mesh *mesh, const pr_quantity *quantity, pr_value_visitor *visit, void *context);

/* The (u,v) of the whole face at a point of a patch. */
static inline pr_uv pr_mesh_face_uv(const pr_mesh *mesh, size_t patch, pr_uv at)
{
    return mesh->true_faces.stand_ins ? pr_stand_in_map(&mesh->true_faces.stand_ins[patch], at) : at;
}

/* This and the normals are those of the true surface. */
pr_vec3 pr_mesh_position(const pr_mesh *mesh, size_t patch, double u, double v);

pr_vec3 pr_mesh_geometric_normal(const pr_mesh *mesh, size_t patch, double u, double v);

/* The unit normal to shade with: blended from an OBJ file's own, or else the geometric one, whose side it is on. */
pr_vec3 pr_mesh_normal(const pr_mesh *mesh, size_t patch, double u, double v);

/* The texture coordinates at (u,v): an OBJ file's own, or else the parameters of the face that the patch is in. */
static inline pr_uv pr_mesh_texture(const pr_mesh *mesh, size_t patch, double u, double v)
{
    const pr_uv at = pr_mesh_face_uv(mesh, patch, (pr_uv){u, v});
    return mesh->texture ? pr_region_map(&mesh->texture[patch], at.u, at.v) : at;
}
