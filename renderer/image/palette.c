/* The cluster with the most squared error is split at its mean, across the channel in which it varies most, until
 * there are enough (Wan, Prusinkiewicz and Wong, 1990). There is no histogram, whose bins would band a smooth ramp. */
#include "renderer/image/palette.h"

typedef struct {
    pr_placed_color *colors;
    size_t count;
    double means[3];
    double error; /* squared, in the widest channel */
    int widest;
} color_cluster;

static color_cluster cluster_of(pr_placed_color *colors, size_t count)
{
    uint64_t sums[3] = {0}, squares[3] = {0};
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++) {
            const uint64_t code = colors[i].codes[k];
            sums[k] += code;
            squares[k] += code * code;
        }
    color_cluster cluster = {.colors = colors, .count = count};
    for (int k = 0; k < 3 && count > 0; k++) {
        cluster.means[k] = (double)sums[k] / (double)count;
        const double error = (double)squares[k] - cluster.means[k] * (double)sums[k];
        cluster.widest = error > cluster.error ? k : cluster.widest;
        cluster.error = error > cluster.error ? error : cluster.error;
    }
    return cluster;
}

/* Leaves the darker part, and returns the lighter. */
static color_cluster split(color_cluster *cluster)
{
    pr_placed_color *colors = cluster->colors;
    const size_t count = cluster->count;
    const int channel = cluster->widest, middle = (int)cluster->means[channel];
    size_t darker = 0;
    for (size_t i = 0; i < count; i++) {
        const pr_placed_color color = colors[i];
        colors[i] = colors[darker];
        colors[darker] = color;
        darker += color.codes[channel] <= middle;
    }
    *cluster = cluster_of(colors, darker);
    return cluster_of(colors + darker, count - darker);
}

void pr_choose_palette(pr_placed_color *colors, size_t count, pr_pixel palette[PR_PALETTE_COLORS], uint8_t *indices)
{
    color_cluster clusters[PR_PALETTE_COLORS] = {cluster_of(colors, count)};
    for (int made = 1; made < PR_PALETTE_COLORS; made++) {
        color_cluster *worst = clusters;
        for (int i = 1; i < made; i++)
            worst = clusters[i].error > worst->error ? &clusters[i] : worst;
        if (worst->error > 0)
            clusters[made] = split(worst);
    }
    for (int i = 0; i < PR_PALETTE_COLORS; i++) {
        const double *means = clusters[i].means;
        palette[i] = (pr_pixel){(uint8_t)(means[0] + 0.5), (uint8_t)(means[1] + 0.5), (uint8_t)(means[2] + 0.5), 255};
        for (size_t k = 0; k < clusters[i].count; k++)
            indices[clusters[i].colors[k].place] = (uint8_t)i;
    }
}
