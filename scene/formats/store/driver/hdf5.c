/* The driver for HDF5. */
#include "scene/formats/store/driver/driver.h"

#include <hdf5.h>
#include <stdio.h>

enum { MOST_HANDLES = 8 };

static struct {
    hid_t id, link_access;
    bool met_external_link;
    pr_store_path path; /* of `object`, which stays open with its cache, since the next request is often for it too */
    hid_t object;
    hid_t handles[MOST_HANDLES]; /* that the current request has opened */
    int handle_count;
} file;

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
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_innermost, &found);
    return found;
}

static pr_status refuse(const pr_store_job *job, failure cause)
{
    if (cause.code == H5E_TRUNCATED)
        return PR_FAIL(job->error, PR_BAD_INPUT, "the file is cut short, or is still being written");
    if (cause.code == H5E_VERSION || strstr(cause.description, "version number"))
        return PR_FAIL(job->error, PR_UNSUPPORTED,
                       "the file seems to be from a newer libhdf5 than %d.%d, which patchray has (%s); that one's "
                       "h5repack --high=1 converts it",
                       H5_VERS_MAJOR, H5_VERS_MINOR, cause.description);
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

static void release(void)
{
    while (file.handle_count > 0)
        H5Idec_ref(file.handles[--file.handle_count]);
}

static void close_handle(hid_t *handle)
{
    if (*handle > 0)
        H5Idec_ref(*handle);
    *handle = H5I_INVALID_HID;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the library's type */
static herr_t stop_at_link(const char *from, const char *group, const char *to, const char *object, unsigned *flags,
                           hid_t access, void *context)
{
    (void)from, (void)group, (void)to, (void)object, (void)flags, (void)access, (void)context;
    file.met_external_link = true;
    return -1;
}

pr_status pr_driver_open(pr_store_job *job, const char *path)
{
    if (H5open() < 0 || H5Eset_auto2(H5E_DEFAULT, NULL, NULL) < 0 || H5PLset_loading_state(0) < 0)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "libhdf5 failed to start");
    release();
    close_handle(&file.object);
    close_handle(&file.id);
    close_handle(&file.link_access);
    hid_t access;
    PR_TRY(check(job, file.link_access = H5Pcreate(H5P_LINK_ACCESS)));
    PR_TRY(check(job, H5Pset_elink_cb(file.link_access, stop_at_link, NULL)));
    PR_TRY(hold(job, H5Pcreate(H5P_FILE_ACCESS), &access));
    /* A solver that is still writing holds a lock; and one of ours would stop it from opening the file again. */
    PR_TRY(check(job, H5Pset_file_locking(access, false, true)));
    /* It also leaves a mark in newer files. This is how h5clear sets that aside; here, only in memory. */
    H5Pset(access, "clear_status_flags", &(hbool_t){true});
    if ((file.id = H5Fopen(path, H5F_ACC_RDONLY, access)) >= 0)
        return PR_OK;
    /* That way needs a file that has a name. This one doesn't, but forgets why it fails. */
    const failure cause = last_failure();
    PR_TRY(check(job, H5Pset_fapl_stdio(access)));
    return (file.id = H5Fopen(path, H5F_ACC_RDONLY, access)) >= 0 ? PR_OK : refuse(job, cause);
}

/* Starts a request. The file's object is then the request's, or negative if there is none. */
static pr_status open_object(pr_store_job *job)
{
    release();
    if (file.object > 0 && strcmp(file.path.text, job->request->path.text) == 0)
        return PR_OK;
    close_handle(&file.object);
    file.path = job->request->path;
    file.met_external_link = false;
    file.object = H5Oopen(file.id, file.path.text, file.link_access);
    if (file.object >= 0)
        return PR_OK;
    if (file.met_external_link)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it is a link to another file, which is not followed");
    const failure cause = last_failure();
    return cause.code == H5E_NOTFOUND ? PR_OK : refuse(job, cause);
}

static pr_status check_filters(const pr_store_job *job, hid_t layout)
{
    for (int i = 0, count = H5Pget_nfilters(layout); i < count; i++) {
        char name[48] = "";
        const H5Z_filter_t filter = H5Pget_filter2(layout, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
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
    PR_TRY(hold(job, H5Dget_create_plist(dataset), &layout));
    const H5D_layout_t kind = H5Pget_layout(layout);
    if (kind == H5D_VIRTUAL || H5Pget_external_count(layout) != 0)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "its values are in other files, which are not opened");
    size_t count = 1;
    for (int i = 0, rank = kind == H5D_CHUNKED ? H5Pget_chunk(layout, H5S_MAX_RANK, chunk) : 0; i < rank; i++)
        count = pr_size_product(count, chunk[i]);
    PR_TRY(pr_afford(job->request->allowance, count, item_size, job->error));
    return check_filters(job, layout);
}

static bool is_number(hid_t type)
{
    const H5T_class_t kind = H5Tget_class(type);
    return (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM) && H5Tget_size(type) <= 16;
}

pr_status pr_driver_find(pr_store_job *job, pr_array_shape *shape)
{
    hid_t type, space;
    hsize_t sizes[H5S_MAX_RANK];
    H5D_space_status_t written;
    PR_TRY(open_object(job));
    const hid_t dataset = file.object;
    if (dataset < 0 || H5Iget_type(dataset) != H5I_DATASET)
        return PR_OK;
    PR_TRY(hold(job, H5Dget_type(dataset), &type));
    shape->item_size = H5Tget_size(type);
    shape->holds_numbers = is_number(type);
    PR_TRY(check_layout(job, dataset, shape->item_size));
    PR_TRY(hold(job, H5Dget_space(dataset), &space));
    PR_TRY(check(job, shape->rank = H5Sget_simple_extent_dims(space, sizes, NULL)));
    if (shape->rank > PR_MAX_RANK)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it has more than the limit of %d dimensions", PR_MAX_RANK);
    for (int i = 0; i < shape->rank; i++)
        shape->sizes[i] = sizes[i];
    const bool empty = H5Sget_simple_extent_npoints(space) == 0;
    if (!empty)
        PR_TRY(check(job, H5Dget_space_status(dataset, &written)));
    shape->found = empty ? shape->rank > 0 : written != H5D_SPACE_STATUS_NOT_ALLOCATED;
    return PR_OK;
}

pr_status pr_driver_read(pr_store_job *job, const pr_hyperslab *part, void *values)
{
    const bool as_text = job->request->as_text;
    hid_t dataset = file.object, type, in_file = H5S_ALL, in_memory = H5S_ALL;
    hsize_t starts[PR_MAX_RANK], strides[PR_MAX_RANK], counts[PR_MAX_RANK];
    PR_TRY(hold(job, H5Dget_type(dataset), &type));
    if (as_text ? H5Tdetect_class(type, H5T_VLEN) != 0 || H5Tis_variable_str(type) != 0 : !is_number(type))
        return PR_FAIL(job->error, PR_BAD_INPUT, "the array doesn't hold %s",
                       as_text ? "text of a fixed length" : "numbers");
    for (int i = 0; i < part->rank; i++) {
        starts[i] = part->starts[i];
        strides[i] = part->strides[i];
        counts[i] = part->counts[i];
    }
    if (part->rank > 0) {
        PR_TRY(hold(job, H5Dget_space(dataset), &in_file));
        PR_TRY(check(job, H5Sselect_hyperslab(in_file, H5S_SELECT_SET, starts, strides, counts, NULL)));
        PR_TRY(hold(job, H5Screate_simple(part->rank, counts, NULL), &in_memory));
    }
    return check(job, H5Dread(dataset, as_text ? type : H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values));
}

static pr_status read_variable_text(pr_store_job *job, hid_t attribute, hid_t type)
{
    char *text = NULL;
    PR_TRY(check(job, H5Aread(attribute, type, &text)));
    const pr_status status = text ? pr_add_to_answer(job, text, strlen(text)) : PR_OK;
    H5free_memory(text);
    return status;
}

pr_status pr_driver_attribute(pr_store_job *job)
{
    const bool as_text = job->request->as_text;
    hid_t attribute, type, space;
    void *values;
    PR_TRY(open_object(job));
    const htri_t exists = file.object >= 0 ? H5Aexists(file.object, job->request->attribute) : 0;
    if (exists <= 0)
        return check(job, exists);
    PR_TRY(hold(job, H5Aopen(file.object, job->request->attribute, H5P_DEFAULT), &attribute));
    PR_TRY(hold(job, H5Aget_type(attribute), &type));
    PR_TRY(hold(job, H5Aget_space(attribute), &space));
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    if (as_text ? H5Tget_class(type) != H5T_STRING || count != 1 : !is_number(type) || count < 1)
        return PR_OK;
    if (as_text && H5Tis_variable_str(type) != 0)
        return read_variable_text(job, attribute, type);
    PR_TRY(pr_extend_answer(job, (size_t)count, as_text ? H5Tget_size(type) : sizeof(double), &values));
    return check(job, H5Aread(attribute, as_text ? type : H5T_NATIVE_DOUBLE, values));
}

static herr_t add_member(hid_t group, const char *name, const H5L_info_t *link, void *job)
{
    (void)group, (void)link;
    return (herr_t)pr_add_to_answer(job, name, strlen(name) + 1);
}

/* H5Literate passes on what stopped it. */
pr_status pr_driver_list(pr_store_job *job)
{
    PR_TRY(open_object(job));
    const bool found = file.object >= 0 && H5Iget_type(file.object) == H5I_GROUP;
    const herr_t result = found ? H5Literate(file.object, H5_INDEX_NAME, H5_ITER_INC, NULL, add_member, job) : 0;
    return result > 0 ? (pr_status)result : check(job, result);
}
