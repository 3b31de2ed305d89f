#include "scene/formats/cad/driver/assembly.hpp"

#include "scene/formats/cad/driver/shells.hpp"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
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
    pr_cad_format format;
    std::map<Handle(TopoDS_TShape), int32_t> colors = {};
    std::map<std::pair<Handle(TopoDS_TShape), Names>, std::optional<uint32_t>> bodies = {};
    NCollection_DataMap<TDF_Label, std::vector<Member>, TDF_LabelMapHasher> parts = {};
    Shells loose = {}; /* those of IGES, which wait to be sewn */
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
    return hex == 0 && walk.format == PR_CAD_IGES ? PR_CAD_NO_COLOR : hex; /* its writers give black for no colour */
}

int32_t color_of(const Walk &walk, const TopoDS_Shape &shape)
{
    const auto found = walk.colors.find(shape.TShape());
    return found == walk.colors.end() ? PR_CAD_NO_COLOR : found->second;
}

/* Puts a name first, unless it is one that writers or OpenCASCADE give to what has none. An entity's number, such as
 * #104233, would also be taken for a colour. */
Names with_name(Names names, const std::string &name)
{
    static const Names blanks = {"",         " ",         "NONE",  "None",  "ASSEMBLY",
                                 "COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE"};
    const bool is_number = name[0] == '#' && name.find_first_not_of("0123456789", 1) == std::string::npos;
    if (std::count(blanks.begin(), blanks.end(), name) == 0 && !is_number &&
        name.rfind("Open CASCADE STEP translator", 0) != 0 && name.rfind("=>[", 0) != 0 &&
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

/* A solid or a closed shell, with any further shells that are its cavities. Healing has turned those of STEP and IGES
 * to face out. */
void add_solid(Walk &walk, const Shells &shapes, const Names &part_names, std::vector<Member> &members)
{
    const TopoDS_Shape &shape = shapes[0];
    const Context context = {shape.Location(), with_name(part_names, name_of(walk, shape)), color_of(walk, shape)};
    const auto [entry, is_new] = walk.bodies.try_emplace({shape.TShape(), context.names});
    std::optional<uint32_t> body = entry->second;
    if (is_new || shapes.size() > 1) {
        std::vector<ColoredFace> faces;
        for (const TopoDS_Shape &placed : shapes) {
            const TopoDS_Shape own = placed.Moved(context.location.Inverted(), false);
            const bool may_face_in = walk.format == PR_CAD_BREP && own.ShapeType() == TopAbs_SOLID;
            append_faces(walk, may_face_in ? facing_out(own) : own, faces);
        }
        body = add_body(walk, faces, context.names);
    }
    if (shapes.size() > 1) /* another placement of the shell may have other cavities */
        walk.bodies.erase(entry);
    else
        entry->second = body;
    if (body)
        members.push_back({*body, context});
}

/* Those that are in no solid. Each face that is in no shell gets one of its own. */
Shells free_shells(const TopoDS_Shape &shape)
{
    Shells shells;
    for (TopExp_Explorer found(shape, TopAbs_SHELL, TopAbs_SOLID); found.More(); found.Next())
        shells.push_back(found.Current());
    for (TopExp_Explorer found(shape, TopAbs_FACE, TopAbs_SHELL); found.More(); found.Next()) {
        TopoDS_Shell shell;
        BRep_Builder().MakeShell(shell);
        BRep_Builder().Add(shell, found.Current());
        shells.push_back(shell);
    }
    return shells;
}

/* Moves the shells that are closed to a list of their own. */
void take_closed(Shells &shells, Shells &closed)
{
    const auto first = std::stable_partition(shells.begin(), shells.end(),
                                             [](const TopoDS_Shape &shell) { return !BRep_Tool::IsClosed(shell); });
    closed.insert(closed.end(), first, shells.end());
    shells.erase(first, shells.end());
}

/* The sewn faces keep their colours and names. */
Shells sewn(Walk &walk, const Shells &shells)
{
    Bnd_Box box;
    std::vector<ColoredFace> faces;
    for (const TopoDS_Shape &shell : shells)
        append_faces(walk, shell, faces);
    if (faces.empty())
        return {};
    for (const ColoredFace &face : faces)
        BRepBndLib::Add(face.shape, box, false);
    BRepBuilderAPI_Sewing sewing(sewing_tolerance * std::sqrt(box.SquareExtent()));
    std::vector<TopoDS_Face> mended;
    for (const ColoredFace &face : faces)
        sewing.Add(mended.emplace_back(walk.format == PR_CAD_IGES ? with_seams(face.shape) : face.shape));
    sewing.Perform();
    for (size_t i = 0; i < faces.size(); i++) {
        const TopoDS_Shape &face = sewing.Modified(mended[i]);
        paint(walk, face, TopAbs_FACE, faces[i].color);
        walk.names.emplace(face.TShape(), walk.names[faces[i].shape.TShape()]);
    }
    return free_shells(sewing.SewedShape());
}

/* Each shell that is closed, or that sewing closes, is a body or a cavity. All the rest are one more body. */
void add_shells(Walk &walk, Shells shells, const Names &names, std::vector<Member> &members)
{
    Shells closed;
    take_closed(shells, closed);
    try {
        shells = sewn(walk, shells);
    } catch (const Standard_Failure &) { /* they stay apart, and the faulty face is named when it is read */
    }
    take_closed(shells, closed);
    for (const Shells &nested : nest_shells(closed))
        add_solid(walk, nested, names, members);
    std::vector<ColoredFace> open;
    for (const TopoDS_Shape &shell : shells)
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
    if (walk.format == PR_CAD_IGES || !walk.parts.IsBound(part)) {
        const Names names = with_name({}, name_of(part));
        const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(part);
        std::vector<Member> members;
        read_styles(walk, part);
        for (TopExp_Explorer solids(shape, TopAbs_SOLID); solids.More(); solids.Next())
            add_solid(walk, {solids.Current()}, names, members);
        if (walk.format == PR_CAD_IGES)
            for (const TopoDS_Shape &shell : free_shells(shape))
                keep_placed(walk, shell, names.empty() ? around.names : names, around);
        else
            add_shells(walk, free_shells(shape), names, members);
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

void write_assembly(Answer &answer, const TDF_Label &document, const ShapeNames &names, pr_cad_format format)
{
    Walk walk = {answer, XCAFDoc_DocumentTool::ColorTool(document), names, format};
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document)->GetFreeShapes(roots);
    for (const TDF_Label &root : roots)
        visit(walk, root, {}, 0);
    std::vector<Member> members;
    add_shells(walk, walk.loose, {}, members);
    for (const Member &member : members)
        place(walk, member, {});
}
