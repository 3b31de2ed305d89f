#include "renderer/preview/window/sdl.h"

#include <dlfcn.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

#define PR_SDL_SYMBOL(name) {"SDL_" #name, offsetof(pr_sdl, name)},
static const struct {
    const char *name;
    size_t offset;
} symbols[] = {PR_SDL_FUNCTIONS(PR_SDL_SYMBOL)};

pr_status pr_sdl_load(pr_sdl *sdl, pr_error *error)
{
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; i < PR_COUNT_OF(symbols); i++) {
        void *function = library ? dlsym(library, symbols[i].name) : NULL;
        if (!function)
            return PR_FAIL(error, PR_UNSUPPORTED, "the preview window needs SDL2 (%s)", dlerror());
        memcpy((char *)sdl + symbols[i].offset, &function, sizeof function);
    }
    return PR_OK;
}
