/* From a document's tree of assemblies and parts to bodies, each written once, and their placements. */
#pragma once

#include "scene/formats/cad/driver/body.hpp"

#include <TDF_Label.hxx>

#include <map>

/* For shapes that have a name in the file, but none in the document. */
using ShapeNames = std::map<Handle(TopoDS_TShape), std::string>;

/* In IGES each face may be a part, so there loose faces are sewn to those of other parts too. */
void write_assembly(Answer &answer, const TDF_Label &document, const ShapeNames &names, pr_cad_format format);
