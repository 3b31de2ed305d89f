/* A direction or a colour in each lane. */
#pragma once

#include "lib/base/vec3.h"
#include "lib/simd/vfloat.h"

typedef struct {
    vfloat x, y, z;
} vfloat3;

static inline vfloat3 v3_of_vector(pr_vec3 a)
{
    return (vfloat3){vsplat((float)a.x), vsplat((float)a.y), vsplat((float)a.z)};
}

static inline vfloat3 v3_grey(vfloat level)
{
    return (vfloat3){level, level, level};
}

static inline pr_vec3 v3_vector(const vfloat3 *a, unsigned lane)
{
    return pr_vec(a->x[lane], a->y[lane], a->z[lane]);
}

/* Through a pointer, since gcc would set a lane by rewriting the whole register. */
static inline void vset(vfloat *a, unsigned lane, float value)
{
    ((float *)a)[lane] = value;
}

static inline void v3_set_vector(vfloat3 *a, unsigned lane, pr_vec3 value)
{
    vset(&a->x, lane, (float)value.x);
    vset(&a->y, lane, (float)value.y);
    vset(&a->z, lane, (float)value.z);
}

static inline vfloat3 v3_add(vfloat3 a, vfloat3 b)
{
    return (vfloat3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline vfloat3 v3_sub(vfloat3 a, vfloat3 b)
{
    return (vfloat3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline vfloat3 v3_multiply(vfloat3 a, vfloat3 b)
{
    return (vfloat3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline vfloat3 v3_scale(vfloat3 a, vfloat s)
{
    return (vfloat3){a.x * s, a.y * s, a.z * s};
}

/* a + s b */
static inline vfloat3 v3_add_scaled(vfloat3 a, vfloat3 b, vfloat s)
{
    return v3_add(a, v3_scale(b, s));
}

static inline vfloat3 v3_select(vint where, vfloat3 a, vfloat3 b)
{
    return (vfloat3){vselect(where, a.x, b.x), vselect(where, a.y, b.y), vselect(where, a.z, b.z)};
}

static inline vfloat3 v3_only(vint where, vfloat3 a)
{
    return (vfloat3){vonly(where, a.x), vonly(where, a.y), vonly(where, a.z)};
}

static inline vfloat v3_dot(vfloat3 a, vfloat3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vfloat3 v3_normalize(vfloat3 a)
{
    return v3_scale(a, 1 / vsqrt(v3_dot(a, a)));
}

static inline vfloat v3_max(vfloat3 a)
{
    return vmax(vmax(a.x, a.y), a.z);
}

static inline vfloat v3_mean(vfloat3 a)
{
    return (a.x + a.y + a.z) * (1.0f / 3);
}

/* `a`, dimmed if need be so that no channel is above `most`. */
static inline vfloat3 v3_limit(vfloat3 a, float most)
{
    return v3_scale(a, vmin(most / v3_max(a), vsplat(1)));
}
