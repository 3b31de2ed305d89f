/* The readers. Each fills in a draft from a file's bytes, which it may rewrite, and reports errors with their place. */
#ifndef PR_SCENE_FORMATS_FORMATS_H
#define PR_SCENE_FORMATS_FORMATS_H

#include "scene/draft/draft.h"
#include "scene/formats/store/store.h"

pr_status pr_read_gmsh(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_vtk(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_vtu(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_abaqus(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_xdmf(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_obj(pr_draft *draft, pr_bytes *bytes);
pr_status pr_read_bpt(pr_draft *draft, pr_bytes *bytes);

/* These read only the parts of a file that they need, and name its format themselves. */
pr_status pr_read_gmsh_step(pr_draft *draft, const pr_source *source);
pr_status pr_read_vtu_step(pr_draft *draft, const pr_source *source);
pr_status pr_read_frd(pr_draft *draft, const pr_source *source);
pr_status pr_read_store(pr_draft *draft, const pr_source *source); /* through one of those below */

pr_status pr_read_vtkhdf(pr_draft *draft, pr_store *store);
pr_status pr_read_exodus(pr_draft *draft, pr_store *store);
pr_status pr_read_med(pr_draft *draft, pr_store *store);

#endif
