#include "renderer/apps/preview/window/window.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/vec3.h"
#include "lib/os/library.h"
#include "lib/os/system.h"
#include "renderer/apps/preview/window/sdl.h"

#define PR_SDL_SYMBOL(name) {"SDL_" #name, offsetof(pr_sdl, name)},
static const pr_symbol symbols[] = {PR_SDL_FUNCTIONS(PR_SDL_SYMBOL)};

struct pr_window {
    pr_sdl sdl; /* the library stays loaded */
    bool connected;
    SDL_Window *handle;
    /* The window's own surface would be simpler, but before SDL 2.28 it has too few pixels on a HiDPI screen. */
    SDL_Renderer *presenter;
    SDL_Texture *texture;
    int width, height;   /* the texture's */
    SDL_Surface *canvas; /* its pixels, while a picture is being drawn */
    int inset;
    double density_x, density_y;
    int pointer_x, pointer_y; /* in the window system's units */
};

/* With no display, SDL still starts, on a driver that shows nothing. One that the user names is their own affair. */
static bool is_invisible(const char *driver)
{
    const char *chosen = getenv("SDL_VIDEODRIVER");
    if (chosen && strcasecmp(chosen, driver) == 0)
        return false;
    return strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0 || strcmp(driver, "evdev") == 0;
}

pr_status pr_window_create(pr_window **window, pr_error *error)
{
    pr_window *made = *window = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    /* Asked all the same, SDL would search for a display, and some of its drivers complain aloud. */
    if (!pr_may_have_display() && !pr_variable_is_set("SDL_VIDEODRIVER"))
        return PR_FAIL(error, PR_UNSUPPORTED, "there is no display to open a window on");
    const pr_sdl *sdl = &made->sdl;
    const char *failure = pr_load_library(PR_LIBRARY_FILE("SDL2-2.0", "0"), symbols, PR_COUNT_OF(symbols), &made->sdl);
    if (failure)
        return PR_FAIL(error, PR_UNSUPPORTED, "the preview window needs SDL2 (%s)", failure);
    sdl->SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl->SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    sdl->SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    sdl->SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    made->connected = sdl->Init(SDL_INIT_VIDEO) == 0;
    if (!made->connected)
        return PR_FAIL(error, PR_UNSUPPORTED, "there is no display to open a window on (%s)", sdl->GetError());
    const char *driver = sdl->GetCurrentVideoDriver();
    if (is_invisible(driver))
        return PR_FAIL(error, PR_UNSUPPORTED, "there is no display to open a window on");
    /* X11 takes pixels as they are. OpenGL would be slow to start, and with no GPU would take a core from the rays. */
    if (strcmp(driver, "x11") == 0) {
        sdl->SetHint(SDL_HINT_RENDER_DRIVER, "software");
        sdl->SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    return PR_OK;
}

void pr_window_destroy(pr_window *window)
{
    if (window && window->presenter)
        window->sdl.DestroyRenderer(window->presenter);
    if (window && window->handle)
        window->sdl.DestroyWindow(window->handle);
    if (window && window->connected)
        window->sdl.Quit();
    free(window);
}

pr_status pr_window_open(pr_window *window, unsigned width, unsigned height, pr_error *error)
{
    const pr_sdl *sdl = &window->sdl;
    SDL_Rect screen;
    double fit = 1;
    if (sdl->GetDisplayUsableBounds(0, &screen) == 0 && screen.w > 0 && screen.h > 0)
        fit = pr_min((double)screen.w / width, (double)screen.h / height);
    const double scale = fit < 1 ? 0.9 * fit : 1;
    window->handle = sdl->CreateWindow("patchray", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                       (int)pr_max(round(scale * width), 1), (int)pr_max(round(scale * height), 1),
                                       SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    window->presenter = window->handle ? sdl->CreateRenderer(window->handle, -1, 0) : NULL;
    return window->presenter ? PR_OK : PR_FAIL(error, PR_IO_ERROR, "can't open a window: %s", sdl->GetError());
}

void pr_window_hide(pr_window *window)
{
    if (window && window->handle)
        window->sdl.HideWindow(window->handle);
}

static void wake(void *context)
{
    const pr_window *window = context;
    window->sdl.PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

pr_wakeup pr_window_wakeup(pr_window *window)
{
    return (pr_wakeup){wake, window};
}

static int key_of(const SDL_Keysym *key)
{
    static const int named[][2] = {{SDLK_LEFT, PR_KEY_LEFT}, {SDLK_RIGHT, PR_KEY_RIGHT},   {SDLK_UP, PR_KEY_UP},
                                   {SDLK_DOWN, PR_KEY_DOWN}, {SDLK_HOME, PR_KEY_HOME},     {SDLK_KP_PLUS, '+'},
                                   {SDLK_KP_MINUS, '-'},     {SDLK_EQUALS, '+'},           {SDLK_KP_0, '0'},
                                   {SDLK_KP_PERIOD, '.'},    {SDLK_KP_ENTER, PR_KEY_ENTER}};
    for (size_t i = 0; i < PR_COUNT_OF(named); i++)
        if (key->sym == named[i][0])
            return named[i][1];
    /* By place, since on some keyboards the digits need Shift. */
    if (key->scancode >= SDL_SCANCODE_1 && key->scancode <= SDL_SCANCODE_9)
        return '1' + (int)(key->scancode - SDL_SCANCODE_1);
    if (key->scancode == SDL_SCANCODE_0)
        return '0';
    if (key->scancode >= SDL_SCANCODE_KP_1 && key->scancode <= SDL_SCANCODE_KP_9)
        return '1' + (int)(key->scancode - SDL_SCANCODE_KP_1);
    if (key->sym == SDLK_TAB && key->mod & (KMOD_ALT | KMOD_GUI)) /* which is for the desktop */
        return 0;
    if (key->sym >= 0 && key->sym < 128)
        return key->sym;
    /* A keyboard with no Latin letters has them where a US one does. */
    const bool is_letter = key->scancode >= SDL_SCANCODE_A && key->scancode <= SDL_SCANCODE_Z;
    return is_letter ? 'a' + (int)(key->scancode - SDL_SCANCODE_A) : 0;
}

static pr_input translate(pr_window *window, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        window->pointer_x = event->button.x;
        window->pointer_y = event->button.y;
        if (event->button.button > SDL_BUTTON_RIGHT)
            return (pr_input){0};
        return (pr_input){.kind = event->type == SDL_MOUSEBUTTONDOWN ? PR_INPUT_PRESS : PR_INPUT_RELEASE,
                          .primary = event->button.button == SDL_BUTTON_LEFT,
                          .twice = event->button.clicks == 2};
    case SDL_MOUSEMOTION:
        window->pointer_x = event->motion.x;
        window->pointer_y = event->motion.y;
        return (pr_input){.kind = PR_INPUT_MOTION};
    case SDL_MOUSEWHEEL:
        return (pr_input){.kind = PR_INPUT_WHEEL, .notches = event->wheel.preciseY};
    case SDL_KEYDOWN:
        return (pr_input){.kind = PR_INPUT_KEY,
                          .key = key_of(&event->key.keysym),
                          .shift = event->key.keysym.mod & KMOD_SHIFT,
                          .control = event->key.keysym.mod & KMOD_CTRL,
                          .repeat = event->key.repeat};
    case SDL_WINDOWEVENT: {
        if (event->window.event == SDL_WINDOWEVENT_LEAVE)
            return (pr_input){.kind = PR_INPUT_LEAVE};
        const bool exposes =
            event->window.event == SDL_WINDOWEVENT_EXPOSED || event->window.event == SDL_WINDOWEVENT_SIZE_CHANGED;
        return (pr_input){.kind = exposes ? PR_INPUT_EXPOSE : PR_INPUT_NONE};
    }
    case SDL_QUIT:
        return (pr_input){.kind = PR_INPUT_CLOSE};
    default:
        return (pr_input){0};
    }
}

bool pr_window_wait(pr_window *window, double seconds, pr_input *input)
{
    SDL_Event event;
    if (!window->sdl.WaitEventTimeout(&event, isinf(seconds) ? -1 : (int)ceil(1000 * pr_max(seconds, 0))))
        return false;
    *input = translate(window, &event);
    input->x = (window->pointer_x + 0.5) * window->density_x - window->inset;
    input->y = (window->pointer_y + 0.5) * window->density_y;
    return true;
}

static bool fit_texture(pr_window *window)
{
    const pr_sdl *sdl = &window->sdl;
    int width, height;
    if (sdl->GetRendererOutputSize(window->presenter, &width, &height) != 0)
        return false;
    if (window->texture && width == window->width && height == window->height)
        return true;
    if (window->texture)
        sdl->DestroyTexture(window->texture);
    window->texture =
        sdl->CreateTexture(window->presenter, SDL_PIXELFORMAT_RGB888, SDL_TEXTUREACCESS_STREAMING, width, height);
    window->width = width;
    window->height = height;
    return window->texture != NULL;
}

pr_status pr_window_measure(pr_window *window, pr_window_size *size, pr_error *error)
{
    if (!fit_texture(window))
        return PR_FAIL(error, PR_IO_ERROR, "can't draw in the window: %s", window->sdl.GetError());
    int across, down;
    window->sdl.GetWindowSize(window->handle, &across, &down);
    window->density_x = (double)window->width / across;
    window->density_y = (double)window->height / down;
    *size = (pr_window_size){(unsigned)window->width, (unsigned)window->height, window->density_y};
    return PR_OK;
}

void pr_window_set_inset(pr_window *window, int inset)
{
    window->inset = inset;
}

void pr_window_set_title(pr_window *window, const char *title)
{
    window->sdl.SetWindowTitle(window->handle, title);
}

static void draw(const pr_window *window, const pr_picture *picture, SDL_BlendMode blending, SDL_Rect *place)
{
    const pr_sdl *sdl = &window->sdl;
    SDL_Surface *surface =
        sdl->CreateRGBSurfaceWithFormatFrom(picture->pixels, (int)picture->width, (int)picture->height, 32,
                                            (int)(picture->width * sizeof *picture->pixels), SDL_PIXELFORMAT_RGBA32);
    if (window->canvas && surface) {
        sdl->SetSurfaceBlendMode(surface, blending);
        sdl->UpperBlitScaled(surface, NULL, window->canvas, place);
    }
    sdl->FreeSurface(surface);
}

static void draw_chequerboard(const pr_window *window)
{
    const pr_sdl *sdl = &window->sdl;
    SDL_Surface *screen = window->canvas;
    const int side = (int)ceil(12 * window->density_y);
    for (int y = 0; screen && y * side < screen->h; y++)
        for (int x = 0; x * side < screen->w; x++) {
            const uint8_t grey = (x + y) % 2 ? 204 : 238;
            sdl->FillRect(screen, &(SDL_Rect){x * side, y * side, side, side},
                          sdl->MapRGB(screen->format, grey, grey, grey));
        }
}

void pr_window_fill(pr_window *window, const pr_picture *picture, bool transparent)
{
    if (window->sdl.LockTextureToSurface(window->texture, NULL, &window->canvas) != 0)
        window->canvas = NULL;
    if (transparent)
        draw_chequerboard(window);
    draw(window, picture, transparent ? SDL_BLENDMODE_BLEND : SDL_BLENDMODE_NONE,
         &(SDL_Rect){window->inset, 0, window->width - window->inset, window->height});
}

void pr_window_blend(pr_window *window, const pr_picture *layer, int x, int y)
{
    draw(window, layer, SDL_BLENDMODE_BLEND, &(SDL_Rect){window->inset + x, y, (int)layer->width, (int)layer->height});
}

/* A dot for each column or row of the window that it crosses, whichever are more. */
void pr_window_line(pr_window *window, pr_vec3 from, pr_vec3 to, int pen, pr_pixel color)
{
    SDL_Surface *screen = window->canvas;
    const pr_vec3 run = pr_sub(to, from);
    if (!screen || !(pr_max_norm(run) > 0))
        return;
    const bool is_steep = fabs(run.y) > fabs(run.x);
    const double start = is_steep ? from.y : from.x, length = is_steep ? run.y : run.x;
    const double side = pr_max(screen->w, screen->h);
    const int last = (int)pr_clamp(pr_max(start, start + length), -1, side);
    const uint32_t ink = window->sdl.MapRGB(screen->format, color.r, color.g, color.b);
    for (int i = (int)ceil(pr_clamp(pr_min(start, start + length), 0, side)); i <= last; i++) {
        const pr_vec3 dot = pr_add_scaled(from, run, (i - start) / length);
        if (pr_max_norm(dot) <= side)
            window->sdl.FillRect(
                screen, &(SDL_Rect){window->inset + (int)round(dot.x) - pen / 2, (int)round(dot.y) - pen / 2, pen, pen},
                ink);
    }
}

void pr_window_show(pr_window *window)
{
    const pr_sdl *sdl = &window->sdl;
    if (!window->canvas)
        return;
    window->canvas = NULL;
    sdl->UnlockTexture(window->texture);
    sdl->RenderCopy(window->presenter, window->texture, NULL, NULL);
    sdl->RenderPresent(window->presenter);
}
