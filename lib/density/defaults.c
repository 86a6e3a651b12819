/* A gain and a threshold that suit a height map.
 *
 * The figures of the DirectX SDK suit a 256 x 256 map that uses its whole range. They are scaled so
 * that the same relief gets the same densities in other units and at a finer resolution, as far as
 * the rounding of the texels lets it be seen.
 */
#include "density/density.h"

#include "base/hash.h"
#include "raster/coverage.h"

#define REFERENCE_GAIN 25.0f
#define REFERENCE_THRESHOLD (2.0f / UINT8_MAX)
enum { REFERENCE_SIDE = 256, PROBES = 1 << 14 };

typedef struct probe_sums {
    double fine, coarse; /* sums of second differences, texel to texel and at the reference size */
    size_t sloped, on_8_bit_steps;
} probe_sums;

static double second_difference_at(const tess_image *height, size_t at, size_t step) {
    return fabs((double)tess_texel_get(height, at - step) +
                (double)tess_texel_get(height, at + step) - 2 * (double)tess_texel_get(height, at));
}

static probe_sums probe(const tess_image *height, const uint8_t *coverage, uint32_t spacing) {
    probe_sums found = {0};
    const uint32_t size[2] = {height->width, height->height};
    for (uint32_t i = 0; i < PROBES; i++) {
        uint64_t random = tess_hash_mix(i);
        uint32_t axis = i % 2;
        uint32_t texel[2] = {(uint32_t)random % size[0], (uint32_t)(random >> 32) % size[1]};
        if (texel[axis] < spacing || texel[axis] + spacing >= size[axis]) continue;
        size_t at = (size_t)texel[1] * size[0] + texel[0], step = axis ? size[0] : 1;
        if (coverage &&
            (coverage[at] < TESS_TEXEL_INSIDE || coverage[at - step * spacing] != coverage[at] ||
             coverage[at + step * spacing] != coverage[at]))
            continue;
        found.fine += second_difference_at(height, at, step);
        found.coarse += second_difference_at(height, at, step * spacing);
        float value = tess_texel_get(height, at);
        if (value == tess_texel_get(height, at + step)) continue;
        found.sloped++;
        found.on_8_bit_steps += value == rintf(value * UINT8_MAX) / UINT8_MAX;
    }
    return found;
}

/* The threshold that rounding alone stays under. An 8-bit map may have been widened since. */
static float noise_floor(const tess_image *height, const probe_sums *found) {
    if (height->type == TESS_TEXEL_U8 || 2 * found->on_8_bit_steps > found->sloped)
        return REFERENCE_THRESHOLD;
    return height->type == TESS_TEXEL_U16 ? 1.5f / UINT16_MAX : 0;
}

/* An 8-bit map has many differences of exactly the threshold, and float rounding decides which of
 * them count, as it does in the SDK. So a whole number of steps, written as a decimal that was cut
 * short, has to become the very float that it stands for. */
static float snapped(float threshold) {
    const float tolerance = 1e-3f; /* steps */
    float steps = rintf(threshold * UINT8_MAX);
    return steps > 0 && fabsf(threshold * UINT8_MAX - steps) < tolerance ? steps / UINT8_MAX
                                                                         : threshold;
}

tess_density_options tess_density_defaults(const tess_density_options *options,
                                           const tess_image *height, const uint8_t *coverage) {
    tess_density_options filled = *options;
    filled.threshold = snapped(filled.threshold);
    if (filled.gain != 0 && filled.threshold != 0) return filled;
    float range[2];
    tess_image_range(range, height);
    float span = range[1] - range[0];
    if (!isnormal(span) || (height->type != TESS_TEXEL_F32 && span > 0.5f)) span = 1;

    float fineness = sqrtf((float)height->width * (float)height->height) / REFERENCE_SIDE;
    uint32_t spacing = (uint32_t)TESS_MAX(fineness + 0.5f, 1);
    probe_sums found = probe(height, coverage, spacing);
    /* Second differences shrink with the square of the spacing on smooth relief, and not at all on
     * noise. */
    float shrink = found.fine > 0 ? (float)(found.coarse / found.fine) : 1;
    float unit = span / tess_clamp(shrink, 1, (float)(spacing * spacing));
    if (filled.gain == 0) filled.gain = REFERENCE_GAIN / unit;
    if (filled.threshold == 0)
        filled.threshold = TESS_MAX(REFERENCE_THRESHOLD * unit, noise_floor(height, &found));
    return filled;
}
