/* The binary arrays of VTK's XML format: raw or base64, compressed or not. Errors give no place. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/formats/vtk/array.h"

/* An unknown one is no fault unless an array is binary. */
typedef enum { PR_VTU_UNCOMPRESSED, PR_VTU_ZLIB, PR_VTU_LZ4, PR_VTU_LZMA, PR_VTU_UNKNOWN } pr_vtu_compressor;

/* What the <VTKFile> element says of every array. */
typedef struct {
    bool big_endian;
    pr_vtu_compressor compressor;
    size_t header_size; /* of each integer in an array's header: 4 or 8 */
} pr_vtu_layout;

/* The stored bytes of an array, and perhaps of others after it. */
typedef struct {
    const char *at, *end;
    bool base64;
    uint32_t bits; /* decoded but not yet taken */
    int bit_count;
} pr_vtu_stream;

/* Gives the array, whose type is set, its data and count. A compressed one may have `most` numbers. */
pr_status pr_vtu_unpack(pr_dataset_builder *builder, const pr_vtu_layout *layout, pr_vtu_stream stream, size_t most,
                        pr_vtk_array *array);
