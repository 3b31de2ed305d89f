/* The options that say how a scene is pictured, for every command that pictures one. They override the scene's own. */
#ifndef PR_ARGUMENTS_RENDER_OPTIONS_H
#define PR_ARGUMENTS_RENDER_OPTIONS_H

#include "renderer/cli/arguments/options.h"
#include "scene/scene.h"

typedef struct {
    bool given;
    double value;
} pr_given_number;

typedef struct {
    bool given;
    double low, high;
} pr_given_range;

typedef struct {
    char name[256];
    double scale;
    bool automatic;
} pr_given_warp;

typedef struct {
    bool given;
    pr_color color;
} pr_given_color;

/* Zero means not given, so the choices count from 1. */
typedef struct {
    unsigned size[2], samples;
    unsigned mode, view, projection, ground, tone, colormap;
    pr_given_number seed, max_depth, clamp, exposure, contours, step;
    double crease, edge_width;
    bool transparent, denoise, edges, no_legend;
    const char *field, *component, *label;
    pr_given_range range;
    pr_given_color nan_color;
    pr_given_warp warp;
} pr_render_options;

pr_option_parser pr_option_size;         /* unsigned[2] */
pr_option_parser pr_option_given_double; /* pr_given_number */
pr_option_parser pr_option_given_whole;  /* pr_given_number */
pr_option_parser pr_option_range;        /* pr_given_range */
pr_option_parser pr_option_color;        /* pr_given_color */
pr_option_parser pr_option_warp;         /* pr_given_warp */
pr_option_parser pr_option_aovs;         /* unsigned: a set of pr_aov */

#define PR_RENDER_OPTION(name, value, help, parse, field) PR_OPTION(name, value, help, parse, pr_render_options, field)

/* Rows for the table of a command whose settings begin with a pr_render_options. */
/* clang-format off */
#define PR_RENDER_OPTION_ROWS                                                                                          \
    {PR_RENDER_OPTION("--size", "WxH", "the size in pixels (default 1024x768)", pr_option_size, size)},                \
    {PR_RENDER_OPTION("--samples", "N", "samples for each pixel (default 64; 16 in other modes than path)",            \
                      pr_option_unsigned, samples), .min = 1, .max = PR_MAX_SAMPLES},                                  \
    {PR_RENDER_OPTION("--mode", PR_MODE_NAMES, "path tracing (the default), direct light, or a diagram",               \
                      pr_option_choice, mode), .min = 1},                                                              \
    {PR_RENDER_OPTION("--seed", "N", "chooses the pattern of noise", pr_option_given_whole, seed), .max = UINT32_MAX}, \
    {PR_RENDER_OPTION("--max-depth", "N", "the most times that light is scattered (default 128)",                      \
                      pr_option_given_whole, max_depth), .max = PR_MAX_DEPTH},                                         \
    {PR_RENDER_OPTION("--clamp", "X", "limit each sample of indirect light to X, against fireflies",                   \
                      pr_option_given_double, clamp), .min = 1e-30, .max = 1e30},                                      \
    {PR_RENDER_OPTION("--denoise", NULL, "filter the noise out", pr_option_flag, denoise)},                            \
    {PR_RENDER_OPTION("--view", PR_VIEW_NAMES, "frame the model from this side", pr_option_choice, view), .min = 1},   \
    {PR_RENDER_OPTION("--projection", PR_PROJECTION_NAMES, "the kind of camera", pr_option_choice, projection),        \
     .min = 1},                                                                                                        \
    {PR_RENDER_OPTION("--ground", PR_GROUND_NAMES, "a ground that shows only shadows", pr_option_choice, ground),      \
     .min = 1},                                                                                                        \
    {PR_RENDER_OPTION("--transparent", NULL, "leave the background clear", pr_option_flag, transparent)},              \
    {PR_RENDER_OPTION("--exposure", "STOPS", "brighten the picture by this power of 2", pr_option_given_double,        \
                      exposure), .min = -PR_MAX_EXPOSURE, .max = PR_MAX_EXPOSURE},                                     \
    {PR_RENDER_OPTION("--tone", PR_TONE_NAMES, "clip bright light, or roll it off", pr_option_choice, tone), .min = 1},\
    {PR_RENDER_OPTION("--crease", "DEGREES", "shade smoothly across creases of less than this", pr_option_double,      \
                      crease), .max = 180},                                                                            \
    {PR_RENDER_OPTION("--edges", NULL, "draw the elements' edges", pr_option_flag, edges)},                            \
    {PR_RENDER_OPTION("--edge-width", "PIXELS", "the width of edges and contours (default 1)", pr_option_double,       \
                      edge_width), .min = 0.01, .max = PR_MAX_EDGE_WIDTH},                                             \
    {PR_RENDER_OPTION("--field", "NAME", "colour the surface by a field", pr_option_text, field)},                     \
    {PR_RENDER_OPTION("--component", "NAME", "x, y, z, a number from 0, a name, or magnitude (the default)",           \
                      pr_option_text, component)},                                                                     \
    {PR_RENDER_OPTION("--range", "LOW:HIGH", "the values at the ends of the colour map", pr_option_range, range)},     \
    {PR_RENDER_OPTION("--colormap", PR_COLORMAP_NAMES, "the field's colours", pr_option_choice, colormap), .min = 1},  \
    {PR_RENDER_OPTION("--contours", "N", "draw N contour lines, evenly spaced", pr_option_given_whole, contours),      \
     .max = PR_MAX_CONTOURS},                                                                                          \
    {PR_RENDER_OPTION("--nan-color", "RRGGBB", "the colour where the field has no value", pr_option_color, nan_color)},\
    {PR_RENDER_OPTION("--label", "TEXT", "the colour bar's title", pr_option_text, label)},                            \
    {PR_RENDER_OPTION("--no-legend", NULL, "leave out the colour bar", pr_option_flag, no_legend)},                    \
    {PR_RENDER_OPTION("--step", "N", "the fields' time step, from 0 (default: the last)", pr_option_given_whole, step),\
     .max = PR_MAX_STEP},                                                                                              \
    {PR_RENDER_OPTION("--warp", "NAME[:SCALE]", "move the surface by a vector field, times SCALE or 'auto'",           \
                      pr_option_warp, warp)}
/* clang-format on */

/* Adds the options that act as a scene is read. `load` then points into `options`. */
void pr_render_options_for_reading(const pr_render_options *options, pr_read_options *load);

/* Applies the rest to a scene's settings. Fails if they style a field and none is shown. */
pr_status pr_render_options_apply(const pr_render_options *options, pr_settings *settings, pr_error *error);

#endif
