/* A polynomial in a volume cell gets the one rule that is exact for it. Any other integrand gets two, whose difference
 * estimates the error. Spare work then goes to the portions with the largest: first higher rules, and then halving. A
 * large model has little of that, and needs little, since its cells are small.
 *
 * No point of Gauss's rules is near a corner, so two of them agree on a wrong value where a kink cuts one off. In a
 * small model, an integrand that may have kinks is therefore checked by Lobatto's rule. */
#include "scene/report/integrals.h"

#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "lib/simd/vdouble3.h"
#include "scene/dataset/direction.h"
#include "scene/dataset/expression.h"
#include "scene/report/gauss.h"
#include "scene/report/layouts.h"

/* Work is counted for each point, as the functions of its basis and this many more. */
enum { POINT_WORK = 10, SPARE_WORK = 40000000, FEW_CELLS = 5000, TABLE_SIZE = 8192, DEEPEST = 60 };
static const double PRECISION = 1e-10;

/* A function of a basis, at a point in each lane. */
typedef struct {
    vdouble value;
    vdouble3 slope;
} lane_function;

/* A rule's weights, and a basis's functions at its points. */
typedef struct {
    const pr_gauss_rules *rules;
    pr_basis basis;
    int order;
    double weights[TABLE_SIZE / 4];
    lane_function functions[TABLE_SIZE / VDLANES];
} rule_table;

typedef struct {
    const pr_portions *portions;
    const pr_quantity *quantities;
    int dimension, axis;
    pr_gauss_rules gauss, lobatto;
    bool seeks_kinks; /* and only then are there Lobatto's rules */
    double scale;     /* the mean size of the integrand */
} integration;

/* One thread's. */
typedef struct {
    const integration *task;
    pr_loaded_portion loaded;
    uint32_t object;
    pr_vec3 direction; /* of the component in the world, for a flux */
    double outward;    /* what the normal of the parameters is multiplied by */
    rule_table tables[2];
} integrator;

static void add_point(pr_integral *sum, double value, double weight)
{
    if (!isfinite(value)) {
        sum->missing += weight;
        return;
    }
    sum->value += value * weight;
    sum->absolute += fabs(value) * weight;
    sum->measure += weight;
}

static void add_integral(pr_integral *sum, const pr_integral *more)
{
    *sum = (pr_integral){sum->value + more->value, sum->absolute + more->absolute, sum->measure + more->measure,
                         sum->missing + more->missing, sum->error + more->error};
}

static double determinant(const pr_vec3 rows[3])
{
    return pr_dot(rows[0], pr_cross(rows[1], rows[2]));
}

static void fill_table(const pr_gauss_rules *rules, const pr_cell_map *map, int order, rule_table *table)
{
    const int count = pr_gauss_count(3, order);
    table->rules = rules, table->order = order, table->basis = map->basis;
    for (int i = 0; i < count + VDLANES - 1; i++) { /* the last point fills up its register */
        pr_vec3 xi;
        pr_scalar_jet functions[PR_MAX_BASIS_SIZE];
        table->weights[i] = pr_gauss_point(rules, map->basis.shape, 3, order, i < count ? i : count - 1, &xi);
        pr_basis_weights(map->basis, xi, functions);
        for (int k = 0, lane = i % VDLANES; k < map->size; k++) {
            lane_function *function = &table->functions[i / VDLANES * map->size + k];
            function->value[lane] = functions[k].value;
            function->slope.x[lane] = functions[k].slope.x;
            function->slope.y[lane] = functions[k].slope.y;
            function->slope.z[lane] = functions[k].slope.z;
        }
    }
}

static vdouble find_jacobians(const pr_cell_map *map, const lane_function *functions)
{
    vdouble3 rows[3] = {0};
    for (int i = 0; i < map->size; i++) {
        UNROLL
        for (int axis = 0; axis < 3; axis++)
            rows[axis] = vd3_add_scaled(rows[axis], functions[i].slope, vd_splat(map->coefficients[3 * i + axis]));
    }
    return vd3_dot(rows[0], vd3_cross(rows[1], rows[2]));
}

/* With a `count` that is a constant, the sums stay in registers. */
INLINE void interpolate(const pr_loaded_portion *loaded, const lane_function *functions, int first, int count,
                        double operands[VDLANES][PR_MAX_ENCLOSED_OPERANDS])
{
    vdouble sums[PR_TENSOR_OPERANDS] = {0};
    for (int i = 0; i < loaded->map.size; i++) {
        UNROLL
        for (int k = 0; k < count; k++)
            sums[k] += functions[i].value * loaded->operands[i * loaded->operand_count + first + k];
    }
    UNROLL
    for (int k = 0; k < count; k++)
        for (int lane = 0; lane < VDLANES; lane++)
            operands[lane][first + k] = sums[k][lane];
}

/* For a whole volume cell whose field has its own basis, as nearly all have. */
static pr_integral sum_tabulated(integrator *in, const pr_gauss_rules *rules, int order)
{
    const pr_loaded_portion *loaded = &in->loaded;
    rule_table *table = &in->tables[(order + (rules == &in->task->lobatto)) % 2];
    if (table->order != order || table->rules != rules || !pr_same_basis(table->basis, loaded->map.basis))
        fill_table(rules, &loaded->map, order, table);
    const double stretch = fabs(pr_transform_determinant(loaded->transform));
    const int points = pr_gauss_count(3, order), count = loaded->operand_count;
    const lane_function *functions = table->functions;
    pr_integral sum = {0};
    for (int first = 0; first < points; first += VDLANES, functions += loaded->map.size) {
        double operands[VDLANES][PR_MAX_ENCLOSED_OPERANDS];
        if (count == PR_TENSOR_OPERANDS)
            interpolate(loaded, functions, 0, PR_TENSOR_OPERANDS, operands);
        for (int k = 0; count != PR_TENSOR_OPERANDS && k < count; k++)
            interpolate(loaded, functions, k, 1, operands);
        const vdouble volumes = vd_abs(find_jacobians(&loaded->map, functions)) * stretch;
        for (int lane = 0; lane < VDLANES && first + lane < points; lane++)
            add_point(&sum, pr_formula_value(loaded->formula, operands[lane], count, NULL),
                      table->weights[first + lane] * volumes[lane]);
    }
    return sum;
}

/* The measure in the world for a unit of the region's. For a flux, also stores the outward unit normal. */
static double find_density(const integrator *in, const pr_cell_region *region, pr_vec3 xi, const pr_vec3 rates[3],
                           pr_vec3 *normal)
{
    const pr_loaded_portion *loaded = &in->loaded;
    pr_cell_jet jet = pr_map_jet(&loaded->map, xi);
    pr_vec3 spans[3];
    for (int k = 0; k < 3; k++)
        jet.tangents[k] = pr_transform_vector(loaded->transform, jet.tangents[k]);
    for (int k = 0; k < 3; k++)
        spans[k] = pr_gradient_of(jet.tangents, pr_gradient_of(rates, region->axes[k]));
    if (loaded->dimension == 3)
        return fabs(determinant(spans));
    const pr_vec3 area = loaded->dimension == 2 ? pr_cross(spans[0], spans[1]) : spans[0];
    if (in->task->axis >= 0 && loaded->facet)
        *normal = in->task->portions->planes[loaded->facet->plane].plane.normal;
    else if (in->task->axis >= 0)
        *normal = pr_scale(
            pr_normalize(loaded->dimension == 2 ? area : pr_cross(area, pr_cross(jet.tangents[0], jet.tangents[1]))),
            in->outward);
    return pr_length(area);
}

/* A NULL region is the whole portion. */
static pr_integral apply_rule(integrator *in, const pr_cell_region *region, const pr_gauss_rules *rules, int order)
{
    const pr_loaded_portion *loaded = &in->loaded;
    const int count = pr_gauss_count(loaded->dimension, order);
    if (!region && loaded->dimension == 3 && loaded->is_direct && !loaded->map.rational.of_nodes &&
        !loaded->field_weights.of_nodes && pr_same_basis(loaded->field_basis, loaded->map.basis) &&
        (count + 2 * VDLANES) * loaded->map.size <= TABLE_SIZE)
        return sum_tabulated(in, rules, order);
    const pr_cell_region part = region ? *region : PR_WHOLE_SHAPE;
    pr_integral sum = {0};
    for (int i = 0; i < count; i++) {
        pr_vec3 at, rates[3], normal = {0};
        double operands[PR_MAX_ENCLOSED_OPERANDS];
        const double weight = pr_gauss_point(rules, loaded->shape, loaded->dimension, order, i, &at);
        const pr_vec3 xi = pr_portion_xi(loaded, pr_region_point(&part, at), rates);
        const double density = find_density(in, &part, xi, rates, &normal);
        const double share = in->task->axis < 0 ? 1 : pr_dot(normal, in->direction);
        add_point(&sum, share * pr_portion_value(loaded, xi, operands), weight * density);
    }
    return sum;
}

/* A cell's faces turn outward if it is wound the usual way, and a shell keeps its front in a mirror. */
static void load(integrator *in, size_t index)
{
    pr_loaded_portion *loaded = &in->loaded;
    pr_load_portion(in->task->portions, index, in->task->quantities, loaded);
    const int axis = in->task->axis;
    if (axis < 0)
        return;
    if (in->object != loaded->portion.object)
        in->direction =
            pr_reference_step(pr_world_axes(loaded->transform).axes, pr_vec(axis == 0, axis == 1, axis == 2));
    in->object = loaded->portion.object;
    in->outward = loaded->dimension == 1 ? 1 : copysign(1, pr_transform_determinant(loaded->transform));
    if (loaded->portion.kind == PR_ONE_FACE)
        in->outward *=
            copysign(1, determinant(pr_map_jet(&loaded->map, pr_shape_centre(loaded->map.basis.shape)).tangents));
    in->outward *= loaded->portion.reversed ? -1 : 1;
}

static int first_order(const pr_loaded_portion *loaded, bool *is_exact)
{
    const int degree = pr_highest_degree(loaded->map.basis), dimension = loaded->dimension;
    const int total = pr_highest_degree(loaded->field_basis) +
                      (pr_simplex_axes(loaded->shape) == dimension ? dimension * (degree - 1) : dimension * degree - 1);
    const int order = total / 2 + 1;
    *is_exact = dimension == 3 && loaded->is_direct && (loaded->formula == PR_AS_IT_IS || loaded->is_constant) &&
                !loaded->map.rational.of_nodes && !loaded->field_weights.of_nodes && order <= PR_MAX_GAUSS_ORDER;
    return *is_exact ? order : (int)pr_clamp(order, 3, PR_MAX_GAUSS_ORDER - 4);
}

static double work_of(const pr_loaded_portion *loaded, int order)
{
    return (double)pr_gauss_count(loaded->dimension, order) * (loaded->map.size + POINT_WORK);
}

static bool may_have_kinks(const pr_quantity *quantity)
{
    const pr_expression *expression = quantity->expression;
    bool found = !expression && quantity->formula != PR_AS_IT_IS;
    for (int i = 0; expression && i < expression->input_count; i++)
        found |= may_have_kinks(&expression->inputs[i]);
    for (int i = 0; expression && i < expression->term_count; i++) {
        const pr_operation operation = expression->terms[i].operation;
        found |= operation == PR_OP_ABS || operation == PR_OP_HYPOT || operation == PR_OP_MIN || operation == PR_OP_MAX;
    }
    return found;
}

/* A curved facet has no sure density at its border. */
static bool checks_corners(const integrator *in)
{
    return in->task->seeks_kinks && (!in->loaded.facet || in->loaded.facet->is_flat);
}

/* Exact to the degree of Gauss's rule of this order. */
static pr_integral apply_coarse_rule(integrator *in, const pr_cell_region *region, int order)
{
    return checks_corners(in) ? apply_rule(in, region, &in->task->lobatto, order + 1)
                              : apply_rule(in, region, &in->task->gauss, order);
}

/* An integral, whose `error` is its change from a coarser one, and the like change in its measure. */
typedef struct {
    pr_integral sum;
    double measure_error;
} estimate;

static estimate compare(pr_integral fine, const pr_integral *coarse)
{
    fine.error = fine.value - coarse->value;
    return (estimate){fine, fine.measure - coarse->measure};
}

static double doubt_of(const integration *task, const estimate *found)
{
    return fabs(found->sum.error) + (task->axis < 0 ? task->scale * fabs(found->measure_error) : 0);
}

/* Of the longest edge. */
static void halve(const pr_loaded_portion *loaded, pr_cell_region *region, bool at_end)
{
    pr_net_edge longest = {.from = -1, .degree = 1};
    for (int to = 0; to < loaded->dimension; to++)
        for (int from = -1; from < (to < pr_simplex_axes(loaded->shape) ? to : 0); from++) {
            const pr_net_edge edge = {.from = from, .to = to, .degree = 1};
            longest = pr_edge_length(region, &edge) > pr_edge_length(region, &longest) ? edge : longest;
        }
    pr_halve_region(region, loaded->shape, &longest, at_end);
}

typedef struct {
    double tolerance, work;
    int order, depth;
} allowance;

/* Takes from `allowed->work` what it has used. */
static void refine(integrator *in, const pr_cell_region *region, allowance *allowed, estimate *found)
{
    const double cost =
        2 * (work_of(&in->loaded, allowed->order) + work_of(&in->loaded, allowed->order - 2 + checks_corners(in)));
    if (!(doubt_of(in->task, found) > allowed->tolerance) || allowed->work < cost || allowed->depth == DEEPEST)
        return;
    allowed->work -= cost;
    pr_cell_region halves[2] = {*region, *region};
    estimate parts[2];
    double needs[2];
    for (int i = 0; i < 2; i++) {
        halve(&in->loaded, &halves[i], i);
        const pr_integral coarse = apply_coarse_rule(in, &halves[i], allowed->order - 2);
        parts[i] = compare(apply_rule(in, &halves[i], &in->task->gauss, allowed->order), &coarse);
        needs[i] = sqrt(doubt_of(in->task, &parts[i]));
    }
    const int first = needs[1] < needs[0]; /* what the easier half doesn't use goes to the other */
    for (int turn = 0; turn < 2 && needs[0] + needs[1] > 0; turn++) {
        const int i = first ^ turn;
        const double share = allowed->work * (turn == 0 ? needs[i] / (needs[0] + needs[1]) : 1);
        allowance own = {0.7 * allowed->tolerance, share, allowed->order, allowed->depth + 1};
        refine(in, &halves[i], &own, &parts[i]);
        allowed->work -= share - own.work;
    }
    *found = (estimate){parts[0].sum, parts[0].measure_error + parts[1].measure_error};
    add_integral(&found->sum, &parts[1].sum);
}

static void improve(integrator *in, allowance allowed, estimate *found)
{
    bool is_exact;
    allowed.order = first_order(&in->loaded, &is_exact);
    for (int step = 0; step < 2; step++) {
        allowed.order += 2;
        allowed.work -=
            work_of(&in->loaded, allowed.order) + (checks_corners(in) ? work_of(&in->loaded, allowed.order - 1) : 0);
        if (allowed.work < 0 || !(doubt_of(in->task, found) > allowed.tolerance))
            return;
        const pr_integral coarse = checks_corners(in) ? apply_coarse_rule(in, NULL, allowed.order - 2) : found->sum;
        *found = compare(apply_rule(in, NULL, &in->task->gauss, allowed.order), &coarse);
    }
    refine(in, &PR_WHOLE_SHAPE, &allowed, found);
}

static void start(integrator *in, estimate *found)
{
    bool is_exact;
    const int order = first_order(&in->loaded, &is_exact);
    const pr_integral fine = apply_rule(in, NULL, &in->task->gauss, order);
    const pr_integral coarse = is_exact ? fine : apply_coarse_rule(in, NULL, order - 1);
    *found = compare(fine, &coarse);
}

/* The first pass if `shared` is NULL. In the second, a portion's work is that times the root of its doubt. */
static bool run_pass(const integration *task, const allowance *shared, estimate *estimates)
{
    const size_t count = task->portions->items.count;
    bool done = true;
#pragma omp parallel num_threads(pr_thread_count(task->portions->scene->threads)) if (count > 20) reduction(&& : done)
    {
        integrator *in = pr_allocate_aligned(1, sizeof *in);
        done = in != NULL;
        if (in)
            in->task = task, in->object = PR_NO_INDEX, in->tables[0].order = in->tables[1].order = 0;
#pragma omp for schedule(dynamic, 1 + count / 256)
        for (size_t i = 0; i < count; i++) {
            const double doubt = shared ? doubt_of(task, &estimates[i]) : 0;
            const double work = shared ? shared->work * sqrt(doubt) : 0;
            if (!in || pr_portion_dimension(task->portions, i) != task->dimension ||
                (shared && !(doubt > shared->tolerance && work > 5 * POINT_WORK * pr_gauss_count(task->dimension, 2))))
                continue;
            load(in, i);
            if (shared)
                improve(in, (allowance){.tolerance = shared->tolerance, .work = work}, &estimates[i]);
            else
                start(in, &estimates[i]);
        }
        free(in);
    }
    return done;
}

static pr_integral total_of(const estimate *estimates, size_t count)
{
    pr_integral total = {0};
    for (size_t i = 0; i < count; i++)
        add_integral(&total, &estimates[i].sum);
    return total;
}

static bool run_passes(integration *task, estimate *estimates, pr_integral *integral)
{
    const pr_portions *portions = task->portions;
    const size_t count = portions->items.count;
    if (!run_pass(task, NULL, estimates))
        return false;
    *integral = total_of(estimates, count);
    task->scale = integral->measure > 0 ? integral->absolute / integral->measure : 0;
    allowance shared = {.tolerance = PRECISION * integral->absolute / sqrt((double)count)};
    double needs = 0, cells = 0;
    for (size_t i = 0; i < count; i++)
        needs += doubt_of(task, &estimates[i]) > shared.tolerance ? sqrt(doubt_of(task, &estimates[i])) : 0;
    if (!(needs > 0))
        return true;
    for (uint32_t i = 0; i < portions->scene->objects.count && portions->facets.count == 0; i++)
        cells += (double)pr_scene_mesh(portions->scene, i)->shape.cells.count;
    shared.work = (SPARE_WORK / (1 + cells / FEW_CELLS) + 50.0 * (double)count) / needs;
    if (!run_pass(task, &shared, estimates))
        return false;
    *integral = total_of(estimates, count);
    return true;
}

bool pr_integrate(const pr_portions *portions, const pr_quantity *quantities, int dimension, int axis,
                  pr_integral *integral)
{
    integration task = {portions, quantities, dimension, .axis = axis};
    pr_gauss_rules_init(&task.gauss);
    task.seeks_kinks = portions->items.count <= FEW_CELLS && may_have_kinks(pr_first_quantity(quantities));
    if (task.seeks_kinks)
        pr_lobatto_rules_init(&task.gauss, &task.lobatto);
    estimate *estimates = pr_allocate_zeroed(portions->items.count, sizeof *estimates);
    *integral = (pr_integral){0};
    const bool done = estimates && run_passes(&task, estimates, integral);
    integral->error = fabs(integral->error);
    free(estimates);
    return done;
}
