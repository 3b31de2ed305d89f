/* The readers. Each fills in a builder from a file's bytes, which it may rewrite, and reports errors with their place.
 */
#ifndef PR_SCENE_FORMATS_FORMATS_H
#define PR_SCENE_FORMATS_FORMATS_H

#include "scene/dataset/builder/builder.h"
#include "scene/formats/store/store.h"

pr_status pr_read_gmsh(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_vtk(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_vtu(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_abaqus(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_xdmf(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_obj(pr_dataset_builder *builder, pr_bytes *bytes);
pr_status pr_read_bpt(pr_dataset_builder *builder, pr_bytes *bytes);

/* These read only the parts of a file that they need, and name its format themselves. */
pr_status pr_read_gmsh_step(pr_dataset_builder *builder, const pr_byte_reader *source);
pr_status pr_read_vtu_step(pr_dataset_builder *builder, const pr_byte_reader *source);
pr_status pr_read_frd(pr_dataset_builder *builder, const pr_byte_reader *source);
pr_status pr_read_store(pr_dataset_builder *builder, const pr_byte_reader *source); /* through one of those below */

pr_status pr_read_vtkhdf(pr_dataset_builder *builder, pr_store *store);

#endif
