/* Writing the records of one body: its faces, with their loops and patches. */
#pragma once

#include "scene/formats/cad/records.h"

#include <TopoDS_Face.hxx>

#include <string>
#include <vector>

struct Answer {
    std::string records;
    std::vector<std::string> lost_faces;   /* their names */
    std::vector<std::string> loose_bodies; /* their names and tolerances */
    size_t approximated_faces = 0;
    double approximation_error = 0;
};

struct ColoredFace {
    TopoDS_Face shape;
    int32_t color;
};

/* Innermost first. */
using Names = std::vector<std::string>;

void write_record(std::string &records, pr_cad_record record, const void *data, size_t size);
void write_record(std::string &records, const pr_cad_record &record, const Names &names);

/* False if none of the faces can be read, and then it writes no record. */
bool write_body(Answer &answer, const std::vector<ColoredFace> &faces, const Names &names);
