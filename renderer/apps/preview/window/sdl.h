/* SDL, loaded when a window is wanted. Linked in the usual way, it and the fifty libraries that it needs would slow the
 * start of every command, and would have to be installed on machines that have no screen. */
#pragma once

#include <SDL.h>

/* clang-format off */
#define PR_SDL_FUNCTIONS(X)                                                                                            \
    X(CreateRGBSurfaceWithFormatFrom) X(CreateRenderer) X(CreateTexture) X(CreateWindow) X(DestroyRenderer)            \
    X(DestroyTexture) X(DestroyWindow) X(FillRect) X(FreeSurface) X(GetCurrentVideoDriver) X(GetDisplayUsableBounds)   \
    X(GetError) X(GetRendererOutputSize) X(GetWindowSize) X(HideWindow) X(Init) X(LockTextureToSurface) X(MapRGB)      \
    X(PushEvent) X(Quit) X(RenderCopy) X(RenderPresent) X(SetHint) X(SetSurfaceBlendMode) X(SetWindowTitle)            \
    X(UnlockTexture) X(UpperBlitScaled) X(WaitEventTimeout)
/* clang-format on */

/* SDL_Name is the member Name. */
typedef struct {
#define PR_SDL_MEMBER(name) __typeof__(SDL_##name) *(name);
    PR_SDL_FUNCTIONS(PR_SDL_MEMBER)
#undef PR_SDL_MEMBER
} pr_sdl;
