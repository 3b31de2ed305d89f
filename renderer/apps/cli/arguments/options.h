/* The kinds of option that only commands have. */
#pragma once

#include "scene/description/settings/option.h"

pr_option_parser pr_option_output; /* const char *: a file to write, which may not be an input */
pr_option_parser pr_option_aovs;   /* unsigned: a set of pr_aov */
