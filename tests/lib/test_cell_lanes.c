/* The work on cells that goes in lanes, on each instruction set. */
#include "lib/cell/invert.h"
#include "lib/simd/dispatch.h"
#include "lib/tree/bvh.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

#include <stdlib.h>

enum { MOST_NUMBERS = 3 * 27, ITEMS = 3000, QUERIES = 300 };

static const pr_box unit_box = {{-1, -1, -1}, {1, 1, 1}};

typedef struct {
    pr_cell_map map;
    double coefficients[MOST_NUMBERS], weights[27];
    int16_t nodes[27];
} test_cell;

/* The reference cell, bent a little. */
static void make_cell(uint64_t *seed, pr_basis basis, bool rational, test_cell *cell)
{
    cell->map = (pr_cell_map){basis,
                              pr_basis_size(basis),
                              3,
                              random_in_box(seed, unit_box),
                              cell->coefficients,
                              {rational ? cell->weights : NULL, cell->nodes}};
    pr_lattice_point point = {{0}};
    for (int16_t i = 0; i < cell->map.size; i++, pr_lattice_next(basis, &point)) {
        const pr_vec3 at = pr_add_scaled(pr_lattice_position(basis, point), random_in_box(seed, unit_box), 0.02);
        memcpy(&cell->coefficients[3 * i], &at, sizeof at);
        cell->weights[i] = random_between(seed, 0.9, 1.1);
        cell->nodes[i] = i;
    }
}

TEST(a_point_is_found_alike_alone_and_among_cells_of_other_kinds)
{
    static const pr_basis bases[] = {{PR_SHAPE_TETRAHEDRON, {2, 2, 2}, false}, {PR_SHAPE_HEXAHEDRON, {2, 2, 2}, false},
                                     {PR_SHAPE_TETRAHEDRON, {1, 1, 1}, false}, {PR_SHAPE_WEDGE, {2, 2, 1}, true},
                                     {PR_SHAPE_TETRAHEDRON, {3, 3, 3}, true},  {PR_SHAPE_TRIANGLE, {2, 2, 0}, false}};
    static test_cell cells[PR_MAX_SOLVES];
    uint64_t seed = 1;
    for (int round = 0; round < 20; round++) {
        pr_point_solve asked[PR_MAX_SOLVES];
        pr_vec3 answers[PR_MAX_SOLVES];
        for (int i = 0; i < PR_MAX_SOLVES; i++) {
            const pr_basis basis = bases[random_bits(&seed) % PR_COUNT_OF(bases)];
            make_cell(&seed, basis, basis.bezier && i % 2, &cells[i]);
            answers[i] = pr_shape_clamp(basis.shape, random_in_box(&seed, (pr_box){{0, 0, 0}, {1, 1, 1}}));
            asked[i] = (pr_point_solve){&cells[i].map, .target = pr_map_jet(&cells[i].map, answers[i]).offset,
                                        .xi = pr_shape_centre(basis.shape)};
        }
        PR_FOR_AVAILABLE_ISAS (isa) {
            pr_point_solve together[PR_MAX_SOLVES];
            memcpy(together, asked, sizeof asked);
            PR_FOR_ISA(pr_solve_points, isa)(together, PR_MAX_SOLVES);
            for (int i = 0; i < PR_MAX_SOLVES; i++) {
                pr_point_solve alone = asked[i];
                pr_solve_points_baseline(&alone, 1);
                assert_true(together[i].converged && pr_distance(together[i].xi, answers[i]) < 1e-12);
                assert_true(pr_equal(together[i].xi, alone.xi) && together[i].outside == alone.outside);
            }
        }
    }
}

TEST(a_frame_is_fitted_alike_alone_and_in_a_batch)
{
    static test_cell cells[PR_MAX_FITS];
    uint64_t seed = 2;
    for (pr_shape shape = PR_SHAPE_TRIANGLE; shape <= PR_SHAPE_WEDGE; shape++) {
        pr_net_layout layout;
        assert_true(pr_net_layout_init(&layout, pr_uniform_basis(shape, 2)));
        pr_net nets[PR_MAX_FITS];
        for (int i = 0; i < PR_MAX_FITS; i++) {
            make_cell(&seed, layout.basis, false, &cells[i]);
            for (int k = 0; i == 3 && k < layout.size; k++) /* drawn together into a line */
                cells[i].coefficients[3 * k + 1] = cells[i].coefficients[3 * k + 2] = 0;
            nets[i] = pr_whole_net(&layout, &cells[i].map, cells[i].coefficients);
        }
        PR_FOR_AVAILABLE_ISAS (isa) {
            pr_fitted_frame together[PR_MAX_FITS], alone;
            PR_FOR_ISA(pr_fit_frames, isa)(nets, PR_MAX_FITS - 1, together);
            for (int i = 0; i < PR_MAX_FITS - 1; i++) {
                pr_fit_frames_baseline(&nets[i], 1, &alone);
                assert_memory_equal(&together[i], &alone, sizeof alone);
                assert_true(isfinite(alone.distortion) == (i != 3));
                if (i != 3)
                    assert_vec_near(pr_reference_step(alone.gradients, alone.tangents[1]), pr_vec(0, 1, 0), 1e-14);
            }
        }
        pr_net_layout_free(&layout);
    }
}

/* Small boxes, which serve as their own prisms. */
typedef struct {
    pr_box boxes[ITEMS];
    pr_prism prisms[ITEMS];
    pr_link links[ITEMS];
    pr_ray rays[QUERIES];
    pr_near_point points[QUERIES];
    size_t found[QUERIES];
} box_scene;

static pr_bvh build_boxes(pr_isa isa, box_scene *scene)
{
    uint64_t seed = 3;
    for (uint32_t i = 0; i < ITEMS; i++) {
        const pr_vec3 centre = pr_scale(random_in_box(&seed, unit_box), 0.8);
        const double half = random_between(&seed, 0.005, 0.08);
        scene->boxes[i] = pr_box_pad((pr_box){centre, centre}, half);
        for (int slab = 0; slab < PR_SLABS; slab++)
            pr_set_slab(&scene->prisms[i], slab, pr_vec(slab % 3 == 0, slab == 1, slab == 2),
                        pr_component(centre, slab % 3), half);
        scene->links[i] = pr_link_to(PR_STEP_OBJECT, i);
    }
    for (int i = 0; i < QUERIES; i++) {
        scene->rays[i] = (pr_ray){pr_scale(random_in_box(&seed, unit_box), 1.5), random_direction(&seed), 0, INFINITY};
        scene->points[i] = (pr_near_point){random_in_box(&seed, unit_box), i % 2 * 0.1};
        scene->found[i] = 0;
    }
    pr_bvh bvh;
    const pr_bvh_items items = {
        .scale = 1, .boxes = scene->boxes, .prisms = scene->prisms, .links = scene->links, .count = ITEMS};
    assert_true(pr_bvh_build(&items, isa, 1, &bvh));
    return bvh;
}

static void meet_box(const pr_box *box, pr_ray *ray)
{
    const pr_vec3 d = ray->direction;
    ray->t_max = pr_min(pr_enter_box(box, ray, pr_vec(1 / d.x, 1 / d.y, 1 / d.z)), ray->t_max);
}

static bool is_near(const pr_box *box, pr_near_point near)
{
    return pr_boxes_overlap(box, (pr_box[]){pr_box_pad((pr_box){near.point, near.point}, near.distance)});
}

static void visit_with_rays(void *context, pr_visit *visits, size_t count)
{
    box_scene *scene = context;
    for (const pr_visit *visit = visits; visit < visits + count; visit++)
        meet_box(&scene->boxes[visit->item], &scene->rays[visit->query]);
}

/* Every third point ends at its first box. */
static void visit_with_points(void *context, pr_visit *visits, size_t count)
{
    box_scene *scene = context;
    for (pr_visit *visit = visits; visit < visits + count; visit++) {
        scene->found[visit->query] += is_near(&scene->boxes[visit->item], scene->points[visit->query]);
        visit->ends = visit->query % 3 == 0 && scene->found[visit->query] > 0;
    }
}

TEST(rays_and_points_find_in_the_tree_what_a_search_of_every_item_does)
{
    static box_scene scene;
    PR_FOR_AVAILABLE_ISAS (isa) {
        const pr_bvh bvh = build_boxes(isa, &scene);
        pr_bvh_visit_rays(&bvh, scene.rays, QUERIES, visit_with_rays, &scene);
        pr_bvh_visit_points(&bvh, scene.points, QUERIES, visit_with_points, &scene);
        size_t hits = 0;
        for (int i = 0; i < QUERIES; i++) {
            pr_ray ray = {scene.rays[i].origin, scene.rays[i].direction, 0, INFINITY};
            size_t near = 0;
            for (const pr_box *box = scene.boxes; box < scene.boxes + ITEMS; box++) {
                meet_box(box, &ray);
                near += is_near(box, scene.points[i]);
            }
            assert_true(scene.rays[i].t_max == ray.t_max);
            assert_int_equal(scene.found[i], i % 3 == 0 ? near > 0 : near);
            hits += ray.t_max < INFINITY;
        }
        assert_in_range(hits, QUERIES / 10, QUERIES - 1);
        free(bvh.block);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_is_found_alike_alone_and_among_cells_of_other_kinds),
        cmocka_unit_test(a_frame_is_fitted_alike_alone_and_in_a_batch),
        cmocka_unit_test(rays_and_points_find_in_the_tree_what_a_search_of_every_item_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
