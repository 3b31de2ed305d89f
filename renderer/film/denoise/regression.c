/* Round each pixel, colour is fitted as a linear function of the guides and the place, by weighted least squares. The
 * fit follows textures, gradients and the mixed pixels of an outline, where a mean would blur them. A neighbour counts
 * for as much as the light round it is like that round the pixel, given the noise of both (Bitterli et al.,
 * "Nonlinearly weighted first-order regression for denoising Monte Carlo renderings", 2016).
 *
 * This file is compiled for each instruction set. Its lanes are pixels of a row. */
#include "renderer/film/denoise/regression.h"

#include "lib/simd/vfloat.h"

/* The terms of the fit: the guides, x and y, all less the pixel's own, and last the constant. */
enum { TERM_X = PR_GUIDE_PLANES, TERM_Y, TERM_ONE, TERMS, COLUMNS = TERMS + PR_PLAIN_CHANNELS };

/* The share of a difference between patches, in variances, that is put down to noise. It is less than 1 because the
 * film's variances take no account of the samples' stratification. */
static const float NOISE_ALLOWANCE = 0.45f;

/* The squared difference in albedo that cuts a neighbour's weight by e; and the exponent at the window's rim. */
static const float ALBEDO_TOLERANCE = 0.25f, RIM_FALLOFF = 1.5f;

/* The inverse variances that are expected of the slopes, as shares of the pixel's level. */
static const float ALBEDO_RIDGE = 0.3f, NORMAL_RIDGE = 1, PLACE_RIDGE = 300;

#define UNROLLED _Pragma("GCC unroll 16")

/* The upper triangle of the normal equations, with a right-hand side for each channel. */
typedef struct {
    vfloat rows[TERMS][COLUMNS];
    vfloat variance;                 /* of the weighted sum of the neighbours */
    vfloat least[PR_PLAIN_CHANNELS]; /* of their differences from the pixel, and 0 */
} normal_equations;

/* By how many variances the two patches of light differ, less what their noise accounts for. */
static inline vfloat light_distance(const pr_denoise_planes *planes, const pr_denoise_pass *pass, ptrdiff_t own,
                                    ptrdiff_t other)
{
    const int radius = pass->patch_radius;
    vfloat sum = {0};
    for (int j = -radius; j <= radius; j++)
        for (int i = -radius; i <= radius; i++) {
            const ptrdiff_t a = own + j * planes->stride + i, b = other + j * planes->stride + i;
            vfloat squared = {0};
            UNROLLED
            for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++) {
                const vfloat gap =
                    vload(planes->light.channels[channel] + a) - vload(planes->light.channels[channel] + b);
                squared += gap * gap;
            }
            sum += squared / (vload(planes->light.variance + a) + vload(planes->light.variance + b));
        }
    return vmax(vsplat(0), sum * (1.0f / (float)((2 * radius + 1) * (2 * radius + 1))) - NOISE_ALLOWANCE);
}

/* Near enough to exp(-x), and 0 from about x = 7 on and for NaN. */
static inline vfloat falloff(vfloat x)
{
    vfloat power = vmax(1 - x * 0.125f, vsplat(0));
    power = vonly(power > 0.1f, power * power);
    power *= power;
    return power * power;
}

static inline void add_tap(const pr_denoise_planes *planes, const pr_denoise_pass *pass, ptrdiff_t own, int i, int j,
                           normal_equations *fit)
{
    const ptrdiff_t other = own + (j * planes->stride + i) * pass->step;
    vfloat terms[COLUMNS], distance = light_distance(planes, pass, own, other) * (1 / pass->tolerance);
    UNROLLED
    for (int k = 0; k < PR_GUIDE_PLANES; k++) {
        terms[k] = vload(planes->guides[k] + other) - vload(planes->guides[k] + own);
        distance += terms[k] * terms[k] * (1 / (k < 3 ? ALBEDO_TOLERANCE : pass->normal_tolerance));
    }
    const vfloat weight =
        falloff(distance + RIM_FALLOFF * (float)(i * i + j * j) / (float)(pass->radius * pass->radius));
    if (!vbits(weight > 0))
        return;
    terms[TERM_X] = vsplat((float)(i * pass->step));
    terms[TERM_Y] = vsplat((float)(j * pass->step));
    terms[TERM_ONE] = vsplat(1);
    UNROLLED
    for (int k = 0; k < PR_PLAIN_CHANNELS; k++) {
        terms[TERMS + k] = vload(planes->current.channels[k] + other) - vload(planes->current.channels[k] + own);
        fit->least[k] = vmin(fit->least[k], vonly(weight > 0, terms[TERMS + k]));
    }
    UNROLLED
    for (int row = 0; row < TERMS; row++) {
        const vfloat weighted = weight * terms[row];
        UNROLLED
        for (int column = row; column < COLUMNS; column++)
            fit->rows[row][column] += weighted * terms[column];
    }
    fit->variance += weight * weight * vload(planes->current.variance + other);
}

/* A slope is believed only as far as it stands out of the noise, whose variance is given over the squared level. */
static inline void add_priors(vfloat noise, normal_equations *fit)
{
    for (int k = 0; k < TERM_ONE; k++) {
        const float ridge = k < 3 ? ALBEDO_RIDGE : k < TERM_X ? NORMAL_RIDGE : PLACE_RIDGE;
        fit->rows[k][k] += 1e-4f * fit->rows[k][k] + ridge * (noise + 1e-6f);
    }
}

/* Gaussian elimination leaves the constant alone in the last row. It is the fit's value at the pixel. */
static inline void eliminate_slopes(normal_equations *fit)
{
    for (int pivot = 0; pivot < TERM_ONE; pivot++) {
        const vfloat inverse = 1 / fit->rows[pivot][pivot];
        for (int row = pivot + 1; row < TERMS; row++) {
            const vfloat factor = fit->rows[pivot][row] * inverse;
            for (int column = row; column < COLUMNS; column++)
                fit->rows[row][column] -= factor * fit->rows[pivot][column];
        }
    }
}

static inline void filter_pixels(const pr_denoise_planes *planes, const pr_denoise_pass *pass, ptrdiff_t own)
{
    const pr_estimate_planes *current = &planes->current;
    const vfloat variance = vload(current->variance + own);
    normal_equations fit = {0};
    for (int j = -pass->radius; j <= pass->radius && vbits(variance > 0); j++)
        for (int i = -pass->radius; i <= pass->radius; i++)
            if (i * i + j * j <= pass->radius * (pass->radius + 1))
                add_tap(planes, pass, own, i, j, &fit);
    const vfloat weights = fit.rows[TERM_ONE][TERM_ONE];
    const vfloat level =
        (vload(current->channels[0] + own) + vload(current->channels[1] + own) + vload(current->channels[2] + own)) / 3;
    add_priors(vmin(variance / (level * level), vsplat(1)), &fit);
    eliminate_slopes(&fit);
    const vfloat *last = fit.rows[TERM_ONE];
    const vint fitted = (variance > 0) & (last[TERM_ONE] > 0.5f);
    /* Beside a highlight the fit may fall below every neighbour, which would draw a dark ring. */
    for (int k = 0; k < PR_PLAIN_CHANNELS; k++)
        vstore(planes->next.channels[k] + own,
               vmax(vload(current->channels[k] + own) +
                        vonly(fitted, vmax(last[TERMS + k] / last[TERM_ONE], fit.least[k])),
                    vsplat(0)));
    const vfloat left = vselect(fitted, fit.variance / (weights * last[TERM_ONE]), variance);
    vstore(planes->next.variance + own, vmax(left, variance * pass->least_kept));
}

void PR_FOR_THIS_ISA(pr_regress_row)(const pr_denoise_planes *planes, const pr_denoise_pass *pass, int y)
{
    for (int x = 0; x < planes->width; x += VLANES)
        filter_pixels(planes, pass, y * planes->stride + x);
}
