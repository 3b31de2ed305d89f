/* Mending what a file leaves unsaid: the seams of whole surfaces, which side of a shell is out, and its cavities. */
#pragma once

#include <TopoDS_Face.hxx>

#include <vector>

/* A face that is a whole sphere, torus or the like, made again with its seams; any other as it is. */
TopoDS_Face with_seams(const TopoDS_Face &face);

/* A solid or a closed shell, turned to enclose a positive volume. */
TopoDS_Shape facing_out(const TopoDS_Shape &shape);

/* A closed shell, and those that are cavities in it. All face out of the material. */
using Shells = std::vector<TopoDS_Shape>;

/* A shell that lies wholly in the material of another is a cavity. The rest keep their order. */
std::vector<Shells> nest_shells(const Shells &closed);
