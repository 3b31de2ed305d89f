#include "scene/description/settings/table.h"

#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

static void displace_camera(pr_settings *settings, const char *view)
{
    (void)view;
    const pr_camera old = settings->camera;
    settings->camera = pr_default_settings().camera;
    settings->camera.projection = old.projection;
    settings->camera.fov = old.fov;
}

static void displace_range_and_label(pr_settings *settings, const char *component)
{
    (void)component;
    settings->field.has_range &= pr_rule_of_range(settings->field.range) != PR_RANGE_FIXED;
    settings->field.levels.count = 0;
    settings->field.label = NULL;
}

static void displace_range_from_zero(pr_settings *settings, const char *log)
{
    if (strcmp(log, "true") == 0 && settings->field.range[0] <= 0)
        settings->field.has_range = false;
}

static void displace_levels(pr_settings *settings, const char *contours)
{
    (void)contours;
    settings->field.levels.count = 0;
}

static void displace_other_field(pr_settings *settings, const char *name)
{
    if (settings->field.name && strcmp(name, settings->field.name) != 0) {
        settings->field.component[0] = '\0';
        displace_range_and_label(settings, NULL);
    }
}

/* A row starts with its group, key, type, member and help. */
#define ROW(group_, key_, type_, offset_, help_)                                                                       \
    .group = PR_##group_##_OPTIONS, .key = (key_), .type = &pr_##type_##_type, .option.offset = (offset_),             \
    .option.help = (help_)
#define SCENE(group, key, type, member, help)                                                                          \
    ROW(group, key, type, offsetof(pr_settings, member), help), .size = sizeof(((pr_settings *)0)->member)
#define OBJECT(group, key, type, member, help, scope_)                                                                 \
    ROW(group, key, type, offsetof(pr_read_options, member), help), .scope = (scope_)

#define HEADING(text) .option.heading = (text)
#define FLAG(name_, value_) .option.name = (name_), .option.value = (value_)
#define LIMITS(min_, max_) .option.min = (min_), .option.max = (max_)
#define DEFAULT(text) .option.initial = (text) /* without one, the member starts as 0 */
#define MARKS(member) .mark = offsetof(pr_settings, member)

const pr_setting_section pr_setting_sections[] = {
    {.name = "image"},
    {.name = "camera"},
    {.name = "field", .required = "name"},
    {.name = "arrows", .required = "name"},
    {.name = "streamlines", .required = "name"},
    {.name = "edges"},
    {.name = "ground"},
    {.name = "trace"},
    {.name = "info"},
    {0},
};

/* clang-format off */
const pr_setting pr_setting_table[] = {
    {HEADING("The image"),
     SCENE(PICTURE, NULL, size, image, "the size in pixels"), FLAG("--size", "WxH"), DEFAULT("1024x768")},
    {SCENE(PICTURE, "image.width", whole, image.width, "in pixels"), LIMITS(1, PR_MAX_IMAGE_SIDE)},
    {SCENE(PICTURE, "image.height", whole, image.height, "in pixels"), LIMITS(1, PR_MAX_IMAGE_SIDE)},
    {SCENE(PICTURE, "image.mode", choice, image.mode,
           "path tracing (the default), direct light, a diagram, or a figure for a paper"),
     FLAG("--mode", PR_MODE_NAMES)},
    {HEADING("Light and noise"),
     SCENE(PICTURE, "image.samples", whole, image.samples,
           "samples for each pixel (default 64 in path mode, 1 in a figure, or else 16); with --noise, the most"),
     FLAG("--samples", "N"), LIMITS(1, PR_MAX_SAMPLES)},
    {SCENE(PICTURE, "image.noise", positive, image.noise,
           "stop sampling a pixel when its error is this share of white, such as 0.005"),
     FLAG("--noise", "X"), LIMITS(0, 1)},
    {SCENE(PICTURE, "image.seed", whole, image.seed, "chooses the pattern of noise"),
     FLAG("--seed", "N"), LIMITS(0, UINT32_MAX)},
    {SCENE(PICTURE, "image.max_depth", whole, image.max_depth, "the most times that light is scattered"),
     FLAG("--max-depth", "N"), LIMITS(0, PR_MAX_DEPTH), DEFAULT("128")},
    {SCENE(PICTURE, "image.clamp", positive, image.clamp,
           "limit each sample of indirect light to this, to remove sparkle"),
     FLAG("--clamp", "X"), LIMITS(0, PR_MAX_LIGHT)},
    {SCENE(PICTURE, "image.denoise", switch, image.denoise, "filter the noise out"), FLAG("--denoise", NULL)},
    {SCENE(PICTURE, "image.denoiser", choice, image.denoiser, "denoise with our own filter, or with Open Image Denoise"),
     FLAG("--denoiser", PR_DENOISER_NAMES), MARKS(image.denoise)},
    {HEADING("The image"),
     SCENE(PICTURE, "image.transparent", switch, image.transparent, "leave the background clear"),
     FLAG("--transparent", NULL)},
    {SCENE(PICTURE, "image.exposure", number, image.exposure, "brighten the picture by this power of 2"),
     FLAG("--exposure", "STOPS"), LIMITS(-PR_MAX_EXPOSURE, PR_MAX_EXPOSURE)},
    {SCENE(PICTURE, "image.tone", choice, image.tone, "clip bright light, or roll it off"),
     FLAG("--tone", PR_TONE_NAMES)},
    {SCENE(PICTURE, NULL, color, image.backdrop, "the colour behind the model: RRGGBB, white or black"),
     FLAG("--backdrop", "COLOR"), MARKS(image.has_backdrop)},
    {HEADING("Figures"),
     SCENE(PICTURE, "image.shading", number, image.shading, "how much the light may change a figure's colours"),
     FLAG("--shading", "S"), LIMITS(0, 1), DEFAULT("0.2")},
    {SCENE(PICTURE, "image.axes", switch, image.axes, "show which way x, y and z point"), FLAG("--axes", NULL)},
    {SCENE(PICTURE, "image.caption", switch, image.caption, "print the time and the warp's scale, as a figure does"),
     FLAG("--caption", NULL), MARKS(image.has_caption)},
    {SCENE(PICTURE, NULL, negation, image.caption, "leave the caption out"),
     FLAG("--no-caption", NULL), MARKS(image.has_caption)},
    {SCENE(PICTURE, "image.title", text, image.title, "text over the picture"), FLAG("--title", "TEXT")},
    {SCENE(PICTURE, "image.dpi", whole, image.dpi, "the pixels to an inch that a PNG file is marked with"),
     FLAG("--dpi", "N"), LIMITS(1, 100000)},

    {HEADING("The camera"),
     SCENE(PICTURE, "camera.view", choice, camera.view, "frame the model from this side"),
     FLAG("--view", PR_VIEW_NAMES), .displace = displace_camera},
    {SCENE(PICTURE, NULL, sight, camera, "look from one point at another; a third, :UX,UY,UZ, is upward"),
     FLAG("--camera", "PX,PY,PZ:LX,LY,LZ"), .displace = displace_camera},
    {SCENE(PICTURE, "camera.position", vector, camera.position, "without it, the model is framed"),
     MARKS(camera.has_position)},
    {SCENE(PICTURE, "camera.look_at", vector, camera.look_at, "without it, the model's centre"),
     MARKS(camera.has_look_at)},
    {SCENE(PICTURE, "camera.up", direction, camera.up, "what is upward in the picture"), DEFAULT("0,0,1")},
    {SCENE(PICTURE, "camera.projection", choice, camera.projection, "the kind of camera"),
     FLAG("--projection", PR_PROJECTION_NAMES)},
    {SCENE(PICTURE, "camera.fov", positive, camera.fov, "vertical, in degrees"), LIMITS(0, PR_MAX_FOV), DEFAULT("30")},
    {SCENE(PICTURE, "camera.height", positive, camera.height, "of an orthographic view"), LIMITS(0, PR_MAX_COORDINATE)},
    {SCENE(PICTURE, "camera.aperture", number, camera.aperture, "the lens's diameter"), LIMITS(0, PR_MAX_COORDINATE)},
    {SCENE(PICTURE, "camera.focus_distance", positive, camera.focus_distance, "the depth that is sharp"),
     LIMITS(0, PR_MAX_COORDINATE)},

    {HEADING("Light and noise"),
     SCENE(PICTURE, "ground", ground, ground.choice, "a ground that shows only shadows"),
     FLAG("--ground", PR_GROUND_NAMES)},
    {SCENE(PICTURE, "ground.height", number, ground.height, "without it, that of the model's lowest point"),
     LIMITS(-PR_MAX_COORDINATE, PR_MAX_COORDINATE), MARKS(ground.has_height)},

    {HEADING("Figures"),
     SCENE(PICTURE, "edges", switch, edges.shown, "draw the elements' edges"), FLAG("--edges", NULL)},
    {SCENE(PICTURE, "edges.width", positive, edges.width,
           "the width of edges and contours, in pixels (default 1; a figure's scale with it)"),
     FLAG("--edge-width", "PIXELS"), LIMITS(0, PR_MAX_EDGE_WIDTH)},
    {SCENE(PICTURE, "edges.color", color, edges.color, "of edges and contours"), MARKS(edges.has_color)},

    {HEADING("Fields"),
     SCENE(FIELD, "field.name", text, field.name, "the field to use, or NAME:COMPONENT"),
     FLAG("--field", "NAME"), .displace = displace_other_field},
    {SCENE(FIELD, "field.component", component, field.component,
           "magnitude (the default), x, y, z, a name, a number from 0, xx to xz, mises, tresca, p1 to p3, or pressure; "
           "probe and trace also take all"),
     FLAG("--component", "NAME"), .displace = displace_range_and_label},
    {SCENE(FIELD, "field.components", names, quantities.components, "name the field's components, in order"),
     FLAG("--components", "[NAME=]A,B,...")},
    {SCENE(FIELD, "frame", frame, quantities.frame, "the axes of components: file (the default), world or cylindrical:AXIS"),
     FLAG("--frame", "FRAME")},
    {SCENE(FIELD, "define", definitions, quantities.definitions,
           "make a field from x, y, z, t and other fields, as in e=T-sin(2*x)*u[2]; may be repeated"),
     FLAG("--define", "NAME=FORMULA"), .option.repeats = true},
    {SCENE(REPORT, "info.group", text, report_group, "limit the field's report to a group, or a set of nodes or sides"),
     FLAG("--group", "NAME")},
    {HEADING("The colour bar"),
     SCENE(PICTURE, "field.factor", positive, field.factor, "multiply the colour bar's values by this, for other units"),
     FLAG("--factor", "X"), LIMITS(0, PR_MAX_COORDINATE), DEFAULT("1"), .displace = displace_range_and_label},
    {SCENE(PICTURE, "field.log", switch, field.log, "use a logarithmic scale"),
     FLAG("--log", NULL), .displace = displace_range_from_zero},
    {SCENE(PICTURE, "field.range", range, field.range,
           "the values at the ends of the colour map; or exact, for the true extremes; or symmetric about 0"),
     FLAG("--range", "LOW:HIGH"), MARKS(field.has_range)},
    {SCENE(PICTURE, "field.colormap", choice, field.colormap, "the field's colours"),
     FLAG("--colormap", PR_COLORMAP_NAMES)},
    {SCENE(PICTURE, "field.bands", whole, field.bands, "use this many flat colours"),
     FLAG("--bands", "N"), LIMITS(0, PR_MAX_CONTOURS)},
    {SCENE(PICTURE, "field.contours", whole, field.contours, "draw this many contour lines, evenly spaced"),
     FLAG("--contours", "N"), LIMITS(0, PR_MAX_CONTOURS), .displace = displace_levels},
    {SCENE(PICTURE, "field.levels", levels, field.levels, "draw contour lines at these values"),
     FLAG("--levels", "V[,V...]")},
    {SCENE(PICTURE, "field.mark", choice, field.mark, "point to the field's true extremes, and say if they are hidden"),
     FLAG("--mark", PR_MARK_NAMES)},
    {SCENE(PICTURE, "field.nan_color", color, field.nan_color, "the colour where the field has no value"),
     FLAG("--nan-color", "RRGGBB"), MARKS(field.has_nan_color)},
    {SCENE(PICTURE, "field.label", text, field.label, "the colour bar's title"), FLAG("--label", "TEXT")},
    {SCENE(PICTURE, "field.legend", switch, field.legend, "draw the colour bar"), DEFAULT("true")},
    {SCENE(PICTURE, NULL, negation, field.legend, "leave out the colour bar"), FLAG("--no-legend", NULL)},
    {SCENE(PICTURE, "field.legend_side", choice, field.legend_side, "where the colour bar stands"),
     FLAG("--legend-side", PR_SIDE_NAMES)},

    {HEADING("The inside"),
     SCENE(CUTAWAY, NULL, planes, cutaway.clips,
           "cut away the side that the normal points to: PX,PY,PZ:NX,NY,NZ, x, -x or x=0.5; may be repeated"),
     FLAG("--clip", "PLANE"), .option.repeats = true},
    {SCENE(SLICE, "slice", planes, cutaway.slices, "show only the section in a plane; may be repeated"),
     FLAG("--slice", "PLANE"), .option.repeats = true},
    {SCENE(CUTAWAY, "iso", iso, cutaway.iso, "show only the isosurfaces of a field, or of NAME:COMPONENT"),
     FLAG("--iso", "NAME=V[,V...]")},
    {SCENE(PICTURE, "skin", choice, skin, "how to draw the surface that a slice, isosurface or clip takes away"),
     FLAG("--skin", PR_SKIN_NAMES), MARKS(has_skin)},

    {HEADING("Arrows and streamlines"),
     SCENE(PICTURE, "arrows.name", text, flow.arrows.name, "draw this vector field as arrows"), FLAG("--arrows", "NAME")},
    {SCENE(PICTURE, "arrows.count", whole, flow.arrows.count, "about how many arrows"),
     FLAG("--arrow-count", "N"), LIMITS(1, PR_MAX_ARROWS)},
    {SCENE(PICTURE, "arrows.scale", positive, flow.arrows.scale, "an arrow's length for each unit of the field"),
     FLAG("--arrow-scale", "X"), LIMITS(0, PR_MAX_COORDINATE)},
    {SCENE(PICTURE, "arrows.color", color, flow.arrows.color, "of all the arrows"), MARKS(flow.arrows.has_color)},
    {SCENE(PICTURE, "streamlines.name", text, flow.streamlines.name, "draw the streamlines of this vector field"),
     FLAG("--streamlines", "NAME")},
    {SCENE(PICTURE, "streamlines.count", whole, flow.streamlines.count, "how many streamlines"),
     FLAG("--streamline-count", "N"), LIMITS(1, PR_MAX_STREAMLINES)},
    {SCENE(PICTURE, "streamlines.seeds", seeds, flow.streamlines.seeds,
           "draw only those through X,Y,Z, or through the N points of X,Y,Z:X,Y,Z:N; may be repeated"),
     FLAG("--streamline-seeds", "POINTS"), .option.repeats = true},
    {SCENE(PICTURE, "streamlines.length", positive, flow.streamlines.length,
           "how far a streamline may go each way from its seed"),
     FLAG("--streamline-length", "L"), LIMITS(0, PR_MAX_COORDINATE)},
    {SCENE(PICTURE, "streamlines.width", positive, flow.streamlines.width, "in the scene's units"),
     LIMITS(0, PR_MAX_COORDINATE)},
    {SCENE(PICTURE, "streamlines.color", color, flow.streamlines.color, "of all the streamlines"),
     MARKS(flow.streamlines.has_color)},
    {SCENE(PICTURE, "flow_on", choice, flow.place, "where arrows and streamlines are drawn"),
     FLAG("--flow-on", PR_FLOW_PLACE_NAMES)},

    {HEADING("Options"),
     SCENE(TRACE, "trace.tmin", number, trace.t_min, "report only hits past this t (default 0)"),
     FLAG("--tmin", "T"), LIMITS(-PR_MAX_COORDINATE, PR_MAX_COORDINATE)},
    {SCENE(TRACE, "trace.faces", switch, trace.by_face, "give the file's own face and its (u,v), in place of a patch"),
     FLAG("--faces", NULL)},

    {HEADING("The image"),
     ROW(PICTURE, NULL, assignment, 0,
         "set any key of the picture, such as camera.fov=20, or give one its default, as in camera.fov=; may be repeated"),
     FLAG("--set", "KEY=VALUE"), .option.repeats = true},

    {HEADING("Time and shape"),
     SCENE(SHAPE, "step", whole, step, "the fields' time step, from 0 (default: the last)"),
     FLAG("--step", "N"), LIMITS(0, PR_MAX_STEP)},
    {SCENE(SHAPE, "warp", warp, warp, "move the model by a vector, or lift a flat one by a scalar, times a scale or 'auto'"),
     FLAG("--warp", "NAME[:SCALE]")},
    {SCENE(PICTURE, "undeformed", switch, undeformed, "outline the shape that the model has without its warp"),
     FLAG("--undeformed", NULL)},
    {SCENE(SHAPE, "threshold", threshold, threshold, "keep only the cells whose value is in this range; an end may be left out"),
     FLAG("--threshold", "NAME=LOW:HIGH")},
    {SCENE(SHAPE, "beams", switch, beams, "count beams and other line elements, as pictures and probes always do"),
     FLAG("--beams", NULL)},

    {HEADING("Reading models"),
     OBJECT(PICTURE, "crease", number, crease_degrees, "shade smoothly across creases of less than this angle",
            PR_OF_OBJECT),
     FLAG("--crease", "DEGREES"), LIMITS(0, 180)},
    {OBJECT(LOAD, "tolerance", positive, tolerance,
            "how near to surfaces past degree 2 convert's patches are, as a share of the size (default 1e-4)", PR_OF_FILE),
     FLAG("--tolerance", "T"), LIMITS(0, 1)},
    {OBJECT(LOAD, "smooth", number, smooth_degrees, "round polygons across edges that turn by less than this angle",
            PR_OF_FILE),
     FLAG("--smooth", "DEGREES"), LIMITS(0, 180)},
    {OBJECT(LOAD, "flat", switch, flat, "keep an OBJ file's polygons flat, so that its normals only shade", PR_OF_FILE),
     FLAG("--flat", NULL)},
    {OBJECT(LOAD, "thickness", switch, thickness, "give shells the thickness that their deck has, and count beams",
            PR_OF_FILE),
     FLAG("--thickness", NULL)},
    {OBJECT(LOAD, "beam_radius", positive, beam_radius, "the radius of lines that have no cross-section", PR_OF_FILE),
     FLAG("--beam-radius", "R"), LIMITS(0, PR_MAX_COORDINATE)},
    {OBJECT(LOAD, "max_expansion", positive, max_expansion,
            "let a file unpack to this many MiB, beyond what its size allows (default 96)", PR_OF_FILE),
     FLAG("--max-expansion", "MIB"), LIMITS(0, 1e9)},
    {OBJECT(LOAD, "up", choice, up, "the axis of a mesh file that points up (default z, or y for glTF)", PR_OF_OBJECT),
     FLAG("--up", PR_UP_NAMES), .option.min = PR_UP_X},
    {.type = NULL}};
/* clang-format on */
