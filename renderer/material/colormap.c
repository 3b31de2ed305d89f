/* Sampled from viridis and inferno (van der Walt and Smith), turbo (Mikhailov) and cool-warm (Moreland). */
#include "renderer/material/colormap.h"

#include "renderer/core/sampling/sampler.h"

static const unsigned srgb_knots[][PR_RAMP_STEPS + 1] = {
    [PR_VIRIDIS] = {0x440154, 0x470d60, 0x48186a, 0x482374, 0x472d7b, 0x453681, 0x424086, 0x3f4989, 0x3b528b,
                    0x375a8d, 0x33638d, 0x2f6a8e, 0x2c728e, 0x297a8e, 0x26818e, 0x23898e, 0x21908c, 0x1f988b,
                    0x1f9f88, 0x21a685, 0x28ae80, 0x31b57b, 0x3ebc74, 0x4cc26c, 0x5dc963, 0x6ece58, 0x82d34c,
                    0x96d83f, 0xabdc32, 0xc0df24, 0xd5e21a, 0xeae51a, 0xfde725},
    [PR_INFERNO] = {0x000004, 0x040312, 0x0b0724, 0x150b37, 0x210c4a, 0x2e0a5a, 0x3c0965, 0x4a0c6b, 0x57106d,
                    0x63146e, 0x70196e, 0x7d1e6d, 0x89226a, 0x962766, 0xa32b61, 0xaf315c, 0xbb3755, 0xc63e4d,
                    0xd14644, 0xdb4f3b, 0xe35932, 0xeb6528, 0xf1711e, 0xf67f14, 0xf98d0a, 0xfb9c06, 0xfcab0f,
                    0xfbba1f, 0xf9ca32, 0xf5d949, 0xf2e865, 0xf3f586, 0xfcffa4},
    [PR_TURBO] = {0x30123b, 0x392a73, 0x4040a1, 0x4456c7, 0x466be3, 0x467ff6, 0x4293ff, 0x37a7fa, 0x29bbec,
                  0x1dcdd8, 0x18dcc3, 0x1ee8b0, 0x31f299, 0x4cf97e, 0x6bfd64, 0x8aff4d, 0xa3fd3c, 0xb8f735,
                  0xcced34, 0xdee037, 0xedd03a, 0xf8c03a, 0xfdae35, 0xfe982c, 0xfb8022, 0xf56817, 0xec520f,
                  0xe04009, 0xd23105, 0xc02302, 0xac1701, 0x950d01, 0x7a0403},
    [PR_COOLWARM] = {0x3b4cc0, 0x445acc, 0x4d68d7, 0x5775e1, 0x6282ea, 0x6c8ef1, 0x779af7, 0x82a5fb, 0x8db0fe,
                     0x98b9ff, 0xa3c2fe, 0xaec9fc, 0xb8d0f9, 0xc2d5f4, 0xccd9ee, 0xd5dbe6, 0xdddddd, 0xe5d8d1,
                     0xecd3c5, 0xf1ccb9, 0xf4c4ad, 0xf7bba0, 0xf7b194, 0xf7a687, 0xf49a7b, 0xf18d6f, 0xec7f63,
                     0xe57058, 0xde604d, 0xd55042, 0xcb3e38, 0xc0282f, 0xb40426},
};

pr_ramp pr_ramp_of(pr_colormap colormap)
{
    pr_ramp ramp;
    for (int i = 0; i <= PR_RAMP_STEPS; i++)
        ramp.knots[i] = colormap == PR_GREYS ? pr_grey(pr_srgb_decode((float)i / PR_RAMP_STEPS))
                                             : pr_color_from_hex(srgb_knots[colormap][i]);
    return ramp;
}

pr_color pr_ramp_color(const pr_ramp *ramp, double fraction)
{
    const double place = pr_clamp(fraction, 0, 1) * PR_RAMP_STEPS;
    const int step = (int)pr_min(place, PR_RAMP_STEPS - 1);
    return pr_color_mix(ramp->knots[step], ramp->knots[step + 1], (float)(place - step));
}

pr_color pr_color_beside(pr_colormap colormap)
{
    const bool has_grey = colormap == PR_COOLWARM || colormap == PR_GREYS;
    return has_grey ? pr_color_from_hex(0x93ad80) : pr_grey(0.35f);
}

pr_color pr_patch_color(uint32_t object, uint32_t patch)
{
    return pr_color_from_hex((pr_hash(pr_hash(object + 1) + patch) & 0xbfbfbf) + 0x404040);
}
