/* A program as it was compiled against release 0.1.0, with that release's own declarations. The bytes after each struct
 * of options are not zero, so a library that reads past their size goes wrong. */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    int status;
    char message[1020];
} error;
typedef struct {
    size_t size;
    double tolerance, smooth_degrees;
    const void *commit;
} load_options;
typedef struct {
    size_t size;
    unsigned width, height, samples, threads;
} image_options;
typedef struct {
    double origin[3], direction[3], t_min, t_max;
} ray;
typedef struct {
    double t, u, v, normal[3];
    uint32_t object, patch, degree, reserved;
} hit;

int pr_world_load(const char *path, const load_options *options, void **world, error *failure);
int pr_world_render_file(const void *world, const image_options *options, const char *path, error *failure);
const void *pr_world_geometry(const void *world);
void pr_world_destroy(void *world);
bool pr_trace(const void *geometry, const ray *along, hit *found);

int main(int argc, char **argv)
{
    load_options load[2];
    image_options image[3];
    memset(load, 0xff, sizeof load);
    memset(image, 0xff, sizeof image);
    load[0] = (load_options){.size = sizeof load[0]};
    image[0] = (image_options){.size = sizeof image[0], .threads = 2};
    error failure = {.message = "usage: program SCENE OUT.png"};
    void *world;
    if (argc != 3 || pr_world_load(argv[1], load, &world, &failure) != 0 ||
        pr_world_render_file(world, image, argv[2], &failure) != 0)
        return puts(failure.message), 1;
    for (int i = 0; i < 14; i++) {
        hit found;
        if (pr_trace(pr_world_geometry(world), &(ray){{0.5 * i - 3.2, -5, 0.3}, {0, 1, 0.01}, 0, INFINITY}, &found))
            printf("%d %.9f %u %u %.9f %.9f\n", i, found.t, found.object, found.patch, found.u, found.normal[1]);
    }
    pr_world_destroy(world);
    return 0;
}
