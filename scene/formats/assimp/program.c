/* This is compiled after the program is linked, and so stands alone. */
#include "scene/helper/helper.h"

PR_DEFINE_HELPER_PROGRAM(assimp, "Assimp (Debian's libassimp-dev)", PR_ASSIMP_PROGRAM);
