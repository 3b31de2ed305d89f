#include "scene/formats/cad/driver/shells.hpp"

#include "scene/formats/cad/driver/bezier.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepGProp.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Solid.hxx>

#include <optional>

namespace
{

constexpr double nearness = 1e-6; /* in space, and as a share of a parameter's range */

double length(Range range)
{
    return range.to - range.from;
}

/* Whether each edge of the face is a pole, or runs along one of its two ends in a direction that is closed. */
bool has_only_seams(const TopoDS_Face &face, const Rectangle &own, const Rectangle &whole, const bool is_closed[2])
{
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
        const TopoDS_Edge &edge = TopoDS::Edge(edges.Current());
        Rectangle box;
        BRepTools::UVBounds(face, edge, box[0].from, box[0].to, box[1].from, box[1].to);
        const auto is_seam = [&](size_t k) {
            const double slack = nearness * length(whole[k]);
            return is_closed[k] &&
                   (box[k].to < own[k].from + slack || box[k].from > own[k].from + length(whole[k]) - slack);
        };
        if (!BRep_Tool::Degenerated(edge) && !is_seam(0) && !is_seam(1))
            return false;
    }
    return true;
}

double volume_of(const TopoDS_Shape &shape)
{
    GProp_GProps volume;
    try {
        BRepGProp::VolumeProperties(shape, volume);
    } catch (const Standard_Failure &) { /* the faulty face is named when it is read */
    }
    return volume.Mass();
}

/* Whether all of a shell's corners are in a solid, and a few points of each face. */
bool holds(BRepClass3d_SolidClassifier &solid, const TopoDS_Shape &shell)
{
    const auto is_in = [&](const gp_Pnt &point) {
        solid.Perform(point, nearness);
        return solid.State() == TopAbs_IN;
    };
    for (TopExp_Explorer corners(shell, TopAbs_VERTEX); corners.More(); corners.Next())
        if (!is_in(BRep_Tool::Pnt(TopoDS::Vertex(corners.Current()))))
            return false;
    for (TopExp_Explorer faces(shell, TopAbs_FACE); faces.More(); faces.Next()) {
        const BRepAdaptor_Surface face(TopoDS::Face(faces.Current()));
        const BRepTopAdaptor_FClass2d loops(face.Face(), nearness);
        for (const double s : {0.125, 0.375, 0.625, 0.875})
            for (const double t : {0.2, 0.5, 0.8}) {
                const gp_Pnt2d at((1 - s) * face.FirstUParameter() + s * face.LastUParameter(),
                                  (1 - t) * face.FirstVParameter() + t * face.LastVParameter());
                if (loops.Perform(at) == TopAbs_IN && !is_in(face.Value(at.X(), at.Y())))
                    return false;
            }
    }
    return true;
}

struct Shell {
    TopoDS_Shape shape;
    double volume;
    Bnd_Box box;
    Shell *around; /* the smallest that holds it */
};

/* The boxes are loose, so only the middle of the inner one is tried. */
void find_inner_shells(Shell &outer, std::vector<Shell> &shells)
{
    std::optional<BRepClass3d_SolidClassifier> solid;
    for (Shell &inner : shells) {
        if (!(inner.volume < outer.volume) || (inner.around != nullptr && inner.around->volume < outer.volume) ||
            outer.box.IsOut(gp_Pnt((inner.box.CornerMin().XYZ() + inner.box.CornerMax().XYZ()) / 2)))
            continue;
        if (!solid)
            solid.emplace(BRepBuilderAPI_MakeSolid(TopoDS::Shell(outer.shape)).Solid());
        if (holds(*solid, inner.shape))
            inner.around = &outer;
    }
}

bool is_cavity(const Shell &shell)
{
    return shell.around != nullptr && !is_cavity(*shell.around);
}

} // namespace

/* IGES has no seams. A whole sphere's loop runs there and back along its seam, and so has no area; and sewing may fail
 * to join the sides of a whole torus. Seams alone can't cut a part off a surface that has no border. */
TopoDS_Face with_seams(const TopoDS_Face &face)
{
    const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
    if (!surface || !(surface->IsUClosed() || surface->IsVClosed()))
        return face;
    const bool is_closed[2] = {surface->IsUClosed(), surface->IsVClosed()};
    const Rectangle whole = bounds_of(*surface);
    Rectangle own, part = whole;
    BRepTools::UVBounds(face, own[0].from, own[0].to, own[1].from, own[1].to);
    for (size_t k = 0; k < 2; k++) {
        const auto ends_in_poles = [&](Range range) {
            return is_pole(*surface, k, range.from, nearness) && is_pole(*surface, k, range.to, nearness);
        };
        if (length(own[k]) > nearness * length(whole[k]) && ends_in_poles(own[k]))
            part[k] = own[k];
        else if (!is_closed[k] && !ends_in_poles(whole[k]))
            return face;
    }
    if (!has_only_seams(face, own, whole, is_closed))
        return face;
    const BRepBuilderAPI_MakeFace made(surface, part[0].from, part[0].to, part[1].from, part[1].to, nearness);
    return made.IsDone() ? made.Face() : face;
}

TopoDS_Shape facing_out(const TopoDS_Shape &shape)
{
    return volume_of(shape) < 0 ? shape.Reversed() : shape;
}

std::vector<Shells> nest_shells(const Shells &closed)
{
    std::vector<Shell> shells;
    for (const TopoDS_Shape &shape : closed) {
        const double volume = volume_of(shape);
        shells.push_back({volume < 0 ? shape.Reversed() : shape, std::abs(volume), {}, nullptr});
        BRepBndLib::Add(shape, shells.back().box, false);
    }
    for (Shell &outer : shells)
        try {
            find_inner_shells(outer, shells);
        } catch (const Standard_Failure &) { /* as in volume_of */
        }
    std::vector<Shells> nested;
    for (const Shell &outer : shells) {
        if (is_cavity(outer))
            continue;
        nested.push_back({outer.shape});
        for (const Shell &inner : shells)
            if (inner.around == &outer)
                nested.back().push_back(inner.shape.Reversed());
    }
    return nested;
}
