/* OpenCASCADE's curves and surfaces as rational Bezier ones, each with the chart back to the original's parameters.
 * These functions throw if the geometry is faulty. */
#pragma once

#include "scene/formats/cad/records.h"

#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <gp_XYZ.hxx>

#include <array>
#include <vector>

/* Laid out as pr_control. */
struct Control {
    gp_XYZ point;
    double weight;
};

using Controls = std::vector<Control>;

struct Range {
    double from, to;
};

using Rectangle = std::array<Range, 2>;

struct Span {
    Controls controls;
    pr_cad_axis axis;
};

struct Patch {
    std::vector<Controls> rows; /* row i goes with u^i */
    std::array<pr_cad_axis, 2> axes;
};

Rectangle bounds_of(const Geom_Surface &surface);

/* Whether the surface is a single point where parameter k has that value. */
bool is_pole(const Geom_Surface &surface, size_t k, double value, double tolerance);

/* The stretch of a Bezier curve between two parameters. */
Controls part_of(const Controls &curve, Range range);

/* A curve that curve_spans takes, with the same parameter. It is the same curve too, unless it is an offset or its
 * degree is past the limit. */
Handle(Geom_Curve) convertible_curve(const Handle(Geom_Curve) & curve, Range range);

std::vector<Span> curve_spans(const Handle(Geom_Curve) & curve, Range range);

/* The same surface in a form that surface_patches takes, or null if it has none. */
Handle(Geom_Surface) exact_surface(const Handle(Geom_Surface) & surface);

/* A spline with the same parameters, for a surface that has no exact form. */
Handle(Geom_Surface) approximate_surface(const Handle(Geom_Surface) & surface, Rectangle part, double &error);

/* Patches that cover a part of a surface, but don't run on through a pole. Points within `tolerance` count as one. */
std::vector<Patch> surface_patches(const Handle(Geom_Surface) & surface, Rectangle part, double tolerance);
