/* Sums of sinusoids, for fading with a Doppler spectrum. */
#include "kernels/loops/common.h"

INLINE vcomplex tone_phasors(const tone_sums *tones, size_t tone, size_t v)
{
    const vcomplex start = {vf_set(tones->starts[2 * tone]), vf_set(tones->starts[2 * tone + 1])};
    return vc_fma(start, vc_load(tones->turns + 2 * tone * KERNEL_LANES + v * LANES, KERNEL_LANES), vc_zero);
}

/* `count` sums share each load of a wave. */
INLINE void sum_waves(float *restrict out, const float *waves, const float *amplitudes,
                      const tone_sums *tones, size_t count)
{
    const size_t wave_count = 2 * tones->tones;
    const size_t spacing = tones->sums;
    vfloat sums[6][BATCH_VECTORS];
    for (size_t i = 0; i < count; i++)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            sums[i][v] = vf_set(0);
    for (size_t wave = 0; wave < wave_count; wave++)
        for (size_t i = 0; i < count; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++)
                sums[i][v] =
                    vf_fma(vf_set(amplitudes[wave * spacing + i]), table_load(waves, wave, v), sums[i][v]);
    for (size_t i = 0; i < count; i++)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            table_store(out, i, v, sums[i][v]);
}

static void sum_tones(float *out, const tone_sums *tones)
{
    _Alignas(64) float waves[2 * MAX_TONES * KERNEL_LANES];
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        const vcomplex fade = tone_phasors(tones, tones->tones, v);
        for (size_t tone = 0; tone < tones->tones; tone++) {
            const vfloat gain = tone < tones->tones / 2 ? fade.real : fade.imaginary;
            const vcomplex phasor = tone_phasors(tones, tone, v);
            table_store(waves, 2 * tone, v, gain * phasor.real);
            table_store(waves, 2 * tone + 1, v, gain * phasor.imaginary);
        }
    }
    size_t done = 0;
    for (; done + 6 <= tones->sums; done += 6)
        sum_waves(out + done * KERNEL_LANES, waves, tones->amplitudes + done, tones, 6);
    for (; done < tones->sums; done += 2)
        sum_waves(out + done * KERNEL_LANES, waves, tones->amplitudes + done, tones, 2);
}
