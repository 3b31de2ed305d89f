/* Choosing one of several samples of light, in proportion to what each would give, so that one shadow ray serves for
 * all (Talbot, Cline and Egbert, "Importance resampling for global illumination", 2005). */
#pragma once

#include "renderer/light/sources.h"

/* Each choice uses up some digits of the random number, so it serves only this many. */
enum { CHOICES_PER_NUMBER = 4 };

typedef struct {
    vlight chosen; /* its weight and density are not kept */
    vfloat total;  /* of the importances so far */
    vfloat number;
    vuint bits;
    unsigned offers;
} reservoir;

static inline void reservoir_start(reservoir *choice, vuint bits)
{
    choice->chosen.direction = v3_grey(choice->total = vsplat(0));
    choice->chosen.is_local = (vint){0};
    choice->number = unit_of(bits);
    choice->bits = bits;
    choice->offers = 0;
}

/* Returns where the light takes the place of the one chosen so far. */
static inline vint reservoir_offer(reservoir *choice, const vlight *light, vfloat importance)
{
    if (++choice->offers % (CHOICES_PER_NUMBER + 1) == 0)
        choice->number = unit_of(vhash(choice->bits + choice->offers));
    choice->total += importance;
    const vfloat chance = vonly(importance > 0, importance / choice->total);
    const vint takes = choice->number < chance;
    const vfloat rest = vselect(takes, choice->number, choice->number - chance) / vselect(takes, chance, 1 - chance);
    choice->number = vmin(rest, vsplat(1 - 0x1p-23f));
    choice->chosen.direction = v3_select(takes, light->direction, choice->chosen.direction);
    choice->chosen.is_local = (takes & light->is_local) | (~takes & choice->chosen.is_local);
    FOR_LANES (lane, takes & light->is_local)
        choice->chosen.ends[lane] = light->ends[lane];
    return takes;
}
