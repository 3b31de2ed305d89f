/* The kinds of value that settings have, each with the type of its member. */
#pragma once

#include <stdio.h>

#include "scene/description/settings/table.h"

/* plain_types.c */
extern const pr_value_type pr_switch_type;   /* bool */
extern const pr_value_type pr_negation_type; /* bool, which "true" clears; for options alone */
extern const pr_value_type pr_whole_type;    /* unsigned, from min to max */
extern const pr_value_type pr_number_type;   /* double, from min to max */
extern const pr_value_type pr_positive_type; /* double, above 0 and up to max */
extern const pr_value_type pr_choice_type;   /* an enum: see pr_option_choice */
extern const pr_value_type pr_ground_type;   /* pr_ground_choice, which is true or false in a scene */
extern const pr_value_type pr_text_type;     /* const char * */

/* compound_types.c */
extern const pr_value_type pr_vector_type;    /* pr_vec3: X,Y,Z */
extern const pr_value_type pr_direction_type; /* pr_vec3, at unit length */
extern const pr_value_type pr_color_type;     /* pr_color: sRGB RRGGBB, linear R,G,B, white or black */
extern const pr_value_type pr_size_type;      /* pr_image_settings: WxH; for options alone */
extern const pr_value_type pr_sight_type;     /* pr_camera: POSITION:LOOK_AT[:UP]; for options alone */
extern const pr_value_type pr_component_type; /* char[PR_COMPONENT_SIZE] */
extern const pr_value_type pr_warp_type;      /* pr_warp: NAME[:SCALE] */

/* field_types.c */
extern const pr_value_type pr_range_type;       /* double[2]: LOW:HIGH, exact or symmetric */
extern const pr_value_type pr_levels_type;      /* pr_level_list: V[,V...] */
extern const pr_value_type pr_frame_type;       /* pr_frame: file, world or cylindrical:AXIS */
extern const pr_value_type pr_names_type;       /* const char *: [NAME=]A,B,... */
extern const pr_value_type pr_definitions_type; /* pr_definition_list, which each NAME=FORMULA is added to */

/* Writes a value of one of those as its option reads it, a line for each time. Any other type gives nothing. */
void pr_write_field_value(FILE *stream, const pr_value_type *type, const void *member);

/* assignment_type.c */
extern const pr_value_type
    pr_assignment_type; /* pr_settings: KEY=VALUE, for the row with that key; for options alone */

/* cutaway_types.c */
extern const pr_value_type pr_planes_type; /* pr_plane_list, which each value is added to */
extern const pr_value_type pr_iso_type;    /* pr_iso_settings: NAME=V[,V...] */

/* flow_types.c */
extern const pr_value_type pr_seeds_type; /* pr_seed_list, which each row of points is added to */

/* threshold_type.c */
extern const pr_value_type pr_threshold_type; /* pr_threshold: NAME=[LOW]:[HIGH] */

/* Reads a value that a scene gives as the text of its option. */
bool pr_read_as_text(pr_option_parser *parse, const pr_option *option, pr_json node, pr_strings *strings, void *member);

/* Whether the whole of `text` is numbers no larger than `limit`, with these `separators` between them in turn. */
bool pr_parse_numbers(const char *text, const char *separators, double limit, double *numbers);

/* Reads a plane that is text, or the "point" and the "normal" of one that is an object, which it doesn't finish. */
bool pr_json_plane(pr_json *node, pr_plane *plane);
