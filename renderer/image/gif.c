/* A frame holds only the pixels that differ from the frame before, with a palette of its own. So what stands still,
 * such as the colour bar, never flickers, and all the colours go to what moves. */
#include "renderer/image/gif.h"

#include <gif_lib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/os/library.h"
#include "renderer/image/palette.h"
#include "scene/io/output.h"

/* clang-format off */
#define GIFLIB_SYMBOLS(X)                                                                                              \
    X(EGifCloseFile) X(EGifGCBToExtension) X(EGifOpen) X(EGifPutExtension) X(EGifPutExtensionBlock)                    \
    X(EGifPutExtensionLeader) X(EGifPutExtensionTrailer) X(EGifPutImageDesc) X(EGifPutLine) X(EGifPutScreenDesc)       \
    X(EGifSetGifVersion)
/* clang-format on */

typedef struct {
#define MEMBER(name) __typeof__(name) *(name);
    GIFLIB_SYMBOLS(MEMBER)
} giflib_functions;

enum { CLEAR_INDEX = PR_PALETTE_COLORS };

struct pr_gif {
    giflib_functions giflib;
    pr_gif_format format;
    pr_output *output;
    GifFileType *file;
    unsigned frames;
    pr_pixel *shown; /* the last frame, before its colours were reduced; clear at first */
    pr_placed_color *changed;
    uint8_t *indices;
};

/* The output keeps its own failures, so giflib can only fail for want of memory. */
static int write_bytes(GifFileType *file, const GifByteType *bytes, int count)
{
    pr_output_write(file->UserData, bytes, (size_t)count);
    return count;
}

static bool put_header(pr_gif *gif)
{
    static const uint8_t loop_for_ever[] = {1, 0, 0};
    const giflib_functions *giflib = &gif->giflib;
    gif->file = giflib->EGifOpen(gif->output, write_bytes, &(int){0});
    if (!gif->file)
        return false;
    giflib->EGifSetGifVersion(gif->file, true);
    return giflib->EGifPutScreenDesc(gif->file, (int)gif->format.width, (int)gif->format.height, 8, 0, NULL) &&
           giflib->EGifPutExtensionLeader(gif->file, APPLICATION_EXT_FUNC_CODE) &&
           giflib->EGifPutExtensionBlock(gif->file, 11, "NETSCAPE2.0") &&
           giflib->EGifPutExtensionBlock(gif->file, sizeof loop_for_ever, loop_for_ever) &&
           giflib->EGifPutExtensionTrailer(gif->file);
}

static pr_status start(pr_gif *gif, const char *path, pr_error *error)
{
#define SYMBOL(name) {#name, offsetof(giflib_functions, name)},
    static const pr_symbol symbols[] = {GIFLIB_SYMBOLS(SYMBOL)};
    const char *failure = pr_load_library(PR_LIBRARY_FILE("gif", "7"), symbols, PR_COUNT_OF(symbols), &gif->giflib);
    if (failure)
        return PR_FAIL(error, PR_UNSUPPORTED, "%s: writing a GIF needs giflib 5, which is libgif7 in Debian (%s)", path,
                       failure);
    PR_TRY(pr_output_open(path, &gif->output, error));
    const size_t count = (size_t)gif->format.width * gif->format.height;
    gif->shown = pr_allocate_zeroed(count, sizeof *gif->shown);
    gif->changed = pr_allocate(count, sizeof *gif->changed);
    gif->indices = pr_allocate(count, sizeof *gif->indices);
    return gif->shown && gif->changed && gif->indices && put_header(gif) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_gif_open(const char *path, const pr_gif_format *format, pr_gif **gif, pr_error *error)
{
    *gif = pr_allocate_zeroed(1, sizeof **gif);
    if (!*gif)
        return PR_FAIL_MEMORY(error);
    (*gif)->format = *format;
    const pr_status status = start(*gif, path, error);
    if (status != PR_OK) {
        pr_gif_discard(*gif);
        *gif = NULL;
    }
    return status;
}

static uint8_t over_white(uint8_t code, uint8_t alpha)
{
    return (uint8_t)(255 - ((255 - code) * alpha + 127) / 255);
}

/* Returns how many there are. A transparent file's frames can't build on each other, since none could clear a pixel. */
static size_t list_changes(pr_gif *gif, const pr_picture *picture)
{
    const bool transparent = gif->format.transparent;
    size_t count = 0;
    for (uint32_t at = 0; at < picture->width * picture->height; at++) {
        const pr_pixel given = picture->pixels[at];
        const pr_pixel pixel = {over_white(given.r, given.a), over_white(given.g, given.a),
                                over_white(given.b, given.a), 255};
        if (transparent ? given.a >= 128 : memcmp(&pixel, &gif->shown[at], sizeof pixel) != 0)
            gif->changed[count++] = (pr_placed_color){{pixel.r, pixel.g, pixel.b}, at};
        gif->shown[at] = pixel;
        gif->indices[at] = CLEAR_INDEX;
    }
    return count;
}

/* In hundredths of a second. Rounding the times, and not the delays, keeps the rate. */
static int start_of_frame(const pr_gif *gif, unsigned frame)
{
    return (int)lround(100 * (frame / gif->format.frames_per_second));
}

static bool put_frame(pr_gif *gif, const pr_pixel palette[PR_PALETTE_COLORS])
{
    const giflib_functions *giflib = &gif->giflib;
    const int width = (int)gif->format.width, height = (int)gif->format.height;
    const bool has_clear = gif->format.transparent || gif->frames > 0;
    const GraphicsControlBlock control = {.DisposalMode = gif->format.transparent ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
                                          .DelayTime =
                                              start_of_frame(gif, gif->frames + 1) - start_of_frame(gif, gif->frames),
                                          .TransparentColor = has_clear ? CLEAR_INDEX : NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    giflib->EGifGCBToExtension(&control, extension);
    GifColorType colors[PR_PALETTE_COLORS + 1] = {[CLEAR_INDEX] = {255, 255, 255}};
    for (int i = 0; i < PR_PALETTE_COLORS; i++)
        colors[i] = (GifColorType){palette[i].r, palette[i].g, palette[i].b};
    const ColorMapObject map = {.ColorCount = PR_COUNT_OF(colors), .BitsPerPixel = 8, .Colors = colors};
    return giflib->EGifPutExtension(gif->file, GRAPHICS_EXT_FUNC_CODE, sizeof extension, extension) &&
           giflib->EGifPutImageDesc(gif->file, 0, 0, width, height, false, &map) &&
           giflib->EGifPutLine(gif->file, gif->indices, width * height);
}

pr_status pr_gif_add(pr_gif *gif, const pr_picture *picture, pr_error *error)
{
    pr_pixel palette[PR_PALETTE_COLORS];
    pr_choose_palette(gif->changed, list_changes(gif, picture), palette, gif->indices);
    if (!put_frame(gif, palette))
        return PR_FAIL_MEMORY(error);
    gif->frames++;
    if (!pr_output_failed(gif->output))
        return PR_OK;
    /* Committing a failed output only reports why. giflib must be done with it first. */
    gif->giflib.EGifCloseFile(gif->file, NULL);
    pr_output *output = gif->output;
    gif->file = NULL;
    gif->output = NULL;
    return pr_output_commit(output, error);
}

static pr_output *release(pr_gif *gif)
{
    pr_output *output = gif->output;
    if (gif->file)
        gif->giflib.EGifCloseFile(gif->file, NULL);
    free(gif->shown);
    free(gif->changed);
    free(gif->indices);
    free(gif);
    return output;
}

pr_status pr_gif_commit(pr_gif *gif, pr_error *error)
{
    return pr_output_commit(release(gif), error);
}

void pr_gif_discard(pr_gif *gif)
{
    if (gif)
        pr_output_discard(release(gif));
}
