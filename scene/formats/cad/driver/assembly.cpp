#include "scene/formats/cad/driver/assembly.hpp"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepGProp.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Surface.hxx>
#include <Quantity_Color.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

namespace
{

constexpr double sewing_tolerance = 1e-4; /* of the size */
constexpr int deepest_assembly = 100;

/* What a body, a part or an assembly gives to all that is in it. */
struct Context {
    TopLoc_Location location;
    Names names;
    int32_t color = PR_CAD_NO_COLOR;
    int32_t instance_color = PR_CAD_NO_COLOR; /* which overrules a part's own */
};

/* A body that has been written, as a part holds it. */
struct Member {
    uint32_t body;
    Context context;
};

struct Walk {
    Answer &answer;
    Handle(XCAFDoc_ColorTool) color_tool;
    ShapeNames names;
    bool is_iges;
    std::map<Handle(TopoDS_TShape), int32_t> colors = {};
    std::map<std::pair<Handle(TopoDS_TShape), Names>, std::optional<uint32_t>> bodies = {};
    NCollection_DataMap<TDF_Label, std::vector<Member>, TDF_LabelMapHasher> parts = {};
    std::vector<TopoDS_Shape> loose = {}; /* faces and open shells that wait to be sewn */
    uint32_t body_count = 0, placement_count = 0;
};

int32_t either(int32_t color, int32_t fallback)
{
    return color == PR_CAD_NO_COLOR ? fallback : color;
}

int32_t color_of(const Walk &walk, const TDF_Label &label)
{
    Quantity_Color color;
    if (!walk.color_tool->GetColor(label, XCAFDoc_ColorSurf, color) &&
        !walk.color_tool->GetColor(label, XCAFDoc_ColorGen, color))
        return PR_CAD_NO_COLOR;
    double r = 0, g = 0, b = 0;
    color.Values(r, g, b, Quantity_TOC_sRGB);
    const auto hex =
        static_cast<int32_t>(std::lround(255 * r) << 16 | std::lround(255 * g) << 8 | std::lround(255 * b));
    return hex == 0 && walk.is_iges ? PR_CAD_NO_COLOR : hex; /* black is what its writers give for no colour */
}

int32_t color_of(const Walk &walk, const TopoDS_Shape &shape)
{
    const auto found = walk.colors.find(shape.TShape());
    return found == walk.colors.end() ? PR_CAD_NO_COLOR : found->second;
}

/* Puts a name first, unless it is one that writers or OpenCASCADE give to what has none. */
Names with_name(Names names, const std::string &name)
{
    static const Names blanks = {"",         " ",         "NONE",  "None",  "ASSEMBLY",
                                 "COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE"};
    if (std::count(blanks.begin(), blanks.end(), name) == 0 && name.rfind("Open CASCADE STEP translator", 0) != 0 &&
        name.rfind("=>[", 0) != 0 && (names.empty() || names[0] != name))
        names.insert(names.begin(), name);
    return names;
}

std::string name_of(const TDF_Label &label)
{
    Handle(TDataStd_Name) name;
    return label.FindAttribute(TDataStd_Name::GetID(), name) ? TCollection_AsciiString(name->Get()).ToCString() : "";
}

/* Gives a colour to each piece of a shape, of one kind, that has none yet. */
void paint(Walk &walk, const TopoDS_Shape &shape, TopAbs_ShapeEnum kind, int32_t color)
{
    for (TopExp_Explorer pieces(shape, kind); color != PR_CAD_NO_COLOR && pieces.More(); pieces.Next())
        walk.colors.emplace(pieces.Current().TShape(), color);
}

/* The smallest shapes go first, since a face's colour overrules its shell's. */
void read_styles(Walk &walk, const TDF_Label &part)
{
    TDF_LabelSequence labels;
    XCAFDoc_ShapeTool::GetSubShapes(part, labels);
    for (const TopAbs_ShapeEnum kind : {TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_COMPOUND})
        for (const TDF_Label &label : labels) {
            const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
            if (shape.IsNull() || shape.ShapeType() != kind)
                continue;
            const bool has_solids = TopExp_Explorer(shape, TopAbs_SOLID).More();
            paint(walk, shape, has_solids ? TopAbs_SOLID : TopAbs_FACE, color_of(walk, label));
            walk.names.emplace(shape.TShape(), name_of(label));
        }
}

void append_faces(const Walk &walk, const TopoDS_Shape &shape, std::vector<ColoredFace> &faces)
{
    for (TopExp_Explorer found(shape, TopAbs_FACE); found.More(); found.Next())
        faces.push_back({TopoDS::Face(found.Current()), color_of(walk, found.Current())});
}

std::optional<uint32_t> add_body(Walk &walk, const std::vector<ColoredFace> &faces, const Names &names)
{
    return write_body(walk.answer, faces, names) ? std::optional(walk.body_count++) : std::nullopt;
}

/* Its own, or else the one that all its faces have. */
std::string name_of(Walk &walk, const TopoDS_Shape &shape)
{
    TopExp_Explorer faces(shape, TopAbs_FACE);
    std::string shared = faces.More() ? walk.names[faces.Current().TShape()] : "";
    for (; faces.More() && !shared.empty(); faces.Next())
        if (walk.names[faces.Current().TShape()] != shared)
            shared.clear();
    const std::string &own = walk.names[shape.TShape()];
    return own.empty() ? shared : own;
}

/* A solid, or a shell that is closed. Nothing in a file says which side of such a shell is out. */
void add_solid(Walk &walk, TopoDS_Shape shape, const Names &part_names, std::vector<Member> &members)
{
    const Context context = {shape.Location(), with_name(part_names, name_of(walk, shape)), color_of(walk, shape)};
    const auto [entry, is_new] = walk.bodies.try_emplace({shape.TShape(), context.names});
    if (is_new) {
        shape.Location(TopLoc_Location());
        GProp_GProps volume;
        if (shape.ShapeType() == TopAbs_SHELL)
            BRepGProp::VolumeProperties(shape, volume);
        std::vector<ColoredFace> faces;
        append_faces(walk, volume.Mass() < 0 ? shape.Reversed() : shape, faces);
        entry->second = add_body(walk, faces, context.names);
    }
    if (const std::optional<uint32_t> body = entry->second)
        members.push_back({*body, context});
}

/* Returns the shells and faces that are in no solid, and are not closed. */
std::vector<TopoDS_Shape> add_solids(Walk &walk, const TopoDS_Shape &shape, const Names &names,
                                     std::vector<Member> &members)
{
    std::vector<TopoDS_Shape> shells, open;
    for (TopExp_Explorer found(shape, TopAbs_SOLID); found.More(); found.Next())
        add_solid(walk, found.Current(), names, members);
    for (TopExp_Explorer found(shape, TopAbs_SHELL, TopAbs_SOLID); found.More(); found.Next())
        shells.push_back(found.Current());
    for (TopExp_Explorer found(shape, TopAbs_FACE, TopAbs_SHELL); found.More(); found.Next()) {
        TopoDS_Shell shell; /* a sphere is closed by itself */
        BRep_Builder().MakeShell(shell);
        BRep_Builder().Add(shell, found.Current());
        shells.push_back(shell);
    }
    for (const TopoDS_Shape &shell : shells)
        if (BRep_Tool::IsClosed(shell))
            add_solid(walk, shell, names, members);
        else
            open.push_back(shell);
    return open;
}

/* IGES has no seams. A whole sphere comes with its seam for a loop, there and back, and so with no area. */
TopoDS_Face with_seam(const TopoDS_Face &face)
{
    const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
    double from = 0, to = 0, low = 0, high = 0;
    BRepTools::UVBounds(face, from, to, low, high);
    if (!surface || to - from > 1e-9 || !surface->IsUPeriodic() || !(low < high) ||
        !surface->Value(from, low).IsEqual(surface->Value(from + 1, low), 1e-6))
        return face;
    const BRepBuilderAPI_MakeFace whole(surface, from, from + surface->UPeriod(), low, high, 1e-6);
    return whole.IsDone() ? whole.Face() : face;
}

/* Each closed shell that the loose faces make is a body, and all the rest are one more. */
void sew(Walk &walk, const Names &names, std::vector<Member> &members)
{
    Bnd_Box box;
    std::vector<ColoredFace> faces, open;
    for (const TopoDS_Shape &shape : std::exchange(walk.loose, {}))
        append_faces(walk, shape, faces);
    if (faces.empty())
        return;
    for (const ColoredFace &face : faces)
        BRepBndLib::Add(face.shape, box, false);
    BRepBuilderAPI_Sewing sewing(sewing_tolerance * std::sqrt(box.SquareExtent()));
    std::vector<TopoDS_Face> mended;
    for (const ColoredFace &face : faces)
        sewing.Add(mended.emplace_back(walk.is_iges ? with_seam(face.shape) : face.shape));
    sewing.Perform();
    for (size_t i = 0; i < faces.size(); i++) {
        const TopoDS_Shape &sewn = sewing.Modified(mended[i]);
        paint(walk, sewn, TopAbs_FACE, faces[i].color);
        walk.names.emplace(sewn.TShape(), walk.names[faces[i].shape.TShape()]);
    }
    for (const TopoDS_Shape &shell : add_solids(walk, sewing.SewedShape(), names, members))
        append_faces(walk, shell, open);
    if (const std::optional<uint32_t> body = add_body(walk, open, names))
        members.push_back({*body, {{}, names}});
}

void place(Walk &walk, const Member &member, const Context &around)
{
    if (++walk.placement_count > PR_CAD_MAX_PLACEMENTS)
        throw std::length_error("bodies are placed more than the limit of a million times");
    const gp_Trsf map = (around.location * member.context.location).Transformation();
    const auto row = [&](int i) { return pr_vec3{map.Value(i, 1), map.Value(i, 2), map.Value(i, 3)}; };
    pr_cad_record record = {};
    record.kind = PR_CAD_PLACEMENT;
    record.placement = {member.body,
                        either(around.instance_color, either(member.context.color, around.color)),
                        {{row(1), row(2), row(3)}, {map.Value(1, 4), map.Value(2, 4), map.Value(3, 4)}}};
    Names names = member.context.names;
    names.insert(names.end(), around.names.begin(), around.names.end());
    write_record(walk.answer.records, record, names);
}

/* Keeps a shell to be sewn to those of other parts, with what its own part gives it. */
void keep_placed(Walk &walk, const TopoDS_Shape &shell, const Names &names, const Context &around)
{
    paint(walk, shell, TopAbs_FACE, either(around.instance_color, around.color));
    for (TopExp_Explorer faces(shell, TopAbs_FACE); faces.More() && !names.empty(); faces.Next())
        walk.names[faces.Current().TShape()] = names[0];
    walk.loose.push_back(shell.Moved(around.location, false));
}

void visit_part(Walk &walk, const TDF_Label &part, const Context &around)
{
    if (walk.is_iges || !walk.parts.IsBound(part)) {
        const Names names = with_name({}, name_of(part));
        std::vector<Member> members;
        read_styles(walk, part);
        for (const TopoDS_Shape &shell : add_solids(walk, XCAFDoc_ShapeTool::GetShape(part), names, members))
            if (walk.is_iges)
                keep_placed(walk, shell, names.empty() ? around.names : names, around);
            else
                walk.loose.push_back(shell);
        if (!walk.is_iges)
            sew(walk, names, members);
        walk.parts.Bind(part, members);
    }
    for (const Member &member : walk.parts.Find(part))
        place(walk, member, around);
}

void visit(Walk &walk, TDF_Label label, Context context, int depth)
{
    if (depth > deepest_assembly)
        throw std::length_error("assemblies are nested more than the limit of 100 deep");
    if (XCAFDoc_ShapeTool::IsReference(label)) {
        context.location = context.location * XCAFDoc_ShapeTool::GetLocation(label);
        context.instance_color = either(context.instance_color, color_of(walk, label));
        XCAFDoc_ShapeTool::GetReferredShape(TDF_Label(label), label);
    }
    context.color = either(color_of(walk, label), context.color);
    TDF_LabelSequence components;
    if (!XCAFDoc_ShapeTool::GetComponents(label, components))
        return visit_part(walk, label, context);
    context.names = with_name(context.names, name_of(label));
    for (const TDF_Label &component : components)
        visit(walk, component, context, depth + 1);
}

} // namespace

void write_assembly(Answer &answer, const TDF_Label &document, const ShapeNames &names, bool is_iges)
{
    Walk walk = {answer, XCAFDoc_DocumentTool::ColorTool(document), names, is_iges};
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document)->GetFreeShapes(roots);
    for (const TDF_Label &root : roots)
        visit(walk, root, {}, 0);
    std::vector<Member> sewn;
    sew(walk, {}, sewn);
    for (const Member &member : sewn)
        place(walk, member, {});
}
