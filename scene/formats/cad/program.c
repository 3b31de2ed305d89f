/* This is compiled after the program is linked, and so stands alone. */
#include "scene/helper/helper.h"

PR_DEFINE_HELPER_PROGRAM(occt, "OpenCASCADE (Debian's libocct-data-exchange-dev)", PR_OCCT_PROGRAM);
