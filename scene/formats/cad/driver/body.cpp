#include "scene/formats/cad/driver/body.hpp"

#include "scene/formats/cad/driver/bezier.hpp"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Geom2d_Curve.hxx>
#include <GeomLib.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <gp_Ax2.hxx>

#include <algorithm>
#include <deque>
#include <map>
#include <sstream>
#include <stdexcept>

namespace
{

/* Shares of a body's size. */
constexpr double least_gap = 1e-9, longest_overlap = 2e-4, widest_quiet_gap = 1e-3, widest_bridge = 1e-2;

/* How many times its gap a face runs on past a smooth edge; and how much a margin may grow toward a pole. */
constexpr double smooth_overlap = 32, pole_growth = 16;

struct Face;

/* An edge as one face has it: a curve in that surface's parameters, which are its x and y. */
struct Coedge {
    const Face *face;
    Handle(Geom_Curve) curve;
    Range range;
    std::vector<Span> spans; /* in the direction of the loop */
    int edge;
    std::array<int, 2> vertices; /* likewise */
    bool is_edge, is_pole, is_repeated;
    double overlap; /* how far the face runs on past it, in space */
};

using Loop = std::vector<Coedge>;

struct Face {
    ColoredFace given;
    int32_t number;
    Handle(Geom_Surface) surface;
    gp_Trsf placement;
    std::vector<Loop> loops;
    double error; /* of an approximate surface */
};

struct Body {
    std::deque<Face> faces;
    TopTools_IndexedMapOfShape edges_and_vertices;
    double size = 0, tolerance = 0;
    bool is_closed = true;
};

struct Jet {
    gp_Pnt point;
    std::array<gp_Vec, 2> along;
};

Jet jet_at(const Face &face, const gp_XYZ &at)
{
    Jet jet;
    face.surface->D1(at.X(), at.Y(), jet.point, jet.along[0], jet.along[1]);
    const gp_Trsf &map = face.placement;
    return {jet.point.Transformed(map), {jet.along[0].Transformed(map), jet.along[1].Transformed(map)}};
}

/* `share` runs along the edge itself, and so alike for all its faces. */
Jet jet_at(const Coedge &coedge, double share)
{
    return jet_at(*coedge.face, coedge.curve->Value((1 - share) * coedge.range.from + share * coedge.range.to).XYZ());
}

const gp_XYZ &end_of(const Coedge &coedge, size_t end)
{
    return (end == 0 ? coedge.spans.front().controls.front() : coedge.spans.back().controls.back()).point;
}

/* Reading the loops. */

Coedge read_coedge(Body &body, const Face &face, const TopoDS_Face &shape, const TopoDS_Edge &edge)
{
    Coedge coedge = {};
    const Handle(Geom2d_Curve) flat = BRep_Tool::CurveOnSurface(edge, shape, coedge.range.from, coedge.range.to);
    if (!flat)
        throw std::range_error("an edge has no curve on the surface");
    coedge.face = &face;
    coedge.curve = convertible_curve(GeomLib::To3d(gp_Ax2(), flat), coedge.range);
    if (coedge.curve && coedge.range.from < coedge.range.to)
        coedge.spans = curve_spans(coedge.curve, coedge.range);
    if (edge.Orientation() == TopAbs_REVERSED) {
        std::reverse(coedge.spans.begin(), coedge.spans.end());
        for (Span &span : coedge.spans)
            std::reverse(span.controls.begin(), span.controls.end());
    }
    const TopoDS_Vertex first = TopExp::FirstVertex(edge, true), last = TopExp::LastVertex(edge, true);
    if (first.IsNull() || last.IsNull())
        throw std::range_error("an edge has no end");
    coedge.edge = body.edges_and_vertices.Add(edge);
    coedge.vertices = {body.edges_and_vertices.Add(first), body.edges_and_vertices.Add(last)};
    coedge.is_pole = BRep_Tool::Degenerated(edge);
    coedge.is_edge = !coedge.is_pole && !BRepTools::IsReallyClosed(edge, shape);
    return coedge;
}

/* A wire's edges come in any order. The next starts at the last one's vertex, and of those that do, it starts nearest
 * in the parameters: that tells the two sides of a seam apart. */
Loop in_order(Loop loop)
{
    for (auto next = loop.begin() + 1; next < loop.end(); ++next) {
        const auto distance = [&last = next[-1]](const Coedge &coedge) {
            return std::pair(coedge.vertices[0] != last.vertices[1],
                             (end_of(coedge, 0) - end_of(last, 1)).SquareModulus());
        };
        std::iter_swap(next, std::min_element(next, loop.end(), [&](const Coedge &a, const Coedge &b) {
                           return distance(a) < distance(b);
                       }));
    }
    return loop;
}

/* A curve whose hull sticks out of the box is halved, which brings the hull four times as near. */
void enclose(Bnd_Box &box, const Controls &curve, int halvings)
{
    box.Add(gp_Pnt(curve.front().point));
    box.Add(gp_Pnt(curve.back().point));
    const double slack = 1e-12 * std::sqrt(box.SquareExtent());
    for (const Control &control : curve) {
        Bnd_Box near;
        near.Add(gp_Pnt(control.point));
        near.Enlarge(slack);
        if (halvings > 0 && box.IsOut(near)) {
            enclose(box, part_of(curve, {0, 0.5}), halvings - 1);
            return enclose(box, part_of(curve, {0.5, 1}), halvings - 1);
        }
        if (halvings == 0)
            box.Add(gp_Pnt(control.point));
    }
}

/* The box round a face's loops, in its parameters. It must be tight, since a spline can't run on far. */
Rectangle bounds_of(const Face &face)
{
    Bnd_Box box;
    for (const bool ends_only : {true, false})
        for (const Loop &loop : face.loops)
            for (const Coedge &coedge : loop)
                for (const Span &span : coedge.spans)
                    enclose(box, ends_only ? Controls{span.controls.front()} : span.controls, 6);
    const gp_Pnt low = box.CornerMin(), high = box.CornerMax();
    return {{{low.X(), high.X()}, {low.Y(), high.Y()}}};
}

void read_face(Body &body, Face &face)
{
    const TopoDS_Face shape = TopoDS::Face(face.given.shape.Oriented(TopAbs_FORWARD));
    TopLoc_Location location;
    const Handle(Geom_Surface) surface = BRep_Tool::Surface(shape, location);
    face.placement = location.Transformation();
    for (TopExp_Explorer wires(shape, TopAbs_WIRE); surface && wires.More(); wires.Next()) {
        Loop loop;
        for (TopExp_Explorer edges(wires.Current(), TopAbs_EDGE); edges.More(); edges.Next()) {
            const TopAbs_Orientation sense = edges.Current().Orientation();
            if (sense != TopAbs_FORWARD && sense != TopAbs_REVERSED) /* it is drawn on the face, and bounds nothing */
                continue;
            Coedge coedge = read_coedge(body, face, shape, TopoDS::Edge(edges.Current()));
            if (!coedge.spans.empty())
                loop.push_back(std::move(coedge));
        }
        if (!loop.empty())
            face.loops.push_back(in_order(std::move(loop)));
    }
    if (face.loops.empty())
        throw std::range_error("it has no surface or no loop");
    face.surface = exact_surface(surface);
    if (!face.surface) {
        Rectangle part;
        BRepTools::UVBounds(shape, part[0].from, part[0].to, part[1].from, part[1].to);
        face.surface = approximate_surface(surface, part, face.error);
    }
    /* The body's size comes from these points, so one that is faulty would spoil every face. */
    for (const Loop &loop : face.loops)
        for (const Coedge &coedge : loop)
            for (const double share : {0.0, 0.5, 1.0})
                if (!(jet_at(coedge, share).point.XYZ().Modulus() < 1e50))
                    throw std::range_error("an edge is out of range");
}

/* Measuring the gaps. A file's own tolerances are often far too wide, and now and then too narrow. */

struct Joint {
    double gap = 0, sine = 1; /* the greatest distance between the faces, and the least sine of their angle */
};

Joint measure_joint(const std::vector<Coedge *> &sides)
{
    Joint joint;
    size_t steps = 0;
    for (const Coedge *side : sides)
        steps = std::max(steps, std::min<size_t>(11 + 6 * side->spans.size(), 401));
    for (size_t step = 0; step <= steps && sides.size() > 1; step++) {
        const double share = static_cast<double>(step) / static_cast<double>(steps);
        const Jet first = jet_at(*sides[0], share);
        const gp_Vec tangent(first.point, jet_at(*sides[0], share < 0.5 ? share + 1e-5 : share - 1e-5).point);
        for (size_t i = 1; i < sides.size(); i++) {
            const Jet other = jet_at(*sides[i], share);
            const gp_Vec a = first.along[0] ^ first.along[1], b = other.along[0] ^ other.along[1];
            const gp_Vec apart(first.point, other.point); /* to be out of step along the edge opens no gap */
            joint.gap =
                std::max(joint.gap, std::min(apart.Magnitude(), apart.CrossMagnitude(tangent) / tangent.Magnitude()));
            joint.sine = std::min(joint.sine, a.CrossMagnitude(b) / (a.Magnitude() * b.Magnitude()));
        }
    }
    return joint;
}

double diagonal(const Bnd_Box &box)
{
    return std::sqrt(box.SquareExtent());
}

/* Faces that are g apart at an angle x cross within g / sin x of their edge. Those that are tangent never cross, and
 * overlap by enough that only a ray which grazes them could pass between. */
void measure_gaps(Body &body)
{
    std::map<int, std::vector<Coedge *>> edges;
    std::map<int, Bnd_Box> corners;
    Bnd_Box whole;
    for (Face &face : body.faces)
        for (Loop &loop : face.loops)
            for (Coedge &coedge : loop) {
                edges[coedge.edge].push_back(&coedge);
                for (size_t end = 0; end < 2; end++) {
                    corners[coedge.vertices[end]].Add(jet_at(face, end_of(coedge, end)).point);
                    whole.Add(corners[coedge.vertices[end]]);
                }
                whole.Add(jet_at(coedge, 0.5).point);
            }
    body.size = diagonal(whole);
    const double rounding = least_gap * body.size + 1e-14 * whole.CornerMax().XYZ().Modulus();
    for (const auto &[edge, sides] : edges) {
        const Coedge &first = *sides[0];
        const Joint joint = first.is_pole ? Joint() : measure_joint(sides);
        const double gap = std::max(joint.gap, rounding);
        const double widest =
            std::max({gap, diagonal(corners[first.vertices[0]]), diagonal(corners[first.vertices[1]])});
        const double to_cross = gap * std::min(2 / joint.sine, smooth_overlap);
        for (Coedge *side : sides) {
            side->overlap = std::max(2 * widest, std::min(to_cross, longest_overlap * body.size));
            side->is_repeated = side != &first && first.is_edge;
        }
        body.tolerance = std::max(body.tolerance, widest);
        body.is_closed = body.is_closed && (first.is_pole || sides.size() % 2 == 0);
    }
}

/* Writing a face. */

uint8_t flag(bool value)
{
    return value ? 1 : 0;
}

void write_controls(std::string &records, const pr_cad_record &record, const Controls &controls)
{
    double greatest = 0;
    for (const Control &control : controls) {
        if (!(control.point.Modulus() < 1e100))
            throw std::range_error("a control point is out of range");
        greatest = std::max(greatest, control.weight);
    }
    for (const Control &control : controls) /* as pr_check_weights, which would refuse the whole file */
        if (!(control.weight >= std::max(1e-30, 1e-8 * greatest) && control.weight <= 1e30))
            throw std::range_error("a weight is out of range");
    write_record(records, record, controls.data(), controls.size() * sizeof(Control));
}

/* Twice the area inside; near enough to tell the loop's sense. */
double area_of(const Loop &loop)
{
    gp_XYZ last;
    double area = 0;
    for (const Coedge &coedge : loop)
        for (const Span &span : coedge.spans)
            for (int i = 1; i <= 4; i++) {
                const gp_XYZ next = part_of(span.controls, {0, i / 4.0}).back().point - end_of(loop[0], 0);
                area += last.Crossed(next).Z();
                last = next;
            }
    return area;
}

/* A loop that lacks a seam, or an edge, would be closed by a line across the face. */
void check_closed(const Loop &loop, double widest)
{
    for (size_t i = 0; i < loop.size(); i++) {
        const gp_XYZ from = end_of(loop[i], 1), to = end_of(loop[(i + 1) % loop.size()], 0);
        if (!jet_at(*loop[i].face, from).point.IsEqual(jet_at(*loop[i].face, (from + to) / 2).point, widest))
            throw std::range_error("a loop is open");
    }
}

using Pair = std::array<double, 2>;

/* The least change in each parameter that moves a point of the face by 1. */
Pair least_steps(const Face &face, const Rectangle &bounds)
{
    Pair steps = {INFINITY, INFINITY};
    for (const double s : {0.1, 0.5, 0.9})
        for (const double t : {0.1, 0.5, 0.9}) {
            const Jet jet = jet_at(
                face, {(1 - s) * bounds[0].from + s * bounds[0].to, (1 - t) * bounds[1].from + t * bounds[1].to, 0});
            for (size_t k = 0; k < 2; k++)
                steps[k] = std::min(steps[k], 1 / jet.along[k].Magnitude());
        }
    return steps;
}

/* To move by 1 in any direction, a may have to change by |Sb| / |Sa x Sb|, and b likewise. */
Pair steps_along(const Face &face, const Controls &curve, const Pair &least)
{
    Pair steps = {least[0] / pole_growth, least[1] / pole_growth};
    for (const Control &at : {curve.front(), part_of(curve, {0, 0.5}).back(), curve.back()}) {
        const Jet jet = jet_at(face, at.point);
        const double area = jet.along[0].CrossMagnitude(jet.along[1]);
        for (size_t k = 0; k < 2; k++)
            steps[k] = std::max(steps[k], std::min(pole_growth * least[k], jet.along[1 - k].Magnitude() / area));
    }
    return steps;
}

/* Returns the part of the surface that the loops and their margins cover. */
Rectangle write_loops(std::string &records, const Body &body, const Face &face)
{
    const Rectangle bounds = bounds_of(face);
    const Pair least = least_steps(face, bounds);
    Rectangle covered = bounds;
    /* The face is on the left of its loops. A file that has them all clockwise can't mean them all for holes. */
    const bool has_outline =
        std::any_of(face.loops.begin(), face.loops.end(), [](const Loop &loop) { return area_of(loop) > 0; });
    for (const Loop &loop : face.loops) {
        check_closed(loop, widest_bridge * body.size);
        pr_cad_record record = {};
        record.kind = PR_CAD_CURVE;
        record.curve.is_hole = flag(has_outline && area_of(loop) < 0);
        for (const Coedge &coedge : loop)
            for (const Span &span : coedge.spans) {
                const Pair steps = steps_along(face, span.controls, least);
                for (size_t k = 0; k < 2; k++) {
                    const double margin = std::min(coedge.overlap * steps[k], bounds[k].to - bounds[k].from);
                    if (!(margin > 0))
                        throw std::range_error("it has no area");
                    record.curve.margins[k] = margin;
                    covered[k] = {std::min(covered[k].from, bounds[k].from - margin),
                                  std::max(covered[k].to, bounds[k].to + margin)};
                }
                record.curve.is_edge = flag(coedge.is_edge);
                record.curve.is_repeated = flag(coedge.is_repeated);
                record.curve.ends_loop = flag(&span == &loop.back().spans.back());
                write_controls(records, record, span.controls);
            }
    }
    return covered;
}

void write_patch(std::string &records, const Face &face, Patch patch)
{
    if (face.given.shape.Orientation() == TopAbs_REVERSED) { /* so that Pu x Pv points out of the material */
        std::reverse(patch.rows.begin(), patch.rows.end());
        patch.axes[0].start += patch.axes[0].rate;
        patch.axes[0].rate *= -1;
    }
    Controls controls;
    for (const Controls &row : patch.rows)
        controls.insert(controls.end(), row.begin(), row.end());
    for (Control &control : controls)
        face.placement.Transforms(control.point);
    pr_cad_record record = {};
    record.kind = PR_CAD_PATCH;
    record.patch = {{static_cast<int>(patch.rows.size()) - 1, static_cast<int>(patch.rows[0].size()) - 1},
                    {patch.axes[0], patch.axes[1]}};
    write_controls(records, record, controls);
}

std::string face_records(const Body &body, const Face &face)
{
    std::string records;
    pr_cad_record record = {};
    record.kind = PR_CAD_FACE;
    record.face = {face.number, face.given.color};
    write_record(records, record, "", 0);
    const Rectangle covered = write_loops(records, body, face);
    const std::vector<Patch> patches = surface_patches(face.surface, covered, least_gap * body.size);
    if (patches.empty())
        throw std::range_error("the loops lie off the surface");
    for (const Patch &patch : patches)
        write_patch(records, face, patch);
    return records;
}

/* Takes a step with one face. If that fails, the face is noted as lost. */
template <class Step> bool attempt(Answer &answer, Body &body, const Names &names, int32_t number, Step step)
{
    std::string cause = "its geometry is faulty";
    try {
        step();
        return true;
    } catch (const Standard_Failure &) {
    } catch (const std::range_error &fault) {
        cause = fault.what();
    }
    answer.lost_faces.push_back("face " + std::to_string(number) + (names.empty() ? "" : " of " + names[0]) + " (" +
                                cause + ")");
    body.is_closed = false;
    return false;
}

} // namespace

void write_record(std::string &records, pr_cad_record record, const void *data, size_t size)
{
    record.size = size;
    records.append(reinterpret_cast<const char *>(&record), sizeof record);
    records.append(static_cast<const char *>(data), size);
    records.append(pr_cad_padded(size) - size, '\0');
}

void write_record(std::string &records, const pr_cad_record &record, const Names &names)
{
    std::string text;
    for (const std::string &name : names)
        text += name + '\0';
    write_record(records, record, text.data(), text.size());
}

bool write_body(Answer &answer, const std::vector<ColoredFace> &faces, const Names &names)
{
    Body body;
    int32_t number = 0;
    for (const ColoredFace &face : faces) {
        body.faces.push_back({face, number, {}, {}, {}, 0});
        if (!attempt(answer, body, names, number++, [&] { read_face(body, body.faces.back()); }))
            body.faces.pop_back();
    }
    if (body.faces.empty())
        return false;
    measure_gaps(body);
    std::string records;
    for (const Face &face : body.faces) {
        attempt(answer, body, names, face.number, [&] { records += face_records(body, face); });
        answer.approximated_faces += face.error > 0 ? 1 : 0;
        answer.approximation_error = std::max(answer.approximation_error, face.error);
        body.tolerance = std::max(body.tolerance, face.error);
    }
    if (records.empty())
        return false;
    if (body.tolerance > widest_quiet_gap * body.size) {
        std::ostringstream text;
        text << "up to " << body.tolerance << (names.empty() ? "" : " in " + names[0]);
        answer.loose_bodies.push_back(text.str());
    }
    pr_cad_record record = {};
    record.kind = PR_CAD_BODY;
    record.body = {body.tolerance, flag(body.is_closed)};
    write_record(answer.records, record, names);
    answer.records += records;
    return true;
}
