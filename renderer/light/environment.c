#include "renderer/light/environment.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

enum { MAX_COLUMNS = 1024, MAX_ROWS = 512 };

static pr_distribution row_cells(const pr_environment *environment, size_t row)
{
    return (pr_distribution){environment->cell_bounds + row * (environment->columns + 1), environment->columns};
}

/* Takes in a border of one pixel, since interpolation spreads a bright pixel that far. */
static double cell_mean(const pr_environment *environment, size_t column, size_t row)
{
    const pr_image *image = &environment->image;
    const size_t width = image->width, height = image->height, rows = environment->rows.count;
    const size_t left = column * width / environment->columns, right = (column + 1) * width / environment->columns;
    const size_t top = row * height / rows, bottom = (row + 1) * height / rows;
    double sum = 0, count = 0;
    for (size_t y = top > 0 ? top - 1 : 0; y <= bottom && y < height; y++)
        for (size_t x = left + width - 1; x <= right + width; x++, count++)
            sum += pr_color_mean(image->pixels[y * width + x % width]);
    return sum / count;
}

pr_status pr_environment_create(const pr_background *background, pr_environment *environment, pr_error *error)
{
    *environment = (pr_environment){.tint = background->color, .turn = background->degrees * PR_PI / 180};
    PR_TRY(pr_image_read_named(&background->image, &environment->image, error));
    const size_t rows = environment->image.height < MAX_ROWS ? environment->image.height : MAX_ROWS;
    const size_t columns = environment->image.width < MAX_COLUMNS ? environment->image.width : MAX_COLUMNS;
    environment->columns = columns;
    environment->rows = (pr_distribution){pr_allocate(rows + 1, sizeof(double)), rows};
    environment->cell_bounds = pr_allocate(rows * (columns + 1), sizeof(double));
    if (!environment->rows.bounds || !environment->cell_bounds)
        return PR_FAIL_MEMORY(error);
    for (size_t row = 0; row < rows; row++) {
        const pr_distribution cells = row_cells(environment, row);
        for (size_t column = 0; column < columns; column++)
            cells.bounds[column + 1] = cell_mean(environment, column, row);
        const double band =
            0.5 * (cos(PR_PI * (double)row / (double)rows) - cos(PR_PI * (double)(row + 1) / (double)rows));
        environment->rows.bounds[row + 1] = pr_distribution_accumulate(cells) / (double)columns * band;
    }
    environment->mean = pr_distribution_accumulate(environment->rows) * pr_color_mean(environment->tint);
    return PR_OK;
}

void pr_environment_free(pr_environment *environment)
{
    pr_image_free(&environment->image);
    free(environment->rows.bounds);
    free(environment->cell_bounds);
}

/* (u,v) runs over the image, and a unit of its area spans a solid angle of 2 pi^2 `sine`. */
static pr_color radiance_at(const pr_environment *environment, pr_uv at, double sine, double *density)
{
    const double rows = (double)environment->rows.count, columns = (double)environment->columns;
    const size_t row = (size_t)pr_clamp(at.v * rows, 0, rows - 1),
                 column = (size_t)pr_clamp(at.u * columns, 0, columns - 1);
    const double chance =
        pr_distribution_chance(environment->rows, row) * pr_distribution_chance(row_cells(environment, row), column);
    *density = chance * rows * columns / (2 * PR_PI * PR_PI * pr_max(sine, 1e-12));
    return pr_color_multiply(pr_image_lookup(&environment->image, at.u, at.v), environment->tint);
}

pr_color pr_environment_radiance(const pr_environment *environment, pr_vec3 direction, double *density)
{
    const double u = 0.5 - (atan2f((float)direction.y, (float)direction.x) - environment->turn) / (2 * PR_PI);
    const double sine = sqrt(direction.x * direction.x + direction.y * direction.y);
    return radiance_at(environment, (pr_uv){u - floor(u), atan2f((float)sine, (float)direction.z) / PR_PI}, sine,
                       density);
}

pr_color pr_environment_sample(const pr_environment *environment, pr_uv at, pr_vec3 *direction, double *density)
{
    const size_t row = pr_distribution_choose(environment->rows, &at.v);
    const size_t column = pr_distribution_choose(row_cells(environment, row), &at.u);
    at = (pr_uv){((double)column + at.u) / (double)environment->columns,
                 ((double)row + at.v) / (double)environment->rows.count};
    const double longitude = 2 * PR_PI * (0.5 - at.u) + environment->turn, sine = sin(PR_PI * at.v);
    *direction = pr_vec(sine * cos(longitude), sine * sin(longitude), cos(PR_PI * at.v));
    return radiance_at(environment, at, sine, density);
}
