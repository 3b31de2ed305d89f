/* The region of a piece in each lane. */
#pragma once

#include "lib/cayley/equation.h"
#include "lib/kernel/pieces/piece.h"

#define FIELD_OF(word, field) vfloat_of(PR_UNPACK(word, (int)(field)))

/* The patch's (u,v) is corner + extent times the piece's. */
typedef struct {
    vfloat corner[2], extent[2];
} region_lanes;

/* As pr_region_of_code. */
INLINE region_lanes regions_of(pr_patch_kind kind, vint codes)
{
    region_lanes region;
    const vfloat turned = FIELD_OF(codes, PR_PIECE_TURNED),
                 numbers[2] = {FIELD_OF(codes, PR_PIECE_U), FIELD_OF(codes, PR_PIECE_V)};
    UNROLL
    for (int axis = 0; axis < 2; axis++) {
        const vfloat size =
            (vfloat)((vint)vsplat(0x1p127f) - ((vint)numbers[kind == PR_QUAD ? axis : 0] & (vint)vsplat(INFINITY)));
        region.corner[axis] = (kind == PR_QUAD ? numbers[axis] : numbers[axis] + turned) * size - 1;
        region.extent[axis] = kind == PR_QUAD ? size : size - 2 * turned * size;
    }
    return region;
}

/* In one half of the lanes, the patch's (u,v) is centre + step (s,t). */
typedef struct {
    parameters centre, step;
} parameter_map;

INLINE parameter_map map_of(pr_patch_kind kind, const region_lanes *region, int half)
{
    const double middle = pr_domain_centre(kind).u, step = pr_parameter_step(kind);
    const vdouble along_u = vhalf(&region->extent[0], half),
                  along_v = kind == PR_QUAD ? vhalf(&region->extent[1], half) : along_u;
    return (parameter_map){
        {vhalf(&region->corner[0], half) + along_u * middle, vhalf(&region->corner[1], half) + along_v * middle},
        {along_u * step, along_v * step}};
}
