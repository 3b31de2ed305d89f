/* From a binary file of tet10 cells to the first ray: how long it takes, how much memory, and how both grow. */
#include "tests/bench/block.h"

#include "tests/support/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RUNS = 5, SMALL_SIDE = 26, LARGE_SIDE = 56, TET10 = 11 };

/* The numbering of a block. */
typedef struct {
    size_t side, node_count, cell_count;
    size_t *node_tags; /* for each lattice point */
    size_t *points;    /* for each tag less one */
    size_t *cells;     /* in the file's order */
} block;

static size_t *make_order(size_t count, bool shuffled)
{
    uint64_t seed = count;
    size_t *order = bench_allocate(count, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        const size_t other = shuffled ? random_bits(&seed) % (i + 1) : i;
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static void put_integers(FILE *file, const size_t *values, size_t count)
{
    fwrite(values, sizeof *values, count, file);
}

static void start_section(FILE *file, const char *name, int kind, size_t count)
{
    fprintf(file, "$%s\n", name);
    put_integers(file, (size_t[]){1, count, 1, count}, 4);
    fwrite((int[]){3, 1, kind}, sizeof(int), 3, file);
    put_integers(file, &count, 1);
}

static void write_nodes(FILE *file, const block *mesh)
{
    start_section(file, "Nodes", 0, mesh->node_count);
    for (size_t tag = 1; tag <= mesh->node_count; tag++)
        put_integers(file, &tag, 1);
    for (size_t i = 0; i < mesh->node_count; i++) {
        const pr_vec3 p = block_point(mesh->side, mesh->points[i]);
        fwrite((double[]){p.x, p.y, p.z}, sizeof(double), 3, file);
    }
    fputs("\n$EndNodes\n", file);
}

static void write_cells(FILE *file, const block *mesh)
{
    static const int from_vtk[10] = {0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
    start_section(file, "Elements", TET10, mesh->cell_count);
    for (size_t i = 0; i < mesh->cell_count; i++) {
        size_t points[10], record[11] = {i + 1};
        block_cell(mesh->side, mesh->cells[i], points);
        for (int k = 0; k < 10; k++)
            record[k + 1] = mesh->node_tags[points[from_vtk[k]]];
        put_integers(file, record, 11);
    }
    fputs("\n$EndElements\n", file);
}

static void write_block(const char *path, size_t side, bool shuffled)
{
    block mesh = {.side = side, .node_count = block_point_count(side)};
    mesh.cell_count = block_cell_count(side);
    mesh.points = make_order(mesh.node_count, shuffled);
    mesh.cells = make_order(mesh.cell_count, shuffled);
    mesh.node_tags = bench_allocate(mesh.node_count, sizeof *mesh.node_tags);
    for (size_t i = 0; i < mesh.node_count; i++)
        mesh.node_tags[mesh.points[i]] = i + 1;
    FILE *file = fopen(path, "wb");
    if (!file)
        bench_fail("can't write %s", path);
    fprintf(file, "$MeshFormat\n4.1 1 %zu\n", sizeof(size_t));
    fwrite(&(int){1}, sizeof(int), 1, file);
    fputs("\n$EndMeshFormat\n", file);
    write_nodes(file, &mesh);
    write_cells(file, &mesh);
    if (ferror(file) || fflush(file) != 0 || fsync(fileno(file)) != 0 || fclose(file) != 0)
        bench_fail("can't write %s", path);
    free(mesh.points);
    free(mesh.cells);
    free(mesh.node_tags);
}

static void report(const char *path, size_t side, bool shuffled)
{
    write_block(path, side, shuffled);
    const load_cost cost = block_load(path, side, RUNS);
    remove(path);
    printf("| %s | %zu |", shuffled ? "shuffled" : "in order", block_cell_count(side));
    bench_print(cost.seconds, 3, "");
    printf(" %.0f |\n", bench_median(cost.megabytes));
}

int main(int argc, char **argv)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/block.msh", bench_folder(argc, argv));
    printf("\n| Nodes and cells | tet10 cells | To the first ray, s | Peak memory, MB |\n|---|--:|--:|--:|\n");
    for (int shuffled = 0; shuffled < 2; shuffled++) {
        report(path, SMALL_SIDE, shuffled);
        report(path, LARGE_SIDE, shuffled);
    }
    return 0;
}
