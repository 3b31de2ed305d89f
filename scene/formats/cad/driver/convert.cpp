/* Reading each format into a document, which heals it, and noting what was lost on the way. */
#include "scene/formats/cad/driver/convert.h"

#include "scene/formats/cad/driver/assembly.hpp"

extern "C" {
#include "lib/base/utf8.h"
}

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_Surface.hxx>
#include <IGESCAFControl.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESGraph_Color.hxx>
#include <Interface_Check.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <OSD.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepData_UndefinedEntity.hxx>
#include <StepShape_FaceSurface.hxx>
#include <StepShape_SolidModel.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace
{

struct Reading {
    Handle(TDocStd_Document) document;
    Answer answer;
    ShapeNames names;
    Names faulty_entities, lost_files, meshes;
};

void write_text(Answer &answer, pr_cad_record_kind kind, const std::string &text)
{
    pr_cad_record record = {};
    record.kind = kind;
    write_record(answer.records, record, {text});
}

/* Counts the things, and names the first few. */
void warn_of(Answer &answer, const Names &things, const std::string &one, const std::string &several)
{
    constexpr size_t most_named = 3;
    if (things.empty())
        return;
    std::string text = std::to_string(things.size()) + " " + (things.size() == 1 ? one : several) + ": " + things[0];
    for (size_t i = 1; i < std::min(things.size(), most_named); i++)
        text += ", " + things[i];
    write_text(answer, PR_CAD_WARNING, things.size() > most_named ? text + " and more" : text);
}

bool is_face(const Handle(Standard_Transient) & entity)
{
    const auto iges = Handle(IGESData_IGESEntity)::DownCast(entity);
    const int type = iges ? iges->TypeNumber() : 0; /* a bounded surface, a trimmed one, or a solid's face */
    return type == 143 || type == 144 || type == 510 || entity->IsKind(STANDARD_TYPE(StepShape_FaceSurface));
}

/* Sound files often have faults in their notes and styles, which don't matter here. */
bool is_geometry(const Handle(Standard_Transient) & entity)
{
    const auto iges = Handle(IGESData_IGESEntity)::DownCast(entity);
    if (iges)
        return iges->TypeNumber() < 200 || iges->TypeNumber() >= 500;
    static const Names kinds = {"StepShape_TopologicalRepresentationItem",
                                "StepShape_SolidModel",
                                "StepShape_ShapeDefinitionRepresentation",
                                "StepShape_ContextDependentShapeRepresentation",
                                "StepRepr_ShapeRepresentationRelationship",
                                "StepRepr_NextAssemblyUsageOccurrence",
                                "StepGeom_Point",
                                "StepGeom_Direction",
                                "StepGeom_Placement",
                                "StepGeom_Curve",
                                "StepGeom_Surface"};
    return std::any_of(kinds.begin(), kinds.end(),
                       [&](const std::string &kind) { return entity->IsKind(kind.c_str()); });
}

/* AP242 can hold a part as triangles, which this version of OpenCASCADE doesn't know. */
bool is_mesh(const Handle(Standard_Transient) & entity)
{
    const auto unknown = Handle(StepData_UndefinedEntity)::DownCast(entity);
    const std::string type = unknown ? unknown->StepType() : "";
    return type == "TESSELLATED_SOLID" || type == "TESSELLATED_SHELL";
}

/* Finds the entities that were damaged, the faces that gave no shape, and the names of solids. */
void review(Reading &reading, const Handle(XSControl_WorkSession) & session, const std::string &suffix)
{
    const Handle(Interface_InterfaceModel) model = session->Model();
    const Handle(Transfer_TransientProcess) process = session->TransferReader()->TransientProcess();
    for (int i = 1; model && process && i <= model->NbEntities(); i++) {
        const Handle(Standard_Transient) &entity = model->Value(i);
        const TopoDS_Shape shape = TransferBRep::ShapeResult(process, entity);
        const auto solid = Handle(StepShape_SolidModel)::DownCast(entity);
        const auto label = [&] { return model->StringLabel(entity)->ToCString() + suffix; };
        const bool has_failed = shape.IsNull() && process->MapIndex(entity) > 0;
        if (solid && solid->Name() && !shape.IsNull())
            reading.names[shape.TShape()] = solid->Name()->ToCString();
        if (is_mesh(entity))
            reading.meshes.push_back(label());
        else if (is_face(entity) && has_failed)
            reading.answer.lost_faces.push_back(label());
        else if ((model->IsErrorEntity(i) && is_geometry(entity)) || (solid && has_failed))
            reading.faulty_entities.push_back(label());
    }
}

bool is_utf8(const char *path)
{
    std::ifstream stream(path, std::ios::binary);
    for (std::string line; std::getline(stream, line);)
        if (std::any_of(line.begin(), line.end(), [](char c) { return c & 0x80; }) &&
            pr_utf8_valid_length(line.data(), line.size()) < line.size())
            return false;
    return true;
}

void read_step(Reading &reading, const char *path)
{
    STEPCAFControl_Reader reader;
    reader.SetLayerMode(false);
    reader.SetPropsMode(false);
    reader.SetGDTMode(false);
    reader.SetMatMode(false);
    reader.SetViewMode(false);
    Interface_Static::SetCVal("read.step.codepage", is_utf8(path) ? "UTF8" : "CP1252");
    std::ifstream stream(path, std::ios::binary);
    if (stream.peek() == 0xef) /* a byte order mark */
        stream.ignore(3);
    if (reader.ChangeReader().ReadStream(path, stream) != IFSelect_RetDone)
        throw std::runtime_error("the file is damaged: it doesn't follow the syntax of STEP");
    const Handle(Interface_Check) &syntax = reader.Reader().Model()->GlobalCheck();
    if (syntax->HasFailed())
        write_text(reading.answer, PR_CAD_WARNING,
                   std::string("the file is damaged, so something may be missing; OpenCASCADE says: ") +
                       syntax->CFail(1));
    reader.Transfer(reading.document);
    review(reading, reader.Reader().WS(), "");
    for (const Handle(STEPCAFControl_ExternFile) & file : reader.ExternFiles()) {
        const std::string name = file->GetName()->ToCString();
        const char *opened = file->GetWS()->LoadedFile();
        write_text(reading.answer, PR_CAD_FILE,
                   *opened != '\0' ? opened : (std::filesystem::path(path).parent_path() / name).string());
        if (file->GetLoadStatus() == IFSelect_RetDone && file->GetTransferStatus())
            review(reading, file->GetWS(), " in " + name);
        else
            reading.lost_files.push_back(name);
    }
}

std::optional<Quantity_Color> color_of(const IGESData_IGESEntity &entity)
{
    if (entity.DefColor() == IGESData_DefValue)
        return IGESCAFControl::DecodeColor(entity.RankColor());
    const auto defined = Handle(IGESGraph_Color)::DownCast(entity.Color());
    if (!defined)
        return std::nullopt;
    double r = 0, g = 0, b = 0;
    defined->RGBIntensity(r, g, b);
    const auto share = [](double percent) { return std::clamp(percent / 100, 0.0, 1.0); };
    return Quantity_Color(share(r), share(g), share(b), Quantity_TOC_sRGB);
}

/* The reader loses the colour of a placed face that healing has replaced. The new face still has the same surface. */
void restore_colors(const TDF_Label &document, const Handle(Transfer_TransientProcess) & process)
{
    TopLoc_Location location;
    std::map<Handle(Geom_Surface), std::optional<Quantity_Color>> colors;
    for (int i = 1; process && i <= process->NbMapped(); i++) {
        const auto entity = Handle(IGESData_IGESEntity)::DownCast(process->Mapped(i));
        const TopExp_Explorer face(TransferBRep::ShapeResult(process->MapItem(i)), TopAbs_FACE);
        if (entity && is_face(entity) && face.More())
            colors[BRep_Tool::Surface(TopoDS::Face(face.Current()), location)] = color_of(*entity);
    }
    const Handle(XCAFDoc_ShapeTool) shapes = XCAFDoc_DocumentTool::ShapeTool(document);
    TDF_LabelSequence parts;
    shapes->GetShapes(parts);
    for (const TDF_Label &part : parts)
        for (TopExp_Explorer faces(XCAFDoc_ShapeTool::GetShape(part), TopAbs_FACE); faces.More(); faces.Next()) {
            const auto color = colors[BRep_Tool::Surface(TopoDS::Face(faces.Current()), location)];
            TDF_Label label;
            if (color && shapes->AddSubShape(part, faces.Current(), label)) /* which is true only if it is new */
                XCAFDoc_DocumentTool::ColorTool(document)->SetColor(label, *color, XCAFDoc_ColorSurf);
        }
}

void read_iges(Reading &reading, const char *path)
{
    IGESCAFControl_Reader reader;
    reader.SetReadVisible(true); /* what is blanked is scaffolding */
    if (reader.ReadFile(path) != IFSelect_RetDone)
        throw std::runtime_error("the file is damaged: it doesn't follow the syntax of IGES");
    reader.Transfer(reading.document);
    review(reading, reader.WS(), "");
    restore_colors(reading.document->Main(), reader.WS()->TransferReader()->TransientProcess());
}

void read_brep(Reading &reading, const char *path)
{
    TopoDS_Shape shape;
    std::ifstream stream(path);
    try {
        stream.exceptions(std::ios::failbit); /* or the reader would go on for ever past the end */
        BRepTools::Read(shape, stream, BRep_Builder());
    } catch (const std::ios::failure &) {
        throw std::runtime_error("the file is cut short, or is not a BREP file in text");
    }
    if (!shape.IsNull())
        XCAFDoc_DocumentTool::ShapeTool(reading.document->Main())->AddShape(shape, false, false);
}

std::string convert(pr_cad_format format, const char *path)
{
    Reading reading;
    Answer &answer = reading.answer;
    const Handle(XCAFApp_Application) application = XCAFApp_Application::GetApplication();
    application->NewDocument("MDTV-XCAF", reading.document);
    (format == PR_CAD_STEP ? read_step : format == PR_CAD_IGES ? read_iges : read_brep)(reading, path);
    write_assembly(answer, reading.document->Main(), reading.names, format);
    warn_of(answer, reading.lost_files, "file of parts is missing or can't be read",
            "files of parts are missing or can't be read");
    warn_of(answer, answer.lost_faces, "face can't be read, and is left out", "faces can't be read, and are left out");
    warn_of(answer, reading.faulty_entities, "entity is damaged, so something may be missing",
            "entities are damaged, so something may be missing");
    warn_of(answer, reading.meshes, "mesh of triangles is left out", "meshes of triangles are left out");
    warn_of(answer, answer.loose_bodies, "body has wide gaps at its edges, which its faces run on to cover",
            "bodies have wide gaps at their edges, which their faces run on to cover");
    if (answer.approximated_faces > 0) {
        std::ostringstream text;
        text << "splines stand in for surfaces with no exact form, such as offsets, to within "
             << answer.approximation_error << ", on " << answer.approximated_faces << " of the faces";
        write_text(answer, PR_CAD_WARNING, text.str());
    }
    return std::move(answer.records);
}

} // namespace

bool pr_cad_convert(pr_cad_format format, const char *path, const char **data, size_t *size)
{
    static std::string result;
    bool is_read = false;
    OSD::SetSignal(false); /* so that the readers pass over an entity that would crash them */
    try {
        result = convert(format, path);
        is_read = true;
    } catch (const Standard_Failure &failure) {
        result = std::string("the file is damaged, or too large; OpenCASCADE says ") + failure.DynamicType()->Name() +
                 " " + failure.GetMessageString();
    } catch (const std::bad_alloc &) {
        result = "the model needs more memory than the limit for a file of its size";
    } catch (const std::exception &failure) {
        result = failure.what();
    }
    *data = result.c_str();
    *size = result.size();
    return is_read;
}
