/* From a solver's results to the first ray: for a million cells, and for the last of many steps. Each step has a
 * displacement and a stress at every node. A second argument picks one format. */
#include "tests/bench/block.h"

#include "scene/io/binary.h"

#include <netcdf.h>
#include <stdio.h>
#include <unistd.h>

enum { RUNS = 3, LARGE_SIDE = 56, SMALL_SIDE = 12, MANY_STEPS = 200, PIECES = 4, COMPONENTS = 9 };

static const char *const suffixes[COMPONENTS] = {"x", "y", "z", "xx", "yy", "zz", "xy", "yz", "zx"};

static double value_at(size_t point, int component, int step)
{
    return (double)((point * 7919 + (size_t)(component * 613 + step)) % 20011) * 1.37e-3 - 13;
}

static FILE *create(const char *path)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        bench_fail("can't write %s", path);
    return file;
}

static void finish(FILE *file)
{
    if (ferror(file) || fclose(file) != 0)
        bench_fail("can't write a file");
}

/* Formatting numbers would take most of the benchmark's time, so the steps repeat their rows. */
static void write_frd_fields(FILE *file, size_t points, int steps)
{
    char *rows[2];
    size_t sizes[2];
    for (int field = 0; field < 2; field++) {
        FILE *text = open_memstream(&rows[field], &sizes[field]);
        fprintf(text, " -4  %-8s%5d    1\n", field ? "STRESS" : "DISP", 3 + 3 * field);
        for (int k = 3 * field; k < 3 + 6 * field; k++)
            fprintf(text, " -5  %-8s    1    2    0    0\n", suffixes[k]);
        for (size_t i = 0; i < points; i++) {
            fprintf(text, " -1%10zu", i + 1);
            for (int k = 3 * field; k < 3 + 6 * field; k++)
                fprintf(text, "%12.5E", value_at(i, k, 0));
            fputc('\n', text);
        }
        finish(text);
    }
    for (int block = 0; block < 2 * steps; block++) {
        const int step = block / 2 + 1;
        fprintf(file, "  100CL%5d%12.5E%12zu%22d%5d%12d\n", 100 + step, (double)step, points, 0, step, 1);
        fwrite(rows[block % 2], 1, sizes[block % 2], file);
        fputs(" -3\n", file);
    }
    free(rows[0]);
    free(rows[1]);
}

static void write_frd(const char *path, size_t side, int steps)
{
    FILE *file = create(path);
    fprintf(file, "    1C\n    2C%30zu%38d\n", block_point_count(side), 1);
    for (size_t i = 0; i < block_point_count(side); i++) {
        const pr_vec3 p = block_point(side, i);
        fprintf(file, " -1%10zu%12.5E%12.5E%12.5E\n", i + 1, p.x, p.y, p.z);
    }
    fprintf(file, " -3\n    3C%30zu%38d\n", block_cell_count(side), 1);
    for (size_t i = 0; i < block_cell_count(side); i++) {
        size_t points[10];
        block_cell(side, i, points);
        fprintf(file, " -1%10zu    6    0    1\n -2", i + 1);
        for (int k = 0; k < 10; k++)
            fprintf(file, "%10zu", points[k] + 1);
        fputc('\n', file);
    }
    fputs(" -3\n", file);
    write_frd_fields(file, block_point_count(side), steps);
    fputs(" 9999\n", file);
    finish(file);
}

static void check_netcdf(int result)
{
    if (result != NC_NOERR)
        bench_fail("libnetcdf: %s", nc_strerror(result));
}

static int add_dimension(int file, const char *name, size_t size)
{
    int dimension;
    check_netcdf(nc_def_dim(file, name, size, &dimension));
    return dimension;
}

static int add_variable(int file, const char *name, nc_type type, int rows, int columns)
{
    int variable;
    check_netcdf(nc_def_var(file, name, type, columns < 0 ? 1 : 2, (int[]){rows, columns}, &variable));
    return variable;
}

typedef struct {
    int file, times, block_ids, axes[3], cells, names, values[COMPONENTS];
} exodus_file;

static exodus_file start_exodus(const char *path, size_t side)
{
    exodus_file e;
    char name[32];
    check_netcdf(nc_create(path, NC_64BIT_OFFSET, &e.file));
    check_netcdf(nc_set_fill(e.file, NC_NOFILL, &(int){0}));
    const int time = add_dimension(e.file, "time_step", NC_UNLIMITED);
    const int nodes = add_dimension(e.file, "num_nodes", block_point_count(side));
    e.times = add_variable(e.file, "time_whole", NC_DOUBLE, time, -1);
    e.block_ids = add_variable(e.file, "eb_prop1", NC_INT, add_dimension(e.file, "num_el_blk", 1), -1);
    e.cells = add_variable(e.file, "connect1", NC_INT, add_dimension(e.file, "num_el_in_blk1", block_cell_count(side)),
                           add_dimension(e.file, "num_nod_per_el1", 10));
    check_netcdf(nc_put_att_text(e.file, e.cells, "elem_type", 7, "TETRA10"));
    e.names = add_variable(e.file, "name_nod_var", NC_CHAR, add_dimension(e.file, "num_nod_var", COMPONENTS),
                           add_dimension(e.file, "len_name", sizeof name));
    for (int k = 0; k < COMPONENTS; k++) {
        snprintf(name, sizeof name, "coord%s", suffixes[k]);
        if (k < 3)
            e.axes[k] = add_variable(e.file, name, NC_DOUBLE, nodes, -1);
        snprintf(name, sizeof name, "vals_nod_var%d", k + 1);
        e.values[k] = add_variable(e.file, name, NC_DOUBLE, time, nodes);
    }
    check_netcdf(nc_enddef(e.file));
    return e;
}

static void write_exodus(const char *path, size_t side, int steps)
{
    const exodus_file e = start_exodus(path, side);
    const size_t points = block_point_count(side), uses = 10 * block_cell_count(side);
    double *numbers = bench_allocate(uses, sizeof *numbers);
    char names[COMPONENTS][32] = {""};
    for (int k = 0; k < COMPONENTS; k++)
        snprintf(names[k], sizeof names[k], "%s_%s", k < 3 ? "disp" : "stress", suffixes[k]);
    check_netcdf(nc_put_var_text(e.file, e.names, names[0]));
    check_netcdf(nc_put_var_int(e.file, e.block_ids, &(int){1}));
    for (size_t i = 0, cell[10]; i < uses; i++) {
        if (i % 10 == 0)
            block_cell(side, i / 10, cell);
        numbers[i] = (double)cell[i % 10] + 1;
    }
    check_netcdf(nc_put_var_double(e.file, e.cells, numbers));
    for (int k = 0; k < 3; k++) {
        for (size_t i = 0; i < points; i++)
            numbers[i] = pr_component(block_point(side, i), k);
        check_netcdf(nc_put_var_double(e.file, e.axes[k], numbers));
    }
    for (int row = 0; row < steps * COMPONENTS; row++) {
        const size_t step = (size_t)(row / COMPONENTS);
        for (size_t i = 0; i < points; i++)
            numbers[i] = value_at(i, row % COMPONENTS, (int)step);
        check_netcdf(nc_put_var1_double(e.file, e.times, &step, &(double){(double)step}));
        check_netcdf(nc_put_vara_double(e.file, e.values[row % COMPONENTS], (size_t[]){step, 0}, (size_t[]){1, points},
                                        numbers));
    }
    check_netcdf(nc_close(e.file));
    free(numbers);
}

/* A slab of the block, with its own copies of the points on its cuts. */
typedef struct {
    size_t side, first_point, points, first_cell, cells;
} vtu_piece;

enum { POINTS, DISPLACEMENT, STRESS, CONNECTIVITY, OFFSETS, TYPES, ARRAYS };

static void write_vtu_row(FILE *file, const vtu_piece *piece, int array, size_t i)
{
    size_t cell[10];
    if (array == POINTS) {
        const pr_vec3 p = block_point(piece->side, piece->first_point + i);
        fwrite((double[]){p.x, p.y, p.z}, sizeof(double), 3, file);
    } else if (array <= STRESS) {
        for (int k = array == STRESS ? 3 : 0; k < (array == STRESS ? COMPONENTS : 3); k++)
            fwrite(&(double){value_at(piece->first_point + i, k, 0)}, sizeof(double), 1, file);
    } else if (array == CONNECTIVITY) {
        block_cell(piece->side, piece->first_cell + i, cell);
        for (int k = 0; k < 10; k++)
            fwrite(&(uint64_t){cell[k] - piece->first_point}, sizeof(uint64_t), 1, file);
    } else {
        fwrite(&(uint64_t){array == OFFSETS ? 10 * (i + 1) : 24}, sizeof(uint64_t), 1, file);
    }
}

static void write_vtu(const char *path, const vtu_piece *piece)
{
    static const struct {
        const char *before, *name;
        size_t columns;
    } arrays[ARRAYS] = {{"<Points>", "points", 3}, {"</Points><PointData>", "disp", 3},
                        {"", "stress", 6},         {"</PointData><Cells>", "connectivity", 10},
                        {"", "offsets", 1},        {"", "types", 1}};
    FILE *file = create(path);
    fprintf(file,
            "<VTKFile type='UnstructuredGrid' byte_order='%s' header_type='UInt64'><UnstructuredGrid>"
            "<Piece NumberOfPoints='%zu' NumberOfCells='%zu'>",
            PR_HOST_IS_BIG_ENDIAN ? "BigEndian" : "LittleEndian", piece->points, piece->cells);
    size_t offset = 0;
    for (int k = 0; k < ARRAYS; k++) {
        fprintf(file, "%s<DataArray Name='%s' type='%s' NumberOfComponents='%zu' format='appended' offset='%zu'/>",
                arrays[k].before, arrays[k].name, k <= STRESS ? "Float64" : "Int64",
                k <= STRESS ? arrays[k].columns : 1, offset);
        offset += 8 + 8 * arrays[k].columns * (k <= STRESS ? piece->points : piece->cells);
    }
    fputs("</Cells></Piece></UnstructuredGrid><AppendedData encoding='raw'>_", file);
    for (int k = 0; k < ARRAYS; k++) {
        const size_t rows = k <= STRESS ? piece->points : piece->cells;
        fwrite(&(uint64_t){8 * arrays[k].columns * rows}, sizeof(uint64_t), 1, file);
        for (size_t i = 0; i < rows; i++)
            write_vtu_row(file, piece, k, i);
    }
    fputs("</AppendedData></VTKFile>", file);
    finish(file);
}

/* Only one step's files are ever opened, so all the steps name the same. */
static void write_pvd(const char *path, size_t side, int steps)
{
    const size_t layer = (2 * side + 1) * (2 * side + 1), height = side / PIECES,
                 cells = block_cell_count(side) / PIECES;
    FILE *file = create("block.pvtu");
    fputs("<VTKFile type='PUnstructuredGrid'><PUnstructuredGrid>", file);
    for (size_t i = 0; i < PIECES; i++) {
        char name[32];
        snprintf(name, sizeof name, "block%zu.vtu", i);
        fprintf(file, "<Piece Source='%s'/>", name);
        write_vtu(name, &(vtu_piece){side, 2 * height * layer * i, (2 * height + 1) * layer, cells * i, cells});
    }
    fputs("</PUnstructuredGrid></VTKFile>", file);
    finish(file);
    file = create(path);
    fputs("<VTKFile type='Collection'><Collection>", file);
    for (int step = 0; step < steps; step++)
        fprintf(file, "<DataSet timestep='%d' file='block.pvtu'/>", step);
    fputs("</Collection></VTKFile>", file);
    finish(file);
}

typedef struct {
    const char *name, *path;
    void (*write)(const char *path, size_t side, int steps);
} result_format;

static load_cost measure(const result_format *format, size_t side, int steps)
{
    static const char *const pieces[] = {"block.pvtu", "block0.vtu", "block1.vtu", "block2.vtu", "block3.vtu"};
    format->write(format->path, side, steps);
    bench_start_afresh();
    const load_cost cost = block_load(format->path, side, side == LARGE_SIDE ? RUNS : 3 * RUNS);
    remove(format->path);
    for (size_t i = 0; i < PR_COUNT_OF(pieces); i++)
        remove(pieces[i]);
    return cost;
}

int main(int argc, char **argv)
{
    static const result_format formats[] = {
        {"frd", "block.frd", write_frd}, {"pvtu", "block.pvd", write_pvd}, {"Exodus", "block.e", write_exodus}};
    if (chdir(bench_folder(argc < 2 ? argc : 2, argv)) != 0)
        bench_fail("can't enter %s", argv[1]);
    printf("\n| Format | %zu tet10 cells, s | Peak memory, MB | %zu cells, one step, s | The last of %d steps, over "
           "that | "
           "Its memory, over that |\n|---|--:|--:|--:|--:|--:|\n",
           block_cell_count(LARGE_SIDE), block_cell_count(SMALL_SIDE), MANY_STEPS);
    for (const result_format *format = formats; format < formats + PR_COUNT_OF(formats); format++) {
        if (argc > 2 && strcmp(argv[2], format->name) != 0)
            continue;
        const load_cost one = measure(format, SMALL_SIDE, 1), last = measure(format, SMALL_SIDE, MANY_STEPS);
        const load_cost large = measure(format, LARGE_SIDE, 1);
        printf("| %s |", format->name);
        bench_print(large.seconds, 2, "");
        printf(" %.0f |", bench_median(large.megabytes));
        bench_print(one.seconds, 3, "");
        bench_print(bench_ratio(last.seconds, one.seconds), 2, "x");
        printf(" %.2fx |\n", bench_median(bench_ratio(last.megabytes, one.megabytes)));
    }
    return 0;
}
