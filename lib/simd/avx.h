/* What AVX2 and AVX-512 do alike. The header of each first gives its masks, and the names of its intrinsics. */
#pragma once

#define vd_min(a, b) ((vdouble)WHOLE_REGISTER(min_pd)(a, b))
#define vd_max(a, b) ((vdouble)WHOLE_REGISTER(max_pd)(a, b))
#define vd_sqrt(a) ((vdouble)WHOLE_REGISTER(sqrt_pd)(a))
#define vmin(a, b) ((vfloat)WHOLE_REGISTER(min_ps)(a, b))
#define vmax(a, b) ((vfloat)WHOLE_REGISTER(max_ps)(a, b))
#define vsqrt(a) ((vfloat)WHOLE_REGISTER(sqrt_ps)(a))

INLINE vdmask vd_less(vdouble a, vdouble b)
{
    return (vdmask)COMPARE_LANES(pd)(a, b, _CMP_LT_OQ);
}

INLINE vmask vless(vfloat a, vfloat b)
{
    return (vmask)COMPARE_LANES(ps)(a, b, _CMP_LT_OQ);
}

INLINE unsigned vbits_at_most(vfloat a, vfloat b)
{
    return vmask_bits((vmask)COMPARE_LANES(ps)(a, b, _CMP_LE_OQ));
}

INLINE vdouble vhalf(const vfloat *a, int half)
{
    return WHOLE_REGISTER(cvtps_pd)(HALF_REGISTER(load_ps)((const float *)a + VDLANES * half));
}

INLINE void vset_half(vfloat *a, int half, vdouble values)
{
    HALF_REGISTER(store_ps)((float *)a + VDLANES * half, WHOLE_REGISTER(cvtpd_ps)(values));
}

/* Transposes the 4x4 block in each 16 bytes of the registers. */
INLINE void transpose_fours(const vfloat in[4], vfloat out[4])
{
    const vfloat low[2] = {WHOLE_REGISTER(unpacklo_ps)(in[0], in[1]), WHOLE_REGISTER(unpacklo_ps)(in[2], in[3])};
    const vfloat high[2] = {WHOLE_REGISTER(unpackhi_ps)(in[0], in[1]), WHOLE_REGISTER(unpackhi_ps)(in[2], in[3])};
    out[0] = WHOLE_REGISTER(shuffle_ps)(low[0], low[1], 0x44);
    out[1] = WHOLE_REGISTER(shuffle_ps)(low[0], low[1], 0xee);
    out[2] = WHOLE_REGISTER(shuffle_ps)(high[0], high[1], 0x44);
    out[3] = WHOLE_REGISTER(shuffle_ps)(high[0], high[1], 0xee);
}
