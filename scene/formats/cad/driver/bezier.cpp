#include "scene/formats/cad/driver/bezier.hpp"

#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <GeomConvert_ApproxSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_Circle.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Hyperbola.hxx>
#include <Geom_Line.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_Parabola.hxx>
#include <Geom_Plane.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_TrimmedCurve.hxx>

#include <algorithm>
#include <stdexcept>

namespace
{

constexpr int most_turns = 1000;     /* round a periodic curve or surface */
constexpr double longest_arc = 1.58; /* a quarter turn, and its margins */

template <class Kind, class Base> Handle(Kind) as(const Handle(Base) & geometry)
{
    return Handle(Kind)::DownCast(geometry);
}

pr_cad_axis affine_axis(Range range)
{
    return {range.from, 0, range.to - range.from, 0};
}

/* Equal points stay equal to the bit, as those of a pole must. */
Control mix(const Control &a, const Control &b, double share)
{
    const double weight = a.weight + share * (b.weight - a.weight);
    return share == 1 ? b : Control{a.point + (b.point - a.point) * (share * b.weight / weight), weight};
}

/* Bezier point k of a spline's span is the blossom at `to`, k times, and `from`, by de Boor's algorithm. The arrays
 * start at the first control point that shapes the span. */
Controls blossoms(const Control *controls, const double *knots, size_t degree, Range range)
{
    Controls bezier, work;
    for (size_t k = 0; k <= degree; k++) {
        work.assign(controls, controls + degree + 1);
        for (size_t round = 1; round <= degree; round++)
            for (size_t i = degree; i >= round; i--) {
                const double at = round <= k ? range.to : range.from;
                work[i] = mix(work[i - 1], work[i], (at - knots[i]) / (knots[i + degree + 1 - round] - knots[i]));
            }
        bezier.push_back(work[degree]);
    }
    return bezier;
}

/* One direction of a spline, with its knots written out as if it were not periodic. */
struct Knots {
    std::vector<double> values;
    size_t degree;
    bool is_periodic;
};

Knots knots_from(const TColStd_Array1OfReal &sequence, int degree, bool is_periodic)
{
    return {{&sequence.First(), &sequence.Last() + 1}, static_cast<size_t>(degree), is_periodic};
}

/* What a range takes of the span after knot i; maybe nothing. The first and the last span may run on by a tenth. A part
 * is lengthened to the share `shortest`, so that a range which only just enters a span makes no sliver. */
Range part_of_span(const Knots &knots, size_t i, Range range, double shortest)
{
    const std::vector<double> &t = knots.values;
    const double length = t[i + 1] - t[i], slack = knots.is_periodic ? 0 : length / 10;
    const bool is_first = t[i] == t[knots.degree], is_last = t[i + 1] == t[t.size() - 1 - knots.degree];
    const Range part = {std::max(range.from, is_first ? t[i] - slack : t[i]),
                        std::min(range.to, is_last ? t[i + 1] + slack : t[i + 1])};
    const double least = shortest * std::min(length, range.to - range.from);
    if (part.from >= part.to || part.to - part.from >= least)
        return part;
    return part.from > t[i] ? Range{part.to - least, part.to} : Range{part.from, part.from + least};
}

/* Each span starts where the last one ends, to the bit. */
std::vector<Span> spline_spans(const Controls &controls, const Knots &knots, Range range, double shortest)
{
    const std::vector<double> &t = knots.values;
    const double first = t[knots.degree], period = t[controls.size()] - first;
    const double first_turn = knots.is_periodic ? std::floor((range.from - first) / period) : 0;
    const double turns = knots.is_periodic ? (range.to - first) / period - first_turn : 1;
    if (!(turns < most_turns))
        throw std::range_error("it winds too often");
    std::vector<Span> spans;
    for (int turn = 0; turn < turns; turn++)
        for (size_t i = knots.degree; i < controls.size(); i++) {
            const double shift = (first_turn + turn) * period;
            const Range part = part_of_span(knots, i, {range.from - shift, range.to - shift}, shortest);
            if (part.from >= part.to)
                continue;
            Controls bezier = blossoms(&controls[i - knots.degree], &t[i - knots.degree], knots.degree, part);
            if (!spans.empty())
                bezier.front() = spans.back().controls.back();
            spans.push_back({bezier, affine_axis({part.from + shift, part.to + shift})});
        }
    return spans;
}

std::vector<Span> spline_spans(Handle(Geom_BSplineCurve) spline, Range range, double shortest)
{
    const bool is_periodic = spline->IsPeriodic();
    if (is_periodic) {
        spline = as<Geom_BSplineCurve>(spline->Copy());
        spline->SetNotPeriodic();
    }
    Controls controls;
    for (int i = 1; i <= spline->NbPoles(); i++)
        controls.push_back({spline->Pole(i).XYZ(), spline->Weight(i)});
    return spline_spans(controls, knots_from(spline->KnotSequence(), spline->Degree(), is_periodic), range, shortest);
}

/* Arcs of centre + x cos t + y sin t, or of the same with cosh and sinh. One of length 2h has the weights 1, cos h, 1,
 * and its middle control point is 1 / cos h times as far from the centre as the curve. */
std::vector<Span> arcs(const gp_XYZ &centre, const gp_XYZ &x, const gp_XYZ &y, Range range, bool is_hyperbolic = false)
{
    const double count = std::ceil((range.to - range.from) / longest_arc), h = (range.to - range.from) / count / 2;
    if (!(count < 4 * most_turns))
        throw std::range_error("it winds too often");
    const auto control = [&](int step, double weight) {
        const double t = range.from + step * h;
        const gp_XYZ radius = is_hyperbolic ? x * std::cosh(t) + y * std::sinh(t) : x * std::cos(t) + y * std::sin(t);
        return Control{centre + radius / weight, weight};
    };
    std::vector<Span> spans;
    for (int step = 1; step < 2 * count; step += 2)
        spans.push_back(
            {{control(step - 1, 1), control(step, is_hyperbolic ? std::cosh(h) : std::cos(h)), control(step + 1, 1)},
             {range.from + step * h, -std::tan(h / 2), 2 * std::tan(h / 2), 1}});
    return spans;
}

std::vector<Span> spans_of(const Handle(Geom_Curve) & curve, Range range, double shortest)
{
    if (const auto spline = as<Geom_BSplineCurve>(curve))
        return spline_spans(spline, range, shortest);
    const Control start = {curve->Value(range.from).XYZ(), 1}, end = {curve->Value(range.to).XYZ(), 1};
    if (as<Geom_Line>(curve))
        return {{{start, end}, affine_axis(range)}};
    if (as<Geom_Parabola>(curve)) {
        const Control middle = {start.point + curve->DN(range.from, 1).XYZ() * ((range.to - range.from) / 2), 1};
        return {{{start, middle, end}, affine_axis(range)}};
    }
    const gp_XYZ centre = as<Geom_Conic>(curve)->Location().XYZ();
    return arcs(centre, curve->DN(0, 4).XYZ(), curve->DN(0, 1).XYZ(), range, !as<Geom_Hyperbola>(curve).IsNull());
}

/* Null if it has no exact form. */
Handle(Geom_Curve) exact_curve(const Handle(Geom_Curve) & curve)
{
    if (const auto trimmed = as<Geom_TrimmedCurve>(curve))
        return exact_curve(trimmed->BasisCurve());
    if (as<Geom_BezierCurve>(curve))
        return exact_curve(GeomConvert::CurveToBSplineCurve(curve));
    const auto spline = as<Geom_BSplineCurve>(curve);
    const bool is_exact =
        spline ? spline->Degree() <= PR_MAX_FACE_DEGREE : as<Geom_Line>(curve) || as<Geom_Conic>(curve);
    return is_exact ? curve : nullptr;
}

constexpr double shortest_patch = 1.0 / 16;

std::vector<Patch> extruded(const Handle(Geom_Curve) & profile, const gp_Dir &direction, Rectangle part)
{
    std::vector<Patch> patches;
    for (const Span &span : spans_of(exact_curve(profile), part[0], shortest_patch)) {
        patches.push_back({{}, {span.axis, affine_axis(part[1])}});
        for (const Control &control : span.controls)
            patches.back().rows.push_back({{control.point + direction.XYZ() * part[1].from, control.weight},
                                           {control.point + direction.XYZ() * part[1].to, control.weight}});
    }
    return patches;
}

gp_XYZ radius_to(const gp_Ax1 &axis, const gp_XYZ &point)
{
    const gp_XYZ offset = point - axis.Location().XYZ(), along = axis.Direction().XYZ();
    return offset - along * offset.Dot(along);
}

/* Where the profile crosses the axis between two parameters, as at a sphere's pole or a cone's tip; or else `outer`. */
double end_at_axis(const Handle(Geom_Curve) & profile, const gp_Ax1 &axis, double inner, double outer, double tolerance)
{
    const auto radius = [&](double at) { return radius_to(axis, profile->Value(at).XYZ()); };
    const gp_XYZ side = radius(inner);
    double past = outer;
    if (radius(past).Dot(side) >= 0)
        return outer;
    for (int i = 0; i < 60; i++) {
        const double middle = (inner + past) / 2;
        (radius(middle).Dot(side) > 0 ? inner : past) = middle;
    }
    return radius(past).Modulus() <= tolerance ? past : outer;
}

std::vector<Patch> revolved(const Handle(Geom_Curve) & meridian, const gp_Ax1 &axis, Rectangle part, double tolerance)
{
    const Handle(Geom_Curve) profile = exact_curve(meridian);
    const Range given = part[1];
    const double end_length = (given.to - given.from) / 8;
    part[1] = {end_at_axis(profile, axis, given.from + end_length, given.from, tolerance),
               end_at_axis(profile, axis, given.to - end_length, given.to, tolerance)};
    std::vector<Patch> patches;
    for (const Span &span : spans_of(profile, part[1], shortest_patch))
        for (const Span &arc : arcs({0, 0, 0}, {1, 0, 0}, {0, 1, 0}, part[0])) {
            patches.push_back({std::vector<Controls>(3), {arc.axis, span.axis}});
            for (const Control &control : span.controls) {
                const gp_XYZ x = radius_to(axis, control.point), y = axis.Direction().XYZ().Crossed(x);
                const bool is_pole = x.Modulus() < tolerance / 1000;
                for (size_t i = 0; i < 3; i++) {
                    const Control &turn = arc.controls[i];
                    const gp_XYZ radius = is_pole ? gp_XYZ() : x * turn.point.X() + y * turn.point.Y();
                    patches.back().rows[i].push_back({control.point - x + radius, control.weight * turn.weight});
                }
            }
        }
    return patches;
}

/* Cuts `part` off at each side of the spline that is a single point. */
Rectangle end_at_poles(const Geom_BSplineSurface &spline, Rectangle part, double tolerance)
{
    const Rectangle whole = bounds_of(spline);
    for (size_t k = 0; k < 2; k++) {
        if (part[k].from < whole[k].from && is_pole(spline, k, whole[k].from, tolerance))
            part[k].from = whole[k].from;
        if (part[k].to > whole[k].to && is_pole(spline, k, whole[k].to, tolerance))
            part[k].to = whole[k].to;
    }
    return part;
}

/* Each row of the net is cut into spans along v, and then each column of those along u. */
std::vector<Patch> spline_patches(const Geom_BSplineSurface &given, Rectangle part)
{
    const auto spline = as<Geom_BSplineSurface>(given.Copy());
    spline->SetUNotPeriodic();
    spline->SetVNotPeriodic();
    const Knots u_knots = knots_from(spline->UKnotSequence(), spline->UDegree(), given.IsUPeriodic());
    const Knots v_knots = knots_from(spline->VKnotSequence(), spline->VDegree(), given.IsVPeriodic());
    const bool is_rational = given.IsURational() || given.IsVRational(); /* if not, the copy's weights may be 0 */
    std::vector<std::vector<Span>> rows;
    for (int i = 1; i <= spline->NbUPoles(); i++) {
        Controls row;
        for (int j = 1; j <= spline->NbVPoles(); j++)
            row.push_back({spline->Pole(i, j).XYZ(), is_rational ? spline->Weight(i, j) : 1});
        rows.push_back(spline_spans(row, v_knots, part[1], shortest_patch));
    }
    std::vector<Patch> patches;
    for (size_t strip = 0; strip < rows[0].size(); strip++) {
        const size_t first = patches.size();
        for (size_t j = 0; j <= v_knots.degree; j++) {
            Controls column(rows.size());
            for (size_t i = 0; i < rows.size(); i++)
                column[i] = rows[i][strip].controls[j];
            const std::vector<Span> spans = spline_spans(column, u_knots, part[0], shortest_patch);
            patches.resize(first + spans.size(), {std::vector<Controls>(u_knots.degree + 1), {}});
            for (size_t k = 0; k < spans.size(); k++) {
                patches[first + k].axes = {spans[k].axis, rows[0][strip].axis};
                for (size_t i = 0; i <= u_knots.degree; i++)
                    patches[first + k].rows[i].push_back(spans[k].controls[i]);
            }
        }
    }
    return patches;
}

} // namespace

Rectangle bounds_of(const Geom_Surface &surface)
{
    Rectangle whole;
    surface.Bounds(whole[0].from, whole[0].to, whole[1].from, whole[1].to);
    return whole;
}

bool is_pole(const Geom_Surface &surface, size_t k, double value, double tolerance)
{
    const Range other = bounds_of(surface)[1 - k];
    const auto point = [&](double share) {
        const double along = other.from + share * (other.to - other.from);
        return k == 0 ? surface.Value(value, along) : surface.Value(along, value);
    };
    return point(0).IsEqual(point(0.4), tolerance) && point(0).IsEqual(point(1), tolerance);
}

Controls part_of(const Controls &curve, Range range)
{
    std::vector<double> knots(curve.size(), 0);
    knots.resize(2 * curve.size(), 1);
    return blossoms(curve.data(), knots.data(), curve.size() - 1, range);
}

Handle(Geom_Curve) convertible_curve(const Handle(Geom_Curve) & curve, Range range)
{
    if (auto exact = exact_curve(curve))
        return exact;
    const Handle(Geom_Curve) part = new Geom_TrimmedCurve(curve, range.from, range.to, true, false);
    return GeomConvert_ApproxCurve(part, 1e-9, GeomAbs_C1, 200, 9).Curve();
}

std::vector<Span> curve_spans(const Handle(Geom_Curve) & curve, Range range)
{
    return spans_of(curve, range, 0);
}

Handle(Geom_Surface) exact_surface(const Handle(Geom_Surface) & surface)
{
    if (const auto trimmed = as<Geom_RectangularTrimmedSurface>(surface))
        return exact_surface(trimmed->BasisSurface());
    if (const auto offset = as<Geom_OffsetSurface>(surface)) /* that of a plane, a cylinder or the like is another */
        return exact_surface(offset->Surface());
    if (as<Geom_BezierSurface>(surface))
        return exact_surface(GeomConvert::SurfaceToBSplineSurface(surface));
    if (const auto spline = as<Geom_BSplineSurface>(surface))
        return std::max(spline->UDegree(), spline->VDegree()) <= PR_MAX_FACE_DEGREE ? surface : nullptr;
    if (const auto swept = as<Geom_SweptSurface>(surface)) {
        const Handle(Geom_Curve) profile = exact_curve(swept->BasisCurve());
        return profile && !as<Geom_Hyperbola>(profile) ? surface : nullptr; /* no chart gives a hyperbola's parameter */
    }
    return as<Geom_ElementarySurface>(surface);
}

Handle(Geom_Surface) approximate_surface(const Handle(Geom_Surface) & surface, Rectangle part, double &error)
{
    const Handle(Geom_Surface) trimmed =
        new Geom_RectangularTrimmedSurface(surface, part[0].from, part[0].to, part[1].from, part[1].to);
    GeomConvert_ApproxSurface fit(trimmed, 1e-6, GeomAbs_C1, GeomAbs_C1, 9, 9, 200, 1);
    if (!fit.HasResult())
        throw std::range_error("no spline fits");
    error = fit.MaxError();
    return fit.Surface();
}

std::vector<Patch> surface_patches(const Handle(Geom_Surface) & surface, Rectangle part, double tolerance)
{
    if (const auto spline = as<Geom_BSplineSurface>(surface))
        return spline_patches(*spline, end_at_poles(*spline, part, tolerance));
    if (const auto plane = as<Geom_Plane>(surface))
        return extruded(plane->VIso(0), plane->Position().YDirection(), part);
    if (const auto extrusion = as<Geom_SurfaceOfLinearExtrusion>(surface))
        return extruded(extrusion->BasisCurve(), extrusion->Direction(), part);
    if (const auto revolution = as<Geom_SurfaceOfRevolution>(surface))
        return revolved(revolution->BasisCurve(), revolution->Axis(), part, tolerance);
    /* A cylinder, a cone, a sphere or a torus, whose frame may be left-handed. */
    const gp_Ax3 frame = as<Geom_ElementarySurface>(surface)->Position();
    return revolved(surface->UIso(0), {frame.Location(), frame.XDirection() ^ frame.YDirection()}, part, tolerance);
}
