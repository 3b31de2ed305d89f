#include "renderer/cli/job/frames.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scene/io/number.h"
#include "scene/io/path.h"

pr_status pr_option_frames(const pr_option *option, const char *text, void *field, pr_error *error)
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

static char *default_name(const char *input)
{
    char *stem = pr_path_stem(pr_path_is_standard(input) ? "render" : input), *name = NULL;
    if (stem && asprintf(&name, "%s.png", stem) < 0)
        name = NULL;
    free(stem);
    return name;
}

pr_status pr_frames_create(const char *input, const char *output, unsigned turntable, pr_frame_range range,
                           pr_frames *frames, pr_error *error)
{
    *frames = (pr_frames){turntable, range.first, range.given || turntable == 0 ? range.last : turntable - 1, NULL};
    if (range.given && turntable == 0)
        return PR_FAIL(error, PR_BAD_CALL, "--frames needs --turntable");
    if (range.given && range.last >= turntable)
        return PR_FAIL(error, PR_BAD_CALL, "--frames: there is no frame %u; they count from 0 to %u", range.last,
                       turntable - 1);
    if (turntable > 0 && output && (pr_path_is_standard(output) || !*pr_path_name(output)))
        return PR_FAIL(error, PR_BAD_CALL, "--turntable needs a file's name to number, not '%s'", output);
    frames->name = output ? strdup(output) : default_name(input);
    return frames->name ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_frames_free(pr_frames *frames)
{
    free(frames->name);
    frames->name = NULL;
}

char *pr_frame_path(const pr_frames *frames, unsigned frame)
{
    if (frames->turntable == 0)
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
        exist = path && access(path, F_OK) == 0;
        free(path);
    }
    return exist;
}
