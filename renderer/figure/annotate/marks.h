/* The marks that point to a field's extremes. */
#pragma once

#include "renderer/core/film.h"
#include "renderer/image/picture.h"
#include "renderer/transport/renderer.h"

static inline bool pr_wants_marks(const pr_settings *settings)
{
    return settings->field.name && settings->field.mark != PR_MARK_NONE && pr_mode_shows_colors(settings->image.mode);
}

/* Their labels keep within `room`, and have capitals of this size. */
void pr_draw_marks(const pr_renderer *renderer, pr_tile room, double size, pr_picture *picture);
