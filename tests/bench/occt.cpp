#include "tests/bench/occt.h"

#include "scene/formats/cad/driver/body.hpp"

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <IntCurvesFace_ShapeIntersector.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Lin.hxx>

struct occt_model {
    TopoDS_Shape shape;
    std::vector<float> vertices;
    std::vector<uint32_t> triangles;
    IntCurvesFace_ShapeIntersector intersector;
};

occt_model *occt_read(const char *path)
{
    STEPControl_Reader reader;
    if (reader.ReadFile(path) != IFSelect_RetDone || reader.TransferRoots() == 0)
        return nullptr;
    auto *model = new occt_model;
    model->shape = reader.OneShape();
    return model;
}

void occt_free(occt_model *model)
{
    delete model;
}

size_t occt_write_records(const occt_model *model)
{
    Answer answer;
    size_t count = 0;
    for (TopExp_Explorer solid(model->shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        std::vector<ColoredFace> faces;
        for (TopExp_Explorer face(solid.Current(), TopAbs_FACE); face.More(); face.Next())
            faces.push_back({TopoDS::Face(face.Current()), PR_CAD_NO_COLOR});
        count += write_body(answer, faces, {}) ? faces.size() : 0;
    }
    return count;
}

void occt_forget_mesh(occt_model *model)
{
    BRepTools::Clean(model->shape);
    model->vertices.clear();
    model->triangles.clear();
}

occt_mesh occt_make_mesh(occt_model *model, double chord_error)
{
    const double widest_angle = 0.5; /* the default */
    const BRepMesh_IncrementalMesh mesher(model->shape, chord_error, false, widest_angle, true);
    for (TopExp_Explorer face(model->shape, TopAbs_FACE); face.More(); face.Next()) {
        TopLoc_Location place;
        const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place);
        const size_t first = model->vertices.size() / 3;
        for (int i = 1; mesh && i <= mesh->NbNodes(); i++) {
            const gp_Pnt point = mesh->Node(i).Transformed(place);
            for (int k = 1; k <= 3; k++)
                model->vertices.push_back(static_cast<float>(point.Coord(k)));
        }
        for (int i = 1; mesh && i <= mesh->NbTriangles(); i++)
            for (int k = 1; k <= 3; k++)
                model->triangles.push_back(static_cast<uint32_t>(first) +
                                           static_cast<uint32_t>(mesh->Triangle(i)(k) - 1));
    }
    return {model->vertices.data(), model->triangles.data(), model->vertices.size() / 3, model->triangles.size() / 3};
}

void occt_prepare_intersector(occt_model *model)
{
    model->intersector.Load(model->shape, 1e-7);
}

bool occt_hits(occt_model *model, const pr_ray *ray)
{
    const pr_vec3 o = ray->origin, d = ray->direction;
    model->intersector.PerformNearest(gp_Lin(gp_Pnt(o.x, o.y, o.z), gp_Dir(d.x, d.y, d.z)), 0, 1e100);
    return model->intersector.NbPnt() > 0;
}
