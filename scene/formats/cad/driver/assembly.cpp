#include "scene/formats/cad/driver/assembly.hpp"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Quantity_Color.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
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
    bool sews_across_parts;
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
    return static_cast<int32_t>(std::lround(255 * r) << 16 | std::lround(255 * g) << 8 | std::lround(255 * b));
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
        (names.empty() || names[0] != name))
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

/* A solid, or a shell that is closed. Nothing in a file says which side of such a shell is out. */
void add_solid(Walk &walk, TopoDS_Shape shape, const Names &part_names, std::vector<Member> &members)
{
    const Context context = {shape.Location(), with_name(part_names, walk.names[shape.TShape()]),
                             color_of(walk, shape)};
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

/* Gives `take` each shell or face that is in no solid and no closed shell. */
template <class Take>
void add_solids(Walk &walk, const TopoDS_Shape &shape, const Names &names, std::vector<Member> &members, Take take)
{
    for (TopExp_Explorer solids(shape, TopAbs_SOLID); solids.More(); solids.Next())
        add_solid(walk, solids.Current(), names, members);
    for (TopExp_Explorer shells(shape, TopAbs_SHELL, TopAbs_SOLID); shells.More(); shells.Next())
        if (BRep_Tool::IsClosed(shells.Current()))
            add_solid(walk, shells.Current(), names, members);
        else
            take(shells.Current());
    for (TopExp_Explorer faces(shape, TopAbs_FACE, TopAbs_SHELL); faces.More(); faces.Next())
        take(faces.Current());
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
    for (const ColoredFace &face : faces)
        sewing.Add(face.shape);
    sewing.Perform();
    for (const ColoredFace &face : faces)
        paint(walk, sewing.Modified(face.shape), TopAbs_FACE, face.color);
    add_solids(walk, sewing.SewedShape(), names, members,
               [&](const TopoDS_Shape &shape) { append_faces(walk, shape, open); });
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

void visit_part(Walk &walk, const TDF_Label &part, const Context &around)
{
    if (walk.sews_across_parts || !walk.parts.IsBound(part)) {
        const Names names = with_name({}, name_of(part));
        std::vector<Member> members;
        read_styles(walk, part);
        add_solids(walk, XCAFDoc_ShapeTool::GetShape(part), names, members, [&](const TopoDS_Shape &shape) {
            if (walk.sews_across_parts)
                paint(walk, shape, TopAbs_FACE, either(around.instance_color, around.color));
            walk.loose.push_back(walk.sews_across_parts ? shape.Moved(around.location) : shape);
        });
        if (!walk.sews_across_parts)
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

void write_assembly(Answer &answer, const TDF_Label &document, const ShapeNames &names, bool sews_across_parts)
{
    Walk walk = {answer, XCAFDoc_DocumentTool::ColorTool(document), names, sews_across_parts};
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document)->GetFreeShapes(roots);
    for (const TDF_Label &root : roots)
        visit(walk, root, {}, 0);
    std::vector<Member> sewn;
    sew(walk, {}, sewn);
    for (const Member &member : sewn)
        place(walk, member, {});
}
