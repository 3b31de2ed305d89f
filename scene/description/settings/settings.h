/* The values of settings. table.c gives their names, limits and defaults. */
#pragma once

#include <patchray/geometry.h>
#include <patchray/settings.h>

#include "scene/description/settings/field_settings.h"
#include "scene/description/settings/flow_settings.h"
#include "scene/io/color.h"
#include "scene/io/file.h"
#include "scene/skin/fit.h"

enum {
    PR_MAX_IMAGE_SIDE = 32768,
    PR_MAX_IMAGE_PIXELS = 1 << 27,
    PR_MAX_SAMPLES = 1 << 24,
    PR_MAX_DEPTH = 1 << 16,
    PR_MAX_CONTOURS = 1000,
    PR_MAX_STEP = 1 << 30,
};
#define PR_MAX_EXPOSURE 64.0
#define PR_MAX_FOV 179.0
#define PR_MAX_EDGE_WIDTH 32.0

/* Each list of names is in the order of its enum. */
typedef enum {
    PR_MODE_PATH,
    PR_MODE_FAST,
    PR_MODE_NORMAL,
    PR_MODE_UV,
    PR_MODE_PATCH,
    PR_MODE_DEGREE,
    PR_MODE_FIGURE,
} pr_mode;
#define PR_MODE_NAMES "path|fast|normal|uv|patch|degree|figure"

/* The others are diagrams. */
static inline bool pr_mode_shows_colors(pr_mode mode)
{
    return mode == PR_MODE_PATH || mode == PR_MODE_FAST || mode == PR_MODE_FIGURE;
}

typedef enum { PR_TONE_LINEAR, PR_TONE_FILMIC } pr_tone;
#define PR_TONE_NAMES "linear|filmic"

typedef enum { PR_DENOISER_BUILTIN, PR_DENOISER_OIDN } pr_denoiser;
#define PR_DENOISER_NAMES "builtin|oidn"

typedef struct {
    unsigned width, height;
    unsigned samples;   /* for each pixel, at most; 0 leaves it to the mode */
    double noise;       /* the error at which a pixel stops; 0 if none is given */
    bool is_bare_mesh;  /* no setting: with neither of those given, its pixels stop at a default error */
    unsigned max_depth; /* how many times light may be scattered on its way to the camera */
    unsigned seed;
    pr_mode mode;
    double clamp;    /* the most that one sample of indirect light may add to a pixel; INFINITY adds no bias */
    double exposure; /* in stops */
    pr_tone tone;
    bool transparent, denoise;
    pr_denoiser denoiser;
    double shading; /* how much the light may change a colour in a figure, from 0 to 1 */
    bool has_backdrop;
    pr_color backdrop; /* in place of the scene's own */
    bool axes;
    bool has_caption, caption; /* if it is not given, only a figure has one */
    const char *title;         /* or NULL */
    unsigned dpi;              /* 0 if the file is not to say */
} pr_image_settings;

typedef enum {
    PR_VIEW_AUTO,
    PR_VIEW_ISO,
    PR_VIEW_FRONT,
    PR_VIEW_BACK,
    PR_VIEW_LEFT,
    PR_VIEW_RIGHT,
    PR_VIEW_TOP,
    PR_VIEW_BOTTOM,
} pr_named_view;
#define PR_VIEW_NAMES "auto|iso|front|back|left|right|top|bottom"

typedef enum { PR_PERSPECTIVE, PR_ORTHOGRAPHIC } pr_projection;
#define PR_PROJECTION_NAMES "perspective|orthographic"

typedef struct {
    bool has_position; /* if not, the model is framed, as seen from `view` */
    bool has_look_at;  /* if not, the camera looks at the model's centre */
    bool may_widen;    /* whether, at its position, it may take in more so that nothing stands over the model */
    pr_named_view view;
    pr_vec3 position, look_at, up;
    pr_projection projection;
    double fov;            /* vertical, in degrees */
    double height;         /* of an orthographic view; 0 takes what `fov` spans at `look_at` */
    double aperture;       /* the lens's diameter */
    double focus_distance; /* 0 focuses on `look_at` */
} pr_camera;

typedef enum { PR_VIRIDIS, PR_INFERNO, PR_TURBO, PR_COOLWARM, PR_GREYS } pr_colormap;
#define PR_COLORMAP_NAMES "viridis|inferno|turbo|coolwarm|gray"

typedef enum { PR_SIDE_RIGHT, PR_SIDE_LEFT, PR_SIDE_TOP, PR_SIDE_BOTTOM, PR_SIDE_COUNT } pr_side;
#define PR_SIDE_NAMES "right|left|top|bottom"

enum { PR_COMPONENT_SIZE = 64 };

/* Of a field's finite values. */
typedef struct {
    bool has_values;
    double low, high;
    double least_positive; /* 0 if there is none */
    double extremes[2];    /* between the nodes too, if the colour bar is shown or the range needs them */
    pr_marked_points marked;
} pr_value_extent;

typedef struct {
    const char *name;                  /* NULL shows no field */
    char component[PR_COMPONENT_SIZE]; /* a name, a number from 0, x, y, z or "magnitude"; empty picks for itself */
    const char *label;                 /* over the colour bar; NULL takes the field's name */
    pr_colormap colormap;
    bool has_range;
    double range[2];        /* see pr_rule_of_range */
    pr_value_extent extent; /* no setting: the renderer finds it, and keeps it for as long as the range */
    unsigned contours;      /* lines that divide the range evenly */
    pr_level_list levels;   /* of contours, in place of those, and in the colour bar's units */
    pr_mark_choice mark;
    double factor; /* from the field's units to those of the range and the colour bar */
    bool log;
    unsigned bands; /* 0 for smooth colours */
    bool has_nan_color;
    pr_color nan_color;
    bool legend;
    pr_side legend_side;
} pr_field_settings;

typedef struct {
    bool shown;
    double width;   /* in pixels; 0 leaves it to the mode */
    bool has_color; /* if not, they are nearly black, or in a figure whatever shows */
    pr_color color;
} pr_edge_settings;

typedef enum { PR_GROUND_AUTO, PR_GROUND_ON, PR_GROUND_OFF } pr_ground_choice;
#define PR_GROUND_NAMES "auto|on|off"

typedef struct {
    pr_ground_choice choice;
    bool has_height; /* if not, the ground touches the model's lowest point */
    double height;
} pr_ground_settings;

/* The axis that points up in a model's file. The model is turned so that it becomes z. */
typedef enum { PR_UP_DEFAULT, PR_UP_X, PR_UP_Y, PR_UP_Z } pr_up_axis;
#define PR_UP_NAMES "x|y|z" /* from PR_UP_X */

/* Moves each point of the surface by a vector field, or lifts a flat model by a scalar. */
typedef struct {
    const char *name; /* NULL leaves the shape alone */
    double scale;
    bool automatic; /* in place of `scale`, make the largest move a tenth of the model's size */
} pr_warp;

/* Hides the cells whose values are outside a range. */
typedef struct {
    const char *name; /* NULL hides none; it may end in :COMPONENT */
    double low, high; /* either may be infinite */
} pr_threshold;

enum { PR_MAX_PLANES = 8 };

typedef struct {
    pr_vec3 point, normal; /* the normal has unit length */
    bool through_centre;   /* of the model, in place of `point` */
} pr_plane;

typedef struct {
    unsigned count;
    pr_plane items[PR_MAX_PLANES];
} pr_plane_list;

typedef struct {
    const char *name;                  /* NULL for no isosurface; it may end in :COMPONENT */
    char component[PR_COMPONENT_SIZE]; /* if it is empty, see pr_iso_component */
    unsigned level_count;
    double levels[PR_MAX_LEVELS];
} pr_iso_settings;

/* What is shown of the inside. */
typedef struct {
    pr_plane_list clips; /* each cuts away the side that its normal points to */
    pr_plane_list slices;
    pr_iso_settings iso;
} pr_cutaway_settings;

/* How the surface that a cutaway takes away is drawn. */
typedef enum { PR_SKIN_NONE, PR_SKIN_OUTLINE, PR_SKIN_SHELL } pr_skin_style;
#define PR_SKIN_NAMES "none|outline|shell"

typedef struct {
    double t_min;
    bool by_face; /* a hit names the file's own face and its parameters, in place of a patch */
} pr_trace_settings;

#define PR_LAST_STEP UINT32_MAX

/* These are plain values. Those of the picture may be changed without reading the scene again. */
typedef struct {
    pr_image_settings image;
    pr_camera camera;
    pr_field_settings field;
    pr_quantity_settings quantities;
    const char *report_group; /* to which a field's report is limited, or NULL */
    pr_edge_settings edges;
    pr_ground_settings ground;
    pr_cutaway_settings cutaway;
    pr_flow_settings flow;
    pr_trace_settings trace;
    pr_warp warp;
    pr_threshold threshold;
    unsigned step; /* from 0, or PR_LAST_STEP */
    pr_skin_style skin;
    bool has_skin;   /* if not, see pr_cutaway_skin */
    bool undeformed; /* whether the shape without the warp is outlined */
    bool beams;
    bool implies_beams;     /* no setting: they are for a picture or a probe, which has the beams anyway */
    double cycle_amplitude; /* no setting: the scale that the warp swings up to in an animation, or else 0 */
} pr_settings;

/* Zero means the default in every field. */
typedef struct {
    /* For each object that has no such key of its own; see pr_mesh_options. */
    double tolerance, smooth_degrees, max_expansion, beam_radius;
    bool flat, thickness;
    pr_up_axis up;
    double crease_degrees;

    pr_fit_use fit_use;
    bool implies_beams;          /* see pr_settings */
    const pr_options *overrides; /* of those, and of the scene's settings */
    const unsigned *step;        /* in place of the scene's and the overrides' */
    pr_commit_options commit;    /* its threads read the files too */
    pr_file_listener listener;   /* for the files that are read as the input is opened */

    /* Asked now and then, by whichever thread reads, for as long as the source lasts. False gives PR_STOPPED. */
    bool (*may_go_on)(void *context);
    void *context;
} pr_read_options;

pr_settings pr_default_settings(void);

/* The isosurface's own component, or else that of the field, unless that is another field. */
const char *pr_iso_component(const pr_settings *settings);

/* The samples for each pixel, with the mode's own number in place of 0. */
unsigned pr_sample_count(const pr_image_settings *image);

/* The length, in pixels, that text and a figure's lines are in proportion to. */
double pr_picture_measure(const pr_image_settings *image);

/* The width of edges and contours, with the mode's own in place of 0. */
double pr_edge_width(const pr_settings *settings);

/* The error at which a pixel takes no more samples, or 0 if every pixel takes them all. */
double pr_noise_limit(const pr_image_settings *image);

/* Refuses an image with no pixels, or with more than the limits above. */
pr_status pr_check_image_size(unsigned width, unsigned height, pr_error *error);

/* As pr_check_image_size, for a size that the caller gave, and not a file. */
pr_status pr_check_called_size(unsigned width, unsigned height, pr_error *error);

typedef struct {
    const char *key; /* of the camera, which is to blame; NULL if all is well */
    const char *reason;
} pr_camera_fault;

/* Finds settings that contradict each other. `has_view` and `has_up` say whether those were given. */
pr_camera_fault pr_find_camera_fault(const pr_camera *camera, bool has_view, bool has_up);
