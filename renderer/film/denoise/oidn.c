/* Open Image Denoise 2, loaded when it is wanted. Building needs neither the library nor its header. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/os/library.h"
#include "renderer/film/denoise/denoise.h"

#define LIBRARY PR_LIBRARY_FILE("OpenImageDenoise", "2")

enum { DEVICE_CPU = 1, FORMAT_FLOAT3 = 3, ERROR_OUT_OF_MEMORY = 4 };

/* oidnName is the member Name. */
typedef struct {
    void *(*NewDevice)(int type);
    void (*SetDeviceInt)(void *device, const char *name, int value);
    void (*SetDeviceBool)(void *device, const char *name, bool value);
    void (*CommitDevice)(void *device);
    int (*GetDeviceError)(void *device, const char **message);
    void (*ReleaseDevice)(void *device);
    void *(*NewFilter)(void *device, const char *type);
    void (*SetSharedFilterImage)(void *filter, const char *name, void *data, int format, size_t width, size_t height,
                                 size_t offset, size_t pixel_stride, size_t row_stride);
    void (*SetFilterBool)(void *filter, const char *name, bool value);
    void (*CommitFilter)(void *filter);
    void (*ExecuteFilter)(void *filter);
    void (*ReleaseFilter)(void *filter);
} oidn_functions;

#define SYMBOL(name)                                                                                                   \
    {                                                                                                                  \
        "oidn" #name, offsetof(oidn_functions, name)                                                                   \
    }
static const pr_symbol symbols[] = {SYMBOL(NewDevice),    SYMBOL(SetDeviceInt),         SYMBOL(SetDeviceBool),
                                    SYMBOL(CommitDevice), SYMBOL(GetDeviceError),       SYMBOL(ReleaseDevice),
                                    SYMBOL(NewFilter),    SYMBOL(SetSharedFilterImage), SYMBOL(SetFilterBool),
                                    SYMBOL(CommitFilter), SYMBOL(ExecuteFilter),        SYMBOL(ReleaseFilter)};

static pr_status load(oidn_functions *oidn, pr_error *error)
{
    const char *failure = pr_load_library(LIBRARY, symbols, PR_COUNT_OF(symbols), oidn);
    if (!failure)
        return PR_OK;
    return PR_FAIL(error, PR_UNSUPPORTED,
                   "the denoiser 'oidn' needs Open Image Denoise 2: run 'conda install -c conda-forge "
                   "openimagedenoise', or put its lib folder in LD_LIBRARY_PATH (%s)",
                   failure);
}

pr_status pr_check_oidn(pr_error *error)
{
    oidn_functions oidn;
    return load(&oidn, error);
}

typedef struct {
    pr_color color, albedo, normal;
    pr_color alpha; /* as a grey */
} oidn_pixel;

/* Returns whether any pixel is less than opaque. */
static bool read_film(const pr_film *film, oidn_pixel *pixel)
{
    bool has_alpha = false;
    for (unsigned y = 0; y < film->height; y++)
        for (unsigned x = 0; x < film->width; x++, pixel++) {
            float means[PR_GUIDED_CHANNELS];
            pr_film_means(pr_film_at(film, x, y), PR_GUIDED_CHANNELS, means);
            const float *albedo = means + PR_FILM_ALBEDO, *normal = means + PR_FILM_NORMAL;
            /* Beyond a mirror or glass, the film has the sum of two normals. */
            const float length = fmaxf(sqrtf(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]), 1);
            *pixel = (oidn_pixel){{means[0], means[1], means[2]},
                                  pr_color_limit((pr_color){albedo[0], albedo[1], albedo[2]}, 1),
                                  {normal[0] / length, normal[1] / length, normal[2] / length},
                                  pr_grey(means[PR_FILM_ALPHA])};
            has_alpha |= means[PR_FILM_ALPHA] < 1;
        }
    return has_alpha;
}

/* Denoises the member of each pixel at `offset`, in place. The device keeps any error. */
static void run_filter(const oidn_functions *oidn, void *device, const pr_film *film, oidn_pixel *pixels, size_t offset)
{
    void *filter = oidn->NewFilter(device, "RT");
    if (!filter)
        return;
    const struct {
        const char *name;
        size_t offset;
    } images[] = {{"color", offset},
                  {"output", offset},
                  {"albedo", offsetof(oidn_pixel, albedo)},
                  {"normal", offsetof(oidn_pixel, normal)}};
    for (size_t i = 0; i < PR_COUNT_OF(images); i++)
        oidn->SetSharedFilterImage(filter, images[i].name, pixels, FORMAT_FLOAT3, film->width, film->height,
                                   images[i].offset, sizeof *pixels, sizeof *pixels * film->width);
    oidn->SetFilterBool(filter, "hdr", offset == offsetof(oidn_pixel, color));
    oidn->SetFilterBool(filter, "cleanAux", true);
    oidn->CommitFilter(filter);
    oidn->ExecuteFilter(filter);
    oidn->ReleaseFilter(filter);
}

static pr_status run_device(const oidn_functions *oidn, const pr_film *film, unsigned threads, oidn_pixel *pixels,
                            pr_error *error)
{
    const bool has_alpha = read_film(film, pixels);
    void *device = oidn->NewDevice(DEVICE_CPU);
    if (device) {
        oidn->SetDeviceInt(device, "numThreads", pr_thread_count(threads));
        oidn->SetDeviceBool(device, "setAffinity", false);
        oidn->CommitDevice(device);
        run_filter(oidn, device, film, pixels, offsetof(oidn_pixel, color));
        if (has_alpha)
            run_filter(oidn, device, film, pixels, offsetof(oidn_pixel, alpha));
    }
    const char *message = NULL;
    const int code = oidn->GetDeviceError(device, &message);
    const pr_status status = device && code == 0
                                 ? PR_OK
                                 : PR_FAIL(error, code == ERROR_OUT_OF_MEMORY ? PR_NO_MEMORY : PR_UNSUPPORTED,
                                           "Open Image Denoise failed: %s", message ? message : "no reason given");
    if (device)
        oidn->ReleaseDevice(device);
    return status;
}

/* The network leaves no value exact, so what all of a pixel's samples found clear or opaque is kept so. */
static void write_pixels(const pr_film *film, const oidn_pixel *clean, float *pixels)
{
    for (unsigned y = 0; y < film->height; y++)
        for (unsigned x = 0; x < film->width; x++, clean++, pixels += PR_PLAIN_CHANNELS) {
            pr_film_means(pr_film_at(film, x, y), PR_PLAIN_CHANNELS, pixels);
            if (pixels[0] + pixels[1] + pixels[2] > 0 || pixels[PR_FILM_ALPHA] >= 1)
                memcpy(pixels, &clean->color, sizeof clean->color);
            if (pixels[PR_FILM_ALPHA] > 0 && pixels[PR_FILM_ALPHA] < 1)
                pixels[PR_FILM_ALPHA] = pr_color_mean(clean->alpha);
        }
}

pr_status pr_denoise_oidn(const pr_film *film, unsigned threads, float *pixels, pr_error *error)
{
    oidn_functions oidn;
    PR_TRY(load(&oidn, error));
    oidn_pixel *work = pr_allocate((size_t)film->width * film->height, sizeof *work);
    const pr_status status = work ? run_device(&oidn, film, threads, work, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        write_pixels(film, work, pixels);
    free(work);
    return status;
}
