/* Takes the place of the rest of this folder in a build with no SDL. */
#include "lib/base/error.h"
#include "renderer/apps/preview/preview.h"

pr_status pr_preview_run(const pr_preview_call *call, pr_error *error)
{
    return PR_FAIL(error, PR_UNSUPPORTED, "this build has no preview window; 'patchray render %s' makes a picture",
                   call->path);
}
