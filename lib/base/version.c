#include <patchray/version.h>

#define QUOTE(text) #text
#define DIGITS(number) QUOTE(number)

const char *pr_version(void)
{
    return DIGITS(PR_VERSION_MAJOR) "." DIGITS(PR_VERSION_MINOR) "." DIGITS(PR_VERSION_PATCH);
}
