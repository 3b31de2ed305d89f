#include <patchray/measure.h>

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>

#include "renderer/apps/cli/job/progress.h"
#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/rows/npy.h"
#include "scene/io/binary.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

/* The grid is made and written a slab at a time, so memory doesn't limit its size. */
enum { MAX_RESOLUTION = 8192, SLAB_ROWS = 1 << 13 };

typedef struct {
    unsigned resolution;
} voxel_settings;

static uint64_t cell_count(const pr_grid *grid)
{
    return (uint64_t)grid->counts[0] * grid->counts[1] * grid->counts[2];
}

static void write_triple(pr_output *output, const char *name, pr_vec3 triple)
{
    pr_output_printf(output, " %s=\"", name);
    for (int axis = 0; axis < 3; axis++) {
        pr_output_double(output, pr_component(triple, axis));
        pr_output_text(output, axis < 2 ? " " : "\"");
    }
}

static void start_vti(const pr_grid *grid, pr_output *output)
{
    char extent[64];
    snprintf(extent, sizeof extent, "0 %u 0 %u 0 %u", grid->counts[0], grid->counts[1], grid->counts[2]);
    pr_output_printf(output,
                     "<?xml version=\"1.0\"?>\n"
                     "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n"
                     "  <ImageData WholeExtent=\"%s\"",
                     PR_HOST_IS_BIG_ENDIAN ? "BigEndian" : "LittleEndian", extent);
    write_triple(output, "Origin", grid->corner);
    write_triple(output, "Spacing", pr_vec(grid->spacing, grid->spacing, grid->spacing));
    pr_output_printf(output,
                     ">\n    <Piece Extent=\"%s\">\n      <CellData Scalars=\"occupancy\">\n"
                     "        <DataArray type=\"UInt8\" Name=\"occupancy\" format=\"appended\" offset=\"0\"/>\n"
                     "      </CellData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_",
                     extent);
    const uint64_t size = cell_count(grid);
    pr_output_write(output, &size, sizeof size);
}

static void start_npy(const pr_grid *grid, pr_output *output)
{
    char header[PR_NPY_WRITTEN_SIZE];
    pr_npy_format_header("u1", (const uint64_t[]){grid->counts[0], grid->counts[1], grid->counts[2]}, 3, header);
    pr_output_write(output, header, sizeof header);
}

static pr_status write_cells(pr_model *model, const pr_grid *grid, pr_output *output, uint64_t *all_filled,
                             pr_error *error)
{
    const uint32_t layers = grid->counts[grid->order == PR_X_FASTEST ? 2 : 0], step = SLAB_ROWS / grid->counts[1];
    const size_t layer_size = cell_count(grid) / layers;
    uint8_t *cells = pr_allocate(step, layer_size);
    pr_status status = cells ? PR_OK : PR_FAIL_MEMORY(error);
    pr_progress_bar bar = pr_progress_start("Voxelizing");
    for (uint32_t first = 0; first < layers && status == PR_OK && !pr_output_failed(output); first += step) {
        const uint32_t count = layers - first < step ? layers - first : step;
        const double start = omp_get_wtime();
        status = pr_voxelize(model->locator, grid, first, count, cells, model->scene->threads, error);
        model->stats.trace_seconds += omp_get_wtime() - start;
        model->stats.rays += (uint64_t)count * grid->counts[1];
        if (status != PR_OK)
            break;
        uint32_t filled = 0;
        for (size_t i = 0; i < count * layer_size; i++)
            filled += cells[i];
        *all_filled += filled;
        pr_output_write(output, cells, count * layer_size);
        pr_progress_update(&bar, (double)(first + count) / layers);
    }
    pr_progress_finish(&bar);
    free(cells);
    return status;
}

static pr_status write_grid(pr_model *model, const pr_grid *grid, const char *path, pr_error *error)
{
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    (grid->order == PR_X_FASTEST ? start_vti : start_npy)(grid, output);
    uint64_t filled = 0;
    const pr_status status = write_cells(model, grid, output, &filled, error);
    if (status != PR_OK) {
        pr_output_discard(output);
        return status;
    }
    if (grid->order == PR_X_FASTEST)
        pr_output_text(output, "\n  </AppendedData>\n</VTKFile>\n");
    PR_TRY(pr_output_commit(output, error));
    /* An array has nowhere to say where it is. */
    fprintf(stderr, "%u x %u x %u cells of side %.15g from (%.15g, %.15g, %.15g); %" PRIu64 " filled, of volume %.9g\n",
            grid->counts[0], grid->counts[1], grid->counts[2], grid->spacing, grid->corner.x, grid->corner.y,
            grid->corner.z, filled, (double)filled * pow(grid->spacing, 3));
    return PR_OK;
}

static pr_status voxelize(const pr_call *call, pr_model *model, pr_error *error)
{
    const voxel_settings *settings = call->settings;
    if (!pr_path_has_extension(call->output, ".npy") && !pr_path_has_extension(call->output, ".vti"))
        return PR_FAIL(error, PR_BAD_CALL, "the output '%s' must end in .npy or .vti", call->output);
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    pr_box bounds;
    PR_TRY(pr_measure_bounds(model->geometry, call->commit.threads, &bounds, error));
    if (pr_box_is_empty(bounds) || pr_equal(bounds.min, bounds.max))
        return PR_FAIL(error, PR_BAD_INPUT, "%s: there is no surface to put a grid round", model->scene->name);
    const pr_grid grid = pr_grid_around(bounds, settings->resolution,
                                        pr_path_has_extension(call->output, ".vti") ? PR_X_FASTEST : PR_Z_FASTEST);
    PR_TRY(pr_model_find_locator(model, true, error));
    return write_grid(model, &grid, call->output, error);
}

static const pr_option options[] = {
    {PR_OPTION("--resolution", "N", "cells along the longest side", pr_option_unsigned, voxel_settings, resolution),
     .min = 1, .max = MAX_RESOLUTION, .required = true},
    {PR_OUTPUT_OPTION("OUT", "write to OUT.npy or OUT.vti"), .required = true},
    {0}};

const pr_command pr_command_voxelize = {
    .name = "voxelize",
    .operands = "INPUT",
    .summary = "Fill a grid of cubic cells from a closed surface",
    .description = "A cell is 1 if its centre is inside, and 0 if not. The grid is centred on the surface's bounds.\n"
                   "A .npy file is a uint8 array indexed [x, y, z]; a .vti file opens in VTK and ParaView.\n",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(voxel_settings),
    .run = voxelize,
};
