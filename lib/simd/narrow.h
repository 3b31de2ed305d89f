/* What the instruction sets with registers of 16 bytes do alike, in the compiler's own vectors. */
#pragma once

typedef vlong vdmask;
typedef vint vmask;
#define vmask_bits vbits
#define vblend vselect

INLINE vdmask vd_less(vdouble a, vdouble b)
{
    return (vdmask)(a < b);
}

INLINE vdmask vdmask_of(unsigned bits)
{
    return (vdmask){-(int64_t)(bits & 1), -(int64_t)(bits >> 1 & 1)};
}

INLINE vdouble vd_blend(vdmask where, vdouble a, vdouble b)
{
    return (vdouble)((where & (vdmask)a) | (~where & (vdmask)b));
}

INLINE vdouble vd_min(vdouble a, vdouble b)
{
    return vd_blend(vd_less(a, b), a, b);
}

INLINE vdouble vd_max(vdouble a, vdouble b)
{
    return vd_blend(vd_less(b, a), a, b);
}

INLINE vfloat vlookup32(const float *table, vint index)
{
    return (vfloat){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

INLINE vmask vless(vfloat a, vfloat b)
{
    return a < b;
}

INLINE vmask vmask_of(unsigned bits)
{
    return ((vmask){1, 2, 4, 8} & (int32_t)bits) != 0;
}

INLINE vfloat load_fours(const float *const *rows, size_t offset)
{
    return vload(rows[0] + offset);
}
