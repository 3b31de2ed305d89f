/* The maps of cells that have one basis, a cell in each lane. */
#pragma once

#include "lib/cell/lanes.h"

/* A pr_scalar_jet in each lane. */
typedef struct {
    vdouble value;
    vdouble3 slope;
} jet_lanes;

/* Spare lanes repeat the first. */
typedef struct {
    const pr_cell_map *maps[VDLANES];
    const double *coefficients[VDLANES];
    unsigned places[VDLANES]; /* in the list that they are from */
    unsigned count;
} map_lanes;

/* Takes the first of the maps whose bits are set in `pending`, and others like it. */
INLINE void take_maps(const pr_cell_map *const *maps, uint64_t *pending, map_lanes *group)
{
    const unsigned first = (unsigned)__builtin_ctzll(*pending);
    const pr_cell_map *model = maps[first];
    group->count = 0;
    for (uint64_t rest = *pending; rest && group->count < VDLANES; rest &= rest - 1) {
        const unsigned place = (unsigned)__builtin_ctzll(rest);
        if (pr_same_basis(maps[place]->basis, model->basis) &&
            !maps[place]->rational.of_nodes == !model->rational.of_nodes) {
            group->places[group->count++] = place;
            *pending ^= (uint64_t)1 << place;
        }
    }
    for (unsigned lane = 0; lane < VDLANES; lane++) {
        group->places[lane] = lane < group->count ? group->places[lane] : first;
        group->maps[lane] = maps[group->places[lane]];
        group->coefficients[lane] = group->maps[lane]->coefficients;
    }
}

typedef vdouble number;

/* Sums the functions times `width` columns of their coefficients. A rational map's sums are of w N c, and then of w N.
 */
typedef struct {
    const map_lanes *group;
    size_t at, stride, end; /* among the coefficients */
    int width, point;
    bool rational;
    jet_lanes sums[5];
} function_sink;

INLINE vdouble snap_to_face(vdouble t)
{
    return t;
}

INLINE jet_lanes add_jet(jet_lanes sum, jet_lanes term, vdouble factor)
{
    return (jet_lanes){sum.value + term.value * factor, vd3_add_scaled(sum.slope, term.slope, factor)};
}

INLINE void take_function(function_sink *sink, vdouble value, vdouble by_x, vdouble by_y, vdouble by_z)
{
    const jet_lanes function = {value, {by_x, by_y, by_z}};
    vdouble columns[4], weight = {0};
    gather_control(sink->group->coefficients, sink->at, sink->width == 3 ? sink->end : SIZE_MAX, columns);
    if (sink->rational) {
        for (int lane = 0; lane < VDLANES; lane++) {
            const pr_rational_weights *weights = &sink->group->maps[lane]->rational;
            weight[lane] = weights->of_nodes[weights->nodes[sink->point]];
        }
        sink->sums[4] = add_jet(sink->sums[4], function, weight);
    }
    UNROLL
    for (int k = 0; k < sink->width; k++)
        sink->sums[k] = add_jet(sink->sums[k], function, sink->rational ? columns[k] * weight : columns[k]);
    sink->at += sink->stride;
    sink->point++;
}

#include "lib/cell/basis_functions.h"

/* The functions that have three or four columns of the coefficients, from `first` on. The maps have one stride. */
INLINE void sum_columns(const map_lanes *group, vdouble3 xi, int first, int width, jet_lanes *jets)
{
    const pr_cell_map *map = group->maps[0];
    function_sink sink; /* an initialiser would clear it in memory, and keep the sums out of the registers */
    sink.group = group, sink.width = width, sink.point = 0, sink.rational = map->rational.of_nodes != NULL;
    sink.at = (size_t)first, sink.stride = (size_t)map->stride, sink.end = sink.stride * (size_t)map->size;
    UNROLL
    for (int k = 0; k < 5; k++)
        sink.sums[k].value = sink.sums[k].slope.x = sink.sums[k].slope.y = sink.sums[k].slope.z = vd_splat(0);
    basis_functions(map->basis, xi.x, xi.y, xi.z, &sink);
    UNROLL
    for (int k = 0; k < width; k++) {
        jets[k] = sink.sums[k];
        if (!sink.rational)
            continue;
        const jet_lanes *sum = &sink.sums[4];
        jets[k].value /= sum->value;
        jets[k].slope = vd3_scale(vd3_add_scaled(jets[k].slope, sum->slope, -jets[k].value), 1 / sum->value);
    }
}

INLINE vdouble3 position_of(const jet_lanes jets[3])
{
    return (vdouble3){jets[0].value, jets[1].value, jets[2].value};
}

INLINE void find_tangents(const jet_lanes jets[3], vdouble3 tangents[3])
{
    tangents[0] = (vdouble3){jets[0].slope.x, jets[1].slope.x, jets[2].slope.x};
    tangents[1] = (vdouble3){jets[0].slope.y, jets[1].slope.y, jets[2].slope.y};
    tangents[2] = (vdouble3){jets[0].slope.z, jets[1].slope.z, jets[2].slope.z};
}
