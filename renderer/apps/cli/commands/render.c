/* Every rank runs this file's steps together. Only the root has a film. */
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include <patchray/version.h>

#include "renderer/apps/cli/job/checkpointer.h"
#include "renderer/apps/cli/job/frame_writer.h"
#include "renderer/apps/cli/job/identity.h"
#include "renderer/apps/cli/job/progress.h"
#include "renderer/apps/cli/job/steps.h"
#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/ranks/ranks.h"
#include "renderer/apps/cli/ranks/signals.h"
#include "renderer/film/omissions.h"
#include "scene/description/settings/overrides.h"

typedef struct {
    const char *checkpoint;
    unsigned aovs;
    pr_animation animation;
    double seconds; /* 0 for no limit */
} render_settings;

/* Everything that a run holds, so that one place frees it. */
typedef struct {
    pr_call call;
    const render_settings *settings;
    double deadline;
    pr_frames frames;
    pr_frame_writer writer; /* the root's */
    unsigned frame;
    pr_model *model;
    pr_turntable turntable;
    pr_step_series steps;
    pr_renderer *renderer;
    pr_film film;
    pr_checkpointer checkpointer;
    pr_schedule schedule;
    pr_progress_bar bar;
} render_run;

/* Whether the frames differ in their step or their warp. */
static bool changes_state(const pr_animation *animation)
{
    return animation->steps.given || animation->cycle > 0;
}

static pr_status check_targets(render_run *run, pr_error *error)
{
    if (run->frames.is_gif && run->settings->checkpoint)
        return PR_FAIL(error, PR_BAD_CALL, "--checkpoint needs .png or .exr frames, since a GIF can't be resumed");
    run->writer =
        (pr_frame_writer){.frames = &run->frames, .aovs = run->settings->aovs, .threads = run->call.commit.threads};
    const pr_inputs *inputs;
    PR_TRY(pr_source_inputs(run->model->state->source, &inputs, error));
    return pr_frame_writer_check(&run->writer, &run->call, inputs, error);
}

/* A still may be given more samples when it is resumed. An animation may not, since its earlier frames are finished;
 * nor may a lone sample, which is taken at the pixel's centre. */
static pr_status identify(render_run *run, pr_error *error)
{
    static const char *const ignored[] = {"--samples", "--output", "--aov", "--checkpoint", "--time",
                                          "--threads", "--stats",  "--isa", "--denoiser",   NULL};
    const bool samples_count = run->frames.are_numbered || run->renderer->settings.image.samples == 1;
    pr_checkpoint_label *label = &run->checkpointer.label;
    label->frame = run->frames.first;
    snprintf(label->maker, sizeof label->maker, "patchray %s (%s)", pr_version(),
             pr_isa_name(pr_geometry_isa(run->model->geometry)));
    if (!run->settings->checkpoint && pr_rank_is_alone())
        return PR_OK;
    const pr_step_series *steps = run->settings->animation.steps.given ? &run->steps : NULL;
    return pr_identify(&run->call, run->model, steps, samples_count ? ignored + 1 : ignored, &label->identity, error);
}

static void print_warning(void *unused, const char *message)
{
    (void)unused;
    pr_warn("%s", message);
}

static pr_status prepare(render_run *run, const pr_settings *settings, pr_error *error)
{
    PR_TRY(pr_model_cut(run->model, settings, error));
    return pr_view_prepare(run->model->view, error);
}

/* Leaves an animation over time at its last step. */
static pr_status read_input(render_run *run, pr_error *error)
{
    const pr_animation *animation = &run->settings->animation;
    const pr_call *call = &run->call;
    if (animation->steps.given && pr_options_have(call->overrides, "step"))
        return PR_FAIL(error, PR_BAD_CALL, "give --step or --steps, not both");
    PR_TRY(pr_model_open(call, call->operands[0], run->model, error));
    const pr_scene *scene = run->model->scene;
    PR_TRY(pr_frames_create(call->operands[0], call->output, animation, scene->step_count, &run->frames, error));
    if (animation->steps.given)
        return pr_step_series_survey(run->model, run->frames.all.first, run->frames.all.last, &run->steps, error);
    if (animation->cycle > 0)
        return pr_cycle_survey(run->model, &run->steps, error);
    return pr_model_read_fields(run->model, scene, false, error);
}

static pr_status create_renderer(render_run *run, const pr_settings *settings, pr_error *error)
{
    pr_renderer_destroy(run->renderer);
    return pr_renderer_create(pr_prepared_of(run->model->view), settings, &run->renderer, error);
}

static pr_status load(render_run *run, pr_error *error)
{
    const pr_animation *animation = &run->settings->animation;
    PR_TRY(read_input(run, error));
    if (pr_rank_is_root())
        PR_TRY(check_targets(run, error));
    const pr_settings *settings = changes_state(animation) ? &run->steps.settings : &run->model->scene->settings;
    PR_TRY(prepare(run, settings, error));
    if (changes_state(animation))
        PR_TRY(pr_step_series_frame(&run->steps, error));
    PR_TRY(create_renderer(run, settings, error));
    pr_warn_of_annotations(run->renderer, print_warning, NULL);
    pr_warn_of_omissions(run->renderer, run->call.overrides, run->frames.name, print_warning, NULL);
    if (animation->turntable > 0) {
        pr_framing framing = pr_framing_for(run->renderer->prepared, settings);
        framing.turns = true;
        run->turntable = pr_turntable_make(&settings->camera, &framing);
    }
    return identify(run, error);
}

static pr_status check_same_as_root(const render_run *run, pr_error *error)
{
    pr_render_identity at_root = run->checkpointer.label.identity;
    pr_ranks_broadcast(&at_root, sizeof at_root);
    return pr_check_identity(&run->checkpointer.label.identity, &at_root, error);
}

/* A checkpoint stands for the frames before its own only while their files do. */
static pr_status resume(render_run *run, pr_error *error)
{
    PR_TRY(pr_frame_writer_open(&run->writer, &run->renderer->settings.image, error));
    PR_TRY(pr_renderer_film(run->renderer, &run->film, error));
    PR_TRY(pr_checkpointer_resume(&run->checkpointer, &run->film, error));
    run->frame = run->checkpointer.label.frame;
    if (run->frame < run->frames.first || run->frame > run->frames.last ||
        !pr_frames_exist_until(&run->frames, run->frame)) {
        run->frame = run->frames.first;
        pr_film_clear(&run->film);
    }
    /* A bare mesh has a noise limit only while no samples are given, and those may be given on resuming. */
    if (run->renderer->settings.image.noise == 0)
        pr_film_reopen(&run->film);
    const unsigned goal = run->renderer->settings.image.samples;
    for (unsigned tile = 0; tile < run->film.tile_count; tile++)
        if (run->film.samples[tile] > goal)
            return PR_FAIL(error, PR_BAD_INPUT, "%s: the checkpoint already has more than %u samples",
                           run->checkpointer.path, goal);
    pr_stop_catch(SIGINT);
    if (run->checkpointer.path)
        pr_stop_catch(SIGTERM);
    return PR_OK;
}

/* Without a checkpoint there is no second chance, so the frames share the time that is left. */
static double frame_deadline(const render_run *run)
{
    const double now = omp_get_wtime();
    return run->checkpointer.path ? run->deadline : now + (run->deadline - now) / (run->frames.last - run->frame + 1);
}

static bool watch(void *context, double fraction_done)
{
    render_run *run = context;
    if (pr_stop_signal() || fraction_done >= 1)
        return false;
    const double by_clock = (omp_get_wtime() - run->bar.started) / (run->schedule.deadline - run->bar.started);
    pr_progress_update(&run->bar, fmax(fraction_done, by_clock));
    pr_checkpointer_save_if_due(&run->checkpointer, &run->film);
    return true;
}

static pr_status start_frame(render_run *run, pr_error *error)
{
    const pr_animation *animation = &run->settings->animation;
    if (changes_state(animation)) {
        const pr_settings settings = pr_step_series_settings(&run->steps, run->frame, animation->cycle);
        PR_TRY(pr_model_change_state(run->model, &settings, error));
        PR_TRY(prepare(run, &settings, error));
        PR_TRY(create_renderer(run, &settings, error));
    } else if (animation->turntable > 0) {
        pr_settings settings = run->renderer->settings;
        settings.camera = pr_turntable_camera(&run->turntable, run->frame, animation->turntable);
        PR_TRY(create_renderer(run, &settings, error));
    }
    if (!pr_rank_is_root())
        return PR_OK;
    run->checkpointer.label.frame = run->frame;
    pr_schedule_free(&run->schedule);
    run->schedule = (pr_schedule){.film = &run->film,
                                  .goal = run->renderer->settings.image.samples,
                                  .deadline = frame_deadline(run),
                                  .watcher = watch,
                                  .context = run};
    return pr_schedule_start(&run->schedule, error);
}

static void add_samples(render_run *run)
{
    char label[48] = "Rendering";
    if (run->frames.are_numbered)
        snprintf(label, sizeof label, "Frame %u of %u:%u", run->frame, run->frames.first, run->frames.last);
    run->bar = pr_progress_start(label);
    run->schedule.stopped = pr_stop_signal();
    pr_ranks_render(run->renderer, run->call.commit.threads, &run->schedule);
    pr_progress_finish(&run->bar);
    pr_model_stats *stats = &run->model->stats;
    const pr_ray_counts *counts = &run->schedule.counts;
    stats->trace_seconds += omp_get_wtime() - run->bar.started;
    stats->rays += counts->rays;
    stats->hits += counts->hits;
    stats->implicit_hits += counts->implicit_hits;
    if (counts->lost_samples > 0)
        pr_warn("%llu samples overflowed, and count as black", (unsigned long long)counts->lost_samples);
}

/* Saves the frame and picks the next. SIGTERM comes from a program, which might take a rough image for the result. */
static pr_status finish_frame(render_run *run, pr_error *error)
{
    const bool is_whole = run->schedule.added == run->schedule.wanted;
    if (!is_whole && !pr_stop_signal() && omp_get_wtime() < run->schedule.deadline)
        return PR_FAIL_MEMORY(error); /* no thread could start */
    const pr_status kept =
        run->schedule.added > 0 ? pr_checkpointer_save(&run->checkpointer, &run->film, error) : PR_OK;
    if (is_whole || (pr_stop_signal() != SIGTERM && (run->schedule.added > 0 || pr_film_least_samples(&run->film) > 0)))
        PR_TRY(pr_frame_writer_add(&run->writer, run->frame, run->renderer, &run->film, error));
    run->frame = is_whole || !run->checkpointer.path ? run->frame + 1 : run->frames.last + 1;
    pr_film_clear(&run->film);
    return kept;
}

static pr_status start(render_run *run, pr_error *error)
{
    PR_TRY(pr_ranks_agree(load(run, error), error));
    PR_TRY(pr_ranks_agree(check_same_as_root(run, error), error));
    return pr_ranks_agree(pr_rank_is_root() ? resume(run, error) : PR_OK, error);
}

static void free_pictures(render_run *run)
{
    pr_film_free(&run->film);
    pr_renderer_destroy(run->renderer);
    free(run->frames.name);
}

/* A checkpoint may be of a file that has since become the first of a series. The series' picture may be of another
 * step, so the checkpoint can only be finished from that file alone. */
static bool start_alone(render_run *run)
{
    pr_ranks_broadcast(&run->checkpointer.has_less_input, sizeof(bool));
    if (!run->checkpointer.has_less_input)
        return false;
    free_pictures(run);
    pr_model_free(run->model);
    *run = (render_run){.call = run->call,
                        .model = run->model,
                        .settings = run->settings,
                        .deadline = run->deadline,
                        .checkpointer = run->checkpointer};
    run->call.reads_alone = true;
    if (start(run, &(pr_error){0}) != PR_OK)
        return false;
    pr_warn("%s was made without the later files of the series, and goes on without them", run->checkpointer.path);
    return true;
}

static pr_status render(render_run *run, pr_error *error)
{
    const pr_status started = start(run, error);
    if (started != PR_OK && !start_alone(run))
        return started;
    for (;;) {
        pr_ranks_broadcast(&run->frame, sizeof run->frame);
        if (run->frame > run->frames.last)
            return PR_OK;
        PR_TRY(pr_ranks_agree(start_frame(run, error), error));
        add_samples(run);
        const pr_status status = pr_rank_is_root() ? finish_frame(run, error) : PR_OK;
        if (pr_stop_signal())
            return status; /* the signal then ends the root, and the launcher ends the rest */
        PR_TRY(pr_ranks_agree(status, error));
    }
}

static pr_status run_render(const pr_call *call, pr_model *model, pr_error *error)
{
    const render_settings *settings = call->settings;
    render_run run = {.call = *call,
                      .model = model,
                      .settings = settings,
                      .deadline = settings->seconds > 0 ? omp_get_wtime() + settings->seconds : INFINITY,
                      .checkpointer = pr_checkpointer_start(settings->checkpoint)};
    pr_ranks_fit(&run.call.commit);
    if (!pr_rank_is_root())
        run.call.stats_path = NULL;
    const pr_status status = pr_frame_writer_close(&run.writer, render(&run, error), error);
    pr_schedule_free(&run.schedule);
    free_pictures(&run);
    return status;
}

/* Into an unsigned, as a set of pr_aov. */
/* NOLINTNEXTLINE(readability-non-const-parameter): a pr_option_parser */
static pr_status parse_aovs(const pr_option *option, char *text, void *field, pr_error *error)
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

static const pr_option options[] = {
    {PR_OUTPUT_OPTION("OUT.png|.exr|.gif",
                      "the image, or a GIF of all the frames (default: INPUT's name with .png, here)"),
     .heading = "The image"},
    {PR_OPTION("--aov", "LIST", "also write some of depth,normal,uv,id,albedo", parse_aovs, render_settings, aovs)},
    {PR_OPTION("--turntable", "N", "write N frames of one turn, as OUT-0000.png and so on", pr_option_unsigned,
               render_settings, animation.turntable),
     .min = 1, .max = PR_MAX_FRAMES, .heading = "Animation"},
    {PR_OPTION("--steps", "all|A:B", "write a numbered frame for each time step, all with one range and camera",
               pr_option_steps, render_settings, animation.steps)},
    {PR_OPTION("--cycle", "N", "write N frames in which the --warp swings to and fro once, as a mode does",
               pr_option_unsigned, render_settings, animation.cycle),
     .min = 2, .max = PR_MAX_FRAMES},
    {PR_OPTION("--fps", "RATE", "a GIF's frames a second (default 25; fewer for a short run of steps)",
               pr_option_double, render_settings, animation.frames_per_second),
     .min = 0.01, .max = PR_FASTEST_GIF},
    {PR_OPTION("--frames", "A:B", "only the frames A to B, both included, counting from 0", pr_option_frames,
               render_settings, animation.frames)},
    {PR_OPTION("--checkpoint", "FILE", "save progress to FILE, and resume from it if it exists", pr_option_output,
               render_settings, checkpoint),
     .heading = PR_LAST_HEADING},
    {PR_OPTION("--time", "SECONDS", "stop adding samples after this long", pr_option_double, render_settings, seconds),
     .min = 1e-3, .max = 1e9},
    {0}};

const pr_command pr_command_render = {
    .name = "render",
    .operands = "INPUT",
    .summary = "Make a picture of a model",
    .description = "With no camera the model is framed, and with no light it is lit as in a studio.\n"
                   "Options take the place of the scene's own settings. Ctrl-C writes the image so far.\n"
                   "\nFor example:\n"
                   "  patchray render scene.json --samples 256 --denoise -o scene.png\n"
                   "  patchray render job.frd --mode figure --field STRESS:mises --warp DISP:auto --clip x=0\n",
    .options = options,
    .shared_options = PR_ALL_SETTINGS | PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(render_settings),
    .implies_beams = true,
    .uses_ranks = true,
    .run = run_render,
};
