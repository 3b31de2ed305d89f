/* The section of curved cells by a plane, as portions. */
#pragma once

#include "scene/report/portion.h"

/* Fills a `section` that has only its scene with that of those `cells` which have the highest dimension. A face that
 * lies in a plane belongs to the cell behind it or, if there is none, to the cell ahead. Sets `*is_rough` if some cell
 * was too tangled to follow to the end. False if memory ran out. */
bool pr_find_section(const pr_portions *cells, const pr_plane_list *planes, pr_portions *section, bool *is_rough);
