#include "renderer/apps/cli/arguments/options.h"

#include <string.h>

#include "renderer/film/aov.h"

pr_status pr_option_output(const pr_option *option, char *text, void *field, pr_error *error)
{
    if (!*text)
        return PR_FAIL(error, PR_BAD_CALL, "expected a file name for %s, not an empty word", option->value);
    *(const char **)field = text;
    return PR_OK;
}

pr_status pr_option_aovs(const pr_option *option, char *text, void *field, pr_error *error)
{
    (void)option;
    for (const char *word = text;; word++) {
        const size_t length = strcspn(word, ",");
        pr_aov aov = 0;
        while (aov < PR_AOV_COUNT &&
               (strlen(pr_aov_name(aov)) != length || strncasecmp(word, pr_aov_name(aov), length) != 0))
            aov++;
        if (aov == PR_AOV_COUNT)
            return PR_FAIL(error, PR_BAD_CALL, "expected some of depth,normal,uv,id,albedo, not '%.*s'", (int)length,
                           word);
        *(unsigned *)field |= 1u << aov;
        word += length;
        if (!*word)
            return PR_OK;
    }
}
