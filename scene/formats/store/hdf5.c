/* Stores in HDF5. */
#include "scene/formats/store/driver.h"

#ifdef PR_HDF5_LIBRARY

#include "lib/os/library.h"
#include "scene/formats/store/hdf5_library.h"

#include <stdio.h>

enum { MOST_HANDLES = 8, MOST_ATTRIBUTE_NUMBERS = 64, READ_ONLY = 0 };

static pr_hdf5_library h5;

/* A worker has one file. */
static struct {
    hid_t id, link_access;
    bool met_external_link;
    hid_t handles[MOST_HANDLES]; /* that the current call has opened */
    int handle_count;
} file;

static pr_status load(pr_error *error)
{
#define STRING(name) #name /* after expansion, since some names are macros for a version of a function */
#define SYMBOL(name) {STRING(name), offsetof(pr_hdf5_library, name)},
    static const pr_symbol symbols[] = {PR_HDF5_SYMBOLS(SYMBOL)};
    static bool loaded;
    const char *failure = loaded ? NULL : pr_load_library(PR_HDF5_LIBRARY, symbols, PR_COUNT_OF(symbols), &h5);
    if (failure)
        return PR_FAIL(error, PR_UNSUPPORTED, "the file needs libhdf5 (%s)", failure);
    loaded = true;
    return PR_OK;
}

typedef struct {
    hid_t code;
    char description[200];
} failure;

static herr_t note_innermost(unsigned depth, const H5E_error2_t *entry, void *context)
{
    failure *found = context;
    if (depth == 0) {
        found->code = entry->min_num;
        snprintf(found->description, sizeof found->description, "%s", entry->desc ? entry->desc : "");
    }
    return 0;
}

static failure last_failure(void)
{
    failure found = {-1, "no reason is given"};
    h5.H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_innermost, &found);
    return found;
}

static pr_status refuse(const pr_store_job *job, failure cause)
{
    if (cause.code == *h5.H5E_TRUNCATED_g)
        return PR_FAIL(job->error, PR_BAD_INPUT, "the file is cut short, or is still being written");
    return PR_FAIL(job->error, PR_BAD_INPUT, "the file is damaged, or is still being written (libhdf5: %s)",
                   cause.description);
}

static pr_status check(const pr_store_job *job, int64_t result)
{
    return result >= 0 ? PR_OK : refuse(job, last_failure());
}

/* Keeps a new handle until release. */
static pr_status hold(pr_store_job *job, hid_t opened, hid_t *handle)
{
    *handle = opened;
    PR_TRY(check(job, opened));
    file.handles[file.handle_count++] = opened;
    return PR_OK;
}

static pr_status release(pr_status status)
{
    while (file.handle_count > 0)
        h5.H5Idec_ref(file.handles[--file.handle_count]);
    return status;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the library's type */
static herr_t stop_at_link(const char *from, const char *group, const char *to, const char *object, unsigned *flags,
                           hid_t access, void *context)
{
    (void)from, (void)group, (void)to, (void)object, (void)flags, (void)access, (void)context;
    file.met_external_link = true;
    return -1;
}

static pr_status open_source(pr_store_job *job, const pr_byte_reader *source)
{
    hid_t access;
    PR_TRY(check(job, file.link_access = h5.H5Pcreate(*h5.H5P_CLS_LINK_ACCESS_ID_g)));
    PR_TRY(check(job, h5.H5Pset_elink_cb(file.link_access, stop_at_link, NULL)));
    PR_TRY(hold(job, h5.H5Pcreate(*h5.H5P_CLS_FILE_ACCESS_ID_g), &access));
    /* A solver that is still writing holds a lock; and one of ours would stop it from opening the file again. */
    PR_TRY(check(job, h5.H5Pset_file_locking(access, false, true)));
    /* It also leaves a mark in newer files. This is how h5clear sets that aside; here, only in memory. */
    h5.H5Pset(access, "clear_status_flags", &(hbool_t){true});
    if (!source->path) {
        PR_TRY(check(job, h5.H5Pset_fapl_core(access, 1 << 16, false)));
        PR_TRY(check(job, h5.H5Pset_file_image(access, (void *)source->data, source->size)));
    }
    /* An image needs a name that no file has. */
    return check(job, file.id = h5.H5Fopen(source->path ? source->path : "/dev/null/image", READ_ONLY, access));
}

static pr_status open_file(pr_store_job *job, const pr_byte_reader *source)
{
    if (h5.H5open() < 0 || h5.H5Eset_auto2(H5E_DEFAULT, NULL, NULL) < 0 || h5.H5PLset_loading_state(0) < 0)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "libhdf5 failed to start");
    return release(open_source(job, source));
}

/* `object` is negative if there is none. */
static pr_status open_object(pr_store_job *job, const char *path, hid_t *object)
{
    file.met_external_link = false;
    *object = h5.H5Oopen(file.id, path, file.link_access);
    if (*object >= 0)
        return hold(job, *object, object);
    if (file.met_external_link)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it is a link to another file, which is not followed");
    const failure cause = last_failure();
    return cause.code == *h5.H5E_NOTFOUND_g ? PR_OK : refuse(job, cause);
}

static pr_status check_filters(const pr_store_job *job, hid_t layout)
{
    for (int i = 0, count = h5.H5Pget_nfilters(layout); i < count; i++) {
        char name[48] = "";
        const H5Z_filter_t filter = h5.H5Pget_filter2(layout, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (filter > H5Z_FILTER_SCALEOFFSET)
            return PR_FAIL(job->error, PR_UNSUPPORTED,
                           "it needs HDF5's filter %d (%.47s), and plugins are not loaded; h5repack -f GZIP=4 helps",
                           filter, name);
    }
    return PR_OK;
}

/* A chunk is unpacked whole, however little of it is read. */
static pr_status check_layout(pr_store_job *job, hid_t dataset, size_t item_size)
{
    hid_t layout;
    hsize_t chunk[H5S_MAX_RANK];
    PR_TRY(hold(job, h5.H5Dget_create_plist(dataset), &layout));
    const H5D_layout_t kind = h5.H5Pget_layout(layout);
    if (kind == H5D_VIRTUAL || h5.H5Pget_external_count(layout) != 0)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "its values are in other files, which are not opened");
    size_t count = 1;
    for (int i = 0, rank = kind == H5D_CHUNKED ? h5.H5Pget_chunk(layout, H5S_MAX_RANK, chunk) : 0; i < rank; i++)
        count = pr_size_product(count, chunk[i]);
    PR_TRY(pr_afford(job->allowance, count, item_size, job->error));
    return check_filters(job, layout);
}

static bool is_number(hid_t type)
{
    const H5T_class_t kind = h5.H5Tget_class(type);
    return (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM) && h5.H5Tget_size(type) <= 16;
}

static pr_status find_shape(pr_store_job *job, const char *path, pr_array_shape *shape)
{
    hid_t dataset, type, space;
    hsize_t sizes[H5S_MAX_RANK];
    H5D_space_status_t written;
    PR_TRY(open_object(job, path, &dataset));
    if (dataset < 0 || h5.H5Iget_type(dataset) != H5I_DATASET)
        return PR_OK;
    PR_TRY(hold(job, h5.H5Dget_type(dataset), &type));
    shape->item_size = h5.H5Tget_size(type);
    shape->holds_numbers = is_number(type);
    PR_TRY(check_layout(job, dataset, shape->item_size));
    PR_TRY(hold(job, h5.H5Dget_space(dataset), &space));
    PR_TRY(check(job, shape->rank = h5.H5Sget_simple_extent_dims(space, sizes, NULL)));
    if (shape->rank > PR_MAX_RANK)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it has more than the limit of %d dimensions", PR_MAX_RANK);
    for (int i = 0; i < shape->rank; i++)
        shape->sizes[i] = sizes[i];
    const bool empty = h5.H5Sget_simple_extent_npoints(space) == 0;
    if (!empty)
        PR_TRY(check(job, h5.H5Dget_space_status(dataset, &written)));
    shape->found = empty ? shape->rank > 0 : written != H5D_SPACE_STATUS_NOT_ALLOCATED;
    return PR_OK;
}

static pr_status find(pr_store_job *job, const char *path, pr_array_shape *shape)
{
    return release(find_shape(job, path, shape));
}

static pr_status read_values(pr_store_job *job, const char *path, const pr_hyperslab *part, bool as_text, void *values)
{
    hid_t dataset, type, in_file = H5S_ALL, in_memory = H5S_ALL;
    hsize_t starts[PR_MAX_RANK], strides[PR_MAX_RANK], counts[PR_MAX_RANK];
    PR_TRY(open_object(job, path, &dataset));
    PR_TRY(hold(job, h5.H5Dget_type(dataset), &type));
    if (as_text ? h5.H5Tdetect_class(type, H5T_VLEN) != 0 || h5.H5Tis_variable_str(type) != 0 : !is_number(type))
        return PR_FAIL(job->error, PR_BAD_INPUT, "the array doesn't hold %s",
                       as_text ? "text of a fixed length" : "numbers");
    for (int i = 0; i < part->rank; i++) {
        starts[i] = part->starts[i];
        strides[i] = part->strides[i];
        counts[i] = part->counts[i];
    }
    if (part->rank > 0) {
        PR_TRY(hold(job, h5.H5Dget_space(dataset), &in_file));
        PR_TRY(check(job, h5.H5Sselect_hyperslab(in_file, H5S_SELECT_SET, starts, strides, counts, NULL)));
        PR_TRY(hold(job, h5.H5Screate_simple(part->rank, counts, NULL), &in_memory));
    }
    return check(
        job, h5.H5Dread(dataset, as_text ? type : *h5.H5T_NATIVE_DOUBLE_g, in_memory, in_file, H5P_DEFAULT, values));
}

static pr_status read_part(pr_store_job *job, const char *path, const pr_hyperslab *part, bool as_text, void *values)
{
    return release(read_values(job, path, part, as_text, values));
}

static pr_status add_text(pr_store_job *job, const char *text, size_t size)
{
    char *bytes;
    PR_TRY(pr_extend_output(job, size, &bytes));
    memcpy(bytes, text, size);
    return PR_OK;
}

static pr_status read_text_attribute(pr_store_job *job, hid_t attribute, hid_t type)
{
    char *text = NULL;
    if (h5.H5Tis_variable_str(type) == 0) {
        PR_TRY(pr_extend_output(job, h5.H5Tget_size(type), &text));
        return check(job, h5.H5Aread(attribute, type, text));
    }
    PR_TRY(check(job, h5.H5Aread(attribute, type, &text)));
    const pr_status status = text ? add_text(job, text, strlen(text)) : PR_OK;
    h5.H5free_memory(text);
    return status;
}

static pr_status read_attribute(pr_store_job *job, const char *path, const char *name, double *number)
{
    hid_t object, attribute, type, space;
    PR_TRY(open_object(job, path, &object));
    const htri_t exists = object >= 0 ? h5.H5Aexists(object, name) : 0;
    if (exists <= 0)
        return check(job, exists);
    PR_TRY(hold(job, h5.H5Aopen(object, name, H5P_DEFAULT), &attribute));
    PR_TRY(hold(job, h5.H5Aget_type(attribute), &type));
    PR_TRY(hold(job, h5.H5Aget_space(attribute), &space));
    const hssize_t count = h5.H5Sget_simple_extent_npoints(space);
    if (h5.H5Tget_class(type) == H5T_STRING && count == 1)
        return read_text_attribute(job, attribute, type);
    double numbers[MOST_ATTRIBUTE_NUMBERS];
    if (is_number(type) && count >= 1 && count <= MOST_ATTRIBUTE_NUMBERS) {
        PR_TRY(check(job, h5.H5Aread(attribute, *h5.H5T_NATIVE_DOUBLE_g, numbers)));
        *number = numbers[0];
    }
    return PR_OK;
}

static pr_status get_attribute(pr_store_job *job, const char *path, const char *name, double *number)
{
    return release(read_attribute(job, path, name, number));
}

static herr_t add_member(hid_t group, const char *name, const H5L_info_t *link, void *job)
{
    (void)group, (void)link;
    return (herr_t)add_text(job, name, strlen(name) + 1);
}

/* H5Literate passes on what stopped it. */
static pr_status list(pr_store_job *job, const char *path)
{
    hid_t group;
    PR_TRY(open_object(job, path, &group));
    const bool found = group >= 0 && h5.H5Iget_type(group) == H5I_GROUP;
    const herr_t result = found ? h5.H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, add_member, job) : 0;
    return release(result > 0 ? (pr_status)result : check(job, result));
}

const pr_store_driver pr_hdf5_driver = {"libhdf5", load, open_file, find, list, read_part, get_attribute};

#else

static pr_status refuse(pr_error *error)
{
    return PR_FAIL(error, PR_UNSUPPORTED, "the file needs libhdf5, and patchray was built without it");
}

const pr_store_driver pr_hdf5_driver = {.load = refuse};

#endif
