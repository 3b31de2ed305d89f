/* All of patchray, for C or C++. */
#ifndef PATCHRAY_PATCHRAY_H
#define PATCHRAY_PATCHRAY_H

#include "base.h"
#include "cells.h"
#include "curves.h"
#include "geometry.h"
#include "implicit.h"
#include "locate.h"
#include "measure.h"
#include "patch.h"
#include "report.h"
#include "settings.h"
#include "solid.h"
#include "trace.h"
#include "version.h"
#include "world.h"

#endif
