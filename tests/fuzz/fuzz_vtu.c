#include "tests/fuzz/mesh_target.h"

extern const pr_format pr_vtk_xml_format;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_step_reader(&pr_vtk_xml_format, data, size);
    return fuzz_mesh("input.vtu", data, size);
}
