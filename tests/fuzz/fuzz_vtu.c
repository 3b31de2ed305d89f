#include "scene/formats/vtk/read.h"
#include "tests/fuzz/mesh_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_step_reader(pr_read_vtu_step, data, size);
    return fuzz_mesh("input.vtu", data, size);
}
