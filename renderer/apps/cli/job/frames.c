#include "renderer/apps/cli/job/frames.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/vec3.h"
#include "lib/os/file.h"
#include "scene/description/settings/settings.h"
#include "scene/io/number.h"
#include "scene/io/path.h"

static const double USUAL_RATE = 25; /* in frames a second */

pr_status pr_option_frames(const pr_option *option, char *text, void *field, pr_error *error)
{
    (void)option;
    int64_t first = 0;
    const char *end = pr_parse_integer(text, &first);
    int64_t last = first;
    if (end && *end == ':')
        end = pr_parse_integer(end + 1, &last);
    if (!end || *end || first < 0 || last < first || last >= PR_MAX_FRAMES)
        return PR_FAIL(error, PR_BAD_CALL, "expected a first and a last frame, such as 0:9, or one frame, not '%s'",
                       text);
    *(pr_frame_range *)field = (pr_frame_range){true, (unsigned)first, (unsigned)last};
    return PR_OK;
}

pr_status pr_option_steps(const pr_option *option, char *text, void *field, pr_error *error)
{
    *(pr_frame_range *)field = (pr_frame_range){true, 0, PR_LAST_STEP};
    if (strcmp(text, "all") == 0 || pr_option_frames(option, text, field, NULL) == PR_OK)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_CALL, "expected 'all', or a first and a last step below %d, such as 0:9, not '%s'",
                   PR_MAX_FRAMES, text);
}

static const char *animating_option(const pr_animation *animation)
{
    if (animation->steps.given)
        return "--steps";
    return animation->cycle > 0 ? "--cycle" : "--turntable";
}

static pr_status find_all_frames(const pr_animation *animation, size_t step_count, pr_frame_range *all, pr_error *error)
{
    if (animation->steps.given + (animation->cycle > 0) + (animation->turntable > 0) > 1)
        return PR_FAIL(error, PR_BAD_CALL, "give %s or %s, not both", animating_option(animation),
                       animation->turntable > 0 ? "--turntable" : "--cycle");
    const unsigned count = animation->turntable + animation->cycle;
    *all = count > 0 ? (pr_frame_range){true, 0, count - 1} : animation->steps;
    if (!animation->steps.given)
        return PR_OK;
    if (all->last == PR_LAST_STEP && step_count > PR_MAX_FRAMES)
        return PR_FAIL(error, PR_BAD_CALL, "--steps: there are %zu, and at most %d frames", step_count, PR_MAX_FRAMES);
    all->last = all->last == PR_LAST_STEP ? (unsigned)step_count - 1 : all->last;
    if (all->last >= step_count)
        return PR_FAIL(error, PR_BAD_INPUT, "--steps: there is no step %u; they count from 0 to %zu", all->last,
                       step_count - 1);
    return PR_OK;
}

static char *default_name(const char *input)
{
    char *stem = pr_path_stem(pr_path_is_standard(input) ? "render" : input), *name = NULL;
    if (stem && asprintf(&name, "%s.png", stem) < 0)
        name = NULL;
    free(stem);
    return name;
}

/* Time steps take about four seconds, as in the preview. */
static pr_status choose_format(const pr_animation *animation, pr_frames *frames, pr_error *error)
{
    const char *name = frames->name;
    frames->is_gif = pr_path_has_extension(name, ".gif");
    if (*pr_path_extension(name) && !frames->is_gif && !pr_path_has_extension(name, ".png") &&
        !pr_path_has_extension(name, ".exr"))
        return PR_FAIL(error, PR_BAD_CALL, "%s: an image is written as .png or .exr, and an animation also as .gif",
                       name);
    if (animation->frames_per_second > 0 && !(frames->is_gif && frames->are_numbered))
        return PR_FAIL(error, PR_BAD_CALL, "--fps needs a .gif file, and --turntable, --steps or --cycle");
    const double count = frames->all.last - frames->all.first + 1;
    frames->per_second = animation->steps.given ? pr_clamp(count / 4, 3, USUAL_RATE) : USUAL_RATE;
    if (animation->frames_per_second > 0)
        frames->per_second = animation->frames_per_second;
    return PR_OK;
}

pr_status pr_frames_create(const char *input, const char *output, const pr_animation *animation, size_t step_count,
                           pr_frames *frames, pr_error *error)
{
    *frames = (pr_frames){0};
    PR_TRY(find_all_frames(animation, step_count, &frames->all, error));
    const pr_frame_range all = frames->all, range = animation->frames.given ? animation->frames : all;
    frames->are_numbered = all.given;
    frames->first = range.first;
    frames->last = range.last;
    if (range.given && !all.given)
        return PR_FAIL(error, PR_BAD_CALL, "--frames needs --turntable, --steps or --cycle");
    if (range.first < all.first || range.last > all.last)
        return PR_FAIL(error, PR_BAD_CALL, "--frames: there is no frame %u; they count from %u to %u",
                       range.last > all.last ? range.last : range.first, all.first, all.last);
    if (all.given && output && (pr_path_is_standard(output) || !*pr_path_name(output)))
        return PR_FAIL(error, PR_BAD_CALL, "%s needs a file's name to number, not '%s'", animating_option(animation),
                       output);
    frames->name = output ? strdup(output) : default_name(input);
    return frames->name ? choose_format(animation, frames, error) : PR_FAIL_MEMORY(error);
}

char *pr_frame_path(const pr_frames *frames, unsigned frame)
{
    if (!frames->are_numbered || frames->is_gif)
        return strdup(frames->name);
    const char *extension = pr_path_extension(frames->name);
    const int stem = (int)(strlen(frames->name) - strlen(extension));
    char *path;
    return asprintf(&path, "%.*s-%04u%s", stem, frames->name, frame, extension) < 0 ? NULL : path;
}

bool pr_frames_exist_until(const pr_frames *frames, unsigned end)
{
    bool exist = true;
    for (unsigned frame = frames->first; frame < end && exist; frame++) {
        char *path = pr_frame_path(frames, frame);
        exist = path && pr_file_status_of(path).kind != PR_NO_FILE;
        free(path);
    }
    return exist;
}
