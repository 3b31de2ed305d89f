#include "renderer/apps/preview/window/sdl.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/os/library.h"

#define PR_SDL_SYMBOL(name) {"SDL_" #name, offsetof(pr_sdl, name)},
static const pr_symbol symbols[] = {PR_SDL_FUNCTIONS(PR_SDL_SYMBOL)};

pr_status pr_sdl_load(pr_sdl *sdl, pr_error *error)
{
    const char *failure = pr_load_library("libSDL2-2.0.so.0", symbols, PR_COUNT_OF(symbols), sdl);
    return failure ? PR_FAIL(error, PR_UNSUPPORTED, "the preview window needs SDL2 (%s)", failure) : PR_OK;
}
