/* From a file to a PNG, against POV-Ray: the same patches, view and light, with shadows and one sample a pixel.
 * The scenes and the pictures are left among the models. */
#include "tests/bench/bench.h"
#include "tests/bench/dice.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 3, NAME_SIZE = 64 };

/* Of the model's diagonal. POV-Ray cuts its patches into facets, and gets the coarser of Embree's two errors. */
#define CHORD_ERROR 1e-4

static const pr_vec3 toward_light = {1, -2, 3};

static FILE *create(const bench_model *model, const char *extension, char name[NAME_SIZE])
{
    snprintf(name, NAME_SIZE, "%s.%s", model->name, extension);
    FILE *file = fopen(name, "w");
    if (!file)
        bench_fail("can't write %s", name);
    return file;
}

static void write_scene(const bench_model *model, const bench_camera *view, char name[NAME_SIZE])
{
    FILE *file = create(model, "json", name);
    const pr_vec3 from = view->position, to = view->look_at;
    fprintf(file,
            "{\"camera\": {\"position\": [%.9g, %.9g, %.9g], \"look_at\": [%.9g, %.9g, %.9g], \"fov\": %.9g},\n"
            " \"lights\": [{\"type\": \"distant\", \"direction\": [%g, %g, %g], \"intensity\": 3.1416}],\n"
            " \"materials\": {\"clay\": {\"type\": \"diffuse\"}},\n"
            " \"objects\": [{\"file\": \"%s.msh\", \"material\": \"clay\"}]}\n",
            from.x, from.y, from.z, to.x, to.y, to.z, view->fov, -toward_light.x, -toward_light.y, -toward_light.z,
            model->name);
    fclose(file);
}

/* POV-Ray's space is left-handed, with y up. */
static void print_point(FILE *file, const char *before, pr_vec3 point)
{
    fprintf(file, "%s<%.7g,%.7g,%.7g>", before, point.x, point.z, point.y);
}

/* Degree elevation: a cubic's control points are a, (a + 2b) / 3, (2b + c) / 3 and c. */
static void write_bicubic(FILE *file, const pr_patch *patch, double tolerance)
{
    static const double raise[4][3] = {{1, 0, 0}, {1.0 / 3, 2.0 / 3, 0}, {0, 2.0 / 3, 1.0 / 3}, {0, 0, 1}};
    /* POV-Ray finds no normal on a collapsed edge, so a triangle stops just short of its tip. */
    const pr_bezier given = pr_bezier_of(patch, NULL), whole = pr_patch_as_quad(&given);
    const pr_bezier quad =
        pr_patch_restrict(&whole, &(pr_region){{0, 0}, {1, 0}, {0, patch->kind == PR_QUAD ? 1 : 0.999}});
    const dicing cells = dice(patch, tolerance);
    fprintf(file, "bicubic_patch{type 1 flatness 0 u_steps %.0f v_steps %.0f", ceil(log2(cells.along_u)),
            ceil(log2(cells.along_v)));
    for (int i = 0; i < 16; i++) {
        pr_vec3 point = {0, 0, 0};
        for (int j = 0; j < 9; j++)
            point = pr_add_scaled(point, quad.points[j], raise[i / 4][j / 3] * raise[i % 4][j % 3]);
        print_point(file, i > 0 ? "," : " ", point);
    }
    fprintf(file, "}\n");
}

static void write_povray(const bench_model *model, const bench_camera *view, char name[NAME_SIZE])
{
    FILE *file = create(model, "pov", name);
    const double size = pr_box_diagonal(model->box);
    fprintf(file, "#version 3.7;\nglobal_settings{assumed_gamma 1}\n"
                  "#default{pigment{rgb 0.8} finish{ambient 0 diffuse 1}}\n");
    fprintf(file, "camera{right x up y angle %.9g", view->fov);
    print_point(file, " location", view->position);
    print_point(file, " look_at", view->look_at);
    print_point(file, "}\nlight_source{", pr_add_scaled(view->look_at, toward_light, size));
    print_point(file, " rgb 1 parallel point_at", view->look_at);
    fprintf(file, "}\n");
    for (size_t i = 0; i < model->mesh->patch_count; i++)
        write_bicubic(file, &model->mesh->patches[i], CHORD_ERROR * size);
    fclose(file);
}

static double time_command(char *const *words)
{
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    const double start = bench_seconds();
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, words[0], &quiet, NULL, words, environ) != 0 || waitpid(child, &status, 0) < 0 || status)
        bench_fail("%s failed", words[0]);
    posix_spawn_file_actions_destroy(&quiet);
    return bench_seconds() - start;
}

static double least_time(char *const *words)
{
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++)
        least = pr_min(least, time_command(words));
    return least;
}

/* What POV-Ray takes to start and stop: an empty scene, at one pixel. */
static double povray_start_up(void)
{
    char source[NAME_SIZE];
    FILE *file = create(&(bench_model){.name = "empty"}, "pov", source);
    fprintf(file, "#version 3.7;\nglobal_settings{assumed_gamma 1}\n");
    fclose(file);
    return least_time((char *const[]){"povray", source, "+W1", "+H1", "+WT2", "-A", "-D", "-V", NULL});
}

typedef struct {
    double ours, theirs;
} durations;

static durations race(const bench_model *model)
{
    const bench_camera view = bench_view(model);
    char scene[NAME_SIZE], source[NAME_SIZE], picture[NAME_SIZE];
    write_scene(model, &view, scene);
    write_povray(model, &view, source);
    snprintf(picture, sizeof picture, "+O%s-povray.png", model->name);
    char *const ours[] = {PATCHRAY_PROGRAM, "render",    scene,       "--mode", "fast", "--samples", "1",
                          "--size",         "1024x1024", "--threads", "2",      NULL};
    char *const theirs[] = {"povray", source, picture, "+W1024", "+H1024", "+WT2", "-A", "-D", "-V", NULL};
    durations least = {INFINITY, INFINITY};
    for (int round = 0; round < ROUNDS; round++) {
        least.ours = pr_min(least.ours, time_command(ours));
        least.theirs = pr_min(least.theirs, time_command(theirs));
    }
    return least;
}

int main(int argc, char **argv)
{
    if (chdir(bench_folder(argc, argv)) != 0)
        bench_fail("can't enter %s", argv[1]);
    const double start_up = povray_start_up();
    printf("\nPOV-Ray's start-up takes %.2f s\n", start_up);
    printf("\n| File to PNG | patchray, s | POV-Ray, s | Faster by | Without POV-Ray's start-up |\n");
    printf("|---|--:|--:|--:|--:|\n");
    double whole[BENCH_MODELS], net[BENCH_MODELS];
    for (int i = 0; i < BENCH_MODELS; i++) {
        const bench_model model = bench_load(".", bench_model_names[i]);
        const durations taken = race(&model);
        whole[i] = taken.theirs / taken.ours;
        net[i] = (taken.theirs - start_up) / taken.ours;
        printf("| %s | %.3f | %.3f | %.1fx | %.1fx |\n", model.name, taken.ours, taken.theirs, whole[i], net[i]);
        pr_mesh_free(model.mesh);
    }
    printf("| Geometric mean | | | %.1fx | %.1fx |\n", bench_geometric_mean(whole, BENCH_MODELS),
           bench_geometric_mean(net, BENCH_MODELS));
    return 0;
}
