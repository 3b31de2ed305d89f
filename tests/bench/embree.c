#include "tests/bench/embree.h"

#include "tests/bench/dice.h"

#include <stdio.h>
#include <stdlib.h>

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

/* A thread takes SHARE rays at a time. A trial has one share in each TRIAL_STRIDE. */
enum { SHARE = 4096, TRIAL_STRIDE = 16, TRIALS = 3 };

struct embree_scene {
    RTCDevice device;
    RTCScene scene;
    ssize_t bytes;
};

typedef struct {
    float (*vertices)[3]; /* NULL to count only */
    uint32_t (*quads)[4];
    uint32_t vertex_count, quad_count;
} facets;

static bool count_bytes(void *total, ssize_t bytes, bool after)
{
    (void)after;
    __atomic_fetch_add((ssize_t *)total, bytes, __ATOMIC_RELAXED);
    return true;
}

/* On the true surface, where the patch only stands in for it. */
static void store_vertex(const pr_mesh *mesh, size_t patch, double u, double v, float vertex[3])
{
    const pr_vec3 point = pr_mesh_position(mesh, patch, u, v);
    vertex[0] = (float)point.x, vertex[1] = (float)point.y, vertex[2] = (float)point.z;
}

/* A triangle's rows shorten by one each, and end in a quad with a repeated corner. */
static void add_facets(const pr_mesh *mesh, size_t patch, dicing cells, facets *out)
{
    const int shrink = mesh->patches[patch].kind == PR_TRIANGLE;
    for (int i = 0; i <= cells.along_u; i++) {
        const int length = cells.along_v - shrink * i;
        for (int j = 0; j <= length; j++, out->vertex_count++) {
            const uint32_t here = out->vertex_count, next_row = here + (uint32_t)length + 1;
            const bool starts_quad = i < cells.along_u && j < length;
            if (out->vertices)
                store_vertex(mesh, patch, (double)i / cells.along_u, (double)j / cells.along_v, out->vertices[here]);
            if (out->vertices && starts_quad) {
                uint32_t *quad = out->quads[out->quad_count];
                quad[0] = here, quad[1] = next_row, quad[3] = here + 1;
                quad[2] = shrink && j == length - 1 ? here + 1 : next_row + 1;
            }
            out->quad_count += starts_quad;
        }
    }
}

static facets dice_model(const bench_model *model, double tolerance, facets out)
{
    for (size_t i = 0; i < model->mesh->patch_count; i++)
        add_facets(model->mesh, i, dice(&model->mesh->patches[i], tolerance * pr_box_diagonal(model->box)), &out);
    return out;
}

static RTCGeometry quad_mesh(RTCDevice device, const bench_model *model, double tolerance)
{
    const facets counted = dice_model(model, tolerance, (facets){0});
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_QUAD);
    const facets room = {.vertices = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                             sizeof *room.vertices, counted.vertex_count),
                         .quads = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4,
                                                          sizeof *room.quads, counted.quad_count)};
    dice_model(model, tolerance, room);
    return mesh;
}

/* A grid for each patch. A triangle's has one edge collapsed. */
static RTCGeometry grid_mesh(RTCDevice device, const bench_model *model, double tolerance)
{
    const size_t count = model->mesh->patch_count;
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_GRID);
    struct RTCGrid *grids =
        rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_GRID, 0, RTC_FORMAT_GRID, sizeof *grids, count);
    uint32_t vertex_count = 0;
    for (size_t i = 0; i < count; i++) {
        const dicing cells = dice(&model->mesh->patches[i], tolerance * pr_box_diagonal(model->box));
        const uint16_t width = (uint16_t)(cells.along_u + 1), height = (uint16_t)(cells.along_v + 1);
        grids[i] = (struct RTCGrid){vertex_count, width, width, height};
        vertex_count += (uint32_t)width * height;
    }
    float(*vertex)[3] =
        rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof *vertex, vertex_count);
    for (size_t i = 0; i < count; i++) {
        const bool triangle = model->mesh->patches[i].kind == PR_TRIANGLE;
        for (int row = 0; row < grids[i].height; row++)
            for (int column = 0; column < grids[i].width; column++) {
                const double u = column / (grids[i].width - 1.0), v = row / (grids[i].height - 1.0);
                store_vertex(model->mesh, i, triangle ? u * (1 - v) : u, v, *vertex++);
            }
    }
    return mesh;
}

/* On some Xeons, Embree keeps to its trees of four children unless it is told that wide registers are in use. */
static embree_scene *start_peer(pr_isa isa)
{
    char words[64];
    snprintf(words, sizeof words, "threads=%d,frequency_level=simd256,max_isa=%s", BENCH_THREADS,
             isa == PR_ISA_BASELINE ? "sse2"
             : isa == PR_ISA_BEST   ? "avx512"
                                    : pr_isa_name(isa));
    embree_scene *peer = bench_allocate(1, sizeof *peer);
    *peer = (embree_scene){.device = rtcNewDevice(words)};
    if (!peer->device)
        bench_fail("Embree did not start");
    rtcSetDeviceMemoryMonitorFunction(peer->device, count_bytes, &peer->bytes);
    return peer;
}

static void commit_mesh(embree_scene *peer, RTCGeometry mesh, bool high_quality, embree_cost *cost)
{
    const double start = bench_seconds();
    rtcCommitGeometry(mesh);
    peer->scene = rtcNewScene(peer->device);
    rtcSetSceneBuildQuality(peer->scene, high_quality ? RTC_BUILD_QUALITY_HIGH : RTC_BUILD_QUALITY_MEDIUM);
    rtcAttachGeometry(peer->scene, mesh);
    rtcCommitScene(peer->scene);
    *cost = (embree_cost){(size_t)peer->bytes, bench_seconds() - start};
    rtcReleaseGeometry(mesh);
    if (rtcGetDeviceError(peer->device) != RTC_ERROR_NONE)
        bench_fail("Embree failed to build its tree");
}

embree_scene *embree_build(const bench_model *model, const embree_settings *settings, embree_cost *cost)
{
    embree_scene *peer = start_peer(settings->isa);
    commit_mesh(peer, (settings->grids ? grid_mesh : quad_mesh)(peer->device, model, settings->tolerance),
                settings->high_quality, cost);
    return peer;
}

embree_scene *embree_build_triangles(const float *vertices, size_t vertex_count, const uint32_t *triangles,
                                     size_t triangle_count, bool high_quality, embree_cost *cost)
{
    embree_scene *peer = start_peer(PR_ISA_BEST);
    RTCGeometry mesh = rtcNewGeometry(peer->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    const size_t vertex_size = 3 * sizeof *vertices, triangle_size = 3 * sizeof *triangles;
    memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, vertex_size, vertex_count),
           vertices, vertex_count * vertex_size);
    memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, triangle_size, triangle_count),
           triangles, triangle_count * triangle_size);
    commit_mesh(peer, mesh, high_quality, cost);
    return peer;
}

void embree_free(embree_scene *scene)
{
    if (!scene)
        return;
    rtcReleaseScene(scene->scene);
    rtcReleaseDevice(scene->device);
    free(scene);
}

/* Embree asks that denormals be flushed to zero on each thread that traces. patchray runs without. */
static void flush_denormals(bool flush)
{
#ifdef __SSE2__
    const unsigned bits = _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON;
    _mm_setcsr(flush ? _mm_getcsr() | bits : _mm_getcsr() & ~bits);
#else
    (void)flush;
#endif
}

const char *embree_version(void)
{
    return RTC_VERSION_STRING;
}

#if RTC_VERSION_MAJOR >= 4
#define CALL(function, Kind, coherent, ...)                                                                            \
    do {                                                                                                               \
        struct RTC##Kind##Arguments arguments;                                                                         \
        rtcInit##Kind##Arguments(&arguments);                                                                          \
        arguments.flags = (coherent) ? RTC_RAY_QUERY_FLAG_COHERENT : RTC_RAY_QUERY_FLAG_INCOHERENT;                    \
        function(__VA_ARGS__, rays, &arguments);                                                                       \
    } while (0)
#else
#define CALL(function, Kind, coherent, ...)                                                                            \
    do {                                                                                                               \
        struct RTCIntersectContext context;                                                                            \
        rtcInitIntersectContext(&context);                                                                             \
        context.flags = (coherent) ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;      \
        function(__VA_ARGS__, &context, rays);                                                                         \
    } while (0)
#endif

/* `rays` is Embree's record of one ray, or of a packet of `width`. */
static void trace_packet(RTCScene scene, void *rays, size_t width, bool occlusion, bool coherent)
{
    static const _Alignas(64) int valid[16] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
    if (width == 1 && occlusion)
        CALL(rtcOccluded1, Occluded, coherent, scene);
    else if (width == 1)
        CALL(rtcIntersect1, Intersect, coherent, scene);
    else if (width == 8 && occlusion)
        CALL(rtcOccluded8, Occluded, coherent, valid, scene);
    else if (width == 8)
        CALL(rtcIntersect8, Intersect, coherent, valid, scene);
    else if (occlusion)
        CALL(rtcOccluded16, Occluded, coherent, valid, scene);
    else
        CALL(rtcIntersect16, Intersect, coherent, valid, scene);
}

/* A packet has each word of the single record for all its rays in turn. */
enum { WORDS = sizeof(struct RTCRayHit) / sizeof(float), T_FAR = offsetof(struct RTCRay, tfar) / sizeof(float) };

/* The width is a power of two. */
static float *record_of(float *records, size_t width, size_t ray)
{
    return &records[(ray & ~(width - 1)) * WORDS + (ray & (width - 1))];
}

static void fill_records(const pr_ray *rays, size_t stride, size_t width, float *records)
{
#pragma omp parallel for num_threads(BENCH_THREADS)
    for (size_t i = 0; i < BENCH_RAYS / stride; i++) {
        const pr_ray *ray = &rays[i / SHARE * SHARE * stride + i % SHARE];
        const pr_vec3 o = ray->origin, d = ray->direction;
        const struct RTCRayHit record = {
            {(float)o.x, (float)o.y, (float)o.z, 0, (float)d.x, (float)d.y, (float)d.z, 0, INFINITY, UINT32_MAX, 0, 0},
            {.geomID = RTC_INVALID_GEOMETRY_ID}};
        float *words = record_of(records, width, i);
        for (size_t word = 0; word < WORDS; word++)
            memcpy(&words[word * width], (const char *)&record + word * sizeof(float), sizeof(float));
    }
}

static float *shared_records(void)
{
    static float *records;
    if (!records)
        records = bench_allocate(BENCH_RAYS, WORDS * sizeof *records);
    return records;
}

static double time_trace(embree_way way, embree_rays set, size_t stride)
{
    float *records = shared_records();
    fill_records(set.rays, stride, way.width, records);
    const double start = bench_seconds();
#pragma omp parallel num_threads(BENCH_THREADS)
    {
        flush_denormals(true);
#pragma omp for schedule(dynamic, SHARE / way.width)
        for (size_t first = 0; first < BENCH_RAYS / stride; first += way.width)
            trace_packet(way.scene->scene, &records[first * WORDS], way.width, set.occlusion, set.coherent);
        flush_denormals(false);
    }
    return bench_seconds() - start;
}

embree_way embree_best_way(embree_scene *const *scenes, size_t scene_count, embree_rays set)
{
    static const size_t widths[] = {1, 8, 16};
    embree_way best = {scenes[0], 1};
    double least = INFINITY;
    for (size_t turn = 0; turn < scene_count * TRIALS * PR_COUNT_OF(widths); turn++) {
        const embree_way way = {scenes[turn / (TRIALS * PR_COUNT_OF(widths))], widths[turn % PR_COUNT_OF(widths)]};
        const double seconds = time_trace(way, set, TRIAL_STRIDE);
        best = seconds < least ? way : best;
        least = pr_min(least, seconds);
    }
    return best;
}

double embree_trace(embree_way way, embree_rays set, float *distances)
{
    const double seconds = time_trace(way, set, 1);
    for (size_t i = 0; i < BENCH_RAYS; i++)
        distances[i] = fmaxf(0, record_of(shared_records(), way.width, i)[T_FAR * way.width]);
    return seconds;
}
