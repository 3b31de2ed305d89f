/* From the cells that a reader found to patches. */
#ifndef PR_SKIN_FINISH_H
#define PR_SKIN_FINISH_H

#include "scene/dataset/draft.h"

/* Completes the draft's mesh. Errors give no place. */
pr_status pr_draft_finish(pr_draft *draft);

#endif
