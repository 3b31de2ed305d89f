/* The modes that colour the surface by what was hit, with no lights. */
#include "renderer/transport/wavefront.h"

/* So that the numbers, from 0 to 1, can be read back from an sRGB picture. */
static pr_color encoding(double r, double g, double b)
{
    return (pr_color){pr_srgb_decode((float)r), pr_srgb_decode((float)g), pr_srgb_decode((float)b)};
}

/* Red is the safety net. Then grey for planes, and on through the spectrum to degree 8. */
static pr_color degree_color(uint32_t degree)
{
    static const unsigned colors[] = {0xe6192e, 0xc8c8c8, 0x3f6fd8, 0x35b8d8, 0x3fae5a,
                                      0xb5d334, 0xf5d22e, 0xf08a24, 0x9a4fd0};
    return pr_color_from_hex(colors[degree < PR_COUNT_OF(colors) ? degree : PR_COUNT_OF(colors) - 1]);
}

pr_color pr_diagram_color(pr_mode mode, const pr_intersection *hit, const pr_vertex *vertex, const pr_ray *ray)
{
    if (mode == PR_MODE_NORMAL)
        return encoding(0.5 + 0.5 * hit->normal.x, 0.5 + 0.5 * hit->normal.y, 0.5 + 0.5 * hit->normal.z);
    if (mode == PR_MODE_UV)
        return encoding(hit->u, hit->v, 0);
    const float headlight = (float)(0.3 - 0.7 * pr_dot(vertex->facing, ray->direction));
    return pr_color_scale(mode == PR_MODE_PATCH ? pr_patch_color(hit->object, hit->patch) : degree_color(hit->degree),
                          headlight);
}
