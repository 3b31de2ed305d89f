/* The helper program that reads CAD files. */
#include "lib/base/error.h"
#include "scene/formats/cad/driver/convert.h"
#include "scene/helper/serve.h"

static pr_status serve(const char *new_file, const void *request, pr_answer *answer, pr_error *error)
{
    const pr_cad_request *asked = request;
    const char *data;
    size_t size;
    if (!pr_cad_convert(asked->format, asked->path[0] ? asked->path : new_file, &data, &size))
        return PR_FAIL(error, PR_BAD_INPUT, "%s", data);
    return PR_APPEND(answer, data, size) ? PR_OK : PR_FAIL_MEMORY(error);
}

int main(void)
{
    pr_helper_serve(serve);
    _Exit(0); /* a library's tidying up could only go wrong */
}
